//! A bound on every guarantee: the greatest envy-free profit of any one scenario, with its values taken as known.
//!
//! Take any list, and let the buyers of the scenario bid for its copies with the posted prices as reserves. Without budgets
//! that auction has a Walrasian equilibrium (Gul and Stacchetti, 1999), whose prices are envy-free. A copy that stays unsold
//! keeps its posted price, and what a buyer holds is no dearer on the list. So at the posted prices he does not prefer an
//! unsold copy either: the same sales are an outcome of the list, and earn no more there than in the auction.
//!
//! Every scenario gives a bound, and projected subgradient steps look for one that gives a low one.

use std::collections::HashMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Buyer, Id, Item, Market, Matrix, Money, PerItem, Score, Valuations};
use robust_pricing_solvers::{Engine, Objective, Settings, Stop, Work, solve_until};

use crate::allotments::POSTED;
use crate::choice::{Pick, WITHHELD};
use crate::costs;
use crate::judging::problem::Problem;

/// It runs from this many seeds, side by side.
const CHAINS: u64 = 2;
/// A larger market has work for only a few steps, and each chain holds a copy of it.
const MOST_PAIRS_TO_DOUBLE: usize = 100_000;
const MOST_STEPS: usize = 1_000;
/// The first step moves a value by so many times its range, if all prices hang on it.
const FIRST_STEP: f64 = 1.5;
/// A holder's value for another item does nothing until it sets a cap. So all those rise a little in each step.
const DRIFT: f64 = 0.5;

/// Bounds, one from each step of the chains. There are none where a budget may bind.
pub(crate) fn envy_free_bounds<'a>(problem: &'a Problem, stop: &'a Stop) -> impl Iterator<Item = Score> + 'a {
    let market = problem.market;
    let has_budgets = problem.segments().any(|(_, segment)| segment.budget < WITHHELD);
    let seeds = (0..if market.is_known() || problem.size() > MOST_PAIRS_TO_DOUBLE { 1 } else { CHAINS })
        .filter(|_| !has_budgets);
    let mut chains = Vec::from_iter(seeds.map(|seed| Chain::new(market, seed, stop)));
    let positions = [market.buyer_names(), market.item_names()].map(|names| names.iter().zip(0..).collect());
    std::iter::from_fn(move || {
        chains.retain(|chain| !chain.has_ended);
        stop.map(chains.iter_mut().collect(), |chain| chain.step(&positions)).into_iter().flatten().min()
    })
}

struct Chain<'a> {
    market: &'a Market,
    /// For all its steps, and the work of the next.
    stop: Stop,
    allowance: Work,
    rng: Xoshiro256PlusPlus,
    /// Where each value stands in its range, from 0 to 1. All start at their lows.
    places: HashMap<(Buyer, Item), f64>,
    values: Matrix,
    steps: usize,
    has_ended: bool,
}

impl<'a> Chain<'a> {
    fn new(market: &'a Market, seed: u64, stop: &Stop) -> Self {
        let Valuations { low, high, .. } = market.valuations();
        Self {
            market,
            stop: stop.within(POSTED.envy_free_bound),
            allowance: POSTED
                .first_scenario
                .max(POSTED.first_scenario_per_pair * low.amounts().len() as Work),
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            places: HashMap::new(),
            values: low.zip(high, |low, _| low),
            steps: 0,
            has_ended: false,
        }
    }

    /// The bound of its scenario, which it then moves.
    fn step(&mut self, positions: &[HashMap<&String, usize>; 2]) -> Option<Score> {
        let (Valuations { low, high, .. }, stop) =
            (self.market.valuations(), &self.stop.within(self.allowance));
        stop.spend(self.values.amounts().len(), costs::SET_UP);
        let found = best_envy_free(self.market, positions, &self.values, stop);
        let was_hurried = stop.is_due();
        self.allowance *= if was_hurried { 2 } else { 1 };
        self.steps += 1;
        self.has_ended = found.is_none()
            || self.steps == MOST_STEPS
            || self.stop.is_due()
            || (self.market.is_known() && !was_hurried);
        let (bound, sales) = found?;
        for (pair, slope) in
            slopes(&self.values, &sales, &self.stop).into_iter().filter(|&(pair, _)| low[pair] < high[pair])
        {
            // The noise keeps the steps from going round among the same few allocations.
            let length = FIRST_STEP * self.rng.random_range(0.5..1.5) / (self.steps as f64).sqrt();
            let place = self.places.entry(pair).or_default();
            *place = (*place - length * slope).clamp(0.0, 1.0);
            self.values[pair] =
                high[pair].min(low[pair] + Money((*place * (high[pair] - low[pair]).0 as f64) as i64));
        }
        Some(bound)
    }
}

/// A bound on the envy-free profit at `values`, and the best sales that were found. The maps give the position of each name.
fn best_envy_free(
    market: &Market,
    [buyers, items]: &[HashMap<&String, usize>; 2],
    values: &Matrix,
    stop: &Stop,
) -> Option<(Score, Vec<Pick>)> {
    // The bound is held against sums over the counts, and not against a sample's totals.
    let known = market.with_valuations(Valuations::intervals(values.clone(), values.clone())).enlarged();
    let mut settings = Settings::default();
    (settings.objective, settings.engine) = (Objective::Revenue, Engine::Search);
    let solution = solve_until(&known, &settings, stop).ok()?;
    let picks = solution.sales.iter().map(|sale| Pick {
        buyer: Buyer::at(buyers[&sale.buyer]),
        item: Item::at(items[&sale.item]),
        copies: sale.copies,
    });
    Some((solution.revenue_upper_bound?.units_at(market.decimals())?, picks.collect()))
}

/// How the profit of `sales` moves with each value, for each copy sold.
///
/// The greatest envy-free prices are shortest paths: each is capped by a holder's value, or by the price of another item
/// that he would else prefer. A value that sets one cap moves all prices that hang on that one.
fn slopes(values: &Matrix, sales: &[Pick], stop: &Stop) -> Vec<((Buyer, Item), f64)> {
    let (mut prices, mut copies) =
        (PerItem::filled(values.items(), WITHHELD), PerItem::filled(values.items(), 0.0));
    let mut caps: PerItem<Option<(Buyer, Option<Item>)>> = PerItem::filled(values.items(), None);
    for sale in sales {
        copies[sale.item] += sale.copies as f64;
    }
    let sold: Vec<Item> = Item::all(values.items()).filter(|&item| copies[item] > 0.0).collect();
    for _ in &sold {
        let before = prices.clone();
        for &Pick { buyer, item, .. } in sales {
            let holds = |other: Item| sales.iter().any(|sale| (sale.buyer, sale.item) == (buyer, other));
            for other in [None].into_iter().chain(sold.iter().copied().map(Some)) {
                let cap = values[(buyer, item)]
                    - other.map_or(Money::ZERO, |other| values[(buyer, other)] - prices[other]);
                if cap < prices[item] && !other.is_some_and(holds) {
                    (prices[item], caps[item]) = (cap, Some((buyer, other)));
                }
            }
        }
        stop.spend(sales.len() * sold.len(), costs::LOOK);
        if prices == before || stop.is_due() {
            break;
        }
    }
    let (mut slopes, all) = (Vec::new(), copies.values().iter().sum::<f64>());
    for &first in &sold {
        let path = std::iter::successors(Some(first), |&item| caps[item]?.1).take(sold.len());
        for (item, (buyer, other)) in path.filter_map(|item| Some((item, caps[item]?))) {
            slopes.push(((buyer, item), copies[first] / all));
            slopes.extend(other.map(|other| ((buyer, other), -copies[first] / all)));
        }
    }
    for sale in sales {
        let drift = -DRIFT * sale.copies as f64 / all / sold.len() as f64;
        slopes.extend(
            sold.iter().filter(|&&other| other != sale.item).map(|&other| ((sale.buyer, other), drift)),
        );
    }
    stop.spend(slopes.len(), costs::SET_UP);
    slopes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::allowed::Allowed;
    use crate::tests::posted::{Truth, tiny};
    use robust_pricing_testing::check;

    #[test]
    fn no_list_guarantees_more_wherever_it_stops() {
        check(600, (tiny(24), 0..12u32), |(market, power)| {
            let (truth, problem) =
                (Truth::new(&market), Problem::for_design(&market, &Allowed::any(&market)));
            if let Some(bound) = envy_free_bounds(&problem, &Stop::after_questions(1 << power)).take(50).min()
            {
                assert!(
                    truth
                        .shelf
                        .lists()
                        .iter()
                        .all(|list| Score::from(truth.guarantee_and_regret(list).0) <= bound)
                );
            }
        });
    }

    #[test]
    fn a_sample_has_the_bounds_of_its_enlarged_market() {
        check(100, (tiny(24), 1..8u64), |(market, population)| {
            let sample = market.with_population(population).unwrap();
            let [own, large] = [sample.clone(), sample.enlarged()].map(|market| {
                let problem = Problem::for_design(&market, &Allowed::any(&market));
                Vec::from_iter(envy_free_bounds(&problem, &Stop::never()).take(3))
            });
            assert_eq!(own, large);
        });
    }

    #[test]
    fn the_steps_find_the_scenario_in_which_the_cheap_item_tempts_most() {
        let builder = Market::builder().interval("rich", "loft", 100, 100).interval("rich", "barn", 20, 60);
        let market = builder.interval("poor", "barn", 40, 40).build().unwrap();
        // At the lows both pay their values. With the barn worth 60 to the rich one, he must be left 20.
        let bound =
            envy_free_bounds(&Problem::for_design(&market, &Allowed::any(&market)), &Stop::never()).min();
        assert_eq!(bound, Some(120));
    }
}
