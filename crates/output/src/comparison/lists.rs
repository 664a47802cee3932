//! The public price lists side by side.

use std::collections::HashMap;

use robust_pricing_mechanisms::{Approach, Choice, Quote};
use robust_pricing_model::Market;
use robust_pricing_model::text::counted;

use super::lines::{Line, is_public};
use crate::rows::{Field, Row};
use crate::table::{align, same_decimals};
use crate::typical::{copies, why_withheld};

/// For each item, its quote in each of `lists`.
fn by_item<'a>(market: &'a Market, lists: &[&'a Choice]) -> Vec<(&'a String, Vec<Option<&'a Quote>>)> {
    let quotes: Vec<HashMap<_, _>> =
        lists.iter().map(|list| list.quotes.iter().map(|quote| (&quote.item, quote)).collect()).collect();
    market
        .item_names()
        .iter()
        .map(|item| (item, quotes.iter().map(|quotes| quotes.get(item).copied()).collect()))
        .collect()
}

/// The lists as text, the seller's own first, and next to it any that improves on it.
pub(super) struct SideBySide {
    pub labels: Vec<String>,
    /// Each item with its price and the copies that it typically sells in each list; none where it is withheld.
    pub rows: Vec<(String, Vec<Option<[String; 2]>>)>,
    pub remarks: Vec<String>,
}

impl SideBySide {
    pub fn of(market: &Market, lines: &[Line], most_items: usize) -> Self {
        let mut public: Vec<&Line> = lines.iter().filter(|line| is_public(line.choice)).collect();
        public.sort_by_key(|line| {
            (line.choice.approach != Approach::Current, line.choice.approach != Approach::PostedImproved)
        });
        let lists = Vec::from_iter(public.iter().map(|line| line.choice));
        let show = same_decimals(lists.iter().flat_map(|list| &list.quotes).map(|quote| quote.price));
        let texts = |quote: &Quote| [show(quote.price), quote.typical_copies.map(copies).unwrap_or_default()];
        let rows = by_item(market, &lists).into_iter().take(most_items);
        let mut remarks = Vec::new();
        if let Some(rest) = market.item_names().len().checked_sub(most_items).filter(|&rest| rest > 0) {
            remarks.push(format!("The JSON and the workbook have the other {}.", counted(rest, "item")));
        }
        for line in &public {
            let reasons = why_withheld(line.choice.withheld.iter().map(|(item, reason)| (item, reason)));
            remarks.extend(reasons.iter().map(|reason| format!("The {} withholds {reason}", line.name())));
        }
        Self {
            labels: public.iter().map(|line| line.label()).collect(),
            rows: rows
                .map(|(item, quotes)| {
                    (item.clone(), quotes.into_iter().map(|quote| quote.map(texts)).collect())
                })
                .collect(),
            remarks,
        }
    }

    pub fn table(&self) -> Vec<String> {
        let mut rows = vec![
            ["Item".to_owned()]
                .into_iter()
                .chain(self.labels.iter().flat_map(|label| [label.clone(), String::new()]))
                .collect(),
        ];
        for (item, quotes) in &self.rows {
            let cells = quotes.iter().flat_map(|quote| match quote {
                Some([price, copies]) => [price.clone(), format!("({copies})")],
                None => ["withheld".to_owned(), String::new()],
            });
            rows.push([item.clone()].into_iter().chain(cells).collect());
        }
        align(&rows, 1)
    }
}

/// For a workbook: a row for each item, with its price and its copies in every public list.
pub(super) fn public_cells<'a>(market: &'a Market, choices: &'a [Choice]) -> Vec<Row<'a>> {
    let lists = Vec::from_iter(choices.iter().filter(|choice| is_public(choice)));
    let mut rows: Vec<Vec<Field>> = vec![vec!["item".into()]];
    for suffix in ["", " sure_copies", " typical_copies"] {
        rows[0].extend(lists.iter().map(|list| Field::Text(format!("{}{suffix}", list.approach).into())));
    }
    for (item, quotes) in by_item(market, &lists) {
        let mut row = vec![item.into()];
        row.extend(quotes.iter().map(|quote| Field::from(quote.map(|quote| quote.price))));
        row.extend(quotes.iter().map(|quote| Field::from(quote.and_then(|quote| quote.sure_copies))));
        row.extend(quotes.iter().map(|quote| Field::from(quote.and_then(|quote| quote.typical_copies))));
        rows.push(row);
    }
    rows
}

/// For a workbook: a row for each sale of the choices that name buyers.
pub(super) fn personal_cells(choices: &[Choice]) -> Vec<Row<'_>> {
    let mut rows = vec![["name", "envy", "buyer", "item", "price", "copies"].map(Field::from).to_vec()];
    for choice in choices.iter().filter(|choice| !is_public(choice)) {
        for Quote { item, price, buyer, copies, .. } in &choice.quotes {
            let (name, envy) = (choice.approach.name().into(), choice.envy.into());
            rows.push(vec![
                name,
                envy,
                buyer.as_ref().into(),
                item.into(),
                (*price).into(),
                (*copies).into(),
            ]);
        }
    }
    rows
}
