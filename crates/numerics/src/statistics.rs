//! The spread of a few numbers.

/// A normal variable is within this many standard deviations of its mean nine times in ten.
pub const NINETY_PERCENT: f64 = 1.645;

/// Of a sample; 0 for fewer than two.
pub fn standard_deviation(values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count.max(1.0);
    (values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0)).sqrt()
}
