//! `verify`.

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use robust_pricing_formats::{SavedSolution, load};

use crate::market::MarketArguments;
use crate::terminal;

/// Check a saved solution from the definitions, with no search
#[derive(Args)]
#[command(after_help = "\
The spread that the solution records is applied again, unless --spread is given.

Example:
  robust-pricing solve market.csv --format json > solution.json
  robust-pricing verify market.csv solution.json")]
pub struct Verify {
    #[command(flatten)]
    market: MarketArguments,
    /// The output of `solve --format json`
    solution: PathBuf,
}

impl Verify {
    pub fn execute(mut self) -> anyhow::Result<bool> {
        let saved = load(&self.solution, SavedSolution::parse)?;
        ensure!(
            !saved.is_mechanism(),
            "{} is a mechanism, which does not claim to be envy-free; try it with `evaluate`",
            self.solution.display()
        );
        self.market.spread =
            self.market.spread.or(saved.spread().map_err(|fault| fault.in_file(self.solution.display()))?);
        let market = self.market.load()?;
        market.terms().refuse_all_but(&[], "`verify`")?;
        let stated = saved.into_stated();
        let verdict = stated.verify(&market);
        let spread = self.market.spread.map(|spread| format!(" (spread {spread})")).unwrap_or_default();
        let lines = match &verdict {
            Ok(totals) => vec![
                format!("Valid. In every scenario{spread}, at the given prices:"),
                "  - no item is sold twice, and no demand is exceeded".to_owned(),
                "  - no price and no utility is negative".to_owned(),
                "  - no buyer envies another".to_owned(),
                format!("  - the totals hold: {} sold, revenue at least {}, welfare at least {}", stated.sales.len(), totals.revenue, totals.welfare),
                "Not checked, since that takes a search: the regret, its bounds, and that the solution is optimal.".to_owned(),
            ],
            Err(violation) => vec![format!("Not valid{spread}: {violation}.")],
        };
        terminal::print_lines(&lines)?;
        Ok(verdict.is_ok())
    }
}
