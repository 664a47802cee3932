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
        /// The method ended without a proof.
        Unproven = "unproven",
    }
}
