//! The answer of `verify`.

use robust_pricing_mechanisms::Verification;
use robust_pricing_model::{Decimal, Market, Spread, StatedSolution, Term};
use robust_pricing_solvers::{MechanismFamily, Objective};
use serde::Serialize;

use crate::json;
use crate::render::Render;
use crate::rows::{Field, Row};

/// A verification, with what it was made on.
pub struct CheckedSolution<'a> {
    /// The market.
    pub market: &'a Market,
    /// The spread that was applied to its file.
    pub spread: Option<Spread>,
    /// The envy that was tolerated.
    pub envy: Decimal,
    /// The answer.
    pub stated: &'a StatedSolution,
    /// What was found.
    pub found: &'a Verification,
}

impl Render for CheckedSolution<'_> {
    fn table(&self) -> Vec<String> {
        let spread = self.spread.map(|spread| format!(" (spread {spread})")).unwrap_or_default();
        let mut lines = match (&self.found.violation, self.found.family) {
            (Some(violation), _) => vec![format!("Not valid{spread}: {violation}.")],
            (None, Some(MechanismFamily::Posted)) => self.posted(&spread),
            (None, Some(_)) => self.reserved(&spread),
            (None, None) => [self.envy_free(&spread), self.regret()].concat(),
        };
        if self.market.is_sample() {
            lines.push(format!(
                "The rows are a sample, scaled to {} buyers; all of this speaks of people like them.",
                self.market.population()
            ));
        }
        lines
    }

    fn json(&self) -> impl Serialize {
        json::Verification::new(self.market, self.found)
    }

    fn rows(&self) -> Vec<Row<'_>> {
        self.table().into_iter().map(|line| vec![Field::Text(line.into())]).collect()
    }
}

impl CheckedSolution<'_> {
    /// What holds of valid sales.
    fn envy_free(&self, spread: &str) -> Vec<String> {
        let (has, envy, sold) =
            (|term: Term| self.market.terms().has(term), self.envy, self.stated.copies(self.market));
        let [revenue, profit, welfare] =
            [self.found.revenue, self.found.profit, self.found.welfare].map(Option::unwrap_or_default);
        let mut lines = vec![format!("Valid. In every scenario{spread}, at the given prices:")];
        let mut holds = |claim: &str| lines.push(format!("  - {claim}"));
        holds(match has(Term::Supply) {
            true => "no supply and no demand is exceeded, and copies share their price",
            false => "no item is sold twice, and no demand is exceeded",
        });
        holds("no price and no utility is negative");
        if has(Term::Cost) {
            holds(&format!("no copy sells below its cost, and the profit is at least {profit}"));
        }
        if has(Term::Budget) {
            holds("every buyer stays within the budget");
        }
        let envied = if has(Term::Budget) { "a deal that they could afford" } else { "another" };
        let beyond = if envy == Decimal::ZERO { String::new() } else { format!(" by more than {envy}") };
        holds(&format!("no buyer envies {envied}{beyond}"));
        holds(&format!(
            "the totals hold: {sold} sold, revenue at least {revenue}, welfare at least {welfare}"
        ));
        lines
    }

    fn regret(&self) -> Vec<String> {
        if self.found.proven == Some(Objective::Revenue) {
            return vec![
                "The proof holds: no envy-free prices guarantee more profit + weight x welfare.".to_owned(),
            ];
        }
        let Some((attained, regret)) = self.found.attained_regret.zip(self.found.regret) else {
            return vec![
                "Not checked, since that takes a search: the regret, its bounds, and that the solution is optimal.".to_owned(),
            ];
        };
        let mut lines = vec![match attained == regret {
            true => format!("  - the max regret is {regret}"),
            false => format!("  - the max regret is from {attained} to {regret}; the search was cut short"),
        }];
        if !self.market.is_known() && !self.market.is_scenario_set() {
            lines.push("The regret assumes that a price rises with its buyer's true valuation.".to_owned());
        }
        lines.push(match self.found.proven {
            Some(_) => "The proof holds: no other solution has less.".to_owned(),
            None => "Not checked: that no other solution has less.".to_owned(),
        });
        lines
    }

    fn reserved(&self, spread: &str) -> Vec<String> {
        let [revenue, profit, regret] =
            [self.found.revenue, self.found.profit, self.found.regret].map(Option::unwrap_or_default);
        let at_most = if self.found.attained_regret == self.found.regret { "" } else { "at most " };
        let (accepted, sold) = match self.stated.sales.iter().any(|sale| sale.may_be_declined == Some(true)) {
            true => (
                "every offer is accepted, except those that say they may be declined",
                "without those, ".to_owned(),
            ),
            false => (
                "no price is above its buyer's value, so every offer is accepted",
                format!("{} sold, ", self.stated.copies(self.market)),
            ),
        };
        vec![
            format!("Valid. In every scenario{spread}, for the reserved offers:"),
            "  - no supply, demand or budget is exceeded, and no copy sells below its cost".to_owned(),
            format!("  - {accepted}"),
            format!("  - the totals hold: {sold}revenue {revenue}, profit {profit}"),
            format!("  - the max regret against the best matching is {at_most}{regret}"),
            "Not checked: that no other offers have less.".to_owned(),
        ]
    }

    fn posted(&self, spread: &str) -> Vec<String> {
        let profit = self.found.profit.unwrap_or_default();
        vec![
            format!("Valid. In every scenario{spread} and every order of the buyers, at the posted prices:"),
            "  - no copy sells below its cost".to_owned(),
            format!(
                "  - the profit is at least {profit}, and the revenue and the number sold are at least as stated"
            ),
            "Not checked: the regret, the bounds, the copies of each item, and that the prices are optimal."
                .to_owned(),
        ]
    }
}
