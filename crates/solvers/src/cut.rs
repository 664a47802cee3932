//! The cuts of step 2, and why none shows more regret than a solution truly has.

use std::sync::Arc;

use robust_pricing_model::{Allocation, Buyer, Item, Kernel, Market, Matrix, Money, PerItem, Priced, Score};

/// A Benders cut, as in step 2: theta >= ceiling - the bonuses of the seller's sales. Theta is what the rival earns
/// beyond the seller's gain from values above the lows, so the regret is theta less the seller's value at the lows.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub ceiling: Score,
    bonus: Bonus,
}

#[derive(Clone, Debug)]
enum Bonus {
    None,
    /// At most one pair for each item.
    Pairs(Arc<PerItem<Option<(Buyer, Money)>>>),
    /// How far a scenario lies above the lows.
    Scenario {
        values: Arc<Matrix>,
        low: Arc<Matrix>,
    },
}

impl Cut {
    /// Step 2 before any cut: theta >= 0.
    pub const NONE: Self = Self { ceiling: 0, bonus: Bonus::None };

    /// The cut of step 2, from a solution of the rival's `kernel`. Its scenario is high on the rival's pairs and
    /// low elsewhere. There he earns `ceiling`, and the seller gains the width of each pair that both sell, which is
    /// that pair's bonus. The rival's solution is envy-free in that scenario whatever the seller does, so no
    /// solution has less max regret than the cut shows. A solution for any one scenario is one of the rival's too.
    pub fn from_rival(kernel: &Kernel, rival: &Priced) -> Self {
        let (low, high) = (&kernel.low, &kernel.high);
        let shortfall = rival.allocation.total(high) - rival.allocation.total(&kernel.weight);
        let widths = rival
            .allocation
            .iter()
            .map(|(item, buyer)| buyer.map(|buyer| (buyer, high[(buyer, item)] - low[(buyer, item)])));
        Self {
            ceiling: rival.value + shortfall * kernel.welfare.per_revenue(),
            bonus: Bonus::Pairs(Arc::new(widths.collect())),
        }
    }

    /// One scenario of a set, in which the best solution is worth `ceiling`.
    pub fn from_scenario(market: &Market, values: &Arc<Matrix>, ceiling: Score) -> Self {
        Self {
            ceiling,
            bonus: Bonus::Scenario { values: values.clone(), low: market.valuations().low.clone() },
        }
    }

    /// The rival's allocation, where the cut comes from one.
    pub fn allocation(&self) -> Option<Allocation> {
        let Bonus::Pairs(pairs) = &self.bonus else { return None };
        Some(pairs.values().iter().map(|sale| sale.map(|sale| sale.0)).collect())
    }

    /// No allocation earns more bonus than this.
    pub fn most_bonus(&self) -> Option<Score> {
        match &self.bonus {
            Bonus::Pairs(pairs) => Some(pairs.values().iter().flatten().map(|sale| sale.1.wide()).sum()),
            _ => None,
        }
    }

    pub fn has_bonus(&self) -> bool {
        !matches!(self.bonus, Bonus::None)
    }

    #[inline(always)]
    pub fn bonus(&self, pair @ (buyer, item): (Buyer, Item)) -> Money {
        match &self.bonus {
            Bonus::None => Money::ZERO,
            Bonus::Pairs(pairs) => {
                pairs[item].filter(|sale| sale.0 == buyer).map_or(Money::ZERO, |sale| sale.1)
            }
            Bonus::Scenario { values, low } => values[pair] - low[pair],
        }
    }
}
