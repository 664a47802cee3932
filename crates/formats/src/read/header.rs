//! What a column's name says that it holds.

use super::numeral::is_currency;
use super::sheet::{Cell, Row};
use crate::ReadError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Scenario,
    Buyer,
    Item,
    Low,
    High,
    Value,
    Demand,
    Price,
}

/// The names of each role, its own first.
const NAMES: [(Role, &[&str]); 8] = [
    (Role::Scenario, &["scenario", "scenarios"]),
    (
        Role::Buyer,
        &[
            "buyer",
            "buyers",
            "customer",
            "customers",
            "client",
            "bidder",
            "participant",
            "consumer",
            "agent",
            "person",
            "respondent",
            "subject",
            "user",
            "tenant",
        ],
    ),
    (
        Role::Item,
        &["item", "items", "product", "products", "good", "goods", "lot", "object", "sku", "article"],
    ),
    (Role::Low, &["low", "lo", "lower", "lowest", "min", "minimum", "lb", "from"]),
    (Role::High, &["high", "hi", "upper", "highest", "higher", "max", "maximum", "ub", "to"]),
    (
        Role::Value,
        &[
            "value",
            "values",
            "valuation",
            "valuations",
            "wtp",
            "willingness to pay",
            "bid",
            "worth",
            "val",
            "amount",
        ],
    ),
    (Role::Demand, &["demand", "demands", "quantity", "qty", "capacity", "max items", "max demand"]),
    (Role::Price, &["price", "prices", "list price", "current price", "posted price"]),
];

/// Words that may stand beside a name without changing it, as in "lower bound" or "buyer id".
const FILLERS: [&str; 12] =
    ["id", "name", "code", "bound", "limit", "end", "estimate", "value", "valuation", "price", "wtp", "bid"];

impl Role {
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    /// The role that `title` names, and how loosely: 0 for the role's own name.
    fn of(title: &str) -> Option<(Self, u8)> {
        if title.len() > 60 || !title.contains(char::is_alphabetic) {
            return None;
        }
        let mut spaced = String::new();
        let mut before = ' ';
        // Units in brackets say nothing of the role, and "BuyerName" is two words.
        for letter in title.split(['(', '[']).next()?.chars() {
            spaced.extend((before.is_lowercase() && letter.is_uppercase()).then_some(' '));
            spaced.extend(letter.to_lowercase());
            before = letter;
        }
        let words: Vec<&str> = spaced
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty() && *word != "in" && !is_currency(word))
            .collect();
        let core: Vec<&str> = words.iter().copied().filter(|word| !FILLERS.contains(word)).collect();
        let find = |name: String| {
            NAMES.iter().find_map(|(role, names)| {
                Some((*role, u8::from(names.iter().position(|known| *known == name)? > 0)))
            })
        };
        find(words.join(" "))
            .or_else(|| find(words.concat()))
            .or_else(|| find(core.join(" ")).map(|(role, looseness)| (role, looseness + 2)))
    }
}

/// The columns of a row that have known names.
pub(super) struct Roles<'a>(Vec<(Role, u8, Cell<'a>)>);

impl<'a> Roles<'a> {
    pub fn of(row: Row<'a>) -> Self {
        Self(
            row.filled()
                .filter_map(|cell| Role::of(cell.text).map(|(role, looseness)| (role, looseness, cell)))
                .collect(),
        )
    }

    /// How many different roles there are.
    pub fn count(&self) -> usize {
        NAMES.iter().filter(|(role, _)| self.has(*role)).count()
    }

    pub fn has(&self, role: Role) -> bool {
        self.0.iter().any(|named| named.0 == role)
    }

    /// The column whose name fits `role` best.
    pub fn column(&self, role: Role) -> Result<Option<usize>, ReadError> {
        let mut named: Vec<_> = self.0.iter().filter(|named| named.0 == role).collect();
        named.sort_by_key(|named| named.1);
        match named[..] {
            [first, second, ..] if first.1 == second.1 => {
                let (first, second, name) = (first.2, second.2, role.name());
                Err(second.refuse(format!(
                    "both {} and {} could be the column `{name}`; rename or remove one",
                    first.quoted(),
                    second.quoted()
                )))
            }
            _ => Ok(named.first().map(|named| named.2.column)),
        }
    }

    /// The column that is called just what `role` is. In a matrix, any other name is an item's.
    pub fn exact_column(&self, role: Role) -> Option<usize> {
        self.0.iter().find(|named| named.0 == role && named.1 == 0).map(|named| named.2.column)
    }

    /// The leftmost column with any name of `role`.
    pub fn first_column(&self, role: Role) -> Option<usize> {
        self.0.iter().find(|named| named.0 == role).map(|named| named.2.column)
    }
}

/// Whether a row or a column with this name sums up the others.
pub(super) fn is_total(name: &str) -> bool {
    ["total", "totals", "sum", "grand total", "average", "mean"]
        .iter()
        .any(|known| name.trim_end_matches(':').eq_ignore_ascii_case(known))
}

/// Whether a column with this name holds remarks or numbering, and no item's values.
pub(super) fn is_remark(name: &str) -> bool {
    let known = [
        "note",
        "notes",
        "comment",
        "comments",
        "remark",
        "remarks",
        "description",
        "email",
        "phone",
        "date",
        "id",
        "index",
        "#",
    ];
    known.iter().any(|known| name.eq_ignore_ascii_case(known))
}
