//! What a node of the search still allows.

use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem};

use super::formulation::Deal;

/// An item that a buyer may still get, and the utilities that it may leave him.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    pub item: Item,
    pub floor: Money,
    pub cap: Money,
}

/// One side of a branching.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Decision {
    Withhold(Item),
    Sell(Item),
    Forbid(Buyer, Item),
    Fix(Buyer, Item),
    /// For a buyer of one item: he gets one that leaves him this utility or more.
    AtLeast(Buyer, Money),
    /// He gets one that leaves him less, or none.
    Below(Buyer, Money),
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    /// Each buyer's openings, in the order of the items.
    pub openings: PerBuyer<Vec<Opening>>,
    /// Who must get his whole demand, as everyone with a positive utility must.
    pub must_fill: PerBuyer<bool>,
    pub must_sell: PerItem<bool>,
}

impl Domain {
    /// Allows every wanted pair up to its `cap`.
    pub fn new(kernel: &Kernel, cap: impl Fn((Buyer, Item)) -> Money) -> Self {
        let mut openings = PerBuyer::filled(kernel.buyers(), Vec::new());
        for pair @ (buyer, item) in kernel.wanted_pairs() {
            let (floor, cap) = (kernel.floor(pair), cap(pair));
            if cap >= floor {
                openings[buyer].push(Opening { item, floor, cap });
            }
        }
        Self {
            openings,
            must_fill: PerBuyer::filled(kernel.buyers(), false),
            must_sell: PerItem::filled(kernel.items(), false),
        }
    }

    pub fn size(&self) -> usize {
        self.openings.values().iter().map(Vec::len).sum()
    }

    pub fn opening(&self, buyer: Buyer, item: Item) -> Option<&Opening> {
        let openings = &self.openings[buyer];
        openings.binary_search_by_key(&item, |opening| opening.item).ok().map(|position| &openings[position])
    }

    pub fn allows(&self, deal: Deal) -> bool {
        self.opening(deal.buyer, deal.item)
            .is_some_and(|opening| (opening.floor..=opening.cap).contains(&deal.utility))
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Buyer, Item)> {
        self.openings
            .iter()
            .flat_map(|(buyer, openings)| openings.iter().map(move |opening| (buyer, opening.item)))
    }

    /// For each item, how many buyers may get it, and the last of them.
    pub fn takers(&self) -> PerItem<(usize, Buyer)> {
        let mut takers = PerItem::filled(self.must_sell.count(), (0, Buyer::at(0)));
        for (buyer, openings) in self.openings.iter() {
            for opening in openings.iter() {
                takers[opening.item] = (takers[opening.item].0 + 1, buyer);
            }
        }
        takers
    }

    /// The sales that every solution here makes.
    pub fn fixed(&self) -> Allocation {
        self.takers()
            .iter()
            .map(|(item, &(count, buyer))| (count == 1 && self.must_sell[item]).then_some(buyer))
            .collect()
    }

    pub fn decide(&mut self, decision: Decision) {
        match decision {
            Decision::Withhold(item) => self.remove_item(item, None),
            Decision::Sell(item) => self.must_sell[item] = true,
            Decision::Forbid(buyer, item) => self.openings[buyer].retain(|opening| opening.item != item),
            Decision::Fix(buyer, item) => {
                self.must_sell[item] = true;
                self.remove_item(item, Some(buyer));
            }
            Decision::AtLeast(buyer, level) => self.demand_utility(buyer, level),
            Decision::Below(buyer, level) => {
                self.narrow(buyer, |opening| opening.cap = opening.cap.min(level - Money::TICK))
            }
        }
    }

    /// The buyer gets his whole demand, and each item leaves him `least` or more.
    pub fn demand_utility(&mut self, buyer: Buyer, least: Money) {
        self.must_fill[buyer] = true;
        self.narrow(buyer, |opening| opening.floor = opening.floor.max(least));
    }

    /// Changes each opening of `buyer`, and drops those that are left with no utility to give.
    pub fn narrow(&mut self, buyer: Buyer, mut change: impl FnMut(&mut Opening)) {
        self.openings[buyer].retain_mut(|opening| {
            change(opening);
            opening.floor <= opening.cap
        });
    }

    fn remove_item(&mut self, item: Item, except: Option<Buyer>) {
        for buyer in Buyer::all(self.openings.count()).filter(|&buyer| Some(buyer) != except) {
            if let Ok(position) = self.openings[buyer].binary_search_by_key(&item, |opening| opening.item) {
                self.openings[buyer].remove(position);
            }
        }
    }
}
