//! The columns and the envy rows of the relaxation.
//!
//! A column is a deal (i, k, u): buyer i gets item k and is left utility u. An envy row has a buyer
//! j, a level t > 0 and a source, which is an item or a buyer of one item, so that a solution makes
//! at most one of its sales:
//!
//! ```text
//! D_j x (sales of the source that j envies by t or more)  <=  sales to j that leave him t or more
//! ```
//!
//! Every solution obeys every such row, since envy of t needs j's whole demand at utility t. Where
//! the source is an item, its sale to j counts on neither side.

use robust_pricing_model::{Buyer, Item, Kernel, Money, PerBuyer, PerItem};

/// A sale, and the utility that it leaves its buyer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Deal {
    pub buyer: Buyer,
    pub item: Item,
    pub utility: Money,
}

impl Deal {
    pub fn pair(self) -> (Buyer, Item) {
        (self.buyer, self.item)
    }

    /// What it adds to the objective, before any cut.
    pub fn worth(self, kernel: &Kernel) -> f64 {
        kernel.weight[self.pair()].0 as f64 * kernel.welfare.per_revenue() as f64
            - self.utility.0 as f64 * kernel.welfare.per_utility() as f64
    }

    /// From which utility on `envier` envies a sale of this pair by `level` or more. He must be able to afford it.
    #[inline]
    pub fn envied_from(self, kernel: &Kernel, envier: Buyer, level: Money) -> Money {
        let utility = level - kernel.envy(self.pair(), envier);
        match kernel.has_budgets() {
            true => utility.max(kernel.own[self.pair()] - kernel.means((envier, self.item))),
            false => utility,
        }
    }

    /// How much envy of `source` this sale makes up for; none if it is a sale of the source itself.
    #[inline]
    pub fn comfort(self, kernel: &Kernel, source: Source) -> Option<Money> {
        match source {
            Source::Item(item) => {
                (item != self.item).then(|| self.utility + kernel.relief(self.pair(), item))
            }
            Source::Buyer(_) => Some(self.utility),
        }
    }
}

/// A set of sales of which a solution makes at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Item(Item),
    /// Only for a demand of one, and without relief, which depends on the item.
    Buyer(Buyer),
}

/// A list for each source.
pub(crate) struct BySource<T> {
    items: PerItem<Vec<T>>,
    buyers: PerBuyer<Vec<T>>,
}

impl<T: Clone> BySource<T> {
    pub fn new(kernel: &Kernel) -> Self {
        Self {
            items: PerItem::filled(kernel.items(), Vec::new()),
            buyers: PerBuyer::filled(kernel.buyers(), Vec::new()),
        }
    }

    pub fn push(&mut self, source: Source, entry: T) {
        match source {
            Source::Item(item) => self.items[item].push(entry),
            Source::Buyer(buyer) => self.buyers[buyer].push(entry),
        }
    }

    /// The entries of the two sources that a pair's sales belong to.
    #[inline]
    pub fn of(&self, (buyer, item): (Buyer, Item)) -> impl Iterator<Item = &T> {
        self.items[item].iter().chain(&self.buyers[buyer])
    }
}

/// Names an envy row. Rows are kept in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Envy {
    pub buyer: Buyer,
    pub level: Money,
    pub source: Source,
}
