//! `export`.

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use robust_pricing::{ModelFormat, defaults, export};

use crate::arguments::choice;
use crate::market::MarketArguments;
use crate::output::{Content, Output};
use crate::settings::{self, Given};
use crate::terminal;

/// Write the seller's and the rival's problem for another MILP solver to confirm
#[derive(Args)]
#[command(args = settings::of_solve(), after_long_help = "\
It solves the market as `solve` does. The optimum of seller.lp is then the least max regret, and that of
rival.lp what the rival earns in the worst case. For known values or frozen prices there is only seller.lp.

Example:
  robust-pricing export market.csv --out models
  highs models/seller.lp")]
pub struct Export {
    #[command(flatten)]
    market: MarketArguments,
    /// The folder for the files; it is made if it is missing
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The format of the files
    #[arg(long, default_value = "lp", value_parser = choice(&[("lp", ModelFormat::Lp), ("mps", ModelFormat::Mps)]))]
    format: ModelFormat,
    #[command(flatten)]
    given: Given,
}

impl Export {
    pub fn execute(self) -> anyhow::Result<()> {
        let folder = self.out.display();
        let is_file = self.out.ancestors().any(|path| path.exists() && !path.is_dir());
        ensure!(!is_file, "{folder} is a file, or lies within one; name a folder");
        let market = self.market.load(&self.market.options()?)?;
        let settings = self.given.over(defaults::solve(&market))?;
        let models = terminal::watch(settings.objective.name(), &settings.monitor, || {
            export(&market, self.format, &settings)
        })?;

        std::fs::create_dir_all(&self.out)
            .map_err(|cause| std::io::Error::new(cause.kind(), format!("cannot make {folder}: {cause}")))?;
        let mut lines = String::new();
        for model in &models {
            let path = self.out.join(&model.name);
            Output::check(&path, Content::MODEL, &self.market.files())?.write_text(&model.text)?;
            let optimum = match model.least == model.greatest {
                true => model.least.to_string(),
                false => format!("from {} to {}, as the solve was cut short", model.least, model.greatest),
            };
            lines += &format!("{}: its optimum is {optimum}. That is {}.\n", path.display(), model.meaning);
        }
        let rival = self.out.join(format!("rival.{}", self.format));
        if models.len() == 1 && rival.exists() {
            terminal::note(format!(
                "{} is left from another export; this problem has no rival",
                rival.display()
            ));
        }
        Ok(terminal::print(|out| out.write_all(lines.as_bytes()))?)
    }
}
