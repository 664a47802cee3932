//! What the user decides about a file.

use robust_pricing_model::{Decimal, Supply};

/// What separates whole numbers from decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How a market is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A row for each buyer and item.
    Long,
    /// A row for each buyer, and a column for each item.
    Matrix,
}

/// Settles what a file leaves open. By default everything is detected.
///
/// A column is given by its title, in any letter case, or by its place, as `column3`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether `1,234` is a little over one or over a thousand.
    pub decimal_mark: Option<DecimalMark>,
    /// Rounds every amount to this many decimals.
    pub decimals: Option<u32>,
    /// The encoding of a text file without a byte-order mark, by its WHATWG label.
    pub encoding: Option<String>,
    /// The layout of a market.
    pub form: Option<Form>,
    /// The name of the worksheet to read, or `LOW,HIGH` for two.
    pub sheet: Option<String>,
    /// The column that names the buyers, or `none` to number the rows.
    pub buyer_column: Option<String>,
    /// The column that names the items, or `none` for a market of one good.
    pub item_column: Option<String>,
    /// The column of the values, or the two of the lows and the highs.
    pub value_columns: Vec<String>,
    /// The column of the prices in a price list.
    pub price_column: Option<String>,
    /// The only items to read.
    pub items: Vec<String>,
    /// Columns, rows and terms to leave out.
    pub ignore: Vec<String>,
    /// Columns and rows that are items and buyers, whatever they look like.
    pub keep: Vec<String>,
    /// The rows are items, and the columns buyers.
    pub transpose: bool,
    /// The first row holds values already.
    pub no_header: bool,
    /// The high of an open-ended range such as `60+`.
    pub cap: Option<Decimal>,
    /// The supply of every item that has none of its own.
    pub supply: Option<Supply>,
}
