//! The guarantee of one price list, and everything else that is sure of it.
//!
//! The guarantee is the least profit over all scenarios and all orders of arrival. `worst_total` finds it:
//!
//! - Where no item can run out and no budget binds across copies, no buyer affects another. The worst case is then
//!   each buyer's own worst choice, in `independent/closed_form.rs`.
//! - Otherwise it is the cheapest *outcome*, which `limited_stock/mod.rs` defines. `limited_stock/criteria.rs` hands that
//!   to `adversary.rs`; or, in a small market with such budgets, to `enumerate.rs`. In a large one they leave only a bound.
//!
//! A search that is cut short returns its lower bound, and never the worst case found so far. So a guarantee is never
//! above the truth.

use robust_pricing_model::{Money, PerItem, Score};
use robust_pricing_solvers::{Group, PriceBox, Stop, growing};

use super::criterion::Criterion;
use super::independent::closed_form::{possible, threshold, worst_choice};
use super::independent::regret::MinusRegret;
use super::limited_stock::adversary::{Effort, Least};
use super::limited_stock::criteria::StockGuarantee;
use super::limited_stock::enumerate::Enumeration;
use super::limited_stock::single_minded::SingleMinded;
use super::problem::Problem;
use crate::allotments::JUDGING;
use crate::benchmark::benchmark;
use crate::choice::{Prices, Takings};
use crate::costs;

/// The least sum of `worth` over the copies sold, in any scenario and order.
pub(crate) fn worst_total(
    problem: &Problem,
    prices: &Prices,
    worth: &PerItem<Money>,
    effort: Effort,
    stop: &Stop,
) -> Least {
    if !problem.has_independent_buyers() {
        return StockGuarantee::new(problem, stop).least(&PriceBox::point(prices), worth, effort);
    }
    stop.spend(problem.size(), costs::LOOK);
    let (mut total, mut groups) = (0, Vec::new());
    for (buyer, segment) in problem.segments() {
        let Some(item) = worst_choice(segment, prices, worth) else { continue };
        total += worth[item].wide() * Score::from(segment.total_demand());
        if effort.wants_outcome {
            groups.push(Group { buyer, members: segment.count, bundle: vec![(item, segment.demand)] });
        }
    }
    Least {
        bound: total,
        attained: total,
        outcome: effort.wants_outcome.then_some(groups),
        is_complete: true,
    }
}

/// The same for an answer, which needs some bound whatever the limits. The search starts again with ever more work.
pub(crate) fn settled_total(
    problem: &Problem,
    prices: &Prices,
    worth: &PerItem<Money>,
    effort: Effort,
    stop: &Stop,
) -> Least {
    let mut arcs = growing(stop.grace(JUDGING.grace) / costs::ADVERSARYS_ARC, JUDGING.growth)
        .map(|arcs| effort.work.min(arcs as usize));
    let within =
        |work: usize, stop: &Stop| worst_total(problem, prices, worth, Effort { work, ..effort }, stop);
    let mut work = arcs.next().unwrap_or_default();
    let mut kept = within(work, &stop.regardless());
    while !kept.is_complete && work < effort.work && !stop.is_due() {
        work = arcs.next().unwrap_or(effort.work);
        let found = within(work, stop);
        stop.checkpoint(|| kept = Least { bound: found.bound.max(kept.bound), ..found });
    }
    kept
}

/// The max regret of `prices` if it can be had exactly, and else a bound from their guaranteed `profit`.
pub(crate) fn max_regret(problem: &Problem, prices: &Prices, profit: Score, stop: &Stop) -> (Score, bool) {
    if problem.has_independent_buyers() {
        return (-MinusRegret(problem).value(prices, Score::MIN), true);
    }
    if let Some(single_minded) = SingleMinded::new(problem) {
        return (single_minded.regret(prices), true);
    }
    match Enumeration::new(problem, true, stop) {
        Some(enumeration) => (-enumeration.value(prices, Score::MIN), true),
        None => (
            stop.finish(JUDGING.grace, |stop| {
                benchmark(problem.market, &problem.market.valuations().high, stop)
            })
            .bound
                - profit,
            false,
        ),
    }
}

/// For each item, the copies that the buyers who may choose it could take, and the copies of those who can choose nothing else.
pub(crate) fn by_choice(problem: &Problem, prices: &Prices) -> (PerItem<u64>, PerItem<u64>) {
    let (mut most, mut only) = (PerItem::filled(prices.count(), 0), PerItem::filled(prices.count(), 0));
    let plentiful = plentiful(problem, prices);
    for (_, segment) in problem.segments() {
        let threshold = threshold(segment, &plentiful).filter(|_| !problem.has_tight_budgets);
        let items: Vec<_> = possible(segment, prices, threshold).collect();
        for &item in &items {
            most[item] = problem.capacities[item].min(most[item] + segment.total_demand());
        }
        if let ([item], Some(_)) = (&items[..], threshold) {
            only[*item] += segment.total_demand();
        }
    }
    (most, only)
}

/// `prices` with the items that can run out withheld: what is surely on the shelf.
fn plentiful(problem: &Problem, prices: &Prices) -> Prices {
    prices
        .iter()
        .map(|(item, &price)| if problem.is_scarce[item] { problem.prohibitive[item] } else { price })
        .collect()
}

/// `prices` with the items withheld that nobody may choose and no rule requires.
pub(crate) fn without_idle_items(problem: &Problem, prices: &Prices) -> Prices {
    let (most, _) = by_choice(problem, prices);
    prices
        .iter()
        .map(|(item, &price)| {
            if most[item] > 0 || problem.allowed.is_required[item] {
                price
            } else {
                problem.allowed.highest[item]
            }
        })
        .collect()
}

/// The least totals given the least `profit`, each a bound of its own; and for each item the copies sure to sell and the most that may.
pub(crate) fn totals(
    problem: &Problem,
    prices: &Prices,
    profit: Score,
    stop: &Stop,
) -> (Takings, PerItem<[u64; 2]>) {
    let offered: Vec<_> = problem.items().filter(|&item| problem.is_offered(prices, item)).collect();
    let effort = Effort::exact(JUDGING.arcs_on_the_rest / (offered.len() + 2));
    let sum = |worth: &PerItem<Money>| worst_total(problem, prices, worth, effort, stop).bound;
    let (most, mut sure) = by_choice(problem, prices);
    stop.spend(problem.size(), costs::LOOK);
    if !problem.has_independent_buyers() {
        for &item in offered.iter().take_while(|_| !stop.is_due()) {
            let own: PerItem<Money> = problem.items().map(|other| Money((other == item).into())).collect();
            sure[item] = sure[item].max(sum(&own) as u64);
        }
    }
    // A search that is cut short is still no worse than what the sure copies and the profit show.
    let sure_costs: Score =
        offered.iter().map(|&item| problem.costs[item].wide() * Score::from(sure[item])).sum();
    let has_costs = offered.iter().any(|&item| problem.costs[item].is_positive());
    let revenue = if has_costs { sum(prices).max(profit + sure_costs) } else { profit };
    let sold = (sum(&PerItem::filled(prices.count(), Money::TICK)) as u64).max(sure.values().iter().sum());
    let widest_margin =
        offered.iter().map(|&item| prices[item] - problem.costs[item]).fold(Money::TICK, Money::max);
    let sold = sold.max((profit as u128).div_ceil(widest_margin.0 as u128) as u64);

    let plentiful = plentiful(problem, prices);
    let utility = |(_, segment)| {
        Some(threshold(segment, &plentiful)?.utility.wide() * Score::from(segment.total_demand()))
    };
    let welfare = if problem.has_tight_budgets { 0 } else { problem.segments().filter_map(utility).sum() };
    (
        Takings { revenue, profit, welfare, sold },
        problem.items().map(|item| [sure[item], most[item]]).collect(),
    )
}
