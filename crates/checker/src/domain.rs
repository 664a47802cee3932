//! What a node of a tree still allows, and propagation.

use crate::problem::{Problem, View};

/// A range that holds no utility. A pair with such a range is never sold.
pub const CLOSED: (i64, i64) = (0, -1);

#[derive(Clone)]
pub struct Domain {
    /// For each pair, the least and the most utility that its sale may leave.
    pub ranges: Vec<(i64, i64)>,
    /// Who surely gets his whole demand, and what is surely sold.
    pub is_filled: Vec<bool>,
    pub is_sold: Vec<bool>,
    /// Whether it is known to hold no solution that reaches the target.
    pub is_empty: bool,
}

impl Domain {
    pub fn new(problem: &Problem) -> Self {
        let range = |pair: &View| if pair.is_wanted { (0, pair.own) } else { CLOSED };
        let (is_filled, is_sold) = (vec![false; problem.of_buyer.len()], vec![false; problem.of_item.len()]);
        Self { ranges: problem.pairs.iter().map(range).collect(), is_filled, is_sold, is_empty: false }
    }

    pub fn is_open(&self, pair: usize) -> bool {
        self.ranges[pair].0 <= self.ranges[pair].1
    }

    pub fn open(&self, pairs: &[usize]) -> Vec<usize> {
        pairs.iter().copied().filter(|&pair| self.is_open(pair)).collect()
    }

    pub fn narrow(&mut self, pairs: &[usize], (least, most): (i64, i64)) {
        for &pair in pairs {
            self.ranges[pair] = (self.ranges[pair].0.max(least), self.ranges[pair].1.min(most));
        }
    }

    /// A buyer can bear envy of an item only up to the utility that his whole demand in other items can leave him. So if
    /// another gets it, its margin is at least `other` less that. Returns whether a range has shrunk.
    pub fn propagate(&mut self, problem: &Problem) -> bool {
        let before = self.ranges.clone();
        // For each item the greatest such margin, its pair, and the greatest of the other pairs'.
        let mut floors = vec![(0, None, 0); problem.of_item.len()];
        for (pairs, &demand) in problem.of_buyer.iter().zip(&problem.demands) {
            let mut uppers = Vec::from_iter(self.open(pairs).into_iter().map(|pair| self.ranges[pair].1));
            uppers.sort_unstable_by_key(|&upper| -upper);
            let [last, next] = [demand - 1, demand].map(|rank| uppers.get(rank).copied().unwrap_or(0));
            for &pair in pairs {
                let borne = if self.is_open(pair) && self.ranges[pair].1 >= last { next } else { last };
                let margin = problem.pairs[pair].other - borne;
                let floor = &mut floors[problem.pairs[pair].item];
                floor.2 = floor.2.max(floor.0.min(margin));
                (floor.0, floor.1) = (floor.0, floor.1).max((margin, Some(pair)));
            }
        }
        for (pair, view) in problem.pairs.iter().enumerate() {
            let (first, whose, second) = floors[view.item];
            self.narrow(&[pair], (0, view.own - if whose == Some(pair) { second } else { first }));
        }
        before.iter().zip(&self.ranges).any(|(before, after)| before.0 <= before.1 && before != after)
    }

    /// A sold item needs an open pair, and a filled buyer as many as he demands.
    pub fn look_for_shortage(&mut self, problem: &Problem) {
        for (item, pairs) in problem.of_item.iter().enumerate() {
            self.is_empty |= self.is_sold[item] && self.open(pairs).is_empty();
        }
        for (buyer, pairs) in problem.of_buyer.iter().enumerate() {
            self.is_empty |= self.is_filled[buyer] && self.open(pairs).len() < problem.demands[buyer];
        }
    }
}
