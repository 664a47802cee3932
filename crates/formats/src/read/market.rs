//! The rows of a sheet become a market.

use std::collections::HashMap;

use robust_pricing_model::{Buyer, Decimal, Entry, Item, Market, MarketBuilder, Nanos};

use super::ReadOptions;
use super::amounts::Amounts;
use super::header::is_total;
use super::layout::{Layout, Values};
use super::sheet::{Cell, Row, Sheet};
use crate::ReadError;

pub(super) fn read(
    sheet: &Sheet,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Market, ReadError> {
    let layout = Layout::find(sheet, options.form, notes)?;
    let (header, columns) = (layout.header, layout.values.columns());
    let is_sum = |row: &Row| {
        is_total(row.cell(layout.buyer).text)
            && layout.values.item().is_none_or(|item| row.cell(item).text.is_empty())
    };
    let sum_line = sheet.rows().next_back().filter(is_sum).map(|row| row.line);
    notes.extend(
        sum_line.map(|line| {
            format!("line {line} was taken for a total and ignored; if it is a buyer, move it up")
        }),
    );
    // Files that were joined repeat their header.
    let is_header = |row: &Row| row.filled().map(|cell| cell.text).eq(header.filled().map(|cell| cell.text));
    let body =
        sheet.rows().filter(|row| row.line > header.line && Some(row.line) != sum_line && !is_header(row));

    let amounts = Amounts::new(
        sheet,
        body.clone().flat_map(|row| columns.iter().map(move |&column| row.cell(column))),
        options,
        notes,
    )?;
    let mut reader =
        Reader { layout: &layout, amounts, builder: Market::builder(), items: Vec::new(), empty: 0 };
    reader.name_all(body.clone())?;
    for row in body {
        reader.check_width(row, sheet.delimiter)?;
        reader.read_row(row)?;
    }
    let Reader { amounts, builder, empty, .. } = reader;
    amounts.finish(notes);
    notes.extend((empty > 0).then(|| {
        if empty == 1 {
            "1 empty cell counts as 0".to_owned()
        } else {
            format!("{empty} empty cells count as 0")
        }
    }));
    let market = builder.build().map_err(|fault| match fault.origins() {
        Some((first, second)) => ReadError::new(&fault)
            .with_hint(&format!("the other is on line {first}"))
            .at(second as usize, columns[0] + 1),
        None => header.refuse(fault),
    })?;
    notes.extend([market.buyer_names(), market.item_names()].into_iter().filter_map(near_twins));
    Ok(market)
}

fn near_twins(names: &[String]) -> Option<String> {
    let mut seen = HashMap::new();
    let (first, second) =
        names.iter().find_map(|name| Some((seen.insert(name.to_lowercase(), name)?, name)))?;
    Some(format!("`{first}` and `{second}` differ only in letter case, and count as two"))
}

struct Reader<'a> {
    layout: &'a Layout<'a>,
    amounts: Amounts<'a>,
    builder: MarketBuilder,
    /// The items of a matrix's columns.
    items: Vec<Item>,
    empty: usize,
}

impl<'a> Reader<'a> {
    /// Enters a matrix's names first, so that one past the limits is refused before any value is stored.
    fn name_all(&mut self, body: impl Iterator<Item = Row<'a>>) -> Result<(), ReadError> {
        let Values::Matrix(columns) = &self.layout.values else { return Ok(()) };
        for cell in columns.iter().map(|&column| self.layout.header.cell(column)) {
            let item = self.item(cell)?;
            if self.items.last().is_some_and(|&last| item <= last) {
                return Err(cell.refuse(format!(
                    "two columns are called {}; give each item its own name",
                    cell.quoted()
                )));
            }
            self.items.push(item);
        }
        body.into_iter().try_for_each(|row| self.owner(row).map(|_| ()))
    }

    /// A cell under no name would be lost, and usually means that the cells before it have shifted.
    fn check_width(&self, row: Row, delimiter: Option<u8>) -> Result<(), ReadError> {
        let header = self.layout.header;
        let stray = match self.layout.values {
            Values::Matrix(_) => row
                .filled()
                .find(|cell| cell.column > self.layout.buyer && header.cell(cell.column).text.is_empty()),
            _ if delimiter.is_some() && row.width() > header.width() => {
                row.filled().find(|cell| cell.column >= header.width())
            }
            _ => None,
        };
        let hint =
            if delimiter == Some(b',') { ", and put quotes around any cell with a comma in it" } else { "" };
        stray.map_or(Ok(()), |cell| {
            Err(cell.refuse(format!(
                "{} stands in a column without a name; name or remove it{hint}",
                cell.quoted()
            )))
        })
    }

    fn owner(&mut self, row: Row) -> Result<(u32, Buyer), ReadError> {
        let scenario = match self.layout.scenario.map(|column| row.cell(column)) {
            Some(cell) => {
                self.builder.scenario(cell.name("scenario")?).map_err(|fault| cell.refuse(fault))?
            }
            None => 0,
        };
        let cell = row.cell(self.layout.buyer);
        Ok((scenario, self.builder.buyer(cell.name("buyer")?).map_err(|fault| cell.refuse(fault))?))
    }

    fn item(&mut self, cell: Cell) -> Result<Item, ReadError> {
        self.builder.item(cell.name("item")?).map_err(|fault| cell.refuse(fault))
    }

    fn read_row(&mut self, row: Row<'a>) -> Result<(), ReadError> {
        let (scenario, buyer) = self.owner(row)?;
        if let Some(cell) =
            self.layout.demand.map(|column| row.cell(column)).filter(|cell| !cell.text.is_empty())
        {
            let whole = cell
                .text
                .strip_suffix(",00")
                .or(cell.text.strip_suffix(",0"))
                .unwrap_or(cell.text)
                .parse::<Decimal>()
                .ok();
            let demand = whole.and_then(|demand| usize::try_from(demand.units_at(0)?).ok());
            let demand = demand.ok_or_else(|| {
                cell.refuse(format!(
                    "the demand {} is no count of items; give a whole number from 1",
                    cell.quoted()
                ))
            })?;
            self.builder.set_demand(buyer, demand).map_err(|fault| cell.refuse(fault))?;
        }
        let add = |reader: &mut Self, item: Item, ends: [Nanos; 2], cell: Cell| {
            if reader.layout.scenario.is_some() && ends[0] != ends[1] {
                return Err(cell.refuse("a scenario has one value for each pair, not an interval; give either scenarios or intervals"));
            }
            reader
                .builder
                .add(Entry { scenario, pair: (buyer, item), ends, origin: row.line as u32 })
                .map_err(|fault| cell.refuse(fault))
        };
        match self.layout.values {
            Values::Single { item, value } => {
                let (item, ends) = (self.item(row.cell(item))?, self.amounts.interval(row.cell(value))?);
                let ends = self.or_zero(ends);
                add(self, item, ends, row.cell(value))
            }
            Values::Ends { item, low, high } => {
                let (item, ends) = (
                    self.item(row.cell(item))?,
                    [self.amounts.single(row.cell(low))?, self.amounts.single(row.cell(high))?],
                );
                let ends = ends.map(|end| self.or_zero(end));
                add(self, item, ends, row.cell(low))
            }
            Values::Matrix(ref columns) => columns.iter().enumerate().try_for_each(|(position, &column)| {
                let ends = self.amounts.interval(row.cell(column))?;
                let ends = self.or_zero(ends);
                add(self, self.items[position], ends, row.cell(column))
            }),
        }
    }

    fn or_zero<T: Default>(&mut self, amount: Option<T>) -> T {
        self.empty += usize::from(amount.is_none());
        amount.unwrap_or_default()
    }
}
