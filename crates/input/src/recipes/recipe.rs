//! Valid parameters, and the markets that they stand for.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use robust_pricing_model::{
    Drawing, Family, Instance, Market, Matrix, Supply, Term, Valuations, check_decimals,
};

use super::budget_rule::BudgetRule;
use super::families::{FAMILIES, Origin, family, family_names};
use super::files::{is_pattern, matches_of, read_file};
use super::parameters::{ParameterError, Parameters};

/// The parameters of every family whose markets are drawn.
const OF_DRAWN: [&str; 6] = ["k", "buyers", "items", "demand", "decimals", "common_draws"];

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
            fn read(parameters: &mut Parameters) -> Result<Self, ParameterError> {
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
    supply: Supply,
    budget: BudgetRule,
    count: u64,
    population: u64,
}

impl Shared {
    fn apply(&self, mut market: Market) -> Result<Market, ParameterError> {
        if let Some(supply) = self.supply {
            market = market.with_supply(supply);
        }
        if let Some(rule) = self.budget {
            market = rule.apply(market);
        }
        if let Some(count) = self.count {
            let counts = market.terms().counts.values().iter().map(|own| own.saturating_mul(count)).collect();
            market = market.with_counts(counts).map_err(|fault| ParameterError::new("count", fault))?;
        }
        match self.population {
            Some(population) => {
                market.with_population(population).map_err(|fault| ParameterError::new("population", fault))
            }
            None => Ok(market),
        }
    }
}

/// The name of every parameter. One that several families have stands once for each.
pub fn market_parameters() -> Vec<&'static str> {
    let own = FAMILIES.iter().flat_map(|family| family.parameters);
    ["family"].iter().chain(&OF_DRAWN).chain(Shared::NAMES).chain(own).copied().collect()
}

/// Whether `parameter` means anything to the family called `name`.
pub fn is_parameter_of(parameter: &str, name: &str) -> bool {
    parameter == "family"
        || Shared::NAMES.contains(&parameter)
        || (name != "file" && OF_DRAWN.contains(&parameter))
        || family(name).is_some_and(|family| family.parameters.contains(&parameter))
}

#[derive(Clone, Debug)]
enum Source {
    Drawn {
        instance: Instance,
        drawing: Drawing,
    },
    File(Arc<Market>),
    /// The files that a pattern matches, by name. They are the repetitions.
    Files(Arc<[(String, Market)]>),
}

/// Parameters that are known to be valid, written in one standard way.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// With the size filled in, where all its markets have one.
    pub parameters: Parameters,
    shared: Shared,
    source: Source,
}

impl Recipe {
    /// The path of a file is taken from `folder`. What was assumed in reading one is added to `notes`.
    pub fn new(
        mut parameters: Parameters,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Self, ParameterError> {
        let name = parameters.get("family");
        let unknown =
            || ParameterError::new("family", format!("`{name}` is none of {}", family_names().join(", ")));
        let family = family(name).ok_or_else(unknown)?;
        if let Some(stray) = parameters.names().find(|parameter| !is_parameter_of(parameter, name)) {
            let message =
                format!("the family `{name}` has no use for `{stray}`; remove it, or change the family");
            return Err(ParameterError::new(stray, message));
        }
        let shared = Shared::read(&mut parameters)?;
        shared.apply(smallest())?;
        let decimals = parameters.read::<Option<u32>>("decimals")?.unwrap_or(0);
        check_decimals(decimals).map_err(|(name, fault)| ParameterError::new(name, fault))?;
        let (source, sizes) = match (family.origin)(&parameters)? {
            Origin::Drawn(family) => {
                let instance = instance(family, &parameters, decimals)?;
                parameters.set("demand", instance.demand);
                let in_common = parameters.read::<Option<bool>>("common_draws")?.unwrap_or(false);
                let drawing = Drawing { decimals, in_common };
                (Source::Drawn { instance, drawing }, vec![(instance.buyers, instance.items)])
            }
            Origin::File { path, spread } if is_pattern(folder, &path) => {
                let mut files = Vec::new();
                for name in matches_of(folder, &path)? {
                    let market =
                        shared.apply(read_file(&folder.join(&name), spread, shared.population, notes)?)?;
                    files.push((name.to_string_lossy().into_owned(), market));
                }
                if files.iter().any(|file| file.1.is_scenario_set() != files[0].1.is_scenario_set()) {
                    return Err(ParameterError::new(
                        "file",
                        format!("only some of `{path}` are scenario sets; use two patterns"),
                    ));
                }
                let sizes = files.iter().map(|file| size_of_market(&file.1)).collect();
                (Source::Files(files.into()), sizes)
            }
            Origin::File { path, spread } => {
                let market =
                    shared.apply(read_file(&folder.join(path), spread, shared.population, notes)?)?;
                let sizes = vec![size_of_market(&market)];
                (Source::File(Arc::new(market)), sizes)
            }
        };
        // Stored keys have them in this form.
        for name in family.parameters.iter().chain(&["decimals"]).filter(|&&name| name != "file") {
            parameters.shorten(name);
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

    /// The market, where the source is one file.
    pub fn file(&self) -> Option<&Market> {
        match &self.source {
            Source::File(market) => Some(market),
            _ => None,
        }
    }

    /// The names and the markets, where the source is a pattern.
    pub fn files(&self) -> &[(String, Market)] {
        if let Source::Files(files) = &self.source { files } else { &[] }
    }

    /// The terms of its markets.
    pub fn terms(&self) -> Vec<Term> {
        let smallest = self.shared.apply(smallest()).ok();
        let markets = self.files().iter().map(|file| &file.1).chain(self.file()).chain(&smallest);
        markets.flat_map(|market| market.terms().present()).collect()
    }

    /// Whether its markets are scenario sets.
    pub fn is_scenario_set(&self) -> bool {
        match &self.source {
            Source::File(market) => market.is_scenario_set(),
            Source::Files(files) => files[0].1.is_scenario_set(),
            Source::Drawn { instance, .. } => matches!(instance.family, Family::Scenarios { .. }),
        }
    }

    /// The market of one repetition, from 1.
    pub fn market(&self, seed: u64, repetition: u64) -> Result<Cow<'_, Market>, ParameterError> {
        match &self.source {
            Source::File(market) => Ok(Cow::Borrowed(market)),
            Source::Files(files) => match files.get((repetition as usize).wrapping_sub(1)) {
                Some((_, market)) => Ok(Cow::Borrowed(market)),
                None => Err(ParameterError::new(
                    "file",
                    format!("there are only {} such files; restore the others", files.len()),
                )),
            },
            Source::Drawn { instance, drawing } => {
                let market = Instance { seed, repetition, ..*instance }.generate_by(*drawing);
                let market = self.shared.apply(market.map_err(|fault| ParameterError::new("k", fault))?)?;
                // A seed must keep giving the same instance. Drawn rows are in no order, so rounding favours no kind of buyer.
                market
                    .in_whole_buyers()
                    .map(Cow::Owned)
                    .map_err(|fault| ParameterError::new("population", fault))
            }
        }
    }
}

fn instance(family: Family, parameters: &Parameters, decimals: u32) -> Result<Instance, ParameterError> {
    let side = |side: &str| match (parameters.get("k"), parameters.get(side)) {
        ("", "") => {
            Err(ParameterError::new(side, "the size is missing; give `k`, or both `buyers` and `items`"))
        }
        (_, "") => parameters.read("k"),
        ("", _) => parameters.read(side),
        _ => Err(ParameterError::new(
            side,
            format!("`k` sets `{side}` already; give either `k`, or `buyers` and `items`"),
        )),
    };
    let demand = parameters.read::<Option<usize>>("demand")?.unwrap_or(1);
    let instance =
        Instance { family, buyers: side("buyers")?, items: side("items")?, demand, seed: 0, repetition: 1 };
    let given = |name: &'static str| if parameters.get(name).is_empty() { "k" } else { name };
    instance.check(decimals).map_err(|(name, fault)| ParameterError::new(given(name), fault))?;
    Ok(instance)
}

/// A market on which the shared parameters can be tried.
fn smallest() -> Market {
    Market::numbered(vec![1], Valuations::known(Matrix::zeros(1, 1)))
}

fn size_of_market(market: &Market) -> (usize, usize) {
    (market.buyer_names().len(), market.item_names().len())
}
