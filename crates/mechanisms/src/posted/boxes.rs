//! Spatial branch and bound (Horst and Tuy, 1996) over boxes of prices.
//!
//! The first boxes are split best first. Each is then searched depth first, in passes that aim ever
//! closer to the best value known. So memory stays flat, and the bound falls as time goes by.

use robust_pricing_model::Score;
use robust_pricing_solvers::{PriceBox, Stop};

use crate::choice::Prices;
use crate::judging::criterion::{Bounded, Candidate};
use crate::rules::allowed::Allowed;

/// Enough first boxes to share the work evenly, and to let the bound fall in small steps.
const FIRST_BOXES: usize = 512;
/// So many are searched side by side before what they found is shared. The course does not depend on the cores.
const BOXES_AT_ONCE: usize = 16;
/// A pass aims to close this share of the gap; if it was hardly dearer than the last, the next closes all but `BOLD_REST`.
const CAUTIOUS_REST: Score = 2;
const BOLD_REST: Score = 16;
/// To leave a gap of less than one part in so many saves little of a proof's work, and would mean doing it twice.
const NEGLIGIBLE_PART: Score = 200;

/// Improves `best`, and returns a bound on all prices. `report` is shown the value and the bound as they close in.
pub(super) fn search(
    allowed: &Allowed,
    criterion: &impl Bounded,
    best: &mut Candidate,
    report: impl Fn(Score, Score),
    stop: &Stop,
) -> Score {
    let mut open = first_boxes(allowed, criterion, best.value, stop);
    let highest = |open: &[(Score, PriceBox)], best: &Candidate| {
        open.iter().map(|entry| entry.0).fold(best.value, Score::max)
    };
    let (mut rest, mut last_work) = (CAUTIOUS_REST, 0);
    while !stop.is_due() {
        let gap_left = (highest(&open, best) - best.value) / rest;
        let aim = best.value + if gap_left > best.value.abs() / NEGLIGIBLE_PART { gap_left } else { 0 };
        open.retain(|entry| entry.0 > best.value);
        open.sort_by_key(|entry| -entry.0);
        let (due, mut work) = (open.partition_point(|entry| entry.0 > aim), 0);
        for start in (0..due).step_by(BOXES_AT_ONCE) {
            let batch = &mut open[start..due.min(start + BOXES_AT_ONCE)];
            let dives = stop.map(batch.iter().collect(), |(_, prices)| {
                Dive::run(allowed, prices, criterion, best, aim, stop)
            });
            for (entry, dive) in batch.iter_mut().zip(dives) {
                if !dive.is_cut_short {
                    entry.0 = entry.0.min(dive.bound);
                }
                work += dive.boxes;
                best.keep_better(dive.best);
            }
            report(best.value, highest(&open, best));
        }
        // A last pass leaves only lists whose own value could not be settled.
        if aim <= best.value {
            break;
        }
        rest = if work < 2 * last_work { rest.saturating_mul(BOLD_REST) } else { CAUTIOUS_REST };
        last_work = work;
    }
    highest(&open, best)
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
                let (bound, inherited) = criterion.bound(&half, &inherited, value - 1);
                open.extend((bound >= value).then_some((half, inherited)));
            }
        }
    }
    lists
}

fn first_boxes(
    allowed: &Allowed,
    criterion: &impl Bounded,
    enough: Score,
    stop: &Stop,
) -> Vec<(Score, PriceBox)> {
    let (whole, inherited) = (allowed.whole_box(), criterion.for_whole_box());
    let mut open = vec![(criterion.bound(&whole, &inherited, enough).0, whole)];
    for _ in 1..FIRST_BOXES {
        let Some(position) = (0..open.len()).max_by_key(|&position| open[position].0) else { break };
        let bound = open[position].0;
        let Some(halves) = allowed.halves(&open[position].1).filter(|_| bound > enough && !stop.is_due())
        else {
            break;
        };
        open.swap_remove(position);
        open.extend(halves.map(|half| (criterion.bound(&half, &inherited, enough).0.min(bound), half)));
    }
    open
}

/// One box, searched depth first until no part of it can beat `aim`.
struct Dive<'a> {
    allowed: &'a Allowed,
    best: Candidate,
    aim: Score,
    /// The greatest bound of a part that was left, and its centre, which is a likely place for a better list.
    bound: Score,
    promising: Option<Prices>,
    boxes: usize,
    is_cut_short: bool,
}

impl<'a> Dive<'a> {
    fn run(
        allowed: &'a Allowed,
        prices: &PriceBox,
        criterion: &impl Bounded,
        best: &Candidate,
        aim: Score,
        stop: &Stop,
    ) -> Self {
        let mut dive = Self {
            allowed,
            best: best.clone(),
            aim,
            bound: Score::MIN,
            promising: None,
            boxes: 0,
            is_cut_short: false,
        };
        dive.visit(prices, &criterion.for_whole_box(), criterion, stop);
        if let Some(promising) =
            dive.promising.take().filter(|_| dive.bound > dive.best.value && !dive.is_cut_short)
        {
            dive.best.try_prices(&allowed.fitted(&promising), criterion);
        }
        dive
    }

    fn visit<M: Bounded>(&mut self, prices: &PriceBox, inherited: &M::Inherited, criterion: &M, stop: &Stop) {
        self.is_cut_short = self.is_cut_short || stop.is_due();
        if self.is_cut_short {
            return;
        }
        self.boxes += 1;
        let enough = self.aim.max(self.best.value);
        let (bound, inherited) = criterion.bound(prices, inherited, enough);
        if bound > enough {
            if let Some(halves) = self.allowed.halves(prices) {
                for half in &halves {
                    self.visit(half, &inherited, criterion, stop);
                }
                return;
            }
            self.best.try_prices(&prices.lower, criterion);
        }
        if bound > self.bound {
            (self.bound, self.promising) = (bound, Some(prices.centre()));
        }
    }
}
