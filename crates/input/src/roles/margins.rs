//! Rows that are no buyers: terms, totals and footnotes.

use foldhash::{HashSet, HashSetExt};
use robust_pricing_model::Value::On;
use robust_pricing_model::{message, set};

use super::columns::{Columns, Place};
use super::parts::Source;
use super::signs::sum_row;
use crate::amounts::Content;
use crate::cells::{Cell, Row};
use crate::error::{Result, quoted};
use crate::guard::looks_like_term;
use crate::words::{Fit, Role};

/// What the label of a matrix's row says, if that is not a buyer's name.
fn role_of(columns: &Columns, label: &str) -> Option<(Role, Fit)> {
    let (role, fit) = Role::of(label).filter(|_| !label.starts_with('\'') && !columns.is_kept(label))?;
    match role {
        // In a row it can only belong to the items.
        Role::Quantity => Some((Role::Supply, fit)),
        // And a count of the answers is a margin.
        Role::Count if fit == Fit::Own => Some((Role::Total, Fit::Hint)),
        Role::Supply | Role::Cost | Role::Price | Role::Total => Some((role, fit)),
        _ => None,
    }
}

/// Takes the labelled rows out of a matrix, and returns those that give terms. The label is in
/// the buyers' column or, while that is unknown or where it is empty, in the first cell.
pub(super) fn take_labelled<'a>(columns: &mut Columns<'a, '_>, buyer: Place) -> Vec<(Role, Row<'a>)> {
    let label = |row: Row<'a>| {
        buyer.map(|buyer| row.cell(buyer).text).filter(|own| !own.is_empty()).unwrap_or(row.label())
    };
    let roles: Vec<_> = columns.table.rows().map(|row| role_of(columns, label(row))).collect();
    let Some(first) = roles.iter().position(Option::is_none) else { return Vec::new() };
    let last = roles.iter().rposition(Option::is_none).unwrap_or(first);
    // "Stock" and "Total" are also names, so among the buyers they are buyers.
    let mut taken = Vec::new();
    for (position, (row, role)) in columns.table.rows().zip(roles).enumerate() {
        let Some((role, fit)) = role else { continue };
        let is_no_buyer = match role {
            Role::Total => position > last,
            Role::Supply | Role::Cost if fit < Fit::Hint => true,
            Role::Price if fit == Fit::Hint => false,
            _ => position < first || position > last,
        };
        taken.extend(is_no_buyer.then_some((role, row)));
    }
    columns.table.take_rows(|row| taken.binary_search_by_key(&row.position, |(_, row)| row.position).is_ok());
    for &(role, row) in &taken {
        match role {
            Role::Total => note_dropped(columns, row, label(row), "a total"),
            Role::Price => note_dropped(columns, row, label(row), "the present prices"),
            _ => note_term(columns, role, label(row)),
        }
    }
    taken.retain(|(role, _)| matches!(role, Role::Supply | Role::Cost));
    taken
}

fn note_dropped(columns: &mut Columns, row: Row, label: &str, what: &str) {
    let cure = if label.is_empty() { "name it".into() } else { message!("give {}", set("keep", label)) };
    let note = message!("{} was taken for {what} and ignored", row.place());
    columns.notes.push(message!("{}; if it is a buyer, {}", note, cure));
}

fn note_term(columns: &mut Columns, role: Role, label: &str) {
    if !label.eq_ignore_ascii_case(role.name()) {
        let note = format!("{} gives the {}; if it is a buyer", quoted(label), role.name());
        columns.notes.advise(note, "keep", label);
    }
}

/// Drops a footnote and a row of sums from the edges of a matrix, and notes other rows that may be no buyers.
pub(super) fn drop_unlabelled(columns: &mut Columns, buyer: Place, sources: &[Source]) {
    let label = |row: Row<'_>| buyer.map_or(String::new(), |buyer| row.cell(buyer).text.to_owned());
    let is_bare = |row: Row| {
        (row.filled().count() == 1 || row.label().ends_with(':'))
            && row.filled().all(|cell| Content::of(cell) == Content::Text)
    };
    // Lone cells or remarks below a blank line, at the end.
    let rows: Vec<Row> = columns.table.rows().collect();
    let bare = rows.iter().rev().take_while(|&&row| is_bare(row) && !columns.is_kept(&label(row))).count();
    let gap = (rows.len() - bare..rows.len()).find(|&at| at > 0 && rows[at].line > rows[at - 1].line + 1);
    let has_blank_lines = rows[..rows.len() - bare].windows(2).any(|pair| pair[1].line > pair[0].line + 1);
    if let Some(start) = gap.filter(|_| !has_blank_lines) {
        for row in columns.table.take_rows(|row| row.position >= rows[start].position) {
            note_dropped(columns, row, &label(row), "a footnote");
        }
    }
    let (first, last) = (columns.table.rows().next(), columns.table.rows().next_back());
    for row in last.into_iter().chain(first).filter(|_| rows.len() > 2) {
        let name = label(row);
        let sum = sum_row(columns.table, row, sources);
        let Some(sum) = sum.filter(|_| !columns.is_kept(&name)) else { continue };
        let is_called_so =
            (buyer.is_some() && name.is_empty()) || matches!(Role::of(&name), Some((Role::Total, _)));
        if is_called_so || (sum.is_beyond_chance() && buyer.is_some()) {
            columns.table.take_rows(|other| other.position == row.position);
            note_dropped(columns, row, &name, "a total");
        } else if sum.is_possible() {
            note_suspect(columns, row, "is the sum of the others");
        }
        break;
    }
    let is_odd = |row: &Row| {
        let name = label(*row);
        let role = Role::surely_of(&name).filter(|_| !columns.is_kept(&name));
        matches!(role, Some(Role::Total | Role::Price | Role::Demand | Role::Budget))
    };
    let (odd, bare) = (columns.table.rows().find(is_odd), columns.table.rows().find(|&row| is_bare(row)));
    if let Some(row) = odd {
        note_suspect(columns, row, &format!("is called {}", quoted(&label(row))));
    } else if let Some(row) = bare {
        note_suspect(columns, row, "has no values");
    }
}

fn note_suspect(columns: &mut Columns, row: Row, reason: &str) {
    let note = message!("{} {reason}, but was read as a buyer; if it is none", row.place());
    columns.notes.advise(note, "ignore", row.label());
}

/// A row of budgets or demands shows that the columns are the buyers.
pub(super) fn refuse_terms_of_buyers(columns: &Columns, buyer: Place) -> Result<()> {
    let is_guessed = columns.options.buyer_column.is_none() && !columns.options.transpose;
    let Some(buyer) = buyer.filter(|&buyer| is_guessed && columns.role(buyer).is_none()) else {
        return Ok(());
    };
    let is_term = |cell: &Cell| {
        matches!(Role::surely_of(cell.text), Some(Role::Budget | Role::Demand)) && !columns.is_kept(cell.text)
    };
    let Some(cell) = columns.table.cells(buyer).find(is_term) else { return Ok(()) };
    let fault =
        cell.refuse(format!("{} belongs to the buyers, so they seem to be the columns", cell.quoted()));
    Err(fault.or("transpose", On, "they are").or("keep", cell.text, "it is a buyer"))
}

/// Takes a last total out of a list, and returns the rows whose buyer is a term.
pub(super) fn take_from_list<'a>(
    columns: &mut Columns<'a, '_>,
    buyer: Place,
    item: usize,
) -> Vec<(Role, Row<'a>)> {
    let is_total = |text: &str| Role::surely_of(text) == Some(Role::Total);
    let last = columns.table.rows().next_back().map(|last| last.position);
    let is_workbook = columns.table.sheet.delimiter.is_none();
    let is_called_so = |row: Row| {
        let [own, item] = [buyer.map_or("", |buyer| row.cell(buyer).text), row.cell(item).text];
        let is_last = Some(row.position) == last && (own.is_empty() || item.is_empty());
        // The label of a total or a subtotal may be merged across both columns.
        let is_merged = is_workbook && own == item && item.split(' ').any(is_total);
        is_merged || (is_last && [row.label(), own, item].into_iter().any(is_total))
    };
    let totals =
        columns.table.take_rows(|row| (is_workbook || Some(row.position) == last) && is_called_so(row));
    columns
        .notes
        .extend(totals.iter().map(|row| message!("{} was taken for a total and ignored", row.place())));
    // Each different name is looked up once, since a list repeats them.
    let distinct = |column: usize| {
        let (mut seen, mut above) = (HashSet::new(), None);
        let is_new = |&text: &&'a str| {
            above.replace(text) != Some(text) && seen.insert(text) && !columns.is_kept(text)
        };
        Vec::from_iter(columns.table.cells(column).map(|cell| cell.text).filter(is_new))
    };
    let (buyers, items) = (buyer.map(distinct).unwrap_or_default(), distinct(item));
    let is_odd =
        |name: &&&str| matches!(Role::surely_of(name), Some(Role::Total | Role::Budget | Role::Demand));
    if let Some(name) = items.iter().chain(&buyers).find(is_odd) {
        let note = format!("{} was read as a name like the others; if it is none", quoted(name));
        columns.notes.advise(note, "ignore", *name);
    }
    let mut term_rows = Vec::new();
    for label in buyers.into_iter().filter(|label| !label.starts_with('\'') && looks_like_term(label)) {
        let Some((role, buyer)) = Role::surely_of(label).zip(buyer) else { continue };
        let rows = columns.table.take_rows(|row| row.cell(buyer).text == label);
        term_rows.extend(rows.into_iter().map(|row| (role, row)));
        note_term(columns, role, label);
    }
    term_rows
}
