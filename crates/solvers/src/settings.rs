//! What to solve, and how.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

use robust_pricing_model::{Decimal, WelfareWeight, limits};

use crate::error::SolveError;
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

/// Declares [`Settings`]. Each row has a field, its default, and the function that reads it from text.
macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $default:expr, from $read:expr;)+) => {
        /// The settings of a run. Start from those in `defaults`, or from [`Settings::default`], and change fields.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct Settings {
            $($(#[$doc])* pub $name: $kind,)+
            /// Keep a clone to watch or interrupt the run.
            pub monitor: Monitor,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($name: $default,)+ monitor: Monitor::default() }
            }
        }

        /// For callers who have a setting as text: a flag, a keyword or a parameter of a grid.
        #[doc(hidden)]
        impl Settings {
            pub const NAMES: &[&str] = &[$(stringify!($name)),+];

            /// The error says what to give instead.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => self.$name = $read(text)?,)+
                    _ => return Err("there is no such setting".to_owned()),
                }
                Ok(())
            }
        }
    };
}

// The command line, Python and experiments all learn of a setting from here.
settings! {
    /// Default: regret.
    objective: Objective = Objective::Regret, from parsed;
    /// Default: exact.
    method: Method = Method::Exact, from parsed;
    /// Default: auto.
    engine: Engine = Engine::Auto, from parsed;
    /// For `mechanism`. Default: priority for a scenario set; else posted for a sample or if some supply is above 1, and else reserved offers.
    family: Option<MechanismFamily> = None, from family;
    /// Seller and rival both maximise revenue + this weight x welfare. Default: 0.
    welfare_weight: WelfareWeight = WelfareWeight::default(), from parsed;
    /// For `solve` and `verify`: envy up to this amount does not count. Default: 0.
    envy: Decimal = Decimal::ZERO, from tolerance;
    /// For `verify`: also find the solution's max regret, which takes a search. Default: no.
    verify_regret: bool = false, from parsed;
    /// Covers the whole run, after which the answer is a solution with bounds. Default: none.
    time_limit: Option<Duration> = None, from seconds;
    /// How many threads to use. A proven answer does not depend on it. Default: one for each core.
    threads: Option<NonZeroUsize> = None, from threads;
}

fn parsed<T: FromStr<Err: ToString>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|fault: T::Err| fault.to_string())
}

fn family(text: &str) -> Result<Option<MechanismFamily>, String> {
    if text == "reserved" { Ok(MechanismFamily::ReservedOffers) } else { parsed(text) }.map(Some)
}

fn tolerance(text: &str) -> Result<Decimal, String> {
    let amount = text.trim().parse().map(Decimal::without_float_noise).ok();
    amount.filter(|&amount| amount >= Decimal::ZERO && amount.decimals() <= limits::DECIMALS).ok_or_else(
        || {
            format!(
                "`{text}` is no tolerance; give an amount of 0 or more, with at most {} decimals",
                limits::DECIMALS
            )
        },
    )
}

/// More seconds than a clock can count, such as `inf`, are no limit.
fn seconds(text: &str) -> Result<Option<Duration>, String> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    Ok(Duration::try_from_secs_f64(seconds.ok_or("give a number of seconds, 0 or more, or `inf`")?).ok())
}

fn threads(text: &str) -> Result<Option<NonZeroUsize>, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= 4096);
    Ok(Some(count.ok_or("give a whole number from 1 to 4096")?))
}

impl Settings {
    /// These settings with the `given` ones in their place, each a name and a text.
    #[doc(hidden)]
    pub fn with(mut self, given: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self, SolveError> {
        for (name, text) in given {
            let name = name.as_ref();
            self.set(name, text.as_ref())
                .map_err(|fault| SolveError::Unsuitable(format!("{name}: {fault}")))?;
        }
        Ok(self)
    }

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
