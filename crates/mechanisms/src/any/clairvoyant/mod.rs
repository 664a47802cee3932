//! A lower bound on the max regret of every mechanism of problem (4), on intervals with demands of one.
//! `docs/model.md` has the argument.
//!
//! It holds even for a *clairvoyant* seller, who fixes a price for each copy, then sees the true values, and sells to
//! whoever can pay. His *sure sales* are a matching of greatest revenue among the pairs whose low reaches the price.
//! If they take every copy, his prices sum to at most W(low), and his regret at the highs is at least W(high) - W(low).
//! So each item gives one *case*: that a copy of it is left out.
//!
//! A case is a zero-sum game between his plans and the adversary's replies, which is solved by the double oracle method:
//! each side in turn adds its best response to the other's mixed strategy. Floating point only suggests the weights of the
//! replies. `response.rs` proves what they are worth.

mod plan;
mod reply;
mod response;

use robust_pricing_model::{Item, Money, PerBuyer, PerItem, Score};
use robust_pricing_numerics::Equilibrium;
use robust_pricing_solvers::Stop;

use self::plan::Plan;
use self::reply::{Kind, Reply, Revenue};
use self::response::Response;
use crate::allotments::ANY;
use crate::costs;
use crate::reserved::ranges::{Ends, Ranges};

/// Weights are rounded to whole parts of this.
const WEIGHT_PARTS: f64 = 1e6;
/// The seller responds as often as the work allows, within these ends.
const MOST_ROUNDS: usize = 400;
const FEWEST_ROUNDS: usize = 10;
/// He gives up when so many rounds close less than this part of the gap.
const ROUNDS_TO_GAIN: usize = 25;
const LEAST_PART_OF_THE_GAP: Score = 20;
/// A reply must raise the value of a game by this share of it. So the rounds do not grow with the digits of the amounts.
const LEAST_GAIN: f64 = 1e-5;

/// Hands `keep` ever higher bounds on the max regret of any mechanism, until that says no more or one is `enough`.
pub(super) fn lower_bound(
    ranges: &Ranges,
    ends: &Ends,
    enough: Score,
    keep: impl Fn(Score) -> bool,
    stop: &Stop,
) {
    let Ends { at_lows, at_highs } = ends;
    let all_sure = (at_highs.best.weight - at_lows.best.bound).clamp(0, enough);
    // Without potentials every copy may sell. What each buyer adds to W(low) suits a market with copies to spare.
    let potentials =
        [PerBuyer::filled(ranges.demands.count(), Money::ZERO), at_lows.buyer_contributions(stop)]
            .map(|potentials| covering_plenty(ranges, potentials));
    let kinds = [Revenue::Dual(&potentials[0]), Revenue::Sure, Revenue::Dual(&potentials[1])]
        .map(|revenue| Kind::new(ranges, revenue));
    let replies = kinds.each_ref().map(|kind| Reply::new(ranges, &at_highs.best, kind)).into();
    let mut game = Game { ranges, kinds, replies, plans: Vec::new() };

    // An item that nobody wants earns nothing at the highs, so it needs no case.
    let mut bounds: PerItem<Score> =
        ranges.of.values().iter().map(|ranges| if ranges.is_empty() { all_sure } else { 0 }).collect();
    let weakest = |bounds: &PerItem<Score>| {
        bounds.iter().map(|(item, &bound)| (bound, item)).min().filter(|weakest| weakest.0 < all_sure)
    };
    // The first reply alone is exact where no two items compete for a buyer.
    let (mut weights, mut earlier_gap) = (vec![1.0], Score::MAX);
    for round in 1..=(ANY.looks_for_the_bound / ranges.size().max(1)).clamp(FEWEST_ROUNDS, MOST_ROUNDS) {
        if weakest(&bounds).is_none() {
            break;
        }
        stop.spend(
            ranges.size() * (1 + weights.iter().filter(|&&weight| weight > 0.0).count()),
            costs::RANGE,
        );
        let response = game.respond_to(&weights);
        for (bound, &found) in bounds.values_mut().iter_mut().zip(response.bounds(stop).values()) {
            *bound = found.max(*bound);
        }
        let Some((bound, case)) = weakest(&bounds).filter(|weakest| keep(weakest.0)) else { break };
        if round.is_multiple_of(ROUNDS_TO_GAIN) {
            let gap = all_sure - bound;
            if earlier_gap - gap < gap / LEAST_PART_OF_THE_GAP {
                break;
            }
            earlier_gap = gap;
        }
        game.add_plan(response.plan_without(case, stop));
        let Some(better) = game.next_weights(case, [bound, all_sure], stop) else { break };
        weights = better;
    }
    keep(weakest(&bounds).map_or(all_sure, |weakest| weakest.0));
}

/// Of an item with more copies than all buyers want, `ranges` counts only some. The others change no bound if no price of
/// theirs adds to the dual, so each buyer's potential must be at least his high on such an item.
fn covering_plenty(ranges: &Ranges, mut potentials: PerBuyer<Money>) -> PerBuyer<Money> {
    let demand: u64 = ranges.demands.values().iter().sum();
    for range in ranges.of.iter().filter(|&(item, _)| ranges.copies[item] > demand).flat_map(|entry| entry.1)
    {
        potentials[range.buyer] = potentials[range.buyer].max(range.high);
    }
    potentials
}

/// The strategies that have been found so far. All cases share them.
struct Game<'a> {
    ranges: &'a Ranges<'a>,
    kinds: [Kind<'a>; 3],
    replies: Vec<Reply>,
    /// Each with its regret under each reply.
    plans: Vec<(Plan, Vec<f64>)>,
}

impl Game<'_> {
    fn respond_to(&self, weights: &[f64]) -> Response<'_> {
        let whole = weights.iter().map(|weight| (weight * WEIGHT_PARTS).round() as Score);
        Response::new(self.ranges, whole.zip(&self.replies).filter(|entry| entry.0 > 0).collect())
    }

    fn add_plan(&mut self, plan: Plan) {
        let regrets = self.replies.iter().map(|reply| reply.regret_of(&plan) as f64).collect();
        self.plans.push((plan, regrets));
    }

    fn add_reply(&mut self, reply: Reply) {
        for (plan, regrets) in &mut self.plans {
            regrets.push(reply.regret_of(plan) as f64);
        }
        self.replies.push(reply);
    }

    /// The equilibrium of `case` among the strategies so far, and the plans of its rows.
    fn solve(&self, case: Item, stop: &Stop) -> Option<(Equilibrium, Vec<&Plan>)> {
        let of_case = self.plans.iter().filter(|entry| entry.0.leaves_out(case));
        let (plans, regrets): (_, Vec<&[f64]>) = of_case.map(|(plan, regrets)| (plan, &regrets[..])).unzip();
        stop.spend(
            regrets.len() * self.replies.len() * regrets.len().min(self.replies.len()),
            costs::VALUATION,
        );
        Some((Equilibrium::of(&regrets, stop)?, plans))
    }

    /// New weights of the replies for `case`; none if they cannot raise its `bound`. While the plans so far keep the
    /// regret below the `goal`, the adversary first responds to them.
    fn next_weights(&mut self, case: Item, [bound, goal]: [Score; 2], stop: &Stop) -> Option<Vec<f64>> {
        let is_above = |value: f64, known: f64| value > known + LEAST_GAIN * known.abs().max(1.0);
        let (found, plans) = self.solve(case, stop)?;
        if found.value >= goal as f64 {
            return Some(found.columns);
        }
        let mixed = Vec::from_iter(found.rows.iter().copied().zip(plans).filter(|entry| entry.0 > 0.0));
        let mean_regret = |reply: &Reply| {
            mixed.iter().map(|(share, plan)| share * reply.regret_of(plan) as f64).sum::<f64>()
        };
        let replies = self.kinds.each_ref().map(|kind| Reply::against(self.ranges, &mixed, kind, stop));
        let better =
            Vec::from_iter(replies.into_iter().filter(|reply| is_above(mean_regret(reply), found.value)));
        if better.is_empty() {
            return is_above(found.value, bound as f64).then_some(found.columns);
        }
        for reply in better {
            self.add_reply(reply);
        }
        Some(self.solve(case, stop)?.0.columns)
    }
}
