//! What the user decides about a file.

use std::path::PathBuf;
use std::str::FromStr;

use robust_pricing_model::{Decimal, Message, Scale, Spelling, Spread, Supply, limits};

use crate::item_terms::ItemTerms;
use crate::labels::Labels;
use crate::words::{Role, is_listed};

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
    /// Answers of yes or no at a price: a ladder, a row for each question, or double-bounded questions.
    YesNo,
    /// Van Westendorp's four prices: too cheap, a bargain, expensive and too expensive.
    VanWestendorp,
}

/// Which value counts where a buyer has several for one item, as in a log of bids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// The highest; of ranges, that with the highest low.
    Highest,
    /// The one furthest down.
    Last,
}

/// Declares [`ReadOptions`]. Each row has the name of a flag, its field, and the function that reads its values.
macro_rules! options {
    ($($(#[$doc:meta])* $name:literal => $field:ident: $kind:ty, from $read:expr;)+) => {
        /// Settles what a file leaves open. By default everything is detected.
        ///
        /// A column is given by its title, in any letter case, or by its place, as `column3`.
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct ReadOptions {
            $($(#[$doc])* pub $field: $kind,)+
            /// How refusals and notes spell the options that they name.
            pub spelling: Spelling,
            /// Those of the data frame, if the sheet is one.
            pub(crate) frame: Option<Labels>,
            /// The names in a price list. Each is an item even if its column is empty.
            pub(crate) priced: Vec<String>,
            /// What the file of `terms` says.
            pub(crate) item_terms: ItemTerms,
            /// The table has only the lows or only the highs. Its empty columns are items, and it may leave the counts to the other.
            pub(crate) is_half: bool,
            /// The flags are our advice, and not the user's word, so they overrule no doubt.
            pub(crate) is_trial: bool,
        }

        impl ReadOptions {
            /// Sets an option from text, by its name as a keyword in Python, such as `buyer_column`.
            ///
            /// # Errors
            /// What to give instead, if there is no such option or it does not take these values.
            pub fn set(&mut self, name: &str, values: &[String]) -> Result<(), String> {
                match name {
                    $($name => self.$field = $read(values)?,)+
                    _ => return Err("this is no option for reading; they are those of `robust-pricing read`".to_owned()),
                }
                Ok(())
            }
        }
    };
}

// The command line and Python both learn of an option from here.
options! {
    /// Whether `1,234` is a little over one or over a thousand.
    "decimal" => decimal_mark: Option<DecimalMark>, from decimal_mark;
    /// Rounds every amount to this many decimals.
    "decimals" => decimals: Option<u32>, from decimals;
    /// The encoding of a text file without a byte-order mark, by its WHATWG label.
    "encoding" => encoding: Option<String>, from parsed;
    /// The layout of a market.
    "form" => form: Option<Form>, from form;
    /// The name of the worksheet to read, or `LOW,HIGH` for two.
    "sheet" => sheet: Option<String>, from parsed;
    /// The column that names the buyers, or `none` to number the rows.
    "buyer_column" => buyer_column: Option<String>, from parsed;
    /// The column that names the items, or `none` for a market of one good.
    "item_column" => item_column: Option<String>, from parsed;
    /// The column of the values, or the two of the lows and the highs.
    "value_column" => value_columns: Vec<String>, from names;
    /// The column that says how many buyers each row stands for, or `none`.
    "count_column" => count_column: Option<String>, from parsed;
    /// The rows are a sample of this many buyers, to which their counts, shares or weights are scaled.
    "population" => population: Option<u64>, from population;
    /// More cells that mean "no value", such as `999`.
    "missing" => missing: Vec<String>, from names;
    /// The answers that mean yes, on a scale of intent. All others mean no. It implies [`Form::YesNo`].
    "yes" => yes: Vec<String>, from names;
    /// Which value counts where a pair is given more than once.
    "repeats" => repeats: Option<Repeats>, from repeats;
    /// Leaves out each buyer with a faulty row, instead of refusing the file.
    "drop_invalid" => drop_invalid: bool, from switch;
    /// The column of the prices in a price list.
    "price_column" => price_column: Option<String>, from parsed;
    /// The only items to read.
    "items" => items: Vec<String>, from names;
    /// Columns, rows and terms to leave out.
    "ignore" => ignore: Vec<String>, from names;
    /// Columns and rows that are items and buyers, whatever they look like.
    "keep" => keep: Vec<String>, from names;
    /// The rows are items, and the columns buyers.
    "transpose" => transpose: bool, from switch;
    /// The first row holds values already.
    "no_header" => no_header: bool, from switch;
    /// A table with a row for each item, and any of the columns `cost`, `supply` and `cap`.
    "terms" => terms: Option<PathBuf>, from parsed;
    /// The high of an open-ended range such as `60+`, or of a buyer who refused no price, unless the item has its own.
    "cap" => cap: Option<Decimal>, from parsed;
    /// The supply of every item that has none of its own.
    "supply" => supply: Option<Supply>, from parsed;
    /// Widens each known value into an interval.
    "spread" => spread: Option<Spread>, from parsed;
    /// Multiplies the values, after any spread, as where people have overstated them.
    "scale" => scale: Option<Scale>, from scale;
}

impl ReadOptions {
    pub(crate) fn has_index(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.has_index)
    }

    pub(crate) fn is_survey(&self) -> bool {
        matches!(self.form, Some(Form::YesNo | Form::VanWestendorp)) || !self.yes.is_empty()
    }

    /// Whether a flag says that each column is an item.
    pub(crate) fn is_matrix(&self) -> bool {
        self.form == Some(Form::Matrix) || self.transpose
    }

    /// In the words of the caller.
    pub(crate) fn spell(&self, message: &Message) -> String {
        let Some(frame) = &self.frame else { return message.spelt(self.spelling) };
        let column = |column: usize| column - usize::from(frame.has_row_numbers);
        message.clone().relocated(|line| frame.place(line, None), column).spelt(self.spelling)
    }

    /// The supply of items without their own, unless supplies are ignored.
    pub(crate) fn default_supply(&self) -> Option<Supply> {
        self.supply.filter(|_| !is_listed(Role::Supply.name(), &self.ignore))
    }
}

fn parsed<T: FromStr<Err: ToString>>(values: &[String]) -> Result<Option<T>, String> {
    values.join(",").parse().map(Some).map_err(|fault: T::Err| fault.to_string())
}

/// Python may give the two factors as a pair.
fn scale(values: &[String]) -> Result<Option<Scale>, String> {
    parsed(&[values.join("..")])
}

fn names(values: &[String]) -> Result<Vec<String>, String> {
    Ok(values.to_vec())
}

fn one_of<T: Copy>(values: &[String], choices: &[(&str, T)]) -> Result<T, String> {
    let choice = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&values.join(",")));
    let names = || Vec::from_iter(choices.iter().map(|choice| choice.0)).join(" or ");
    choice.map(|choice| choice.1).ok_or_else(|| format!("give {}", names()))
}

fn switch(values: &[String]) -> Result<bool, String> {
    one_of(values, &[("true", true), ("false", false)])
}

fn decimal_mark(values: &[String]) -> Result<Option<DecimalMark>, String> {
    one_of(values, &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]).map(Some)
}

fn form(values: &[String]) -> Result<Option<Form>, String> {
    use Form::{Long, Matrix, VanWestendorp, YesNo};
    let forms = [("long", Long), ("matrix", Matrix), ("yes-no", YesNo), ("van-westendorp", VanWestendorp)];
    one_of(values, &forms).map(Some)
}

fn repeats(values: &[String]) -> Result<Option<Repeats>, String> {
    one_of(values, &[("highest", Repeats::Highest), ("last", Repeats::Last)]).map(Some)
}

/// It may be written as `1e6`.
fn population(values: &[String]) -> Result<Option<u64>, String> {
    let whole =
        parsed::<Decimal>(values).ok().flatten().and_then(|number| u64::try_from(number.units_at(0)?).ok());
    let population = whole.filter(|population| (1..=limits::POPULATION).contains(population));
    let cure = || format!("give a whole number from 1 to {}, without separators", limits::POPULATION);
    population.map(Some).ok_or_else(cure)
}

fn decimals(values: &[String]) -> Result<Option<u32>, String> {
    let decimals = parsed(values).ok().flatten().filter(|&decimals| decimals <= limits::DECIMALS);
    decimals.map(Some).ok_or_else(|| format!("give a whole number from 0 to {}", limits::DECIMALS))
}
