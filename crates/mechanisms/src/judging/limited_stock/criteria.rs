//! The guarantee and the regret as criteria for price lists, where buyers are not independent.

use std::sync::atomic::{AtomicUsize, Ordering};

use robust_pricing_model::{Buyer, Money, PerItem, Score};
use robust_pricing_solvers::{PriceBox, Stop, Transport};

use super::adversary::{Adversary, Effort, Least};
use super::enumerate::Enumeration;
use crate::allotments::JUDGING;
use crate::choice::Prices;
use crate::costs;
use crate::judging::criterion::{Bounded, Criterion};
use crate::judging::problem::Problem;

/// Finds worst outcomes: by flows, or by enumeration where budgets are tight and the market is small.
pub(crate) struct StockGuarantee<'a> {
    problem: &'a Problem<'a>,
    enumeration: Option<Enumeration<'a>>,
    stop: &'a Stop,
    work_per_list: usize,
    work: AtomicUsize,
}

impl<'a> StockGuarantee<'a> {
    pub fn new(problem: &'a Problem, stop: &'a Stop) -> Self {
        let enumeration =
            if problem.has_tight_budgets { Enumeration::new(problem, false, stop) } else { None };
        Self { problem, enumeration, stop, work_per_list: JUDGING.arcs_per_list, work: 0.into() }
    }

    /// For a search that gains more from trying many lists than from the last word on each.
    pub fn hasty(self) -> Self {
        Self { work_per_list: JUDGING.arcs_in_haste, ..self }
    }

    /// The least sum of `worth` over the copies sold in an outcome.
    pub fn least(&self, prices: &PriceBox, worth: &PerItem<Money>, effort: Effort) -> Least {
        if let Some(enumeration) = &self.enumeration {
            return enumeration.least(prices, worth);
        }
        let mut adversary = Adversary::new(self.problem, prices);
        self.stop.spend(self.problem.size() + 3 * self.problem.buyers(), costs::KIND);
        let least = adversary.least(worth, effort, self.stop);
        self.work.fetch_add(adversary.work(), Ordering::Relaxed);
        least
    }
}

/// In the scenario of the lows no buyer pays more than his low or the upper price, so the profit is at most a best matching.
pub(crate) fn matching_at_lows(problem: &Problem, prices: &PriceBox, stop: &Stop) -> Transport {
    let weights_of = |buyer: Buyer| {
        let segment = problem.segment(buyer);
        let sure =
            segment.bids.iter().filter(move |bid| segment.sure_liking(bid, prices.lower[bid.item]).is_some());
        let margins = sure.map(move |bid| {
            (bid.item, bid.low.min(segment.budget).min(prices.upper[bid.item]) - problem.costs[bid.item])
        });
        margins.filter(|(_, margin)| margin.is_positive())
    };
    Transport::solve(weights_of, &problem.market.total_demands(), &problem.capacities, stop)
}

impl Bounded for StockGuarantee<'_> {
    type Inherited = ();

    fn for_whole_box(&self) {}

    /// Any allocation that is an outcome for every list in the box bounds all their guarantees.
    fn bound(&self, prices: &PriceBox, (): &(), enough: Score) -> (Score, ()) {
        let effort = Effort { low_enough: enough, ..Effort::exact(self.work_per_list) };
        let bound = self.least(prices, &self.problem.margins(&prices.upper), effort).attained;
        (
            if bound <= enough {
                bound
            } else {
                bound.min(matching_at_lows(self.problem, prices, self.stop).bound)
            },
            (),
        )
    }
}

impl Criterion for StockGuarantee<'_> {
    fn work(&self) -> usize {
        self.work.load(Ordering::Relaxed) + self.enumeration.as_ref().map_or(0, Enumeration::work)
    }

    fn value(&self, prices: &Prices, enough: Score) -> Score {
        let effort = Effort { low_enough: enough, ..Effort::exact(self.work_per_list) };
        self.least(&PriceBox::point(prices), &self.problem.margins(prices), effort).bound
    }
}

/// Minus the max regret.
impl Bounded for Enumeration<'_> {
    type Inherited = ();

    fn for_whole_box(&self) {}

    fn bound(&self, prices: &PriceBox, (): &(), _: Score) -> (Score, ()) {
        (-self.regret(prices), ())
    }
}

impl Criterion for Enumeration<'_> {
    fn work(&self) -> usize {
        self.steps * self.runs.load(Ordering::Relaxed)
    }

    fn value(&self, prices: &Prices, _: Score) -> Score {
        -self.regret(&PriceBox::point(prices))
    }
}
