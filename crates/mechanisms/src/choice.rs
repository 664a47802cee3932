//! How buyers choose from a price list.
//!
//! Each takes what he likes best of what is left and he can afford, so a false report can only hurt him.

use std::cmp::Reverse;

use robust_pricing_model::{Buyer, Id, Item, Market, Matrix, Money, PerBuyer, PerItem, Score};

/// Above every valuation, so that nobody takes the item.
pub(crate) const WITHHELD: Money = Money(Money::MAX.0 + 1);

pub(crate) type Prices = PerItem<Money>;

/// How much a buyer likes an item: by utility, then the dearer, then the one listed first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Liking {
    pub utility: Money,
    pub price: Money,
    item: Reverse<Item>,
}

impl Liking {
    #[inline]
    pub fn of(item: Item, value: Money, price: Money) -> Self {
        Self { utility: value - price, price, item: Reverse(item) }
    }

    pub fn item(self) -> Item {
        self.item.0
    }

    /// The greatest price at which `item`, worth `value`, is liked more than this.
    #[inline]
    pub fn price_to_beat(self, item: Item, value: Money) -> Money {
        let even = value - self.utility;
        if Self::of(item, value, even) > self { even } else { even - Money::TICK }
    }

    /// The greatest value at which `item`, at `price`, is liked less than this.
    pub fn value_to_lose(self, item: Item, price: Money) -> Money {
        let even = price + self.utility;
        if Self::of(item, even, price) < self { even } else { even - Money::TICK }
    }
}

/// Some copies of an item that buyers of one row take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pick {
    pub buyer: Buyer,
    pub item: Item,
    pub copies: u64,
}

/// One scenario's valuations, buyer by buyer.
pub(crate) struct Scenario<'a> {
    values: Vec<Money>,
    market: &'a Market,
    capacities: PerItem<u64>,
}

/// What the buyers chose in one scenario.
#[derive(Clone)]
pub(crate) struct Choices {
    /// In the order of the buyers.
    pub picks: Vec<Pick>,
    /// The least utility with which an item would tempt each buyer: that of his last choice, or 0.
    bar: PerBuyer<Money>,
}

/// The totals of one scenario, or the least of each over several.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Takings {
    pub revenue: Score,
    pub profit: Score,
    pub welfare: Score,
    pub sold: u64,
}

impl Takings {
    pub fn least(self, other: Self) -> Self {
        Self {
            revenue: self.revenue.min(other.revenue),
            profit: self.profit.min(other.profit),
            welfare: self.welfare.min(other.welfare),
            sold: self.sold.min(other.sold),
        }
    }
}

/// Space for the copies that are left, kept from one choice to the next.
#[derive(Default)]
pub(crate) struct Shelf {
    stock: Vec<u64>,
    on_offer: Vec<(Item, Money)>,
}

impl Choices {
    pub fn copy_from(&mut self, source: &Self) {
        self.picks.clone_from(&source.picks);
        self.bar.values_mut().copy_from_slice(source.bar.values());
    }

    pub fn first_holder(&self, item: Item) -> Option<Buyer> {
        self.picks.iter().find(|pick| pick.item == item).map(|pick| pick.buyer)
    }
}

impl<'a> Scenario<'a> {
    pub fn new(values: &Matrix, market: &'a Market) -> Self {
        let values = market.pairs().map(|pair| values[pair]).collect();
        Self { values, market, capacities: market.capacities() }
    }

    fn values_of(&self, buyer: Buyer) -> &[Money] {
        let items = self.capacities.count();
        &self.values[buyer.index() * items..][..items]
    }

    pub fn value(&self, buyer: Buyer, item: Item) -> Money {
        self.values_of(buyer)[item.index()]
    }

    /// The most that `buyer` would pay for one copy.
    pub fn most_paid(&self, buyer: Buyer, item: Item) -> Money {
        self.market.terms().affordable(buyer, self.value(buyer, item))
    }

    /// The buyers choose in the order listed.
    pub fn choose(&self, prices: &Prices) -> Choices {
        let mut choices =
            Choices { picks: Vec::new(), bar: PerBuyer::filled(self.market.buyers().count(), Money::ZERO) };
        self.choose_from(Buyer::at(0), prices, &mut choices, &mut Shelf::default());
        choices
    }

    pub fn profit(&self, choices: &Choices, prices: &Prices) -> Score {
        let costs = &self.market.terms().costs;
        choices
            .picks
            .iter()
            .map(|pick| (prices[pick.item] - costs[pick.item]).wide() * Score::from(pick.copies))
            .sum()
    }

    pub fn takings(&self, choices: &Choices, prices: &Prices) -> Takings {
        let mut takings = Takings { profit: self.profit(choices, prices), ..Takings::default() };
        for &Pick { buyer, item, copies } in &choices.picks {
            takings.revenue += prices[item].wide() * Score::from(copies);
            takings.welfare += (self.value(buyer, item) - prices[item]).wide() * Score::from(copies);
            takings.sold += copies;
        }
        takings
    }

    /// The first buyer who may choose otherwise once `item` costs `price`.
    pub fn first_affected(&self, choices: &Choices, item: Item, price: Money) -> Option<Buyer> {
        let holder = choices.first_holder(item);
        let earlier = holder.map_or(choices.bar.count(), Buyer::index);
        Buyer::all(earlier).find(|&buyer| self.value(buyer, item) - price >= choices.bar[buyer]).or(holder)
    }

    /// Lets the buyers from `first` on choose again.
    pub fn choose_from(&self, first: Buyer, prices: &Prices, choices: &mut Choices, shelf: &mut Shelf) {
        choices.picks.truncate(choices.picks.partition_point(|pick| pick.buyer < first));
        shelf.restock(&self.capacities, &choices.picks, prices);
        for (buyer, &count) in self.market.terms().counts.iter().skip(first.index()) {
            let mut waiting = count;
            while waiting > 0 {
                let before = choices.picks.len();
                self.serve(buyer, choices, shelf);
                waiting -= 1 + shelf.take_again(&mut choices.picks[before..], waiting - 1);
            }
        }
    }

    /// One buyer takes his favourite for as long as he can, then the next best, and so on.
    #[inline]
    fn serve(&self, buyer: Buyer, choices: &mut Choices, shelf: &mut Shelf) {
        let (values, mut budget) = (self.values_of(buyer), self.market.terms().budgets[buyer]);
        let mut wanted = self.market.demands()[buyer] as u64;
        while wanted > 0 {
            let favourite = shelf.favourite(values, budget.unwrap_or(WITHHELD));
            choices.bar[buyer] = favourite.map_or(Money::ZERO, |(liking, _)| liking.utility);
            let Some((liking, position)) = favourite else { break };
            let affordable = budget
                .and_then(|budget| budget.0.checked_div(liking.price.0))
                .map_or(wanted, |count| count as u64);
            let copies = shelf.take(position, wanted.min(affordable));
            choices.picks.push(Pick { buyer, item: liking.item(), copies });
            wanted -= copies;
            budget = budget.map(|budget| budget - Money(liking.price.0 * copies as i64));
        }
    }
}

impl Shelf {
    fn restock(&mut self, capacities: &PerItem<u64>, picks: &[Pick], prices: &Prices) {
        self.stock.clear();
        self.stock.extend(capacities.values());
        for pick in picks {
            self.stock[pick.item.index()] -= pick.copies;
        }
        self.on_offer.clear();
        for (item, &price) in prices.iter() {
            if price < WITHHELD && self.stock[item.index()] > 0 {
                self.on_offer.push((item, price));
            }
        }
    }

    /// The affordable item of greatest non-negative utility, and its position.
    #[inline]
    fn favourite(&self, values: &[Money], budget: Money) -> Option<(Liking, usize)> {
        let mut best: Option<(Liking, usize)> = None;
        let mut bar = Money::ZERO;
        for (position, &(item, price)) in self.on_offer.iter().enumerate() {
            let liking = Liking::of(item, values[item.index()], price);
            if liking.utility >= bar && price <= budget && best.is_none_or(|(best, _)| liking > best) {
                (best, bar) = (Some((liking, position)), liking.utility);
            }
        }
        best
    }

    /// Lets up to `most` more buyers take the same as one has just `picked`, while the stock lasts. Returns how many did.
    #[inline]
    fn take_again(&mut self, picked: &mut [Pick], most: u64) -> u64 {
        if most == 0 {
            return 0;
        }
        let times =
            picked.iter().map(|pick| self.stock[pick.item.index()] / pick.copies).fold(most, u64::min);
        for pick in picked {
            self.stock[pick.item.index()] -= times * pick.copies;
            pick.copies *= 1 + times;
        }
        self.on_offer.retain(|(item, _)| self.stock[item.index()] > 0);
        times
    }

    /// Takes up to `most` copies, and returns how many there were.
    fn take(&mut self, position: usize, most: u64) -> u64 {
        let stock = &mut self.stock[self.on_offer[position].0.index()];
        let copies = most.min(*stock);
        *stock -= copies;
        if *stock == 0 {
            self.on_offer.swap_remove(position);
        }
        copies
    }
}
