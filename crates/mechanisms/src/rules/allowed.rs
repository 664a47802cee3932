//! The price lists that the rules allow and that are worth trying. Searches and proofs never leave them.

use robust_pricing_model::{Id, Item, Money, PerItem};
use robust_pricing_solvers::PriceBox;

use super::stated::{Grid, Rules};
use crate::choice::Prices;

pub(crate) struct Allowed {
    pub grid: Grid,
    /// Each is an allowed list itself. Unless an item is required, nobody buys at its highest price, which stands for withholding.
    pub lowest: Prices,
    pub highest: Prices,
    pub is_required: PerItem<bool>,
    /// As in [`Rules`].
    pub ascending: Vec<(Item, Item)>,
}

impl Allowed {
    /// Prices below `useful` are not worth trying, and nobody buys from `prohibitive` on.
    pub fn new(rules: &Rules, useful: &Prices, prohibitive: &Prices) -> Self {
        let grid = rules.grid;
        let lowest: Prices =
            useful.iter().map(|(item, &price)| grid.up(price).max(rules.least[item])).collect();
        let highest = prohibitive.iter().map(|(item, &price)| grid.up(price).max(lowest[item])).collect();
        let (is_required, ascending) = (rules.is_required.clone(), rules.ascending.clone());
        let allowed = Self { grid, lowest, highest, is_required, ascending };
        // An item may have to go beyond any buyer, to let a cheaper one rise.
        let mut highest = allowed.highest.clone();
        allowed.push_up(&mut highest);
        for (item, greatest) in rules.greatest.iter() {
            highest[item] = highest[item].min(greatest.unwrap_or(highest[item]));
        }
        allowed.push_down(&mut highest);
        Self { highest, ..allowed }
    }

    /// Raises dearer items as little as restores the ascending order.
    pub fn push_up(&self, prices: &mut Prices) {
        for &(cheaper, dearer) in &self.ascending {
            prices[dearer] = prices[dearer].max(prices[cheaper] + self.grid.step);
        }
    }

    /// Lowers cheaper items likewise.
    pub fn push_down(&self, prices: &mut Prices) {
        for &(cheaper, dearer) in self.ascending.iter().rev() {
            prices[cheaper] = prices[cheaper].min(prices[dearer] - self.grid.step);
        }
    }

    /// The allowed price of `item` at or below `price`, or else its lowest. It takes no account of the other prices.
    #[inline]
    pub fn clamp(&self, item: Item, price: Money) -> Money {
        self.grid.down(price).clamp(self.lowest[item], self.highest[item])
    }

    /// An allowed list near `prices`, for a search to start from.
    pub fn fitted(&self, prices: &Prices) -> Prices {
        let mut fitted = prices.iter().map(|(item, &price)| self.clamp(item, price)).collect();
        self.push_down(&mut fitted);
        fitted
    }

    /// The least and the greatest price of `item` while the other `prices` stay.
    pub fn room(&self, prices: &Prices, item: Item) -> (Money, Money) {
        let (mut least, mut greatest) = (self.lowest[item], self.highest[item]);
        for &(cheaper, dearer) in &self.ascending {
            if dearer == item {
                least = least.max(prices[cheaper] + self.grid.step);
            } else if cheaper == item {
                greatest = greatest.min(prices[dearer] - self.grid.step);
            }
        }
        (least, greatest)
    }

    /// Whether there is any rule.
    pub fn is_restricted(&self) -> bool {
        self.grid.step > Money::TICK || self.is_required.values().contains(&true)
    }

    /// The items that have more than one price.
    pub fn open_items(&self) -> Vec<Item> {
        Item::all(self.lowest.count()).filter(|&item| self.lowest[item] < self.highest[item]).collect()
    }

    /// There are at most so many lists.
    pub fn count(&self) -> f64 {
        let prices = |(item, &highest): (Item, &Money)| {
            ((highest - self.lowest[item]).0 / self.grid.step.0 + 1) as f64
        };
        self.highest.iter().map(prices).product()
    }

    pub fn whole_box(&self) -> PriceBox {
        PriceBox { lower: self.lowest.clone(), upper: self.highest.clone() }
    }

    /// The dearer and the cheaper half of a box whose corners are allowed lists, as theirs are; none for a single list.
    pub fn halves(&self, prices: &PriceBox) -> Option<[PriceBox; 2]> {
        let longest = prices.longest_side()?;
        let middle = self.grid.down(prices.middle(longest));
        let [mut dearer, mut cheaper] = prices.split(longest, middle);
        dearer.lower[longest] = middle + self.grid.step;
        self.push_up(&mut dearer.lower);
        self.push_down(&mut cheaper.upper);
        Some([dearer, cheaper])
    }
}
