//! Reads a price list off the beliefs.

use robust_pricing_model::{Item, Money};
use robust_pricing_solvers::Stop;

use super::beliefs::Belief;
use super::domain::Domain;
use crate::choice::Prices;
use crate::costs;
use crate::judging::criterion::Candidate;
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::problem::Problem;
use crate::posted::unlimited::ascend::Ascent;
use crate::posted::unlimited::raise::raised;

/// The shares of the margins that are taken off.
const DISCOUNTS: [f64; 2] = [0.001, 0.02];

/// A good list near the likeliest prices of the `domains`, with the `others` for all other items.
///
/// The best prices leave many buyers indifferent, and the least error sends such a buyer to the cheaper item. A discount on all
/// margins breaks those ties the right way, and raising the prices again takes it back.
pub(super) fn rounded(
    problem: &Problem,
    domains: &[Domain],
    beliefs: &[Belief],
    others: &Prices,
    stop: &Stop,
) -> Candidate {
    let (allowed, mut prices) = (&problem.allowed, others.clone());
    for (domain, belief) in domains.iter().zip(beliefs) {
        prices[domain.item] = belief.mode();
    }
    let mut found = Candidate::of(allowed.fitted(&prices), &Guarantee(problem));
    for share in DISCOUNTS {
        let discounted = problem.discounted(&prices, |margin| Money((margin.0 as f64 * share) as i64));
        found.try_prices(&raised(problem, &allowed.fitted(&discounted)), &Guarantee(problem));
    }
    // A dear item that has lost its buyer should win him back before the cheap one rises for him.
    let mut items: Vec<Item> = domains.iter().map(|domain| domain.item).collect();
    items.sort_by_key(|&item| -prices[item]);
    stop.spend(DISCOUNTS.len() * problem.size(), 4 * costs::LOOK);
    Ascent::over(problem, items, found, stop).run()
}

/// Improves `best` by a list that was `found` from the list `before`. Tasks that run side by side mostly change different items, so
/// their changes are tried together too.
pub(super) fn adopt(problem: &Problem, best: &mut Candidate, before: &Candidate, found: Candidate) {
    if found.value > before.value {
        let newer = |item: Item| {
            if found.prices[item] == before.prices[item] { best.prices[item] } else { found.prices[item] }
        };
        best.try_prices(&problem.allowed.fitted(&problem.items().map(newer).collect()), &Guarantee(problem));
        best.keep_better(found);
    }
}
