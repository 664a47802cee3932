//! Answers on a scale, which `--yes` divides into yes and no.

use std::collections::BTreeSet;

use robust_pricing_model::text::list;
use robust_pricing_model::{message, named};

use super::layouts::{SAMPLE_CELLS, ladder, numbered_titles};
use super::question::Question;
use super::replies::{ENOUGH, Kind, Replies};
use crate::amounts::{Codes, Key, rough};
use crate::cells::Row;
use crate::error::{Result, quoted};
use crate::roles::Columns;
use crate::way::Way;

/// Under titles that do not ask a price, greater numbers are likelier to be values than quantities.
const MOST_BOUGHT: f64 = 30.0;

/// Refuses a ladder of prices whose answers are on a scale, or are quantities or ranks. Values would not fall as the price rises.
pub(super) fn refuse_in_ladder<'a>(columns: &Columns<'a, '_>) -> Result<()> {
    let (table, is_declared) = (&*columns.table, columns.options.is_survey());
    for steps in numbered_titles(columns, false).into_iter().filter(|steps| steps.len() > 1) {
        let priced = |row: Row<'a>| {
            steps.iter().filter_map(|step| Some((rough(step.price)?[0], row.cell(step.column)))).collect()
        };
        let replies = Replies::new(columns, table.rows().take(SAMPLE_CELLS).map(priced).collect());
        let ([falls, rises], has_currency) = (replies.falls_and_rises(), steps[0].currency.is_some());
        let is_long = steps.len() > 2 && falls > ENOUGH && replies.are_small(MOST_BOUGHT);
        let falls = falls > 1 && falls >= 4 * rises;
        let asks = steps[0].asks()
            || (is_declared && ladder(columns, false).iter().all(|step| step.stem() == steps[0].stem()));
        let is_evident = (replies.are_known() && (is_declared || steps[0].asks() || !replies.are_numbers))
            || ((asks || is_long) && falls)
            || ((has_currency || (asks && is_declared)) && replies.are_ratings());
        if is_evident && replies.kind(columns, steps[0].column) != Kind::YesNo {
            let may_be_items = replies.are_numbers && !is_declared && !(has_currency && falls);
            let fault = replies.refusal(columns, steps[0].column, None);
            return Err(fault.or_any(may_be_items.then(Way::matrix)));
        }
    }
    Ok(())
}

/// Says how `--yes` has divided the answers, since one that is misspelt would mean no.
pub(super) fn note_division(columns: &mut Columns, questions: &[Question]) -> Result<()> {
    let (table, options, key) = (&*columns.table, columns.options, Key::new(columns.options));
    if options.yes.is_empty() {
        return Ok(());
    }
    let given = |question: &Question| table.filled(question.column()).filter_map(|cell| key.given(cell));
    let cells = || questions.iter().flat_map(given);
    let noes =
        BTreeSet::from_iter(cells().filter(|&cell| key.said(cell) == Some(false)).map(|cell| cell.quoted()));
    let noes = list(&Vec::from_iter(noes), 12);
    let is_unused = |name: &&String| {
        let code = Codes::new(std::slice::from_ref(name));
        cells().all(|cell| !code.has(cell))
    };
    let unused = Vec::from_iter(options.yes.iter().filter(is_unused).map(|name| quoted(name)));
    if unused.len() == options.yes.len() {
        let fault = format!("names {}, which is not there; the answers are {noes}", list(&unused, 12));
        return Err(table.refuse(questions[0].column(), message!("{} {fault}", named("yes"))));
    }
    columns.notes.extend((!unused.is_empty()).then(|| format!("nobody answered {}", list(&unused, 12))));
    columns.notes.extend((!noes.is_empty()).then(|| format!("these answers count as no: {noes}")));
    Ok(())
}
