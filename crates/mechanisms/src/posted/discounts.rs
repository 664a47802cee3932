//! Discounts on the lows of a best matching, which are a quick start where stock is limited.

use robust_pricing_model::{Money, Score};
use robust_pricing_solvers::{Stop, Transport};

use crate::allotments::POSTED;
use crate::judging::criterion::{Candidate, Criterion};
use crate::judging::limited_stock::criteria::StockGuarantee;
use crate::judging::problem::Problem;

/// Discounts on the matched lows are tried in steps of this many percent.
const DISCOUNT_STEP: usize = 5;

/// The best of the discounts that there is work for.
pub(super) fn first_discounts(problem: &Problem, matching: &Transport, stop: &Stop) -> Candidate {
    let nothing = Candidate { prices: problem.allowed.highest.clone(), value: 0 };
    let mut best = nothing.clone();
    for found in discounts(problem, matching, nothing, stop) {
        best = found;
        if stop.is_due() {
            break;
        }
    }
    best
}

/// The best list after each discount on the matched lows, or `best` while none beats it.
pub(super) fn discounts<'a>(
    problem: &'a Problem,
    matching: &Transport,
    mut best: Candidate,
    stop: &'a Stop,
) -> impl Iterator<Item = Candidate> + use<'a> {
    let (market, mut lows) = (problem.market, problem.allowed.highest.clone());
    for (buyer, item, _) in matching.pairs() {
        lows[item] = lows[item].min(market.terms().affordable(buyer, market.valuations().low[(buyer, item)]));
    }
    let criterion = StockGuarantee::new(problem, stop);
    (0..100).step_by(DISCOUNT_STEP).map_while(move |percent: Score| {
        let discounted = problem.discounted(&lows, |margin| Money((margin.wide() * percent / 100) as i64));
        (criterion.work() < POSTED.discount_arcs).then(|| {
            best.try_prices(&problem.allowed.fitted(&discounted), &criterion);
            best.clone()
        })
    })
}
