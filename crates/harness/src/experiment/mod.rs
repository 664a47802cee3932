//! Reads an experiment file, and refuses a faulty one before any work is done.

mod commands;
mod document;
mod grids;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use robust_pricing_input::{load, text_of};
use robust_pricing_library::build::highs_version;
use robust_pricing_library::{
    Engine, Gap, MechanismFamily, Objective, ReadError, Settings, SolveError, defaults,
};
use toml::de::{DeTable, DeValue};

use self::document::{Choice, Document, Value};
use self::grids::Grids;
use crate::axes::Axes;
use crate::compute::cell::{Cell, parameter_names};
use crate::compute::columns::SIZES;
use crate::compute::methods::{ALL_TERMS, COSTS_ONLY, METHODS, OwnMethod, TIME_LIMIT, method};
use crate::plan::{Plan, PlannedCell, PlannedCommand, code_fingerprint};

const VERSION: u32 = 1;
const KEYS: [&str; 15] = [
    "version",
    "seed",
    "repetitions",
    "time_limit",
    "work_limit",
    "gap",
    "methods",
    "engines",
    "axis",
    "series",
    "title",
    "trace",
    "common_draws",
    "method",
    "grid",
];
const MOST_RUNS: u64 = 2_000_000;
const TABLE1: &str = include_str!("../../data/table1.toml");

/// A valid experiment.
#[derive(Debug)]
pub struct Experiment {
    pub(crate) plan: Plan,
    pub(crate) cells: Vec<Cell>,
    /// Where its commands start. The plan has it only as text.
    pub(crate) folder: PathBuf,
    /// What was assumed in reading its market files.
    pub notes: Vec<String>,
}

impl Experiment {
    /// Reads a TOML file, or the built-in `table1`.
    pub fn load(path: &Path) -> Result<Self, ReadError> {
        if path == Path::new("table1") && !path.is_file() {
            return Self::parse(TABLE1.as_bytes(), "table1", Path::new(""));
        }
        let name = path
            .file_stem()
            .filter(|stem| *stem != "-")
            .map_or("experiment".into(), |stem| stem.to_string_lossy());
        load(path, |bytes| Self::parse(bytes, &name, path.parent().unwrap_or(Path::new(""))))
    }

    /// Reads an experiment whose market files are found from `folder`.
    pub fn parse(bytes: &[u8], name: &str, folder: &Path) -> Result<Self, ReadError> {
        let text = text_of(bytes)?;
        let document = Document { text: &text };
        let table = document.parse()?;
        let top = Top { document: &document, table: &table };
        let wanted = "1; a later version needs a later robust-pricing";
        top.number("version", VERSION, |&version| version == VERSION, wanted)?;
        if let Some(key) = table.keys().find(|key| {
            let key = key.get_ref().as_ref();
            parameter_names().contains(&key) && !KEYS.contains(&key)
        }) {
            let fault = format!("`{}` belongs to a grid; move it below a line [[grid]]", key.get_ref());
            return Err(document.refuse(key.span(), fault));
        }
        document.check_keys(&table, &KEYS)?;

        let commands = table.get("method").map(|value| commands::read(&document, value, folder));
        let mut commands = commands.transpose()?.unwrap_or_default();
        let known: Vec<&str> =
            METHODS.iter().map(|method| method.0).chain(commands.keys().map(String::as_str)).collect();
        let methods = top.names("methods", "method", Settings::default().method.name(), &known)?;
        let engines = top.names("engines", "engine", Settings::default().engine.name(), Engine::NAMES)?;
        commands.retain(|name, _| methods.iter().any(|method| method.text == *name));
        let milp = engines.iter().find(|engine| engine.text.parse().is_ok_and(Engine::is_milp));
        let work_limit = top.optional(
            "work_limit",
            |&units| (0.0..=1e9).contains(&units),
            "units of work, from 0 to 1e9",
        )?;
        let gap = top.optional::<Gap>(
            "gap",
            |_| true,
            "a percentage in quotes or an amount, 0 or more, such as \"1%\" or 50",
        )?;
        if let Some(milp) = milp.filter(|_| work_limit.is_some()) {
            let fault = "a MILP engine counts no work, so it cannot keep a `work_limit`; give a `time_limit` in its place";
            return Err(document.refuse(milp.span.clone(), fault));
        }
        if let Some(milp) = milp.filter(|_| highs_version().is_none()) {
            return Err(document.refuse(milp.span.clone(), SolveError::NoHighs));
        }
        let mut notes = Vec::new();
        let in_common = top.switch("common_draws")?;
        let cells = Grids { document: &document, top_keys: &KEYS, in_common, folder, notes: &mut notes }
            .cells(&table)?;
        let mut seen = HashSet::new();
        notes.retain(|note| seen.insert(note.clone()));
        for name in &methods {
            if let Some(fault) =
                cells.iter().find_map(|cell| misfit(&name.text, commands.get(&name.text), cell))
            {
                return Err(document.refuse(name.span.clone(), fault));
            }
        }
        let texts = |choices: Vec<Choice>| choices.into_iter().map(|choice| choice.text).collect();
        let is_count = |count: &u64| (1..=MOST_RUNS).contains(count);
        let time_limit =
            top.optional("time_limit", |&seconds| (0.0..=1e9).contains(&seconds), "seconds, from 0 to 1e9")?;
        let mut plan = Plan {
            format_version: if work_limit.is_some() || gap.is_some() { Plan::VERSION } else { 1 },
            name: name.to_owned(),
            folder: folder.to_string_lossy().into_owned(),
            code: code_fingerprint(),
            seed: top.number("seed", defaults::SEED, |_| true, "a whole number, 0 or more")?,
            repetitions: top.number("repetitions", 10, is_count, "a whole number from 1 to 2000000")?,
            time_limit: time_limit.or(work_limit.is_none().then_some(TIME_LIMIT)),
            work_limit,
            gap: gap.map(|gap| gap.to_string()),
            methods: texts(methods),
            commands,
            engines: texts(engines),
            axis: top.axis(&cells)?,
            series: None,
            title: table.get("title").map(|value| top.title(value)).transpose()?,
            trace: top.switch("trace")?,
            text: Some(text.to_string()),
            machines: Vec::new(),
            shard: None,
            files: Default::default(),
            cells: cells.iter().map(PlannedCell::from).collect(),
        };
        if plan.count() > MOST_RUNS {
            let span = table.get("repetitions").or(table.get("grid")).map_or(0..0, Value::span);
            let fault = format!(
                "this makes {} runs, and the limit is {MOST_RUNS}; use fewer cells or repetitions",
                plan.count()
            );
            return Err(document.refuse(span, fault));
        }
        if let Some(value) = table.get("series") {
            let Choice { text, span } = document.scalar(value)?;
            document.check_name("series", &text, span.clone(), &parameter_names())?;
            plan.series = Some(text);
            Axes::check_series(&plan).map_err(|fault| document.refuse(span, fault))?;
        }
        Ok(Self { plan, cells, folder: folder.to_owned(), notes })
    }
}

/// Why a method cannot run on the markets of a cell.
fn misfit(name: &str, command: Option<&PlannedCommand>, cell: &Cell) -> Option<String> {
    let is_set = cell.recipe.is_scenario_set();
    let honoured = match method(name) {
        Some(method) => method.terms_on(is_set),
        None if command?.objective.as_deref() == Some(Objective::Regret.name()) => COSTS_ONLY,
        None => ALL_TERMS,
    };
    if let Some(term) = cell.recipe.terms().into_iter().find(|term| !honoured.contains(term)) {
        let term = term.name();
        return Some(format!(
            "the method `{name}` cannot honour a {term}; choose another, or leave the {term} out"
        ));
    }
    let markets = match method(name)? {
        OwnMethod::Truthful(MechanismFamily::Priority) if !is_set => "scenario sets",
        OwnMethod::Truthful(MechanismFamily::ReservedOffers | MechanismFamily::Posted) if is_set => {
            "intervals and known values"
        }
        _ => return None,
    };
    Some(format!("`{name}` is for {markets}, in every cell; split the experiment in two"))
}

/// The top level of the file.
struct Top<'a> {
    document: &'a Document<'a>,
    table: &'a DeTable<'a>,
}

impl Top<'_> {
    fn number<T: FromStr>(
        &self,
        key: &str,
        default: T,
        is_valid: impl Fn(&T) -> bool,
        wanted: &str,
    ) -> Result<T, ReadError> {
        Ok(self.optional(key, is_valid, wanted)?.unwrap_or(default))
    }

    fn optional<T: FromStr>(
        &self,
        key: &str,
        is_valid: impl Fn(&T) -> bool,
        wanted: &str,
    ) -> Result<Option<T>, ReadError> {
        let Some(value) = self.table.get(key) else { return Ok(None) };
        let Choice { text, span } = self.document.scalar(value).map_err(|_| {
            self.document.refuse(value.span(), format!("`{key}` is not one finite number; give {wanted}"))
        })?;
        text.parse()
            .ok()
            .filter(is_valid)
            .map(Some)
            .ok_or_else(|| self.document.refuse(span, format!("`{key}` is {text}; give {wanted}")))
    }

    fn title(&self, value: &Value) -> Result<String, ReadError> {
        match value.get_ref() {
            DeValue::String(title) if !title.trim().is_empty() => {
                Ok(Vec::from_iter(title.split_whitespace()).join(" "))
            }
            _ => Err(self
                .document
                .refuse(value.span(), "`title` is some text in quotes; give that, or leave it out")),
        }
    }

    fn switch(&self, key: &str) -> Result<bool, ReadError> {
        let Some(value) = self.table.get(key) else { return Ok(false) };
        match value.get_ref() {
            DeValue::Boolean(is_on) => Ok(*is_on),
            _ => Err(self.document.refuse(value.span(), format!("`{key}` is true or false, without quotes"))),
        }
    }

    fn names(&self, key: &str, what: &str, default: &str, known: &[&str]) -> Result<Vec<Choice>, ReadError> {
        let Some(value) = self.table.get(key) else {
            return Ok(vec![Choice { text: default.to_owned(), span: 0..0 }]);
        };
        let (mut names, mut seen) = (self.document.choices(value)?, HashSet::new());
        for name in &names {
            self.document.check_name(what, &name.text, name.span.clone(), known)?;
        }
        names.retain(|name| seen.insert(name.text.clone()));
        Ok(names)
    }

    fn axis(&self, cells: &[Cell]) -> Result<Option<String>, ReadError> {
        let Some(value) = self.table.get("axis") else { return Ok(None) };
        let numeric = parameter_names().into_iter().filter(|&parameter| {
            SIZES.contains(&parameter) || cells.iter().any(|cell| cell.parameters.number(parameter).is_some())
        });
        let Choice { text, span } = self.document.scalar(value)?;
        self.document.check_name("axis", &text, span, &numeric.collect::<Vec<_>>())?;
        Ok(Some(text))
    }
}
