//! `solve`, `mechanism` and `evaluate`.

use std::path::PathBuf;

use anyhow::ensure;
use clap::Args;
use robust_pricing::{
    Decimal, Market, MechanismFamily, Method, Objective, WelfareWeight, evaluate, mechanism, solve,
};
use robust_pricing_formats::{DesignedMechanism, SolvedMarket, TriedPrices};
use robust_pricing_model::draw_scenarios;
use robust_pricing_solvers::default_family;

use crate::arguments::{SearchArguments, choice, one_of};
use crate::market::MarketArguments;
use crate::output::{AnswerArguments, Output};
use crate::terminal;

/// Find envy-free prices for a market
#[derive(Args)]
#[command(after_help = "\
A market has the header buyer,item,low,high or buyer,item,value or scenario,buyer,item,value,
or is a matrix with a row for each buyer. `demand`, `budget`, `supply` and `cost` are optional.
`robust-pricing read` shows how a file is understood.

Examples:
  robust-pricing solve market.csv
  robust-pricing solve values.xlsx --spread 5% --objective revenue --envy 10
  robust-pricing solve market.csv --format json --worst-case worst.csv > solution.json")]
pub struct Solve {
    #[command(flatten)]
    market: MarketArguments,
    /// `regret` lets prices follow the valuations; `revenue` is for prices that stay frozen [default: regret, or revenue with copies or budgets]
    #[arg(long, value_parser = one_of::<Objective>(Objective::NAMES))]
    objective: Option<Objective>,
    /// Envy up to this amount does not count
    #[arg(long, value_name = "AMOUNT", default_value = "0", allow_hyphen_values = true)]
    envy: Decimal,
    /// How the worst case is found; only `exact` proves the least max regret
    #[arg(long, default_value = "exact", value_parser = one_of::<Method>(Method::NAMES))]
    method: Method,
    /// Maximise revenue + A x the buyers' welfare, with A from 0 to 1
    #[arg(long, value_name = "A", default_value = "0", allow_hyphen_values = true)]
    welfare_weight: WelfareWeight,
    /// Write the worst scenario to this file, as a market in CSV or .xlsx
    #[arg(long, value_name = "FILE")]
    worst_case: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    answer: AnswerArguments,
}

impl Solve {
    pub fn execute(self) -> anyhow::Result<()> {
        let output = Output::check_if_given(self.worst_case.as_deref(), &[&self.market.market])?;
        self.answer.check(&[&self.market.market], self.worst_case.as_deref())?;
        let market = self.market.load()?;
        let market = market.with_tolerance(self.envy)?;
        let objective = self.objective.unwrap_or_else(|| default_objective(&market));
        ensure!(
            (objective == Objective::Regret && self.method != Method::Heuristic) || output.is_none(),
            "--worst-case needs --objective regret, and --method exact or paper"
        );
        if let Some(output) = output {
            output.check_room(&market, 1)?;
        }
        let mut settings = self.search.settings();
        (settings.objective, settings.method) = (objective, self.method);
        (settings.welfare_weight, settings.envy) = (self.welfare_weight, self.envy);
        let solution =
            terminal::with_progress(objective.name(), &settings.monitor, || solve(&market, &settings))?;
        // Neither result is lost for the other's sake.
        let printed = self.answer.deliver(&SolvedMarket {
            market: &market,
            spread: self.market.spread,
            supply: self.market.supply,
            solution: &solution,
        });
        if let Some((output, worst)) = output.zip(solution.worst_case) {
            output.write(&worst.market)?;
        }
        Ok(printed?)
    }
}

fn default_objective(market: &Market) -> Objective {
    if !market.terms().has_copies_or_budgets() || market.is_scenario_set() {
        return Objective::Regret;
    }
    terminal::say("note", "with copies or budgets the prices are frozen, as under --objective revenue");
    Objective::Revenue
}

/// Design a truthful mechanism, which allows envy and so sells more
#[derive(Args)]
#[command(after_help = "\
Without --family, a scenario set gets priority prices, a market with a supply above 1 posted
prices, and any other reserved offers.

Examples:
  robust-pricing mechanism survey.csv --supply unlimited
  robust-pricing mechanism market.csv --family posted --worst-case worst.csv
  robust-pricing mechanism scenarios.csv --format csv > prices.csv")]
pub struct Mechanism {
    #[command(flatten)]
    market: MarketArguments,
    /// Offers to single buyers, or one price list for buyers who come in the order listed or in any
    #[arg(long, value_parser = choice(FAMILIES))]
    family: Option<MechanismFamily>,
    /// For posted prices: the greatest guaranteed profit, or the least max regret [default: revenue]
    #[arg(long, value_parser = one_of::<Objective>(Objective::NAMES))]
    objective: Option<Objective>,
    /// For posted prices: write the scenario of least profit to this file, as a market in CSV or .xlsx
    #[arg(long, value_name = "FILE")]
    worst_case: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    answer: AnswerArguments,
}

const FAMILIES: &[(&str, MechanismFamily)] = &[
    ("reserved", MechanismFamily::ReservedOffers),
    ("priority", MechanismFamily::Priority),
    ("posted", MechanismFamily::Posted),
];

impl Mechanism {
    pub fn execute(self) -> anyhow::Result<()> {
        let output = Output::check_if_given(self.worst_case.as_deref(), &[&self.market.market])?;
        self.answer.check(&[&self.market.market], self.worst_case.as_deref())?;
        let (market, mut settings) = (self.market.load()?, self.search.settings());
        let family = self.family.unwrap_or_else(|| default_family(&market));
        if family == MechanismFamily::Posted {
            settings.objective = self.objective.unwrap_or(Objective::Revenue);
        } else {
            ensure!(
                self.objective.is_none() && output.is_none(),
                "--objective and --worst-case are for posted prices; give --family posted, or leave them out"
            );
        }
        settings.family = Some(family);
        if let Some(output) = output {
            output.check_room(&market, 1)?;
        }
        let found = terminal::with_progress(settings.objective.name(), &settings.monitor, || {
            mechanism(&market, &settings)
        })?;
        let (spread, supply) = (self.market.spread, self.market.supply);
        let printed =
            self.answer.deliver(&DesignedMechanism { market: &market, spread, supply, mechanism: &found });
        match (output, found.worst_case) {
            (Some(output), Some(worst)) => output.write(&worst.market)?,
            (Some(_), None) => terminal::say(
                "note",
                "the guarantee is a bound that no single scenario was found for, so no worst case was written",
            ),
            (None, _) => {}
        }
        Ok(printed?)
    }
}

/// Try a price list on buyers who choose in order
#[derive(Args)]
#[command(after_help = "\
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
    #[arg(long, value_name = "N", default_value = "1000", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    draws: u32,
    /// The seed of the draws
    #[arg(long, default_value = "1")]
    seed: u64,
    /// Write the draws to this file, as a scenario set
    #[arg(long, value_name = "FILE")]
    write_scenarios: Option<PathBuf>,
    #[command(flatten)]
    answer: AnswerArguments,
}

impl Evaluate {
    pub fn execute(self) -> anyhow::Result<()> {
        let inputs = [&*self.market.market, &self.prices];
        let output = Output::check_if_given(self.write_scenarios.as_deref(), &inputs)?;
        self.answer.check(&inputs, self.write_scenarios.as_deref())?;
        let (market, prices) = self.market.load_with_prices(&self.prices, self.price_column)?;
        if let Some(output) = output {
            output.write(&draw_scenarios(&market, self.draws as usize, self.seed)?)?;
        }
        let evaluation = evaluate(&market, &prices, self.draws as usize, self.seed)?;
        Ok(self.answer.deliver(&TriedPrices { market: &market, evaluation: &evaluation })?)
    }
}
