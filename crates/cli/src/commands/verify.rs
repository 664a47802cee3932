//! `verify`.

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use robust_pricing::{Market, MechanismFamily, ReadError};
use robust_pricing_formats::{SavedSolution, load};
use robust_pricing_model::StatedSolution;
use robust_pricing_solvers::verify_posted;

use crate::market::MarketArguments;
use crate::terminal;

/// Check a saved solution, or the guarantee of saved posted prices
#[derive(Args)]
#[command(after_help = "\
The spread and the supply that the file records are applied again, unless the flags are given.

Example:
  robust-pricing solve market.csv --format json > solution.json
  robust-pricing verify market.csv solution.json")]
pub struct Verify {
    #[command(flatten)]
    market: MarketArguments,
    /// The JSON of `solve`, or of `mechanism --family posted`
    solution: PathBuf,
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
        let (market, stated) = (self.market.load()?, saved.into_stated());
        let spread = self.market.spread.map(|spread| format!(" (spread {spread})")).unwrap_or_default();
        let verdict =
            if is_posted { posted(&market, &stated, &spread) } else { envy_free(&market, &stated, &spread)? };
        let is_valid = verdict.is_ok();
        terminal::print_lines(
            &verdict.unwrap_or_else(|violation| vec![format!("Not valid{spread}: {violation}.")]),
        )?;
        Ok(is_valid)
    }
}

/// What holds, or the first violation.
type Verdict = Result<Vec<String>, String>;

fn envy_free(market: &Market, stated: &StatedSolution, spread: &str) -> anyhow::Result<Verdict> {
    market.terms().refuse_all_but(&[], "`verify`")?;
    Ok(stated.verify(market).map_err(|violation| violation.to_string()).map(|totals| vec![
        format!("Valid. In every scenario{spread}, at the given prices:"),
        "  - no item is sold twice, and no demand is exceeded".to_owned(),
        "  - no price and no utility is negative".to_owned(),
        "  - no buyer envies another".to_owned(),
        format!("  - the totals hold: {} sold, revenue at least {}, welfare at least {}", stated.sales.len(), totals.revenue, totals.welfare),
        "Not checked, since that takes a search: the regret, its bounds, and that the solution is optimal.".to_owned(),
    ]))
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
