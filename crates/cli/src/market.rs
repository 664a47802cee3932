//! The arguments that name a market and say how to read it.

use std::path::PathBuf;

use clap::Args;
use robust_pricing::{Decimal, DecimalMark, Form, Loaded, Market, ReadOptions, Spread, Supply, read_market};

use crate::arguments::choice;
use crate::terminal;

#[derive(Args)]
pub struct MarketArguments {
    /// A CSV, TSV, xlsx, ods or xls file; `-` reads standard input
    pub market: PathBuf,
    /// Widen each known value by a percentage (5%) or an amount (0.25), up and down
    #[arg(long, allow_hyphen_values = true)]
    pub spread: Option<Spread>,
    /// The copies of every item that has no supply of its own [default: 1]
    #[arg(long, value_name = "N|unlimited")]
    pub supply: Option<Supply>,
    /// The column that names the buyers; `none` numbers the rows
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    buyer_column: Option<String>,
    /// The column that names the items; `none` for a market of one good
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    item_column: Option<String>,
    /// The column of the values, or those of the lows and the highs
    #[arg(long, value_name = "NAME[,NAME]", help_heading = "Reading", value_delimiter = ',')]
    value_column: Vec<String>,
    /// Read only these items
    #[arg(long, value_name = "A,B,...", help_heading = "Reading", value_delimiter = ',')]
    items: Vec<String>,
    /// Leave out these columns, rows or terms
    #[arg(long, value_name = "A,B,...", help_heading = "Reading", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Read these columns as items and these rows as buyers, whatever they look like
    #[arg(long, value_name = "A,B,...", help_heading = "Reading", value_delimiter = ',')]
    keep: Vec<String>,
    /// The rows are items, and the columns buyers
    #[arg(long, help_heading = "Reading")]
    transpose: bool,
    /// The first row holds values; the columns are called column1, column2 and so on
    #[arg(long, help_heading = "Reading")]
    no_header: bool,
    /// The high of an open-ended range such as 60+
    #[arg(long, value_name = "AMOUNT", help_heading = "Reading")]
    cap: Option<Decimal>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", help_heading = "Reading", value_parser = choice(&[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    decimal: Option<DecimalMark>,
    /// Round every amount to this many decimals
    #[arg(long, value_name = "N", help_heading = "Reading", value_parser = clap::value_parser!(u32).range(0..=9))]
    decimals: Option<u32>,
    /// The encoding, where the one detected is wrong
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<String>,
    /// The layout, where the header leaves it open
    #[arg(long, help_heading = "Reading", value_parser = choice(&[("long", Form::Long), ("matrix", Form::Matrix)]))]
    form: Option<Form>,
    /// The worksheet to read, or LOW,HIGH for two [default: the first that holds a market]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    sheet: Option<String>,
}

impl MarketArguments {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.supply = self.supply;
        options.buyer_column = self.buyer_column.clone();
        options.item_column = self.item_column.clone();
        options.value_columns = self.value_column.clone();
        options.items = self.items.clone();
        options.ignore = self.ignore.clone();
        options.keep = self.keep.clone();
        options.transpose = self.transpose;
        options.no_header = self.no_header;
        options.cap = self.cap;
        options.decimal_mark = self.decimal;
        options.decimals = self.decimals;
        options.encoding = self.encoding.clone();
        options.form = self.form;
        options.sheet = self.sheet.clone();
        options
    }

    pub fn load(&self) -> anyhow::Result<Market> {
        announce(read_market(&self.market, &self.options())?, self.spread)
    }
}

/// Says what was read, and widens it by `spread`.
pub fn announce(loaded: Loaded<Market>, spread: Option<Spread>) -> anyhow::Result<Market> {
    let widened = spread.map(|spread| format!(", give or take {spread}")).unwrap_or_default();
    terminal::say("read", &loaded.summary.replacen("; known values", &format!("; known values{widened}"), 1));
    terminal::notes(&loaded.notes);
    let Some(spread) = spread else { return Ok(loaded.value) };
    terminal::notes(loaded.value.doubt_about(spread).as_slice());
    Ok(loaded.value.with_spread(spread)?)
}
