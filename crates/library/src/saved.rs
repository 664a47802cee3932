//! An answer as someone has stated it.

use robust_pricing_input::{ReadError, SavedAnswer};
use robust_pricing_mechanisms::{Mechanism, Offer};
use robust_pricing_model::{
    Decimal, Market, Scale, Spread, StatedSale, StatedSolution, Supply, WelfareWeight,
};
use robust_pricing_solvers::{Sale, Solution};

/// An answer of `solve` or `mechanism` as someone has stated it, for `verify` to check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SavedSolution {
    #[doc(hidden)]
    pub stated: StatedSolution,
    /// The spread that the market's values were widened by.
    pub spread: Option<Spread>,
    /// The scale that they were multiplied by.
    pub scale: Option<Scale>,
    /// The supply that was given to items without their own.
    pub supply: Option<Supply>,
    /// The population that the rows were scaled to, if they are a sample.
    pub population: Option<u64>,
    /// The envy that it tolerates.
    pub envy: Decimal,
    /// The weight of welfare with which it was solved.
    pub welfare_weight: WelfareWeight,
}

impl SavedSolution {
    /// Reads the JSON of `solve` or `mechanism`, in any encoding that a shell may have saved it in.
    ///
    /// # Errors
    /// If it is no JSON with `sales`, or is of a later version.
    pub fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        let SavedAnswer { stated, spread, scale, supply, population, envy, welfare_weight } =
            SavedAnswer::parse(bytes)?;
        Ok(Self { stated, spread, scale, supply, population, envy, welfare_weight })
    }

    /// What a solution of `market` states.
    pub fn of_solution(market: &Market, solution: &Solution) -> Self {
        let sale = |sale: &Sale| {
            let prices = market.scenario_names().iter().cloned().zip(sale.scenario_prices.iter().copied());
            let prices = (!sale.scenario_prices.is_empty()).then(|| prices.collect());
            let Sale { buyer, item, price, copies, parts, members, .. } = sale.clone();
            let (buyer, copies, parts) = (Some(buyer), Some(copies), Some(parts));
            StatedSale { buyer, item, price, prices, copies, parts, members, may_be_declined: None }
        };
        let stated = StatedSolution {
            family: None,
            status: Some(solution.status.to_string()),
            objective: Some(solution.objective.to_string()),
            regret: solution.regret,
            regret_lower_bound: solution.regret_lower_bound,
            revenue: Some(solution.revenue),
            revenue_upper_bound: solution.revenue_upper_bound,
            profit: Some(solution.profit),
            profit_upper_bound: None,
            welfare: Some(solution.welfare),
            sold: Some(solution.sold()),
            sales: solution.sales.iter().map(sale).collect(),
            withheld: Some(solution.withheld.clone()),
            has_whole_buyers: false,
        };
        Self { stated, envy: solution.envy, welfare_weight: solution.welfare_weight, ..Self::default() }
    }

    /// What a mechanism states.
    pub fn of_mechanism(mechanism: &Mechanism) -> Self {
        let sale = |Offer { buyer, item, price, copies, parts, may_be_declined, .. }: Offer| {
            let may_be_declined = Some(may_be_declined);
            StatedSale { buyer, item, price, prices: None, copies, parts, members: None, may_be_declined }
        };
        let stated = StatedSolution {
            family: Some(mechanism.family.to_string()),
            status: Some(mechanism.status.to_string()),
            objective: Some(mechanism.objective.to_string()),
            regret: Some(mechanism.regret),
            regret_lower_bound: Some(mechanism.regret_lower_bound),
            revenue: Some(mechanism.revenue),
            revenue_upper_bound: None,
            profit: Some(mechanism.profit),
            profit_upper_bound: mechanism.profit_upper_bound,
            welfare: Some(mechanism.welfare),
            sold: Some(mechanism.sold),
            sales: mechanism.offers.iter().cloned().map(sale).collect(),
            withheld: Some(mechanism.withheld.clone()),
            has_whole_buyers: false,
        };
        Self { stated, ..Self::default() }
    }
}
