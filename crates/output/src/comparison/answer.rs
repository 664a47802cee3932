//! The answer of `compare`.

use robust_pricing_mechanisms::{Approach, Choice, Comparison};
use robust_pricing_model::text::grouped;
use robust_pricing_model::{Decimal, Market, Term};
use robust_pricing_solvers::Status;
use serde::Serialize;

use super::lines::{self, Line, asks, kind};
use super::lists::{self, SideBySide};
use super::{decision, gains};
use crate::json;
use crate::render::Render;
use crate::rows::{Field, MOST_SHEET_ROWS, Row};
use crate::sample::{self, with_margin};
use crate::table::{Page, align, same_decimals};
use crate::typical::{self, measure, roughly};

/// The table for a terminal shows the prices of so many items.
const MOST_ITEMS: usize = 20;

/// A comparison with the market that it is for.
pub struct ComparedChoices<'a> {
    /// The market as it was solved.
    pub market: &'a Market,
    /// What the market is called.
    pub title: &'a str,
    /// The comparison.
    pub comparison: &'a Comparison,
    /// For each choice, the command that prints its prices.
    pub commands: &'a [String],
}

impl ComparedChoices<'_> {
    fn choices(&self) -> impl Iterator<Item = (&Choice, &String)> {
        self.comparison.choices.iter().zip(self.commands)
    }

    pub(super) fn lines(&self) -> Vec<Line<'_>> {
        lines::lines(&self.comparison.choices, self.commands)
    }

    /// The public list around which the page shows how profit moves with each price.
    pub(super) fn leading_list(&self) -> Vec<(String, Decimal)> {
        decision::leading(&self.lines()).map_or(Vec::new(), |line| line.choice.prices())
    }

    /// The guarantee, the typical profit and the copies sold of a choice.
    pub(super) fn figures(&self, choice: &Choice) -> [String; 3] {
        let (all, margins) = (&self.comparison.choices, choice.margins_of_error);
        let surely = same_decimals(all.iter().map(|choice| choice.profit));
        let usually = roughly(all.iter().map(|choice| choice.typical.profit));
        [
            with_margin(surely(choice.profit), margins.map(|margins| margins.profit)),
            with_margin(usually(choice.typical.profit), margins.map(|margins| margins.typical_profit)),
            with_margin(grouped(choice.sold), margins.map(|margins| margins.sold)),
        ]
    }

    /// How to read the figures.
    pub(super) fn remarks(&self, lines: &[Line]) -> Vec<String> {
        let scope = match self.market.scenario_names().len() {
            0 if self.market.is_known() => "at the given values, whoever comes first".to_owned(),
            0 => "wherever in their ranges the true values lie, and whoever comes first".to_owned(),
            count => format!("in each of the given scenarios ({count}); others can do worse"),
        };
        let mut remarks = vec![
            format!("The guarantee and the number sold for sure are the least that you get, {scope}."),
            typical::assumption(self.market),
        ];
        if lines.iter().filter(|line| line.choice.caution.is_some()).count() > 1 {
            let measure = measure(self.market);
            remarks.push(format!("Posted prices are one public list. The safest has the greatest guarantee found, the boldest the greatest typical {measure}, and the balanced list the greatest sum of the two."));
        }
        if lines.iter().any(|line| line.choice.approach == Approach::PostedImproved) {
            remarks.push("The improved list is the boldest that guarantees as much as yours.".to_owned());
        }
        let folded: Vec<String> = lines.iter().filter_map(Line::remark).collect();
        remarks.extend((!folded.is_empty()).then(|| folded.join(" ")));
        let has_margins = self.comparison.choices.iter().any(|choice| choice.margins_of_error.is_some());
        remarks.extend(sample::of_list(self.market, has_margins));
        if self.comparison.choices.iter().any(|choice| choice.envy.is_some()) {
            remarks.push("Where envy is limited, you say who gets what, and withhold what would be envied. A deal is what an item is worth to a buyer, less its price.".to_owned());
        }
        if self.market.terms().has(Term::Supply)
            && self.comparison.choices.iter().any(|choice| choice.approach == Approach::ReservedOffers)
        {
            remarks.push(
                "Only reserved offers charge different buyers different prices for the same item.".to_owned(),
            );
        }
        if lines.iter().any(Line::is_unproven) {
            remarks.push(
                "* These prices bring what is shown, but better ones of their kind may exist, which more time may find.".to_owned(),
            );
        }
        for alike in self.comparison.left_out.chunk_by(|a, b| a.1 == b.1) {
            let mut kinds: Vec<String> =
                alike.iter().map(|(approach, _)| kind(*approach).to_lowercase()).collect();
            kinds.dedup();
            remarks.push(format!("Left out: {}, since {}.", kinds.join(", "), alike[0].1));
        }
        remarks
    }
}

impl Render for ComparedChoices<'_> {
    fn table(&self) -> Vec<String> {
        let (mut page, lines, measure) = (Page::default(), self.lines(), measure(self.market));
        if let Some((decision, lists)) =
            decision::sentences(&lines, self.market, self.comparison).split_first()
        {
            page.paragraph(decision);
            lists.iter().for_each(|list| page.bullet(list));
            let lists = SideBySide::of(self.market, &lines, MOST_ITEMS);
            page.paragraph("The public lists, with the copies that each price typically sells:");
            page.block(lists.table());
            page.paragraphs(lists.remarks);
        }
        let mut rows = vec![
            ["", "", "Guaranteed", "Typical", "Sold"].map(String::from).to_vec(),
            ["Choice", "What it asks of buyers", measure, measure, "for sure"].map(String::from).to_vec(),
        ];
        for line in &lines {
            let mark = if line.is_unproven() { "*" } else { "" }.to_owned();
            rows.push(
                [line.title(), asks(line.choice)]
                    .into_iter()
                    .chain(self.figures(line.choice))
                    .chain([mark])
                    .collect(),
            );
        }
        page.block(align(&rows, 2));
        page.paragraph("To print the prices:");
        page.0.extend(align(
            &Vec::from_iter(
                lines.iter().map(|line| vec![format!("  {}", line.title()), line.command.clone()]),
            ),
            2,
        ));
        page.paragraph("How to read this:");
        self.remarks(&lines).iter().for_each(|remark| page.bullet(remark));
        page.0
    }

    fn json(&self) -> impl Serialize {
        json::Comparison::with_commands(self.market, self.comparison, self.commands)
    }

    fn opens_at_summary(&self) -> bool {
        true
    }

    fn more_sheets(&self) -> Vec<(&'static str, Vec<Row<'_>>)> {
        let choices = &self.comparison.choices;
        let mut sheets = vec![
            ("Prices", lists::public_cells(self.market, choices)),
            ("Offers", lists::personal_cells(choices)),
        ];
        // The commands print what no sheet can hold.
        sheets.retain(|(_, rows)| (2..=MOST_SHEET_ROWS).contains(&rows.len()));
        sheets
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = vec![
            ["name", "envy", "profit", "sold", "status", "command", "typical_profit"]
                .map(Field::from)
                .to_vec(),
        ];
        let has_gains = self.comparison.choices.iter().any(|choice| choice.gain.is_some());
        rows[0].extend(gains::TITLES.into_iter().filter(|_| has_gains).map(Field::from));
        for (choice, command) in self.choices() {
            let mut row = vec![
                choice.approach.name().into(),
                choice.envy.into(),
                choice.profit.into(),
                Decimal::new(choice.sold as i128, 0).into(),
                choice.status.map_or("", Status::name).into(),
                command.into(),
                choice.typical.profit.into(),
            ];
            row.extend(gains::cells(choice.gain).into_iter().filter(|_| has_gains));
            rows.push(row);
        }
        rows
    }
}
