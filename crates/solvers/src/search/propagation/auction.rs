//! Upper bounds on the buyers' utilities at the root. The propagation runs like an ascending auction (Demange, Gale
//! and Sotomayor, 1986), and repeats two rules:
//!
//! - A buyer whose utility is at most U would envy an item that costs less than his value for it less U. So if another
//!   buyer gets it, its price is at least that.
//! - No buyer is left more than his best item gives him at those least prices.
//!
//! For the seller, who must allow for the width of every interval, each turn lowers the bounds a little. It runs on
//! until few pairs are left, and those form a solution.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem};

use crate::blocks::least_price::LeastPrice;
use crate::costs;
use crate::interface::stop::Stop;

/// The most bids for each buyer, and the most amounts read in all. Every bid is valid, so ending early only loses strength.
const MOST_SWEEPS: usize = 5_000;
const MOST_WORK: usize = 1 << 30;

/// No envy-free solution leaves a buyer more than his entry in `utilities`.
pub(crate) struct Auction {
    kernel: Kernel,
    pub utilities: PerBuyer<Money>,
    /// Who holds up each item's price, and how far.
    prices: PerItem<LeastPrice>,
    /// None once it has ended.
    bidding: Option<Bidding>,
}

struct Bidding {
    edges: PerBuyer<Vec<Edge>>,
    bids: PerBuyer<Bid>,
    /// Whether every buyer wants every item, so that only differences between utilities matter.
    is_relative: bool,
    /// Every buyer's first bound.
    start: Money,
    sweeps: usize,
    /// The amounts read so far.
    work: usize,
}

impl Auction {
    /// For a kernel of intervals.
    pub fn new(kernel: &Kernel) -> Self {
        Self::below(kernel, kernel.own.greatest())
    }

    /// Its bounds hold only for the solutions that leave nobody more than `most`.
    pub fn below(kernel: &Kernel, most: Money) -> Self {
        let (buyers, items) = (kernel.buyers(), kernel.items());
        let mut auction = Self {
            kernel: kernel.clone(),
            bidding: None,
            utilities: PerBuyer::filled(buyers, most),
            prices: PerItem::filled(items, LeastPrice::at(-Money::MAX)),
        };
        auction.bidding = (buyers > 1).then(|| auction.first_bids());
        auction
    }

    /// Goes on until it ends, or `stop` is due. Returns whether it has ended.
    pub fn go_on(&mut self, stop: &Stop) -> bool {
        while let Some(mut bidding) = self.bidding.take() {
            let before = bidding.work;
            let has_changed = self.sweep(&mut bidding);
            stop.spend(bidding.work - before + self.kernel.buyers(), costs::BID);
            if has_changed && bidding.work <= MOST_WORK && bidding.sweeps < MOST_SWEEPS {
                self.bidding = Some(bidding);
            }
            if stop.is_due() {
                break;
            }
        }
        self.bidding.is_none()
    }

    /// The most utility that `pair` can leave its buyer. Least utilities make no price negative.
    pub fn of(&self, pair @ (buyer, item): (Buyer, Item)) -> Money {
        (self.kernel.own[pair] - self.prices[item].beside(buyer).max(Money::ZERO)).min(self.utilities[buyer])
    }

    fn first_bids(&mut self) -> Bidding {
        let kernel = &self.kernel;
        let mut edges = PerBuyer::filled(kernel.buyers(), Vec::new());
        let mut degrees = PerItem::filled(kernel.items(), 0);
        for pair @ (buyer, item) in kernel.wanted_pairs() {
            edges[buyer].push(Edge { item, own: kernel.own[pair], other: kernel.other[pair] });
            degrees[item] += 1;
        }
        let mut is_relative = !kernel.has_budgets();
        for (item, _) in degrees.iter().filter(|(_, count)| **count < kernel.buyers()) {
            is_relative = false;
            self.prices[item] = LeastPrice::at(Money::ZERO);
        }
        let start = self.utilities[Buyer::at(0)];
        let bids = PerBuyer::filled(
            kernel.buyers(),
            Bid { best: (start, Item::at(0)), second: (start, Item::at(0)) },
        );
        for (buyer, bid) in bids.iter() {
            self.place(buyer, bid, &edges[buyer], true);
        }
        Bidding { edges, bids, is_relative, start, sweeps: 0, work: 0 }
    }

    /// Each buyer bids again if his last bid no longer holds. Returns whether any has changed.
    fn sweep(&mut self, bidding: &mut Bidding) -> bool {
        let Bidding { edges, bids, is_relative, start, sweeps, work } = bidding;
        let (mut has_changed, mut surpluses) = (false, Vec::new());
        for (buyer, values) in edges.iter() {
            let (before, demand) = (bids[buyer], self.kernel.demands[buyer]);
            let holds = |(utility, item): (Money, Item)| {
                utility == Money::ZERO
                    || self.kernel.own[(buyer, item)] - self.prices[item].beside(buyer) >= utility
            };
            if *sweeps > 0
                && holds(before.best)
                && holds(before.second)
                && (demand == 1 || before.best.0 == Money::ZERO)
            {
                continue;
            }
            *work += values.len();
            let offers =
                values.iter().map(|edge| (edge.own - self.prices[edge.item].beside(buyer), edge.item));
            let bid = Bid::among(offers, demand, before.best.0, &mut surpluses);
            has_changed |= (bid.best.0, bid.second.0) != (before.best.0, before.second.0);
            self.place(buyer, &bid, values, bid.best.0 < before.best.0);
            bids[buyer] = bid;
        }
        *sweeps += 1;
        // Once every bound has fallen, the same bids would repeat until the lowest reaches zero. Go there at once.
        let lowest = bids.values().iter().map(|bid| bid.second.0).min().unwrap_or_default();
        if *is_relative && lowest.is_positive() && self.utilities.values().iter().all(|upper| upper < start) {
            for (buyer, values) in edges.iter() {
                bids[buyer].best.0 -= lowest;
                bids[buyer].second.0 -= lowest;
                self.place(buyer, &bids[buyer], values, true);
            }
        }
        has_changed
    }

    /// A buyer bears envy of an item up to what his other items can leave him.
    fn place(&mut self, buyer: Buyer, bid: &Bid, values: &[Edge], has_bound_fallen: bool) {
        let (upper, favourite) = bid.best;
        self.utilities[buyer] = upper;
        let pair = (buyer, favourite);
        self.prices[favourite]
            .raise(buyer, self.kernel.least_envy_free_price(pair, self.kernel.other[pair], bid.second.0));
        if has_bound_fallen {
            for edge in values.iter() {
                self.prices[edge.item]
                    .raise(buyer, self.kernel.least_envy_free_price((buyer, edge.item), edge.other, upper));
            }
        }
    }
}

/// A wanted item, with its worth to the buyer as its holder and as an onlooker.
#[derive(Clone, Copy)]
struct Edge {
    item: Item,
    own: Money,
    other: Money,
}

/// The most that a buyer can be left with, and the most without his favourite item; each with the item that decides it.
#[derive(Clone, Copy)]
struct Bid {
    best: (Money, Item),
    second: (Money, Item),
}

impl Bid {
    #[inline]
    fn among(
        offers: impl Iterator<Item = (Money, Item)>,
        demand: usize,
        upper: Money,
        scratch: &mut Vec<(Money, Item)>,
    ) -> Self {
        let nothing = (Money::ZERO, Item::at(0));
        let (mut best, mut second) = (nothing, nothing);
        if demand == 1 {
            for offer in offers {
                if offer.0 > second.0 {
                    (best, second) = if offer.0 > best.0 { (offer, best) } else { (best, offer) };
                }
            }
        } else {
            // A positive utility needs the whole demand, and the item that leaves least decides.
            scratch.clear();
            scratch.extend(offers.filter(|offer| offer.0.is_positive()));
            scratch.resize(scratch.len().max(demand + 1), nothing);
            let (taken, next, _) = scratch.select_nth_unstable_by_key(demand, |offer| -offer.0);
            (best, second) = (taken.iter().copied().min().unwrap_or(nothing), *next);
        }
        Self { best: (best.0.min(upper), best.1), second: (second.0.min(upper), second.1) }
    }
}
