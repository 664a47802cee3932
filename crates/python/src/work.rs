//! The entries of the library. Each runs on a thread of its own, so that Python's stays free for Ctrl-C.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use robust_pricing_input::load;
use robust_pricing_library as library;
use robust_pricing_library::{
    Comparison, Decimal, Market, Monitor, SavedSolution, Settings, SolveError, Spelling, TraceRow, defaults,
    read_market,
};
use robust_pricing_output::{
    CheckedSolution, ComparedChoices, DesignedMechanism, Format, Origin, Render, SolvedMarket, TriedPrices,
    commands, write_atomically,
};

use crate::amounts::amount;
use crate::market::{NativeMarket, Noted, Prices, in_keywords, noted, refuse};

/// How often Python is asked for signals.
const POLL: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 16 << 20;
/// A market in Python has its spread, its scale and its supply already.
const ORIGIN: Origin = Origin { spread: None, scale: None, supply: None, spelling: Spelling::Keywords };

/// The JSON, the table and the CSV.
type Answer = [String; 3];
/// Settings by name.
type Given = Vec<(String, String)>;

fn answer(found: &impl Render) -> Answer {
    [Format::Json, Format::Table, Format::Csv].map(|format| {
        let mut bytes = Vec::new();
        found.render(format, &mut bytes).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    })
}

/// `defaults`, with the keywords that were given in their place.
fn settings(defaults: Settings, given: &Given) -> PyResult<Settings> {
    let mut settings = defaults.with(given).map_err(refuse)?;
    settings.spelling = Spelling::Keywords;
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

fn price_list(prices: Prices) -> PyResult<Vec<(String, Decimal)>> {
    let read = |(item, text): (String, String)| match amount(&text, None) {
        Ok(price) => Ok((item, price.value())),
        Err(fault) => Err(refuse(format!("the price of `{item}`: {fault}"))),
    };
    prices.into_iter().map(read).collect()
}

/// The work, the seconds, the step and the two bounds of each row.
type Trace = Vec<(f64, f64, &'static str, String, String)>;

fn trace(rows: &[TraceRow]) -> Trace {
    rows.iter()
        .map(|row| (row.work.to_f64(), row.seconds, row.step, row.lower.to_string(), row.upper.to_string()))
        .collect()
}

/// Returns the proof too, if one was asked for and found.
#[pyfunction]
pub fn solve(py: Python, market: &NativeMarket, given: Given) -> PyResult<(Answer, Trace, Option<String>)> {
    run(py, market, settings(defaults::solve(&market.0), &given)?, |market, settings| {
        let solution = library::solve(market, settings)?;
        let market = &*market.with_tolerance(settings.envy)?;
        Ok((
            answer(&SolvedMarket { market, origin: ORIGIN, solution: &solution }),
            trace(&solution.trace),
            solution.proof,
        ))
    })
}

/// The name and the text of each file.
#[pyfunction]
pub fn export(
    py: Python,
    market: &NativeMarket,
    format: &str,
    given: Given,
) -> PyResult<Vec<(String, String)>> {
    let format = format.parse().map_err(|fault| refuse(format!("format: {fault}")))?;
    run(py, market, settings(defaults::solve(&market.0), &given)?, move |market, settings| {
        Ok(library::export(market, format, settings)?
            .into_iter()
            .map(|model| (model.name, model.text))
            .collect())
    })
}

/// The file is then either whole or as it was.
#[pyfunction]
pub fn write_text(path: PathBuf, text: &str) -> PyResult<()> {
    Ok(write_atomically(&path, |out| out.write_all(text.as_bytes()))?)
}

#[pyfunction]
pub fn mechanism(py: Python, market: &NativeMarket, given: Given) -> PyResult<(Answer, Trace)> {
    run(
        py,
        market,
        settings(
            defaults::mechanism_with(&market.0, &given, Spelling::Keywords).map_err(refuse)?,
            &Vec::new(),
        )?,
        |market, settings| {
            let mechanism = &library::mechanism(market, settings)?;
            Ok((answer(&DesignedMechanism { market, origin: ORIGIN, mechanism }), trace(&mechanism.trace)))
        },
    )
}

#[pyfunction]
pub fn evaluate(
    py: Python,
    market: &NativeMarket,
    prices: Prices,
    draws: usize,
    seed: u64,
    given: Given,
) -> PyResult<Answer> {
    let prices = price_list(prices)?;
    run(py, market, settings(defaults::evaluate(), &given)?, move |market, settings| {
        Ok(answer(&TriedPrices {
            market,
            evaluation: &library::evaluate_with(market, &prices, draws, seed, settings)?,
        }))
    })
}

/// A comparison, whose page is computed only if it is asked for.
#[pyclass(frozen)]
pub struct Compared(NativeMarket, Comparison, Settings);

fn shown<R>(
    market: &Market,
    comparison: &Comparison,
    settings: &Settings,
    show: impl Fn(&ComparedChoices) -> R,
) -> R {
    let commands = &commands(comparison, settings, ["market", "market, prices"]);
    show(&ComparedChoices { market, title: "the market", comparison, commands })
}

#[pymethods]
impl Compared {
    fn page(&self, py: Python) -> PyResult<String> {
        let (comparison, mut settings) = (self.1.clone(), self.2.clone());
        // An earlier Ctrl-C must not end this one too.
        settings.monitor = Monitor::default();
        run(py, &self.0, settings, move |market, settings| {
            shown(market, &comparison, settings, |compared| compared.page(settings))
        })
    }
}

#[pyfunction]
pub fn compare(
    py: Python,
    market: &NativeMarket,
    prices: Option<Prices>,
    given: Given,
) -> PyResult<(Answer, Compared)> {
    let (prices, settings) = (prices.map(price_list).transpose()?, settings(defaults::compare(), &given)?);
    let comparison = run(py, market, settings.clone(), move |market, settings| {
        library::compare(market, prices.as_deref(), settings)
    })?;
    let texts = shown(&market.0, &comparison, &settings, |compared| answer(compared));
    Ok((texts, Compared(NativeMarket(market.0.clone()), comparison, settings)))
}

/// An answer as it was stated.
#[pyclass(frozen)]
pub struct Saved(SavedSolution);

#[pymethods]
impl Saved {
    #[staticmethod]
    fn read(path: PathBuf) -> PyResult<Self> {
        load(&path, SavedSolution::parse).map(Self).map_err(refuse)
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        SavedSolution::parse(text.as_bytes()).map(Self).map_err(refuse)
    }

    /// Reads a market as it was read for this answer.
    fn read_market(&self, py: Python, path: PathBuf) -> PyResult<Noted> {
        let options = in_keywords(defaults::reading_for(&self.0));
        py.detach(|| read_market(path, &options)).map(noted).map_err(refuse)
    }
}

#[pyfunction]
pub fn verify(
    py: Python,
    market: &NativeMarket,
    saved: &Saved,
    proof: Option<Vec<u8>>,
    given: Given,
) -> PyResult<Answer> {
    let saved = saved.0.clone();
    run(py, market, settings(defaults::verify(&saved), &given)?, move |market, settings| {
        let found = &match &proof {
            Some(proof) => library::verify_proof(market, &saved, proof, settings),
            None => library::verify(market, &saved, settings),
        }?;
        let (envy, stated) = (settings.envy, &saved.stated);
        Ok(answer(&CheckedSolution { market, spread: None, envy, stated, found }))
    })
}
