//! The answer of `evaluate`.

use robust_pricing_model::{Market, Term};
use robust_pricing_solvers::{Evaluation, Range};
use serde::Serialize;

use super::json::{FORMAT_VERSION, MarketSize, Number};
use super::render::Render;
use super::rows::Field;
use super::sample::{self, MarginsDocument, with_margin};
use super::table::{Page, align, same_decimals};

/// An evaluation with the market that it is for.
pub struct TriedPrices<'a> {
    /// The market.
    pub market: &'a Market,
    /// What the prices brought.
    pub evaluation: &'a Evaluation,
}

#[derive(Serialize)]
struct Document {
    format_version: u32,
    market: MarketSize,
    basis: &'static str,
    count: usize,
    seed: Option<u64>,
    benchmark: &'static str,
    revenue: RangeDocument,
    profit: RangeDocument,
    regret: RangeDocument,
    guaranteed_profit: Option<Number>,
    guarantee_is_exact: bool,
    sample: bool,
    margins_of_error: Option<MarginsDocument>,
}

#[derive(Serialize)]
struct RangeDocument {
    least: Number,
    mean: Number,
    greatest: Number,
}

impl From<Range> for RangeDocument {
    fn from(range: Range) -> Self {
        Self { least: Number(range.least), mean: Number(range.mean), greatest: Number(range.greatest) }
    }
}

impl Render for TriedPrices<'_> {
    fn table(&self) -> Vec<String> {
        let Evaluation { seed, outcomes, revenue, profit, regret, .. } = self.evaluation;
        let mut page = Page::default();
        page.paragraph(&match (seed, outcomes.len()) {
            (Some(seed), count) => format!(
                "Buyers choose in the order listed, in {count} random draws from the intervals (seed {seed})."
            ),
            (None, 1) => "Buyers choose in the order listed, at the given valuations.".to_owned(),
            (None, count) => format!("Buyers choose in the order listed, in each of the {count} scenarios."),
        });
        let show = same_decimals([revenue.least, revenue.greatest, regret.least, regret.greatest]);
        let decimals = self.market.decimals().max(2);
        let row = |label: &str, range: &Range| {
            vec![
                label.to_owned(),
                show(range.least),
                format!("{:.*}", decimals as usize, range.mean.round(decimals)),
                show(range.greatest),
            ]
        };
        let has_costs = self.market.terms().has(Term::Cost);
        let mut rows =
            vec![["", "Least", "Mean", "Greatest"].map(String::from).to_vec(), row("Revenue", revenue)];
        if has_costs {
            rows.push(row("Profit", profit));
        }
        rows.push(row("Regret", regret));
        page.block(align(&rows, 1));
        if let Some(guarantee) = self.evaluation.guaranteed_profit {
            let label = if has_costs { "Guaranteed profit" } else { "Guaranteed revenue" };
            let doubt =
                if self.evaluation.is_guarantee_exact { "" } else { "; the true worst case may be better" };
            page.figures(&[(
                label,
                with_margin(show(guarantee), self.evaluation.margins_of_error.map(|margins| margins.profit)),
                format!("in every scenario and every order of the buyers{doubt}"),
            )]);
        }
        page.paragraphs(sample::of_list(self.market, self.evaluation.margins_of_error.is_some()));
        if self.evaluation.is_grouped {
            page.paragraph("Groups of a row's buyers share their values in each draw, so the draws vary more than so many buyers would.");
        }
        let caution = if seed.is_some() {
            " These are draws: other valuations within the intervals can do worse."
        } else {
            ""
        };
        page.paragraph(&format!(
            "Regret is measured against the best matching of buyers to items at their full values.{caution}"
        ));
        page.0
    }

    fn json(&self) -> impl Serialize {
        let evaluation = self.evaluation;
        Document {
            format_version: FORMAT_VERSION,
            market: MarketSize::of(self.market),
            basis: if evaluation.seed.is_some() { "draws" } else { "scenarios" },
            count: evaluation.outcomes.len(),
            seed: evaluation.seed,
            benchmark: "maximum_weight_matching",
            revenue: evaluation.revenue.into(),
            profit: evaluation.profit.into(),
            regret: evaluation.regret.into(),
            guaranteed_profit: evaluation.guaranteed_profit.map(Number),
            guarantee_is_exact: evaluation.is_guarantee_exact,
            sample: self.market.is_sample(),
            margins_of_error: evaluation.margins_of_error.map(Into::into),
        }
    }

    fn rows(&self) -> Vec<Vec<Field<'_>>> {
        let first = if self.evaluation.seed.is_some() { "draw" } else { "scenario" };
        let mut rows =
            vec![[first, "revenue", "regret", "welfare", "sold", "profit"].map(Field::from).to_vec()];
        for (position, outcome) in self.evaluation.outcomes.iter().enumerate() {
            let name = self.market.scenario_names().get(position).map_or((position + 1).into(), Field::from);
            rows.push(vec![
                name,
                outcome.revenue.into(),
                outcome.regret.into(),
                outcome.welfare.into(),
                outcome.sold.into(),
                outcome.profit.into(),
            ]);
        }
        rows
    }
}
