//! The linear program behind the search: an extended formulation of the kernel, with a variable for each utility.
//!
//! A *column* (i, k, u) is 1 if buyer i gets item k and is left utility u. Each item is sold at most once, and each
//! buyer stays within his demand D. A *clique* is a set of columns of which a solution has at most one: all sales of
//! one item, or all sales to one buyer of demand 1. For a buyer j, a level t > 0 and a clique there is the *envy row*
//!
//! ```text
//! D_j x (columns of the clique that j envies by t or more)  <=  columns that leave j a utility of t or more
//! ```
//!
//! A column on the left *causes* the row's envy, and one on the right *covers* it. Every solution obeys every such
//! row: the left is 0 or D_j, and a buyer who envies a sale by t needs his whole demand at a utility of t or more.
//! Where the clique is an item, its sale to j counts on neither side.

use robust_pricing_model::{Buyer, Item, Kernel, Money, PerBuyer, PerItem};

/// A sale, and the utility that it leaves its buyer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Column {
    pub buyer: Buyer,
    pub item: Item,
    pub utility: Money,
}

impl Column {
    pub fn pair(self) -> (Buyer, Item) {
        (self.buyer, self.item)
    }

    /// What it adds to the objective, before any cut.
    pub fn objective(self, kernel: &Kernel) -> f64 {
        kernel.weight[self.pair()].0 as f64 * kernel.welfare.per_revenue() as f64
            - self.utility.0 as f64 * kernel.welfare.per_utility() as f64
    }

    /// From which utility on `envier` envies a sale of this pair by `level` or more. He must be able to afford it.
    #[inline(always)]
    pub fn envied_from(self, kernel: &Kernel, envier: Buyer, level: Money) -> Money {
        let utility = level - kernel.envy(self.pair(), envier);
        match kernel.has_budgets() {
            true => utility.max(kernel.own[self.pair()] - kernel.affordable_price((envier, self.item))),
            false => utility,
        }
    }

    /// How much envy of `clique` this sale covers; none if it is a sale of the clique itself.
    #[inline]
    pub fn envy_covered(self, kernel: &Kernel, clique: Clique) -> Option<Money> {
        match clique {
            Clique::Item(item) => {
                (item != self.item).then(|| self.utility + kernel.hull_slack(self.pair(), item))
            }
            Clique::Buyer(_) => Some(self.utility),
        }
    }
}

/// A set of sales of which a solution makes at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clique {
    Item(Item),
    /// Only for a demand of one, and without hull slack, which depends on the item.
    Buyer(Buyer),
}

/// A list for each clique.
pub(crate) struct ByClique<T> {
    items: PerItem<Vec<T>>,
    buyers: PerBuyer<Vec<T>>,
}

impl<T: Clone> ByClique<T> {
    pub fn new(kernel: &Kernel) -> Self {
        Self {
            items: PerItem::filled(kernel.items(), Vec::new()),
            buyers: PerBuyer::filled(kernel.buyers(), Vec::new()),
        }
    }

    pub fn push(&mut self, clique: Clique, entry: T) {
        match clique {
            Clique::Item(item) => self.items[item].push(entry),
            Clique::Buyer(buyer) => self.buyers[buyer].push(entry),
        }
    }

    /// The entries of the two cliques that a pair's sales belong to.
    #[inline]
    pub fn of(&self, (buyer, item): (Buyer, Item)) -> impl Iterator<Item = &T> {
        self.items[item].iter().chain(&self.buyers[buyer])
    }
}

/// Names an envy row. Rows are kept in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct EnvyRow {
    pub buyer: Buyer,
    pub level: Money,
    pub clique: Clique,
}
