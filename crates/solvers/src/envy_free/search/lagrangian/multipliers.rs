//! The bound that prunes: any duals turn the envy rows into a penalty on each sale, in integers.
//!
//! Add each row, times a multiplier of the right sign, to the objective. A solution is then worth
//! at most a constant plus the reduced worth of its sales, and each item is sold at most once. This
//! holds for all multipliers and covers all sales, listed in the relaxation or not.

use robust_pricing_model::{Buyer, Item, Money, PerBuyer, PerItem, Score};

use crate::envy_free::goal::{Cut, Goal};
use crate::envy_free::search::domain::{Domain, Opening};
use crate::envy_free::search::formulation::Source;
use crate::envy_free::search::relaxation::breakpoints::{Stairs, Step};
use crate::envy_free::search::relaxation::master::Relaxation;

/// A valuation takes at most this many bits and a multiplier that many, which leaves 29 for sums.
const VALUE_BITS: u32 = 89;
pub(crate) const MULTIPLIER_BITS: u32 = 98;
/// Finer multipliers than this gain nothing, since the duals are only so accurate.
const MOST_SHIFT: u32 = 30;

/// The multipliers, rounded to whole multiples of 2<sup>-`shift`</sup> of the objective's unit.
pub(crate) struct Penalty<'a> {
    pub goal: &'a Goal,
    pub shift: u32,
    pub buyers: PerBuyer<Score>,
    pub items: PerItem<Score>,
    /// What a tick of utility costs.
    pub per_utility: Score,
    stairs: Stairs<'a, Score>,
    /// A convex combination of cuts, which is at least their minimum.
    cuts: Vec<(&'a Cut, Score)>,
    /// Room for the steps of one pair that no other shares.
    gains: Vec<Step<Score>>,
    losses: Vec<(Money, Score)>,
}

/// Gives the multiplier nearest to a wanted one that has the right sign and cannot overflow. Only a row that
/// holds with equality may have a negative one.
pub(crate) fn valid_multiplier(goal: &Goal) -> impl Fn(Score, bool) -> Score + use<> {
    let most = (1 << MULTIPLIER_BITS)
        / goal.kernel.demands.values().iter().max().map_or(1, |&demand| demand as Score);
    move |wanted, is_equality| wanted.clamp(if is_equality { -most } else { 0 }, most)
}

impl<'a> Penalty<'a> {
    pub fn new(goal: &'a Goal, domain: &Domain, relaxation: &Relaxation) -> Self {
        let shift = (VALUE_BITS - goal.unit().ilog2()).min(MOST_SHIFT);
        let (scale, valid) = ((goal.unit() << shift) as f64, valid_multiplier(goal));
        let round = |dual: f64, is_equality: bool| valid((dual * scale) as Score, is_equality);
        let envies = relaxation.envies.iter().map(|row| (row.key, round(row.value, false)));

        let total: f64 = relaxation.cuts.iter().map(|row| row.value.max(0.0)).sum();
        let share =
            |dual: f64| (dual.max(0.0) / total.max(1e-9) * 0.999_999_999 * f64::from(1 << shift)) as Score;
        let mut cuts: Vec<_> =
            relaxation.cuts.iter().map(|row| (&goal.cuts[row.key], share(row.value))).collect();
        cuts.sort_by_key(|cut| -cut.1);
        cuts[0].1 += (1 << shift) - cuts.iter().map(|cut| cut.1).sum::<Score>();
        cuts.retain(|cut| cut.1 > 0);

        Self {
            goal,
            shift,
            buyers: relaxation
                .buyers
                .iter()
                .map(|(buyer, row)| round(row.value, domain.must_fill[buyer]))
                .collect(),
            items: relaxation
                .items
                .iter()
                .map(|(item, row)| round(row.value, domain.must_sell[item]))
                .collect(),
            per_utility: goal.kernel.welfare.per_utility() << shift,
            stairs: Stairs::new(&goal.kernel, envies, |multiplier| multiplier > 0),
            cuts,
            gains: Vec::new(),
            losses: Vec::new(),
        }
    }

    /// What every solution is worth before the reduced worth of its sales.
    pub fn constant(&self) -> Score {
        let demands = &self.goal.kernel.demands;
        self.buyers.iter().map(|(buyer, &dual)| dual * demands[buyer] as Score).sum::<Score>()
            + self.items.values().iter().sum::<Score>()
            - self.cuts.iter().map(|(cut, share)| cut.ceiling * share).sum::<Score>()
    }

    /// How many envy rows the buyer has.
    pub fn rows_of(&self, buyer: Buyer) -> usize {
        self.stairs.soothing[buyer].len()
    }

    /// The reduced worth of a sale before utility and envy.
    #[inline]
    pub fn base_worth(&self, buyer: Buyer, item: Item) -> Score {
        let kernel = &self.goal.kernel;
        let bonus: Score = self.cuts.iter().map(|(cut, share)| cut.bonus((buyer, item)).wide() * share).sum();
        ((kernel.weight[(buyer, item)].wide() * kernel.welfare.per_revenue()) << self.shift)
            + bonus * self.goal.rate
            - self.buyers[buyer]
            - self.items[item]
    }

    /// The most that any utility can add to the reduced worth of a sale to `buyer`.
    pub fn most_gain(&self, buyer: Buyer) -> Score {
        let per_utility = if self.goal.kernel.has_relief() { 0 } else { self.per_utility };
        let (mut gain, mut most) = (0, 0);
        for Step { row, tag: multiplier, .. } in &self.stairs.soothing[buyer] {
            gain += multiplier;
            most = (gain - row.level.wide() * per_utility).max(most);
        }
        most
    }

    /// Shows `visit` the reduced worth at the opening's floor and at the levels of the buyer's rows. In between it only falls.
    pub fn walk(&mut self, buyer: Buyer, opening: &Opening, mut visit: impl FnMut(Money, Score)) {
        let (kernel, pair) = (&self.goal.kernel, (buyer, opening.item));
        let mut worth = self.base_worth(buyer, opening.item);
        let loss = |step: &Step<Score>| step.tag * kernel.demands[step.row.buyer] as Score;
        // A sale gains from its buyer's rows, and loses by those of others that it rouses.
        let mut gains = self.stairs.of_buyer(buyer);
        if kernel.has_relief() {
            self.gains.clear();
            self.gains.extend(self.stairs.soothed_by(pair).filter(|step| step.at <= opening.cap));
            self.gains.sort_unstable_by_key(|step| step.at);
            gains = &self.gains;
        }
        // Losses that the floor has passed already need no order.
        self.losses.clear();
        for step in self.stairs.roused_by(pair) {
            if step.at <= opening.floor {
                worth -= loss(&step);
            } else if step.at <= opening.cap {
                self.losses.push((step.at, loss(&step)));
            }
        }
        self.losses.sort_unstable_by_key(|step| step.0);
        let (mut shared, mut own) = (self.stairs.of_item(opening.item), &self.losses[..]);
        let (value, mut utility) = (kernel.own[pair], opening.floor);
        // A buyer's rows for this very item count on neither side.
        loop {
            while let [step, rest @ ..] = gains
                && step.at <= utility
            {
                gains = rest;
                if step.row.source != Source::Item(opening.item) {
                    worth += step.tag;
                }
            }
            while let [step, rest @ ..] = shared
                && step.at <= utility - value
            {
                shared = rest;
                if step.row.buyer != buyer {
                    worth -= loss(step);
                }
            }
            while let [(level, loss), rest @ ..] = own
                && *level <= utility
            {
                (worth, own) = (worth - loss, rest);
            }
            visit(utility, worth - utility.wide() * self.per_utility);
            match gains.first() {
                Some(step) if step.at <= opening.cap => utility = step.at,
                _ => return,
            }
        }
    }
}
