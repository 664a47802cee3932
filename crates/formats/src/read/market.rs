//! The last pass: the rows of a table, with their roles known, become a market.

use std::collections::HashSet;

use robust_pricing_model::{Buyer, Entry, Item, Market, MarketBuilder, MarketError, Nanos};

use super::amounts::reader::Amounts;
use super::cells::sheet::{Cell, Row};
use super::layout::table::{Holds, Table};
use super::options::ReadOptions;
use super::roles::parts::{Parts, Source, Values};
use crate::error::ReadError;
use crate::words::{Role, currency_in};

pub(super) fn build(
    table: &Table,
    parts: &Parts,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Market, ReadError> {
    let value_columns: Vec<usize> = parts.values.sources().into_iter().flat_map(Source::columns).collect();
    let is_amount = |&(role, column): &(Role, usize)| (role != Role::Demand).then_some(column);
    let columns: Vec<usize> =
        value_columns.iter().copied().chain(parts.term_columns.iter().filter_map(is_amount)).collect();
    let rows = table.rows().chain(parts.term_rows.iter().map(|&(_, row)| row));
    let cells = rows.flat_map(|row| columns.iter().map(move |&column| row.cell(column)));
    let mut amounts = Amounts::new(table.sheet, cells, options, notes)?;
    for &column in &columns {
        if let Some(currency) = table.titles[column].parts.iter().find_map(|part| currency_in(part)) {
            amounts.check_currency(currency, table.header.cell(column))?;
        }
    }

    let mut reader = Reader { table, parts, amounts, builder: Market::builder(), items: Vec::new() };
    let owners = reader.name_all(notes)?;
    for (row, (owner, item)) in table.rows().zip(owners) {
        reader.read_row(row, owner, item)?;
    }
    for &(role, row) in &parts.term_rows {
        reader.read_term_row(role, row)?;
    }
    let Reader { amounts, mut builder, .. } = reader;
    amounts.finish(notes);
    if let Some(supply) = options.default_supply() {
        builder.fill_supplies(supply);
    }
    builder.build().map_err(|fault| explain(table, parts, &fault, value_columns[0]))
}

/// A refusal of the whole market. Where a pair is given twice, it names what may tell the two rows apart.
fn explain(table: &Table, parts: &Parts, fault: &MarketError, column: usize) -> ReadError {
    let Some((first, second)) = fault.origins() else { return table.header.refuse(fault) };
    let [first, second] = [first, second].map(|position| table.sheet.row(position as usize));
    let mut hint = format!("the other is on {}", first.place());
    let mut spare = parts.spare.clone();
    if let Values::Matrix(items) = &parts.values {
        spare.extend(items.iter().take(1).map(|item| item.source.first()).filter(|_| items.len() == 2));
    }
    let tells_apart = |&column: &usize| table.is_key(&[&parts.keys[..], &[column]].concat());
    let is_matrix = matches!(parts.values, Values::Matrix(_));
    match spare
        .into_iter()
        .filter(|&column| !table.is_key(&[column]) || table.holds(column) == Holds::Text)
        .find(tells_apart)
    {
        Some(column) if is_matrix => {
            hint += &format!(
                "; if {} names the items, give --item-column {}",
                table.quoted(column),
                table.argument(&[column])
            )
        }
        Some(column) => hint += &format!("; if {} names scenarios, call it `scenario`", table.quoted(column)),
        None => {}
    }
    if is_matrix {
        hint += "; if they are two buyers, give --buyer-column none";
    }
    second.cell(column).refuse(fault).with_hint(&hint)
}

/// The scenario and the buyer of a row.
type Owner = (u32, Buyer);

struct Reader<'a> {
    table: &'a Table<'a>,
    parts: &'a Parts<'a>,
    amounts: Amounts<'a>,
    builder: MarketBuilder,
    /// The items of a matrix.
    items: Vec<Item>,
}

impl<'a> Reader<'a> {
    /// Enters the names first, so that a market past the limits is refused before any value is stored.
    /// Returns the owner and the item of each row.
    fn name_all(&mut self, notes: &mut Vec<String>) -> Result<Vec<(Owner, Item)>, ReadError> {
        let (table, parts) = (self.table, self.parts);
        if let Values::Matrix(items) = &parts.values {
            for item in items {
                self.items.push(
                    self.builder
                        .item(&item.name)
                        .map_err(|fault| table.refuse(item.source.first(), fault))?,
                );
            }
        }
        let is_list = matches!(parts.values, Values::List { .. });
        let mut scenarios = parts.scenario.map(|column| Names::new(table, column, "scenario", None, true));
        let mut buyers =
            parts.buyer.map(|column| Names::new(table, column, "buyer", parts.scenario, is_list));
        let (mut owners, mut counts) = (Vec::new(), Vec::new());
        for row in table.rows() {
            let scenario = match &mut scenarios {
                Some(names) => self
                    .builder
                    .scenario(names.of(row)?)
                    .map_err(|fault| row.cell(names.column).refuse(fault))?,
                None => 0,
            };
            counts.resize(counts.len().max(scenario as usize + 1), 0usize);
            counts[scenario as usize] += 1;
            let buyer = match &mut buyers {
                Some(names) => self.builder.buyer(names.of(row)?),
                None => self.builder.buyer(&counts[scenario as usize].to_string()),
            };
            let buyer = buyer.map_err(|fault| row.cell(parts.buyer.unwrap_or(0)).refuse(fault))?;
            let item = match parts.values {
                Values::List { item, .. } => self.item(row.cell(item))?,
                // Only a matrix of one item has a column for the item's terms.
                Values::Matrix(_) => self.items[0],
            };
            owners.push(((scenario, buyer), item));
        }
        for names in [scenarios, buyers].into_iter().flatten().filter(|names| names.has_inherited) {
            notes.push(format!("rows without a {} belong to the one above", names.what));
        }
        if !is_list && owners.iter().collect::<HashSet<_>>().len() < owners.len() {
            notes.push(
                "rows with the same name and values count as one buyer; --buyer-column none counts each"
                    .to_owned(),
            );
        }
        Ok(owners)
    }

    fn item(&mut self, cell: Cell) -> Result<Item, ReadError> {
        self.builder.item(cell.name("item")?).map_err(|fault| cell.refuse(fault))
    }

    fn read_row(&mut self, row: Row<'a>, owner: Owner, item: Item) -> Result<(), ReadError> {
        for &(role, column) in &self.parts.term_columns {
            match role {
                Role::Demand | Role::Budget => self.read_buyers_term(role, row.cell(column), owner.1)?,
                _ => self.read_items_term(role, row.cell(column), item)?,
            }
        }
        match &self.parts.values {
            Values::List { source, .. } => self.read_valuation(row, *source, owner, item),
            Values::Matrix(items) => {
                for (position, columns) in items.iter().enumerate() {
                    self.read_valuation(row, columns.source, owner, self.items[position])
                        .map_err(|fault| self.with_way_out(fault, row, columns.source))?;
                }
                Ok(())
            }
        }
    }

    /// Words in a matrix's column may show that it is no item.
    fn with_way_out(&self, fault: ReadError, row: Row, source: Source) -> ReadError {
        match source {
            Source::One(column)
                if self.items.len() > 1
                    && row.cell(column).text.contains(char::is_alphabetic)
                    && !fault.to_string().contains("--") =>
            {
                fault.with_hint(&format!(
                    "if the column is no item, give --ignore {}",
                    self.table.argument(&[column])
                ))
            }
            _ => fault,
        }
    }

    fn read_valuation(
        &mut self,
        row: Row<'a>,
        source: Source,
        (scenario, buyer): Owner,
        item: Item,
    ) -> Result<(), ReadError> {
        let cell = row.cell(source.first());
        let ends = match source {
            Source::One(_) => self.amounts.valuation(cell)?,
            Source::Two(_, high) => self.amounts.ends(cell, row.cell(high))?,
        };
        if self.parts.scenario.is_some() && ends[0] != ends[1] {
            return Err(cell.refuse(
                "a scenario has one value for each pair, not an interval; give either scenarios or intervals",
            ));
        }
        let entry = Entry { scenario, pair: (buyer, item), ends, origin: row.position as u32 };
        self.builder.add(entry).map_err(|fault| cell.refuse(fault))
    }

    fn read_term_row(&mut self, role: Role, row: Row<'a>) -> Result<(), ReadError> {
        let mut places = Vec::new();
        match &self.parts.values {
            Values::List { item, source } => places.push((self.item(row.cell(*item))?, *source)),
            Values::Matrix(items) => {
                places.extend(self.items.iter().copied().zip(items.iter().map(|item| item.source)))
            }
        }
        for (item, source) in places {
            for column in source.columns() {
                self.read_items_term(role, row.cell(column), item)?;
            }
        }
        Ok(())
    }

    fn read_buyers_term(&mut self, role: Role, cell: Cell<'a>, buyer: Buyer) -> Result<(), ReadError> {
        let set = if role == Role::Demand {
            let demand = self.amounts.count(cell, "demand")?;
            demand.map(|demand| self.builder.set_demand(buyer, usize::try_from(demand).unwrap_or(usize::MAX)))
        } else {
            self.amounts.limit(cell)?.map(|budget: Nanos| self.builder.set_budget(buyer, budget))
        };
        set.unwrap_or(Ok(())).map_err(|fault| self.refuse_term(role, cell, &fault))
    }

    fn read_items_term(&mut self, role: Role, cell: Cell<'a>, item: Item) -> Result<(), ReadError> {
        let set = if role == Role::Supply {
            self.amounts.supply(cell)?.map(|supply| self.builder.set_supply(item, supply))
        } else {
            self.amounts.single(cell)?.map(|cost| self.builder.set_cost(item, cost))
        };
        set.unwrap_or(Ok(())).map_err(|fault| self.refuse_term(role, cell, &fault))
    }

    fn refuse_term(&self, role: Role, cell: Cell, fault: &MarketError) -> ReadError {
        cell.refuse(format!("{fault}, or --ignore {}", role.name()))
    }
}

/// A column of names. Merged cells that were saved as text leave a name only on the first of its rows.
struct Names<'a> {
    column: usize,
    what: &'static str,
    /// Whether each name is written once, so that an empty cell can only mean "as above".
    is_outline: bool,
    above: Option<&'a str>,
    has_inherited: bool,
}

impl<'a> Names<'a> {
    fn new(
        table: &Table,
        column: usize,
        what: &'static str,
        within: Option<usize>,
        may_repeat: bool,
    ) -> Self {
        let (mut seen, mut group) = (HashSet::new(), "");
        let is_first_mention = |row: Row<'_>| {
            group = within
                .map(|within| table.sheet.row(row.position).cell(within).text)
                .filter(|name| !name.is_empty())
                .unwrap_or(group);
            let name = table.sheet.row(row.position).cell(column).text;
            name.is_empty() || seen.insert((group, name))
        };
        let is_outline = may_repeat && table.rows().all(is_first_mention);
        Self { column, what, is_outline, above: None, has_inherited: false }
    }

    fn of(&mut self, row: Row<'a>) -> Result<&'a str, ReadError> {
        let cell = row.cell(self.column);
        if let Some(above) = self.above.filter(|_| self.is_outline && cell.text.is_empty()) {
            self.has_inherited = true;
            return Ok(above);
        }
        Ok(*self.above.insert(cell.name(self.what)?))
    }
}
