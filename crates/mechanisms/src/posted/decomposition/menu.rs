//! All that one buyer may do while each price stays in some cell, as a short list.
//!
//! A *choice* names the item that sets his threshold, the *anchor*, with its cell; and the margin that he pays. It holds as
//! long as no other item is too cheap. So each other item may be in any of its cells from the dearest down to some last one,
//! whatever the others do. From one choice to the next few of those last cells change, and the list holds only the changes.

use robust_pricing_model::Money;

use super::domain::Cell;
use crate::choice::Liking;
use crate::judging::problem::{Bid, Problem, Segment};

/// One item's last cell changes.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub from: u32,
    pub to: u32,
    pub choices_before: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub shifts_before: u32,
    /// It is also the last cell of its own item. For buying nothing, the slot after all others.
    pub anchor: u32,
    /// The cell whose margin he pays.
    pub payer: u32,
    pub margin: Money,
}

/// Before the first shift, each item's last cell is its dearest.
#[derive(Clone, Default)]
pub(super) struct Menu {
    pub shifts: Vec<Shift>,
    pub choices: Vec<Choice>,
}

/// One of a buyer's items, as his threshold rises.
struct Rival<'a> {
    bid: Bid,
    cells: &'a [Cell],
    cost: Money,
    first_slot: usize,
    /// In so many cells it may lie below the threshold at its low, as it must.
    below: usize,
    /// In so many it may do so even at its high, so that he cannot choose it.
    harmless: usize,
    /// What he feels for the next cell of each kind.
    next: [Option<Liking>; 2],
}

impl Menu {
    /// Every list within the cells has a choice whose margin is at least what the buyer is sure to pay, and the same where
    /// each cell is one price. An anchor is judged at the lower end of its cell, and all else at the upper ends.
    pub fn of_buyer(problem: &Problem, segment: Segment, cells: &[&[Cell]], starts: &[usize]) -> Self {
        let mut writer = Writer::new(starts);
        let mut rivals: Vec<Rival> = (segment.bids.iter().zip(cells).zip(starts))
            .map(|((&bid, cells), &first_slot)| {
                Rival::new(segment, bid, cells, problem.costs[bid.item], first_slot)
            })
            .collect();
        let mut anchors = Vec::new();
        for (position, rival) in rivals.iter().enumerate() {
            for (index, cell) in rival.cells.iter().enumerate() {
                anchors.extend(
                    segment.sure_liking(&rival.bid, cell.lower).map(|liking| (liking, position, index)),
                );
            }
        }
        anchors.sort_by_key(|anchor| anchor.0);

        let mut counts = Vec::from_iter(rivals.iter().map(|rival| rival.below));
        let nothing = starts[rivals.len()];
        writer.write(&counts, nothing, nothing, Money::ZERO);
        let mut undercuts = Vec::new();
        for (threshold, position, index) in anchors {
            let own = &rivals[position];
            let anchor = own.first_slot + index;
            let margin = own.cells[index].upper.min(own.bid.low).min(segment.budget) - own.cost;
            undercuts.clear();
            for (other, rival) in rivals.iter_mut().enumerate() {
                rival.follow(threshold);
                counts[other] = rival.harmless;
                // In these cells he may choose the item, so that it caps what he is sure to pay.
                for cell in
                    &rival.cells[rival.harmless..if other == position { rival.harmless } else { rival.below }]
                {
                    match cell.upper - rival.cost {
                        less if less < margin => undercuts.push((less, other)),
                        _ => counts[other] += 1,
                    }
                }
            }
            counts[position] = index + 1;
            writer.write(&counts, anchor, anchor, margin);
            undercuts.sort_unstable_by_key(|&(margin, other)| (-margin, other));
            for same in undercuts.chunk_by(|one, other| one.0 == other.0) {
                for &(_, other) in same {
                    counts[other] += 1;
                }
                let (margin, other) = same[0];
                writer.write(&counts, anchor, rivals[other].first_slot + counts[other] - 1, margin);
            }
        }
        writer.finish()
    }

    /// For the rule that the first of two items is cheaper than the second, by `apart` or more: the choices that keep it, which pay nothing.
    pub fn of_order(cheaper: &[Cell], dearer: &[Cell], apart: Money, starts: &[usize]) -> Self {
        let mut writer = Writer::new(starts);
        for (index, cell) in cheaper.iter().enumerate() {
            let above = dearer.partition_point(|other| other.upper >= cell.lower + apart);
            writer.write(&[index + 1, above], index, index, Money::ZERO);
        }
        writer.finish()
    }
}

impl<'a> Rival<'a> {
    /// As it stands for a buyer who is sure to accept nothing.
    fn new(segment: Segment, bid: Bid, cells: &'a [Cell], cost: Money, first_slot: usize) -> Self {
        let below = cells.partition_point(|cell| segment.sure_liking(&bid, cell.upper).is_none());
        let harmless = cells.partition_point(|cell| segment.possible_liking(&bid, cell.upper).is_none());
        let mut rival = Self { bid, cells, cost, first_slot, below, harmless, next: [None; 2] };
        rival.look_ahead();
        rival
    }

    fn look_ahead(&mut self) {
        let Bid { item, low, high } = self.bid;
        let liking = |value: Money, count: usize| {
            self.cells.get(count).map(|cell| Liking::of(item, value, cell.upper))
        };
        self.next = [liking(low, self.below), liking(high, self.harmless)];
    }

    #[inline]
    fn follow(&mut self, threshold: Liking) {
        while self.next[0].is_some_and(|liking| liking <= threshold) {
            self.below += 1;
            self.look_ahead();
        }
        while self.next[1].is_some_and(|liking| liking <= threshold) {
            self.harmless += 1;
            self.look_ahead();
        }
    }
}

struct Writer<'a> {
    menu: Menu,
    starts: &'a [usize],
    /// How many cells each item may be in, after the shifts so far.
    counts: Vec<usize>,
}

impl<'a> Writer<'a> {
    fn new(starts: &'a [usize]) -> Self {
        Self { menu: Menu::default(), starts, counts: vec![1; starts.len() - 1] }
    }

    /// Menus take most of the search's memory, so they keep no room to grow.
    fn finish(mut self) -> Menu {
        self.menu.shifts.shrink_to_fit();
        self.menu.choices.shrink_to_fit();
        self.menu
    }

    /// Adds a choice under which each item is in its first `counts` cells, unless that leaves some item none.
    #[inline]
    fn write(&mut self, counts: &[usize], anchor: usize, payer: usize, margin: Money) {
        if counts.contains(&0) {
            return;
        }
        let Menu { shifts, choices } = &mut self.menu;
        for ((before, &count), first) in self.counts.iter_mut().zip(counts).zip(self.starts) {
            if *before != count {
                let [from, to] = [*before, count].map(|count| (first + count - 1) as u32);
                shifts.push(Shift { from, to, choices_before: choices.len() as u32 });
                *before = count;
            }
        }
        let shifts_before = shifts.len() as u32;
        choices.push(Choice { shifts_before, anchor: anchor as u32, payer: payer as u32, margin });
    }
}
