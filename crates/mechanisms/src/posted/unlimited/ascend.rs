//! Coordinate ascent on the guarantee, which gives the annealing its start and its last polish.

use robust_pricing_model::Item;
use robust_pricing_solvers::Stop;

use super::raise::raised;
use super::sweep::Sweep;
use crate::judging::criterion::Candidate;
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::problem::Problem;

/// Takes the best price for each item in turn, and raises them together, until neither helps.
pub(crate) fn ascend(problem: &Problem, best: &mut Candidate, stop: &Stop) {
    ascend_in(problem, &problem.wanted_items(), best, stop);
}

/// The same, with only `items` taken in turn.
pub(crate) fn ascend_in(problem: &Problem, items: &[Item], best: &mut Candidate, stop: &Stop) {
    let mut sweep = Sweep::default();
    loop {
        let before = best.value;
        for &item in items {
            sweep.run(problem, &best.prices, item);
            if let Some(&(price, gain)) = sweep.gains.iter().max_by_key(|&&(price, gain)| (gain, price)) {
                best.prices[item] = price;
                best.value += gain - sweep.present_gain;
            }
            if stop.is_due() {
                return;
            }
        }
        best.try_prices(&raised(problem, &best.prices), &Guarantee(problem));
        if best.value == before {
            return;
        }
    }
}
