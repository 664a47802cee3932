//! The prices of greatest guarantee. After a first list and a first bound, two lines of work take turns:
//!
//! | Market | For better lists | For a bound, and a proof |
//! | --- | --- | --- |
//! | No item can run out | Coordinate ascent, annealing | Dual decomposition, or boxes |
//! | Limited stock | Sell-out prices beside discounts, then annealing | The envy-free bound, then boxes |
//!
//! Each step hands what it has to the `Record` after every slice of work, so a limit can cut the search off anywhere.

use robust_pricing_model::Score;
use robust_pricing_solvers::{Engine, Objective, Stop, Transport, in_turns};

use super::boxes;
use super::decomposition::search::{self as decomposition, Patience};
use super::discounts::{discounts, first_discounts};
use super::equilibrium::envy_free_bounds;
use super::local::anneal::Schedule;
use super::local::improve::{anneal_record, improve};
use super::sell_out::sell_out_prices;
use super::shared::Shared;
use super::unlimited::ascend::Ascent;
use crate::allotments::POSTED;
use crate::choice::Prices;
use crate::judging::criterion::Candidate;
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::limited_stock::criteria::{StockGuarantee, matching_at_lows};
use crate::judging::problem::Problem;
use crate::record::{Record, Show};

/// Up to so many items, nothing proves faster than boxes.
const FEW_ITEMS: usize = 3;

pub(super) struct Search<'a> {
    problem: &'a Problem<'a>,
    shared: &'a Shared,
    /// The best matching at the lows, whose weight is the first bound.
    matching: Transport,
    pub record: Record<'a>,
}

/// The list of greatest guarantee that is found, and a bound on any.
pub(super) fn maximise_guarantee(
    problem: &Problem,
    engine: Engine,
    shared: &Shared,
    show: Show,
    stop: &Stop,
) -> (Candidate, Score) {
    let search = Search::start(problem, shared, show, stop);
    if engine.is_milp() {
        search.look_for_lists(stop);
        #[cfg(feature = "highs")]
        search.by_milp(&stop.for_highs());
    } else if search.is_sparse() {
        // The decomposition then finds better lists than annealing, and sooner.
        search.prove(stop);
    } else {
        let [lists, bounds] =
            if problem.has_independent_buyers() { POSTED.unlimited_weights } else { POSTED.stock_weights };
        stop.take_turns(vec![
            in_turns(lists, |stop| search.look_for_lists(stop)),
            in_turns(bounds, |stop| search.prove(stop)),
        ]);
    }
    (search.record.best(), search.record.bound())
}

impl<'a> Search<'a> {
    /// A first bound and a first list, completed as far as the limits allow.
    pub fn start(problem: &'a Problem, shared: &'a Shared, show: Show<'a>, stop: &Stop) -> Self {
        Self::first_look(problem, shared, show, stop).completed(stop)
    }

    /// A first bound and a first list, whatever the limits.
    pub fn first_look(problem: &'a Problem, shared: &'a Shared, show: Show<'a>, stop: &Stop) -> Self {
        let matching = matching_at_lows(problem, &problem.allowed.whole_box(), &stop.briefly(POSTED.grace));
        let brief = &stop.briefly(POSTED.grace);
        let (step, first) = match problem.has_independent_buyers() {
            true => ("ascent", Ascent::from_the_top(problem, brief).run()),
            false => ("discounts", first_discounts(problem, &matching, brief)),
        };
        Self { problem, shared, record: Record::new(step, first, matching.bound, show), matching }
    }

    /// In a large market the first look leaves both unfinished.
    pub fn completed(mut self, stop: &Stop) -> Self {
        let (problem, record) = (self.problem, &self.record);
        if !self.matching.is_complete() && !stop.is_due() {
            self.matching = matching_at_lows(problem, &problem.allowed.whole_box(), stop);
            record.keep("matching", None, Some(self.matching.bound), stop);
        }
        if problem.has_independent_buyers() {
            record.follow("ascent", Ascent::new(problem, record.best(), stop), stop);
        }
        self
    }

    /// The local searches.
    fn look_for_lists(&self, stop: &Stop) {
        if !self.problem.has_independent_buyers() && self.record.is_open() {
            let [sell_out, others] = POSTED.start_weights;
            stop.take_turns(vec![
                in_turns(sell_out, |stop| self.sell_out(stop)),
                in_turns(others, |stop| self.try_others(stop)),
            ]);
        }
        improve(self.problem, Objective::Revenue, &self.record, stop);
        stop.checkpoint(|| self.shared.set_start(self.record.best()));
    }

    /// For a search that only starts from a list of good guarantee, and needs no proof.
    pub fn look_for_a_start(&self, stop: &Stop) {
        match self.shared.start() {
            Some(known) => self.record.follow("annealing", [known].into_iter(), stop),
            None if self.is_sparse() => {
                decomposition::search(self.problem, &self.record, Patience::Brief, stop)
            }
            None => self.look_for_lists(stop),
        }
    }

    /// The searches that lower the bound.
    pub fn prove(&self, stop: &Stop) {
        let (problem, record) = (self.problem, &self.record);
        if self.suits_decomposition() {
            let patience = if boxes::suit(problem) { Patience::Endless } else { Patience::WhileItPays };
            decomposition::search(problem, record, patience, stop);
        } else if problem.has_independent_buyers() {
            boxes::search(problem, &Guarantee(problem), record, stop);
        } else {
            self.bound_by_envy_free_prices(stop);
            boxes::search(problem, &StockGuarantee::new(problem, stop), record, stop);
        }
    }

    fn has_few_items(&self) -> bool {
        self.problem.allowed.open_items().len() <= FEW_ITEMS
    }

    fn suits_decomposition(&self) -> bool {
        self.problem.has_independent_buyers()
            && !self.has_few_items()
            && decomposition::is_in_reach(self.problem)
    }

    fn is_sparse(&self) -> bool {
        self.problem.is_sparse() && self.suits_decomposition()
    }

    /// Prices that sell out, which suit few copies.
    fn sell_out(&self, stop: &Stop) {
        let (problem, criterion) = (self.problem, StockGuarantee::new(self.problem, stop));
        // That search takes any item to be free to withhold, and its value holds only if that is so.
        let (must_check, mut checked) = (problem.allowed.is_required.values().contains(&true), -1);
        let within_the_rules = |found: Candidate| match must_check {
            false => found,
            true if std::mem::replace(&mut checked, found.value) == found.value => self.record.best(),
            true => Candidate::of(problem.allowed.fitted(&found.prices), &criterion),
        };
        if !problem.has_tight_budgets {
            self.record.follow("sell_out", sell_out_prices(problem, stop).map(within_the_rules), stop);
        }
    }

    /// Discounts and the prices for an unlimited supply, which suit many copies. Then, while the sell-out prices are still
    /// being searched, a little annealing of each better list.
    fn try_others(&self, stop: &Stop) {
        let (problem, record) = (self.problem, &self.record);
        record.follow("discounts", discounts(problem, &self.matching, record.best(), stop), stop);
        let (mut ascent, mut ascended) = (Ascent::from_the_top(problem, stop), None);
        while record.is_open()
            && stop.goes_on()
            && let Some(found) = ascent.next()
        {
            ascended = Some(found.prices);
        }
        let judged = |prices: Prices| Candidate::of(prices, &StockGuarantee::new(problem, stop));
        record.follow("ascent", ascended.into_iter().map(judged), stop);
        let mut annealed = None;
        while record.is_open() && stop.skip_turn() {
            if annealed != Some(record.value()) {
                anneal_record(
                    problem,
                    Objective::Revenue,
                    Schedule::cold(problem, POSTED.passing_annealing),
                    record,
                    stop,
                );
                annealed = Some(record.value());
            }
        }
    }

    /// With few items the boxes need no help.
    fn bound_by_envy_free_prices(&self, stop: &Stop) {
        if self.has_few_items() || !self.record.is_open() || stop.is_due() {
            return;
        }
        for bound in envy_free_bounds(self.problem, stop) {
            if !self.record.keep("envy_free_bound", None, Some(bound), stop) {
                return;
            }
        }
    }

    #[cfg(feature = "highs")]
    fn by_milp(&self, stop: &Stop) {
        let (problem, mut best) = (self.problem, self.record.best());
        if !self.record.is_open() || stop.is_due() {
            return;
        }
        let (prices, claim) = super::unlimited::milp::solve(problem.market, &best.prices, stop);
        if let Some(prices) = prices {
            let found = Candidate::of(problem.allowed.fitted(&prices), &Guarantee(problem));
            best.keep_better(Ascent::new(problem, found, &Stop::never()).run());
        }
        self.record.keep("milp", Some(&best), claim.unless_below(best.value), stop);
    }
}
