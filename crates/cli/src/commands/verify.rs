//! `verify`.

use std::path::PathBuf;

use clap::Args;
use robust_pricing::{SavedSolution, defaults, verify, verify_proof};
use robust_pricing_input::load;
use robust_pricing_output::{CheckedSolution, Format, Render};

use crate::arguments::choice;
use crate::market::MarketArguments;
use crate::settings::{self, Given};
use crate::terminal;

/// Check a saved solution, reserved offers, or the guarantee of posted prices
#[derive(Args)]
#[command(args = settings::of_verify(), after_long_help = "\
The spread, the scale, the supply, the population and the tolerated envy that the file records are
applied again, unless the flags are given.

Examples:
  robust-pricing solve market.csv --format json > solution.json
  robust-pricing verify market.csv solution.json
  robust-pricing solve market.csv --out solution.json --proof solution.proof
  robust-pricing verify market.csv solution.json --proof solution.proof")]
pub struct Verify {
    #[command(flatten)]
    market: MarketArguments,
    /// The JSON of `solve`, or of `mechanism`
    solution: PathBuf,
    /// Also check that the solution is optimal, by this file of `solve --proof`
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    given: Given,
    /// How to print the answer
    #[arg(long, default_value = "table", value_parser = choice(&[("table", Format::Table), ("json", Format::Json)]))]
    format: Format,
}

impl Verify {
    pub fn execute(self) -> anyhow::Result<bool> {
        let saved = load(&self.solution, SavedSolution::parse)?;
        let options = self.market.over(defaults::reading_for(&saved))?;
        let market = self.market.load(&options)?;
        let settings = self.given.over(defaults::verify(&saved))?;
        let proof = self.proof.map(|path| load(&path, |bytes| Ok(bytes.to_vec()))).transpose()?;
        let check = || match &proof {
            Some(proof) => verify_proof(&market, &saved, proof, &settings),
            None => verify(&market, &saved, &settings),
        };
        // Only the search for the regret has bounds to show, and a best answer so far.
        let found = if settings.verify_regret {
            terminal::watch("regret", &settings.monitor, check)
        } else {
            check()
        }?;
        let (spread, envy) = (options.spread, settings.envy);
        let checked = CheckedSolution { market: &market, spread, envy, stated: &saved.stated, found: &found };
        terminal::print(|out| checked.render(self.format, out))?;
        Ok(found.is_valid())
    }
}
