//! What the forms share: who answers in each row and about which item, and the list that their ranges become.

use std::collections::HashMap;

use robust_pricing_model::{Decimal, Nanos};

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
        let options = columns.options;
        let item = match columns.take_given("item_column", &options.item_column)? {
            Some(given) => given,
            None => columns.named(Role::Item, Fit::Dressed).first().map(|&column| columns.take(column)),
        };
        let beside = Vec::from_iter(item.into_iter().chain(asked));
        let buyer = match columns.take_given("buyer_column", &options.buyer_column)? {
            Some(given) => given,
            None => buyer_column(columns, &beside).map(|column| columns.take(column)),
        };
        let table = &*columns.table;
        let mut names = buyer.map(|column| Names::new(table, column, "buyer", None, !beside.is_empty()));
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
        let is_open = options.item_column.is_none() && item.is_none();
        if let Some(&column) = columns.named(Role::Item, Fit::Hint).first().filter(|_| is_open) {
            columns.note(column, "was not read; if it names the items", "item_column");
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
        let titles = terms.iter().map(|&column| (column, table.name(column)));
        let titles = titles.chain((first..).zip(["buyer", "item", "low", "high"]));
        sheet.push_row(table.header.line, titles.map(|(column, text)| (column, text, Kind::Text)))?;
        let mut refusals = HashMap::<String, Decimal>::new();
        let kept = ranges.iter().filter(|range| !self.dropped.has(&range.response.buyer));
        for Range { response, item, ends, is_refused, has_terms } in kept {
            if *is_refused {
                let highest = refusals.entry(without_guard(item).to_owned()).or_default();
                *highest = ends[1].value().max(*highest);
            }
            let cells = terms.iter().map(|&column| codes.cleared(response.row.cell(column)));
            let cells = cells.filter(|_| *has_terms).map(|cell| (cell.column, cell.text, cell.kind));
            let guard = if looks_like_term(&response.buyer) { "'" } else { "" };
            let [low, high] = ends.map(|end| end.to_string());
            let texts = [format!("{guard}{}", response.buyer), item.clone(), low, high];
            let kinds = [Kind::Text, Kind::Text, Kind::Number, Kind::Number];
            let own = (0..4).map(|offset| (first + offset, texts[offset].as_str(), kinds[offset]));
            sheet.push_row(response.row.line, cells.chain(own))?;
        }
        self.dropped.report(sheet.rows().len() > 1, table.header, columns.notes)?;
        let place = |offset: usize| format!("column{}", first + offset + 1);
        let options = ReadOptions {
            form: Some(Form::Long),
            buyer_column: Some(place(0)),
            item_column: Some(place(1)),
            value_columns: vec![place(2), place(3)],
            ignore: options.ignore.iter().filter(|name| Role::names_a_term(name)).cloned().collect(),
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
    let first = columns.free().next().filter(|&column| {
        let title = &table.titles[column];
        let is_plain = title.role.is_none() || title.is(Role::Numbering) || is_segments(title);
        is_plain && (column == 0 || table.holds(column) == Holds::Text)
    });
    // The index of a frame numbers its rows, and not its buyers.
    let is_index = |column: usize| !beside.is_empty() && table.name(column).is_empty();
    let is_sure = |&column: &usize| table.titles[column].sure_role().is_some() || is_key(column);
    let named = columns.of_buyers().into_iter().filter(is_filled).find(is_sure);
    named.or(first.filter(|&column| is_filled(&column) && !is_index(column) && is_key(column)))
}

/// The columns that the passes for a list may want.
fn take_terms(columns: &mut Columns) -> Result<Vec<usize>> {
    let counts = columns.options.count_column.as_deref().filter(|&name| name != "none");
    let counts = counts.map(|name| columns.table.column_for("count_column", name)).transpose()?;
    let is_term = |&column: &usize| {
        use Role::{Answers, Budget, Cost, Currency, Demand, Quantity, Supply};
        let terms = [Demand, Quantity, Answers, Budget, Supply, Cost, Currency];
        let is_named = columns.role(column).is_some_and(|role| terms.contains(&role));
        is_named || may_count(&columns.table.titles[column]) || counts == Some(column)
    };
    let terms: Vec<usize> = columns.free().filter(is_term).collect();
    Ok(terms.into_iter().map(|column| columns.take(column)).collect())
}
