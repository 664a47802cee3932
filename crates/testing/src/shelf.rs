//! What buyers take from a shelf, from the definitions: every scenario, every order, every bundle.

use std::cmp::Reverse;

use robust_pricing_model::{Buyer, Id, Item, Market, Matrix, Supply};

/// Each item's price, unless it is withheld.
pub type List = Vec<Option<i64>>;
/// The item of each copy that one buyer holds.
pub type Bundle = Vec<usize>;

pub struct Shelf<'a> {
    pub market: &'a Market,
    /// Every way to give each buyer a bundle within his demand and the supply.
    pub allocations: Vec<Vec<Bundle>>,
}

/// Every whole-number scenario within the intervals, or those of a set.
pub fn scenarios(market: &Market) -> Vec<Matrix> {
    let valuations = market.valuations();
    if market.is_scenario_set() {
        return valuations.scenarios.iter().map(|values| Matrix::clone(values)).collect();
    }
    let mut scenarios = vec![Matrix::clone(&valuations.low)];
    for pair in market.pairs() {
        for mut scenario in scenarios.clone() {
            while scenario[pair] < valuations.high[pair] {
                scenario[pair].0 += 1;
                scenarios.push(scenario.clone());
            }
        }
    }
    scenarios
}

fn orders(count: usize) -> Vec<Vec<usize>> {
    let Some(last) = count.checked_sub(1) else { return vec![Vec::new()] };
    let insertions =
        |order: Vec<usize>| (0..count).map(move |at| [&order[..at], &[last], &order[at..]].concat());
    orders(last).into_iter().flat_map(insertions).collect()
}

impl<'a> Shelf<'a> {
    pub fn new(market: &'a Market) -> Self {
        let mut shelf = Self { market, allocations: vec![Vec::new()] };
        for &demand in market.demands().values() {
            let mut bundles = vec![Bundle::new()];
            for item in 0..shelf.items() {
                for mut bundle in bundles.clone() {
                    while bundle.len() < demand {
                        bundle.push(item);
                        bundles.push(bundle.clone());
                    }
                }
            }
            let mut longer = Vec::new();
            for before in &shelf.allocations {
                longer.extend(
                    bundles.iter().map(|bundle| [&before[..], std::slice::from_ref(bundle)].concat()),
                );
            }
            longer.retain(|allocation| (0..shelf.items()).all(|item| shelf.left(allocation, item) >= 0));
            shelf.allocations = longer;
        }
        shelf
    }

    pub fn items(&self) -> usize {
        self.market.items().count()
    }

    pub fn cost(&self, item: usize) -> i64 {
        self.market.terms().costs[Item::at(item)].0
    }

    pub fn budget(&self, buyer: usize) -> i64 {
        self.market.terms().budgets[Buyer::at(buyer)].map_or(i64::MAX, |budget| budget.0)
    }

    pub fn demand(&self, buyer: usize) -> usize {
        self.market.demands()[Buyer::at(buyer)]
    }

    pub fn sold(allocation: &[Bundle], item: usize) -> i64 {
        allocation.iter().flatten().filter(|&&held| held == item).count() as i64
    }

    fn left(&self, allocation: &[Bundle], item: usize) -> i64 {
        match self.market.terms().supplies[Item::at(item)] {
            Supply::Copies(copies) => copies as i64 - Self::sold(allocation, item),
            _ => 1,
        }
    }

    /// Every list of whole prices from the costs up to the greatest value.
    pub fn lists(&self) -> Vec<List> {
        let mut lists = vec![List::new()];
        for item in 0..self.items() {
            let top = self.market.valuations().high.greatest().0;
            let prices: Vec<_> = (self.cost(item)..=top).map(Some).chain([None]).collect();
            lists = lists
                .iter()
                .flat_map(|list| prices.iter().map(|&price| [&list[..], &[price]].concat()))
                .collect();
        }
        lists
    }

    pub fn profit(&self, list: &List, allocation: &[Bundle]) -> i64 {
        allocation.iter().flatten().map(|&item| list[item].unwrap() - self.cost(item)).sum()
    }

    /// W(X).
    pub fn benchmark(&self, values: &Matrix) -> i64 {
        let worth = |(buyer, bundle): (usize, &Bundle)| -> i64 {
            let margin = |&item: &usize| {
                values[(Buyer::at(buyer), Item::at(item))].0.min(self.budget(buyer)) - self.cost(item)
            };
            bundle.iter().map(margin).sum()
        };
        self.allocations
            .iter()
            .map(|allocation| allocation.iter().enumerate().map(worth).sum())
            .max()
            .unwrap()
    }

    /// Greater utility, then the dearer item, then the one listed first. None if he would not take it.
    fn liking(list: &List, values: &Matrix, buyer: usize, item: usize) -> Option<(i64, i64, Reverse<usize>)> {
        let price = list[item]?;
        let utility = values[(Buyer::at(buyer), Item::at(item))].0 - price;
        (utility >= 0).then_some((utility, price, Reverse(item)))
    }

    /// The buyers come in `order`, and each takes the best copy that he can afford while he has room.
    pub fn choose(&self, list: &List, values: &Matrix, order: &[usize]) -> Vec<Bundle> {
        let mut allocation = vec![Bundle::new(); order.len()];
        for &buyer in order {
            let mut purse = self.budget(buyer);
            for _ in 0..self.demand(buyer) {
                let is_there = |&item: &usize| {
                    self.left(&allocation, item) > 0 && list[item].is_some_and(|price| price <= purse)
                };
                let best = (0..self.items())
                    .filter(is_there)
                    .filter_map(|item| Self::liking(list, values, buyer, item))
                    .max();
                let Some((_, price, Reverse(item))) = best else { break };
                allocation[buyer].push(item);
                purse -= price;
            }
        }
        allocation
    }

    /// What every order brings about.
    pub fn by_orders(&self, list: &List, values: &Matrix) -> Vec<Vec<Bundle>> {
        orders(values.buyers()).iter().map(|order| self.choose(list, values, order)).collect()
    }

    /// With unit demands, what the orders bring about. With larger ones, whatever no single affordable swap or addition improves.
    pub fn outcomes(&self, list: &List, values: &Matrix) -> Vec<Vec<Bundle>> {
        if (0..values.buyers()).all(|buyer| self.demand(buyer) == 1) {
            return self.by_orders(list, values);
        }
        let is_content = |allocation: &[Bundle], buyer: usize| {
            let (bundle, liking) = (&allocation[buyer], |item| Self::liking(list, values, buyer, item));
            if bundle.iter().any(|&item| liking(item).is_none()) {
                return false;
            }
            let purse = self.budget(buyer) - bundle.iter().map(|&item| list[item].unwrap()).sum::<i64>();
            let tempts = |item: usize| {
                let Some((_, price, _)) = liking(item).filter(|_| self.left(allocation, item) > 0) else {
                    return false;
                };
                let would_swap =
                    |&own: &usize| liking(item) > liking(own) && price - list[own].unwrap() <= purse;
                (bundle.len() < self.demand(buyer) && price <= purse) || bundle.iter().any(would_swap)
            };
            purse >= 0 && !(0..self.items()).any(tempts)
        };
        let is_outcome =
            |allocation: &&Vec<Bundle>| (0..allocation.len()).all(|buyer| is_content(allocation, buyer));
        self.allocations.iter().filter(is_outcome).cloned().collect()
    }
}
