//! The four front doors. Each runs on a thread of its own, so that Python's stays free for Ctrl-C.

use std::collections::HashMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use robust_pricing_formats::{ComparedChoices, DesignedMechanism, Format, Render, SolvedMarket, TriedPrices};
use robust_pricing_model::{Decimal, Market};
use robust_pricing_solvers::{
    self as solvers, Approach, Choice, MechanismFamily, Objective, Settings, SolveError,
};

use crate::market::{NativeMarket, amount, refuse};

/// How often Python is asked for signals.
const POLL: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 16 << 20;

/// The JSON, the table and the CSV.
type Answer = [String; 3];
type Given = HashMap<String, String>;

fn answer(found: &impl Render) -> Answer {
    [Format::Json, Format::Table, Format::Csv].map(|format| {
        let mut bytes = Vec::new();
        found.render(format, &mut bytes).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    })
}

/// `objective` stands unless one is given.
fn settings(given: Given, objective: Objective) -> PyResult<Settings> {
    let mut settings = Settings::default();
    settings.objective = objective;
    for (name, value) in given {
        let wrong = |fault: &dyn std::fmt::Display| refuse(format!("{name}: {fault}"));
        match name.as_str() {
            "objective" => settings.objective = value.parse().map_err(|fault| wrong(&fault))?,
            "method" => settings.method = value.parse().map_err(|fault| wrong(&fault))?,
            "engine" => settings.engine = value.parse().map_err(|fault| wrong(&fault))?,
            "family" if value == "reserved" => settings.family = Some(MechanismFamily::ReservedOffers),
            "family" => settings.family = Some(value.parse().map_err(|fault| wrong(&fault))?),
            "welfare_weight" => settings.welfare_weight = value.parse().map_err(|fault| wrong(&fault))?,
            "envy" => settings.envy = amount(&value, None).map_err(|fault| wrong(&fault))?.value(),
            "threads" => {
                let count = value.parse().ok().filter(|count: &std::num::NonZeroUsize| count.get() <= 4096);
                settings.threads = Some(count.ok_or_else(|| wrong(&"give a whole number from 1 to 4096"))?);
            }
            "time_limit" => {
                let seconds = value.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
                let seconds = seconds.ok_or_else(|| wrong(&"give a number of seconds, 0 or more"))?;
                settings.time_limit = Duration::try_from_secs_f64(seconds).ok();
            }
            _ => return Err(wrong(&"there is no such setting")),
        }
    }
    // The shared threads do not survive a fork, as by `multiprocessing`. A count gets new ones.
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    if *FIRST_PROCESS.get_or_init(std::process::id) != std::process::id() {
        settings.threads = settings.threads.or(std::thread::available_parallelism().ok());
    }
    Ok(settings)
}

/// Runs `work` without the interpreter lock. A signal interrupts it, and raises at once.
fn run<R: Send + 'static>(
    py: Python,
    market: &NativeMarket,
    settings: Settings,
    work: impl FnOnce(&Market, &Settings) -> Result<R, SolveError> + Send + 'static,
) -> PyResult<R> {
    let (market, monitor, (sender, receiver)) = (market.0.clone(), settings.monitor.clone(), mpsc::channel());
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(work(&market, &settings))))?;
    let receiver = Mutex::new(receiver);
    loop {
        match py.detach(|| {
            receiver
                .lock()
                .map_or(Err(RecvTimeoutError::Disconnected), |receiver| receiver.recv_timeout(POLL))
        }) {
            Ok(result) => return result.map_err(refuse),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| monitor.interrupt())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the solver panicked; please report this"));
            }
        }
    }
}

fn price_list(prices: Vec<(String, String)>) -> PyResult<Vec<(String, Decimal)>> {
    let read = |(item, text): (String, String)| match amount(&text, None) {
        Ok(price) => Ok((item, price.value())),
        Err(fault) => Err(refuse(format!("the price of `{item}`: {fault}"))),
    };
    prices.into_iter().map(read).collect()
}

#[pyfunction]
pub fn solve(py: Python, market: &NativeMarket, given: Given) -> PyResult<Answer> {
    let objective =
        if market.0.terms().has_copies_or_budgets() { Objective::Revenue } else { Objective::Regret };
    run(py, market, settings(given, objective)?, |market, settings| {
        let solution = &solvers::solve(market, settings)?;
        let market = &*market.with_tolerance(settings.envy)?;
        Ok(answer(&SolvedMarket { market, spread: None, supply: None, solution }))
    })
}

#[pyfunction]
pub fn mechanism(py: Python, market: &NativeMarket, given: Given) -> PyResult<Answer> {
    run(py, market, settings(given, Objective::Revenue)?, |market, settings| {
        let mechanism = &solvers::mechanism(market, settings)?;
        Ok(answer(&DesignedMechanism { market, spread: None, supply: None, mechanism }))
    })
}

#[pyfunction]
pub fn evaluate(
    py: Python,
    market: &NativeMarket,
    prices: Vec<(String, String)>,
    draws: usize,
    seed: u64,
) -> PyResult<Answer> {
    let prices = price_list(prices)?;
    run(py, market, Settings::default(), move |market, _| {
        Ok(answer(&TriedPrices { market, evaluation: &solvers::evaluate(market, &prices, draws, seed)? }))
    })
}

/// Returns the page too.
#[pyfunction]
pub fn compare(
    py: Python,
    market: &NativeMarket,
    prices: Option<Vec<(String, String)>>,
    given: Given,
) -> PyResult<(Answer, String)> {
    let prices = prices.map(price_list).transpose()?;
    run(py, market, settings(given, Objective::Revenue)?, move |market, settings| {
        let comparison = &solvers::compare(market, prices.as_deref(), settings)?;
        let commands: Vec<String> = comparison.choices.iter().map(call_for).collect();
        let (compared, mut page) =
            (ComparedChoices { market, title: "the market", comparison, commands: &commands }, Vec::new());
        compared.write_page(&mut page).expect("writing to memory cannot fail");
        Ok((answer(&compared), String::from_utf8_lossy(&page).into_owned()))
    })
}

/// The call that gives the prices of `choice`.
fn call_for(choice: &Choice) -> String {
    match (choice.approach, choice.envy) {
        (_, Some(envy)) => format!("rp.solve(market, objective='revenue', envy={envy})"),
        (Approach::Current, _) => "rp.evaluate(market, prices)".to_owned(),
        (family, _) => format!("rp.mechanism(market, family='{family}')"),
    }
}
