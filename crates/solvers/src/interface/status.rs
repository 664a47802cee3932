//! How a solve ended.

use super::named::named;

named! {
    /// How a solve ended. The solution is feasible and its bounds are true in every case.
    Status {
        /// The bounds meet: no solution is better.
        Optimal = "optimal",
        /// The time limit came first.
        TimeLimit = "time_limit",
        /// The solve was interrupted.
        Interrupted = "interrupted",
        /// The method ended without a proof, and no longer limit would change its answer.
        Unproven = "unproven",
        /// The work limit came first.
        WorkLimit = "work_limit",
        /// The bounds came within the gap that was asked for.
        GapLimit = "gap_limit",
    }
}
