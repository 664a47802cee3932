//! Finds a market's header, and what each of its columns holds.

use robust_pricing_model::Decimal;

use super::Form;
use super::header::{Role, Roles, is_remark, is_total};
use super::numeral::looks_numeric;
use super::sheet::{Cell, Row, Sheet};
use crate::ReadError;

/// How many rows of titles and remarks may stand above the header.
pub(super) const MOST_TITLE_ROWS: usize = 50;

const FORMS: &str =
    "write `buyer,item,low,high`, `buyer,item,value`, or `buyer` and then one column for each item";

pub(super) struct Layout<'a> {
    pub header: Row<'a>,
    pub scenario: Option<usize>,
    pub buyer: usize,
    pub demand: Option<usize>,
    pub values: Values,
}

/// The columns that hold valuations.
pub(super) enum Values {
    /// The item's name, and its value or interval.
    Single { item: usize, value: usize },
    /// The item's name, and the ends of its interval.
    Ends { item: usize, low: usize, high: usize },
    /// One for each item.
    Matrix(Vec<usize>),
}

impl Values {
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Single { value, .. } => vec![*value],
            Self::Ends { low, high, .. } => vec![*low, *high],
            Self::Matrix(columns) => columns.clone(),
        }
    }

    pub fn item(&self) -> Option<usize> {
        match self {
            Self::Single { item, .. } | Self::Ends { item, .. } => Some(*item),
            Self::Matrix(_) => None,
        }
    }
}

impl<'a> Layout<'a> {
    pub fn find(sheet: &'a Sheet, form: Option<Form>, notes: &mut Vec<String>) -> Result<Self, ReadError> {
        let top: Vec<(Row, Roles)> =
            sheet.rows().take(MOST_TITLE_ROWS).map(|row| (row, Roles::of(row))).collect();
        let Some((first, _)) = top.first() else {
            return Err(ReadError::new(format!(
                "the market is empty; {FORMS}, and a row below it for each valuation"
            ))
            .on_line(1));
        };
        let long_roles = |roles: &Roles| {
            [Role::Item, Role::Low, Role::High, Role::Value]
                .into_iter()
                .filter(|&role| roles.has(role))
                .count()
        };
        // A row that names two columns, one of them only found in the long form, is a long header, whole or not.
        let long = top
            .iter()
            .rev()
            .filter(|(_, roles)| long_roles(roles) > 0 && roles.count() > 1)
            .max_by_key(|(_, roles)| roles.count());
        let layout = match (form, long) {
            (None | Some(Form::Long), Some((header, roles))) => Self::long(*header, roles)?,
            (Some(Form::Long), None) => return Err(first.refuse(format!("no header was found; {FORMS}"))),
            _ => Self::matrix(sheet, &top, form.is_some())?,
        };
        let used = [
            layout.values.columns(),
            [layout.scenario, Some(layout.buyer), layout.demand, layout.values.item()]
                .into_iter()
                .flatten()
                .collect(),
        ]
        .concat();
        let used: std::collections::HashSet<usize> = used.into_iter().collect();
        let ignored: Vec<String> =
            layout.header.filled().filter(|cell| !used.contains(&cell.column)).map(Cell::quoted).collect();
        notes.extend((!ignored.is_empty()).then(|| format!("ignored columns: {}", ignored.join(", "))));
        notes.extend((layout.header.line > first.line).then(|| {
            format!("the header is on line {}; what stands above it was ignored", layout.header.line)
        }));
        Ok(layout)
    }

    fn long(header: Row<'a>, roles: &Roles) -> Result<Self, ReadError> {
        let missing = |role: Role| {
            header.refuse(format!(
                "the header has no column `{}`; {FORMS} (--form matrix reads it as that)",
                role.name()
            ))
        };
        let required = |role: Role| roles.column(role)?.ok_or_else(|| missing(role));
        let name =
            header.filled().find(|cell| cell.text.eq_ignore_ascii_case("name")).map(|cell| cell.column);
        let buyer = roles.column(Role::Buyer)?.or(name).ok_or_else(|| missing(Role::Buyer))?;
        let (item, scenario) = (required(Role::Item)?, roles.column(Role::Scenario)?);
        let values = if roles.has(Role::Low) || roles.has(Role::High) {
            Values::Ends { item, low: required(Role::Low)?, high: required(Role::High)? }
        } else if roles.has(Role::Price) && !roles.has(Role::Value) {
            Values::Single { item, value: required(Role::Price)? }
        } else {
            Values::Single { item, value: required(Role::Value)? }
        };
        Ok(Self { header, scenario, buyer, demand: roles.column(Role::Demand)?, values })
    }

    fn matrix(sheet: &'a Sheet, top: &[(Row<'a>, Roles)], is_declared: bool) -> Result<Self, ReadError> {
        let position = matrix_header(top).ok_or_else(|| {
            top[0].0.refuse(format!("no header with two or more columns was found; {FORMS}"))
        })?;
        let (header, roles) = (top[position].0, &top[position].1);
        let body = || sheet.rows().skip(position + 1);
        let (scenario, demand) = (roles.exact_column(Role::Scenario), roles.exact_column(Role::Demand));
        let leftmost = body()
            .chain([header])
            .filter_map(|row| {
                row.filled()
                    .map(|cell| cell.column)
                    .find(|&column| ![scenario, demand].contains(&Some(column)))
            })
            .min()
            .unwrap_or(0);
        let buyer = roles.exact_column(Role::Buyer).or(roles
            .first_column(Role::Buyer)
            .filter(|&column| column == leftmost || header.cell(leftmost).text.is_empty()));
        let corner = header.cell(buyer.unwrap_or(leftmost));
        if !is_declared && roles.first_column(Role::Item) == Some(corner.column) {
            return Err(corner.refuse("the rows seem to be items, but a matrix has a row for each buyer; transpose it, or give --form matrix if they are buyers"));
        }

        // A column without a single number is a remark. One that mixes them is refused later, at the cell.
        let is_text = |column: usize| {
            let mut cells = body().map(|row| row.cell(column).text).filter(|text| !text.is_empty());
            cells.clone().nth(1).is_some() && cells.all(|text| !looks_numeric(text))
        };
        let last = header.filled().next_back().map(|cell| cell.column);
        let is_item = |cell: &Cell| {
            let is_sum = is_total(cell.text) && Some(cell.column) == last;
            ![scenario, demand, Some(corner.column)].contains(&Some(cell.column))
                && !is_sum
                && !is_remark(cell.text)
                && !is_text(cell.column)
        };
        let items: Vec<Cell> = header.filled().filter(is_item).collect();
        if items.is_empty() {
            return Err(body().next().unwrap_or(header).refuse(format!("no column holds numbers; {FORMS}")));
        }
        if !is_declared
            && buyer.is_none()
            && !corner.text.is_empty()
            && items.iter().all(|cell| looks_numeric(cell.text))
        {
            return Err(corner.refuse(format!("this row looks like values, not a header; {FORMS} (or give --form matrix if these are the items' names)")));
        }
        let is_fraction =
            |cell: &Cell| cell.text.parse::<Decimal>().is_ok_and(|number| number.decimals() > 0);
        if let Some(cell) = body()
            .map(|row| row.cell(corner.column))
            .find(is_fraction)
            .filter(|_| !is_declared && buyer.is_none())
        {
            return Err(cell.refuse(format!(
                "{} stands where a buyer's name should; add a first column `buyer`, or give --form matrix",
                cell.quoted()
            )));
        }
        Ok(Self {
            header,
            scenario,
            buyer: corner.column,
            demand,
            values: Values::Matrix(items.iter().map(|cell| cell.column).collect()),
        })
    }
}

/// The first row of several cells that does not look like a title: it names the buyers' column,
/// leaves the corner empty, or reaches as far as the row below.
fn matrix_header(top: &[(Row, Roles)]) -> Option<usize> {
    let span = |row: Row| {
        row.filled()
            .next()
            .zip(row.filled().next_back())
            .map_or((0, 0), |(first, last)| (first.column, last.column))
    };
    let is_header = |position: &usize| {
        let ((row, roles), below) =
            (&top[*position], top.get(position + 1).map_or((0, 0), |next| span(next.0)));
        let (start, end) = span(*row);
        let has_values_below = top.get(position + 1).is_none_or(|next| {
            next.0.filled().skip(1).any(|cell| looks_numeric(cell.text)) || below.0 == below.1
        });
        (end > start && roles.has(Role::Buyer))
            || ((start > below.0 || (end > start && end >= below.1)) && has_values_below)
    };
    let named = top
        .iter()
        .position(|(row, roles)| row.filled().count() > 1 && roles.exact_column(Role::Buyer).is_some());
    let first = (0..top.len()).find(is_header);
    // A later row that says `buyer` is the header, unless it has values and so is a buyer of that name.
    let is_plain = |&position: &usize| {
        first.is_none_or(|first| !top[first].1.has(Role::Buyer))
            && !top[position].0.filled().any(|cell| looks_numeric(cell.text))
    };
    named.filter(is_plain).or(first)
}
