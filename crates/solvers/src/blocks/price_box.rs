//! A box of price lists, which is what the searches over copies and over posted prices both branch on.

use robust_pricing_model::{Id, Item, Money, PerItem};

/// All price lists from `lower` to `upper`.
#[derive(Clone)]
pub struct PriceBox {
    /// The least price of each item.
    pub lower: PerItem<Money>,
    /// The greatest.
    pub upper: PerItem<Money>,
}

impl PriceBox {
    /// The box of one list.
    pub fn point(prices: &PerItem<Money>) -> Self {
        Self { lower: prices.clone(), upper: prices.clone() }
    }

    /// How far the price of `item` may move.
    pub fn width(&self, item: Item) -> Money {
        self.upper[item] - self.lower[item]
    }

    /// The list of all middles.
    pub fn centre(&self) -> PerItem<Money> {
        Item::all(self.lower.count()).map(|item| self.middle(item)).collect()
    }

    /// The part in which `item` costs more than `price`, and the part in which it does not.
    pub fn split(&self, item: Item, price: Money) -> [Self; 2] {
        let (mut dearer, mut cheaper) = (self.clone(), self.clone());
        (dearer.lower[item], cheaper.upper[item]) = (price + Money::TICK, price);
        [dearer, cheaper]
    }

    /// None for a single list.
    pub fn longest_side(&self) -> Option<Item> {
        Item::all(self.lower.count())
            .max_by_key(|&item| self.width(item))
            .filter(|&item| self.width(item).is_positive())
    }

    /// Rounded down.
    pub fn middle(&self, item: Item) -> Money {
        self.lower[item] + Money(self.width(item).0 / 2)
    }
}
