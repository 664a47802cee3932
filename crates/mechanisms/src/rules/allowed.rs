//! The price lists that the rules allow. Searches and proofs never leave them.

use robust_pricing_model::{Id, Item, Market, Money, PerItem};
use robust_pricing_solvers::PriceBox;

use crate::choice::{Prices, WITHHELD};

/// The prices `ending`, `ending + step`, and so on.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub step: Money,
    pub ending: Money,
}

impl Grid {
    /// The greatest price on the grid up to `price`, as if the grid went on below its ending.
    #[inline]
    pub fn down(self, price: Money) -> Money {
        if self.step == Money::TICK {
            price
        } else {
            price - Money((price - self.ending).0.rem_euclid(self.step.0))
        }
    }

    /// The least price on the grid from `price` on.
    pub fn up(self, price: Money) -> Money {
        self.down(price + self.step - Money::TICK).max(self.ending)
    }
}

#[derive(Clone)]
pub(crate) struct Allowed {
    pub grid: Grid,
    /// The least allowed list. No price in it is below its cost.
    pub lowest: Prices,
    /// Once [narrowed](Self::narrowed), an allowed list too. Unless an item is required, nobody then buys at its highest price,
    /// which stands for withholding.
    pub highest: Prices,
    /// Whether an item may not be withheld.
    pub is_required: PerItem<bool>,
    /// A cheaper and a dearer item. A pair comes after all those in which its cheaper item is the dearer.
    pub ascending: Vec<(Item, Item)>,
    /// The dearer item of each pair costs at least so much more. It is one or more steps of the grid.
    pub apart: Money,
}

impl Allowed {
    /// Without rules.
    pub fn any(market: &Market) -> Self {
        let items = market.items().count();
        Self {
            grid: Grid { step: Money::TICK, ending: Money::ZERO },
            lowest: market.terms().costs.clone(),
            highest: PerItem::filled(items, Money(i64::MAX)),
            is_required: PerItem::filled(items, false),
            ascending: Vec::new(),
            apart: Money::TICK,
        }
    }

    pub fn contains(&self, prices: &Prices) -> bool {
        let keeps_limits = |(item, &price): (Item, &Money)| match price {
            WITHHELD => !self.is_required[item],
            _ => self.grid.up(price) == price && (self.lowest[item]..=self.highest[item]).contains(&price),
        };
        prices.iter().all(keeps_limits)
            && self.ascending.iter().all(|&(cheaper, dearer)| prices[cheaper] + self.apart <= prices[dearer])
    }

    /// The lists that are worth trying: prices below `useful` are not, and nobody buys from `prohibitive` on.
    pub fn narrowed(&self, useful: &Prices, prohibitive: &Prices) -> Self {
        let lowest: Prices =
            useful.iter().map(|(item, &price)| self.grid.up(price).max(self.lowest[item])).collect();
        let mut highest =
            prohibitive.iter().map(|(item, &price)| self.grid.up(price).max(lowest[item])).collect();
        // An item may have to go beyond any buyer, to let a cheaper one rise.
        self.push_up(&mut highest);
        for (item, &limit) in self.highest.iter() {
            highest[item] = highest[item].min(limit);
        }
        self.push_down(&mut highest);
        Self { lowest, highest, ..self.clone() }
    }

    /// Raises dearer items as little as restores the ascending order.
    pub fn push_up(&self, prices: &mut Prices) {
        for &(cheaper, dearer) in &self.ascending {
            prices[dearer] = prices[dearer].max(prices[cheaper] + self.apart);
        }
    }

    /// Lowers cheaper items likewise.
    pub fn push_down(&self, prices: &mut Prices) {
        for &(cheaper, dearer) in self.ascending.iter().rev() {
            prices[cheaper] = prices[cheaper].min(prices[dearer] - self.apart);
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
                least = least.max(prices[cheaper] + self.apart);
            } else if cheaper == item {
                greatest = greatest.min(prices[dearer] - self.apart);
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
