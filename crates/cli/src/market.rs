//! The arguments that name a market and say how to read it. Each flag is an option of the library, by its name.

use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use robust_pricing::{Loaded, Market, ReadOptions, read_market};
use robust_pricing_input::MarketWithPrices;
use robust_pricing_model::NamedPrice;

use crate::terminal;

fn flags() -> Vec<Arg> {
    vec![
        flag("spread", "SPREAD", "Widen each known value both ways, by a percentage (5%) or an amount")
            .allow_hyphen_values(true)
            .help_heading(None),
        flag(
            "scale",
            "FACTOR",
            "Multiply the values, as by 0.8 if people overstate; 0.7..1 does the lows and the highs",
        )
        .help_heading(None),
        flag("supply", "N|unlimited", "The copies of every item that has no supply of its own [default: 1]")
            .help_heading(None),
        flag("population", "N", "The rows are a sample of this many buyers, and are scaled to that")
            .help_heading(None),
        flag(
            "terms",
            "FILE",
            "A table with a row for each item, and any of the columns cost, supply and cap",
        )
        .help_heading(None),
        flag("form", "FORM", "A survey's kind of answers, or the layout where the header leaves it open")
            .value_parser(["yes-no", "van-westendorp", "long", "matrix"]),
        list("yes", "A,B,...", "The answers that mean yes, on a scale of intent; all others mean no"),
        flag("buyer_column", "NAME", "The column that names the buyers; `none` numbers the rows"),
        flag("item_column", "NAME", "The column that names the items; `none` for a market of one good"),
        list("value_column", "NAME[,NAME]", "The column of the values, or those of the lows and the highs"),
        flag("count_column", "NAME", "The column that says how many buyers each row stands for, or `none`"),
        list("missing", "A,B,...", "More cells that mean no value, such as 999"),
        flag("repeats", "RULE", "Which value counts where a pair is given more than once")
            .value_parser(["highest", "last"]),
        switch("drop_invalid", "Leave out each buyer with a faulty row, and say how many and why"),
        list("items", "A,B,...", "Read only these items"),
        list("ignore", "A,B,...", "Leave out these columns, rows or terms"),
        list("keep", "A,B,...", "Read these as items or buyers, whatever they look like"),
        switch("transpose", "The rows are items, and the columns buyers"),
        switch("no_header", "The first row holds values; the columns are called column1, column2 and so on"),
        flag("cap", "AMOUNT", "The high of an open range such as 60+, or where no price was refused"),
        flag("decimal", "MARK", "The decimal mark, where a number such as 1,234 leaves it open")
            .value_parser(["point", "comma"]),
        flag("decimals", "N", "Round every amount to this many decimals"),
        flag("encoding", "NAME", "The encoding, where the one detected is wrong"),
        flag("sheet", "NAME", "The worksheet, or LOW,HIGH for two [default: the first with a market]"),
    ]
}

fn named(option: &'static str, help: &'static str) -> Arg {
    Arg::new(option).long(option.replace('_', "-")).help(help).help_heading("Reading")
}

/// The library checks the value at once.
fn flag(option: &'static str, value: &'static str, help: &'static str) -> Arg {
    let checked =
        move |text: &str| ReadOptions::default().set(option, &[text.to_owned()]).map(|()| text.to_owned());
    named(option, help).value_name(value).value_parser(checked)
}

fn list(option: &'static str, value: &'static str, help: &'static str) -> Arg {
    flag(option, value, help).value_delimiter(',').allow_hyphen_values(true).action(ArgAction::Append)
}

fn switch(option: &'static str, help: &'static str) -> Arg {
    named(option, help).action(ArgAction::SetTrue)
}

pub struct MarketArguments {
    pub market: PathBuf,
    /// The flags that were given, with their values.
    given: Vec<(Arg, Vec<String>)>,
}

impl Args for MarketArguments {
    fn augment_args(command: Command) -> Command {
        let market =
            Arg::new("market").value_name("MARKET").required(true).value_parser(value_parser!(PathBuf));
        command.arg(market.help("A CSV, TSV, xlsx, ods or xls file; `-` reads standard input")).args(flags())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for MarketArguments {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for flag in flags() {
            let name = flag.get_id().as_str();
            if matches.value_source(name) == Some(ValueSource::CommandLine) {
                let values = matches.get_raw(name).into_iter().flatten();
                let values = values.map(|value| value.to_string_lossy().into_owned()).collect();
                given.push((flag, values));
            }
        }
        Ok(Self { market: matches.get_one("market").cloned().unwrap_or_default(), given })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|arguments| *self = arguments)
    }
}

impl MarketArguments {
    /// `defaults` with the flags in their place.
    pub fn over(&self, mut defaults: ReadOptions) -> anyhow::Result<ReadOptions> {
        for (flag, values) in &self.given {
            defaults.set(flag.get_id().as_str(), values).map_err(anyhow::Error::msg)?;
        }
        Ok(defaults)
    }

    /// The files that are read, and so must not be written.
    pub fn files(&self) -> Vec<&Path> {
        let terms = self.given.iter().filter(|given| given.0.get_id() == "terms").flat_map(|given| &given.1);
        terms.map(Path::new).chain([&*self.market]).collect()
    }

    pub fn options(&self) -> anyhow::Result<ReadOptions> {
        self.over(ReadOptions::default())
    }

    pub fn load(&self, options: &ReadOptions) -> anyhow::Result<Market> {
        Ok(announce(read_market(&self.market, options)?))
    }

    /// The market, and the item names and prices of a list for it.
    pub fn load_with_prices(
        &self,
        path: &Path,
        price_column: Option<String>,
    ) -> anyhow::Result<(Market, Vec<NamedPrice>)> {
        let mut options = self.options()?;
        options.price_column = price_column;
        let files = MarketWithPrices::open(&self.market, path, options)?;
        let market = announce(files.market()?);
        let prices = announce(files.prices(&market)?);
        Ok((market, prices))
    }

    /// These arguments as they would be typed.
    pub fn words(&self) -> Vec<String> {
        let mut words = vec![operand(&self.market)];
        for (flag, values) in &self.given {
            let (long, value) = (format!("--{}", flag.get_long().unwrap_or_default()), values.join(","));
            match flag.get_action() {
                ArgAction::SetTrue => words.push(long),
                _ if value.starts_with('-') => words.push(format!("{long}={value}")),
                _ => words.extend([long, value]),
            }
        }
        words
    }
}

/// A path as an argument that cannot be taken for a flag.
pub fn operand(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') && text != "-" { format!("./{text}") } else { text.into_owned() }
}

/// Says what was read.
pub fn announce<T>(loaded: Loaded<T>) -> T {
    terminal::say("read", &loaded.summary);
    loaded.notes.iter().for_each(terminal::note);
    loaded.value
}
