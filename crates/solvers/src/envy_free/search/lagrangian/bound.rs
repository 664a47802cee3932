//! A pass of the penalty over a domain. It gives the bound, rules out sales, and finds the columns that are missing.

use robust_pricing_model::{Buyer, Id, Item, Money, PerBuyer, PerItem, Score};

use super::multipliers::{MULTIPLIER_BITS, Penalty, valid_multiplier};
use crate::envy_free::goal::Goal;
use crate::envy_free::search::domain::Domain;
use crate::envy_free::search::formulation::Deal;
use crate::envy_free::search::relaxation::lp_method::Approach;
use crate::envy_free::search::relaxation::master::{Candidate, Relaxation};
use crate::numerics::matching::Matching;
use crate::stop::Stop;

/// How many columns a buyer is given for each item that he demands, besides those for his envy rows.
const COLUMNS_PER_ITEM: usize = 4;
/// Rough duals move about, so a sale is listed even if it would lose one part in this many of the greatest valuation.
const ROUGH_LOSS_PARTS: Score = 50;
/// Columns that would each add less than this share of a grain, split over the items, are not worth another round.
const NOISE_PARTS: Score = 8;
/// Narrowing costs another pass, which pays only once the gap has shrunk by one part in this many.
const NARROWING_PARTS: Score = 3;
/// In the matching that polishes rough duals, the greatest valuation has this many bits. A weight is cut off at
/// that limit, and what must be sold or filled gets a bonus.
const POLISH_BITS: u32 = 30;
const POLISH_LIMIT: Score = 1 << 40;
const POLISH_BONUS: Score = 1 << 36;
const BUYERS_PER_CHECK: usize = 32;

/// What a pass over all openings found.
pub(crate) struct Appraisal {
    /// No solution in the domain that beats the target scores more.
    pub bound: Score,
    /// In order.
    pub candidates: Vec<Candidate>,
}

/// Bounds the domain, and removes from it the sales that cannot be part of a solution worth
/// `target`. `narrowed_at` is the gap at which that was last done. Returns none if stopped.
pub(crate) fn appraise(
    goal: &Goal,
    domain: &mut Domain,
    relaxation: &Relaxation,
    target: Score,
    narrowed_at: &mut Score,
    stop: &Stop,
) -> Option<Appraisal> {
    let mut pass =
        Pass { penalty: Penalty::new(goal, domain, relaxation), worths: Vec::with_capacity(domain.size()) };
    let candidates = pass.survey(domain, relaxation.approach, target, stop)?;
    if relaxation.approach.is_rough() {
        pass.polish(domain, stop);
    }
    let (excess, shift) = (pass.excess(domain), pass.penalty.shift);
    let bound = pass.bound(&excess);
    let gap = (bound >> shift) - target;
    if gap >= 0 && gap + gap / NARROWING_PARTS <= *narrowed_at {
        *narrowed_at = gap;
        pass.narrow(domain, &excess, bound - (target << shift));
    }
    Some(Appraisal { bound: bound >> shift, candidates })
}

struct Pass<'a> {
    penalty: Penalty<'a>,
    /// For each opening in turn, a reduced worth that none of its sales exceeds.
    worths: Vec<Score>,
}

impl Pass<'_> {
    /// Fills in the worths, and returns each buyer's best sales.
    fn survey(
        &mut self,
        domain: &Domain,
        approach: Approach,
        target: Score,
        stop: &Stop,
    ) -> Option<Vec<Candidate>> {
        let Self { penalty, worths } = self;
        let (goal, shift) = (penalty.goal, penalty.shift);
        let noise = (goal.grain << shift) / (NOISE_PARTS * goal.kernel.items() as Score);
        let least = match approach.is_rough() {
            true => -(goal.unit() << shift) / ROUGH_LOSS_PARTS,
            false => ((target << shift) - penalty.constant()).min(0),
        };
        let (mut candidates, mut ranked, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
        for (buyer, openings) in domain.openings.iter() {
            if (buyer.index() + 1).is_multiple_of(BUYERS_PER_CHECK) && stop.is_due() {
                return None;
            }
            let most_gain = penalty.most_gain(buyer);
            let wanted = COLUMNS_PER_ITEM * goal.kernel.demands[buyer]
                + (approach.tuning().columns_per_row * penalty.rows_of(buyer) as f64) as usize;
            // Sales that are worth less than this are neither listed nor looked at closely.
            let mut least = least;
            for opening in openings {
                let mut best = penalty.base_worth(buyer, opening.item) + most_gain;
                if best >= least {
                    best = Score::MIN;
                    penalty.walk(buyer, opening, |utility, worth| {
                        best = best.max(worth);
                        if worth >= least {
                            ranked.push((worth, Deal { buyer, item: opening.item, utility }));
                        }
                    });
                }
                if ranked.len() > 4 * wanted {
                    least = keep_best(&mut ranked, wanted, &mut scratch).min(0);
                }
                worths.push(best);
            }
            if ranked.len() > wanted {
                keep_best(&mut ranked, wanted, &mut scratch);
            }
            candidates
                .extend(ranked.drain(..).map(|(worth, deal)| Candidate { deal, would_pay: worth > noise }));
        }
        Some(candidates)
    }

    /// For each item, the reduced worth of its best use: a sale, or staying unsold and giving up its multiplier.
    fn excess(&self, domain: &Domain) -> PerItem<Score> {
        // An item that must be sold cannot stay unsold, so any amount is true of that.
        let unsold = |(item, &dual): (Item, &Score)| {
            if domain.must_sell[item] { -(1 << MULTIPLIER_BITS) } else { -dual }
        };
        let mut excess: PerItem<Score> = self.penalty.items.iter().map(unsold).collect();
        for ((_, item), &worth) in domain.pairs().zip(&self.worths) {
            excess[item] = excess[item].max(worth);
        }
        excess
    }

    fn bound(&self, excess: &PerItem<Score>) -> Score {
        self.penalty.constant() + excess.values().iter().sum::<Score>()
    }

    /// Given the multipliers of envy and cuts, the best ones for the buyers are the duals of a matching. Takes those if they are better.
    fn polish(&mut self, domain: &Domain, stop: &Stop) {
        let Penalty { goal, shift, ref buyers, ref items, .. } = self.penalty;
        let coarser = (goal.unit() << shift).ilog2().saturating_sub(POLISH_BITS);
        let bonus = |is_required: bool| if is_required { POLISH_BONUS } else { 0 };
        let mut edges = PerItem::filled(items.count(), Vec::new());
        for ((buyer, item), worth) in domain.pairs().zip(&self.worths) {
            let weight =
                ((worth + buyers[buyer] + items[item]) >> coarser).clamp(-POLISH_LIMIT, POLISH_LIMIT);
            let bonuses = bonus(domain.must_fill[buyer]) + bonus(domain.must_sell[item]);
            edges[item].push((buyer, Money((weight + bonuses) as i64)));
        }
        let (matching, valid) = (Matching::solve(&edges, &goal.kernel.demands, stop), valid_multiplier(goal));
        let polished = matching.utilities.iter().map(|(buyer, utility)| {
            let is_equality = domain.must_fill[buyer];
            valid((utility.wide() - bonus(is_equality)) << coarser, is_equality)
        });

        let before = self.bound(&self.excess(domain));
        let rough = self.replace_buyers(domain, polished.collect());
        if self.bound(&self.excess(domain)) > before {
            self.replace_buyers(domain, rough);
        }
    }

    /// Changes the buyers' multipliers, and returns the old ones.
    fn replace_buyers(&mut self, domain: &Domain, buyers: PerBuyer<Score>) -> PerBuyer<Score> {
        for ((buyer, _), worth) in domain.pairs().zip(&mut self.worths) {
            *worth += self.penalty.buyers[buyer] - buyers[buyer];
        }
        std::mem::replace(&mut self.penalty.buyers, buyers)
    }

    /// A solution that makes a sale is worth at most the bound, less the sale's shortfall from the best for its item.
    fn narrow(&mut self, domain: &mut Domain, excess: &PerItem<Score>, gap: Score) {
        let (penalty, mut worths) = (&mut self.penalty, self.worths.iter());
        let per_utility = penalty.per_utility;
        for buyer in Buyer::all(domain.openings.count()) {
            domain.narrow(buyer, |opening| {
                let least = excess[opening.item] - gap;
                // The first utility that is good enough, and the last stretch that starts so.
                let (mut floor, mut last, mut end) = (None, (Money::ZERO, 0), None);
                if worths.next().is_some_and(|&best| best >= least) {
                    penalty.walk(buyer, opening, |utility, worth| match worth >= least {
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
            domain.must_fill[buyer] |= penalty.buyers[buyer] > gap;
        }
        for item in Item::all(excess.count()) {
            domain.must_sell[item] |= penalty.items[item] + excess[item] > gap;
        }
    }
}

/// Keeps the `count` entries of greatest worth in their order, and returns the worth of the best one dropped.
fn keep_best(ranked: &mut Vec<(Score, Deal)>, count: usize, worths: &mut Vec<Score>) -> Score {
    worths.clear();
    worths.extend(ranked.iter().map(|entry| entry.0));
    let (better, &mut dropped, _) = worths.select_nth_unstable_by(count, |a, b| b.cmp(a));
    let mut ties = better.iter().filter(|&&worth| worth == dropped).count();
    ranked.retain(|&(worth, _)| {
        let is_tie_kept = worth == dropped && ties > 0;
        ties -= usize::from(is_tie_kept);
        worth > dropped || is_tie_kept
    });
    dropped
}
