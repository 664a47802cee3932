//! The guarantee as a function of one price, exactly.
//!
//! A buyer pays the lesser of the item's margin and a cap, and the cap changes only where the item
//! becomes possible, becomes sure, or puts another item out of his reach. Between those prices the
//! guarantee only rises with the price, so one of them is best.

use robust_pricing_model::{Item, Money, Score};

use crate::choice::{Liking, Prices, WITHHELD};
use crate::judging::problem::{Problem, Segment};

/// From `price` down, the guarantee is `constant` more, and has the item's margin `copies` more times.
struct Change {
    price: Money,
    constant: Score,
    copies: i64,
}

/// The storage is kept from one sweep to the next.
#[derive(Default)]
pub(super) struct Sweep {
    changes: Vec<Change>,
    /// The other items that a buyer may choose: the price at which this one rules each out, and its margin.
    rivals: Vec<(Money, Money)>,
    /// Each price worth trying, with what it gains over withholding.
    pub gains: Vec<(Money, Score)>,
    /// What the present price gains over withholding.
    pub present_gain: Score,
}

impl Sweep {
    pub fn run(&mut self, problem: &Problem, prices: &Prices, item: Item) {
        self.changes.clear();
        for &(buyer, _) in &problem.bidders[item] {
            self.add_buyer(problem, problem.segment(buyer), prices, item);
        }
        let (least, greatest) = problem.allowed.room(prices, item);
        self.changes.extend([prices[item], greatest].map(|price| Change { price, constant: 0, copies: 0 }));
        // A change first shows at the next allowed price below it.
        for change in &mut self.changes {
            change.price = problem.allowed.grid.down(change.price).min(greatest);
        }
        self.changes.sort_unstable_by_key(|change| -change.price);

        self.gains.clear();
        let (mut constant, mut copies) = (0, 0);
        for same in self.changes.chunk_by(|a, b| a.price == b.price).take_while(|same| same[0].price >= least)
        {
            for change in same {
                (constant, copies) = (constant + change.constant, copies + change.copies);
            }
            let price = same[0].price;
            let gain = constant + (price - problem.costs[item]).wide() * Score::from(copies);
            self.gains.push((price, gain));
            if price == prices[item] {
                self.present_gain = gain;
            }
        }
    }

    fn add_buyer(&mut self, problem: &Problem, segment: Segment, prices: &Prices, item: Item) {
        let Some(own) = segment.bids.iter().find(|bid| bid.item == item) else { return };
        let others = || segment.bids.iter().filter(|bid| bid.item != item);
        let threshold = others().filter_map(|bid| segment.sure_liking(bid, prices[bid.item])).max();
        let to_clear = |value: Money| {
            threshold.map_or(value, |threshold| threshold.price_to_beat(item, value)).min(segment.budget)
        };
        let (possible_from, sure_from) = (to_clear(own.high), to_clear(own.low));

        self.rivals.clear();
        for bid in others() {
            let liking: Option<Liking> = segment.possible_liking(bid, prices[bid.item]);
            if let Some(liking) = liking.filter(|&liking| Some(liking) >= threshold) {
                self.rivals.push((
                    liking.price_to_beat(item, own.low).min(sure_from),
                    liking.price - problem.costs[bid.item],
                ));
            }
        }
        // By rising margin: the cap is that of the first rival that has not been ruled out.
        self.rivals.sort_unstable_by_key(|&(_, margin)| margin);
        let without =
            self.rivals.first().filter(|_| threshold.is_some()).map_or(Money::ZERO, |&(_, margin)| margin);

        let mut payer = Payer {
            changes: &mut self.changes,
            cost: problem.costs[item],
            demand: segment.total_demand() as i64,
            pays: Some(without),
        };
        payer.between(possible_from, sure_from, without);
        let mut from = sure_from;
        for &(ruled_out_from, margin) in &self.rivals {
            payer.between(from, ruled_out_from, margin);
            from = from.min(ruled_out_from);
        }
        payer.between(from, -WITHHELD, WITHHELD);
    }
}

/// One buyer, followed from high prices to low.
struct Payer<'a> {
    changes: &'a mut Vec<Change>,
    cost: Money,
    demand: i64,
    /// A constant; none for the item's margin.
    pays: Option<Money>,
}

impl Payer<'_> {
    /// From `top` down to just above `bottom`, he pays the lesser of `cap` and the margin.
    fn between(&mut self, top: Money, bottom: Money, cap: Money) {
        let capped_down_to = cap + self.cost;
        if top > bottom.max(capped_down_to) {
            self.switch(top, Some(cap));
        }
        if top.min(capped_down_to) > bottom {
            self.switch(top.min(capped_down_to), None);
        }
    }

    fn switch(&mut self, price: Money, pays: Option<Money>) {
        if pays != self.pays {
            let constant =
                (pays.unwrap_or_default() - self.pays.unwrap_or_default()).wide() * Score::from(self.demand);
            let copies = (i64::from(pays.is_none()) - i64::from(self.pays.is_none())) * self.demand;
            self.changes.push(Change { price, constant, copies });
            self.pays = pays;
        }
    }
}
