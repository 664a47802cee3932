//! Who gets what: the paper's matrix Q.

use crate::index::{Buyer, Item, PerItem};
use crate::matrix::Matrix;
use crate::money::Score;

/// The buyer of each item, or none where it is withheld.
pub type Allocation = PerItem<Option<Buyer>>;

impl Allocation {
    /// Withholds all of `items` items. This is envy-free in every market.
    pub fn nothing_sold(items: usize) -> Self {
        Self::filled(items, None)
    }

    /// The sold pairs, in the order of the items.
    pub fn pairs(&self) -> impl Iterator<Item = (Buyer, Item)> + Clone {
        self.iter().filter_map(|(item, buyer)| Some(((*buyer)?, item)))
    }

    /// The sum of `amounts` over the sold pairs.
    pub fn total(&self, amounts: &Matrix) -> Score {
        self.pairs().map(|pair| amounts[pair].wide()).sum()
    }
}
