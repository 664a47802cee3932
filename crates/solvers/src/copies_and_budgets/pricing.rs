//! The best prices for a given allocation.
//!
//! What a buyer can afford at some prices, he can afford at all lower ones. So envy at the highest prices
//! of a box forces a price down throughout the box, and only a budget that is exceeded leaves a choice.

use robust_pricing_model::{Item, Money, PerItem, Score};

use super::problem::{Problem, Sales};
use crate::blocks::groups::{Bundle, Group, copies};
use crate::blocks::price_box::PriceBox;
use crate::costs;
use crate::interface::stop::Stop;

/// Where any good prices will do, the search for them ends after this many boxes.
const QUICK_BOXES: usize = 40;
/// Each attempt prices the whole allocation, so the stopping rule is asked only now and then.
const ATTEMPTS_PER_CHECK: usize = 16;

/// The bundles of the first buyers. Later buyers can only add to their constraints.
pub(super) struct Pricing<'a> {
    problem: &'a Problem<'a>,
    groups: &'a [Group],
    holders: PerItem<Holders>,
}

/// Who has copies of an item.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holders {
    Nobody,
    /// The only member of the group at this position.
    Only(usize),
    Several,
}

fn spent(bundle: &Bundle, prices: &PerItem<Money>) -> Score {
    bundle.iter().map(|&(item, copies)| prices[item].wide() * Score::from(copies)).sum()
}

impl<'a> Pricing<'a> {
    pub fn new(problem: &'a Problem, groups: &'a [Group]) -> Self {
        let mut holders = PerItem::filled(problem.capacities.count(), Holders::Nobody);
        for (position, group) in groups.iter().enumerate() {
            for &(item, _) in &group.bundle {
                let is_alone = holders[item] == Holders::Nobody && group.members == 1;
                holders[item] = if is_alone { Holders::Only(position) } else { Holders::Several };
            }
        }
        Self { problem, groups, holders }
    }

    /// Lowers the upper prices as far as values, budgets and envy demand. The error is an item that cannot be sold so.
    pub fn descend(&self, PriceBox { lower, upper }: &mut PriceBox) -> Result<(), Item> {
        let problem = self.problem;
        for &Group { buyer, ref bundle, .. } in self.groups {
            let spare = problem.budget(buyer).map(|budget| budget.wide() - spent(bundle, lower));
            for &(item, copies) in bundle {
                let within_budget = spare.map(|spare| lower[item].wide() + spare.div_euclid(copies.into()));
                let most = within_budget.unwrap_or(Score::MAX).min(problem.low((buyer, item)).wide());
                if most.min(upper[item].wide()) < lower[item].wide() {
                    return Err(item);
                }
                upper[item] = upper[item].min(Money(most as i64));
            }
        }
        let mut cause: PerItem<Option<Item>> = PerItem::filled(upper.count(), None);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (position, &Group { buyer, ref bundle, .. }) in self.groups.iter().enumerate() {
                let (total, is_short) = (spent(bundle, upper), copies(bundle) < problem.demand(buyer));
                let has_another_holder =
                    |&item: &Item| ![Holders::Nobody, Holders::Only(position)].contains(&self.holders[item]);
                for envied in problem.wanted_by(buyer).filter(has_another_holder) {
                    let (price, gain) = (upper[envied], problem.temptation((buyer, envied)) - upper[envied]);
                    if !gain.is_positive() {
                        continue;
                    }
                    if is_short && problem.can_pay(buyer, total + price.wide()) {
                        return Err(envied);
                    }
                    for &(own, _) in bundle.iter().filter(|held| held.0 != envied) {
                        let most = problem.low((buyer, own)) - gain;
                        if most < upper[own]
                            && problem.can_pay(buyer, spent(bundle, upper) + (price - upper[own]).wide())
                        {
                            // Lowering a cause of this very envy closes a cycle that would fall for ever.
                            let is_cycle = std::iter::successors(Some(envied), |&link| cause[link])
                                .any(|link| link == own);
                            if is_cycle || most < lower[own] {
                                return Err(envied);
                            }
                            (upper[own], cause[own], has_changed) = (most, Some(envied), true);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// No prices up to `upper` are worth more. If all budgets hold there, it is the worth of `upper`.
    pub fn bound(&self, upper: &PerItem<Money>) -> Score {
        let mut bound = 0;
        for group in self.groups {
            let mut worth = -self.excess(group, upper) * self.problem.welfare.per_utility();
            for &(item, copies) in &group.bundle {
                worth += self.problem.worth((group.buyer, item), upper[item]) * Score::from(copies);
            }
            bound += worth * Score::from(group.members);
        }
        bound
    }

    /// What each member spends beyond his budget.
    fn excess(&self, group: &Group, prices: &PerItem<Money>) -> Score {
        self.problem
            .budget(group.buyer)
            .map_or(0, |budget| (spent(&group.bundle, prices) - budget.wide()).max(0))
    }

    /// Improves `best` with prices within `limits`. Returns a bound on the boxes that were left once
    /// `is_spent`, if any were. All buyers must have their bundles.
    pub fn search(
        &self,
        limits: PriceBox,
        best: &mut Sales,
        mut is_spent: impl FnMut() -> bool,
    ) -> Option<Score> {
        let (mut stack, mut open) = (vec![limits], None);
        while let Some(mut limits) = stack.pop() {
            if self.descend(&mut limits).is_err() {
                continue;
            }
            let bound = self.bound(&limits.upper);
            if bound <= best.value {
                continue;
            }
            match self.split(&limits) {
                None => *best = Sales { groups: self.groups.to_vec(), prices: limits.upper, value: bound },
                Some(_) if is_spent() => open = open.max(Some(bound)),
                Some(halves) => stack.extend(halves),
            }
        }
        open
    }

    /// Splits the widest price of a buyer whose budget is exceeded. The cheaper half, which comes last,
    /// takes off the excess if it can.
    fn split(&self, limits: &PriceBox) -> Option<[PriceBox; 2]> {
        let PriceBox { lower, upper } = limits;
        let group = self.groups.iter().find(|group| self.excess(group, upper) > 0)?;
        let &(item, copies) = group.bundle.iter().max_by_key(|held| upper[held.0] - lower[held.0])?;
        let needed = (self.excess(group, upper) - 1) / Score::from(copies) + 1;
        let half = ((upper[item] - lower[item]).wide() + 1) / 2;
        let price = upper[item] - Money(needed.min(half) as i64);
        Some(limits.split(item, price))
    }
}

/// Withholds items from `groups` until the rest can be priced, and prices them well, if not best.
pub(super) fn repair(problem: &Problem, mut groups: Vec<Group>, stop: &Stop) -> Sales {
    let mut best = problem.nothing_sold();
    for attempt in 1usize.. {
        stop.spend(problem.pairs(), costs::PAIR_IN_PRICING);
        let (pricing, mut limits) = (Pricing::new(problem, &groups), problem.whole_box());
        let Err(item) = pricing.descend(&mut limits) else {
            let sold = pricing.holders.values().iter().filter(|&&holders| holders != Holders::Nobody);
            let mut boxes = 0..QUICK_BOXES + sold.count();
            pricing.search(limits, &mut best, || {
                stop.spend(problem.pairs(), costs::PAIR_IN_PRICING);
                boxes.next().is_none()
            });
            break;
        };
        if attempt.is_multiple_of(ATTEMPTS_PER_CHECK) && stop.is_due() {
            break;
        }
        for group in &mut groups {
            group.bundle.retain(|held| held.0 != item);
        }
    }
    best
}
