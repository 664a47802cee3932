//! What a list would bring from other buyers beyond the seller's own, and whether a sample can tell.

use robust_pricing_model::Decimal;
use robust_pricing_solvers::named;
use serde::{Deserialize, Serialize};

named! {
    /// What a sample says of a list's typical profit, against that of the list that was given.
    Verdict {
        /// Its gain is above the margin.
        Better = "better",
        /// Its loss is.
        Worse = "worse",
        /// Chance could explain either; or the gain could not be judged.
        TooClose = "too_close",
    }
}

/// What a list would earn from the population beyond the list that was given. All of it is estimated from the sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gain {
    /// In typical profit, less what the list owes to having been fitted to these very answers.
    pub typical: Decimal,
    /// Its 90% margin of error; or, if values that lean low in their ranges would take the whole gain, its fall. None where the sample cannot be resampled.
    pub typical_margin: Option<Decimal>,
    /// The same gain in the guarantee. It is itself no guarantee.
    pub guarantee: Decimal,
    /// Its margin of error.
    pub guarantee_margin: Option<Decimal>,
    /// It speaks of the typical profit.
    pub verdict: Verdict,
    /// For a better list: it still typically earns more when all values are multiplied by any factor from this to 1, in
    /// steps of 0.05.
    pub holds_down_to: Option<Decimal>,
    /// If chance makes it too close to call: about how many answers would shrink the margin to the size of this gain.
    pub answers_needed: Option<u64>,
}

impl Gain {
    /// The same with the verdict that its margin gives, on a sample of so many `answers`.
    pub(super) fn judged(self, answers: u64) -> Self {
        let Some(margin) = self.typical_margin else { return self };
        let size = self.typical.distance(Decimal::ZERO).unwrap_or_default();
        if size > margin {
            return Self {
                verdict: if self.typical > Decimal::ZERO { Verdict::Better } else { Verdict::Worse },
                ..self
            };
        }
        // A margin falls with the square root of the number of answers.
        let ratio = margin.to_f64() / size.to_f64();
        let needed = (answers as f64 * ratio * ratio) as u64;
        Self { answers_needed: (size > Decimal::ZERO).then(|| round_above(needed)), ..self }
    }
}

/// The next greater number of two digits and then zeros.
fn round_above(number: u64) -> u64 {
    let step = 10u64.pow(number.max(1).ilog10().saturating_sub(1));
    (number / step).saturating_add(1).saturating_mul(step)
}
