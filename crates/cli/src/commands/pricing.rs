//! `solve`, `mechanism` and `evaluate`.

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use robust_pricing::{
    MechanismFamily, Method, Objective, ReadOptions, Spelling, defaults, evaluate_with, mechanism, solve,
};
use robust_pricing_model::draw_scenarios;
use robust_pricing_output::{DesignedMechanism, Origin, SolvedMarket, TriedPrices};

use crate::market::MarketArguments;
use crate::output::{AnswerArguments, Content, Output};
use crate::settings::{self, Given};
use crate::terminal;
use crate::watching::Watching;

/// Find envy-free prices for a market
#[derive(Args)]
#[command(args = settings::of_solve(), after_long_help = "\
A market has the header buyer,item,low,high or buyer,item,value or scenario,buyer,item,value,
or is a matrix with a row for each buyer. `demand`, `budget`, `count`, `supply` and `cost` are optional.
`robust-pricing read` shows how a file is understood.

Examples:
  robust-pricing solve market.csv
  robust-pricing solve values.xlsx --spread 5% --objective revenue --envy 10
  robust-pricing solve market.csv --format json --worst-case worst.csv > solution.json
  robust-pricing solve market.csv --gap 1% --verbose
  robust-pricing solve market.csv --out solution.json --proof solution.proof")]
pub struct Solve {
    #[command(flatten)]
    market: MarketArguments,
    /// Write the worst scenario to this file, as a market in CSV or .xlsx
    #[arg(long, value_name = "FILE")]
    worst_case: Option<PathBuf>,
    /// Write a proof that the answer is optimal to this file, for `verify --proof` or any other checker
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    watching: Watching,
    #[command(flatten)]
    given: Given,
    #[command(flatten)]
    answer: AnswerArguments,
}

impl Solve {
    pub fn execute(self) -> anyhow::Result<()> {
        let output =
            Output::check_if_given(self.worst_case.as_deref(), Content::MARKET, &self.market.files())?;
        let proof = Output::check_if_given(self.proof.as_deref(), Content::PROOF, &self.market.files())?;
        self.watching.check(&self.market.files())?;
        self.answer.check(
            &self.market.files(),
            &[self.worst_case.as_deref(), self.proof.as_deref(), self.watching.file()],
        )?;
        let options = self.market.options()?;
        let market = self.market.load(&options)?;
        let mut settings = self.given.over(defaults::solve(&market))?;
        settings.prove = proof.is_some();
        let market = market.with_tolerance(settings.envy)?;
        if settings.objective == Objective::Revenue && !self.given.has("objective") {
            terminal::note(
                "with copies, budgets or counts the prices are frozen, as under --objective revenue",
            );
        }
        if let Some(output) = output {
            ensure!(
                settings.objective == Objective::Regret && settings.method != Method::Heuristic,
                "only the least max regret has a worst case to write; give --objective regret --method exact, or leave out --worst-case"
            );
            output.check_room(&market, 1)?;
        }
        let solution =
            self.watching.run(settings.objective.name(), settings, |settings| solve(&market, settings))?;
        // Neither result is lost for the other's sake.
        let origin = origin(&options);
        let printed = self.answer.deliver(&SolvedMarket { market: &market, origin, solution: &solution });
        let traced = self.watching.write(&solution.trace);
        if output.is_some() && solution.worst_case.is_none() {
            terminal::note("no worst case was written, since the run ended before it had looked for one");
        }
        let written = output.zip(solution.worst_case).map(|(output, worst)| output.write(&worst.market));
        match (proof, solution.proof) {
            (Some(output), Some(text)) => output.write_text(&text)?,
            (Some(_), None) => terminal::note(
                "no proof was written, since the run ended before one was complete; a longer --time-limit or --work-limit may give one",
            ),
            (None, _) => {}
        }
        written.transpose()?;
        Ok(printed.and(traced)?)
    }
}

/// Design a truthful mechanism, which allows envy and so sells more
#[derive(Args)]
#[command(args = settings::of_mechanism(), after_long_help = "\
Without --family, a scenario set gets priority prices, and a market posted prices if it is a
sample, has a supply above 1, or is given a caution or price rules. Any other gets reserved offers.

Examples:
  robust-pricing mechanism survey.csv --supply unlimited
  robust-pricing mechanism plans.csv --caution 0.5 --step 10 --ending 9 --ascending basic,pro
  robust-pricing mechanism market.csv --family posted --worst-case worst.csv
  robust-pricing mechanism market.csv --family any
  robust-pricing mechanism scenarios.csv --format csv > prices.csv")]
pub struct Mechanism {
    #[command(flatten)]
    market: MarketArguments,
    /// For posted prices: write the scenario of least profit to this file, as a market in CSV or .xlsx
    #[arg(long, value_name = "FILE")]
    worst_case: Option<PathBuf>,
    #[command(flatten)]
    watching: Watching,
    #[command(flatten)]
    given: Given,
    #[command(flatten)]
    answer: AnswerArguments,
}

impl Mechanism {
    pub fn execute(self) -> anyhow::Result<()> {
        let output =
            Output::check_if_given(self.worst_case.as_deref(), Content::MARKET, &self.market.files())?;
        self.watching.check(&self.market.files())?;
        self.answer.check(&self.market.files(), &[self.worst_case.as_deref(), self.watching.file()])?;
        let options = self.market.options()?;
        let market = self.market.load(&options)?;
        let settings = defaults::mechanism_with(&market, self.given.all(), Spelling::Flags)?;
        let is_posted = settings.family == Some(MechanismFamily::Posted);
        let lacks_objective = self.given.has("objective") && settings.family != Some(MechanismFamily::Any);
        ensure!(
            is_posted || (!lacks_objective && output.is_none()),
            "only posted prices have an objective to choose and a worst case to write; {}",
            match (market.is_scenario_set(), lacks_objective) {
                (true, true) => "leave out --objective",
                (true, false) => "leave out --worst-case",
                (false, _) => "give --family posted, or leave those flags out",
            }
        );
        if let Some(output) = output {
            output.check_room(&market, 1)?;
        }
        let watched = if is_posted { settings.objective } else { Objective::Regret };
        let found = self.watching.run(watched.name(), settings, |settings| mechanism(&market, settings))?;

        let printed = self.answer.deliver(&DesignedMechanism {
            market: &market,
            origin: origin(&options),
            mechanism: &found,
        });
        let traced = self.watching.write(&found.trace);
        match (output, found.worst_case) {
            (Some(output), Some(worst)) => output.write(&worst.market)?,
            (Some(_), None) => terminal::note(
                "the guarantee is a bound that no single scenario was found for, so no worst case was written",
            ),
            (None, _) => {}
        }
        Ok(printed.and(traced)?)
    }
}

/// Show what a price list guarantees, typically earns and sells
#[derive(Args)]
#[command(args = settings::of_evaluate(), after_long_help = "\
Examples:
  robust-pricing evaluate scenarios.csv prices.csv
  robust-pricing evaluate market.csv prices.csv --draws 200 --write-scenarios sample.csv")]
pub struct Evaluate {
    #[command(flatten)]
    market: MarketArguments,
    /// A table with the columns item and price, or the JSON of `solve` or `mechanism`
    prices: PathBuf,
    /// The column of the price list that holds the prices
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    price_column: Option<String>,
    /// How many scenarios to draw from intervals
    #[arg(long, value_name = "N", default_value_t = defaults::DRAWS as u32, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    draws: u32,
    /// The seed of the draws
    #[arg(long, default_value_t = defaults::SEED)]
    seed: u64,
    /// Write the draws to this file, as a scenario set
    #[arg(long, value_name = "FILE")]
    write_scenarios: Option<PathBuf>,
    #[command(flatten)]
    given: Given,
    #[command(flatten)]
    answer: AnswerArguments,
}

impl Evaluate {
    pub fn execute(self) -> anyhow::Result<()> {
        let inputs = [self.market.files(), vec![&self.prices]].concat();
        let output = Output::check_if_given(self.write_scenarios.as_deref(), Content::MARKET, &inputs)?;
        self.answer.check(&inputs, &[self.write_scenarios.as_deref()])?;
        let (market, prices) = self.market.load_with_prices(&self.prices, self.price_column)?;
        if let Some(output) = output {
            output.write(
                &draw_scenarios(&market, self.draws as usize, self.seed).map_err(terminal::refusal)?,
            )?;
        }
        let settings = self.given.over(defaults::evaluate())?;
        let evaluation = terminal::watch("profit", &settings.monitor, || {
            evaluate_with(&market, &prices, self.draws as usize, self.seed, &settings)
        })?;
        Ok(self.answer.deliver(&TriedPrices { market: &market, evaluation: &evaluation })?)
    }
}

fn origin(options: &ReadOptions) -> Origin {
    Origin {
        spread: options.spread,
        scale: options.scale,
        supply: options.supply,
        spelling: options.spelling,
    }
}
