//! A market as posted prices see it: for each buyer, only the items that he may ever buy.

use robust_pricing_model::{Buyer, Id, Item, Market, Money, PerItem, Score};

use crate::choice::{Liking, Prices, WITHHELD};
use crate::rules::allowed::Allowed;

/// An item that a buyer may buy at some price.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bid {
    pub item: Item,
    pub low: Money,
    pub high: Money,
}

impl Bid {
    pub fn width(&self) -> f64 {
        (self.high - self.low).0 as f64
    }
}

/// All that decides the choice of each buyer of a row.
#[derive(Clone, Copy)]
pub(crate) struct Segment<'a> {
    pub bids: &'a [Bid],
    pub demand: u64,
    /// How many such buyers there are.
    pub count: u64,
    /// Above every price where there is none.
    pub budget: Money,
}

impl Segment<'_> {
    /// The copies that all of them want together.
    #[inline]
    pub fn total_demand(self) -> u64 {
        self.demand * self.count
    }

    /// His least liking for an item that he surely would take at `price`, if it were the only one.
    #[inline]
    pub fn sure_liking(self, bid: &Bid, price: Money) -> Option<Liking> {
        (price <= bid.low.min(self.budget)).then(|| Liking::of(bid.item, bid.low, price))
    }

    /// His greatest liking for an item that he may take at `price`.
    #[inline]
    pub fn possible_liking(self, bid: &Bid, price: Money) -> Option<Liking> {
        (price <= bid.high.min(self.budget)).then(|| Liking::of(bid.item, bid.high, price))
    }

    /// Whether his budget can keep him from filling his demand with items that he can afford one by one.
    pub fn is_tight(self, prices: impl Iterator<Item = Money>) -> bool {
        self.budget < WITHHELD
            && prices
                .max()
                .is_some_and(|dearest| dearest.wide() * Score::from(self.demand) > self.budget.wide())
    }
}

pub(crate) struct Problem<'a> {
    pub market: &'a Market,
    bids: Vec<Bid>,
    /// Where each buyer's bids start, and then where the last end.
    starts: Vec<usize>,
    /// Who may buy each item, the highest sure price first.
    pub bidders: PerItem<Vec<(Buyer, Money)>>,
    pub costs: &'a PerItem<Money>,
    pub capacities: PerItem<u64>,
    /// Whether more copies may be wanted than there are.
    pub is_scarce: PerItem<bool>,
    /// The least price at which nobody buys.
    pub prohibitive: Prices,
    pub allowed: Allowed,
    /// Whether some buyer's budget may bind across several copies.
    pub has_tight_budgets: bool,
}

impl<'a> Problem<'a> {
    /// For choosing prices. An item without a margin only draws buyers from the others, so it is not
    /// offered, unless a rule requires it, or it can change how a tight budget is spent.
    pub fn for_design(market: &'a Market, rules: &Allowed) -> Self {
        let problem = Self::new(market, rules, |item| rules.is_required[item]);
        if problem.has_tight_budgets { Self::new(market, rules, |_| true) } else { problem }
    }

    /// For judging `prices`, of which none is below its cost.
    pub fn for_prices(market: &'a Market, prices: &Prices) -> Self {
        Self::new(market, &Allowed::any(market), |item| prices[item] == market.terms().costs[item])
    }

    /// The same, with `prices` moved within its allowed lists. `market` should have its alike rows merged.
    pub fn with_prices(market: &'a Market, prices: &Prices) -> (Self, Prices) {
        let problem = Self::for_prices(market, prices);
        let prices = problem.allowed.fitted(prices);
        (problem, prices)
    }

    fn new(market: &'a Market, rules: &Allowed, may_sell_at_cost: impl Fn(Item) -> bool) -> Self {
        let (valuations, terms, capacities) = (market.valuations(), market.terms(), market.capacities());
        let lowest: Prices = terms
            .costs
            .iter()
            .map(|(item, &cost)| if may_sell_at_cost(item) { cost } else { cost + Money::TICK })
            .collect();
        let (mut prohibitive, mut wanted) = (lowest.clone(), PerItem::filled(lowest.count(), 0));
        let mut bidders = PerItem::filled(lowest.count(), Vec::new());
        let (mut bids, mut starts) = (Vec::new(), vec![0]);
        for (buyer, &demand) in market.total_demands().iter() {
            for item in Item::all(lowest.count()).filter(|&item| capacities[item] > 0) {
                let (low, high) = (valuations.low[(buyer, item)], valuations.high[(buyer, item)]);
                let most = terms.affordable(buyer, high);
                if most >= lowest[item] {
                    bids.push(Bid { item, low, high });
                    bidders[item].push((buyer, terms.affordable(buyer, low)));
                    prohibitive[item] = prohibitive[item].max(most + Money::TICK);
                    wanted[item] += demand;
                }
            }
            starts.push(bids.len());
        }
        for bidders in bidders.values_mut() {
            bidders.sort_by_key(|&(_, sure_price)| -sure_price);
        }
        let is_scarce = wanted.iter().map(|(item, &wanted)| wanted > capacities[item]).collect();
        let costs = &terms.costs;
        let mut problem = Self {
            market,
            bids,
            starts,
            bidders,
            costs,
            capacities,
            is_scarce,
            allowed: rules.narrowed(&lowest, &prohibitive),
            prohibitive,
            has_tight_budgets: false,
        };
        let has_tight_budgets = problem.segments().any(|(_, segment)| {
            segment.is_tight(segment.bids.iter().map(|bid| bid.high.min(segment.budget)))
        });
        problem.has_tight_budgets = has_tight_budgets;
        problem
    }

    #[inline(always)]
    pub fn segment(&self, buyer: Buyer) -> Segment<'_> {
        Segment {
            bids: &self.bids[self.starts[buyer.index()]..self.starts[buyer.index() + 1]],
            demand: self.market.demands()[buyer] as u64,
            count: self.market.terms().counts[buyer],
            budget: self.market.terms().budgets[buyer].unwrap_or(WITHHELD),
        }
    }

    /// The range that typical values are drawn from, in multiples of `tick`. Nobody has a value at which they refused to buy.
    #[inline]
    pub fn typical_range(&self, bid: Bid, tick: Money) -> Bid {
        if self.market.terms().is_refused(bid.item, [bid.low, bid.high]) {
            Bid { high: bid.high - tick, ..bid }
        } else {
            bid
        }
    }

    pub fn segments(&self) -> impl Iterator<Item = (Buyer, Segment<'_>)> {
        Buyer::all(self.buyers()).map(|buyer| (buyer, self.segment(buyer)))
    }

    pub fn buyers(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn items(&self) -> impl Iterator<Item = Item> + Clone + use<> {
        Item::all(self.costs.count())
    }

    /// The items that anyone may buy.
    pub fn wanted_items(&self) -> Vec<Item> {
        self.items().filter(|&item| !self.bidders[item].is_empty()).collect()
    }

    /// How many pairs of a buyer and an item there are to look at.
    pub fn size(&self) -> usize {
        self.bids.len()
    }

    /// Whether there are many items, and each buyer wants few of them.
    pub fn is_sparse(&self) -> bool {
        const MANY_ITEMS: usize = 48;
        let items = self.costs.count();
        items >= MANY_ITEMS && 4 * self.size() < self.buyers() * items
    }

    /// Whether each buyer takes his whole demand of one item, whatever the others do.
    pub fn has_independent_buyers(&self) -> bool {
        !self.has_tight_budgets && !self.is_scarce.values().contains(&true)
    }

    /// Whether anyone may pay the price of `item`.
    pub fn is_offered(&self, prices: &Prices, item: Item) -> bool {
        prices[item] < self.prohibitive[item]
    }

    /// `prices` with the `discount` for its margin taken off each that is on offer.
    pub fn discounted(&self, prices: &Prices, discount: impl Fn(Money) -> Money) -> Prices {
        let price = |(item, &price): (Item, &Money)| match self.is_offered(prices, item) {
            true => price - discount(price - self.costs[item]),
            false => price,
        };
        prices.iter().map(price).collect()
    }

    pub fn margins(&self, prices: &Prices) -> PerItem<Money> {
        prices.iter().map(|(item, &price)| price - self.costs[item]).collect()
    }
}
