//! `generate`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::PossibleValuesParser;
use robust_pricing::{Market, Spread, defaults, generate};
use robust_pricing_harness::market_of_row;
use robust_pricing_input::{drawn_families, read_plain_market};
use robust_pricing_model::draw_scenarios;

use crate::market::announce;
use crate::output::{Content, Output};
use crate::terminal;

/// Write a seeded random market as CSV
#[derive(Args)]
#[command(after_long_help = "\
Examples:
  robust-pricing generate --k 50 --min 10 --max 500 --delta 30 --seed 1
  robust-pricing generate --family correlated --buyers 20 --items 30 --spread 5%
  robust-pricing generate --family lognormal --k 20 --median 200 --sigma 0.5 --delta 10% --decimals 2
  robust-pricing generate --runs results/table1/runs.csv --row 17
  robust-pricing generate --sample market.csv --scenarios 200")]
pub struct Generate {
    /// How valuations are drawn
    #[arg(long, default_value = defaults::FAMILY, value_parser = PossibleValuesParser::new(drawn_families()))]
    family: String,
    /// As many buyers as items
    #[arg(long, group = "size")]
    k: Option<u64>,
    /// How many buyers, instead of --k
    #[arg(long, group = "size")]
    buyers: Option<u64>,
    /// How many items, instead of --k
    #[arg(long)]
    items: Option<u64>,
    /// The least low value (uniform, sparse, scenarios)
    #[arg(long)]
    min: Option<String>,
    /// The greatest low value (uniform, sparse, scenarios)
    #[arg(long)]
    max: Option<String>,
    /// The mean of the lows (normal)
    #[arg(long)]
    mean: Option<String>,
    /// Their standard deviation (normal)
    #[arg(long)]
    sd: Option<String>,
    /// The median of the lows (lognormal)
    #[arg(long)]
    median: Option<String>,
    /// The standard deviation of their logarithms (lognormal)
    #[arg(long)]
    sigma: Option<String>,
    /// The greatest width of an interval: an amount, or a share of its low such as 10%
    #[arg(long)]
    delta: Option<String>,
    /// The decimals of the amounts [default: 0]
    #[arg(long)]
    decimals: Option<u64>,
    /// Every buyer's demand [default: 1]
    #[arg(long)]
    demand: Option<u64>,
    /// A percentage up and down (correlated, scenarios, --sample)
    #[arg(long)]
    spread: Option<Spread>,
    /// How many items each buyer wants (sparse)
    #[arg(long)]
    wanted: Option<u64>,
    /// How many scenarios (scenarios, --sample)
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    scenarios: Option<u64>,
    /// Any other parameter of an experiment's grid
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// The base seed
    #[arg(long, default_value_t = defaults::SEED)]
    seed: u64,
    /// Which of the seed's markets, as in runs.csv
    #[arg(long, default_value_t = defaults::REPETITION)]
    repetition: u64,
    /// Take every parameter from a row of this runs.csv
    #[arg(long, value_name = "FILE", group = "size", requires = "row", conflicts_with_all = [&DRAWING[..], &["spread", "scenarios", "seed"]].concat())]
    runs: Option<PathBuf>,
    /// The row of --runs, from 1 below the header
    #[arg(long, value_name = "N", requires = "runs")]
    row: Option<usize>,
    /// Draw a scenario set from the intervals of this market
    #[arg(long, value_name = "MARKET", group = "size", requires = "scenarios", conflicts_with_all = DRAWING)]
    sample: Option<PathBuf>,
    /// Write to this file, CSV or .xlsx, instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

/// The flags that only describe a new market.
const DRAWING: [&str; 14] = [
    "set",
    "family",
    "items",
    "min",
    "max",
    "mean",
    "sd",
    "median",
    "sigma",
    "delta",
    "decimals",
    "demand",
    "wanted",
    "repetition",
];

impl Generate {
    pub fn execute(self) -> anyhow::Result<()> {
        let inputs: Vec<&Path> = self.runs.iter().chain(&self.sample).map(PathBuf::as_path).collect();
        let output = Output::check_if_given(self.out.as_deref(), Content::MARKET, &inputs)?;
        Output::write_or_print(output, &self.market()?)
    }

    fn market(&self) -> anyhow::Result<Market> {
        if let Some((runs, row)) = self.runs.as_ref().zip(self.row) {
            return Ok(market_of_row(runs, row)?);
        }
        if let Some((path, count)) = self.sample.as_ref().zip(self.scenarios) {
            let market = announce(read_plain_market(path, self.spread, None)?);
            return draw_scenarios(&market, count as usize, self.seed).map_err(terminal::refusal);
        }
        let mut parameters = vec![("family", self.family.clone())];
        parameters.extend(self.spread.map(|spread| ("spread", spread.to_string())));
        let counts = [
            ("k", self.k),
            ("buyers", self.buyers),
            ("items", self.items),
            ("decimals", self.decimals),
            ("demand", self.demand),
            ("wanted", self.wanted),
            ("scenarios", self.scenarios),
        ];
        parameters.extend(counts.into_iter().filter_map(|(name, count)| Some((name, count?.to_string()))));
        let amounts = [
            ("min", &self.min),
            ("max", &self.max),
            ("mean", &self.mean),
            ("sd", &self.sd),
            ("median", &self.median),
            ("sigma", &self.sigma),
            ("delta", &self.delta),
        ];
        parameters.extend(amounts.into_iter().filter_map(|(name, amount)| Some((name, amount.clone()?))));
        parameters.extend(self.set.iter().map(|(name, value)| (name.as_str(), value.clone())));
        Ok(generate(&parameters, self.seed, self.repetition)?)
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("give NAME=VALUE, such as delta=30")?;
    Ok((name.to_owned(), value.to_owned()))
}
