//! The bounds of a run as they close in.

use robust_pricing_model::Decimal;

/// The bounds on the optimum just after one of them has improved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TraceRow {
    /// The work so far, in the units of [`Settings::work_limit`](crate::Settings::work_limit).
    pub work: Decimal,
    /// The time so far. Only this differs from run to run.
    pub seconds: f64,
    /// The step of the search that found the bound.
    pub step: &'static str,
    /// The bound from below: on a regret what is proved, and on a profit what the best solution earns.
    pub lower: Decimal,
    /// The bound from above.
    pub upper: Decimal,
}
