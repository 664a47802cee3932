//! One term of the sum that is maximised: what a row of buyers pays, or a rule between two prices.

use std::ops::Range;

use robust_pricing_model::{Buyer, Score};

use super::domain::{Cell, Domain, PARTS, Recut};
use super::menu::Menu;
use crate::choice::Prices;
use crate::judging::independent::closed_form::guarantee_of;
use crate::judging::problem::{Bid, Problem, Segment};

/// No share counts for more parts of a tick than this, so that sums of millions fit whatever the floats have become.
const GREATEST_SHARE: f64 = 1e31;

#[derive(Clone)]
pub(super) enum Term {
    /// With those of his bids that still matter.
    Buyer(Buyer, Vec<Bid>),
    /// The first item is cheaper than the second.
    Order,
}

#[derive(Clone)]
pub(super) struct Factor {
    pub term: Term,
    /// The copies that its buyers take together.
    pub copies: u64,
    /// The positions of its items among the domains.
    pub scope: Vec<usize>,
    /// The cells of all its items stand in one row of *slots*. Where each item's start, and then where the last end.
    pub starts: Vec<usize>,
    /// The Lagrange multipliers: its share in the worth of each slot's cell, in ticks.
    pub shares: Vec<f64>,
    /// It is written again when it is missing.
    pub menu: Option<Menu>,
}

impl Factor {
    pub fn new(term: Term, copies: u64, scope: Vec<usize>, domains: &[Domain]) -> Self {
        let starts = starts(scope.iter().map(|&position| domains[position].cells.len()));
        let shares = vec![0.0; starts[scope.len()]];
        Self { term, copies, scope, starts, shares, menu: None }
    }

    /// The position of each of its domains, with its slots.
    #[inline]
    pub fn members(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.scope.iter().zip(self.starts.windows(2)).map(|(&position, ends)| (position, ends[0]..ends[1]))
    }

    /// None for a rule.
    pub fn bids(&self) -> &[Bid] {
        match &self.term {
            Term::Buyer(_, bids) => bids,
            Term::Order => &[],
        }
    }

    /// About how many choices its menu has with ranges: an anchor has one more for each cell that another range spans, if that is cheaper.
    pub fn choices_with_ranges(&self, domains: &[Domain]) -> f64 {
        let spanned = |(bid, &position): (&Bid, &usize)| {
            let domain = &domains[position];
            domain.cells.len() as f64 * (bid.width() / (domain.hull().width() + 1.0)).min(1.0)
        };
        self.shares.len() as f64 * (1.0 + self.bids().iter().zip(&self.scope).map(spanned).sum::<f64>() / 2.0)
    }

    /// Without ranges a buyer is taken at his lows, where he pays no less than he is sure to.
    pub fn write_menu(&self, problem: &Problem, domains: &[Domain], sees_ranges: bool) -> Menu {
        let cells: Vec<&[Cell]> = self.scope.iter().map(|&position| &domains[position].cells[..]).collect();
        match &self.term {
            Term::Buyer(buyer, bids) => {
                let seen = |&bid: &Bid| if sees_ranges { bid } else { Bid { high: bid.low, ..bid } };
                let bids = &Vec::from_iter(bids.iter().map(seen));
                Menu::of_buyer(problem, Segment { bids, ..problem.segment(*buyer) }, &cells, &self.starts)
            }
            Term::Order => Menu::of_order(cells[0], cells[1], problem.allowed.apart, &self.starts),
        }
    }

    #[inline]
    pub fn menu(&self) -> &Menu {
        self.menu.as_ref().expect("the relaxation was prepared")
    }

    /// What it pays at `prices`, which are allowed and within the cells.
    pub fn payment(&self, problem: &Problem, prices: &Prices) -> Score {
        match &self.term {
            Term::Buyer(buyer, bids) => {
                guarantee_of(problem, Segment { bids, ..problem.segment(*buyer) }, prices)
            }
            Term::Order => 0,
        }
    }

    /// Its shares in some slots, in whole parts of a tick.
    pub fn exact_shares(&self, slots: Range<usize>) -> impl Iterator<Item = Score> {
        self.shares[slots].iter().map(|share| match share * PARTS as f64 {
            // The processor has an instruction for this one.
            small if small.abs() < i64::MAX as f64 => Score::from(small as i64),
            large => large.clamp(-GREATEST_SHARE, GREATEST_SHARE) as Score,
        })
    }

    /// Which of its items can change it while each price stays within its domain's hull.
    pub fn what_matters(&self, problem: &Problem, domains: &[Domain]) -> Vec<bool> {
        let hull = |member: usize| domains[self.scope[member]].hull();
        let Term::Buyer(buyer, bids) = &self.term else {
            return vec![hull(0).upper + problem.allowed.apart > hull(1).lower; 2];
        };
        let (segment, both) = (problem.segment(*buyer), || bids.iter().zip((0..).map(hull)));
        // He pays nothing unless he is sure of some item, and never chooses one that at its best is below another at its worst.
        let may_be_sure = both().any(|(bid, hull)| segment.sure_liking(bid, hull.lower).is_some());
        let threshold = both().filter_map(|(bid, hull)| segment.sure_liking(bid, hull.upper)).max();
        let best = both().map(|(bid, hull)| segment.possible_liking(bid, hull.lower));
        best.map(|liking| may_be_sure && liking.is_some() && liking >= threshold).collect()
    }

    /// The same on the items that matter, some of which have new cells. Each takes over the share of the cell that held it.
    pub fn narrowed(&self, matters: &[bool], recuts: &[Option<Recut>], domains: &[Domain]) -> Self {
        let term = match &self.term {
            Term::Buyer(buyer, bids) => Term::Buyer(*buyer, kept(bids.iter().copied(), matters).collect()),
            Term::Order => Term::Order,
        };
        let mut narrowed =
            Self::new(term, self.copies, kept(self.scope.iter().copied(), matters).collect(), domains);
        narrowed.shares.clear();
        for (position, slots) in kept(self.members(), matters) {
            let old = &self.shares[slots];
            match &recuts[position] {
                Some(recut) => narrowed.shares.extend(recut.iter().map(|&(_, index)| old[index])),
                None => narrowed.shares.extend(old),
            }
        }
        narrowed
    }
}

/// Where each of some runs starts if they stand in one row, and then where the last ends.
pub(super) fn starts(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut end = 0;
    let ends = lengths.map(|length| {
        end += length;
        end
    });
    std::iter::once(0).chain(ends).collect()
}

fn kept<T>(all: impl Iterator<Item = T>, is_kept: &[bool]) -> impl Iterator<Item = T> {
    all.zip(is_kept).filter_map(|(one, &is_kept)| is_kept.then_some(one))
}
