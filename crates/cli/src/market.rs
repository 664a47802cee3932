//! The arguments that name a market and say how to read it.

use std::path::{Path, PathBuf};

use clap::Args;
use robust_pricing::{
    Decimal, DecimalMark, Form, Loaded, Market, ReadOptions, Spread, Supply, parse_market, read_market,
};
use robust_pricing_formats::{Input, options_for_market, parse_prices};

use crate::arguments::choice;
use crate::terminal;

const MARKS: &[(&str, DecimalMark)] = &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const FORMS: &[(&str, Form)] = &[("long", Form::Long), ("matrix", Form::Matrix)];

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
    #[arg(long, value_name = "MARK", help_heading = "Reading", value_parser = choice(MARKS))]
    decimal: Option<DecimalMark>,
    /// Round every amount to this many decimals
    #[arg(long, value_name = "N", help_heading = "Reading", value_parser = clap::value_parser!(u32).range(0..=9))]
    decimals: Option<u32>,
    /// The encoding, where the one detected is wrong
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<String>,
    /// The layout, where the header leaves it open
    #[arg(long, help_heading = "Reading", value_parser = choice(FORMS))]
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

    /// The market, and the item names and prices of a list for it.
    pub fn load_with_prices(
        &self,
        path: &Path,
        price_column: Option<String>,
    ) -> anyhow::Result<(Market, Vec<(String, Decimal)>)> {
        let (market_file, price_file) = (Input::read(&self.market)?, Input::read(path)?);
        let mut options = self.options();
        options.price_column = price_column;
        let own_options = options_for_market(&market_file.bytes, &price_file.bytes, &options);
        let market = announce(market_file.parse(|bytes| parse_market(bytes, &own_options))?, self.spread)?;
        let prices = price_file.parse(|bytes| parse_prices(bytes, &market, &options))?;
        terminal::say("read", &prices.summary);
        terminal::notes(&prices.notes);
        let unpriced = market.item_names().len().saturating_sub(prices.value.len());
        terminal::notes(
            (unpriced > 0).then(|| format!("items without a price are withheld: {unpriced}")).as_slice(),
        );
        for (item, name) in
            market.items().iter().filter(|&(item, _)| market.terms().costs[item].is_positive())
        {
            let cost = market.amount(market.terms().costs[item].wide());
            if prices.value.iter().any(|(listed, price)| listed == name && *price < cost) {
                terminal::say(
                    "note",
                    &format!("`{name}` is priced below its cost of {cost}, and so is withheld"),
                );
            }
        }
        Ok((market, prices.value))
    }

    /// These arguments as they would be typed.
    pub fn words(&self) -> Vec<String> {
        fn name_of<T: PartialEq>(choices: &[(&str, T)], value: Option<T>) -> Option<String> {
            choices.iter().find(|choice| Some(&choice.1) == value.as_ref()).map(|choice| choice.0.to_owned())
        }
        let list = |names: &[String]| (!names.is_empty()).then(|| names.join(","));
        let values = [
            ("spread", self.spread.map(|spread| spread.to_string())),
            ("supply", self.supply.map(|supply| supply.to_string())),
            ("buyer-column", self.buyer_column.clone()),
            ("item-column", self.item_column.clone()),
            ("value-column", list(&self.value_column)),
            ("items", list(&self.items)),
            ("ignore", list(&self.ignore)),
            ("keep", list(&self.keep)),
            ("cap", self.cap.map(|cap| cap.to_string())),
            ("decimal", name_of(MARKS, self.decimal)),
            ("decimals", self.decimals.map(|decimals| decimals.to_string())),
            ("encoding", self.encoding.clone()),
            ("form", name_of(FORMS, self.form)),
            ("sheet", self.sheet.clone()),
        ];
        let mut words = vec![operand(&self.market)];
        for (flag, value) in values {
            match value {
                Some(value) if value.starts_with('-') => words.push(format!("--{flag}={value}")),
                Some(value) => words.extend([format!("--{flag}"), value]),
                None => {}
            }
        }
        words.extend(self.transpose.then(|| "--transpose".to_owned()));
        words.extend(self.no_header.then(|| "--no-header".to_owned()));
        words
    }
}

/// A path as an argument that cannot be taken for a flag.
pub fn operand(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') && text != "-" { format!("./{text}") } else { text.into_owned() }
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
