//! What to solve, and how.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

use robust_pricing_model::{Decimal, Spelling, WelfareWeight, limits};

use super::error::SolveError;
use super::gap::Gap;
use super::monitor::Monitor;
use super::named::named;
use crate::interface::error::Result;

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
    /// A family of mechanisms.
    MechanismFamily {
        /// Each item is offered to one buyer, at his low value.
        ReservedOffers = "reserved_offers",
        /// Prices are posted, and buyers choose in the order listed.
        Priority = "priority",
        /// Prices are posted, and buyers choose in any order.
        Posted = "posted",
        /// Whichever of those has the least max regret, with a bound that holds for all mechanisms. Its reserved
        /// offers may be above the low.
        Any = "any",
    }
}

/// A price rule: the item is on sale, within these limits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PriceLimits {
    /// The item's name.
    pub item: String,
    /// Its least price, if there is a limit.
    pub least: Option<Decimal>,
    /// Its greatest price, if there is a limit.
    pub greatest: Option<Decimal>,
}

impl PriceLimits {
    /// Equal limits fix the price.
    pub fn new(item: impl Into<String>, least: Option<Decimal>, greatest: Option<Decimal>) -> Self {
        Self { item: item.into(), least, greatest }
    }
}

/// As `ITEM=MIN..MAX`.
impl fmt::Display for PriceLimits {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [least, greatest] =
            [self.least, self.greatest].map(|end| end.map(|end| end.to_string()).unwrap_or_default());
        write!(out, "{}={least}..{greatest}", self.item)
    }
}

/// Declares [`Settings`]. Each row has a field, its default, and the function that reads it from text. The rows
/// after `repeatable` are lists, to which each text adds an entry.
macro_rules! settings {
    (
        { $($(#[$doc:meta])* $name:ident: $kind:ty = $default:expr, from $read:expr;)+ }
        repeatable { $($(#[$list_doc:meta])* $list:ident: $entry:ty, from $read_entry:expr;)+ }
    ) => {
        /// The settings of a run. Start from those in `defaults`, or from [`Settings::default`], and change fields.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct Settings {
            $($(#[$doc])* pub $name: $kind,)+
            $($(#[$list_doc])* pub $list: Vec<$entry>,)+
            /// Keep a clone to watch or interrupt the run.
            pub monitor: Monitor,
            /// How refusals spell the settings that they name.
            pub spelling: Spelling,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($name: $default,)+ $($list: Vec::new(),)+ monitor: Monitor::default(), spelling: Spelling::default() }
            }
        }

        impl Settings {
            /// The settings that can be given as text, by the names of their fields.
            pub const NAMES: &[&str] = &[$(stringify!($name),)+ $(stringify!($list)),+];

            /// Sets one from text, as a flag, a keyword or a parameter of a grid does.
            ///
            /// # Errors
            /// What to give instead, if there is no such setting or it does not take this text.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => self.$name = $read(text)?,)+
                    $(stringify!($list) => self.$list.push($read_entry(text)?),)+
                    _ => return Err("there is no such setting".to_owned()),
                }
                Ok(())
            }
        }
    };
}

// The command line, Python and experiments all learn of a setting from here.
settings! {{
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
    /// Posted prices maximise this share of the guarantee plus the rest of the typical profit. Default: 1, or 0 with a floor.
    caution: Option<Decimal> = None, from caution;
    /// Posted prices must guarantee at least this profit. Default: none.
    floor: Option<Decimal> = None, from some_amount;
    /// A price rule: each price is the ending plus a multiple of this. Default: none.
    step: Option<Decimal> = None, from step;
    /// It needs a step. Default: 0.
    ending: Option<Decimal> = None, from some_amount;
    /// Each item of an `ascending` list is dearer than the one before by at least this. Default: any amount.
    apart: Option<Decimal> = None, from some_amount;
    /// For `verify`: also find the solution's max regret, which takes a search. Default: no.
    verify_regret: bool = false, from parsed;
    /// For `solve`: also write a proof that others can check, which takes a second search. Default: no.
    prove: bool = false, from parsed;
    /// Covers the whole run, after which the answer is a solution with bounds. Default: none.
    time_limit: Option<Duration> = None, from seconds;
    /// The same in counted work, of which a unit is about a second of one core. The `work` of an answer gives that answer
    /// again, on any machine. A MILP engine refuses it. Default: none.
    work_limit: Option<Decimal> = None, from work;
    /// For `solve` and `mechanism`: stop once the bound is this near. Default: none.
    gap: Option<Gap> = None, from gap;
    /// For `solve` and `mechanism`: keep each better bound in the answer's `trace`. Default: no.
    trace: bool = false, from parsed;
    /// How many threads to use. At the same work the answer does not depend on it. Default: one for each core.
    threads: Option<NonZeroUsize> = None, from threads;
} repeatable {
    /// Price rules: the items of each list are on sale, each dearer than the one before.
    ascending: Vec<String>, from chain;
    /// Price rules: each of these items is on sale, within its limits.
    between: PriceLimits, from price_limits;
}}

fn parsed<T: FromStr<Err: ToString>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|fault: T::Err| fault.to_string())
}

fn family(text: &str) -> Result<Option<MechanismFamily>, String> {
    if text == "reserved" { Ok(MechanismFamily::ReservedOffers) } else { parsed(text) }.map(Some)
}

fn amount(text: &str, what: &str) -> Result<Decimal, String> {
    let amount = text.trim().parse().map(Decimal::without_float_noise).ok();
    amount.filter(|&amount| amount >= Decimal::ZERO && amount.decimals() <= limits::DECIMALS).ok_or_else(
        || {
            format!(
                "`{text}` is no {what}; give an amount of 0 or more, with at most {} decimals",
                limits::DECIMALS
            )
        },
    )
}

fn tolerance(text: &str) -> Result<Decimal, String> {
    amount(text, "tolerance")
}

fn some_amount(text: &str) -> Result<Option<Decimal>, String> {
    amount(text, "amount").map(Some)
}

fn caution(text: &str) -> Result<Option<Decimal>, String> {
    let caution =
        text.trim().parse().ok().filter(|caution| (Decimal::ZERO..=Decimal::from(1)).contains(caution));
    Ok(Some(
        caution.ok_or("give a number from 0, for the typical profit alone, to 1, for the guarantee alone")?,
    ))
}

fn step(text: &str) -> Result<Option<Decimal>, String> {
    let step = amount(text, "step").ok().filter(|&step| step > Decimal::ZERO);
    Ok(Some(step.ok_or("give an amount above 0, such as 5 or 0.5")?))
}

fn chain(text: &str) -> Result<Vec<String>, String> {
    match text.contains(',') {
        true => Ok(text.split(',').map(String::from).collect()),
        false => Err("name two or more items, the cheapest first, as in `basic,pro`".to_owned()),
    }
}

fn price_limits(text: &str) -> Result<PriceLimits, String> {
    let (item, range) = text.rsplit_once('=').ok_or("write ITEM=MIN..MAX, as in `basic=10..20`")?;
    let (least, greatest) = range.split_once("..").unwrap_or((range, range));
    let end = |text: &str| (!text.trim().is_empty()).then(|| amount(text, "price")).transpose();
    Ok(PriceLimits::new(item, end(least)?, end(greatest)?))
}

/// More seconds than a clock can count, such as `inf`, are no limit.
fn seconds(text: &str) -> Result<Option<Duration>, String> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    Ok(Duration::try_from_secs_f64(seconds.ok_or("give a number of seconds, 0 or more, or `inf`")?).ok())
}

/// More work than can be counted, such as `inf`, is no limit.
fn work(text: &str) -> Result<Option<Decimal>, String> {
    let units = text.trim().parse().ok().filter(|&units: &f64| units >= 0.0);
    let units =
        units.ok_or("give a number of units of work, 0 or more, or `inf`; a unit is about a second")?;
    Ok((units < 1e10).then(|| Decimal::new((units * 1e6).round() as i128, 6)))
}

fn gap(text: &str) -> Result<Option<Gap>, String> {
    text.parse().map(Some)
}

fn threads(text: &str) -> Result<Option<NonZeroUsize>, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= 4096);
    Ok(Some(count.ok_or("give a whole number from 1 to 4096")?))
}

impl Settings {
    /// These settings with the `given` ones in their place, each a name and a text. A work limit that is given
    /// without a time limit lifts the one that there was.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn with(mut self, given: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self> {
        if given.iter().any(|(name, _)| name.as_ref() == "work_limit") {
            self.time_limit = None;
        }
        for (name, text) in given {
            let name = name.as_ref();
            self.set(name, text.as_ref())
                .map_err(|fault| SolveError::Unsuitable(format!("{name}: {fault}")))?;
        }
        Ok(self)
    }

    pub(crate) fn on_one_thread() -> Self {
        Self { threads: Some(NonZeroUsize::MIN), ..Self::default() }
    }
}

impl Engine {
    /// Whether it runs on HiGHS.
    pub fn is_milp(self) -> bool {
        matches!(self, Self::Milp | Self::MilpTight)
    }
}
