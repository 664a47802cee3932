//! A buyer with several values for one item, of which `--repeats` picks one. Without it they are refused.

use std::collections::{HashMap, HashSet};

use robust_pricing_model::text::counted;
use robust_pricing_model::{Entry, Item, MarketError, message};

use crate::error::ReadError;
use crate::layout::{Holds, Table};
use crate::notes::Notes;
use crate::options::Repeats;
use crate::roles::{Parts, Values};
use crate::way::{As, Way};

/// The values that do not count, by their row and their item.
#[derive(Clone, Default)]
pub(crate) struct Overruled(HashSet<(u32, Item)>);

impl Overruled {
    pub fn among(entries: Vec<Entry>, rule: Repeats, notes: &mut Notes) -> Self {
        let (mut kept, mut overruled) = (HashMap::new(), HashSet::new());
        for entry in entries {
            let earlier: &mut Entry = kept.entry((entry.scenario, entry.pair)).or_insert(entry);
            if earlier.origin != entry.origin {
                let wins = rule == Repeats::Last || entry.ends >= earlier.ends;
                let loser = if wins { std::mem::replace(earlier, entry) } else { entry };
                overruled.insert((loser.origin, loser.pair.1));
            }
        }
        if !overruled.is_empty() {
            let winner = if rule == Repeats::Last { "last" } else { "highest" };
            let values = counted(overruled.len(), "value");
            notes.push(format!(
                "of each buyer's values for an item the {winner} counts, which overrules {values}"
            ));
        }
        Self(overruled)
    }

    #[inline]
    pub fn has(&self, row: usize, item: Item) -> bool {
        !self.0.is_empty() && self.0.contains(&(row as u32, item))
    }
}

/// A refusal of the whole market. Where a pair is given twice, it names what may tell the two rows apart.
pub(crate) fn explain(table: &Table, parts: &Parts, fault: &MarketError) -> ReadError {
    let Some((first, second)) = fault.origins() else { return table.header.refuse(fault) };
    let [first, second] = [first, second].map(|position| table.sheet.row(position as usize));
    let fault = second.cell(parts.values.sources()[0].first()).refuse(fault);
    let fault = fault.with_hint(message!("the other is on {}", first.place()));
    let mut keys = Vec::from_iter(parts.buyer.into_iter().chain(parts.scenario));
    let mut spare = parts.spare.clone();
    let repeats = |buyer: usize| 3 * table.distinct(buyer) <= 2 * table.rows().len();
    match &parts.values {
        Values::List { item, .. } => keys.push(*item),
        // The first of two columns of numbers may name the items, but only if most buyers have several rows.
        Values::Matrix(items) if items.len() == 2 && parts.buyer.is_some_and(repeats) => {
            spare.push(items[0].source.first())
        }
        Values::Matrix(_) => {}
    }
    let tells_apart = |&column: &usize| table.is_key(&[&keys[..], &[column]].concat());
    let is_matrix = matches!(parts.values, Values::Matrix(_));
    spare.retain(|&column| !table.is_key(&[column]) || table.holds(column) == Holds::Text);
    let fault = match spare.into_iter().find(tells_apart) {
        Some(column) if is_matrix => fault.or_any(table.ways(&[As::ITEMS], [column])),
        Some(column) => {
            fault.with_hint(format!("if {} names scenarios, call it `scenario`", table.quoted(column)))
        }
        None => fault,
    };
    // A few words in many rows, such as `yes` and `no` or regions, are answers and not bidders.
    let are_bidders = parts.buyer.is_none_or(|buyer| {
        table.titles[buyer].sure_role().is_some() || table.distinct(buyer).pow(2) * 4 >= table.rows().len()
    });
    let repeats = |rule: &str, condition: &str| are_bidders.then(|| Way::new("repeats", rule, condition));
    // Numbers that named the buyers would become an item.
    let are_ids = |&buyer: &usize| table.holds(buyer) == Holds::Amounts && table.titles[buyer].role.is_some();
    let ids = parts.buyer.filter(are_ids).map(|ids| table.argument(&[ids]));
    fault
        .or_any(repeats("highest", "it is a log of bids, of which the highest counts"))
        .or_any(is_matrix.then(|| Way::numbered().and("ignore", ids)))
        .or_any(repeats("last", "the last counts"))
}
