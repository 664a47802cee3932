//! A market on intervals, as the margins that its pairs can bring.
//!
//! A *margin* is min(value, budget) - cost, or 0 if that is less. In margins, costs and budgets need no further thought:
//! W(X) is the best matching, and a buyer can take a copy if its price less its cost is at most his margin.

use robust_pricing_model::{Buyer, Item, Market, Matrix, Money, PerBuyer, PerItem, Supply};
use robust_pricing_solvers::Stop;

use super::assignment::Assignment;
use crate::allotments::ANY;
use crate::costs;

/// The margins of one buyer on one item.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub buyer: Buyer,
    pub low: Money,
    pub high: Money,
}

pub(crate) struct Ranges<'a> {
    pub market: &'a Market,
    /// Those with a high above 0, by buyer.
    pub of: PerItem<Vec<Range>>,
    /// Of each row's buyers together.
    pub demands: PerBuyer<u64>,
    /// The supply, but no more than one copy beyond all demand: that one shows that some are always left.
    pub copies: PerItem<u64>,
}

/// The best matchings at the lows and at the highs, from which the offers and the bounds all start.
pub(crate) struct Ends<'a> {
    pub at_lows: Assignment<'a>,
    pub at_highs: Assignment<'a>,
}

impl<'a> Ranges<'a> {
    pub fn new(market: &'a Market) -> Self {
        Self::between(market, &market.valuations().low, &market.valuations().high)
    }

    /// With other ends, which lie within those of `market`.
    pub fn between(market: &'a Market, low: &Matrix, high: &Matrix) -> Self {
        let (terms, demands) = (market.terms(), market.total_demands());
        let beyond = demands.values().iter().sum::<u64>() + 1;
        let copies = |(item, _)| {
            if let Supply::Copies(copies) = terms.stock(item) { copies.min(beyond) } else { beyond }
        };
        let copies: PerItem<u64> = market.items().iter().map(copies).collect();
        let mut of = PerItem::filled(copies.count(), Vec::new());
        for pair @ (buyer, item) in market.valued_pairs() {
            let margin = |value: Money| (terms.affordable(buyer, value) - terms.costs[item]).max(Money::ZERO);
            let range = Range { buyer, low: margin(low[pair]), high: margin(high[pair]) };
            if range.high.is_positive() && copies[item] > 0 {
                of[item].push(range);
            }
        }
        Self { market, of, demands, copies }
    }

    pub fn get(&self, buyer: Buyer, item: Item) -> Option<Range> {
        let ranges = &self.of[item];
        ranges.binary_search_by_key(&buyer, |range| range.buyer).ok().map(|position| ranges[position])
    }

    /// How many pairs there are.
    pub fn size(&self) -> usize {
        self.of.values().iter().map(Vec::len).sum()
    }

    pub fn ends(&self, stop: &Stop) -> Ends<'_> {
        Ends {
            at_lows: stop.finish(ANY.grace, |stop| self.best(|_, range| range.low, stop)),
            at_highs: stop.finish(ANY.grace, |stop| self.best(|_, range| range.high, stop)),
        }
    }

    /// The best matching where each pair has the given `weight`.
    pub fn best(&self, weight: impl Fn(Item, Range) -> Money, stop: &Stop) -> Assignment<'_> {
        self.best_within(&self.demands, &self.copies, weight, stop)
    }

    pub fn best_within<'b>(
        &self,
        demands: &'b PerBuyer<u64>,
        copies: &'b PerItem<u64>,
        weight: impl Fn(Item, Range) -> Money,
        stop: &Stop,
    ) -> Assignment<'b> {
        stop.spend(self.size() + demands.count() + copies.count(), costs::RANGE);
        let weight = &weight;
        let weights_of =
            |item: Item| self.of[item].iter().map(move |&range| (range.buyer, weight(item, range)));
        Assignment::solve(weights_of, demands, copies, stop)
    }
}
