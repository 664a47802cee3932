//! Gives a solution of the rival's second choices, which make its cut stronger where there are items to spare.
//!
//! The utilities stay as they are. So whether anybody would envy a sale does not depend on the other sales, and each buyer
//! has a fixed list of options. The best second choices for given first ones are then a matching, and so are the best
//! first choices for given second ones. The two take turns.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem};

use crate::blocks::least_price::most_utility;
use crate::blocks::matching::Matching;
use crate::costs;
use crate::cut::{Cut, CutSale, Ends};
use crate::interface::stop::Stop;

/// Only so many of a buyer's best items are tried.
const MOST_OPTIONS: usize = 16;
/// Later turns seldom gain.
const MOST_TURNS: usize = 4;
/// The last matching takes each pair to be sold this much more, so that the pairs which this seller avoids get second
/// choices too. The next seller would turn to those.
const LEAST_SHARE: f64 = 0.01;
/// The matchings count in whole numbers, with the greatest valuation at this.
const WEIGHT_RANGE: f64 = (1u64 << 32) as f64;

/// How much a seller sells of each pair, from 0 to 1. A pair may be listed in parts.
pub(crate) type Shares = [((Buyer, Item), f64)];

/// The cut of the rival's `sales`, with choices that earn most against the seller's `shares`.
pub(crate) fn cut_against(kernel: &Kernel, sales: Vec<CutSale>, shares: &Shares, stop: &Stop) -> Cut {
    if sales.len() == kernel.items() {
        return Cut::from_rival(kernel, sales);
    }
    let mut slots = slots(kernel, &sales, shares, stop);
    let earning = |slots: &[Slot]| slots.iter().map(|slot| slot.earning(slot.chosen, 0.0)).sum::<f64>();
    for _ in 0..MOST_TURNS {
        let before = earning(&slots);
        rematch(kernel, &mut slots, Slot::first, 0.0, stop);
        rematch(kernel, &mut slots, Slot::second, 0.0, stop);
        if earning(&slots) <= before {
            break;
        }
    }
    rematch(kernel, &mut slots, Slot::first, LEAST_SHARE, stop);
    Cut::from_rival(kernel, slots.iter().filter_map(Slot::sale).collect())
}

/// An item that a buyer may get at their utility without anybody's envy.
#[derive(Clone, Copy)]
struct Choice {
    item: Item,
    ends: Ends,
    /// How much of this pair the seller sells.
    share: f64,
}

/// A first and a second choice.
type Chosen = [Option<Choice>; 2];

/// One sale of the rival's, while its items are being chosen.
struct Slot {
    buyer: Buyer,
    utility: Money,
    has_room_for_both: bool,
    options: Vec<Choice>,
    chosen: Chosen,
}

impl Slot {
    fn first(&self) -> Option<Choice> {
        self.chosen[0]
    }

    /// Or the only choice of a buyer with some utility, who must not be left without an item.
    fn second(&self) -> Option<Choice> {
        self.chosen[1].or(self.first().filter(|_| self.utility.is_positive()))
    }

    /// What the cut shows for this sale before its utility, if the seller sells `more` of each pair than their share.
    fn earning(&self, [first, second]: Chosen, more: f64) -> f64 {
        let Some(first) = first else { return 0.0 };
        let loss = |choice: Choice, bonus: Money| bonus.0 as f64 * (choice.share + more);
        let lost = second.map_or(loss(first, first.ends.width()), |second| {
            let bonuses = first.ends.bonuses(second.ends, self.has_room_for_both);
            loss(first, bonuses[0]) + loss(second, bonuses[1])
        });
        first.ends.high.0 as f64 - lost
    }

    fn sale(&self) -> Option<CutSale> {
        let (item, second) = (self.first()?.item, self.chosen[1].map(|second| second.item));
        Some(CutSale { buyer: self.buyer, item, utility: self.utility, second })
    }
}

/// The one of the greater high comes first. The other is dropped if the rival would never switch to it.
fn in_order(kept: Option<Choice>, new: Choice) -> Chosen {
    let Some(kept) = kept else { return [Some(new), None] };
    let (first, second) = if kept.ends.high >= new.ends.high { (kept, new) } else { (new, kept) };
    [Some(first), (second.ends.high > first.ends.low).then_some(second)]
}

fn slots(kernel: &Kernel, sales: &[CutSale], shares: &Shares, stop: &Stop) -> Vec<Slot> {
    let mut utilities = PerBuyer::filled(kernel.buyers(), Money::ZERO);
    for sale in sales {
        utilities[sale.buyer] = sale.utility;
    }
    let mut sold = PerBuyer::filled(kernel.buyers(), Vec::new());
    for &((buyer, item), share) in shares {
        sold[buyer].push((item, share));
    }
    let unenvied = unenvied_items(kernel, &utilities, stop);
    let slot = |&CutSale { buyer, item, utility, .. }: &CutSale| {
        let choice = |item: Item| Choice {
            item,
            ends: Ends::of(kernel, (buyer, item)),
            share: sold[buyer].iter().filter(|part| part.0 == item).map(|part| part.1).sum(),
        };
        let others = unenvied[buyer].iter().copied().filter(|&other| other != item);
        Slot {
            buyer,
            utility,
            has_room_for_both: kernel.demands[buyer] > 1,
            options: others.chain([item]).map(choice).collect(),
            chosen: [Some(choice(item)), None],
        }
    };
    sales.iter().map(slot).collect()
}

/// For each buyer, the best items that can leave them their utility at a price which covers the cost and tempts nobody else.
fn unenvied_items(kernel: &Kernel, utilities: &PerBuyer<Money>, stop: &Stop) -> PerBuyer<Vec<Item>> {
    let mut unenvied = PerBuyer::filled(kernel.buyers(), Vec::new());
    for item in Item::all(kernel.items()) {
        let most = most_utility(kernel, item, |buyer| utilities[buyer]);
        for (buyer, high) in kernel.high.listed_of(item) {
            if high.is_positive() && utilities[buyer] <= most(buyer) {
                unenvied[buyer].push(item);
            }
        }
    }
    stop.spend(kernel.high.amounts().len(), costs::EDGE);
    for (buyer, items) in Buyer::all(kernel.buyers()).zip(unenvied.values_mut()) {
        stop.spend(items.len(), costs::OPEN_PAIR);
        items.sort_by_cached_key(|&item| -kernel.high[(buyer, item)]);
        items.truncate(MOST_OPTIONS);
    }
    unenvied
}

/// Each slot keeps one choice, and the other is matched anew among the items that nobody keeps. So no item is chosen twice.
fn rematch(kernel: &Kernel, slots: &mut [Slot], keep: fn(&Slot) -> Option<Choice>, more: f64, stop: &Stop) {
    let mut is_kept = PerItem::filled(kernel.items(), false);
    for choice in slots.iter().filter_map(keep) {
        is_kept[choice.item] = true;
    }
    let highs = slots.iter().flat_map(|slot| &slot.options).map(|option| option.ends.high);
    let scale = WEIGHT_RANGE / highs.fold(Money::TICK, Money::max).0 as f64;
    // The slots stand in the buyers' place.
    let mut edges = PerItem::filled(kernel.items(), Vec::new());
    for (at, slot) in slots.iter().enumerate() {
        stop.spend(slot.options.len(), costs::OPEN_PAIR);
        let alone = slot.earning([keep(slot), None], more);
        for &option in slot.options.iter().filter(|option| !is_kept[option.item]) {
            let gain = slot.earning(in_order(keep(slot), option), more) - alone;
            if gain > 0.0 {
                edges[option.item].push((Buyer::at(at), Money((gain * scale) as i64)));
            }
        }
    }
    let matching = Matching::solve(&edges, &PerBuyer::filled(slots.len(), 1), stop);
    for slot in slots.iter_mut() {
        slot.chosen = [keep(slot), None];
    }
    for (at, item) in matching.allocation.pairs() {
        let slot = &mut slots[at.index()];
        if let Some(&option) = slot.options.iter().find(|option| option.item == item) {
            slot.chosen = in_order(slot.first(), option);
        }
    }
}
