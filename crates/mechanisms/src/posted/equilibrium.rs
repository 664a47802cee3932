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
use robust_pricing_solvers::{Engine, Objective, Settings, Stop, solve_until};

use crate::choice::{Pick, WITHHELD};
use crate::judging::problem::Problem;

/// It runs from this many seeds, side by side.
const CHAINS: u64 = 2;
const MOST_STEPS: usize = 1_000;
/// The work of one chain: the times that its searches ask whether to stop, each counted as a look at every wanted pair.
const WORK: u64 = 50_000_000;
/// The first step moves a value by so many times its range, if all prices hang on it.
const FIRST_STEP: f64 = 1.5;
/// A holder's value for another item does nothing until it sets a cap. So all those rise a little in each step.
const DRIFT: f64 = 0.5;

/// None where a budget may bind. It need not go below `enough`.
pub(crate) fn envy_free_bound(problem: &Problem, enough: Score, stop: &Stop) -> Option<Score> {
    if problem.segments().any(|(_, segment)| segment.budget < WITHHELD) {
        return None;
    }
    let seeds = (0..if problem.market.is_known() { 1 } else { CHAINS }).collect();
    stop.map_evenly(seeds, |seed, stop| descend(problem, seed, enough, stop)).into_iter().flatten().min()
}

fn descend(problem: &Problem, seed: u64, enough: Score, stop: &Stop) -> Option<Score> {
    let (market, mut rng) = (problem.market, Xoshiro256PlusPlus::seed_from_u64(seed));
    let Valuations { low, high, .. } = market.valuations();
    let limited = stop.aside(WORK / (problem.size() as u64 + 1));
    let positions = [market.buyer_names(), market.item_names()].map(|names| names.iter().zip(0..).collect());
    // Where each value stands in its range, from 0 to 1. All start at their lows.
    let mut places: HashMap<(Buyer, Item), f64> = HashMap::new();
    let (mut values, mut bound) = (low.zip(high, |low, _| low), None);
    for step in (1..=MOST_STEPS).take_while(|_| !stop.is_due() && !limited.is_due()) {
        let Some((most, sales)) = best_envy_free(market, &positions, &values, &limited) else { break };
        bound = Some(most.min(bound.unwrap_or(most)));
        if most <= enough || market.is_known() {
            break;
        }
        for (pair, slope) in slopes(&values, &sales).into_iter().filter(|&(pair, _)| low[pair] < high[pair]) {
            // The noise keeps the steps from going round among the same few allocations.
            let length = FIRST_STEP * rng.random_range(0.5..1.5) / (step as f64).sqrt();
            let place = places.entry(pair).or_default();
            *place = (*place - length * slope).clamp(0.0, 1.0);
            values[pair] =
                high[pair].min(low[pair] + Money((*place * (high[pair] - low[pair]).0 as f64) as i64));
        }
    }
    bound
}

/// A bound on the envy-free profit at `values`, and the best sales that were found. The maps give the position of each name.
fn best_envy_free(
    market: &Market,
    [buyers, items]: &[HashMap<&String, usize>; 2],
    values: &Matrix,
    stop: &Stop,
) -> Option<(Score, Vec<Pick>)> {
    let known = market.with_valuations(Valuations::intervals(values.clone(), values.clone()));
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
fn slopes(values: &Matrix, sales: &[Pick]) -> Vec<((Buyer, Item), f64)> {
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
        if prices == before {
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
            if let Some(bound) = envy_free_bound(&problem, 0, &Stop::after_questions(1 << power)) {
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
    fn the_steps_find_the_scenario_in_which_the_cheap_item_tempts_most() {
        let builder = Market::builder().interval("rich", "loft", 100, 100).interval("rich", "barn", 20, 60);
        let market = builder.interval("poor", "barn", 40, 40).build().unwrap();
        // At the lows both pay their values. With the barn worth 60 to the rich one, he must be left 20.
        let bound = envy_free_bound(&Problem::for_design(&market, &Allowed::any(&market)), 0, &Stop::never());
        assert_eq!(bound, Some(120));
    }
}
