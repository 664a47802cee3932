//! What a node of the search still allows.

use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem};

use super::formulation::Column;

/// An item that a buyer may still get, with bounds on the utility that it leaves him.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OpenPair {
    pub item: Item,
    pub lower: Money,
    pub upper: Money,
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Domain {
    /// Each buyer's open pairs, in the order of the items.
    pub open_pairs: PerBuyer<Vec<OpenPair>>,
    /// Who must get his whole demand, as everyone with a positive utility must.
    pub must_fill: PerBuyer<bool>,
    pub must_sell: PerItem<bool>,
}

impl Domain {
    /// Allows every wanted pair up to the utility `upper`.
    pub fn new(kernel: &Kernel, upper: impl Fn((Buyer, Item)) -> Money) -> Self {
        let mut open_pairs = PerBuyer::filled(kernel.buyers(), Vec::new());
        for pair @ (buyer, item) in kernel.wanted_pairs() {
            let (lower, upper) = (kernel.least_utility(pair), upper(pair));
            if upper >= lower {
                open_pairs[buyer].push(OpenPair { item, lower, upper });
            }
        }
        let must_fill = PerBuyer::filled(kernel.buyers(), false);
        Self { open_pairs, must_fill, must_sell: PerItem::filled(kernel.items(), false) }
    }

    pub fn size(&self) -> usize {
        self.open_pairs.values().iter().map(Vec::len).sum()
    }

    pub fn open_pair(&self, buyer: Buyer, item: Item) -> Option<&OpenPair> {
        let open_pairs = &self.open_pairs[buyer];
        open_pairs
            .binary_search_by_key(&item, |open_pair| open_pair.item)
            .ok()
            .map(|position| &open_pairs[position])
    }

    pub fn allows(&self, column: Column) -> bool {
        self.open_pair(column.buyer, column.item)
            .is_some_and(|open_pair| (open_pair.lower..=open_pair.upper).contains(&column.utility))
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Buyer, Item)> {
        self.open_pairs
            .iter()
            .flat_map(|(buyer, open_pairs)| open_pairs.iter().map(move |open_pair| (buyer, open_pair.item)))
    }

    /// For each item, how many buyers may get it, and the last of them.
    pub fn takers(&self) -> PerItem<(usize, Buyer)> {
        let mut takers = PerItem::filled(self.must_sell.count(), (0, Buyer::at(0)));
        for (buyer, open_pairs) in self.open_pairs.iter() {
            for open_pair in open_pairs.iter() {
                takers[open_pair.item] = (takers[open_pair.item].0 + 1, buyer);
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
            Decision::Forbid(buyer, item) => {
                self.open_pairs[buyer].retain(|open_pair| open_pair.item != item)
            }
            Decision::Fix(buyer, item) => {
                self.must_sell[item] = true;
                self.remove_item(item, Some(buyer));
            }
            Decision::AtLeast(buyer, level) => self.demand_utility(buyer, level),
            Decision::Below(buyer, level) => {
                self.narrow(buyer, |open_pair| open_pair.upper = open_pair.upper.min(level - Money::TICK))
            }
        }
    }

    /// The buyer gets his whole demand, and each item leaves him `least` or more.
    pub fn demand_utility(&mut self, buyer: Buyer, least: Money) {
        self.must_fill[buyer] = true;
        self.narrow(buyer, |open_pair| open_pair.lower = open_pair.lower.max(least));
    }

    /// Changes each open pair of `buyer`, and drops those that are left with no utility to give.
    pub fn narrow(&mut self, buyer: Buyer, mut change: impl FnMut(&mut OpenPair)) {
        self.open_pairs[buyer].retain_mut(|open_pair| {
            change(open_pair);
            open_pair.lower <= open_pair.upper
        });
    }

    fn remove_item(&mut self, item: Item, except: Option<Buyer>) {
        for buyer in Buyer::all(self.open_pairs.count()).filter(|&buyer| Some(buyer) != except) {
            if let Ok(position) =
                self.open_pairs[buyer].binary_search_by_key(&item, |open_pair| open_pair.item)
            {
                self.open_pairs[buyer].remove(position);
            }
        }
    }
}
