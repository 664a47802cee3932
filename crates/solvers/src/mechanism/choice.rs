//! The priority rule: buyers choose in order from a price list.
//!
//! Each takes what he likes best of what is left, so a false report can only hurt him.

use std::cmp::Reverse;

use robust_pricing_model::{Allocation, Buyer, Id, Item, Matrix, Money, PerBuyer, PerItem, Score};

/// Above every valuation, so that nobody takes the item.
pub(super) const WITHHELD: Money = Money(Money::MAX.0 + 1);

/// How much a buyer likes an item: by utility, then the dearer, then the one listed first.
type Liking = (Money, Money, Reverse<Item>);

/// One scenario's valuations, buyer by buyer.
pub(super) struct Scenario<'a> {
    values: PerBuyer<PerItem<Money>>,
    demands: &'a PerBuyer<usize>,
}

/// What the buyers chose in one scenario.
#[derive(Clone)]
pub(super) struct Choices {
    pub allocation: Allocation,
    /// The least utility with which an item would tempt each buyer: that of his last choice, or 0.
    bar: PerBuyer<Money>,
}

/// The totals of one scenario, or the least of each over several.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Takings {
    pub revenue: Score,
    pub welfare: Score,
    pub sold: usize,
}

impl Takings {
    pub fn least(self, other: Self) -> Self {
        Self {
            revenue: self.revenue.min(other.revenue),
            welfare: self.welfare.min(other.welfare),
            sold: self.sold.min(other.sold),
        }
    }
}

impl Choices {
    pub fn revenue(&self, prices: &PerItem<Money>) -> Score {
        self.allocation.pairs().map(|(_, item)| prices[item].wide()).sum()
    }

    pub fn copy_from(&mut self, source: &Self) {
        self.allocation.values_mut().copy_from_slice(source.allocation.values());
        self.bar.values_mut().copy_from_slice(source.bar.values());
    }
}

impl<'a> Scenario<'a> {
    pub fn new(values: &Matrix, demands: &'a PerBuyer<usize>) -> Self {
        let row = |buyer: Buyer| Item::all(values.items()).map(|item| values[(buyer, item)]).collect();
        Self { values: Buyer::all(values.buyers()).map(row).collect(), demands }
    }

    pub fn value(&self, buyer: Buyer, item: Item) -> Money {
        self.values[buyer][item]
    }

    pub fn choose(&self, prices: &PerItem<Money>) -> Choices {
        let mut choices = Choices {
            allocation: Allocation::nothing_sold(prices.count()),
            bar: PerBuyer::filled(self.demands.count(), Money::ZERO),
        };
        self.choose_from(Buyer::at(0), prices, &mut choices, &mut Vec::new());
        choices
    }

    pub fn takings(&self, choices: &Choices, prices: &PerItem<Money>) -> Takings {
        let welfare = choices
            .allocation
            .pairs()
            .map(|(buyer, item)| (self.value(buyer, item) - prices[item]).wide())
            .sum();
        Takings { revenue: choices.revenue(prices), welfare, sold: choices.allocation.pairs().count() }
    }

    /// The first buyer who may choose otherwise once `item` costs `price`.
    pub fn first_affected(&self, choices: &Choices, item: Item, price: Money) -> Option<Buyer> {
        let holder = choices.allocation[item];
        let earlier = holder.map_or(self.demands.count(), Buyer::index);
        Buyer::all(earlier).find(|&buyer| self.value(buyer, item) - price >= choices.bar[buyer]).or(holder)
    }

    /// Lets the buyers from `first` on choose again. `left` is scratch space.
    pub fn choose_from(
        &self,
        first: Buyer,
        prices: &PerItem<Money>,
        choices: &mut Choices,
        left: &mut Vec<(Item, Money)>,
    ) {
        left.clear();
        for (item, &price) in prices.iter() {
            if choices.allocation[item].is_none_or(|holder| holder >= first) {
                choices.allocation[item] = None;
                if price < WITHHELD {
                    left.push((item, price));
                }
            }
        }
        for (buyer, values) in self.values.iter().skip(first.index()) {
            for _ in 0..self.demands[buyer] {
                let mut best: Option<(Liking, usize)> = None;
                let mut bar = Money::ZERO;
                for (position, &(item, price)) in left.iter().enumerate() {
                    let liking = (values[item] - price, price, Reverse(item));
                    if liking.0 >= bar && best.is_none_or(|(best, _)| liking > best) {
                        (best, bar) = (Some((liking, position)), liking.0);
                    }
                }
                choices.bar[buyer] = bar;
                let Some((_, position)) = best else { break };
                choices.allocation[left.swap_remove(position).0] = Some(buyer);
            }
        }
    }
}
