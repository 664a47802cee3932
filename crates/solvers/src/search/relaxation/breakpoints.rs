//! The envy rows, sorted by the utility from which a column has a nonzero in them.
//!
//! Take one pair of a buyer and an item, and let the buyer's utility rise, which lowers the price. At some utilities
//! the sale starts to cover one of his own envy rows, or to cause the envy in somebody else's. Those are its
//! *breakpoints*. The first kind is the same for all items of a buyer and, counted in prices, the second is the same
//! for all buyers of an item. So they are sorted once, and both the Lagrangian and PDHG run along them.

use robust_pricing_model::{Buyer, Item, Kernel, Money, PerBuyer, PerItem};

use crate::search::formulation::{Clique, Column, EnvyRow};

/// From `at` on, a sale has an entry in `row`. The `tag` is the row's position, or its multiplier.
#[derive(Clone, Copy)]
pub(crate) struct Breakpoint<T> {
    /// A utility; or for the breakpoints of an item, a utility less the buyer's own value, which is minus the price.
    pub at: Money,
    pub row: EnvyRow,
    pub tag: T,
}

pub(crate) struct Breakpoints<'a, T> {
    kernel: &'a Kernel,
    /// The rows of each envier. A sale of the row's own clique does not count in it.
    pub covering: PerBuyer<Vec<Breakpoint<T>>>,
    /// The rows whose clique is each item. A sale to the row's own envier does not count in it.
    by_item: PerItem<Vec<Breakpoint<T>>>,
    /// The rows whose clique is each buyer.
    by_buyer: PerBuyer<Vec<Breakpoint<T>>>,
}

impl<'a, T: Copy> Breakpoints<'a, T> {
    /// `rows` are in order. Only those whose tag `is_active` count on the side of their clique.
    pub fn new(
        kernel: &'a Kernel,
        rows: impl Iterator<Item = (EnvyRow, T)>,
        is_active: impl Fn(T) -> bool,
    ) -> Self {
        let mut breakpoints = Self {
            kernel,
            covering: PerBuyer::filled(kernel.buyers(), Vec::new()),
            by_item: PerItem::filled(kernel.items(), Vec::new()),
            by_buyer: PerBuyer::filled(kernel.buyers(), Vec::new()),
        };
        for (row, tag) in rows {
            let point = Breakpoint { at: row.level, row, tag };
            breakpoints.covering[row.buyer].push(point);
            match row.clique {
                _ if !is_active(tag) => {}
                Clique::Item(item) => {
                    let pair = (row.buyer, item);
                    let price = (kernel.other[pair] - row.level).min(kernel.affordable_price(pair));
                    breakpoints.by_item[item].push(Breakpoint { at: -price, ..point });
                }
                Clique::Buyer(buyer) => breakpoints.by_buyer[buyer].push(point),
            }
        }
        for points in breakpoints.by_item.values_mut() {
            points.sort_unstable_by_key(|point| point.at);
        }
        breakpoints
    }

    /// The breakpoints that all sales to `buyer` share.
    #[inline]
    pub fn of_buyer(&self, buyer: Buyer) -> &[Breakpoint<T>] {
        if self.kernel.has_hull_slack() { &[] } else { &self.covering[buyer] }
    }

    /// The breakpoints that all sales of `item` share.
    #[inline]
    pub fn of_item(&self, item: Item) -> &[Breakpoint<T>] {
        if self.kernel.is_separable() { &self.by_item[item] } else { &[] }
    }

    /// The other rows that a sale of `pair` can cover, in no order.
    #[inline]
    pub fn covered_by(&self, (buyer, item): (Buyer, Item)) -> impl Iterator<Item = Breakpoint<T>> {
        let bare = Column { buyer, item, utility: Money::ZERO };
        let own: &[Breakpoint<T>] = if self.kernel.has_hull_slack() { &self.covering[buyer] } else { &[] };
        own.iter().filter_map(move |point| {
            Some(Breakpoint { at: point.at - bare.envy_covered(self.kernel, point.row.clique)?, ..*point })
        })
    }

    /// The other rows whose envy a sale of `pair` can cause, in no order.
    #[inline]
    pub fn caused_by(&self, (buyer, item): (Buyer, Item)) -> impl Iterator<Item = Breakpoint<T>> {
        let bare = Column { buyer, item, utility: Money::ZERO };
        let own: &[Breakpoint<T>] = if self.kernel.is_separable() { &[] } else { &self.by_item[item] };
        let others = own.iter().filter(move |point| point.row.buyer != buyer);
        self.by_buyer[buyer].iter().chain(others).map(move |point| Breakpoint {
            at: bare.envied_from(self.kernel, point.row.buyer, point.row.level),
            ..*point
        })
    }
}
