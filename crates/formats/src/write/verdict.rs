//! The answer of `verify`.

use robust_pricing_model::{Decimal, Market, Totals};
use robust_pricing_solvers::Judgement;
use serde::Serialize;

use super::json::{FORMAT_VERSION, MarketSize, Number};
use super::render::Render;
use super::rows::Field;

/// What a check has found.
pub struct CheckedSolution<'a> {
    /// The market that it was checked on.
    pub market: &'a Market,
    /// The first rule that is broken.
    pub violation: Option<String>,
    /// What holds, in lines for people; or the violation.
    pub lines: Vec<String>,
    /// The totals of envy-free sales.
    pub totals: Option<Totals>,
    /// The profit that is sure.
    pub profit: Option<Decimal>,
    /// The worst case, if it was asked for.
    pub judgement: Option<Judgement>,
}

#[derive(Serialize)]
struct Document<'a> {
    format_version: u32,
    market: MarketSize,
    valid: bool,
    violation: Option<&'a str>,
    revenue: Option<Number>,
    profit: Option<Number>,
    welfare: Option<Number>,
    regret: Option<Number>,
    regret_is_exact: Option<bool>,
}

impl Render for CheckedSolution<'_> {
    fn table(&self) -> Vec<String> {
        self.lines.clone()
    }

    fn json(&self) -> impl Serialize {
        Document {
            format_version: FORMAT_VERSION,
            market: MarketSize::of(self.market),
            valid: self.violation.is_none(),
            violation: self.violation.as_deref(),
            revenue: self.totals.map(|totals| Number(totals.revenue)),
            profit: self.profit.map(Number),
            welfare: self.totals.map(|totals| Number(totals.welfare)),
            regret: self.judgement.map(|judgement| Number(judgement.regret)),
            regret_is_exact: self.judgement.map(|judgement| judgement.attained == judgement.regret),
        }
    }

    fn rows(&self) -> Vec<Vec<Field<'_>>> {
        self.lines.iter().map(|line| vec![line.into()]).collect()
    }
}
