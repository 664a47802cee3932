//! The market as the searches over copies and bundles see it.

use robust_pricing_model::{
    Buyer, Id, Item, Market, Message, Money, PerBuyer, PerItem, Score, WelfareWeight, message, named,
};

use crate::blocks::groups::{Group, deal};
use crate::blocks::price_box::PriceBox;
use crate::blocks::transport::Transport;
use crate::interface::stop::Stop;

/// A solution. The price of an item that nobody holds means nothing.
#[derive(Clone)]
pub(crate) struct Sales {
    /// Every buyer is in one. Where no row has a count, each row has one, in their order.
    pub groups: Vec<Group>,
    pub prices: PerItem<Money>,
    /// Profit + a x welfare.
    pub value: Score,
}

pub(super) struct Problem<'a> {
    pub market: &'a Market,
    pub welfare: WelfareWeight,
    pub capacities: PerItem<u64>,
    /// What all buyers of each row want together.
    pub total_demands: PerBuyer<u64>,
    /// More than any chain of buyers who displace one another can lose.
    pub urgency: Money,
    wanted: PerBuyer<Vec<Item>>,
}

fn urgency(market: &Market, welfare: WelfareWeight) -> Score {
    let dearest = market.valuations().high.greatest().wide() * welfare.per_revenue();
    (dearest + 1) * (market.items().count() as Score + 1)
}

/// Refuses a market whose weights would not fit into an amount.
pub(crate) fn check_digits(market: &Market, welfare: WelfareWeight) -> Result<(), Message> {
    if 2 * urgency(market, welfare) > Money::MAX.wide() {
        return Err(message!(
            "the amounts have too many digits for copies or shared budgets; round them with {}",
            named("decimals")
        ));
    }
    Ok(())
}

impl<'a> Problem<'a> {
    pub fn new(market: &'a Market, welfare: WelfareWeight) -> Self {
        let urgency = urgency(market, welfare);
        let mut wanted = PerBuyer::filled(market.buyers().count(), Vec::new());
        for (buyer, item) in market.valued_pairs() {
            wanted[buyer].push(item);
        }
        let (capacities, total_demands) = (market.capacities(), market.total_demands());
        Self { market, welfare, capacities, total_demands, urgency: Money(urgency as i64), wanted }
    }

    /// All prices from the costs up.
    pub fn whole_box(&self) -> PriceBox {
        PriceBox {
            lower: self.market.terms().costs.clone(),
            upper: self.items().map(|_| Money::MAX).collect(),
        }
    }

    pub fn buyers(&self) -> impl Iterator<Item = Buyer> + Clone + use<> {
        Buyer::all(self.market.buyers().count())
    }

    pub fn items(&self) -> impl Iterator<Item = Item> + Clone + use<> {
        Item::all(self.capacities.count())
    }

    /// The items that may be worth something to `buyer`, in order. He neither envies nor buys any other.
    #[inline]
    pub fn wanted_by(&self, buyer: Buyer) -> impl Iterator<Item = Item> {
        self.wanted[buyer].iter().copied()
    }

    /// How many pairs there are.
    pub fn size(&self) -> usize {
        self.market.buyers().count() * self.capacities.count()
    }

    /// How many of those may be worth something, and one more for each buyer and item.
    pub fn pairs(&self) -> usize {
        self.wanted.values().iter().map(|items| 1 + items.len()).sum::<usize>() + self.capacities.count()
    }

    pub fn demand(&self, buyer: Buyer) -> u64 {
        self.market.demands()[buyer] as u64
    }

    pub fn count(&self, buyer: Buyer) -> u64 {
        self.market.terms().counts[buyer]
    }

    pub fn cost(&self, item: Item) -> Money {
        self.market.terms().costs[item]
    }

    pub fn budget(&self, buyer: Buyer) -> Option<Money> {
        self.market.terms().budgets[buyer]
    }

    /// Whether `buyer` can pay `total`.
    #[inline]
    pub fn can_pay(&self, buyer: Buyer, total: Score) -> bool {
        self.budget(buyer).is_none_or(|budget| total <= budget.wide())
    }

    #[inline]
    pub fn low(&self, pair: (Buyer, Item)) -> Money {
        self.market.valuations().low[pair]
    }

    /// The buyer may envy the item, beyond the tolerance, at any price below this.
    #[inline]
    pub fn temptation(&self, pair: (Buyer, Item)) -> Money {
        self.market.valuations().high[pair] - self.market.terms().tolerance
    }

    /// The most that the buyer surely pays for one copy.
    #[inline]
    pub fn sure_price(&self, pair @ (buyer, _): (Buyer, Item)) -> Money {
        self.market.terms().affordable(buyer, self.low(pair))
    }

    /// Whether the pair can be sold at all. Selling what is surely worthless to its buyer earns nothing and cures no envy.
    pub fn is_possible(&self, pair @ (_, item): (Buyer, Item)) -> bool {
        self.capacities[item] > 0
            && self.market.valuations().high[pair].is_positive()
            && self.sure_price(pair) >= self.cost(item)
    }

    /// What one copy at `price` adds to the objective.
    #[inline]
    pub fn worth(&self, pair @ (_, item): (Buyer, Item), price: Money) -> Score {
        (price - self.cost(item)).wide() * self.welfare.per_revenue()
            + (self.low(pair) - price).wide() * self.welfare.per_welfare()
    }

    /// The most that `buyer` alone adds to the objective with the given copies at the given worth, the best first.
    pub fn most_from(&self, buyer: Buyer, offers: impl Iterator<Item = (Item, Money, u64)>) -> Score {
        let mut offers: Vec<_> =
            offers.map(|(item, price, copies)| (self.worth((buyer, item), price), copies)).collect();
        offers.sort_unstable_by_key(|offer| -offer.0);
        let (mut room, mut total) = (self.demand(buyer), 0);
        for (worth, copies) in offers {
            total += worth.max(0) * Score::from(copies.min(room));
            room -= copies.min(room);
        }
        // He pays no more than his budget, and gains no more than his demand in the item that he values most.
        let dearest = self.wanted_by(buyer).map(|item| self.low((buyer, item))).max().unwrap_or_default();
        let welfare = dearest.wide() * Score::from(self.demand(buyer)) * self.welfare.per_welfare();
        self.budget(buyer)
            .map_or(total, |budget| total.min(budget.wide() * self.welfare.per_utility() + welfare))
    }

    /// A best matching at the sure prices, and a bound on any solution.
    pub fn without_envy(&self, stop: &Stop) -> (Vec<Group>, Score) {
        let possible =
            |buyer: Buyer| self.wanted_by(buyer).filter(move |&item| self.is_possible((buyer, item)));
        let weights_of = |buyer: Buyer| {
            let weight =
                move |item| (item, Money(self.worth((buyer, item), self.sure_price((buyer, item))) as i64));
            possible(buyer).map(weight).filter(|(_, weight)| weight.is_positive())
        };
        let matching = Transport::solve(weights_of, &self.total_demands, &self.capacities, stop);
        let alone = |buyer: Buyer| {
            let offers =
                possible(buyer).map(|item| (item, self.sure_price((buyer, item)), self.capacities[item]));
            self.most_from(buyer, offers) * Score::from(self.count(buyer))
        };
        (self.dealt(&matching), matching.bound.min(self.buyers().map(alone).sum()))
    }

    /// What `matching` gives each row, dealt out to its buyers.
    pub fn dealt(&self, matching: &Transport) -> Vec<Group> {
        let rows = matching.holdings.iter();
        rows.flat_map(|(buyer, totals)| deal(buyer, self.count(buyer), self.demand(buyer), totals)).collect()
    }

    pub fn nothing_sold(&self) -> Sales {
        let groups = self
            .buyers()
            .map(|buyer| Group { buyer, members: self.count(buyer), bundle: Vec::new() })
            .collect();
        Sales { groups, prices: self.market.terms().costs.clone(), value: 0 }
    }
}

impl Sales {
    pub(super) fn keep_better(&mut self, other: Self) {
        if other.value > self.value {
            *self = other;
        }
    }
}
