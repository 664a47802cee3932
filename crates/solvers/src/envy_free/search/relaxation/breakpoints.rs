//! The envy rows, in the order in which a sale meets them as its utility rises.
//!
//! A pair's entries in the rows change only at some utilities, its steps. Most steps are shared: those that soothe
//! by all pairs of a buyer, and those that rouse envy by all pairs of an item. So they are sorted once, and both
//! the penalty and the gradient steps run along them.

use robust_pricing_model::{Buyer, Item, Kernel, Money, PerBuyer, PerItem};

use crate::envy_free::search::formulation::{Deal, Envy, Source};

/// From `at` on, a sale has an entry in `row`. The `tag` is the row's position, or its multiplier.
#[derive(Clone, Copy)]
pub(crate) struct Step<T> {
    /// A utility; or for the steps of an item, a utility less the buyer's own value, which is minus the price.
    pub at: Money,
    pub row: Envy,
    pub tag: T,
}

pub(crate) struct Stairs<'a, T> {
    kernel: &'a Kernel,
    /// The rows of each envier. A sale of the row's own source does not count in it.
    pub soothing: PerBuyer<Vec<Step<T>>>,
    /// The rows of each source item. A sale to the row's own envier does not count in it.
    rousing: PerItem<Vec<Step<T>>>,
    /// The rows of each source buyer.
    by_buyer: PerBuyer<Vec<Step<T>>>,
}

impl<'a, T: Copy> Stairs<'a, T> {
    /// `rows` are in order. Only those whose tag `rouses` count on the side of their source.
    pub fn new(
        kernel: &'a Kernel,
        rows: impl Iterator<Item = (Envy, T)>,
        rouses: impl Fn(T) -> bool,
    ) -> Self {
        let mut stairs = Self {
            kernel,
            soothing: PerBuyer::filled(kernel.buyers(), Vec::new()),
            rousing: PerItem::filled(kernel.items(), Vec::new()),
            by_buyer: PerBuyer::filled(kernel.buyers(), Vec::new()),
        };
        for (row, tag) in rows {
            let step = Step { at: row.level, row, tag };
            stairs.soothing[row.buyer].push(step);
            match row.source {
                _ if !rouses(tag) => {}
                Source::Item(item) => {
                    let pair = (row.buyer, item);
                    let price = (kernel.other[pair] - row.level).min(kernel.means(pair));
                    stairs.rousing[item].push(Step { at: -price, ..step });
                }
                Source::Buyer(buyer) => stairs.by_buyer[buyer].push(step),
            }
        }
        for steps in stairs.rousing.values_mut() {
            steps.sort_unstable_by_key(|step| step.at);
        }
        stairs
    }

    /// The steps that all sales to `buyer` share.
    #[inline]
    pub fn of_buyer(&self, buyer: Buyer) -> &[Step<T>] {
        if self.kernel.has_relief() { &[] } else { &self.soothing[buyer] }
    }

    /// The steps that all sales of `item` share.
    #[inline]
    pub fn of_item(&self, item: Item) -> &[Step<T>] {
        if self.kernel.is_separable() { &self.rousing[item] } else { &[] }
    }

    /// The other rows that a sale of `pair` can soothe, in no order.
    #[inline]
    pub fn soothed_by(&self, (buyer, item): (Buyer, Item)) -> impl Iterator<Item = Step<T>> {
        let bare = Deal { buyer, item, utility: Money::ZERO };
        let own: &[Step<T>] = if self.kernel.has_relief() { &self.soothing[buyer] } else { &[] };
        own.iter().filter_map(move |step| {
            Some(Step { at: step.at - bare.comfort(self.kernel, step.row.source)?, ..*step })
        })
    }

    /// The other rows that a sale of `pair` can rouse, in no order.
    #[inline]
    pub fn roused_by(&self, (buyer, item): (Buyer, Item)) -> impl Iterator<Item = Step<T>> {
        let bare = Deal { buyer, item, utility: Money::ZERO };
        let own: &[Step<T>] = if self.kernel.is_separable() { &[] } else { &self.rousing[item] };
        let others = own.iter().filter(move |step| step.row.buyer != buyer);
        self.by_buyer[buyer].iter().chain(others).map(move |step| Step {
            at: bare.envied_from(self.kernel, step.row.buyer, step.row.level),
            ..*step
        })
    }
}
