//! What the clairvoyant seller decides: a price for each copy, and which copies are sure sales.

use robust_pricing_model::{Item, Money, PerItem};

/// Copies of one item that are treated alike.
#[derive(Clone, Copy)]
pub(super) struct Lot {
    /// As a margin.
    pub price: Money,
    pub copies: u64,
    /// Whether they go to a buyer whose low reaches the price.
    pub is_sure: bool,
}

pub(super) struct Plan {
    pub lots: PerItem<Vec<Lot>>,
}

impl Plan {
    /// Whether some copy of `item` is no sure sale.
    pub fn leaves_out(&self, item: Item) -> bool {
        self.lots[item].iter().any(|lot| !lot.is_sure)
    }
}
