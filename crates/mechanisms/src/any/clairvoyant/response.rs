//! The seller's best response to a weighted mean of replies, in integers. This is the step that proves a bound.
//!
//! The mean is a sum over the copies. A copy that is no sure sale takes the price of its least term. One that is sold to a
//! buyer takes the best price up to his low, which may lower its term. The greatest saving in all is one assignment problem.

use robust_pricing_model::{Item, Money, PerItem, Score};
use robust_pricing_solvers::Stop;

use super::plan::{Lot, Plan};
use super::reply::Reply;
use crate::reserved::ranges::{Range, Ranges};

/// A weighted term, and the price that gives it.
type Priced = (Score, Money);

pub(super) struct Response<'a> {
    ranges: &'a Ranges<'a>,
    /// Each with a whole weight above 0.
    replies: Vec<(Score, &'a Reply)>,
    /// The weight of the replies that count the sure sales.
    sure_weight: Score,
    /// The best for a copy that is no sure sale.
    left_out: PerItem<Priced>,
    /// For some rising prices, the best for a sure sale at that price or less.
    sold: PerItem<Vec<(Money, Priced)>>,
    /// Savings are counted in units of this, so that they fit into `Money`. It is 1 unless the amounts have 13 digits or more.
    unit: Score,
}

impl<'a> Response<'a> {
    pub fn new(ranges: &'a Ranges<'a>, replies: Vec<(Score, &'a Reply)>) -> Self {
        let sure_weight: Score =
            replies.iter().filter(|entry| entry.1.counts_sure_sales).map(|entry| entry.0).sum();
        // No saving is above the weighted price.
        let unit =
            1 + sure_weight * ranges.market.valuations().high.greatest().wide() / (Money::MAX.wide() + 1);
        let mut response =
            Self { ranges, replies, sure_weight, left_out: Vec::new().into(), sold: Vec::new().into(), unit };
        let (left_out, sold): (Vec<_>, Vec<_>) =
            ranges.of.iter().map(|(item, _)| response.best_prices(item)).unzip();
        (response.left_out, response.sold) = (left_out.into(), sold.into());
        response
    }

    /// For each item: no plan that leaves out a copy of it has a lower mean regret, and so none a lower max regret.
    pub fn bounds(&self, stop: &Stop) -> PerItem<Score> {
        let Ranges { copies, .. } = self.ranges;
        let savings = self.ranges.best(|item, range| self.saving(item, range), stop);
        let constants: Score = self.replies.iter().map(|(weight, reply)| weight * reply.constant).sum();
        let terms: Score = self.left_out.iter().map(|(item, best)| best.0 * Score::from(copies[item])).sum();
        let total_weight: Score = self.replies.iter().map(|entry| entry.0).sum();
        let bound = |contribution: &Money| {
            let weighted = constants + terms - self.unit * (savings.best.bound - contribution.wide());
            // A regret is a whole number of ticks.
            -(-weighted).div_euclid(total_weight)
        };
        savings.item_contributions(stop).values().iter().map(bound).collect()
    }

    /// The best plan that leaves out a copy of `item`.
    pub fn plan_without(&self, item: Item, stop: &Stop) -> Plan {
        let Ranges { demands, copies, .. } = self.ranges;
        let (mut fewer, mut left) = (copies.clone(), copies.clone());
        fewer[item] -= 1;
        let sales =
            self.ranges.best_within(demands, &fewer, |item, range| self.saving(item, range), stop).best;
        let mut lots = PerItem::filled(copies.count(), Vec::new());
        for (buyer, item, copies) in sales.pairs() {
            let Some(range) = self.ranges.get(buyer, item) else { continue };
            lots[item].push(Lot { price: self.sale(item, range.low).1, copies, is_sure: true });
            left[item] -= copies;
        }
        for (item, &copies) in left.iter().filter(|entry| *entry.1 > 0) {
            lots[item].push(Lot { price: self.left_out[item].1, copies, is_sure: false });
        }
        Plan { lots }
    }

    fn term(&self, item: Item, price: Money) -> Score {
        self.replies.iter().map(|(weight, reply)| weight * reply.term(item, price).wide()).sum()
    }

    /// A concave function is least at an end, so only the prices on either side of a jump are tried, whatever the size of
    /// the amounts. The lowest is one tick, and one above every high stands for withholding.
    fn best_prices(&self, item: Item) -> (Priced, Vec<(Money, Priced)>) {
        let top = self.ranges.of[item].iter().map(|range| range.high).fold(Money::ZERO, Money::max);
        let jumps = self.replies.iter().flat_map(|(_, reply)| reply.jumps(item)).chain([Money::ZERO, top]);
        let mut prices = Vec::from_iter(jumps.flat_map(|jump| [jump.max(Money::TICK), jump + Money::TICK]));
        prices.sort_unstable();
        prices.dedup();
        let (mut left_out, mut best_sale, mut sold) = ((Score::MAX, top), (Score::MAX, top), Vec::new());
        for price in prices {
            let term = self.term(item, price);
            left_out = left_out.min((term, price));
            best_sale = best_sale.min((term - self.sure_weight * price.wide(), price));
            sold.push((price, best_sale));
        }
        (left_out, sold)
    }

    /// The best for a sure sale to a buyer whose `low` is at least one tick.
    fn sale(&self, item: Item, low: Money) -> Priced {
        let below = self.sold[item][self.sold[item].partition_point(|entry| entry.0 <= low) - 1].1;
        below.min((self.term(item, low) - self.sure_weight * low.wide(), low))
    }

    /// It is rounded up, which can only lower the bound.
    fn saving(&self, item: Item, range: Range) -> Money {
        if !range.low.is_positive() {
            return Money::ZERO;
        }
        let saving = (self.left_out[item].0 - self.sale(item, range.low).0).max(0);
        Money(if self.unit == 1 { saving } else { (saving + self.unit - 1) / self.unit } as i64)
    }
}
