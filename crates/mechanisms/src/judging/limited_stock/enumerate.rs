//! Exact answers for small markets where no flow gives them: the max regret, and tight budgets.
//!
//! For each set of items that sell out, a dynamic program goes through the buyers. Its state is how
//! many copies of each scarce item have been sold and, for the regret, used by the benchmark.

use std::sync::atomic::{AtomicUsize, Ordering};

use robust_pricing_model::{Buyer, Id, Item, Money, PerItem, Score};
use robust_pricing_solvers::{Group, PriceBox, Stop};

use super::adversary::Least;
use super::bundles::{self, Bundle, Holder};
use crate::costs;
use crate::judging::problem::{Problem, Segment};

/// The most steps of one enumeration, by a generous count.
const MOST_STEPS: f64 = 3e7;

/// Scarce copies, by their digit of the state.
type Uses = Vec<(usize, u64)>;

/// One choice of a buyer: the copies that it uses, and what it adds to the total.
struct Move {
    uses: Uses,
    adds: Score,
    bundle: usize,
}

/// One step of the dynamic program: a single buyer, or the rest of a row, who are left no scarce copy.
struct Turn {
    buyer: Buyer,
    members: u64,
    is_rest: bool,
}

pub(crate) struct Enumeration<'a> {
    problem: &'a Problem<'a>,
    stop: &'a Stop,
    scarce: Vec<Item>,
    /// Each buyer's bundles.
    bundles: Vec<Vec<Bundle>>,
    turns: Vec<Turn>,
    /// About how many steps one enumeration takes.
    pub steps: usize,
    /// How many there have been.
    pub runs: AtomicUsize,
}

impl<'a> Enumeration<'a> {
    /// None if the market is too large, for the guarantee or `with_benchmark` for the regret.
    pub fn new(problem: &'a Problem, with_benchmark: bool, stop: &'a Stop) -> Option<Self> {
        let scarce: Vec<Item> = problem.items().filter(|&item| problem.is_scarce[item]).collect();
        let states: f64 = scarce.iter().map(|&item| problem.capacities[item] as f64 + 1.0).product();
        let options = |segment: Segment| match with_benchmark {
            true => (bundles::count(segment) * states).powi(2),
            false => bundles::count(segment) * (states + segment.bids.len() as f64),
        };
        // No more of a row's buyers can have scarce copies, from the seller or from the benchmark, than there are.
        let singles = |segment: Segment| {
            let scarce = segment.bids.iter().filter(|bid| problem.is_scarce[bid.item]);
            let copies: u64 = scarce.map(|bid| problem.capacities[bid.item]).sum();
            segment.count.min(if with_benchmark { 2 * copies } else { copies })
        };
        let steps_of = |segment: Segment| options(segment) * segment.count.min(singles(segment) + 1) as f64;
        let steps = 2f64.powi(scarce.len() as i32)
            * problem.segments().map(|(_, segment)| steps_of(segment)).sum::<f64>();
        if steps > MOST_STEPS {
            return None;
        }
        let (mut bundles, mut turns) = (Vec::new(), Vec::new());
        for (buyer, segment) in problem.segments() {
            bundles.push(bundles::all(segment, |item| problem.capacities[item]));
            turns.extend((0..singles(segment)).map(|_| Turn { buyer, members: 1, is_rest: false }));
            let members = segment.count - singles(segment);
            turns.extend((members > 0).then_some(Turn { buyer, members, is_rest: true }));
        }
        Some(Self { problem, stop, scarce, bundles, turns, steps: steps as usize, runs: 0.into() })
    }

    /// The least sum of `worth` over the copies sold in an outcome.
    pub fn least(&self, prices: &PriceBox, worth: &PerItem<Money>) -> Least {
        let greatest = self.greatest(prices, 1, |holder, is_on_shelf, options| {
            if holder.highest_values(is_on_shelf).is_some() {
                options.push((
                    self.uses(holder.segment, holder.bundle, 0),
                    -total(holder, |position| worth[holder.segment.bids[position].item]),
                ));
            }
        });
        match greatest {
            Some((total, groups)) => {
                Least { bound: -total, attained: -total, outcome: Some(groups), is_complete: true }
            }
            None => Least { bound: 0, attained: Score::MAX, outcome: None, is_complete: true },
        }
    }

    /// A regret that every list in the box has in some scenario and order. For a single list it is the max regret.
    pub fn regret(&self, prices: &PriceBox) -> Score {
        let costs = self.problem.costs;
        let greatest = self.greatest(prices, 2, |holder, is_on_shelf, options| {
            let Some(values) = holder.highest_values(is_on_shelf) else { return };
            let (segment, bids) = (holder.segment, holder.segment.bids);
            let profit =
                total(holder, |position| prices.upper[bids[position].item] - costs[bids[position].item]);
            let margin = |position: usize| values[position].min(segment.budget) - costs[bids[position].item];
            for bundle in &bundles::all(segment, |item| self.problem.capacities[item]) {
                let uses =
                    [self.uses(segment, holder.bundle, 0), self.uses(segment, bundle, self.scarce.len())]
                        .concat();
                options.push((uses, total(&Holder { bundle, ..*holder }, margin) - profit));
            }
        });
        greatest.map_or(0, |(regret, _)| regret)
    }

    fn uses(&self, segment: Segment, bundle: &Bundle, first_digit: usize) -> Uses {
        let held = segment.bids.iter().zip(bundle).filter(|(_, copies)| **copies > 0);
        held.filter_map(|(bid, &copies)| {
            Some((first_digit + self.scarce.binary_search(&bid.item).ok()?, copies))
        })
        .collect()
    }

    /// The greatest total of one option for each buyer, over all sets of items that sell out. The state has
    /// `sides` digits for each scarce item.
    fn greatest(
        &self,
        prices: &PriceBox,
        sides: usize,
        list: impl Fn(&Holder, &dyn Fn(Item) -> bool, &mut Vec<(Uses, Score)>),
    ) -> Option<(Score, Vec<Group>)> {
        self.runs.fetch_add(1, Ordering::Relaxed);
        let radices: Vec<u64> = self
            .scarce
            .iter()
            .map(|&item| self.problem.capacities[item] + 1)
            .collect::<Vec<_>>()
            .repeat(sides);
        let mut best: Option<(Score, Vec<Group>)> = None;
        for sold_out in 0..1usize << self.scarce.len() {
            let is_sold_out = |digit: usize| sold_out >> digit & 1 == 1;
            if self
                .scarce
                .iter()
                .enumerate()
                .any(|(digit, &item)| is_sold_out(digit) && !self.problem.is_offered(&prices.upper, item))
            {
                continue;
            }
            let is_on_shelf = |item: Item| !self.scarce.binary_search(&item).is_ok_and(is_sold_out);
            let mut table = Table::new(&radices);
            for turns in self.turns.chunk_by(|a, b| a.buyer == b.buyer) {
                let (segment, bundles) =
                    (self.problem.segment(turns[0].buyer), &self.bundles[turns[0].buyer.index()]);
                let (mut options, mut listed) = (Vec::new(), Vec::new());
                for (position, bundle) in bundles.iter().enumerate() {
                    let holder = Holder { segment, bundle, prices };
                    if holder.is_possible() {
                        list(&holder, &is_on_shelf, &mut listed);
                        options.extend(listed.drain(..).map(|(uses, adds)| Move {
                            uses,
                            adds,
                            bundle: position,
                        }));
                    }
                }
                self.stop.spend(bundles.len() + options.len(), costs::BUNDLE);
                for turn in turns {
                    if turn.is_rest {
                        options.retain(|option| option.uses.is_empty());
                    }
                    self.stop.spend(table.add_turn(&options, turn.members), costs::TABLE_ENTRY);
                }
            }
            let is_full = |digit: usize| digit < self.scarce.len() && is_sold_out(digit);
            if let Some((total, chosen)) =
                table.best(is_full).filter(|found| best.as_ref().is_none_or(|best| found.0 > best.0))
            {
                best = Some((total, self.groups(&chosen)));
            }
        }
        best
    }

    fn groups(&self, chosen: &[usize]) -> Vec<Group> {
        let group = |(&Turn { buyer, members, .. }, &chosen): (&Turn, &usize)| {
            let items = self.problem.segment(buyer).bids.iter().map(|bid| bid.item);
            let bundle =
                items.zip(self.bundles[buyer.index()][chosen].iter().copied()).filter(|held| held.1 > 0);
            Group { buyer, members, bundle: bundle.collect() }
        };
        self.turns.iter().zip(chosen).map(group).collect()
    }
}

fn total(holder: &Holder, amount: impl Fn(usize) -> Money) -> Score {
    holder
        .bundle
        .iter()
        .enumerate()
        .map(|(position, &copies)| amount(position).wide() * Score::from(copies))
        .sum()
}

/// For each turn so far and each state: the greatest total, the state before, and the bundle that led from it.
struct Table {
    radices: Vec<u64>,
    places: Vec<u64>,
    layers: Vec<Vec<Option<(Score, usize, usize)>>>,
}

impl Table {
    fn new(radices: &[u64]) -> Self {
        let mut places = vec![1];
        for radix in radices {
            places.push(places[places.len() - 1] * radix);
        }
        let mut first = vec![None; places[radices.len()] as usize];
        first[0] = Some((0, 0, 0));
        Self { radices: radices.to_vec(), places, layers: vec![first] }
    }

    fn digit(&self, state: usize, digit: usize) -> u64 {
        state as u64 / self.places[digit] % self.radices[digit]
    }

    /// `members` buyers choose one of the `options`. Returns how many entries it looked at.
    fn add_turn(&mut self, options: &[Move], members: u64) -> usize {
        let last = &self.layers[self.layers.len() - 1];
        let mut next = vec![None::<(Score, usize, usize)>; last.len()];
        for (state, entry) in last.iter().enumerate() {
            let Some((total, ..)) = entry else { continue };
            for option in options {
                if option
                    .uses
                    .iter()
                    .all(|&(digit, copies)| self.digit(state, digit) + copies < self.radices[digit])
                {
                    let after = state
                        + option
                            .uses
                            .iter()
                            .map(|&(digit, copies)| (self.places[digit] * copies) as usize)
                            .sum::<usize>();
                    let total = total + option.adds * Score::from(members);
                    if next[after].is_none_or(|(known, ..)| total > known) {
                        next[after] = Some((total, state, option.bundle));
                    }
                }
            }
        }
        let entries = last.len() + last.iter().flatten().count() * options.len();
        self.layers.push(next);
        entries
    }

    /// The greatest total among the states in which the given digits are full, and each turn's bundle in it.
    fn best(&self, is_full: impl Fn(usize) -> bool) -> Option<(Score, Vec<usize>)> {
        let fits = |state: usize| {
            (0..self.radices.len())
                .all(|digit| !is_full(digit) || self.digit(state, digit) + 1 == self.radices[digit])
        };
        let last = self.layers.last()?.iter().enumerate();
        let (total, mut state) = last
            .filter_map(|(state, entry)| Some(((*entry)?.0, state)))
            .filter(|&(_, state)| fits(state))
            .max()?;
        let mut chosen = Vec::new();
        for layer in self.layers[1..].iter().rev() {
            let (_, before, bundle) = layer[state]?;
            chosen.push(bundle);
            state = before;
        }
        chosen.reverse();
        Some((total, chosen))
    }
}
