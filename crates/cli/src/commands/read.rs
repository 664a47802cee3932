//! `read`.

use std::path::PathBuf;

use clap::Args;

use crate::market::MarketArguments;
use crate::output::{Content, Output};
use crate::terminal;

/// Say how a file is read, and write its market as a plain list
#[derive(Args)]
#[command(after_long_help = "\
Examples:
  robust-pricing read survey.xlsx
  robust-pricing read ladder.csv --form yes-no
  robust-pricing read survey.xlsx --items Q1_1,Q1_2 --cap 80 --out market.csv")]
pub struct Read {
    #[command(flatten)]
    market: MarketArguments,
    /// Write to this file, CSV or .xlsx, instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Read {
    pub fn execute(self) -> anyhow::Result<()> {
        let output = Output::check_if_given(self.out.as_deref(), Content::MARKET, &self.market.files())?;
        let market = self.market.load(&self.market.options()?)?;
        if market.is_sample() {
            terminal::note(
                "the list has the counts, but does not say that they are a sample; give --population again with it",
            );
        }
        if market.refusals().next().is_some() {
            terminal::note(
                "the list does not say which highs are prices that were refused, so its typical figures are a little above the survey's",
            );
        }
        Output::write_or_print(output, &market)
    }
}
