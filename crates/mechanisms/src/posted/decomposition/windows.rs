//! Large neighbourhood search: the best prices for a few neighbouring items, the *window*, while all others stay.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use robust_pricing_model::{Item, Score};
use robust_pricing_solvers::Stop;

use super::domain::PARTS;
use super::relaxation::Relaxation;
use super::tree::Tree;
use crate::judging::criterion::Candidate;
use crate::judging::problem::Problem;

const ITEMS: usize = 16;
/// A window that has not found its items after so many steps stays smaller.
const MOST_STEPS: usize = 20 * ITEMS;
/// The search in a window ends after so many branchings, and ignores gains of less than one part in so many.
const MOST_BRANCHINGS: usize = 6;
const NEGLIGIBLE_PART: Score = 5_000;
/// Its first temperature, as a share of the mean margin.
const HEAT: f64 = 0.02;

/// Whether a window is small beside the market.
pub(super) fn suit(problem: &Problem) -> bool {
    problem.items().count() >= 2 * ITEMS
}

/// Grows a window from one item: each step adds some other bid of some bidder of an item in it.
pub(super) fn around(problem: &Problem, first: Item, rng: &mut Xoshiro256PlusPlus) -> Vec<Item> {
    let mut window = vec![first];
    for _ in 0..MOST_STEPS {
        let bidder = window.choose(rng).and_then(|&item| problem.bidders[item].choose(rng));
        let bid = bidder.and_then(|bidder| problem.segment(bidder.0).bids.choose(rng));
        window.extend(bid.map(|bid| bid.item).filter(|item| window.len() < ITEMS && !window.contains(item)));
    }
    window.sort_unstable();
    window
}

/// The first list that it finds to be better than `best`, or else that; and the work. None if it was stopped.
pub(super) fn improve(
    problem: &Problem,
    window: &[Item],
    best: &Candidate,
    stop: &Stop,
) -> Option<(Candidate, usize)> {
    let whole = Relaxation::around(problem, &best.prices, window);
    let value = whole.value(problem, &best.prices);
    let temperature = HEAT * (value / PARTS).max(1) as f64 / whole.copies();
    let mut tree =
        Tree::new(problem, whole, &best.prices, value / NEGLIGIBLE_PART + PARTS - 1, temperature, stop)?;
    for _ in 0..MOST_BRANCHINGS {
        for node in tree.take_nodes(problem) {
            let found = tree.take_back(tree.work_on(problem, node, &best.prices, stop)?);
            if let Some(better) = found.filter(|found| found.value > best.value) {
                return Some((better, tree.work));
            }
        }
    }
    Some((best.clone(), tree.work))
}
