//! The bound that prunes: any duals turn the envy rows into a penalty on each sale, in integers.
//!
//! Add each row, times a multiplier of the right sign, to the objective. A solution is then worth
//! at most a constant plus the reduced worth of its sales, and each item is sold at most once. This
//! holds for all multipliers and covers all sales, listed in the relaxation or not.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem, Score};

use super::domain::{Domain, Opening};
use super::relaxation::Relaxation;
use super::rows::{BySource, Deal, Envy};
use crate::envy_free::goal::{Cut, Goal};
use crate::stop::Stop;

/// How many columns a buyer is given for each item that he demands, and for each of his envy rows.
const COLUMNS: (usize, usize) = (4, 2);

/// A valuation takes at most this many bits and a multiplier that many, which leaves 29 for sums.
const VALUE_BITS: u32 = 89;
const MULTIPLIER_BITS: i32 = 98;
/// Finer multipliers than this gain nothing, since the duals are only so accurate.
const MOST_SHIFT: u32 = 30;
/// Columns that would each add less than this share of a grain, split over the items, are not worth another round.
const NOISE_PARTS: Score = 8;
/// Narrowing costs another pass, which pays only once the gap has shrunk by one part in this many.
const NARROWING_PARTS: Score = 4;
const BUYERS_PER_CHECK: usize = 32;

/// The multipliers, rounded to whole multiples of 2<sup>-`shift`</sup> of the objective's unit.
pub(super) struct Penalty<'a> {
    goal: &'a Goal,
    shift: u32,
    buyers: PerBuyer<Score>,
    items: PerItem<Score>,
    /// Each buyer's envy rows, by rising level.
    soothing: PerBuyer<Vec<(Envy, Score)>>,
    /// The envy rows of each source that have a positive multiplier, times the envier's demand.
    rousing: BySource<(Envy, Score)>,
    /// A convex combination of cuts, which is at least their minimum.
    cuts: Vec<(&'a Cut, Score)>,
    constant: Score,
    per_utility: Score,
    steps: Steps,
}

/// The utilities at which a sale's reduced worth rises and falls, in order.
#[derive(Default)]
struct Steps {
    gains: Vec<(Money, Score)>,
    losses: Vec<(Money, Score)>,
}

/// What a pass over all openings found.
pub(super) struct Appraisal {
    /// No solution in the domain that beats the target scores more.
    pub bound: Score,
    /// The sales that the relaxation should have.
    pub promising: Vec<Deal>,
    /// Whether one that it lacks would raise its value.
    pub is_lacking: bool,
}

impl<'a> Penalty<'a> {
    pub fn new(goal: &'a Goal, domain: &Domain, relaxation: &Relaxation) -> Self {
        let kernel = &goal.kernel;
        let unit = goal.top.wide() * kernel.welfare.per_revenue();
        let shift = (VALUE_BITS - unit.ilog2()).min(MOST_SHIFT);
        let scale = (unit << shift) as f64;
        let most = 2f64.powi(MULTIPLIER_BITS)
            / kernel.demands.values().iter().max().map_or(1.0, |&demand| demand as f64);
        // Only a row that holds with equality may have a negative multiplier.
        let round = |dual: f64, is_equality: bool| {
            (dual * scale).clamp(if is_equality { -most } else { 0.0 }, most) as Score
        };

        let buyers: PerBuyer<Score> =
            relaxation.buyers.iter().map(|(buyer, row)| round(row.value, domain.must_fill[buyer])).collect();
        let items: PerItem<Score> =
            relaxation.items.iter().map(|(item, row)| round(row.value, domain.must_sell[item])).collect();
        let mut soothing = PerBuyer::filled(kernel.buyers(), Vec::new());
        let mut rousing = BySource::new(kernel);
        for row in &relaxation.envies {
            let multiplier = round(row.value, false);
            soothing[row.key.buyer].push((row.key, multiplier));
            if multiplier > 0 {
                rousing.push(row.key.source, (row.key, multiplier * kernel.demands[row.key.buyer] as Score));
            }
        }

        let total: f64 = relaxation.cuts.iter().map(|row| row.value.max(0.0)).sum();
        let share =
            |dual: f64| (dual.max(0.0) / total.max(1e-9) * 0.999_999_999 * f64::from(1 << shift)) as Score;
        let mut cuts: Vec<_> =
            relaxation.cuts.iter().map(|row| (&goal.cuts[row.key], share(row.value))).collect();
        cuts.sort_by_key(|cut| -cut.1);
        cuts[0].1 += (1 << shift) - cuts.iter().map(|cut| cut.1).sum::<Score>();
        cuts.retain(|cut| cut.1 > 0);

        let constant =
            buyers.iter().map(|(buyer, &dual)| dual * kernel.demands[buyer] as Score).sum::<Score>()
                + items.values().iter().sum::<Score>()
                - cuts.iter().map(|(cut, share)| cut.ceiling * share).sum::<Score>();
        let per_utility = kernel.welfare.per_utility() << shift;
        Self {
            goal,
            shift,
            buyers,
            items,
            soothing,
            rousing,
            cuts,
            constant,
            per_utility,
            steps: Steps::default(),
        }
    }

    /// Bounds the domain, and removes from it the sales that cannot be part of a solution worth
    /// `target`. `narrowed_at` is the gap at which that was last done. Returns none if stopped.
    pub fn appraise(
        &mut self,
        domain: &mut Domain,
        relaxation: &Relaxation,
        target: Score,
        narrowed_at: &mut Score,
        stop: &Stop,
    ) -> Option<Appraisal> {
        let kernel = &self.goal.kernel;
        let mut excess = PerItem::filled(kernel.items(), 0);
        let mut best_worths: Vec<Score> = Vec::with_capacity(domain.size());
        let mut appraisal = Appraisal { bound: 0, promising: Vec::new(), is_lacking: false };
        let mut ranked: Vec<(Score, Deal)> = Vec::new();
        let noise = (self.goal.grain << self.shift) / (NOISE_PARTS * kernel.items() as Score);

        for (buyer, openings) in domain.openings.iter() {
            if (buyer.index() + 1).is_multiple_of(BUYERS_PER_CHECK) && stop.is_due() {
                return None;
            }
            let most_gain = self.most_gain(buyer);
            let wanted = COLUMNS.0 * kernel.demands[buyer] + COLUMNS.1 * self.soothing[buyer].len();
            // Sales that are worth less than this are neither listed nor looked at closely.
            let mut least = ((target << self.shift) - self.constant).min(0);
            ranked.clear();
            for opening in openings {
                let mut best = self.base_worth(buyer, opening.item) + most_gain;
                if best >= least {
                    best = Score::MIN;
                    self.walk(buyer, opening, |utility, worth, is_level| {
                        best = best.max(worth);
                        if is_level && worth >= least {
                            ranked.push((-worth, Deal { buyer, item: opening.item, utility }));
                        }
                    });
                }
                if ranked.len() > 2 * wanted {
                    least = keep_best(&mut ranked, wanted).min(0);
                }
                excess[opening.item] = best.max(excess[opening.item]);
                best_worths.push(best);
            }
            if ranked.len() > wanted {
                keep_best(&mut ranked, wanted);
            }
            appraisal.is_lacking |=
                ranked.iter().any(|&(loss, deal)| -loss > noise && !relaxation.has_deal(deal));
            appraisal.promising.extend(ranked.iter().map(|entry| entry.1));
        }

        let bound = self.constant + excess.values().iter().sum::<Score>();
        appraisal.bound = bound >> self.shift;
        let gap = appraisal.bound - target;
        if gap >= 0 && gap + gap / NARROWING_PARTS <= *narrowed_at {
            *narrowed_at = gap;
            self.narrow(domain, &best_worths, &excess, bound - (target << self.shift));
        }
        Some(appraisal)
    }

    /// A solution that makes a sale is worth at most the bound, less the sale's shortfall from the best for its item.
    fn narrow(&mut self, domain: &mut Domain, best_worths: &[Score], excess: &PerItem<Score>, gap: Score) {
        let mut best_worths = best_worths.iter();
        let per_utility = self.per_utility;
        for buyer in Buyer::all(domain.openings.count()) {
            domain.narrow(buyer, |opening| {
                let least = excess[opening.item] - gap;
                // The first utility that is good enough, and the last stretch that starts so.
                let (mut floor, mut last, mut end) = (None, (Money::ZERO, 0), None);
                if best_worths.next().is_some_and(|&best| best >= least) {
                    self.walk(buyer, opening, |utility, worth, _| match worth >= least {
                        true => (floor, last, end) = (floor.or(Some(utility)), (utility, worth), None),
                        false => end = end.or(Some(utility - Money::TICK)),
                    });
                }
                opening.floor = floor.unwrap_or(opening.cap + Money::TICK);
                opening.cap = end.unwrap_or(opening.cap);
                if floor.is_some() && (opening.cap - last.0).wide() * per_utility > last.1 - least {
                    opening.cap = last.0 + Money(((last.1 - least) / per_utility) as i64);
                }
            });
            // Leaving a buyer short, or an item unsold, gives up its multiplier.
            domain.must_fill[buyer] |= self.buyers[buyer] > gap;
        }
        for item in Item::all(excess.count()) {
            domain.must_sell[item] |= self.items[item] + excess[item] > gap;
        }
    }

    /// The reduced worth of a sale before utility and envy.
    #[inline]
    fn base_worth(&self, buyer: Buyer, item: Item) -> Score {
        let kernel = &self.goal.kernel;
        let bonus: Score = self.cuts.iter().map(|(cut, share)| cut.bonus((buyer, item)).wide() * share).sum();
        ((kernel.weight[(buyer, item)].wide() * kernel.welfare.per_revenue()) << self.shift)
            + bonus * self.goal.rate
            - self.buyers[buyer]
            - self.items[item]
    }

    /// The most that any utility can add to the reduced worth of a sale to `buyer`.
    fn most_gain(&self, buyer: Buyer) -> Score {
        let per_utility = if self.goal.kernel.has_relief() { 0 } else { self.per_utility };
        let (mut gain, mut most) = (0, 0);
        for (row, multiplier) in &self.soothing[buyer] {
            gain += multiplier;
            most = (gain - row.level.wide() * per_utility).max(most);
        }
        most
    }

    /// Shows `visit` the reduced worth at the opening's floor and wherever it jumps; in between it
    /// only falls. The flag marks the floor and the levels of the buyer's rows.
    #[inline]
    fn walk(&mut self, buyer: Buyer, opening: &Opening, mut visit: impl FnMut(Money, Score, bool)) {
        let mut worth = self.base_worth(buyer, opening.item);
        self.steps.fill(&self.goal.kernel, buyer, opening, &self.soothing[buyer], &self.rousing);
        let (mut gains, mut losses) = (&self.steps.gains[..], &self.steps.losses[..]);
        let mut utility = opening.floor;
        loop {
            let mut is_level = utility == opening.floor;
            while let [(level, gain), rest @ ..] = gains
                && *level <= utility
            {
                (worth, gains, is_level) = (worth + gain, rest, true);
            }
            while let [(level, loss), rest @ ..] = losses
                && *level <= utility
            {
                (worth, losses) = (worth - loss, rest);
            }
            visit(utility, worth - utility.wide() * self.per_utility, is_level);
            utility = match (gains.first(), losses.first()) {
                (Some(gain), Some(loss)) => gain.0.min(loss.0),
                (Some(step), None) | (None, Some(step)) => step.0,
                (None, None) => return,
            };
        }
    }
}

/// Keeps the `count` entries of least loss, and returns the worth of the best one dropped.
fn keep_best(ranked: &mut Vec<(Score, Deal)>, count: usize) -> Score {
    let worth = -ranked.select_nth_unstable_by_key(count, |entry| entry.0).1.0;
    ranked.truncate(count);
    worth
}

impl Steps {
    #[inline]
    fn fill(
        &mut self,
        kernel: &Kernel,
        buyer: Buyer,
        opening: &Opening,
        soothing: &[(Envy, Score)],
        rousing: &BySource<(Envy, Score)>,
    ) {
        let bare = Deal { buyer, item: opening.item, utility: Money::ZERO };
        let gains = soothing
            .iter()
            .filter_map(|&(row, gain)| Some((row.level - bare.comfort(kernel, row.source)?, gain)));
        self.gains.clear();
        if kernel.has_relief() {
            self.gains.extend(gains.filter(|step| step.0 <= opening.cap));
            self.gains.sort_unstable_by_key(|step| step.0);
        } else {
            self.gains.extend(gains.take_while(|step| step.0 <= opening.cap));
        }
        // Losses that the floor has passed already need no order.
        let mut passed = 0;
        self.losses.clear();
        for &(row, loss) in rousing.of(bare.pair()).filter(|(row, _)| row.buyer != buyer) {
            match bare.envied_from(kernel, row.buyer, row.level) {
                level if level <= opening.floor => passed += loss,
                level if level <= opening.cap => self.losses.push((level, loss)),
                _ => {}
            }
        }
        self.losses.push((opening.floor, passed));
        self.losses.sort_unstable_by_key(|step| step.0);
    }
}
