//! Coordinate ascent on the guarantee, which gives the annealing its start and its last polish.

use robust_pricing_model::{Item, Score};
use robust_pricing_solvers::{Stop, Work};

use super::raise::raised;
use super::sweep::Sweep;
use crate::allotments::POSTED;
use crate::costs;
use crate::judging::criterion::Candidate;
use crate::judging::independent::closed_form::Guarantee;
use crate::judging::problem::Problem;

/// A sweep sorts a few changes for each bidder, which takes as long as so many looks at a pair. His other bids take a third of one each.
const LOOKS_PER_BIDDER: usize = 10;

/// Takes the best price for each of some items in turn, and raises them together, until neither helps. It yields its list
/// after each slice of work.
pub(crate) struct Ascent<'a> {
    problem: &'a Problem<'a>,
    stop: &'a Stop,
    items: Vec<Item>,
    best: Candidate,
    sweep: Sweep,
    /// The position of the next item in this pass, and the value before the pass. None once it has ended.
    pass: Option<(usize, Score)>,
}

impl<'a> Ascent<'a> {
    /// Over all items. The value of `best` is its guarantee in unlimited supply.
    pub fn new(problem: &'a Problem, best: Candidate, stop: &'a Stop) -> Self {
        Self::over(problem, problem.wanted_items(), best, stop)
    }

    pub fn over(problem: &'a Problem, items: Vec<Item>, best: Candidate, stop: &'a Stop) -> Self {
        Self { problem, stop, items, pass: Some((0, best.value)), best, sweep: Sweep::default() }
    }

    /// From the list that withholds all that it may.
    pub fn from_the_top(problem: &'a Problem, stop: &'a Stop) -> Self {
        Self::new(problem, Candidate::of(problem.allowed.highest.clone(), &Guarantee(problem)), stop)
    }

    /// Its list at the end, or when the stop is due.
    pub fn run(mut self) -> Candidate {
        while self.advance() && !self.stop.is_due() {}
        self.best
    }

    /// False if it had ended before.
    fn advance(&mut self) -> bool {
        let (problem, best, mut looks) = (self.problem, &mut self.best, 0);
        while let Some((position, before)) = self.pass.filter(|_| looks as Work * costs::LOOK < POSTED.slice)
        {
            let Some(&item) = self.items.get(position) else {
                best.try_prices(&raised(problem, &best.prices), &Guarantee(problem));
                looks += 1 + 4 * problem.size();
                self.pass = (best.value > before).then_some((0, best.value));
                continue;
            };
            self.sweep.run(problem, &best.prices, item);
            if let Some(&(price, gain)) = self.sweep.gains.iter().max_by_key(|&&(price, gain)| (gain, price))
            {
                best.prices[item] = price;
                best.value += gain - self.sweep.present_gain;
            }
            looks += problem.bidders[item].len() * (LOOKS_PER_BIDDER + problem.size() / problem.buyers() / 3);
            self.pass = Some((position + 1, before));
        }
        self.stop.spend(looks, costs::LOOK);
        looks > 0
    }
}

impl Iterator for Ascent<'_> {
    type Item = Candidate;

    fn next(&mut self) -> Option<Candidate> {
        self.advance().then(|| self.best.clone())
    }
}
