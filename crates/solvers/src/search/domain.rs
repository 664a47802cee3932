//! What a node of the search still allows.

use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem};

use super::rows::Sale;

/// An item that a buyer may still get, and the utilities that it may leave him.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub item: Item,
    pub floor: Money,
    pub cap: Money,
}

/// One side of a branching.
#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    Withhold(Item),
    Sell(Item),
    Forbid(Buyer, Item),
    Fix(Buyer, Item),
}

#[derive(Clone, Debug)]
pub(super) struct Domain {
    /// Each buyer's offers, in the order of the items.
    pub offers: PerBuyer<Vec<Offer>>,
    /// Who must get his whole demand, as everyone with a positive utility must.
    pub must_fill: PerBuyer<bool>,
    pub must_sell: PerItem<bool>,
}

impl Domain {
    /// Allows every wanted pair up to its `cap`.
    pub fn new(kernel: &Kernel, cap: impl Fn((Buyer, Item)) -> Money) -> Self {
        let mut offers = PerBuyer::filled(kernel.buyers(), Vec::new());
        for item in Item::all(kernel.items()) {
            for buyer in Buyer::all(kernel.buyers()).filter(|&buyer| kernel.is_wanted((buyer, item))) {
                let cap = cap((buyer, item));
                offers[buyer].extend((cap >= Money::ZERO).then_some(Offer { item, floor: Money::ZERO, cap }));
            }
        }
        Self {
            offers,
            must_fill: PerBuyer::filled(kernel.buyers(), false),
            must_sell: PerItem::filled(kernel.items(), false),
        }
    }

    pub fn size(&self) -> usize {
        self.offers.values().iter().map(Vec::len).sum()
    }

    pub fn offer(&self, buyer: Buyer, item: Item) -> Option<&Offer> {
        let offers = &self.offers[buyer];
        offers.binary_search_by_key(&item, |offer| offer.item).ok().map(|position| &offers[position])
    }

    pub fn allows(&self, sale: Sale) -> bool {
        self.offer(sale.buyer, sale.item)
            .is_some_and(|offer| (offer.floor..=offer.cap).contains(&sale.utility))
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Buyer, Item)> {
        self.offers.iter().flat_map(|(buyer, offers)| offers.iter().map(move |offer| (buyer, offer.item)))
    }

    /// For each item, how many buyers may get it, and the last of them.
    pub fn takers(&self) -> PerItem<(usize, Buyer)> {
        let mut takers = PerItem::filled(self.must_sell.count(), (0, Buyer::at(0)));
        for (buyer, offers) in self.offers.iter() {
            offers.iter().for_each(|offer| takers[offer.item] = (takers[offer.item].0 + 1, buyer));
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
            Decision::Forbid(buyer, item) => self.offers[buyer].retain(|offer| offer.item != item),
            Decision::Fix(buyer, item) => {
                self.must_sell[item] = true;
                self.remove_item(item, Some(buyer));
            }
        }
    }

    /// Changes each offer of `buyer`, and drops those that are left with no utility to give.
    pub fn narrow(&mut self, buyer: Buyer, mut change: impl FnMut(&mut Offer)) {
        self.offers[buyer].retain_mut(|offer| {
            change(offer);
            offer.floor <= offer.cap
        });
    }

    fn remove_item(&mut self, item: Item, except: Option<Buyer>) {
        for buyer in Buyer::all(self.offers.count()).filter(|&buyer| Some(buyer) != except) {
            if let Ok(position) = self.offers[buyer].binary_search_by_key(&item, |offer| offer.item) {
                self.offers[buyer].remove(position);
            }
        }
    }
}
