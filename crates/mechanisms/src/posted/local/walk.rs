//! A price list that changes step by step, and whose figures follow with as little work as can be.

use std::collections::HashMap;

use robust_pricing_model::{Buyer, Id, Item, Money, PerBuyer, Score};
use robust_pricing_solvers::{Objective, Stop};

use super::goal::{Estimator, Figures, Goal, Judged};
use crate::choice::Prices;
use crate::costs;
use crate::judging::criterion::Criterion;
use crate::judging::independent::closed_form::guarantee_of;
use crate::judging::independent::regret::regret_of;
use crate::judging::limited_stock::criteria::StockGuarantee;
use crate::judging::limited_stock::enumerate::Enumeration;
use crate::judging::typical::integral::Integral;

/// Work is counted in looks at a pair. A step of a flow, sorting a buyer into his kind and choosing a step take about so many.
const LOOKS_PER_FLOW_STEP: usize = 3;
pub(crate) const LOOKS_PER_KIND: usize = 30;
const LOOKS_PER_STEP: usize = 30;
/// The count is shared by all threads, so it is not told of every step.
const LOOKS_PER_COUNT: usize = 10_000;

pub(crate) struct Walk<'a> {
    goal: Goal<'a>,
    pub current: Judged,
    /// None where buyers are independent. The figures are then the sums of `shares`, and only the bidders of a moved
    /// item are looked at again.
    criterion: Option<Box<dyn Criterion + 'a>>,
    integral: Option<Integral>,
    shares: PerBuyer<Figures>,
    changed: Vec<(Buyer, Figures)>,
    is_changed: PerBuyer<bool>,
    /// A cold walk meets the same lists again and again.
    typicals: HashMap<Vec<Money>, f64>,
    looks: usize,
    stop: &'a Stop,
    /// The looks that the stopping rule has counted.
    counted: usize,
    /// How often the criterion has sorted the buyers.
    sortings: usize,
}

impl<'a> Walk<'a> {
    pub fn new(goal: Goal<'a>, prices: &Prices, stop: &'a Stop) -> Self {
        let problem = goal.problem;
        let criterion: Option<Box<dyn Criterion>> = match goal.objective {
            _ if problem.has_independent_buyers() => None,
            Objective::Revenue if goal.is_hasty => Some(Box::new(StockGuarantee::new(problem, stop).hasty())),
            Objective::Revenue => Some(Box::new(StockGuarantee::new(problem, stop))),
            _ => Some(Box::new(
                Enumeration::new(problem, true, stop).expect("the regret was found to be in reach"),
            )),
        };
        let rows = if criterion.is_none() { problem.buyers() } else { 0 };
        let mut walk = Self {
            goal,
            current: Judged { prices: prices.clone(), figures: Figures::default() },
            criterion,
            integral: match goal.typical {
                Some(Estimator::Integral(tick)) => Some(Integral::new(tick)),
                _ => None,
            },
            shares: PerBuyer::filled(rows, Figures::default()),
            changed: Vec::new(),
            is_changed: PerBuyer::filled(rows, false),
            typicals: HashMap::new(),
            looks: 0,
            stop,
            counted: 0,
            sortings: 0,
        };
        walk.jump(prices);
        walk.count();
        walk
    }

    pub fn work(&self) -> usize {
        self.looks
            + self.integral.as_ref().map_or(0, |integral| integral.looks)
            + LOOKS_PER_KIND * self.goal.problem.buyers() * self.sortings
            + LOOKS_PER_FLOW_STEP * self.criterion.as_ref().map_or(0, |criterion| criterion.work())
    }

    /// A criterion counts its own work.
    fn count(&mut self) {
        self.looks += self.integral.as_mut().map_or(0, |integral| std::mem::take(&mut integral.looks));
        self.stop.spend(self.looks - std::mem::replace(&mut self.counted, self.looks), costs::LOOK);
    }

    /// Adds work that was done to find a step.
    pub fn count_work(&mut self, looks: usize) {
        self.looks += looks;
    }

    /// Goes to `prices`, however good they are.
    pub fn jump(&mut self, prices: &Prices) {
        self.current.prices.clone_from(prices);
        self.current.figures = Figures::default();
        if self.criterion.is_some() {
            self.current.figures =
                Figures { typical: self.typical(prices), sure: self.sure(prices, Score::MIN) };
        }
        for buyer in Buyer::all(self.shares.count()) {
            self.shares[buyer] = self.share_of(buyer, prices);
            self.current.figures.sure += self.shares[buyer].sure;
            self.current.figures.typical += self.shares[buyer].typical;
        }
    }

    /// Goes to `prices` if they come closer to the floor, or as close with a blend of at least `bar`. Tells whether it did.
    pub fn try_list(&mut self, prices: &Prices, bar: f64) -> bool {
        self.try_step(prices, self.goal.problem.items(), bar)
    }

    /// The same for prices that differ from the current ones only in items that were `touched`.
    pub fn try_step(&mut self, prices: &Prices, touched: impl Iterator<Item = Item>, bar: f64) -> bool {
        let moved: Vec<Item> = touched.filter(|&item| prices[item] != self.current.prices[item]).collect();
        self.looks += LOOKS_PER_STEP;
        if self.looks > self.counted + LOOKS_PER_COUNT {
            self.count();
        }
        let figures = match self.criterion {
            _ if moved.is_empty() => None,
            Some(_) => self.as_a_whole(prices, bar),
            None => Some(self.by_buyer(prices, &moved)),
        };
        let (goal, before) = (self.goal, self.current.figures);
        let passes =
            |&figures: &Figures| (goal.footing(figures), goal.blend(figures)) >= (goal.footing(before), bar);
        let Some(figures) = figures.filter(passes) else { return false };
        for &(buyer, share) in &self.changed {
            self.shares[buyer] = share;
        }
        for item in moved {
            self.current.prices[item] = prices[item];
        }
        self.current.figures = figures;
        true
    }

    /// None as soon as one figure shows that the step fails.
    fn as_a_whole(&mut self, prices: &Prices, bar: f64) -> Option<Figures> {
        if self.goal.floor.is_some() {
            let enough = self.goal.footing(self.current.figures) - 1;
            let sure = self.sure(prices, enough);
            return (sure > enough).then(|| Figures { sure, typical: self.typical(prices) });
        }
        let (typical, caution) = (self.typical(prices), self.goal.caution);
        let enough = if caution > 0.0 {
            (((bar - (1.0 - caution) * typical) / caution) as Score).saturating_sub(1)
        } else {
            Score::MIN
        };
        let sure = self.sure(prices, enough);
        (sure > enough).then_some(Figures { sure, typical })
    }

    fn sure(&mut self, prices: &Prices, enough: Score) -> Score {
        let Some(criterion) = self.criterion.as_ref().filter(|_| self.goal.needs_sure()) else { return 0 };
        self.sortings += 1;
        criterion.value(prices, enough)
    }

    fn typical(&mut self, prices: &Prices) -> f64 {
        let Some(Estimator::Crowd(crowd)) = self.goal.typical else { return 0.0 };
        if let Some(&known) = self.typicals.get(prices.values()) {
            return known;
        }
        self.looks += crowd.size();
        let profit = crowd.profit(prices);
        self.typicals.insert(prices.values().to_vec(), profit);
        profit
    }

    fn by_buyer(&mut self, prices: &Prices, moved: &[Item]) -> Figures {
        let (problem, mut figures) = (self.goal.problem, self.current.figures);
        self.changed.clear();
        for &item in moved {
            for &(buyer, _) in &problem.bidders[item] {
                if !std::mem::replace(&mut self.is_changed[buyer], true) {
                    let share = self.share_of(buyer, prices);
                    figures.sure += share.sure - self.shares[buyer].sure;
                    figures.typical += share.typical - self.shares[buyer].typical;
                    self.changed.push((buyer, share));
                }
            }
            if self.changed.len() == problem.buyers() {
                break;
            }
        }
        for &(buyer, _) in &self.changed {
            self.is_changed[buyer] = false;
        }
        figures
    }

    #[inline]
    fn share_of(&mut self, buyer: Buyer, prices: &Prices) -> Figures {
        let problem = self.goal.problem;
        let segment = problem.segment(buyer);
        self.looks += 1 + segment.bids.len();
        let sure = match self.goal.objective {
            _ if !self.goal.needs_sure() => 0,
            Objective::Revenue => guarantee_of(problem, segment, prices),
            _ => -regret_of(problem, segment, prices),
        };
        Figures {
            sure,
            typical: self
                .integral
                .as_mut()
                .map_or(0.0, |integral| integral.profit_of(problem, segment, prices)),
        }
    }
}
