//! Where each part of a market stands in its table.

use crate::cells::Row;
use crate::words::Role;

/// The columns of one valuation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    /// A value or a range.
    One(usize),
    /// The low and the high.
    Two(usize, usize),
}

impl Source {
    pub fn first(self) -> usize {
        let (Self::One(first) | Self::Two(first, _)) = self;
        first
    }

    pub fn to_vec(self) -> Vec<usize> {
        self.columns().collect()
    }

    pub fn columns(self) -> impl Iterator<Item = usize> + Clone {
        let second = if let Self::Two(_, high) = self { Some(high) } else { None };
        std::iter::once(self.first()).chain(second)
    }
}

/// An item of a matrix.
#[derive(Clone, Debug)]
pub(crate) struct ItemColumns {
    pub name: String,
    pub source: Source,
}

pub(crate) enum Values {
    /// A row for each buyer and item.
    List { item: usize, source: Source },
    /// A row for each buyer. A market of one good is a matrix with one item.
    Matrix(Vec<ItemColumns>),
}

impl Values {
    pub fn sources(&self) -> Vec<Source> {
        match self {
            Self::List { source, .. } => vec![*source],
            Self::Matrix(items) => items.iter().map(|item| item.source).collect(),
        }
    }
}

pub(crate) struct Parts<'a> {
    pub scenario: Option<usize>,
    /// None where the rows are numbered instead.
    pub buyer: Option<usize>,
    pub values: Values,
    /// The columns of the demand, the budget, the supply and the cost.
    pub term_columns: Vec<(Role, usize)>,
    /// Rows that give a supply or a cost where a buyer's values would be.
    pub term_rows: Vec<(Role, Row<'a>)>,
    /// The columns without a role.
    pub spare: Vec<usize>,
}

impl Parts<'_> {
    /// The column of a term.
    pub fn column_of(&self, role: Role) -> Option<usize> {
        self.term_columns.iter().find(|term| term.0 == role).map(|term| term.1)
    }
}
