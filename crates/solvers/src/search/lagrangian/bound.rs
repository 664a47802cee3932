//! One pass of the Lagrangian over all sales that a node allows. It serves three ends:
//!
//! - **The bound**, by the formula in `multipliers`.
//! - **Reduced-cost fixing** (Crowder, Johnson and Padberg, 1983): a sale is ruled out if making it would alone bring
//!   the bound below the target.
//! - **Pricing**, in the sense of column generation: the columns of greatest reduced cost go to the relaxation.

use robust_pricing_model::{Buyer, Id, Item, Money, PerBuyer, PerItem, Score};

use super::multipliers::{Lagrangian, MULTIPLIER_BITS, valid_multiplier};
use crate::blocks::matching::Matching;
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::search::domain::Domain;
use crate::search::formulation::Column;
use crate::search::log::Log;
use crate::search::relaxation::lp_method::LpMethod;
use crate::search::relaxation::master::{Candidate, Relaxation};

/// How many columns a buyer is given for each item that he demands, besides those for his envy rows.
const COLUMNS_PER_ITEM: usize = 4;
/// The duals of PDHG move about, so a sale is listed even if it would lose one part in this many of the greatest valuation.
const INEXACT_LOSS_PARTS: Score = 50;
/// Columns that would each add less than this share of a grain, split over the items, are not worth another round.
const NOISE_PARTS: Score = 8;
/// Reduced-cost fixing takes another pass, which pays only once the gap has shrunk by one part in this many.
const FIXING_PARTS: Score = 3;
/// In the matching that reoptimises the buyers' multipliers, the greatest valuation has this many bits. A weight is cut off at
/// that limit, and what must be sold or filled gets a bonus.
const MATCHING_BITS: u32 = 30;
const MATCHING_LIMIT: Score = 1 << 40;
const MATCHING_BONUS: Score = 1 << 36;
const BUYERS_PER_CHECK: usize = 32;

/// What a pass over all open pairs found.
pub(crate) struct Bounded {
    /// No solution in the domain that reaches the target scores more.
    pub bound: Score,
    /// The columns to add, in order.
    pub candidates: Vec<Candidate>,
}

/// Bounds the domain, and removes from it the sales that cannot be part of a solution worth
/// `target`. `fixed_at` is the gap at which that was last done. Returns none if stopped.
pub(crate) fn lagrangian_bound(
    goal: &Goal,
    domain: &mut Domain,
    relaxation: &Relaxation,
    target: Score,
    fixed_at: &mut Score,
    log: Option<&mut Log>,
    stop: &Stop,
) -> Option<Bounded> {
    let mut pass = Pass {
        lagrangian: Lagrangian::new(goal, domain, relaxation),
        reduced_costs: Vec::with_capacity(domain.size()),
    };
    let candidates = pass.price_columns(domain, relaxation.lp_method, target, stop)?;
    let (mut item_maxima, shift) = (pass.item_maxima(domain), pass.lagrangian.shift);
    if relaxation.lp_method.is_inexact() {
        pass.reoptimise_buyers(domain, &mut item_maxima, stop);
    }
    let bound = pass.bound(&item_maxima);
    let gap = (bound >> shift) - target;
    let before = log.is_some().then(|| domain.clone());
    if gap >= 0 && gap + gap / FIXING_PARTS <= *fixed_at {
        *fixed_at = gap;
        pass.fix_by_reduced_cost(domain, &item_maxima, bound - (target << shift));
    }
    if let Some(log) = log.filter(|_| gap < 0 || before.as_ref() != Some(domain)) {
        log.bound(&pass.lagrangian);
    }
    Some(Bounded { bound: bound >> shift, candidates })
}

struct Pass<'a> {
    lagrangian: Lagrangian<'a>,
    /// For each open pair in turn, a reduced cost that none of its sales exceeds.
    reduced_costs: Vec<Score>,
}

impl Pass<'_> {
    /// Fills in the reduced costs, and returns each buyer's best sales.
    fn price_columns(
        &mut self,
        domain: &Domain,
        lp_method: LpMethod,
        target: Score,
        stop: &Stop,
    ) -> Option<Vec<Candidate>> {
        let Self { lagrangian, reduced_costs } = self;
        let (goal, shift) = (lagrangian.goal, lagrangian.shift);
        let noise = (goal.grain << shift) / (NOISE_PARTS * goal.kernel.items() as Score);
        let least = match lp_method.is_inexact() {
            true => -(goal.unit() << shift) / INEXACT_LOSS_PARTS,
            false => ((target << shift) - lagrangian.constant()).min(0),
        };
        let (mut candidates, mut ranked, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
        for (buyer, open_pairs) in domain.open_pairs.iter() {
            if (buyer.index() + 1).is_multiple_of(BUYERS_PER_CHECK) && stop.is_due() {
                return None;
            }
            let most_gain = lagrangian.most_gain(buyer);
            let wanted = COLUMNS_PER_ITEM * goal.kernel.demands[buyer]
                + (lp_method.tuning().columns_per_row * lagrangian.rows_of(buyer) as f64) as usize;
            // Sales of a lower reduced cost than this are neither listed nor looked at closely.
            let mut least = least;
            for open_pair in open_pairs {
                let mut best = lagrangian.base_reduced_cost(buyer, open_pair.item) + most_gain;
                if best >= least {
                    best = Score::MIN;
                    lagrangian.visit_utilities(buyer, open_pair, |utility, reduced_cost| {
                        best = best.max(reduced_cost);
                        if reduced_cost >= least {
                            ranked.push((reduced_cost, Column { buyer, item: open_pair.item, utility }));
                        }
                    });
                }
                if ranked.len() > 4 * wanted {
                    least = keep_best(&mut ranked, wanted, &mut scratch).min(0);
                }
                reduced_costs.push(best);
            }
            if ranked.len() > wanted {
                keep_best(&mut ranked, wanted, &mut scratch);
            }
            candidates.extend(
                ranked
                    .drain(..)
                    .map(|(reduced_cost, column)| Candidate { column, would_pay: reduced_cost > noise }),
            );
        }
        Some(candidates)
    }

    /// For each item, the reduced cost of its best use: a sale, or staying unsold and giving up its multiplier.
    fn item_maxima(&self, domain: &Domain) -> PerItem<Score> {
        // An item that must be sold cannot stay unsold, so a very low amount stands for minus infinity.
        let unsold = |(item, &dual): (Item, &Score)| {
            if domain.must_sell[item] { -(1 << MULTIPLIER_BITS) } else { -dual }
        };
        let mut item_maxima: PerItem<Score> = self.lagrangian.of_items.iter().map(unsold).collect();
        for ((_, item), &reduced_cost) in domain.pairs().zip(&self.reduced_costs) {
            item_maxima[item] = item_maxima[item].max(reduced_cost);
        }
        item_maxima
    }

    fn bound(&self, item_maxima: &PerItem<Score>) -> Score {
        self.lagrangian.constant() + item_maxima.values().iter().sum::<Score>()
    }

    /// Given the multipliers of envy and cuts, the best ones for the buyers are the duals of a matching. Takes those if they are better.
    fn reoptimise_buyers(&mut self, domain: &Domain, item_maxima: &mut PerItem<Score>, stop: &Stop) {
        let Lagrangian { goal, shift, of_buyers: ref buyers, of_items: ref items, .. } = self.lagrangian;
        let coarser = (goal.unit() << shift).ilog2().saturating_sub(MATCHING_BITS);
        let bonus = |is_required: bool| if is_required { MATCHING_BONUS } else { 0 };
        let mut edges = PerItem::filled(items.count(), Vec::new());
        for ((buyer, item), reduced_cost) in domain.pairs().zip(&self.reduced_costs) {
            let weight = ((reduced_cost + buyers[buyer] + items[item]) >> coarser)
                .clamp(-MATCHING_LIMIT, MATCHING_LIMIT);
            let bonuses = bonus(domain.must_fill[buyer]) + bonus(domain.must_sell[item]);
            edges[item].push((buyer, Money((weight + bonuses) as i64)));
        }
        let (matching, valid) = (Matching::solve(&edges, &goal.kernel.demands, stop), valid_multiplier(goal));
        let reoptimised = matching.utilities.iter().map(|(buyer, utility)| {
            let is_equality = domain.must_fill[buyer];
            valid((utility.wide() - bonus(is_equality)) << coarser, is_equality)
        });

        let before = self.bound(item_maxima);
        let inexact = self.replace_buyers(domain, reoptimised.collect());
        let maxima = self.item_maxima(domain);
        if self.bound(&maxima) > before {
            self.replace_buyers(domain, inexact);
        } else {
            *item_maxima = maxima;
        }
    }

    /// Changes the buyers' multipliers, and returns the old ones.
    fn replace_buyers(&mut self, domain: &Domain, buyers: PerBuyer<Score>) -> PerBuyer<Score> {
        for ((buyer, _), reduced_cost) in domain.pairs().zip(&mut self.reduced_costs) {
            *reduced_cost += self.lagrangian.of_buyers[buyer] - buyers[buyer];
        }
        std::mem::replace(&mut self.lagrangian.of_buyers, buyers)
    }

    /// A solution that makes a sale is worth at most the bound, less the sale's shortfall from the best for its item.
    fn fix_by_reduced_cost(&mut self, domain: &mut Domain, item_maxima: &PerItem<Score>, gap: Score) {
        let (lagrangian, mut reduced_costs) = (&mut self.lagrangian, self.reduced_costs.iter());
        let per_utility = lagrangian.per_utility;
        for buyer in Buyer::all(domain.open_pairs.count()) {
            domain.narrow(buyer, |open_pair| {
                let least = item_maxima[open_pair.item] - gap;
                // The first utility that is good enough, and the last stretch that starts so.
                let (mut lower, mut last, mut end) = (None, (Money::ZERO, 0), None);
                if reduced_costs.next().is_some_and(|&best| best >= least) {
                    lagrangian.visit_utilities(buyer, open_pair, |utility, reduced_cost| {
                        match reduced_cost >= least {
                            true => {
                                (lower, last, end) = (lower.or(Some(utility)), (utility, reduced_cost), None)
                            }
                            false => end = end.or(Some(utility - Money::TICK)),
                        }
                    });
                }
                open_pair.lower = lower.unwrap_or(open_pair.upper + Money::TICK);
                open_pair.upper = end.unwrap_or(open_pair.upper);
                if lower.is_some() && (open_pair.upper - last.0).wide() * per_utility > last.1 - least {
                    open_pair.upper = last.0 + Money(((last.1 - least) / per_utility) as i64);
                }
            });
            // Leaving a buyer short, or an item unsold, gives up its multiplier.
            domain.must_fill[buyer] |= lagrangian.of_buyers[buyer] > gap;
        }
        for item in Item::all(item_maxima.count()) {
            domain.must_sell[item] |= lagrangian.of_items[item] + item_maxima[item] > gap;
        }
    }
}

/// Keeps the `count` entries of greatest reduced cost in their order, and returns that of the best one dropped.
fn keep_best(ranked: &mut Vec<(Score, Column)>, count: usize, reduced_costs: &mut Vec<Score>) -> Score {
    reduced_costs.clear();
    reduced_costs.extend(ranked.iter().map(|entry| entry.0));
    let (better, &mut dropped, _) = reduced_costs.select_nth_unstable_by(count, |a, b| b.cmp(a));
    let mut ties = better.iter().filter(|&&reduced_cost| reduced_cost == dropped).count();
    ranked.retain(|&(reduced_cost, _)| {
        let is_tie_kept = reduced_cost == dropped && ties > 0;
        ties -= usize::from(is_tie_kept);
        reduced_cost > dropped || is_tie_kept
    });
    dropped
}
