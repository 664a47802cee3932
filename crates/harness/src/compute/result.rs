//! The result of one run.

use std::collections::BTreeMap;

use robust_pricing_library::{BoundCovers, Decimal, Mechanism, MechanismFamily, Solution, Status, TraceRow};
use serde::{Deserialize, Serialize};

const FAILED: &str = "failed";

/// An exact amount, stored as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Amount(pub Decimal);

impl From<Amount> for String {
    fn from(amount: Amount) -> Self {
        amount.0.to_string()
    }
}

impl TryFrom<String> for Amount {
    type Error = robust_pricing_library::ParseDecimalError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

/// The bounds of a run just after one has improved. The fields are the last columns of `traces.csv`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub work: Amount,
    pub seconds: Option<f64>,
    pub step: String,
    pub lower: Amount,
    pub upper: Amount,
}

impl Bounds {
    pub const COLUMNS: [&str; 5] = ["work", "seconds", "step", "lower", "upper"];

    fn all(trace: &[TraceRow]) -> Vec<Self> {
        let bounds = |row: &TraceRow| Self {
            work: Amount(row.work),
            seconds: to_microseconds(row.seconds),
            step: row.step.to_owned(),
            lower: Amount(row.lower),
            upper: Amount(row.upper),
        };
        trace.iter().map(bounds).collect()
    }
}

/// The result of a run. The fields that every run has are columns of `runs.csv`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct RunResult {
    pub status: String,
    pub regret: Option<Amount>,
    pub regret_lower_bound: Option<Amount>,
    pub claimed_regret: Option<Amount>,
    pub revenue: Option<Amount>,
    pub revenue_upper_bound: Option<Amount>,
    pub welfare: Option<Amount>,
    pub sold: Option<usize>,
    pub cuts: Option<usize>,
    pub seconds: Option<f64>,
    /// Results of earlier releases have none, and nor have those of commands.
    #[serde(default)]
    pub work: Option<Amount>,
    pub error: Option<String>,
    #[serde(default)]
    pub profit: Option<Amount>,
    #[serde(default)]
    pub profit_upper_bound: Option<Amount>,
    /// The bound on its objective that a command has stated. Nothing relies on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claimed_bound: Option<Amount>,
    /// Whether some solution of the same market beats that bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim_refuted: Option<bool>,
    /// Of a public price list.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub typical_profit: Option<Amount>,
    /// The numbers that a command reports of itself, and a remark on any that it has got wrong.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub metrics: BTreeMap<String, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub remark: Option<String>,
    /// None unless the run was traced.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trace: Option<Vec<Bounds>>,
}

impl RunResult {
    pub const COLUMNS: [&str; 14] = [
        "status",
        "regret",
        "regret_lower_bound",
        "claimed_regret",
        "revenue",
        "revenue_upper_bound",
        "welfare",
        "sold",
        "cuts",
        "seconds",
        "work",
        "error",
        "profit",
        "profit_upper_bound",
    ];

    /// Only the tables of experiments with commands have these.
    pub const CLAIM_COLUMNS: [&str; 2] = ["claimed_bound", "claim_refuted"];

    pub fn failure(error: String) -> Self {
        Self { status: FAILED.to_owned(), error: Some(error), ..Self::default() }
    }

    pub fn has_status(&self, status: Status) -> bool {
        self.status == status.name()
    }

    pub fn has_failed(&self) -> bool {
        self.status == FAILED
    }

    /// The regret as a share of regret + profit, which is what the rival earns.
    pub fn relative_regret(&self) -> Option<f64> {
        let (regret, profit) = (self.regret?.0.to_f64(), self.profit.or(self.revenue)?.0.to_f64());
        Some(if regret == 0.0 { 0.0 } else { regret / (regret + profit) })
    }

    /// How far the solution may be from the optimum, under a welfare weight of `weight`.
    pub fn gap(&self, weight: f64) -> Option<f64> {
        let number = |amount: Option<Amount>| amount.map(|amount| amount.0.to_f64());
        if let Some(bound) = number(self.profit_upper_bound) {
            return Some(bound - number(self.profit)?);
        }
        match number(self.revenue_upper_bound) {
            // The first release had no costs, and stored no profit.
            Some(bound) => {
                Some(bound - number(self.profit.or(self.revenue))? - weight * number(self.welfare)?)
            }
            None => Some(number(self.regret)? - number(self.regret_lower_bound)?),
        }
    }
}

pub(super) fn to_microseconds(seconds: f64) -> Option<f64> {
    Some((seconds * 1e6).round() / 1e6)
}

impl From<Solution> for RunResult {
    fn from(found: Solution) -> Self {
        Self {
            status: found.status.to_string(),
            regret: found.regret.map(Amount),
            regret_lower_bound: found.regret_lower_bound.map(Amount),
            claimed_regret: found.claimed_regret.map(Amount),
            revenue: Some(Amount(found.revenue)),
            revenue_upper_bound: found.revenue_upper_bound.map(Amount),
            welfare: Some(Amount(found.welfare)),
            sold: Some(found.sold()),
            cuts: Some(found.cuts),
            seconds: to_microseconds(found.seconds),
            work: Some(Amount(found.work)),
            profit: Some(Amount(found.profit)),
            trace: Some(Bounds::all(&found.trace)),
            ..Self::default()
        }
    }
}

impl From<Mechanism> for RunResult {
    fn from(found: Mechanism) -> Self {
        // Under `any` the family differs from run to run, and a mean over only some runs would mislead.
        let is_public_list =
            found.family != MechanismFamily::ReservedOffers && found.bound_covers == BoundCovers::Family;
        Self {
            status: found.status.to_string(),
            regret: Some(Amount(found.regret)),
            regret_lower_bound: Some(Amount(found.regret_lower_bound)),
            revenue: Some(Amount(found.revenue)),
            welfare: Some(Amount(found.welfare)),
            profit: Some(Amount(found.profit)),
            profit_upper_bound: found.profit_upper_bound.map(Amount),
            typical_profit: is_public_list.then_some(Amount(found.typical.profit)),
            sold: Some(found.sold),
            seconds: to_microseconds(found.seconds),
            work: Some(Amount(found.work)),
            trace: Some(Bounds::all(&found.trace)),
            ..Self::default()
        }
    }
}
