//! The answer of `compare`.

use robust_pricing_model::{Decimal, Market, Term};
use robust_pricing_solvers::{Approach, Choice, Comparison, Status};
use serde::Serialize;

use super::json::{FORMAT_VERSION, MarketSize, Number};
use super::render::Render;
use super::rows::Field;
use super::sample::{self, MarginsDocument, with_margin};
use super::table::{Page, align, same_decimals};
use crate::text::grouped;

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

#[derive(Serialize)]
struct Document<'a> {
    format_version: u32,
    market: MarketSize,
    sample: bool,
    options: Vec<OptionDocument<'a>>,
    left_out: Vec<LeftOutDocument<'a>>,
}

#[derive(Serialize)]
struct OptionDocument<'a> {
    name: &'a str,
    envy: Option<Number>,
    profit: Number,
    sold: usize,
    status: Option<&'a str>,
    margins_of_error: Option<MarginsDocument>,
    asks: String,
    command: &'a str,
}

#[derive(Serialize)]
struct LeftOutDocument<'a> {
    name: &'a str,
    reason: &'a str,
}

pub(super) fn kind(approach: Approach) -> &'static str {
    match approach {
        Approach::EnvyFree => "Envy-free",
        Approach::Tolerant => "Tolerated envy",
        Approach::Posted => "Posted prices",
        Approach::Priority => "Priority prices",
        Approach::ReservedOffers => "Reserved offers",
        _ => "Your prices",
    }
}

pub(super) fn title(choice: &Choice) -> String {
    match (choice.approach, choice.envy) {
        (Approach::Tolerant, Some(envy)) => format!("Envy up to {}", grouped(envy)),
        (approach, _) => kind(approach).to_owned(),
    }
}

/// What a choice asks of buyers.
pub(super) fn asks(choice: &Choice) -> String {
    match (choice.approach, choice.envy) {
        (Approach::EnvyFree, _) => "Nothing: nobody prefers another's deal".to_owned(),
        (_, Some(envy)) => format!("Accept a deal up to {} below another's", grouped(envy)),
        (Approach::ReservedOffers, _) => "Take or leave a personal offer, if any".to_owned(),
        (Approach::Priority, _) => "Choose in the order listed".to_owned(),
        _ => "First come, first served".to_owned(),
    }
}

pub(super) fn is_unproven(choice: &Choice) -> bool {
    choice.status.is_some_and(|status| status != Status::Optimal)
}

impl ComparedChoices<'_> {
    pub(super) fn choices(&self) -> impl Iterator<Item = (&Choice, &String)> {
        self.comparison.choices.iter().zip(self.commands)
    }

    /// Without costs the profit is the revenue, which is the word that a seller expects.
    pub(super) fn measure(&self) -> &'static str {
        if self.market.terms().has(Term::Cost) { "profit" } else { "revenue" }
    }

    pub(super) fn show(&self) -> impl Fn(Decimal) -> String {
        same_decimals(self.comparison.choices.iter().map(|choice| choice.profit))
    }

    /// How to read the figures.
    pub(super) fn remarks(&self) -> Vec<String> {
        let scope = match self.market.scenario_names().len() {
            0 if self.market.is_known() => "at the given values, whoever comes first".to_owned(),
            0 => "wherever in their ranges the true values lie, and whoever comes first".to_owned(),
            count => format!("in each of the given scenarios ({count}); others can do worse"),
        };
        let mut remarks =
            vec![format!("The {} and the number sold are the least that you get, {scope}.", self.measure())];
        let has_margins = self.comparison.choices.iter().any(|choice| choice.margins_of_error.is_some());
        remarks.extend(sample::of_list(self.market, has_margins));
        if self.comparison.choices.iter().any(|choice| choice.envy.is_some()) {
            remarks.push("Where envy is limited, you say who gets what, and withhold the rest. A deal is what an item is worth to a buyer, less its price.".to_owned());
        }
        if self.market.terms().has(Term::Supply)
            && self.comparison.choices.iter().any(|choice| choice.approach == Approach::ReservedOffers)
        {
            remarks.push(
                "Only reserved offers charge different buyers different prices for the same item.".to_owned(),
            );
        }
        if self.comparison.choices.iter().any(is_unproven) {
            remarks.push(
                "* These prices bring what is shown, but better ones of their kind may exist.".to_owned(),
            );
        }
        for alike in self.comparison.left_out.chunk_by(|a, b| a.1 == b.1) {
            let kinds: Vec<String> =
                alike.iter().map(|(approach, _)| kind(*approach).to_lowercase()).collect();
            remarks.push(format!("Left out: {}, since {}.", kinds.join(", "), alike[0].1));
        }
        remarks
    }
}

impl Render for ComparedChoices<'_> {
    fn table(&self) -> Vec<String> {
        let (mut page, show) = (Page::default(), self.show());
        let mut rows = vec![
            ["", "", "Guaranteed", ""].map(String::from).to_vec(),
            ["Choice", "What it asks of buyers", self.measure(), "Sold"].map(String::from).to_vec(),
        ];
        for (choice, _) in self.choices() {
            let mark = if is_unproven(choice) { "*" } else { "" };
            rows.push(vec![
                title(choice),
                asks(choice),
                with_margin(show(choice.profit), choice.margins_of_error.map(|margins| margins.profit)),
                with_margin(grouped(choice.sold), choice.margins_of_error.map(|margins| margins.sold)),
                mark.to_owned(),
            ]);
        }
        page.block(align(&rows, 2));
        for remark in self.remarks() {
            page.paragraph(&remark);
        }
        page.paragraph("To print the prices:");
        let commands: Vec<_> = self
            .choices()
            .map(|(choice, command)| vec![format!("  {}", title(choice)), command.clone()])
            .collect();
        page.0.extend(align(&commands, 2));
        page.0
    }

    fn json(&self) -> impl Serialize {
        let options = self.choices().map(|(choice, command)| OptionDocument {
            name: choice.approach.name(),
            envy: choice.envy.map(Number),
            profit: Number(choice.profit),
            sold: choice.sold,
            status: choice.status.map(Status::name),
            margins_of_error: choice.margins_of_error.map(Into::into),
            asks: asks(choice),
            command,
        });
        let left_out = self.comparison.left_out.iter();
        Document {
            format_version: FORMAT_VERSION,
            market: MarketSize::of(self.market),
            sample: self.market.is_sample(),
            options: options.collect(),
            left_out: left_out
                .map(|(approach, reason)| LeftOutDocument { name: approach.name(), reason })
                .collect(),
        }
    }

    fn rows(&self) -> Vec<Vec<Field<'_>>> {
        let mut rows =
            vec![["name", "envy", "profit", "sold", "status", "command"].map(Field::from).to_vec()];
        for (choice, command) in self.choices() {
            rows.push(vec![
                choice.approach.name().into(),
                choice.envy.map_or("".into(), Field::from),
                choice.profit.into(),
                Decimal::new(choice.sold as i128, 0).into(),
                choice.status.map_or("", Status::name).into(),
                command.into(),
            ]);
        }
        rows
    }
}
