//! Random price rules.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use robust_pricing_model::Market;
use robust_pricing_solvers::{PriceLimits, Settings};

use super::support::changed;

#[derive(Clone, Debug)]
pub struct Rules {
    pub grid: Option<(i64, i64)>,
    pub chains: Vec<Vec<usize>>,
    pub apart: Option<i64>,
    pub limits: Vec<(usize, Option<i64>, Option<i64>)>,
}

pub fn rules() -> impl Strategy<Value = Rules> {
    let chain = Just(vec![0, 1, 2])
        .prop_shuffle()
        .prop_flat_map(|items| (2..=3usize).prop_map(move |length| items[..length].to_vec()));
    let limits = (0..3usize, option::of(0..5i64), option::of(2..9i64));
    (option::of((1..4i64, 0..3i64)), vec(chain, 0..3), option::of(0..4i64), vec(limits, 0..3))
        .prop_map(|(grid, chains, apart, limits)| Rules { grid, chains, apart, limits })
}

impl Rules {
    /// Without the items that the market lacks.
    pub fn within(mut self, items: usize) -> Self {
        self.chains.iter_mut().for_each(|chain| chain.retain(|&item| item < items));
        self.chains.retain(|chain| chain.len() > 1);
        self.apart.take_if(|_| self.chains.is_empty());
        self.limits.retain(|limits| limits.0 < items);
        self
    }

    pub fn over(&self, market: &Market, settings: Settings) -> Settings {
        let name = |&item: &usize| market.item_names()[item].clone();
        let limits = |(item, least, greatest): &(usize, Option<i64>, Option<i64>)| {
            PriceLimits::new(name(item), least.map(Into::into), greatest.map(Into::into))
        };
        changed! {
            step: self.grid.map(|grid| grid.0.into()),
            ending: self.grid.map(|grid| grid.1.into()),
            ascending: self.chains.iter().map(|chain| chain.iter().map(name).collect()).collect(),
            apart: self.apart.map(Into::into),
            between: self.limits.iter().map(limits).collect(),
            ..settings
        }
    }
}
