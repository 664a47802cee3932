//! `verify`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::ensure;
use clap::Args;
use robust_pricing::{Decimal, Market, MechanismFamily, ReadError, Settings};
use robust_pricing_formats::{CheckedSolution, Format, Render, SavedSolution, load};
use robust_pricing_model::{StatedSolution, Term, Totals};
use robust_pricing_solvers::{Judgement, judge, verify_posted};

use crate::arguments::{choice, seconds};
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
    /// Also find the true worst case of an envy-free solution, which takes a search
    #[arg(long)]
    regret: bool,
    /// With --regret: stop after this long with a bound; `inf` never stops
    #[arg(long, value_name = "SECONDS", default_value = "60", allow_hyphen_values = true, value_parser = seconds)]
    time_limit: Duration,
    /// How to print the answer
    #[arg(long, default_value = "table", value_parser = choice(&[("table", Format::Table), ("json", Format::Json)]))]
    format: Format,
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
        ensure!(
            !(is_posted && self.regret),
            "--regret is for envy-free solutions; `mechanism` reports the regret of posted prices"
        );
        let in_file = |fault: ReadError| fault.in_file(self.solution.display());
        self.market.spread = self.market.spread.or(saved.spread().map_err(in_file)?);
        self.market.supply = self.market.supply.or(saved.supply().map_err(in_file)?);
        let mut settings = Settings::default();
        (settings.envy, settings.time_limit) = (self.envy.unwrap_or(saved.envy()), Some(self.time_limit));
        settings.welfare_weight = saved.welfare_weight().map_err(in_file)?;
        let (market, stated) = (self.market.load()?, saved.into_stated());
        let spread = self.market.spread.map(|spread| format!(" (spread {spread})")).unwrap_or_default();

        let mut checked = CheckedSolution {
            market: &market,
            violation: None,
            lines: Vec::new(),
            totals: None,
            profit: None,
            judgement: None,
        };
        if is_posted {
            match verify_posted(&market, &stated) {
                Ok(profit) => (checked.profit, checked.lines) = (Some(profit), posted(profit, &spread)),
                Err(violation) => checked.violation = Some(violation),
            }
        } else {
            match stated.verify(&*market.with_tolerance(settings.envy)?) {
                Ok(totals) => {
                    (checked.totals, checked.profit) = (Some(totals), Some(totals.profit));
                    checked.lines = envy_free(&market, settings.envy, stated.sales.len(), totals, &spread);
                    match self.regret {
                        true => add_regret(&mut checked, &stated, settings)?,
                        false => checked.lines.push(UNCHECKED.to_owned()),
                    }
                }
                Err(violation) => checked.violation = Some(violation.to_string()),
            }
        }
        if let Some(violation) = &checked.violation {
            checked.lines = vec![format!("Not valid{spread}: {violation}.")];
        }
        terminal::print(|out| checked.render(self.format, out))?;
        Ok(checked.violation.is_none())
    }
}

const UNCHECKED: &str =
    "Not checked, since that takes a search: the regret, its bounds, and that the solution is optimal.";

/// A stated regret that some scenario exceeds is a violation.
fn add_regret(
    checked: &mut CheckedSolution,
    stated: &StatedSolution,
    mut settings: Settings,
) -> anyhow::Result<()> {
    settings.monitor = terminal::interruptible();
    let (market, sales) = (checked.market, stated.sales_in(checked.market)?);
    let found = terminal::with_progress("regret", &settings.monitor, || judge(market, &sales, &settings))?;
    let Judgement { attained, regret } = found;
    let amount = if attained == regret {
        regret.to_string()
    } else {
        format!("from {attained} to {regret}; the search was cut short")
    };
    checked.lines.push(format!("  - the max regret is {amount}"));
    if !market.is_known() && !market.is_scenario_set() {
        checked
            .lines
            .push("The regret assumes that a price rises with its buyer's true valuation.".to_owned());
    }
    checked.lines.push("Not checked: that no other solution has less.".to_owned());
    let too_low = stated.regret.filter(|&claim| claim < attained);
    checked.violation =
        too_low.map(|claim| format!("`regret` is given as {claim}, but some scenario makes it {attained}"));
    checked.judgement = Some(found);
    Ok(())
}

/// What holds of valid sales.
fn envy_free(market: &Market, envy: Decimal, sold: usize, totals: Totals, spread: &str) -> Vec<String> {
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
    let Totals { revenue, welfare, .. } = totals;
    holds(&format!("the totals hold: {sold} sold, revenue at least {revenue}, welfare at least {welfare}"));
    lines
}

fn posted(profit: Decimal, spread: &str) -> Vec<String> {
    vec![
        format!("Valid. In every scenario{spread} and every order of the buyers, at the posted prices:"),
        "  - no copy sells below its cost".to_owned(),
        format!(
            "  - the profit is at least {profit}, and the revenue and the number sold are at least as stated"
        ),
        "Not checked: the regret, the bounds, the copies of each item, and that the prices are optimal."
            .to_owned(),
    ]
}
