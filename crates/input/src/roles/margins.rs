//! Rows that are no buyers: terms, totals and footnotes.

use foldhash::{HashSet, HashSetExt};
use robust_pricing_model::Value::On;
use robust_pricing_model::{message, set};

use super::columns::Columns;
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
pub(super) fn take_labelled<'a>(columns: &mut Columns<'a, '_>, buyer: Option<usize>) -> Vec<(Role, Row<'a>)> {
    let label = |row: Row<'a>| {
        let own = buyer.map(|buyer| row.cell(buyer)).filter(|cell| !cell.text.is_empty());
        own.or(row.filled().next()).map_or("", |cell| cell.text)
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
        if is_no_buyer {
            taken.push((role, row));
        }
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
    columns.notes.push(message!(
        "{} was taken for {what} and ignored; if it is a buyer, {}",
        row.place(),
        cure
    ));
}

fn note_term(columns: &mut Columns, role: Role, label: &str) {
    if !label.eq_ignore_ascii_case(role.name()) {
        let name = role.name();
        columns.notes.push(message!(
            "{} gives the {name}; if it is a buyer, give {}",
            quoted(label),
            set("keep", label)
        ));
    }
}

/// Drops a footnote and a row of sums from the edges of a matrix, and notes other rows that may be no buyers.
pub(super) fn drop_unlabelled(columns: &mut Columns, buyer: Option<usize>, sources: &[Source]) {
    let label = |row: Row<'_>| buyer.map_or(String::new(), |buyer| row.cell(buyer).text.to_owned());
    let is_bare = |row: Row| {
        let is_remark = row.filled().next().is_some_and(|cell| cell.text.ends_with(':'));
        (row.filled().count() == 1 || is_remark)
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
        let Some(sum) = sum_row(columns.table, row, sources).filter(|_| !columns.is_kept(&name)) else {
            continue;
        };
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
    let label = row.filled().next().map_or("", |cell| cell.text);
    columns.notes.push(message!(
        "{} {reason}, but was read as a buyer; if it is none, give {}",
        row.place(),
        set("ignore", label)
    ));
}

/// A row of budgets or demands shows that the columns are the buyers.
pub(super) fn refuse_terms_of_buyers(columns: &Columns, buyer: Option<usize>) -> Result<()> {
    let Some(buyer) =
        buyer.filter(|&buyer| columns.role(buyer).is_none() && columns.options.buyer_column.is_none())
    else {
        return Ok(());
    };
    let is_term = |cell: &Cell| {
        matches!(Role::surely_of(cell.text), Some(Role::Budget | Role::Demand)) && !columns.is_kept(cell.text)
    };
    match columns.table.cells(buyer).find(is_term).filter(|_| !columns.options.transpose) {
        Some(cell) => Err(cell
            .refuse(format!("{} belongs to the buyers, so they seem to be the columns", cell.quoted()))
            .or("transpose", On, "they are")
            .or("keep", cell.text, "it is a buyer")),
        None => Ok(()),
    }
}

/// Takes a last total out of a list, and returns the rows whose buyer is a term.
pub(super) fn take_from_list<'a>(
    columns: &mut Columns<'a, '_>,
    buyer: Option<usize>,
    item: usize,
) -> Vec<(Role, Row<'a>)> {
    let is_total = |text: &str| Role::surely_of(text) == Some(Role::Total);
    let last = columns.table.rows().next_back();
    if let Some(last) = last {
        let [buyer, item] = [buyer.map_or("", |buyer| last.cell(buyer).text), last.cell(item).text];
        let label = last.filled().next().map_or("", |cell| cell.text);
        if (buyer.is_empty() || item.is_empty()) && [label, buyer, item].into_iter().any(is_total) {
            columns.table.take_rows(|row| row.position == last.position);
            columns.notes.push(message!("{} was taken for a total and ignored", last.place()));
        }
    }
    // The label of a total or a subtotal may be merged across both columns.
    let is_merged_label = |row: Row| {
        let label = row.cell(item).text;
        buyer.is_some_and(|buyer| row.cell(buyer).text == label) && label.split(' ').any(is_total)
    };
    if columns.table.sheet.delimiter.is_none() {
        for row in columns.table.take_rows(is_merged_label) {
            columns.notes.push(message!("{} was taken for a total and ignored", row.place()));
        }
    }
    // Each different name is looked up once, since a list repeats them.
    let distinct = |column: usize| {
        let (mut seen, mut above) = (HashSet::new(), None);
        let names = columns
            .table
            .cells(column)
            .map(|cell| cell.text)
            .filter(|&text| above.replace(text) != Some(text));
        names.filter(|&text| seen.insert(text) && !columns.is_kept(text)).collect::<Vec<&str>>()
    };
    let (buyers, items) = (buyer.map(distinct).unwrap_or_default(), distinct(item));
    let is_odd =
        |name: &&&str| matches!(Role::surely_of(name), Some(Role::Total | Role::Budget | Role::Demand));
    if let Some(name) = items.iter().chain(&buyers).find(is_odd) {
        columns.notes.push(message!(
            "{} was read as a name like the others; if it is none, give {}",
            quoted(name),
            set("ignore", *name)
        ));
    }
    let mut term_rows = Vec::new();
    for label in buyers.into_iter().filter(|label| !label.starts_with('\'') && looks_like_term(label)) {
        let Some((role, buyer)) = Role::surely_of(label).zip(buyer) else { continue };
        term_rows.extend(
            columns.table.take_rows(|row| row.cell(buyer).text == label).into_iter().map(|row| (role, row)),
        );
        note_term(columns, role, label);
    }
    term_rows
}
