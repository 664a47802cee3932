//! What a solve returns.

use robust_pricing_model::{Decimal, Market, WelfareWeight};

use super::settings::{Engine, Method, Objective};
use super::status::Status;
use super::trace::TraceRow;

/// One copy sold or, in a market with counts, some copies of one item to the buyers of one row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sale {
    /// Who gets it.
    pub buyer: String,
    /// Its name.
    pub item: String,
    /// The price to post, or the least of `scenario_prices`.
    pub price: Decimal,
    /// Its price in each scenario, for a scenario set under [`Objective::Regret`]; otherwise empty.
    pub scenario_prices: Vec<Decimal>,
    /// How many copies it is of: 1, unless the market has counts. On a sample it is rounded down.
    pub copies: u64,
    /// The same exactly, in the parts of a copy that [`Solution::parts`] names.
    pub parts: u64,
    /// For a row with a count and a demand above 1: the first and the last of its buyers, from 1, who share the copies evenly.
    pub members: Option<[u64; 2]>,
}

/// The worst scenario found for a solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorstCase {
    /// The scenario, as a market of known valuations.
    pub market: Market,
    /// Its name, in a scenario set.
    pub scenario: Option<String>,
    /// What a seller who knew the scenario could get there, welfare weighted in.
    pub rival_value: Decimal,
    /// What this solution gets there, at the prices of problem (10).
    pub own_value: Decimal,
}

/// Envy-free prices, and what is proved about them. Amounts are in the unit of the input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Whether the solution is proved best.
    pub status: Status,
    /// What was optimised.
    pub objective: Objective,
    /// The method used.
    pub method: Method,
    /// The engine used; never `Auto`.
    pub engine: Engine,
    /// The weight of welfare in the objective.
    pub welfare_weight: WelfareWeight,
    /// The envy that was tolerated.
    pub envy: Decimal,
    /// The max regret of this solution, or an upper bound on it. None under [`Objective::Revenue`].
    pub regret: Option<Decimal>,
    /// No solution has less max regret. None under [`Objective::Revenue`].
    pub regret_lower_bound: Option<Decimal>,
    /// The figure that [`Method::Paper`] or [`Method::Heuristic`] gives for its own solution.
    pub claimed_regret: Option<Decimal>,
    /// The revenue that is guaranteed in every scenario.
    pub revenue: Decimal,
    /// The revenue less the costs that is guaranteed in every scenario.
    pub profit: Decimal,
    /// The sum of the buyers' utilities that is guaranteed in every scenario.
    pub welfare: Decimal,
    /// No solution guarantees more revenue + weight x welfare, costs taken off. Only under [`Objective::Revenue`].
    pub revenue_upper_bound: Option<Decimal>,
    /// The items sold, in the order of the buyers. Without counts there is one entry for each copy.
    pub sales: Vec<Sale>,
    /// How many parts make one copy. It is 1 but for a sample whose rows stand for fractions of buyers.
    pub parts: u64,
    /// The names of the other items.
    pub withheld: Vec<String>,
    /// The worst case, where the method looks for it. It attains `regret` if the status is optimal.
    pub worst_case: Option<WorstCase>,
    /// How many cuts the method generated.
    pub cuts: usize,
    /// Under [`Settings::prove`](crate::Settings::prove): the text of a proof file, unless the run ended without one.
    pub proof: Option<String>,
    /// The time spent solving, and proving.
    pub seconds: f64,
    /// The same in counted work. As [`Settings::work_limit`](crate::Settings::work_limit), it gives this answer again.
    pub work: Decimal,
    /// Under [`Settings::trace`](crate::Settings::trace): a row for each better bound. The last has those of this answer.
    pub trace: Vec<TraceRow>,
}

impl Solution {
    /// How many copies it sells.
    pub fn sold(&self) -> usize {
        (self.sales.iter().map(|sale| sale.parts).sum::<u64>() / self.parts) as usize
    }
}
