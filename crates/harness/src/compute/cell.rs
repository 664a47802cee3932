//! One cell of a grid: valid parameters, and the markets and settings that they stand for.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use robust_pricing_formats::read_plain_market;
use robust_pricing_model::{
    Decimal, Family, Instance, Market, Matrix, Spread, Supply, Term, Valuations, WelfareWeight,
};
use robust_pricing_solvers::Settings;

use super::families::{FAMILIES, Origin, family, family_names};
use super::parameters::{CellError, Parameters, in_order};
use super::terms::{BudgetRule, Tolerance};

/// The parameters of every family whose markets are drawn.
const OF_DRAWN: [&str; 5] = ["k", "buyers", "items", "demand", "common_draws"];

macro_rules! shared {
    ($($parameter:ident: $kind:ty,)+) => {
        /// The parameters that every family takes. None of them changes the valuations.
        #[derive(Clone, Debug)]
        struct Shared {
            $($parameter: Option<$kind>,)+
        }

        impl Shared {
            const NAMES: &[&str] = &[$(stringify!($parameter)),+];

            /// Reads them, and writes each back in its standard form.
            fn read(parameters: &mut Parameters) -> Result<Self, CellError> {
                let shared = Self { $($parameter: parameters.read(stringify!($parameter))?,)+ };
                $(if let Some(value) = &shared.$parameter {
                    parameters.set(stringify!($parameter), value);
                })+
                Ok(shared)
            }
        }
    };
}

shared! {
    welfare_weight: WelfareWeight,
    supply: Supply,
    envy: Tolerance,
    budget: BudgetRule,
}

impl Shared {
    fn apply_to_market(&self, mut market: Market) -> Market {
        if let Some(supply) = self.supply {
            market = market.with_supply(supply);
        }
        if let Some(rule) = self.budget {
            market = rule.apply(market);
        }
        market
    }

    fn apply_to_settings(&self, settings: &mut Settings) {
        settings.welfare_weight = self.welfare_weight.unwrap_or_default();
        settings.envy = self.envy.map_or(Decimal::ZERO, |envy| envy.0);
    }
}

/// The name of every parameter, in the order of the columns.
pub(crate) fn parameter_names() -> Vec<&'static str> {
    let own = FAMILIES.iter().flat_map(|family| family.parameters);
    in_order(["family"].iter().chain(&OF_DRAWN).chain(Shared::NAMES).chain(own).copied())
}

/// Whether `parameter` means anything to the family called `name`.
pub(crate) fn applies(parameter: &str, name: &str) -> bool {
    parameter == "family"
        || Shared::NAMES.contains(&parameter)
        || (name != "file" && OF_DRAWN.contains(&parameter))
        || family(name).is_some_and(|family| family.parameters.contains(&parameter))
}

/// The market of one repetition. A file's path is taken from `folder`.
pub fn market_of(
    parameters: Parameters,
    seed: u64,
    repetition: u64,
    folder: &Path,
) -> Result<Market, CellError> {
    Cell::new(parameters, folder, &mut Vec::new())?.market(seed, repetition).map(Cow::into_owned)
}

#[derive(Clone, Debug)]
enum Source {
    Drawn {
        instance: Instance,
        in_common: bool,
    },
    File(Arc<Market>),
    /// The files that a pattern matches, by name. They are the repetitions.
    Files(Arc<[(String, Market)]>),
}

/// Parameters that are known to be valid, written in one standard way.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub parameters: Parameters,
    shared: Shared,
    source: Source,
}

impl Cell {
    pub fn new(
        mut parameters: Parameters,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Self, CellError> {
        let name = parameters.get("family");
        let unknown =
            || CellError::new("family", format!("`{name}` is none of {}", family_names().join(", ")));
        let family = family(name).ok_or_else(unknown)?;
        if let Some((stray, _)) = parameters.given().find(|(parameter, _)| !applies(parameter, name)) {
            let message =
                format!("the family `{name}` has no use for `{stray}`; remove it, or change the family");
            return Err(CellError::new(stray, message));
        }
        let shared = Shared::read(&mut parameters)?;
        let (source, sizes) = match (family.origin)(&parameters)? {
            Origin::Drawn(family) => {
                let instance = instance(family, &parameters)?;
                parameters.set("demand", instance.demand);
                let in_common = parameters.read::<Option<bool>>("common_draws")?.unwrap_or(false);
                (Source::Drawn { instance, in_common }, vec![(instance.buyers, instance.items)])
            }
            Origin::File { path, spread } if is_pattern(folder, &path) => {
                let mut files = Vec::new();
                for name in matches_of(folder, &path)? {
                    let market = shared.apply_to_market(read_file(&folder.join(&name), spread, notes)?);
                    files.push((name, market));
                }
                if files.iter().any(|file| file.1.is_scenario_set() != files[0].1.is_scenario_set()) {
                    return Err(CellError::new(
                        "file",
                        format!("only some of `{path}` are scenario sets; use two patterns"),
                    ));
                }
                let sizes = files.iter().map(|file| size_of_market(&file.1)).collect();
                (Source::Files(files.into()), sizes)
            }
            Origin::File { path, spread } => {
                let market = shared.apply_to_market(read_file(&folder.join(path), spread, notes)?);
                let sizes = vec![size_of_market(&market)];
                (Source::File(Arc::new(market)), sizes)
            }
        };
        // Stored keys have these in every cell, and in this form.
        parameters.set("welfare_weight", shared.welfare_weight.unwrap_or_default());
        if let Some(spread) = parameters.read::<Option<Spread>>("spread")? {
            parameters.set("spread", spread);
        }
        // Files of several sizes have none in common.
        if let Some(&(buyers, items)) = sizes.first().filter(|&first| sizes.iter().all(|size| size == first))
        {
            parameters.set("k", if buyers == items { buyers.to_string() } else { String::new() });
            parameters.set("buyers", buyers);
            parameters.set("items", items);
        }
        Ok(Self { parameters, shared, source })
    }

    /// The market, where the cell is one file.
    pub fn file(&self) -> Option<&Market> {
        match &self.source {
            Source::File(market) => Some(market),
            _ => None,
        }
    }

    /// The names and the markets, where the cell is a pattern.
    pub fn files(&self) -> &[(String, Market)] {
        if let Source::Files(files) = &self.source { files } else { &[] }
    }

    /// The terms of its markets.
    pub fn terms(&self) -> Vec<Term> {
        let smallest =
            Market::numbered(vec![1], Valuations::intervals(Matrix::zeros(1, 1), Matrix::zeros(1, 1)));
        let smallest = self.shared.apply_to_market(smallest);
        let markets = self.files().iter().map(|file| &file.1).chain(self.file()).chain([&smallest]);
        markets.flat_map(|market| market.terms().present()).collect()
    }

    pub fn is_scenario_set(&self) -> bool {
        match &self.source {
            Source::File(market) => market.is_scenario_set(),
            Source::Files(files) => files[0].1.is_scenario_set(),
            Source::Drawn { instance, .. } => matches!(instance.family, Family::Scenarios { .. }),
        }
    }

    pub fn market(&self, seed: u64, repetition: u64) -> Result<Cow<'_, Market>, CellError> {
        match &self.source {
            Source::File(market) => Ok(Cow::Borrowed(market)),
            Source::Files(files) => match files.get((repetition as usize).wrapping_sub(1)) {
                Some((_, market)) => Ok(Cow::Borrowed(market)),
                None => Err(CellError::new(
                    "file",
                    format!("there are only {} such files; restore the others", files.len()),
                )),
            },
            Source::Drawn { instance, in_common } => {
                let instance = Instance { seed, repetition, ..*instance };
                let market = if *in_common { instance.generate_in_common() } else { instance.generate() };
                market
                    .map(|market| Cow::Owned(self.shared.apply_to_market(market)))
                    .map_err(|fault| CellError::new("k", fault))
            }
        }
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        self.shared.apply_to_settings(&mut settings);
        settings
    }
}

fn instance(family: Family, parameters: &Parameters) -> Result<Instance, CellError> {
    let side = |side: &str| match (parameters.get("k"), parameters.get(side)) {
        ("", "") => Err(CellError::new(side, "the size is missing; give `k`, or both `buyers` and `items`")),
        (_, "") => parameters.read("k"),
        ("", _) => parameters.read(side),
        _ => Err(CellError::new(
            side,
            format!("`k` sets `{side}` already; give either `k`, or `buyers` and `items`"),
        )),
    };
    let demand = parameters.read::<Option<usize>>("demand")?.unwrap_or(1);
    let instance =
        Instance { family, buyers: side("buyers")?, items: side("items")?, demand, seed: 0, repetition: 1 };
    instance.check().map_err(|fault| {
        // The model's messages name the parameter at fault first.
        let (message, names) = (fault.to_string(), parameter_names());
        let mut words = message.split(|letter: char| !letter.is_alphabetic());
        let named = words.find(|word| *word != "family" && names.contains(word));
        CellError::new(named.filter(|name| !parameters.get(name).is_empty()).unwrap_or("k"), &message)
    })?;
    Ok(instance)
}

fn size_of_market(market: &Market) -> (usize, usize) {
    (market.buyer_names().len(), market.item_names().len())
}

/// A file that is called so is no pattern, whatever its name holds.
fn is_pattern(folder: &Path, name: &str) -> bool {
    name.contains(['*', '?', '[']) && !folder.join(name).exists()
}

/// The files that match, from `folder`, in the order of their names. There is at least one.
fn matches_of(folder: &Path, pattern: &str) -> Result<Vec<String>, CellError> {
    let refuse = |fault: String| CellError::new("file", fault);
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(&whole.to_string_lossy(), options)
        .map_err(|fault| refuse(format!("`{pattern}` is no pattern: {}", fault.msg)))?;
    let mut names = Vec::new();
    for path in paths {
        let path = path.map_err(|fault| refuse(fault.to_string()))?;
        if path.is_file() {
            let start = folder.strip_prefix(".").unwrap_or(folder);
            names.push(path.strip_prefix(start).unwrap_or(&path).to_string_lossy().into_owned());
        }
    }
    names.sort();
    if names.is_empty() {
        return Err(refuse(format!(
            "no file matches `{pattern}`; a pattern starts from the experiment's folder"
        )));
    }
    Ok(names)
}

fn read_file(path: &Path, spread: Option<Spread>, notes: &mut Vec<String>) -> Result<Market, CellError> {
    let loaded = read_plain_market(path).map_err(|fault| CellError::new("file", fault))?;
    let doubt = spread.and_then(|spread| loaded.value.doubt_about(spread));
    for note in [&loaded.summary].into_iter().chain(&loaded.notes).chain(&doubt) {
        notes.push(format!("{}: {note}", path.display()));
    }
    match spread {
        Some(spread) => loaded.value.with_spread(spread).map_err(|fault| CellError::new("spread", fault)),
        None => Ok(loaded.value),
    }
}
