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
    /// The rival's sales, and the bonuses of their pairs.
    Rival {
        sales: Arc<[CutSale]>,
        /// At most one pair for each item.
        pairs: Arc<PerItem<Option<(Buyer, Money)>>>,
    },
    /// How far a scenario lies above the lows.
    Scenario {
        values: Arc<Matrix>,
        low: Arc<Matrix>,
    },
}

/// One sale of a solution of the rival's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CutSale {
    pub buyer: Buyer,
    pub item: Item,
    pub utility: Money,
    /// What the rival may sell this buyer instead, at the same utility. It is in no other sale, as an item or as a second
    /// choice, and nobody would envy it. So the solution stays envy-free whichever of its second choices are taken.
    pub second: Option<Item>,
}

impl CutSale {
    /// The sales of `priced`, without second choices.
    pub fn all(priced: &Priced) -> Vec<Self> {
        let sale = |(buyer, item)| Self { buyer, item, utility: priced.utilities[item], second: None };
        priced.allocation.pairs().map(sale).collect()
    }
}

/// The two ends of a pair's interval, net of its cost.
#[derive(Clone, Copy)]
pub(crate) struct Ends {
    pub low: Money,
    pub high: Money,
}

impl Ends {
    pub fn of(kernel: &Kernel, pair: (Buyer, Item)) -> Self {
        Self { low: kernel.low[pair], high: kernel.high[pair] }
    }

    pub fn width(self) -> Money {
        self.high - self.low
    }

    /// The bonuses of this pair and of its `second` choice, whose high is no greater.
    ///
    /// If the seller sells this pair too, the rival loses its width, or switches and loses the difference of the highs. Only a
    /// buyer with `has_room_for_both` can get the second choice from the seller as well. A switch then loses its width too.
    pub fn bonuses(self, second: Self, has_room_for_both: bool) -> [Money; 2] {
        let first = self.width().min(self.high - second.high);
        [first, if has_room_for_both { second.width().min(self.width() - first) } else { Money::ZERO }]
    }
}

impl Cut {
    /// Step 2 before any cut: theta >= 0.
    pub const NONE: Self = Self { ceiling: 0, bonus: Bonus::None };

    /// The cut of step 2, from a solution of the rival's `kernel`. Its scenario is high on the rival's pairs and
    /// low elsewhere. There they earn `ceiling`, and the seller gains the width of each pair that both sell, which is
    /// that pair's bonus. The rival's solution is envy-free in that scenario whatever the seller does, so no
    /// solution has less max regret than the cut shows. A solution for any one scenario is one of the rival's too.
    ///
    /// A second choice lowers a bonus: see [`Ends::bonuses`].
    pub fn from_rival(kernel: &Kernel, sales: Vec<CutSale>) -> Self {
        let (mut ceiling, mut pairs) = (0, PerItem::filled(kernel.items(), None));
        for &CutSale { buyer, item, utility, second } in &sales {
            let ends = Ends::of(kernel, (buyer, item));
            ceiling += ends.high.wide() * kernel.welfare.per_revenue()
                - utility.wide() * kernel.welfare.per_utility();
            pairs[item] = Some((buyer, ends.width()));
            if let Some(second) = second {
                let bonuses = ends.bonuses(Ends::of(kernel, (buyer, second)), kernel.demands[buyer] > 1);
                [pairs[item], pairs[second]] = bonuses.map(|bonus| Some((buyer, bonus)));
            }
        }
        Self { ceiling, bonus: Bonus::Rival { sales: sales.into(), pairs: Arc::new(pairs) } }
    }

    /// One scenario of a set, in which the best solution is worth `ceiling`.
    pub fn from_scenario(market: &Market, values: &Arc<Matrix>, ceiling: Score) -> Self {
        Self {
            ceiling,
            bonus: Bonus::Scenario { values: values.clone(), low: market.valuations().low.clone() },
        }
    }

    /// The rival's sales; none unless the cut comes from the rival.
    pub fn sales(&self) -> &[CutSale] {
        if let Bonus::Rival { sales, .. } = &self.bonus { sales } else { &[] }
    }

    /// The allocation with which the rival answers the seller's `sold`. It earns them what the cut shows, or more.
    pub fn reply_to(&self, kernel: &Kernel, sold: &Allocation) -> Allocation {
        let mut reply = Allocation::nothing_sold(kernel.items());
        for &CutSale { buyer, item, second, .. } in self.sales() {
            let earning = |&item: &Item| {
                let ends = Ends::of(kernel, (buyer, item));
                if sold[item] == Some(buyer) { ends.low } else { ends.high }
            };
            reply[second.filter(|second| earning(second) > earning(&item)).unwrap_or(item)] = Some(buyer);
        }
        reply
    }

    /// No allocation earns more bonus than this.
    pub fn most_bonus(&self) -> Option<Score> {
        match &self.bonus {
            Bonus::Rival { pairs, .. } => {
                Some(pairs.values().iter().flatten().map(|sale| sale.1.wide()).sum())
            }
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
            Bonus::Rival { pairs, .. } => {
                pairs[item].filter(|sale| sale.0 == buyer).map_or(Money::ZERO, |sale| sale.1)
            }
            Bonus::Scenario { values, low } => values[pair] - low[pair],
        }
    }
}
