//! The last pass: the rows of a table, with their roles known, become a market.

use std::collections::{HashMap, HashSet};

use robust_pricing_model::{Buyer, Entry, Id, Item, Market, MarketBuilder, MarketError, Nanos, message, set};

use crate::amounts::Amounts;
use crate::cells::{Cell, Row};
use crate::currencies::currency_in;
use crate::dropped::Dropped;
use crate::error::{Flaw, ReadError, Result};
use crate::layout::Table;
use crate::names::Names;
use crate::notes::Notes;
use crate::options::ReadOptions;
use crate::repeats::{Overruled, explain};
use crate::roles::{Parts, Source, Values, holds_weights};
use crate::way::As;
use crate::words::Role;

/// The market, and the names of the rows that buy nothing or were left out.
pub(crate) fn build(
    table: &Table,
    parts: &Parts,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Market, HashSet<String>)> {
    let mut reader = Reader::new(table, parts, options, notes)?;
    let owners = reader.name_all(notes)?;
    if options.drop_invalid {
        // A trial finds the faulty buyers, so that nothing of theirs gets into the market.
        let mut trial = reader.clone();
        trial.read_rows(&owners)?;
        reader.dropped = trial.dropped;
    }
    if let Some(rule) = options.repeats {
        reader.overruled = Overruled::among(reader.clone().entries(&owners), rule, notes);
    }
    reader.read_rows(&owners)?;
    for &(role, row) in &parts.term_rows {
        reader.read_term_row(role, row)?;
    }
    reader.check_counts(&owners, notes)?;
    reader.finish(notes)
}

/// The scenario and the buyer of a row, and in a list its item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Owner {
    scenario: u32,
    buyer: Buyer,
    item: Item,
}

#[derive(Clone)]
struct Reader<'a> {
    table: &'a Table<'a>,
    parts: &'a Parts<'a>,
    options: &'a ReadOptions,
    amounts: Amounts<'a>,
    builder: MarketBuilder,
    /// The items of a matrix.
    items: Vec<Item>,
    dropped: Dropped<Buyer>,
    overruled: Overruled,
    /// Those with a count or a demand of 0.
    idle: HashSet<Buyer>,
    counts: HashMap<Buyer, Nanos>,
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table, parts: &'a Parts, options: &'a ReadOptions, notes: &mut Notes) -> Result<Self> {
        // Whole numbers need no decimal mark, so `1,000` of them is never ambiguous.
        let is_whole = |role: Role| {
            matches!(role, Role::Demand | Role::Answers)
                || (role == Role::Count && options.population.is_none())
        };
        let terms = parts.term_columns.iter().filter(|term| !is_whole(term.0)).map(|term| term.1);
        let columns: Vec<usize> =
            parts.values.sources().into_iter().flat_map(Source::columns).chain(terms).collect();
        let rows = table.rows().chain(parts.term_rows.iter().map(|&(_, row)| row));
        let cells = rows.flat_map(|row| columns.iter().map(move |&column| row.cell(column)));
        let mut amounts = Amounts::new(table.sheet, cells, options, notes)?;
        for &column in &columns {
            let currency = table.titles[column].parts.iter().find_map(|part| currency_in(part));
            amounts.check_currency(currency, table.header.cell(column))?;
        }
        let (builder, dropped) = (Market::builder(), Dropped::new(options));
        let (items, overruled, idle, counts) = Default::default();
        Ok(Self { table, parts, options, amounts, builder, items, dropped, overruled, idle, counts })
    }

    /// Enters the names first, so that a market past the limits is refused before any value is stored.
    /// Returns the owner of each row; none for one that is dropped for lack of a name.
    fn name_all(&mut self, notes: &mut Notes) -> Result<Vec<Option<Owner>>> {
        let (table, parts) = (self.table, self.parts);
        if let Values::Matrix(items) = &parts.values {
            for item in items {
                let added = self.builder.item(&item.name);
                self.items.push(added.map_err(|fault| table.refuse(item.source.first(), fault))?);
            }
        }
        let is_list = matches!(parts.values, Values::List { .. });
        let mut scenarios = parts.scenario.map(|column| Names::new(table, column, "scenario", None, true));
        let mut buyers =
            parts.buyer.map(|column| Names::new(table, column, "buyer", parts.scenario, is_list));
        let (mut owners, mut numbers) = (Vec::new(), Vec::new());
        for row in table.rows() {
            let mut scenario = 0;
            if let Some(names) = &mut scenarios {
                let added = self.builder.scenario(names.of(row)?);
                scenario = added.map_err(|fault| row.cell(names.column).refuse(fault))?;
            }
            numbers.resize(numbers.len().max(scenario as usize + 1), 0usize);
            numbers[scenario as usize] += 1;
            let buyer = match buyers.as_mut().map(|names| names.of(row)) {
                Some(Ok(name)) => self.builder.buyer(name),
                Some(Err(fault)) => {
                    self.dropped.excuse(fault, None, row)?;
                    owners.push(None);
                    continue;
                }
                None => self.builder.buyer(&numbers[scenario as usize].to_string()),
            };
            let buyer = buyer.map_err(|fault| row.cell(parts.buyer.unwrap_or(0)).refuse(fault))?;
            let item = match parts.values {
                Values::List { item, .. } => self.item(row.cell(item)).map(Some),
                // Only a matrix of one item has a column for the item's terms.
                Values::Matrix(_) => Ok(Some(self.items[0])),
            };
            let item = item.or_else(|fault| self.dropped.excuse(fault, Some(buyer), row).map(|()| None))?;
            owners.push(item.map(|item| Owner { scenario, buyer, item }));
        }
        notes.extend([scenarios, buyers].iter().flatten().filter_map(Names::note));
        let named = || owners.iter().flatten();
        let may_merge = !is_list && self.options.repeats.is_none();
        if may_merge && named().collect::<HashSet<_>>().len() < named().count() {
            let note = "rows with the same name and values count as one buyer";
            notes.push(message!("{note}; {} counts each", set("buyer_column", "none")));
        }
        Ok(owners)
    }

    fn item(&mut self, cell: Cell) -> Result<Item> {
        self.builder.item(cell.name("item")?).map_err(|fault| cell.refuse(fault))
    }

    fn owned<'o>(&self, owners: &'o [Option<Owner>]) -> impl Iterator<Item = (Row<'a>, Owner)> + use<'a, 'o> {
        self.table.rows().zip(owners).filter_map(|(row, owner)| Some((row, (*owner)?)))
    }

    /// The terms come first, since they say whose values are of no account.
    fn read_rows(&mut self, owners: &[Option<Owner>]) -> Result<()> {
        for (row, owner) in self.owned(if self.parts.term_columns.is_empty() { &[] } else { owners }) {
            let read = self.read_terms(row, owner);
            read.or_else(|fault| self.dropped.excuse(fault, Some(owner.buyer), row))?;
        }
        for (row, owner) in self.owned(owners) {
            let read = self.read_values(row, owner);
            read.or_else(|fault| self.dropped.excuse(fault, Some(owner.buyer), row))?;
        }
        Ok(())
    }

    /// How many valuations each row has.
    fn width(&self) -> usize {
        self.items.len().max(1)
    }

    /// The item and the columns of the valuation at `position`, in a row that is about the item `own` if it is a list's.
    #[inline]
    fn place(&self, own: Item, position: usize) -> (Item, Source) {
        match &self.parts.values {
            Values::List { source, .. } => (own, *source),
            Values::Matrix(items) => (self.items[position], items[position].source),
        }
    }

    /// The valuations that can be read, of the buyers who stay.
    fn entries(mut self, owners: &[Option<Owner>]) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (row, owner) in self.owned(owners) {
            for position in 0..if self.dropped.has(&owner.buyer) { 0 } else { self.width() } {
                entries.extend(self.entry(row, owner, self.place(owner.item, position)).ok());
            }
        }
        entries
    }

    fn read_values(&mut self, row: Row<'a>, owner: Owner) -> Result<()> {
        if self.dropped.has(&owner.buyer) || (!self.idle.is_empty() && self.idle.contains(&owner.buyer)) {
            return Ok(());
        }
        for position in 0..self.width() {
            let place @ (item, source) = self.place(owner.item, position);
            if self.overruled.has(row.position, item) {
                continue;
            }
            let entry =
                self.entry(row, owner, place).map_err(|fault| self.with_way_out(fault, row, source))?;
            self.builder.add(entry).map_err(|fault| {
                let fault = row.cell(source.first()).refuse(fault);
                if entry.ends[0] > entry.ends[1] { fault.of_kind(Flaw::Crossed) } else { fault }
            })?;
        }
        Ok(())
    }

    /// Words in a matrix's column may show that it is no item.
    fn with_way_out(&self, fault: ReadError, row: Row, source: Source) -> ReadError {
        let has_words = row.cell(source.first()).text.contains(char::is_alphabetic);
        let may_be_none = self.items.len() > 1 && has_words && fault.flaw == Some(Flaw::NoNumber);
        fault.or_any(may_be_none.then(|| self.table.way(As::IGNORED, &source.to_vec())))
    }

    #[inline]
    fn entry(&mut self, row: Row<'a>, owner: Owner, (item, source): (Item, Source)) -> Result<Entry> {
        let cell = row.cell(source.first());
        if self.options.terms.is_some() {
            self.amounts.own_cap = self.options.item_terms.of(&self.builder.item_names()[item.index()]).cap;
        }
        let ends = match source {
            Source::One(_) => self.amounts.valuation(cell)?,
            Source::Two(_, high) => self.amounts.ends(cell, row.cell(high))?,
        };
        if self.parts.scenario.is_some() && ends[0] != ends[1] {
            let fault = "a scenario has one value for each pair, not an interval";
            return Err(cell.refuse(format!("{fault}; give either scenarios or intervals")));
        }
        Ok(Entry { scenario: owner.scenario, pair: (owner.buyer, item), ends, origin: row.position as u32 })
    }

    /// An item's terms count on any row; a buyer's only on one of which some value does.
    fn read_terms(&mut self, row: Row<'a>, owner: Owner) -> Result<()> {
        let is_overruled = (0..self.width())
            .all(|position| self.overruled.has(row.position, self.place(owner.item, position).0));
        for &(role, column) in &self.parts.term_columns {
            match role {
                Role::Supply | Role::Cost => self.read_items_term(role, row.cell(column), owner.item)?,
                _ if is_overruled || self.dropped.has(&owner.buyer) => {}
                _ => self.read_buyers_term(role, row.cell(column), owner.buyer)?,
            }
        }
        Ok(())
    }

    fn read_term_row(&mut self, role: Role, row: Row<'a>) -> Result<()> {
        let item = match self.parts.values {
            Values::List { item, .. } => self.item(row.cell(item))?,
            Values::Matrix(_) => self.items[0],
        };
        for position in 0..self.width() {
            let (item, source) = self.place(item, position);
            source.columns().try_for_each(|column| self.read_items_term(role, row.cell(column), item))?;
        }
        Ok(())
    }

    fn read_buyers_term(&mut self, role: Role, cell: Cell<'a>, buyer: Buyer) -> Result<()> {
        let (set, is_idle) = match role {
            Role::Demand => {
                let demand = self.amounts.demand(cell)?;
                (demand.map(|demand| self.builder.set_demand(buyer, demand)), demand == Some(0))
            }
            Role::Count => {
                let count = self.amounts.count(cell, self.options.population.is_some())?;
                self.counts.extend(count.map(|count| (buyer, count)));
                (count.map(|count| self.builder.set_count(buyer, count)), count == Some(Nanos::default()))
            }
            Role::Answers => {
                let answers = self.amounts.whole(cell, "number of answers")?;
                (answers.map(|answers| self.builder.set_answers(buyer, answers)), false)
            }
            _ => (self.amounts.limit(cell)?.map(|budget| self.builder.set_budget(buyer, budget)), false),
        };
        self.idle.extend(is_idle.then_some(buyer));
        set.unwrap_or(Ok(())).map_err(|fault| refuse_term(role, cell, &fault).of_kind(Flaw::Term))
    }

    /// A fault in it is no buyer's, so it cannot be dropped.
    fn read_items_term(&mut self, role: Role, cell: Cell<'a>, item: Item) -> Result<()> {
        let set = if role == Role::Supply {
            self.amounts.supply(cell)?.map(|supply| self.builder.set_supply(item, supply))
        } else {
            self.amounts.single(cell)?.map(|cost| self.builder.set_cost(item, cost))
        };
        set.unwrap_or(Ok(())).map_err(|fault| refuse_term(role, cell, &fault))
    }

    /// An empty count is 1, with a note. Beside shares or weights there is no telling what it should be.
    fn check_counts(&mut self, owners: &[Option<Owner>], notes: &mut Notes) -> Result<()> {
        let Some(column) = self.parts.column_of(Role::Count) else { return Ok(()) };
        let are_whole = self.counts.values().all(|count| count.value().decimals() == 0);
        let mut lacking = HashSet::new();
        for (row, Owner { buyer, .. }) in self.owned(owners) {
            if self.counts.contains_key(&buyer) || self.dropped.has(&buyer) {
                continue;
            }
            if are_whole {
                lacking.insert(buyer);
            } else {
                let fault = row.cell(column).refuse("this row has no share or weight; fill it in");
                self.dropped.excuse(fault.of_kind(Flaw::Term), Some(buyer), row)?;
            }
        }
        notes.count(lacking.len(), "row", "without a count, and so one buyer each");
        Ok(())
    }

    fn finish(self, notes: &mut Notes) -> Result<(Market, HashSet<String>)> {
        let Self { table, parts, options, amounts, mut builder, dropped, idle, .. } = self;
        amounts.finish(notes);
        options.item_terms.add_to(&mut builder).map_err(ReadError::new)?;
        if let Some(supply) = options.default_supply() {
            builder.fill_supplies(supply);
        }
        let (counts, rows) = (parts.column_of(Role::Count), builder.buyer_names().len());
        if let Some(population) = options.population.filter(|_| counts.is_some() || !options.is_half) {
            builder = builder.population(population);
        }
        let has_weights = counts.is_some_and(|column| holds_weights(&table.titles[column]));
        if has_weights && parts.column_of(Role::Answers).is_none() {
            Buyer::all(rows).try_for_each(|row| builder.set_answers(row, 1)).map_err(ReadError::new)?;
        }
        let mut absent = HashSet::new();
        for buyer in Buyer::all(rows).filter(|buyer| dropped.has(buyer) || idle.contains(buyer)) {
            absent.insert(builder.buyer_names()[buyer.index()].clone());
            if dropped.has(&buyer) {
                builder.leave_out(buyer);
            }
        }
        dropped.report(absent.len() < rows || rows == 0, table.header, notes)?;
        notes.count(idle.len(), "row", "with a count or a demand of 0, and so not buying");
        Ok((builder.build().map_err(|fault| explain(table, parts, &fault))?, absent))
    }
}

fn refuse_term(role: Role, cell: Cell, fault: &MarketError) -> ReadError {
    cell.refuse(fault).or("ignore", role.name(), &format!("the market needs no {}", role.name()))
}
