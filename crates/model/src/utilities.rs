//! The least utilities of an allocation: a longest-path computation.

use std::collections::VecDeque;

use crate::allocation::Allocation;
use crate::index::{Buyer, Item, PerBuyer, PerItem};
use crate::kernel::Kernel;
use crate::money::{Money, Score};

/// An envy-free allocation at its least utilities, which give the highest prices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Priced {
    /// Who gets what.
    pub allocation: Allocation,
    /// What each item leaves its buyer; zero where it is withheld.
    pub utilities: PerItem<Money>,
    /// The kernel's objective.
    pub value: Score,
}

/// Why no prices make an allocation envy-free.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// A buyer whose envy of `chain[0]` cannot be cured.
    pub envier: Buyer,
    /// Sold items, each as cheap as it is because its buyer envies the next. One of them must go.
    pub chain: Vec<Item>,
}

impl Priced {
    /// The sum of the buyers' utilities.
    pub fn welfare(&self) -> Score {
        self.utilities.values().iter().map(|utility| utility.wide()).sum()
    }
}

impl Kernel {
    /// The solution that withholds everything.
    pub fn nothing_sold(&self) -> Priced {
        let allocation = Allocation::nothing_sold(self.items());
        Priced { allocation, utilities: PerItem::filled(self.items(), Money::ZERO), value: 0 }
    }

    /// Prices an allocation that respects the demands.
    pub fn price(&self, allocation: Allocation) -> Result<Priced, Obstacle> {
        let mut priced =
            Priced { allocation, utilities: PerItem::filled(self.items(), Money::ZERO), value: 0 };
        self.raise_utilities(&priced.allocation, &mut priced.utilities)?;
        priced.value = self.value(&priced);
        Ok(priced)
    }

    /// The objective of a solution's allocation and utilities under this kernel's weights.
    pub fn value(&self, priced: &Priced) -> Score {
        priced.allocation.total(&self.weight) * self.welfare.per_revenue()
            - priced.welfare() * self.welfare.per_utility()
    }

    fn raise_utilities(
        &self,
        allocation: &Allocation,
        utilities: &mut PerItem<Money>,
    ) -> Result<(), Obstacle> {
        // Each buyer's items form a linked list.
        let mut first = PerBuyer::filled(self.buyers(), None);
        let mut next = PerItem::filled(self.items(), None);
        let mut room = self.demands.clone();
        for pair @ (buyer, item) in allocation.pairs() {
            utilities[item] = self.least_utility(pair);
            if utilities[item] > self.own[pair] {
                // He would not, or could not, pay even its cost.
                return Err(Obstacle { envier: buyer, chain: vec![item] });
            }
            next[item] = first[buyer].replace(item);
            room[buyer] -= 1;
        }
        // The least utility over each buyer's items: envy up to it changes nothing.
        let mut level = PerBuyer::filled(self.buyers(), Money::ZERO);
        let mut cause: PerItem<Option<Item>> = PerItem::filled(self.items(), None);
        let mut queue: VecDeque<(Buyer, Item)> = allocation.pairs().collect();
        let mut is_queued = PerItem::filled(self.items(), true);

        while let Some(pair @ (_, item)) = queue.pop_front() {
            is_queued[item] = false;
            for (envier, needed) in self.enviers(pair, utilities[item]) {
                let level = &mut level[envier];
                if needed <= *level {
                    continue;
                }
                let chain = |cause: &PerItem<Option<Item>>| {
                    std::iter::successors(Some(item), |&link| cause[link]).collect()
                };
                if room[envier] > 0 {
                    return Err(Obstacle { envier, chain: chain(&cause) });
                }
                *level = Money::MAX;
                for held in std::iter::successors(first[envier], |&held| next[held]) {
                    let utility = needed - self.hull_slack((envier, held), item);
                    if utility > utilities[held] {
                        // Raising a cause of this very envy closes a cycle that would rise for ever.
                        let is_cycle =
                            std::iter::successors(Some(item), |&link| cause[link]).any(|link| link == held);
                        if is_cycle || utility > self.own[(envier, held)] {
                            return Err(Obstacle { envier, chain: chain(&cause) });
                        }
                        utilities[held] = utility;
                        cause[held] = Some(item);
                        if !std::mem::replace(&mut is_queued[held], true) {
                            queue.push_back((envier, held));
                        }
                    }
                    *level = (*level).min(utilities[held]);
                }
            }
        }
        Ok(())
    }
}
