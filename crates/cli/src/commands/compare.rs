//! `compare`.

use std::path::PathBuf;

use clap::Args;
use robust_pricing::{compare, defaults};
use robust_pricing_model::text::argument;
use robust_pricing_output::{ComparedChoices, commands, note_on_doubt, write_atomically};

use crate::market::{MarketArguments, operand};
use crate::output::{AnswerArguments, Content, Output};
use crate::settings::{self, Given};
use crate::terminal;

/// Show what each way of selling guarantees and typically earns, against your own prices
#[derive(Args)]
#[command(args = settings::of_compare(), after_long_help = "\
Examples:
  robust-pricing compare market.csv
  robust-pricing compare survey.xlsx --supply 20 --prices current.csv --report choices.html
  robust-pricing compare ladder.csv --form yes-no --terms terms.csv --population 2000 --prices current.csv
  robust-pricing compare plans.csv --step 10 --ending 9 --ascending basic,pro --between basic=9..29")]
pub struct Compare {
    #[command(flatten)]
    market: MarketArguments,
    /// Your present price list: a table with the columns item and price
    #[arg(long, value_name = "FILE")]
    prices: Option<PathBuf>,
    /// The column of the price list that holds the prices
    #[arg(long, value_name = "NAME", requires = "prices", help_heading = "Reading")]
    price_column: Option<String>,
    /// Write a page with the decision, the price lists and charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    given: Given,
    #[command(flatten)]
    answer: AnswerArguments,
}

impl Compare {
    pub fn execute(self) -> anyhow::Result<()> {
        let inputs: Vec<_> = self.prices.as_deref().into_iter().chain(self.market.files()).collect();
        Output::check_if_given(self.report.as_deref(), Content::PAGE, &inputs)?;
        self.answer.check(&inputs, &[self.report.as_deref()])?;
        let (market, prices) = match &self.prices {
            Some(path) => {
                let (market, prices) = self.market.load_with_prices(path, self.price_column.clone())?;
                (market, Some(prices))
            }
            None => (self.market.load(&self.market.options()?)?, None),
        };
        let settings = self.given.over(defaults::compare())?;
        let comparison = terminal::watch("the safest list's guarantee", &settings.monitor, || {
            compare(&market, prices.as_deref(), &settings)
        })?;
        note_on_doubt(&comparison).into_iter().for_each(terminal::note);

        let commands = commands(&comparison, &settings, self.operands().each_ref().map(String::as_str));
        let title = self.market.market.file_name().unwrap_or_default().to_string_lossy();
        let compared =
            ComparedChoices { market: &market, title: &title, comparison: &comparison, commands: &commands };
        // Neither result is lost for the other's sake.
        let printed = self.answer.deliver(&compared);
        if let Some(path) = &self.report {
            let page = compared.page(&settings)?;
            write_atomically(path, |out| out.write_all(page.as_bytes()))?;
        }
        Ok(printed?)
    }

    /// The market, and the market with the prices, ready for a shell.
    fn operands(&self) -> [String; 2] {
        let mut prices = Vec::from_iter(self.prices.as_deref().map(operand));
        prices.extend(self.price_column.iter().map(|name| format!("--price-column={name}")));
        [Vec::new(), prices].map(|more| {
            Vec::from_iter(self.market.words().iter().chain(&more).map(|word| argument(word))).join(" ")
        })
    }
}
