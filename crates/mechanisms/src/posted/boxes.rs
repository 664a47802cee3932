//! Spatial branch and bound (Horst and Tuy, 1996) over boxes of prices.
//!
//! The first boxes are split best first. Each is then searched depth first, in passes that aim ever
//! closer to the best value known. So memory stays flat, and the bound falls as time goes by.

use std::sync::Arc;

use robust_pricing_model::Score;
use robust_pricing_solvers::{PriceBox, Stop, Work};

use crate::allotments::POSTED;
use crate::choice::Prices;
use crate::costs;
use crate::judging::criterion::{Bounded, Candidate};
use crate::judging::problem::Problem;
use crate::record::Record;
use crate::rules::allowed::Allowed;

/// Enough first boxes to share the work evenly, and to let the bound fall in small steps.
const FIRST_BOXES: usize = 512;
/// So many are searched side by side, each with a stack of boxes; fewer where those would hold more buyers than this. The
/// course does not depend on the cores.
const DIVES_AT_ONCE: [usize; 2] = [2, 16];
const MOST_BUYERS_AT_ONCE: usize = 40_000;
/// A pass aims to close this share of the gap; if it was hardly dearer than the last, the next closes all but `BOLD_REST`.
const CAUTIOUS_REST: Score = 2;
const BOLD_REST: Score = 16;
/// To leave a gap of less than one part in so many saves little of a proof's work, and would mean doing it twice.
const NEGLIGIBLE_PART: Score = 200;

/// Boxes in more dimensions than this never get small, unless the rules leave few lists.
const MOST_ITEMS: usize = 8;
const FEW_LISTS: f64 = 1e12;
/// A box takes as long as so many looks at a pair, whatever the market.
const PAIRS_PER_BOX: usize = 15;
const STEP: &str = "boxes";

/// The first boxes that are still open, each with its bound.
type Open = Vec<(Score, PriceBox)>;

/// Whether a search over boxes may come to an end.
pub(super) fn suit(problem: &Problem) -> bool {
    let allowed = &problem.allowed;
    allowed.open_items().len() <= MOST_ITEMS || (allowed.is_restricted() && allowed.count() <= FEW_LISTS)
}

/// Improves the list and the bound of the `record`, if boxes suit the problem.
pub(super) fn search(problem: &Problem, criterion: &impl Bounded, record: &Record, stop: &Stop) {
    if !suit(problem) || !record.is_open() || stop.is_due() {
        return;
    }
    let Some(open) = first_boxes(&problem.allowed, criterion, record, stop) else { return };
    let mut search = Search { problem, criterion, record, stop, open, pace: 1 };
    let (mut rest, mut last_boxes) = (CAUTIOUS_REST, 0);
    loop {
        let value = record.value();
        let gap_left = (highest(&search.open).max(value) - value) / rest;
        let aim = value + if gap_left > value.abs() / NEGLIGIBLE_PART { gap_left } else { 0 };
        // A last pass leaves only lists whose own value could not be settled.
        let Some(boxes) = search.pass(aim).filter(|_| aim > record.value()) else { return };
        rest = if boxes < 2 * last_boxes { rest.saturating_mul(BOLD_REST) } else { CAUTIOUS_REST };
        last_boxes = boxes;
    }
}

fn highest(open: &Open) -> Score {
    open.iter().map(|entry| entry.0).fold(Score::MIN, Score::max)
}

fn bound_of<C: Bounded>(
    criterion: &C,
    prices: &PriceBox,
    inherited: &C::Inherited,
    enough: Score,
    stop: &Stop,
) -> (Score, C::Inherited) {
    stop.spend(PAIRS_PER_BOX + criterion.pairs(inherited), costs::PAIR_IN_A_BOX);
    criterion.bound(prices, inherited, enough)
}

struct Search<'a, C> {
    problem: &'a Problem<'a>,
    criterion: &'a C,
    record: &'a Record<'a>,
    stop: &'a Stop,
    open: Open,
    /// The boxes of one dive between two checkpoints. It follows the work that they take.
    pace: usize,
}

impl<C: Bounded> Search<'_, C> {
    /// Searches each open box until no part of it can beat `aim`. Returns how many boxes that took; none if the search is over.
    fn pass(&mut self, aim: Score) -> Option<usize> {
        let Self { problem, criterion, record, stop, .. } = *self;
        let value = record.value();
        self.open.retain(|entry| entry.0 > value);
        self.open.sort_by_key(|entry| -entry.0);
        let at_once = (MOST_BUYERS_AT_ONCE / problem.buyers()).clamp(DIVES_AT_ONCE[0], DIVES_AT_ONCE[1]);
        let (mut due, mut dives, mut boxes) =
            (0..self.open.partition_point(|entry| entry.0 > aim), Vec::new(), 0);
        loop {
            let started = due.by_ref().take(at_once - dives.len());
            dives.extend(started.map(|position| Dive::new(position, &self.open[position].1, criterion)));
            let (mut best, before, pace) = (record.best(), stop.spent(), self.pace);
            let found = stop.map(dives.iter_mut().collect(), |dive| {
                dive.advance(&problem.allowed, criterion, best.clone(), (aim, pace), stop)
            });
            found.into_iter().for_each(|found| best.keep_better(found));
            let each = (stop.spent() - before) / dives.len().max(1) as Work;
            for dive in dives.extract_if(.., |dive| dive.stack.is_empty()) {
                self.open[dive.position].0 = self.open[dive.position].0.min(dive.bound);
                boxes += dive.boxes;
            }
            if each > POSTED.slice {
                self.pace = pace.div_ceil(2);
            } else if 4 * each < POSTED.slice && !dives.is_empty() {
                self.pace = 2 * pace;
            }
            record.keep(STEP, Some(&best), Some(highest(&self.open)), stop).then_some(())?;
            if dives.is_empty() && due.is_empty() {
                return Some(boxes);
            }
        }
    }
}

/// Lists that may reach `value`, by beam search: all of them, unless more than `width` boxes are open at some depth.
pub(super) fn reaching(
    allowed: &Allowed,
    criterion: &impl Bounded,
    value: Score,
    width: usize,
    stop: &Stop,
) -> Vec<Prices> {
    let (mut open, mut lists) = (vec![(allowed.whole_box(), criterion.for_whole_box())], Vec::new());
    while !open.is_empty() && width > 0 {
        let stride = open.len().div_ceil(width);
        for (prices, inherited) in
            std::mem::take(&mut open).into_iter().step_by(stride).take_while(|_| !stop.is_due())
        {
            let Some(halves) = allowed.halves(&prices) else {
                lists.push(prices.lower);
                continue;
            };
            for half in halves {
                let (bound, inherited) = bound_of(criterion, &half, &inherited, value - 1, stop);
                open.extend((bound >= value).then_some((half, inherited)));
            }
        }
    }
    lists
}

/// None if the search is over.
fn first_boxes(allowed: &Allowed, criterion: &impl Bounded, record: &Record, stop: &Stop) -> Option<Open> {
    let (whole, inherited) = (allowed.whole_box(), criterion.for_whole_box());
    let bound = |prices: &PriceBox| bound_of(criterion, prices, &inherited, record.value(), stop).0;
    let mut open = vec![(bound(&whole), whole)];
    for _ in 1..FIRST_BOXES {
        let position = (0..open.len()).max_by_key(|&position| open[position].0)?;
        let most = open[position].0;
        record.keep(STEP, None, Some(most), stop).then_some(())?;
        let Some(halves) = allowed.halves(&open[position].1) else { break };
        open.swap_remove(position);
        open.extend(halves.map(|half| (bound(&half).min(most), half)));
    }
    Some(open)
}

/// One of the first boxes, searched depth first.
struct Dive<C: Bounded> {
    position: usize,
    /// The parts that are still to be searched, the next one last.
    stack: Vec<(PriceBox, Arc<C::Inherited>)>,
    /// The greatest bound of a part that was left, and its centre, which is a likely place for a better list.
    bound: Score,
    promising: Option<Prices>,
    boxes: usize,
}

impl<C: Bounded> Dive<C> {
    fn new(position: usize, prices: &PriceBox, criterion: &C) -> Self {
        let stack = vec![(prices.clone(), Arc::new(criterion.for_whole_box()))];
        Self { position, stack, bound: Score::MIN, promising: None, boxes: 0 }
    }

    /// Searches up to `pace` boxes for a list that beats `aim`. Returns `best`, or a better list.
    fn advance(
        &mut self,
        allowed: &Allowed,
        criterion: &C,
        mut best: Candidate,
        (aim, pace): (Score, usize),
        stop: &Stop,
    ) -> Candidate {
        let mut pairs = 0;
        for _ in 0..pace {
            let Some((prices, inherited)) = self.stack.pop() else { break };
            self.boxes += 1;
            pairs += PAIRS_PER_BOX + criterion.pairs(&inherited);
            let enough = aim.max(best.value);
            let (bound, inherited) = criterion.bound(&prices, &inherited, enough);
            if bound > enough {
                if let Some([first, second]) = allowed.halves(&prices) {
                    let inherited = Arc::new(inherited);
                    self.stack.extend([(second, inherited.clone()), (first, inherited)]);
                    continue;
                }
                best.try_prices(&prices.lower, criterion);
            }
            if bound > self.bound {
                (self.bound, self.promising) = (bound, Some(prices.centre()));
            }
        }
        stop.spend(pairs, costs::PAIR_IN_A_BOX);
        if let Some(promising) = self.promising.take_if(|_| self.stack.is_empty() && self.bound > best.value)
        {
            best.try_prices(&allowed.fitted(&promising), criterion);
        }
        best
    }
}
