//! Gives every column and row of a table its role.

use robust_pricing_model::{message, named};

use super::columns::{Columns, Place};
use super::parts::{Parts, Source, Values};
use super::shape::Shape;
use super::terms::{self, Rows};
use super::{buyers, counts, items, list, margins, small};
use crate::currencies::is_same_currency;
use crate::error::Result;
use crate::way::As;
use crate::words::{Fit, Role, folded, is_listed};

/// What the flags have settled.
struct Given {
    buyer: Option<Place>,
    item: Option<usize>,
    source: Option<Source>,
    /// Also where its title has.
    count: Option<usize>,
}

/// Finds the parts of the market, and leaves only the buyers' rows in the table.
pub(crate) fn assign<'a>(columns: &mut Columns<'a, '_>) -> Result<Parts<'a>> {
    let options = columns.options;
    let given = Given {
        buyer: columns.take_given("buyer_column", &options.buyer_column)?,
        item: columns.take_given("item_column", &options.item_column)?.flatten(),
        source: list::given_source(columns)?,
        count: counts::take(columns)?,
    };
    let answers = columns.take_named(Role::Answers, Fit::Own)?;
    let mut parts = match Shape::of(columns, given.buyer.is_some()) {
        Shape::List => of_list(columns, &given)?,
        Shape::OneGood => of_one_good(columns, &given)?,
        Shape::Matrix => of_matrix(columns, &given)?,
    };
    if let Values::Matrix(items) = &parts.values {
        small::check(columns, items)?;
    }
    parts.term_columns.extend(answers.map(|column| (Role::Answers, column)));
    let is_wanted = |role: Role| !is_listed(role.name(), &options.ignore);
    parts.term_columns.retain(|&(role, _)| is_wanted(role));
    parts.term_rows.retain(|&(role, _)| is_wanted(role));
    columns.refuse_shifted_cells()?;
    refuse_mixed_currencies(columns)?;
    columns.note_the_rest();
    Ok(parts)
}

fn of_list<'a>(columns: &mut Columns<'a, '_>, given: &Given) -> Result<Parts<'a>> {
    let item = given.item.map_or_else(|| list::item(columns), Ok)?;
    let scenario = columns.take_named(Role::Scenario, Fit::Dressed)?;
    let named = given.source.map_or_else(|| list::named_source(columns), |source| Ok(Some(source)))?;
    let buyer = given.buyer.map_or_else(|| buyers::in_list(columns, Shape::List, named, false), Ok)?;
    let mut term_rows = margins::take_from_list(columns, buyer, item);
    keep_listed_items(columns, item)?;
    let listed = &columns.options.items;
    term_rows.retain(|(_, row)| listed.is_empty() || is_listed(row.cell(item).text, listed));
    let mut term_columns = terms::take(columns, Rows::Pairs { buyer, item })?;
    let count = count_of(columns, given, false)?;
    term_columns.extend(count.filter(|count| counts::of_buyers(columns, count.1, buyer, item)));
    let source = named.map_or_else(|| list::only_source(columns, Some(item)), Ok)?;
    let values = Values::List { item, source };
    Ok(Parts { scenario, buyer, values, term_columns, term_rows, spare: columns.free().collect() })
}

fn of_one_good<'a>(columns: &mut Columns<'a, '_>, given: &Given) -> Result<Parts<'a>> {
    let scenario = columns.take_named(Role::Scenario, Fit::Dressed)?;
    let named = given.source.map_or_else(|| list::named_source(columns), |source| Ok(Some(source)))?;
    let mut term_rows = margins::take_labelled(columns, None);
    let count = count_of(columns, given, given.source.is_none())?;
    let buyer =
        given.buyer.map_or_else(|| buyers::in_list(columns, Shape::OneGood, named, count.is_some()), Ok)?;
    term_rows.extend(margins::take_labelled(columns, buyer));
    let term_columns = terms::take(columns, Rows::OneGood)?.into_iter().chain(count).collect();
    let source = named.map_or_else(|| list::only_source(columns, None), Ok)?;
    let keys: Vec<usize> = buyer.into_iter().chain(scenario).collect();
    let values = Values::Matrix(vec![list::only_item(columns, &keys, source)?]);
    margins::drop_unlabelled(columns, buyer, &[source]);
    Ok(Parts { scenario, buyer, values, term_columns, term_rows, spare: columns.free().collect() })
}

fn of_matrix<'a>(columns: &mut Columns<'a, '_>, given: &Given) -> Result<Parts<'a>> {
    let scenario = columns.take_named(Role::Scenario, Fit::Own)?;
    // Labels among the numbers would hide what the first column is, so their rows go first.
    let mut term_rows = margins::take_labelled(columns, given.buyer.flatten());
    let mut term_columns = terms::take(columns, Rows::Matrix)?;
    term_columns.extend(count_of(columns, given, columns.options.items.is_empty())?);
    let buyer =
        given.buyer.map_or_else(|| buyers::in_matrix(columns, scenario, given.count.is_some()), Ok)?;
    term_rows.extend(margins::take_labelled(columns, buyer));
    margins::refuse_terms_of_buyers(columns, buyer)?;
    let is_listed = !columns.options.items.is_empty();
    let items = if is_listed { items::listed(columns)? } else { items::detect(columns, buyer, &term_rows)? };
    let values = Values::Matrix(items);
    columns.take_all(values.sources().into_iter().flat_map(Source::columns));
    margins::drop_unlabelled(columns, buyer, &values.sources());
    Ok(Parts { scenario, buyer, values, term_columns, term_rows, spare: columns.free().collect() })
}

/// The column of the counts; or else, what may be one is noted or refused.
fn count_of(columns: &mut Columns, given: &Given, would_be_items: bool) -> Result<Option<(Role, usize)>> {
    if given.count.is_none() {
        counts::check(columns, would_be_items)?;
    }
    Ok(given.count.map(|column| (Role::Count, column)))
}

/// In a list, `--items` picks rows.
fn keep_listed_items(columns: &mut Columns, item: usize) -> Result<()> {
    let listed = &columns.options.items;
    let lacks = |name: &&String| columns.table.cells(item).all(|cell| folded(cell.text) != folded(name));
    if let Some(name) = listed.iter().find(lacks) {
        let fault = message!("{} names `{name}`, which is not among the items under", named("items"));
        return Err(columns.table.refuse(item, message!("{} {}", fault, columns.table.quoted(item))));
    }
    columns.table.take_rows(|row| !listed.is_empty() && !is_listed(row.cell(item).text, listed));
    Ok(())
}

fn refuse_mixed_currencies(columns: &Columns) -> Result<()> {
    for column in columns.named(Role::Currency, Fit::Synonym) {
        let mut cells = columns.table.filled(column);
        let Some(first) = cells.next() else { continue };
        let Some(cell) = cells.find(|cell| !is_same_currency(first.text, cell.text)) else { continue };
        let fault = format!("this row is in {}, but the first is in {}", cell.quoted(), first.quoted());
        let way = columns.table.way(As("ignore", "is wrong, and all is in one currency"), &[column]);
        return Err(cell.refuse(fault + "; convert them to one currency").or_any([way]));
    }
    Ok(())
}
