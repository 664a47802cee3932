//! A survey of one good has one column of stated prices among ratings, ages and other prices. Those are no items.

use super::columns::Columns;
use super::parts::{ItemColumns, Source};
use crate::error::Result;
use crate::options::Form;
use crate::words::{Fit, Role, is_among, words};

/// How much a title sounds like a price that the buyer has stated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sound {
    Unknown,
    Price,
    WillingnessToPay,
}

fn sound(columns: &Columns, column: usize) -> Sound {
    let title = &columns.table.titles[column];
    let words = words(title.parts.iter().rfind(|part| !part.is_empty()).map_or("", String::as_str));
    let has = |known: &str| {
        words
            .iter()
            .any(|word| is_among(word.trim_end_matches(|letter: char| letter.is_ascii_digit()), known))
    };
    let would_pay = words.windows(2).any(|pair| is_among(&pair[0], "would you to d") && pair[1] == "pay");
    match title.role {
        _ if would_pay || has("wtp willing willingness zahlungsbereitschaft") => Sound::WillingnessToPay,
        // A "current price" or a "list price" is not his own.
        Some((Role::Price, Fit::Own)) => Sound::Price,
        Some((Role::Price, Fit::Hint)) if has("price") => Sound::Price,
        _ => Sound::Unknown,
    }
}

/// Those of the `candidates` whose titles sound most like stated prices.
pub(super) fn likeliest(columns: &Columns, candidates: &[usize]) -> Vec<usize> {
    let best = candidates.iter().map(|&column| sound(columns, column)).max();
    candidates.iter().copied().filter(|&column| Some(sound(columns, column)) == best).collect()
}

/// Refuses items of which only some are called prices.
pub(super) fn refuse_among_others(columns: &Columns, items: &[ItemColumns]) -> Result<()> {
    let (table, options) = (&*columns.table, columns.options);
    if items.len() < 2 || options.form == Some(Form::Matrix) || options.transpose {
        return Ok(());
    }
    let sounds: Vec<Sound> = items.iter().map(|item| sound(columns, item.source.first())).collect();
    let best = sounds.iter().copied().max().unwrap_or(Sound::Unknown);
    let of_best =
        || items.iter().zip(&sounds).filter(|(_, sound)| **sound == best).map(|(item, _)| item.source);
    let is_no_price = |&(item, &sound): &(&ItemColumns, &Sound)| sound < best && !columns.is_kept(&item.name);
    let Some((other, _)) = items.iter().zip(&sounds).find(is_no_price) else { return Ok(()) };
    let prices: Vec<usize> = of_best().flat_map(Source::columns).collect();
    let [title, price] = [other.source.first(), prices[0]].map(|column| table.quoted(column));
    let mut fault = table.refuse(
        other.source.first(),
        format!("{title} does not look like a price that buyers have stated, as {price} does"),
    );
    if of_best().count() > 1 {
        fault = fault.or("items", table.argument(&prices), "only those are prices");
    }
    let one_good = Vec::from_iter(of_best().take(1).flat_map(Source::columns));
    Err(table.or(fault, "value_column", &one_good, "is the only price").or(
        "form",
        "matrix",
        "each column is an item",
    ))
}
