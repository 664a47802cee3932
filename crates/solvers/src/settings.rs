//! What to solve, and how.

use std::num::NonZeroUsize;
use std::time::Duration;

use robust_pricing_model::{Decimal, WelfareWeight};

use crate::named::named;
use crate::stop::{Monitor, Stop};

named! {
    /// What to optimise.
    Objective {
        /// The least max regret: problem (10) of the paper, in which prices follow the scenario.
        Regret = "regret",
        /// The greatest guaranteed revenue, which is the least max regret for a seller who freezes the prices.
        Revenue = "revenue",
    }
}

named! {
    /// How the worst case of a solution is found.
    Method {
        /// By solving the rival's problem. This proves the least max regret.
        Exact = "exact",
        /// At the scenario of the paper's step 4. The true worst case is reported beside its claim.
        Paper = "paper",
        /// At that scenario, by the heuristic of section 3.2 with withholding.
        Heuristic = "heuristic",
    }
}

named! {
    /// What solves the envy-free problems.
    Engine {
        /// The engine that suits the market.
        Auto = "auto",
        /// The project's own branch and bound.
        Search = "search",
        /// The paper's mixed-integer program, on HiGHS.
        Milp = "milp",
        /// A tighter mixed-integer program, on HiGHS.
        MilpTight = "milp-tight",
    }
}

named! {
    /// A family of mechanisms. Optimality is only ever claimed within one.
    MechanismFamily {
        /// Each item is offered to one buyer, at his low value.
        ReservedOffers = "reserved_offers",
        /// Prices are posted, and buyers choose in the order listed.
        Priority = "priority",
        /// Prices are posted, and buyers choose in any order.
        Posted = "posted",
    }
}

/// The settings of a solve. Start from [`Settings::default`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Default: regret.
    pub objective: Objective,
    /// Default: exact.
    pub method: Method,
    /// Default: auto.
    pub engine: Engine,
    /// For `mechanism`. Default: priority for a scenario set; else posted if some supply is above 1, and else reserved offers.
    pub family: Option<MechanismFamily>,
    /// Seller and rival both maximise revenue + this weight x welfare. Default: 0.
    pub welfare_weight: WelfareWeight,
    /// For `solve`: envy up to this amount does not count. Default: 0.
    pub envy: Decimal,
    /// Covers the whole run, after which the answer is a solution with bounds. Default: none.
    pub time_limit: Option<Duration>,
    /// How many threads to use. A proven answer does not depend on it. Default: one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Keep a clone to watch or interrupt the solve.
    pub monitor: Monitor,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            objective: Objective::Regret,
            method: Method::Exact,
            engine: Engine::Auto,
            family: None,
            welfare_weight: WelfareWeight::default(),
            envy: Decimal::ZERO,
            time_limit: None,
            threads: None,
            monitor: Monitor::default(),
        }
    }
}

impl Settings {
    /// Starts the clock, and runs `work` on the chosen threads.
    pub(crate) fn run<R: Send>(&self, work: impl FnOnce(&Stop) -> R + Send) -> R {
        let threads = self.threads.map_or(0, NonZeroUsize::get);
        let stop = Stop::new(self.time_limit, self.monitor.clone(), threads != 1);
        match (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build()) {
            Some(Ok(pool)) => pool.install(|| work(&stop)),
            _ => work(&stop),
        }
    }
}
