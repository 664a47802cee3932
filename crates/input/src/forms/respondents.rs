//! What the forms share: who answers in each row and about which item, and the list that their ranges become.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Nanos, message, set};

use crate::amounts::Codes;
use crate::cells::{Kind, Row, Sheet};
use crate::dropped::Dropped;
use crate::error::Result;
use crate::guard::{looks_like_term, without_guard};
use crate::layout::Holds;
use crate::names::Names;
use crate::options::{Form, ReadOptions};
use crate::roles::{Columns, ONLY_ITEM, is_segments, may_count};
use crate::words::{Fit, Role};

/// A survey as a list of lows and highs, with the options that read it.
pub(crate) struct Ranges {
    pub sheet: Sheet,
    pub options: ReadOptions,
    pub buyers_from: String,
    /// For each item, the highest price at which a range ends because it was refused.
    pub refusals: HashMap<String, Decimal>,
}

/// A row of the survey.
pub(super) struct Response<'a> {
    pub row: Row<'a>,
    pub buyer: String,
    /// The item, where a column names it.
    item: Option<&'a str>,
}

impl Response<'_> {
    /// The name of the item that a column of this row asks about. `titled` is what its title calls it, if anything.
    pub fn item(&self, titled: Option<&str>) -> String {
        match (self.item, titled) {
            (Some(own), Some(titled)) => format!("{own} {titled}"),
            (own, titled) => own.or(titled).unwrap_or(ONLY_ITEM).to_owned(),
        }
    }
}

/// One line of the list.
pub(super) struct Range<'r, 'a> {
    pub response: &'r Response<'a>,
    pub item: String,
    pub ends: [Nanos; 2],
    /// Whether the high is a price that was refused, and not a cap.
    pub is_refused: bool,
    /// Whether the response is about this item, so that the terms in its row apply.
    pub has_terms: bool,
}

pub(super) struct Respondents<'a> {
    pub responses: Vec<Response<'a>>,
    pub dropped: Dropped<String>,
    buyer: Option<usize>,
}

impl<'a> Respondents<'a> {
    /// For a table whose columns of answers have been taken. One buyer may have several rows that differ in `asked`.
    pub fn find(columns: &mut Columns<'a, '_>, asked: Option<usize>) -> Result<Self> {
        let item = match columns.options.item_column.as_deref() {
            Some("none") => None,
            Some(name) => Some(columns.take_for("item_column", name)?),
            None => columns.named(Role::Item, Fit::Dressed).first().map(|&column| columns.take(column)),
        };
        let buyer = match columns.options.buyer_column.as_deref() {
            Some("none") => None,
            Some(name) => Some(columns.take_for("buyer_column", name)?),
            None => buyer_column(columns, &Vec::from_iter(item.into_iter().chain(asked)))
                .map(|column| columns.take(column)),
        };
        let table = &*columns.table;
        let mut names =
            buyer.map(|column| Names::new(table, column, "buyer", None, item.or(asked).is_some()));
        let (mut responses, mut dropped) = (Vec::new(), Dropped::new(columns.options));
        for (row, number) in table.rows().zip(1usize..) {
            let mut response = || {
                let buyer =
                    names.as_mut().map_or(Ok(number.to_string()), |names| names.of(row).map(String::from))?;
                Ok(Response { row, buyer, item: item.map(|item| row.cell(item).name("item")).transpose()? })
            };
            match response() {
                Ok(response) => responses.push(response),
                Err(fault) => dropped.excuse(fault, None, row)?,
            }
        }
        columns.notes.extend(names.and_then(|names| names.note()));
        if let Some(&column) = columns
            .named(Role::Item, Fit::Hint)
            .first()
            .filter(|_| columns.options.item_column.is_none() && item.is_none())
        {
            let (title, argument) = (table.quoted(column), table.argument(&[column]));
            columns.notes.push(message!(
                "{title} was not read; if it names the items, give {}",
                set("item_column", argument)
            ));
        }
        Ok(Self { responses, dropped, buyer })
    }

    /// The list of `ranges`, without those of dropped buyers. Columns that may be terms keep their places, and the
    /// list's own four follow them.
    pub fn list(&self, columns: &mut Columns, ranges: &[Range]) -> Result<Ranges> {
        let terms = take_terms(columns)?;
        columns.refuse_shifted_cells()?;
        columns.note_the_rest();
        let (table, options, first) = (&*columns.table, columns.options, columns.table.titles.len());
        let (mut sheet, codes) = (table.sheet.like(), Codes::new(&options.missing));
        let titles = terms.iter().map(|&column| (column, table.titles[column].text()));
        let own = (first..).zip(["buyer", "item", "low", "high"]);
        sheet.push_row(
            table.header.line,
            titles.chain(own).map(|(column, text)| (column, text, Kind::Text)),
        )?;
        let mut refusals = HashMap::<String, Decimal>::new();
        for Range { response, item, ends, is_refused, has_terms } in
            ranges.iter().filter(|range| !self.dropped.has(&range.response.buyer))
        {
            if *is_refused {
                let highest = refusals.entry(without_guard(item).to_owned()).or_default();
                *highest = ends[1].value().max(*highest);
            }
            let cells =
                terms.iter().filter(|_| *has_terms).map(|&column| codes.cleared(response.row.cell(column)));
            let buyer =
                format!("{}{}", if looks_like_term(&response.buyer) { "'" } else { "" }, response.buyer);
            let [low, high] = ends.map(|end| end.to_string());
            let own =
                [(&*buyer, Kind::Text), (item, Kind::Text), (&low, Kind::Number), (&high, Kind::Number)];
            let own = (first..).zip(own).map(|(column, (text, kind))| (column, text, kind));
            sheet.push_row(
                response.row.line,
                cells.map(|cell| (cell.column, cell.text, cell.kind)).chain(own),
            )?;
        }
        self.dropped.report(sheet.rows().len() > 1, table.header, columns.notes)?;
        let place = |offset: usize| format!("column{}", first + offset + 1);
        let is_term = |name: &&String| {
            matches!(
                Role::of(name),
                Some((Role::Demand | Role::Budget | Role::Count | Role::Supply | Role::Cost, Fit::Own))
            )
        };
        let options = ReadOptions {
            form: Some(Form::Long),
            buyer_column: Some(place(0)),
            item_column: Some(place(1)),
            value_columns: vec![place(2), place(3)],
            ignore: options.ignore.iter().filter(is_term).cloned().collect(),
            missing: Vec::new(),
            no_header: false,
            frame: None,
            ..options.clone()
        };
        Ok(Ranges { sheet, options, refusals, buyers_from: table.origin_of_names(self.buyer) })
    }
}

/// A column whose title says so; else one that tells the rows apart, together with `beside`, if its title is a hint or it comes first.
fn buyer_column(columns: &Columns, beside: &[usize]) -> Option<usize> {
    let table = &*columns.table;
    let is_key = |column: usize| table.is_key(&[beside, &[column]].concat());
    let is_filled =
        |&column: &usize| table.filled(column).next().is_some() && !may_count(&table.titles[column]);
    let named = [columns.named(Role::Buyer, Fit::Hint), columns.named(Role::Id, Fit::Hint)].concat();
    let first = columns.free().next().filter(|&column| {
        let title = &table.titles[column];
        let is_plain = title.role.is_none() || title.is(Role::Numbering) || is_segments(title);
        is_plain && (column == 0 || table.holds(column) == Holds::Text)
    });
    // The index of a frame numbers its rows, and not its buyers.
    let is_index = |column: usize| !beside.is_empty() && table.titles[column].text().is_empty();
    let named = named
        .into_iter()
        .filter(is_filled)
        .find(|&column| table.titles[column].sure_role().is_some() || is_key(column));
    named.or(first.filter(|&column| is_filled(&column) && !is_index(column) && is_key(column)))
}

/// The columns that the passes for a list may want.
fn take_terms(columns: &mut Columns) -> Result<Vec<usize>> {
    let counts = columns.options.count_column.as_deref().filter(|&name| name != "none");
    let counts = counts.map(|name| columns.table.column_for("count_column", name)).transpose()?;
    let is_term = |&column: &usize| {
        let is_named = matches!(
            columns.role(column),
            Some(
                Role::Demand
                    | Role::Quantity
                    | Role::Answers
                    | Role::Budget
                    | Role::Supply
                    | Role::Cost
                    | Role::Currency
            )
        );
        is_named || may_count(&columns.table.titles[column]) || counts == Some(column)
    };
    let terms: Vec<usize> = columns.free().filter(is_term).collect();
    Ok(terms.into_iter().map(|column| columns.take(column)).collect())
}
