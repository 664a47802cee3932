//! An answer in ticks becomes a solution in the user's names and unit.

use std::sync::Arc;

use robust_pricing_model::{Decimal, Item, Matrix, Score, Valuations};

use super::run::{Answer, Run};
use crate::interface::settings::Objective;
use crate::interface::solution::{Sale, Solution, WorstCase};

impl Run<'_> {
    pub(super) fn describe(&self, mut answer: Answer, objective: Objective) -> Solution {
        // Bounds that cross are no proof: the solution refutes the lower one.
        if answer.lower > answer.upper {
            answer.lower = 0;
        }
        let (market, priced) = (self.market, &answer.priced);
        let valuations = market.valuations();
        let is_regret = objective == Objective::Regret;
        let least_total = valuations.scenarios.iter().map(|values| priced.allocation.total(values)).min();
        let low_total = priced.allocation.total(&valuations.low);
        // What the buyers value above the lows goes to the seller if prices follow the scenario, and otherwise to them.
        let surplus = least_total.map_or(0, |total| total - low_total);
        let (seller_surplus, buyer_surplus) = if is_regret { (surplus, 0) } else { (0, surplus) };

        let mut pairs: Vec<_> = priced.allocation.pairs().collect();
        pairs.sort_unstable();
        let sales = pairs.into_iter().map(|pair @ (buyer, item)| {
            let price = |values: &Arc<Matrix>| market.amount((values[pair] - priced.utilities[item]).wide());
            Sale {
                buyer: market.buyers()[buyer].clone(),
                item: market.items()[item].clone(),
                price: price(&valuations.low),
                scenario_prices: valuations.scenarios.iter().filter(|_| is_regret).map(price).collect(),
                copies: 1,
                parts: 1,
                members: None,
            }
        });
        let revenue = low_total - priced.welfare() + seller_surplus;
        let costs: Score = priced.allocation.pairs().map(|(_, item)| market.terms().costs[item].wide()).sum();
        let is_withheld = |(item, _): &(Item, &String)| priced.allocation[*item].is_none();
        Solution {
            status: self.stop.status(answer.lower >= answer.upper),
            objective,
            method: self.method,
            engine: self.engine,
            welfare_weight: self.welfare,
            envy: Decimal::ZERO,
            parts: 1,
            regret: is_regret.then(|| self.amount(answer.upper)),
            regret_lower_bound: is_regret.then(|| self.amount(answer.lower)),
            claimed_regret: answer.claimed.map(|claimed| self.amount(claimed)),
            revenue: market.amount(revenue),
            profit: market.amount(revenue - costs),
            welfare: market.amount(priced.welfare() + buyer_surplus),
            revenue_upper_bound: (!is_regret).then(|| self.amount(answer.upper)),
            sales: sales.collect(),
            withheld: market.items().iter().filter(is_withheld).map(|(_, name)| name.clone()).collect(),
            worst_case: answer.worst.map(|worst| WorstCase {
                market: market.with_valuations(Valuations::intervals(worst.values.clone(), worst.values)),
                scenario: worst.name,
                rival_value: self.amount(worst.rival),
                own_value: self.amount(worst.own),
            }),
            cuts: answer.cuts,
            proof: None,
            seconds: 0.0,
            work: Decimal::ZERO,
            trace: self.stop.trace([answer.lower, answer.upper].map(|bound| self.amount(bound))),
        }
    }
}
