//! Prices a set of items on sale, and improves it by local search.

use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem, Priced, Score};

use crate::blocks::matching::Matching;
use crate::costs;
use crate::interface::stop::Stop;

/// An item takes as long as so many of its bidders.
const LOOKS_PER_ITEM: usize = 4;

/// A maximum-weight matching of the items on sale, at its least utilities.
#[derive(Clone)]
pub(super) struct Assortment {
    allocation: Allocation,
    /// An item on sale that finds no buyer stays on offer at price zero, where it can be envied.
    is_offered: PerItem<bool>,
    utilities: PerBuyer<Money>,
    /// The item whose price holds up each positive utility.
    runner_up: PerBuyer<Option<Item>>,
    pub(super) weight: Score,
    /// The kernel's objective when only the matched items are sold.
    pub(super) value: Score,
}

/// Explores sets of withheld items, from the matching of all items.
pub(crate) struct Withholding {
    pub(super) kernel: Kernel,
    /// Who gains from each item at its first price. Withholding only raises prices, so nobody else ever will.
    bidders: PerItem<Vec<(Buyer, Money)>>,
    /// The items by the first utility of their buyers. Envy mostly runs in this order, so one pass in it does most of the work.
    order: Vec<Item>,
    pub(super) root: Assortment,
    pub(super) best: Assortment,
    queue: Vec<Item>,
    is_queued: PerItem<bool>,
    first_held: PerBuyer<Option<Item>>,
    next_held: PerItem<Option<Item>>,
    /// Assortments priced so far.
    pub(super) visited: usize,
    /// The looks at a bidder that the stopping rule has yet to count.
    pub(super) looks: usize,
}

impl Withholding {
    /// `matching` is a complete maximum-weight matching of the kernel's weights, which stand for the valuations.
    pub fn new(kernel: &Kernel, matching: &Matching) -> Self {
        let (buyers, items) = (kernel.buyers(), kernel.items());
        let bidders = |item: Item| {
            kernel.weight.listed_of(item).filter(|&(_, value)| value > matching.prices[item]).collect()
        };
        let mut root = Assortment {
            allocation: matching.allocation.clone(),
            is_offered: PerItem::filled(items, true),
            utilities: matching.utilities.clone(),
            runner_up: PerBuyer::filled(buyers, None),
            weight: matching.bound,
            value: 0,
        };
        let mut order: Vec<Item> = Item::all(items).collect();
        order.sort_by_key(|&item| matching.allocation[item].map(|buyer| matching.utilities[buyer]));
        let mut this = Self {
            order,
            kernel: kernel.clone(),
            bidders: Item::all(items).map(bidders).collect(),
            root: root.clone(),
            best: root.clone(),
            queue: Vec::new(),
            is_queued: PerItem::filled(items, false),
            first_held: PerBuyer::filled(buyers, None),
            next_held: PerItem::filled(items, None),
            visited: 0,
            looks: 0,
        };
        this.reprice(&mut root);
        (this.best, this.root) = (root.clone(), root);
        this
    }

    /// The best solution so far.
    pub fn best(&self) -> Priced {
        self.kernel.price(self.best.allocation.clone()).unwrap_or_else(|_| self.kernel.nothing_sold())
    }

    /// Withholds or restores one item at a time, for as long as that pays or until `most` assortments are priced.
    /// Each better solution is kept at a checkpoint, and shown to `watch` by its value.
    pub fn improve(&mut self, most: usize, stop: &Stop, watch: impl Fn(Score)) {
        let mut withheld: Vec<Item> = Vec::new();
        let mut trial = self.root.clone();
        let (items, mut unchanged) = (self.kernel.items(), 0);
        for item in (0..items).map(Item::at).cycle() {
            if unchanged == items || self.visited > most || self.is_due(stop) {
                return;
            }
            unchanged += 1;
            let is_restored = !self.best.is_offered[item];
            if is_restored {
                trial.copy_from(&self.root);
                for &other in withheld.iter().filter(|&&other| other != item) {
                    if self.is_due(stop) {
                        return;
                    }
                    self.withhold(&mut trial, other);
                }
            } else if self.best.allocation[item].is_some()
                && self.can_pay(&self.best, self.price(&self.best, item))
            {
                trial.copy_from(&self.best);
                self.withhold(&mut trial, item);
            } else {
                continue;
            }
            if trial.value > self.best.value {
                stop.checkpoint(|| {
                    std::mem::swap(&mut self.best, &mut trial);
                    watch(self.best.value);
                });
                withheld = Item::all(items).filter(|&item| !self.best.is_offered[item]).collect();
                unchanged = 0;
            }
        }
    }

    pub(super) fn is_due(&mut self, stop: &Stop) -> bool {
        stop.spend(std::mem::take(&mut self.looks), costs::BIDDER);
        stop.is_due()
    }

    /// A quick test that an assortment cannot beat the best, made before it is priced. One pass over the
    /// items gives utilities that are too low, if anything, and it can end as soon as they cost too much.
    pub(super) fn leaves_too_much(&mut self, assortment: &mut Assortment) -> bool {
        self.visited += 1;
        let welfare = self.kernel.welfare;
        let Some(slack) =
            (assortment.weight * welfare.per_revenue() - self.best.value).checked_div(welfare.per_utility())
        else {
            return false;
        };
        assortment.utilities.values_mut().fill(Money::ZERO);
        let mut left = slack;
        for &item in &self.order {
            let Some(holder) = assortment.allocation[item] else { continue };
            let price = self.kernel.weight[(holder, item)] - assortment.utilities[holder];
            self.looks += LOOKS_PER_ITEM + self.bidders[item].len();
            for &(buyer, value) in &self.bidders[item] {
                let rise = (value - price - assortment.utilities[buyer]).max(Money::ZERO);
                assortment.utilities[buyer] += rise;
                left -= rise.wide();
            }
            if left < 0 {
                return true;
            }
        }
        false
    }

    #[inline(always)]
    pub(super) fn price(&self, assortment: &Assortment, item: Item) -> Money {
        assortment.allocation[item]
            .map_or(Money::ZERO, |buyer| self.kernel.weight[(buyer, item)] - assortment.utilities[buyer])
    }

    /// Withholding an item takes its price off the matching's weight, and no solution is worth more than its weight.
    pub(super) fn can_pay(&self, assortment: &Assortment, price: Money) -> bool {
        (assortment.weight - price.wide()) * self.kernel.welfare.per_revenue() > self.best.value
    }

    fn withhold(&mut self, assortment: &mut Assortment, item: Item) {
        self.shift(assortment, item);
        self.reprice(assortment);
    }

    /// The item's buyer moves to his runner-up, whose buyer moves on in turn: one augmenting path.
    pub(super) fn shift(&self, assortment: &mut Assortment, item: Item) {
        assortment.weight -= self.price(assortment, item).wide();
        assortment.is_offered[item] = false;
        let mut displaced = assortment.allocation[item].take();
        while let Some(next) = displaced.and_then(|buyer| assortment.runner_up[buyer]) {
            displaced = std::mem::replace(&mut assortment.allocation[next], displaced);
        }
    }

    pub(super) fn reprice(&mut self, assortment: &mut Assortment) {
        self.visited += 1;
        assortment.utilities.values_mut().fill(Money::ZERO);
        assortment.runner_up.values_mut().fill(None);
        self.first_held.values_mut().fill(None);
        for (buyer, item) in assortment.allocation.pairs() {
            self.next_held[item] = self.first_held[buyer].replace(item);
        }
        self.raise_utilities(assortment, true);
        let welfare: Score =
            assortment.allocation.pairs().map(|(buyer, _)| assortment.utilities[buyer].wide()).sum();
        assortment.value = assortment.weight * self.kernel.welfare.per_revenue()
            - welfare * self.kernel.welfare.per_utility();
        self.raise_utilities(assortment, false);
    }

    /// Spreads the envy of the matched items, or of those left on offer.
    fn raise_utilities(&mut self, assortment: &mut Assortment, of_matched: bool) {
        self.queue.clear();
        for &item in &self.order {
            if assortment.is_offered[item] && assortment.allocation[item].is_some() == of_matched {
                self.is_queued[item] = true;
                self.queue.push(item);
            }
        }
        let mut head = 0;
        while let Some(&item) = self.queue.get(head) {
            head += 1;
            self.is_queued[item] = false;
            self.looks += LOOKS_PER_ITEM + self.bidders[item].len();
            let price = self.price(assortment, item);
            for &(buyer, value) in &self.bidders[item] {
                if value - price > assortment.utilities[buyer] {
                    (assortment.utilities[buyer], assortment.runner_up[buyer]) = (value - price, Some(item));
                    for held in std::iter::successors(self.first_held[buyer], |&held| self.next_held[held]) {
                        if !std::mem::replace(&mut self.is_queued[held], true) {
                            self.queue.push(held);
                        }
                    }
                }
            }
        }
    }
}

impl Assortment {
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.allocation.values_mut().copy_from_slice(source.allocation.values());
        self.is_offered.values_mut().copy_from_slice(source.is_offered.values());
        self.utilities.values_mut().copy_from_slice(source.utilities.values());
        self.runner_up.values_mut().copy_from_slice(source.runner_up.values());
        (self.weight, self.value) = (source.weight, source.value);
    }
}
