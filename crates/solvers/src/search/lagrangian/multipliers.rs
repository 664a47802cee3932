//! The Lagrangian relaxation of a node, in integers, and why its bound is true whatever the duals are.
//!
//! Every solution obeys each row of `formulation`. So adding the row's slack, times a multiplier of 0 or more, to the
//! objective cannot lower the solution's value. Where the node makes a row an equality, either sign will do. The cuts'
//! multipliers sum to exactly one, and such a mean is at least the minimum over the cuts that the goal takes.
//!
//! What results is a constant plus a *reduced cost* for each sale that the solution makes, where a positive one is a
//! gain. Each item is sold at most once, so
//!
//! ```text
//! value of any solution  <=  constant + sum over the items of the greatest reduced cost of a use of that item
//! ```
//!
//! That covers all columns, listed in the relaxation or not. So the floating-point duals are simply rounded, and an
//! error in them can weaken the bound but never falsify it (Neumaier and Shcherbina, 2004).

use robust_pricing_model::{Buyer, Item, Money, PerBuyer, PerItem, Score};

use crate::cut::Cut;
use crate::goal::Goal;
use crate::search::domain::{Domain, OpenPair};
use crate::search::formulation::{Clique, EnvyRow};
use crate::search::relaxation::breakpoints::{Breakpoint, Breakpoints};
use crate::search::relaxation::master::Relaxation;

/// A scaled valuation takes at most 89 bits and a multiplier 98, which leaves 29 of the 127 for sums.
const VALUE_BITS: u32 = 89;
pub(crate) const MULTIPLIER_BITS: u32 = 98;
/// Finer multipliers than this gain nothing, since the duals are only so accurate.
const MOST_SHIFT: u32 = 30;

/// The multipliers, in fixed point: each is a `Score` times 2<sup>`shift`</sup>.
pub(crate) struct Lagrangian<'a> {
    pub goal: &'a Goal,
    pub shift: u32,
    /// The multipliers of the rows of demand and of supply.
    pub of_buyers: PerBuyer<Score>,
    pub of_items: PerItem<Score>,
    /// What a tick of utility costs.
    pub per_utility: Score,
    /// The envy rows, each with its multiplier as its tag.
    breakpoints: Breakpoints<'a, Score>,
    /// A convex combination of cuts, which is at least their minimum.
    cuts: Vec<(&'a Cut, Score)>,
    /// Room for the breakpoints of one pair that no other shares.
    gains: Vec<Breakpoint<Score>>,
    losses: Vec<(Money, Score)>,
}

/// Gives the multiplier nearest to a wanted one that has the right sign and cannot overflow. Only a row that
/// holds with equality may have a negative one.
pub(crate) fn valid_multiplier(goal: &Goal) -> impl Fn(Score, bool) -> Score + use<> {
    let most = (1 << MULTIPLIER_BITS)
        / goal.kernel.demands.values().iter().max().map_or(1, |&demand| demand as Score);
    move |wanted, is_equality| wanted.clamp(if is_equality { -most } else { 0 }, most)
}

impl<'a> Lagrangian<'a> {
    pub fn new(goal: &'a Goal, domain: &Domain, relaxation: &Relaxation) -> Self {
        let shift = (VALUE_BITS - goal.unit().ilog2()).min(MOST_SHIFT);
        let (scale, valid) = ((goal.unit() << shift) as f64, valid_multiplier(goal));
        let round = |dual: f64, is_equality: bool| valid((dual * scale) as Score, is_equality);
        let envies = relaxation.envy_rows.iter().map(|row| (row.key, round(row.value, false)));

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
            of_buyers: relaxation
                .buyers
                .iter()
                .map(|(buyer, row)| round(row.value, domain.must_fill[buyer]))
                .collect(),
            of_items: relaxation
                .items
                .iter()
                .map(|(item, row)| round(row.value, domain.must_sell[item]))
                .collect(),
            per_utility: goal.kernel.welfare.per_utility() << shift,
            breakpoints: Breakpoints::new(&goal.kernel, envies, |multiplier| multiplier > 0),
            cuts,
            gains: Vec::new(),
            losses: Vec::new(),
        }
    }

    /// What every solution is worth before the reduced cost of its sales.
    pub fn constant(&self) -> Score {
        let demands = &self.goal.kernel.demands;
        self.of_buyers.iter().map(|(buyer, &dual)| dual * demands[buyer] as Score).sum::<Score>()
            + self.of_items.values().iter().sum::<Score>()
            - self.cuts.iter().map(|(cut, share)| cut.ceiling * share).sum::<Score>()
    }

    /// The position of each cut that counts, with its weight.
    pub fn cut_weights(&self) -> impl Iterator<Item = (usize, Score)> {
        self.cuts.iter().filter_map(|&(cut, weight)| {
            Some((self.goal.cuts.iter().position(|other| std::ptr::eq(other, cut))?, weight))
        })
    }

    /// Each envy row that counts, with its multiplier.
    pub fn of_envy_rows(&self) -> impl Iterator<Item = (EnvyRow, Score)> {
        let all = self.breakpoints.covering.values().iter().flatten();
        all.filter(|point| point.tag > 0).map(|point| (point.row, point.tag))
    }

    /// How many envy rows the buyer has.
    pub fn rows_of(&self, buyer: Buyer) -> usize {
        self.breakpoints.covering[buyer].len()
    }

    /// The reduced cost of a sale before utility and envy.
    #[inline(always)]
    pub fn base_reduced_cost(&self, buyer: Buyer, item: Item) -> Score {
        let kernel = &self.goal.kernel;
        let bonus: Score = self.cuts.iter().map(|(cut, share)| cut.bonus((buyer, item)).wide() * share).sum();
        ((kernel.weight[(buyer, item)].wide() * kernel.welfare.per_revenue()) << self.shift)
            + bonus * self.goal.rate
            - self.of_buyers[buyer]
            - self.of_items[item]
    }

    /// The most that any utility can add to the reduced cost of a sale to `buyer`.
    pub fn most_gain(&self, buyer: Buyer) -> Score {
        let per_utility = if self.goal.kernel.has_hull_slack() { 0 } else { self.per_utility };
        let (mut gain, mut most) = (0, 0);
        for Breakpoint { row, tag: multiplier, .. } in &self.breakpoints.covering[buyer] {
            gain += multiplier;
            most = (gain - row.level.wide() * per_utility).max(most);
        }
        most
    }

    /// Shows `visit` the reduced cost at the pair's least utility, and at each level from which it covers another of
    /// the buyer's envy rows. In between it only falls, so its greatest value is among these.
    pub fn visit_utilities(
        &mut self,
        buyer: Buyer,
        open_pair: &OpenPair,
        mut visit: impl FnMut(Money, Score),
    ) {
        let (kernel, pair) = (&self.goal.kernel, (buyer, open_pair.item));
        let mut reduced_cost = self.base_reduced_cost(buyer, open_pair.item);
        let loss = |point: &Breakpoint<Score>| point.tag * kernel.demands[point.row.buyer] as Score;
        // A sale gains the multiplier of each row that it covers, and loses that of each row whose envy it causes.
        let mut gains = self.breakpoints.of_buyer(buyer);
        if kernel.has_hull_slack() {
            self.gains.clear();
            self.gains.extend(self.breakpoints.covered_by(pair).filter(|point| point.at <= open_pair.upper));
            self.gains.sort_unstable_by_key(|point| point.at);
            gains = &self.gains;
        }
        // Losses that even the least utility brings need no order.
        self.losses.clear();
        for point in self.breakpoints.caused_by(pair) {
            if point.at <= open_pair.lower {
                reduced_cost -= loss(&point);
            } else if point.at <= open_pair.upper {
                self.losses.push((point.at, loss(&point)));
            }
        }
        self.losses.sort_unstable_by_key(|point| point.0);
        let (mut shared, mut own) = (self.breakpoints.of_item(open_pair.item), &self.losses[..]);
        let (value, mut utility) = (kernel.own[pair], open_pair.lower);
        // A buyer's rows for this very item count on neither side.
        loop {
            while let [point, rest @ ..] = gains
                && point.at <= utility
            {
                gains = rest;
                if point.row.clique != Clique::Item(open_pair.item) {
                    reduced_cost += point.tag;
                }
            }
            while let [point, rest @ ..] = shared
                && point.at <= utility - value
            {
                shared = rest;
                if point.row.buyer != buyer {
                    reduced_cost -= loss(point);
                }
            }
            while let [(level, loss), rest @ ..] = own
                && *level <= utility
            {
                (reduced_cost, own) = (reduced_cost - loss, rest);
            }
            visit(utility, reduced_cost - utility.wide() * self.per_utility);
            match gains.first() {
                Some(point) if point.at <= open_pair.upper => utility = point.at,
                _ => return,
            }
        }
    }
}
