//! The items' names, and columns that are the low and the high of one item.

use std::collections::{HashMap, HashSet};

use robust_pricing_model::Value::Column;
use robust_pricing_model::{message, set};

use super::columns::Columns;
use super::oddities::note_suspect;
use super::parts::{ItemColumns, Source};
use crate::currencies::is_currency;
use crate::error::{ReadError, Result};
use crate::guard::without_guard;
use crate::layout::Title;
use crate::options::Form;
use crate::way::As;
use crate::words::{Half, Role, folded};

/// Joins the columns that are the low and the high of one item.
pub(super) fn pair_up(columns: &mut Columns, candidates: &[usize]) -> Result<Vec<ItemColumns>> {
    let names = names(columns, candidates)?;
    let halves = halves(columns, candidates, &names);
    let mut pairs: HashMap<String, [Option<usize>; 2]> = HashMap::new();
    for (&column, half) in candidates.iter().zip(&halves) {
        let Some(half) = half else { continue };
        let end = &mut pairs.entry(folded(half.stem)).or_default()[usize::from(half.end == Role::High)];
        if end.replace(column).is_some() {
            return Err(twice(columns, column));
        }
    }
    let has_pairs = pairs.values().any(|pair| matches!(pair, [Some(_), Some(_)]));
    let (mut items, mut singles) = (Vec::new(), Vec::new());
    for ((&column, half), name) in candidates.iter().zip(&halves).zip(&names) {
        let starts_with = |stem: &String| {
            folded(name).strip_prefix(stem).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        match half.as_ref().map(|half| (half, pairs[&folded(half.stem)])) {
            Some((half, [Some(low), Some(high)])) if column == low.min(high) => {
                items.push(ItemColumns { name: half.stem.to_owned(), source: Source::Two(low, high) });
            }
            Some((_, [Some(_), Some(_)])) => {}
            Some(_) if has_pairs => return Err(unpaired(columns, column, "lacks its other end")),
            None if has_pairs && pairs.keys().any(starts_with) => {
                return Err(unpaired(columns, column, "is neither the low nor the high of its item"));
            }
            _ => {
                singles.push(items.len());
                items.push(ItemColumns { name: name.clone(), source: Source::One(column) });
            }
        }
    }
    if has_pairs {
        if columns.table.titles[items[0].source.first()].end.is_none() {
            let note = "columns of lows and highs were read in pairs; if each is an item";
            columns.notes.advise(note, "form", "matrix");
        }
        singles.retain(|&single| !columns.table.titles[items[single].source.first()].is(Role::Total));
        if let Some(&single) = singles.first() {
            note_suspect(columns, &items[single], "has no low and high like the others");
        }
    }
    let mut seen = HashSet::new();
    match items.iter().find(|item| !seen.insert(&item.name)) {
        Some(item) => Err(twice(columns, item.source.first())),
        None => Ok(items),
    }
}

/// The texts of the first row of the header that tells the columns apart, or else of all its rows.
fn names(columns: &Columns, candidates: &[usize]) -> Result<Vec<String>> {
    let titles = || candidates.iter().map(|&column| &columns.table.titles[column]);
    for &column in candidates {
        columns.table.header.cell(column).calculated()?;
    }
    for row in 0..titles().map(|title| title.parts.len()).max().unwrap_or(0) {
        let mut seen = HashSet::new();
        let names: Vec<&str> =
            titles().map(|title| title.parts.get(row).map_or("", String::as_str)).collect();
        let mut is_new = |name, title: &Title| seen.insert((name, title.end == Some(Role::Low)));
        if names.iter().zip(titles()).all(|(name, title)| !name.is_empty() && is_new(*name, title)) {
            return Ok(names.into_iter().map(|name| without_guard(name).to_owned()).collect());
        }
    }
    let joined = |(title, column): (&Title, &usize)| {
        let mut parts = title.parts.clone();
        parts.retain(|part| !part.is_empty() && !is_currency(part));
        parts.dedup();
        if parts.is_empty() { format!("column{}", column + 1) } else { parts.join(" ") }
    };
    Ok(titles().zip(candidates).map(joined).collect())
}

/// For each column, the item and the end that it is a half of.
fn halves<'n>(columns: &mut Columns, candidates: &[usize], names: &'n [String]) -> Vec<Option<Half<'n>>> {
    let half = |(&column, name): (&usize, &'n String)| match columns.table.titles[column].end {
        Some(end) => Some(Half { stem: name, end, is_phrase: false }),
        None => Half::of(name),
    };
    let mut halves: Vec<Option<Half>> = candidates.iter().zip(names).map(half).collect();
    // "Low season" and "High season" are two items, unless every title is built like that for several things.
    let is_pattern = halves.len() >= 4 && halves.iter().all(Option::is_some);
    let is_declared = columns.options.form == Some(Form::Matrix);
    let mut apart: HashMap<&str, [Option<usize>; 2]> = HashMap::new();
    for (half, &column) in halves.iter_mut().zip(candidates) {
        let is_apart = |half: &mut Half| is_declared || (half.is_phrase && !is_pattern);
        if let Some(half) = half.take_if(|half| columns.table.titles[column].end.is_none() && is_apart(half))
        {
            apart.entry(half.stem).or_default()[usize::from(half.end == Role::High)] = Some(column);
        }
    }
    if let Some((low, high)) = apart.values().filter_map(|pair| pair[0].zip(pair[1])).min() {
        let cure = match is_declared {
            true => message!("leave out {}", set("form", "matrix")),
            false if candidates.len() == 2 => {
                message!("give {}", set("value_column", columns.table.argument(&[low, high])))
            }
            false => "end their titles in `low` and `high`".into(),
        };
        let [low, high] = [low, high].map(|column| columns.table.quoted(column));
        let note = format!("{low} and {high} were read as two items; if they are the ends of one range");
        columns.notes.push(message!("{note}, {}", cure));
    }
    halves
}

fn twice(columns: &Columns, column: usize) -> ReadError {
    let fault =
        format!("two columns are called {}; give each item its own name", columns.table.quoted(column));
    columns.table.refuse(column, fault).or("ignore", Column(column + 1), "the second may be left out")
}

fn unpaired(columns: &Columns, column: usize, fault: &str) -> ReadError {
    let fault = columns.table.blame(column, format!("{fault}; correct the titles"));
    fault.or_any(columns.table.ways(&[As::IGNORED], [column]))
}
