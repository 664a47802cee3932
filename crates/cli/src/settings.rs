//! The flags that are settings of the library. Each is declared here once, and is read and applied by its name.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use robust_pricing::{Engine, MechanismFamily, Method, Objective, Settings, SolveError, defaults};

pub fn of_solve() -> Vec<Arg> {
    let default = Settings::default();
    vec![
        flag(
            "objective",
            "OBJECTIVE",
            "regret, or revenue with copies, budgets or counts",
            "`regret` lets prices follow the valuations; `revenue` is for prices that stay frozen",
        )
        .value_parser(Objective::NAMES.to_vec()),
        flag("envy", "AMOUNT", default.envy, "Envy up to this amount does not count"),
        flag(
            "method",
            "METHOD",
            default.method,
            "How the worst case is found; only `exact` proves the least max regret",
        )
        .value_parser(Method::NAMES.to_vec()),
        flag(
            "welfare_weight",
            "A",
            default.welfare_weight,
            "Maximise revenue + A x the buyers' welfare, with A from 0 to 1",
        ),
        engine(),
        time_limit(defaults::TIME_LIMIT, "Stop after this long with the best answer so far"),
        work_limit(),
        gap(),
        jobs(),
    ]
}

pub fn of_mechanism() -> Vec<Arg> {
    // Released scripts say `reserved`.
    let families = MechanismFamily::NAMES
        .iter()
        .map(PossibleValue::new)
        .chain([PossibleValue::new("reserved").hide(true)]);
    let own = [
        flag(
            "family",
            "FAMILY",
            "the one that suits the market",
            "Offers to single buyers, or one price list for buyers who come in the order listed or in any. `any` is the one of least max regret, with a bound over all mechanisms",
        )
        .value_parser(PossibleValuesParser::new(families)),
        flag(
            "objective",
            "OBJECTIVE",
            Objective::Revenue,
            "For posted prices: the greatest guaranteed profit, or the least max regret",
        )
        .value_parser(Objective::NAMES.to_vec()),
        flag(
            "caution",
            "0..1",
            "1, or 0 with --floor",
            "For posted prices: the weight of the guarantee; the typical profit gets the rest",
        ),
        flag("floor", "AMOUNT", "none", "For posted prices: the least guarantee that you accept"),
        engine(),
        time_limit(defaults::TIME_LIMIT, "Stop after this long with the best answer so far"),
 work_limit(), gap(),
        jobs(),
    ];
    own.into_iter().chain(price_rules()).collect()
}

pub fn of_evaluate() -> Vec<Arg> {
    vec![time_limit(defaults::TIME_LIMIT, "Stop after this long with the draws so far"), work_limit(), jobs()]
}

pub fn of_compare() -> Vec<Arg> {
    let own =
        [time_limit(defaults::COMPARE_TIME_LIMIT, "The time for all choices together"), work_limit(), jobs()];
    own.into_iter().chain(price_rules()).collect()
}

fn price_rules() -> [Arg; 5] {
    [
        rule("step", "AMOUNT", "Each price is the ending plus a multiple of this"),
        rule("ending", "AMOUNT", "As in --step 10 --ending 9, or --step 1 --ending 0.99"),
        rule("ascending", "A,B,...", "These items are on sale, each dearer than the one before; repeatable")
            .action(ArgAction::Append),
        rule("apart", "AMOUNT", "With --ascending: each is dearer than the one before by at least this"),
        rule("between", "ITEM=MIN..MAX", "This item is on sale, within these limits; repeatable")
            .action(ArgAction::Append),
    ]
}

fn rule(setting: &'static str, value: &'static str, help: &'static str) -> Arg {
    flag(setting, value, "", "").help(help).help_heading("Price rules")
}

pub fn of_verify() -> Vec<Arg> {
    vec![
        flag("envy", "AMOUNT", "as recorded", "Envy up to this amount does not count"),
        Arg::new("verify_regret")
            .long("regret")
            .action(ArgAction::SetTrue)
            .help("Also find the true worst case of an envy-free solution, which takes a search"),
        time_limit(defaults::TIME_LIMIT, "With --regret: stop after this long with a bound"),
        work_limit(),
    ]
}

fn engine() -> Arg {
    flag("engine", "ENGINE", Settings::default().engine, "What does the solving")
        .value_parser(Engine::NAMES.to_vec())
}

fn time_limit(default: Duration, help: &str) -> Arg {
    flag("time_limit", "SECONDS", default.as_secs(), &format!("{help}; `inf` never stops"))
}

fn work_limit() -> Arg {
    let help = "The same in counted work, which gives the same answer on any machine. A unit is about a second of one core. Alone, it lifts the time limit";
    flag("work_limit", "UNITS", "none", help)
}

fn gap() -> Arg {
    flag(
        "gap",
        "GAP",
        "none",
        "Stop once the bound is this near: a share of the objective, such as 1%, or an amount",
    )
}

fn jobs() -> Arg {
    flag("threads", "N", "one for each core", "How many threads to use").long("jobs").visible_alias("threads")
}

/// The library checks the value at once, so that a fault is found before any file is read. `default` is only shown.
fn flag(setting: &'static str, value: &'static str, default: impl std::fmt::Display, help: &str) -> Arg {
    Arg::new(setting)
        .long(setting.replace('_', "-"))
        .value_name(value)
        .allow_hyphen_values(true)
        .value_parser(move |text: &str| Settings::default().set(setting, text).map(|()| text.to_owned()))
        .help(format!("{help} [default: {default}]"))
}

/// The settings that the command line gives, by name.
pub struct Given(Vec<(&'static str, String)>);

impl Given {
    pub fn has(&self, setting: &str) -> bool {
        self.0.iter().any(|given| given.0 == setting)
    }

    pub fn all(&self) -> &[(&'static str, String)] {
        &self.0
    }

    /// `defaults` with these in their place.
    pub fn over(&self, defaults: Settings) -> Result<Settings, SolveError> {
        defaults.with(&self.0)
    }
}

impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |&name: &&'static str| {
            let texts = matches.try_get_raw(name).ok()??;
            let settings = texts.map(move |text| (name, text.to_string_lossy().into_owned()));
            (matches.value_source(name) == Some(ValueSource::CommandLine)).then_some(settings)
        };
        Ok(Self(Settings::NAMES.iter().filter_map(given).flatten().collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

/// Each command adds its own flags, from the lists above.
impl Args for Given {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
