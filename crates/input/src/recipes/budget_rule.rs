//! The parameter `budget`.

use std::fmt;
use std::str::FromStr;

use robust_pricing_model::{Decimal, Id, Item, Market, Money, Terms};

/// Every second buyer, from the first, has a budget: this share of his demand times his greatest low.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BudgetRule(Decimal);

/// A share has at most so many decimals, and is at most so much.
const SHARE_DECIMALS: u32 = 4;
const MOST_SHARE: i64 = 100;

impl BudgetRule {
    /// The other buyers keep what the market gives them.
    pub fn apply(self, market: Market) -> Market {
        let (mut budgets, low) = (market.terms().budgets.clone(), &market.valuations().low);
        let parts = self.0.units_at(SHARE_DECIMALS).unwrap_or_default();
        for (buyer, &demand) in market.demands().iter().step_by(2) {
            let dearest = Item::all(low.items()).map(|item| low[(buyer, item)]).max().unwrap_or_default();
            let budget = dearest.wide() * demand as i128 * parts / 10i128.pow(SHARE_DECIMALS);
            budgets[buyer] = Some(Money(budget.min(Money::MAX.wide()) as i64));
        }
        let terms = Terms { budgets, ..market.terms().clone() };
        market.with_terms(terms)
    }
}

impl FromStr for BudgetRule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_share = |share: &Decimal| {
            (Decimal::ZERO..=MOST_SHARE.into()).contains(share) && share.decimals() <= SHARE_DECIMALS
        };
        text.parse().ok().filter(is_share).map(Self).ok_or_else(|| {
            format!("`{text}` is no budget rule; give a share such as 0.8, up to {MOST_SHARE} and with at most {SHARE_DECIMALS} decimals")
        })
    }
}

impl fmt::Display for BudgetRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
