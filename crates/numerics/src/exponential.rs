//! Powers and logarithms. Those to the base 2 are good to about five digits.
//!
//! They have no branch and no call, so a loop over them compiles to vector instructions. And unlike the system's, they give
//! the same bits on every machine.

/// Adding this to a float of moderate size rounds it to a whole number, which then stands in its last bits.
const ROUNDER: f32 = 12_582_912.0;
const MANTISSA_BITS: u32 = 23;
/// Powers are kept from underflow by taking no exponent below this.
const LEAST_EXPONENT: f32 = -60.0;

/// 2^x for an x of at most 0, but no less than 2^-60.
#[inline(always)]
pub fn exp2(x: f32) -> f32 {
    let x = if x > LEAST_EXPONENT { x } else { LEAST_EXPONENT };
    let rounded = x + ROUNDER;
    let rest = x - (rounded - ROUNDER);
    let power =
        1.0 + rest * (0.693_124_2 + rest * (0.240_226_5 + rest * (0.055_906_42 + rest * 0.009_666_368)));
    f32::from_bits(power.to_bits().wrapping_add(rounded.to_bits() << MANTISSA_BITS))
}

/// The logarithm of a positive x.
#[inline(always)]
pub fn log2(x: f32) -> f32 {
    // x is 2^exponent times a number between the roots of 1/2 and of 2, for which the series of artanh converges fast.
    let exponent =
        x.to_bits().wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits()) as i32 >> MANTISSA_BITS;
    let near_one = f32::from_bits(x.to_bits().wrapping_sub((exponent << MANTISSA_BITS) as u32));
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let square = ratio * ratio;
    exponent as f32 + ratio * (2.885_39 + square * (0.961_5 + square * 0.598_97))
}

/// A positive `base` to any power, good to about fifteen digits. It too gives the same bits on every machine.
#[inline]
pub fn power(base: f64, exponent: f64) -> f64 {
    libm::exp(exponent * libm::log(base))
}

#[cfg(test)]
mod tests {
    use super::{exp2, log2};

    #[test]
    fn both_agree_with_the_standard_library() {
        for step in 0..60_000 {
            let x = -step as f32 / 1000.0;
            assert!((exp2(x) / x.exp2() - 1.0).abs() < 2e-5, "2^{x}");
            assert!((log2((x + 20.0).exp2()) - (x + 20.0)).abs() < 2e-5, "log of 2^{x}");
        }
        assert_eq!((exp2(0.0), log2(1.0), exp2(f32::NEG_INFINITY)), (1.0, 0.0, exp2(-60.0)));
    }
}
