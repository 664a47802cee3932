//! A bound that rests on floating-point arithmetic.

use robust_pricing_model::Score;

/// A solver's word that no solution is worth more. It can be read only beside a known solution,
/// which may refute it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Claim(Option<Score>);

impl Claim {
    #[cfg(any(test, feature = "highs"))]
    pub fn new(bound: Option<Score>) -> Self {
        Self(bound)
    }

    /// The claim for these solutions together with one that is worth `other`.
    #[cfg(feature = "highs")]
    pub fn or_at_least(self, other: Score) -> Self {
        Self(self.0.map(|bound| bound.max(other)))
    }

    /// The bound, unless it is below the worth of a `known` solution and so void.
    pub fn unless_below(self, known: Score) -> Option<Score> {
        self.0.filter(|&bound| bound >= known)
    }
}
