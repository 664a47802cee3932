//! A bound that rests on floating-point arithmetic.

/// A solver's word that no solution is worth more. It can be read only beside a known solution,
/// which may refute it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Claim(Option<i128>);

impl Claim {
    pub fn new(bound: Option<i128>) -> Self {
        Self(bound)
    }

    /// The claim for these solutions together with one that is worth `other`.
    pub fn or_at_least(self, other: i128) -> Self {
        Self(self.0.map(|bound| bound.max(other)))
    }

    /// The bound, unless it is below the worth of a `known` solution and so void.
    pub fn unless_below(self, known: i128) -> Option<i128> {
        self.0.filter(|&bound| bound >= known)
    }
}
