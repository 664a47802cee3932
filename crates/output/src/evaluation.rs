//! The answer of `evaluate`.

use robust_pricing_mechanisms::{Evaluation, Outcome, Range};
use robust_pricing_model::text::{counted, grouped};
use robust_pricing_model::{Market, Term};
use robust_pricing_solvers::MechanismFamily;
use serde::Serialize;

use crate::render::Render;
use crate::rows::{Field, Row};
use crate::sample::{self, with_margin};
use crate::table::{Page, align, same_decimals};
use crate::{json, offers, typical};

/// An evaluation with the market that it is for.
pub struct TriedPrices<'a> {
    /// The market.
    pub market: &'a Market,
    /// What the prices brought.
    pub evaluation: &'a Evaluation,
}

impl TriedPrices<'_> {
    /// The guarantee and the typical profit.
    fn figures(&self) -> Vec<(&'static str, String, String)> {
        let (found, has_costs) = (self.evaluation, self.market.terms().has(Term::Cost));
        let (margins, mut figures) = (found.margins_of_error, Vec::new());
        if let Some(guarantee) = found.guaranteed_profit {
            let caveat = if found.is_guarantee_exact { "" } else { "; the true worst case may be better" };
            figures.push((
                if has_costs { "Guaranteed profit" } else { "Guaranteed revenue" },
                with_margin(grouped(guarantee), margins.map(|margins| margins.profit)),
                format!("in every scenario and every order of the buyers{caveat}"),
            ));
        }
        figures.push(typical::figure(self.market, found.typical, margins));
        figures
    }
}

impl Render for TriedPrices<'_> {
    fn table(&self) -> Vec<String> {
        let Evaluation { seed, outcomes, revenue, profit, regret, .. } = self.evaluation;
        let mut page = Page::default();
        page.block(offers::table(&self.evaluation.offers, MechanismFamily::Posted));
        page.figures(&self.figures());
        page.paragraph(&typical::assumption(self.market));
        page.paragraphs(sample::of_list(self.market, self.evaluation.margins_of_error.is_some()));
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
            let mean = grouped(format!("{:.*}", decimals as usize, range.mean.round(decimals)));
            vec![label.to_owned(), show(range.least), mean, show(range.greatest)]
        };
        let has_costs = self.market.terms().has(Term::Cost);
        let mut rows =
            vec![["", "Least", "Mean", "Greatest"].map(String::from).to_vec(), row("Revenue", revenue)];
        if has_costs {
            rows.push(row("Profit", profit));
        }
        rows.push(row("Regret", regret));
        page.block(align(&rows, 1));
        if self.evaluation.draws_left_out > 0 {
            page.paragraph(&format!(
                "The run was stopped with {} still to go.",
                counted(self.evaluation.draws_left_out, "draw")
            ));
        }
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
        json::Evaluation::new(self.market, self.evaluation)
    }

    fn more_sheets(&self) -> Vec<(&'static str, Vec<Row<'_>>)> {
        let mut rows =
            vec![["item", "price", "sure_copies", "typical_copies", "most_copies"].map(Field::from).to_vec()];
        for offer in &self.evaluation.offers {
            let [sure, most] = [offer.sure_copies, offer.most_copies].map(Field::from);
            rows.push(vec![
                (&offer.item).into(),
                offer.price.into(),
                sure,
                offer.typical_copies.into(),
                most,
            ]);
        }
        vec![("Sales", rows)]
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let first = if self.evaluation.seed.is_some() { "draw" } else { "scenario" };
        let mut rows =
            vec![[first, "revenue", "regret", "welfare", "sold", "profit"].map(Field::from).to_vec()];
        for (position, outcome) in self.evaluation.outcomes.iter().enumerate() {
            let name = self.market.scenario_names().get(position).map_or((position + 1).into(), Field::from);
            let Outcome { revenue, regret, welfare, sold, profit, .. } = *outcome;
            rows.push(vec![name, revenue.into(), regret.into(), welfare.into(), sold.into(), profit.into()]);
        }
        rows
    }
}
