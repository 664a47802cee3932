//! `verify`.

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use robust_pricing::{Decimal, Market, MechanismFamily, ReadError};
use robust_pricing_formats::{SavedSolution, load};
use robust_pricing_model::{StatedSolution, Term};
use robust_pricing_solvers::verify_posted;

use crate::market::MarketArguments;
use crate::terminal;

/// Check a saved solution, or the guarantee of saved posted prices
#[derive(Args)]
#[command(after_help = "\
The spread, the supply and the tolerated envy that the file records are applied again, unless the
flags are given.

Example:
  robust-pricing solve market.csv --format json > solution.json
  robust-pricing verify market.csv solution.json")]
pub struct Verify {
    #[command(flatten)]
    market: MarketArguments,
    /// The JSON of `solve`, or of `mechanism --family posted`
    solution: PathBuf,
    /// Envy up to this amount does not count
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    envy: Option<Decimal>,
}

impl Verify {
    pub fn execute(mut self) -> anyhow::Result<bool> {
        let saved = load(&self.solution, SavedSolution::parse)?;
        let is_posted = saved.family() == Some(MechanismFamily::Posted.name());
        ensure!(
            saved.family().is_none() || is_posted,
            "{} is a mechanism, which does not claim to be envy-free; try it with `evaluate`",
            self.solution.display()
        );
        let in_file = |fault: ReadError| fault.in_file(self.solution.display());
        self.market.spread = self.market.spread.or(saved.spread().map_err(in_file)?);
        self.market.supply = self.market.supply.or(saved.supply().map_err(in_file)?);
        let envy = self.envy.unwrap_or(saved.envy());
        let (market, stated) = (self.market.load()?, saved.into_stated());
        let spread = self.market.spread.map(|spread| format!(" (spread {spread})")).unwrap_or_default();
        let verdict = if is_posted {
            posted(&market, &stated, &spread)
        } else {
            envy_free(&*market.with_tolerance(envy)?, envy, &stated, &spread)
        };
        let is_valid = verdict.is_ok();
        terminal::print_lines(
            &verdict.unwrap_or_else(|violation| vec![format!("Not valid{spread}: {violation}.")]),
        )?;
        Ok(is_valid)
    }
}

/// What holds, or the first violation.
type Verdict = Result<Vec<String>, String>;

fn envy_free(market: &Market, envy: Decimal, stated: &StatedSolution, spread: &str) -> Verdict {
    let totals = stated.verify(market).map_err(|violation| violation.to_string())?;
    let has = |term: Term| market.terms().has(term);
    let mut lines = vec![format!("Valid. In every scenario{spread}, at the given prices:")];
    let mut holds = |claim: &str| lines.push(format!("  - {claim}"));
    holds(match has(Term::Supply) {
        true => "no supply and no demand is exceeded, and copies share their price",
        false => "no item is sold twice, and no demand is exceeded",
    });
    holds("no price and no utility is negative");
    if has(Term::Cost) {
        holds(&format!("no copy sells below its cost, and the profit is at least {}", totals.profit));
    }
    if has(Term::Budget) {
        holds("every buyer stays within the budget");
    }
    let envied = if has(Term::Budget) { "a deal that they could afford" } else { "another" };
    let beyond = if envy == Decimal::ZERO { String::new() } else { format!(" by more than {envy}") };
    holds(&format!("no buyer envies {envied}{beyond}"));
    let (sold, revenue, welfare) = (stated.sales.len(), totals.revenue, totals.welfare);
    holds(&format!("the totals hold: {sold} sold, revenue at least {revenue}, welfare at least {welfare}"));
    lines.push(
        "Not checked, since that takes a search: the regret, its bounds, and that the solution is optimal."
            .to_owned(),
    );
    Ok(lines)
}

fn posted(market: &Market, stated: &StatedSolution, spread: &str) -> Verdict {
    let profit = verify_posted(market, stated)?;
    Ok(vec![
        format!("Valid. In every scenario{spread} and every order of the buyers, at the posted prices:"),
        "  - no copy sells below its cost".to_owned(),
        format!(
            "  - the profit is at least {profit}, and the revenue and the number sold are at least as stated"
        ),
        "Not checked: the regret, the bounds, the copies of each item, and that the prices are optimal."
            .to_owned(),
    ])
}
