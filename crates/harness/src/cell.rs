//! One cell of a grid: its parameters, and the markets that they stand for.

use std::borrow::Cow;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use robust_pricing_formats::read_plain_market;
use robust_pricing_model::{Family, Instance, Market, Spread, WelfareWeight};
use serde::{Deserialize, Serialize};

/// A parameter of a grid, and a column of the result tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "docs/experiments.md describes each")]
pub enum Parameter {
    Family,
    K,
    Buyers,
    Items,
    Min,
    Max,
    Delta,
    Demand,
    Spread,
    Wanted,
    Scenarios,
    WelfareWeight,
    File,
}

use Parameter as P;

const COUNT: usize = 13;

impl Parameter {
    pub(crate) const ALL: [Self; COUNT] = [
        P::Family,
        P::K,
        P::Buyers,
        P::Items,
        P::Min,
        P::Max,
        P::Delta,
        P::Demand,
        P::Spread,
        P::Wanted,
        P::Scenarios,
        P::WelfareWeight,
        P::File,
    ];
    pub(crate) const NAMES: [&str; COUNT] = [
        "family",
        "k",
        "buyers",
        "items",
        "min",
        "max",
        "delta",
        "demand",
        "spread",
        "wanted",
        "scenarios",
        "welfare_weight",
        "file",
    ];
    /// The names of the families.
    pub const FAMILIES: [&str; 5] = ["uniform", "correlated", "sparse", "scenarios", "file"];

    /// Its key in an experiment file.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Whether it means anything to `family`.
    pub(crate) fn applies_to(self, family: &str) -> bool {
        match self {
            P::Family | P::WelfareWeight => true,
            P::K | P::Buyers | P::Items | P::Demand => family != "file",
            P::Min | P::Max => matches!(family, "uniform" | "sparse" | "scenarios"),
            P::Delta => matches!(family, "uniform" | "sparse"),
            P::Spread => matches!(family, "correlated" | "scenarios" | "file"),
            P::Wanted => family == "sparse",
            P::Scenarios => family == "scenarios",
            P::File => family == "file",
        }
    }
}

/// A value for each parameter, as text; empty where there is none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(
    into = "std::collections::BTreeMap<String, String>",
    from = "std::collections::BTreeMap<String, String>"
)]
pub struct Parameters([String; COUNT]);

/// Stored by name, so that a release with more parameters still reads it.
impl From<Parameters> for std::collections::BTreeMap<String, String> {
    fn from(parameters: Parameters) -> Self {
        parameters.given().map(|(parameter, value)| (parameter.name().to_owned(), value.to_owned())).collect()
    }
}

impl From<std::collections::BTreeMap<String, String>> for Parameters {
    fn from(mut values: std::collections::BTreeMap<String, String>) -> Self {
        Self(P::NAMES.map(|name| values.remove(name).unwrap_or_default()))
    }
}

/// A fault in a cell, and the parameter to blame.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
pub struct CellError(pub(crate) Parameter, pub(crate) String);

impl Parameters {
    /// Sets one parameter.
    pub fn set(&mut self, parameter: Parameter, value: impl ToString) {
        self.0[parameter as usize] = value.to_string();
    }

    /// The market of one repetition. A file's path is taken from `folder`.
    pub fn market(&self, seed: u64, repetition: u64, folder: &Path) -> Result<Market, CellError> {
        Cell::new(self.clone(), folder, &mut Vec::new())?.market(seed, repetition).map(Cow::into_owned)
    }

    pub(crate) fn get(&self, parameter: Parameter) -> &str {
        &self.0[parameter as usize]
    }

    pub(crate) fn values(&self) -> &[String] {
        &self.0
    }

    pub(crate) fn given(&self) -> impl Iterator<Item = (Parameter, &str)> {
        P::ALL
            .into_iter()
            .map(|parameter| (parameter, self.get(parameter)))
            .filter(|(_, value)| !value.is_empty())
    }

    /// The value as a number, for an axis.
    pub(crate) fn number(&self, parameter: Parameter) -> Option<f64> {
        self.get(parameter).trim_end_matches('%').parse().ok().filter(|_| parameter != P::File)
    }

    fn parsed<T: FromStr<Err: ToString>>(&self, parameter: Parameter) -> Result<Option<T>, CellError> {
        let text = Some(self.get(parameter)).filter(|text| !text.is_empty());
        text.map(|text| text.parse().map_err(|cause: T::Err| CellError(parameter, cause.to_string())))
            .transpose()
    }

    fn whole<T: TryFrom<u64>>(&self, parameter: Parameter) -> Result<T, CellError> {
        let (name, text) = (parameter.name(), self.get(parameter));
        let number = text.parse::<u64>().ok().and_then(|number| number.try_into().ok());
        number.ok_or_else(|| {
            if text.is_empty() {
                self.missing(parameter)
            } else {
                CellError(parameter, format!("`{name}` is {text}; give a whole number, 0 or more"))
            }
        })
    }

    fn missing(&self, parameter: Parameter) -> CellError {
        CellError(
            parameter,
            format!("the family `{}` needs `{}`; add it", self.get(P::Family), parameter.name()),
        )
    }

    fn instance(&self) -> Result<Instance, CellError> {
        let spread = || self.parsed::<Spread>(P::Spread)?.ok_or_else(|| self.missing(P::Spread));
        let family = match self.get(P::Family) {
            "uniform" => Family::Uniform {
                min: self.whole(P::Min)?,
                max: self.whole(P::Max)?,
                delta: self.whole(P::Delta)?,
            },
            "sparse" => Family::Sparse {
                min: self.whole(P::Min)?,
                max: self.whole(P::Max)?,
                delta: self.whole(P::Delta)?,
                wanted: self.whole(P::Wanted)?,
            },
            "scenarios" => Family::Scenarios {
                min: self.whole(P::Min)?,
                max: self.whole(P::Max)?,
                spread: spread()?,
                scenarios: self.whole(P::Scenarios)?,
            },
            "correlated" => Family::Correlated { spread: spread()? },
            other => {
                return Err(CellError(P::Family, format!("`{other}` is none of {}", P::FAMILIES.join(", "))));
            }
        };
        let side = |side: Parameter| match (self.get(P::K), self.get(side)) {
            ("", "") => {
                Err(CellError(side, "the size is missing; give `k`, or both `buyers` and `items`".to_owned()))
            }
            (_, "") => self.whole(P::K),
            ("", _) => self.whole(side),
            _ => Err(CellError(
                side,
                format!("`k` sets `{}` already; give either `k`, or `buyers` and `items`", side.name()),
            )),
        };
        let demand = if self.get(P::Demand).is_empty() { 1 } else { self.whole(P::Demand)? };
        let instance = Instance {
            family,
            buyers: side(P::Buyers)?,
            items: side(P::Items)?,
            demand,
            seed: 0,
            repetition: 1,
        };
        instance.check().map_err(|fault| {
            // The model's messages name the parameter at fault first.
            let message = fault.to_string();
            let named = message
                .split(|letter: char| !letter.is_alphabetic())
                .find_map(|word| P::ALL.into_iter().skip(1).find(|parameter| parameter.name() == word));
            CellError(named.filter(|&named| !self.get(named).is_empty()).unwrap_or(P::K), message)
        })?;
        Ok(instance)
    }
}

#[derive(Clone, Debug)]
enum Source {
    Generated(Instance),
    File(Arc<Market>),
}

/// Parameters that are known to be valid, written in one standard way.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub parameters: Parameters,
    pub welfare_weight: WelfareWeight,
    source: Source,
}

impl Cell {
    pub fn new(
        mut parameters: Parameters,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Self, CellError> {
        let family = parameters.get(P::Family);
        if let Some((stray, _)) = parameters.given().find(|(parameter, _)| !parameter.applies_to(family)) {
            return Err(CellError(
                stray,
                format!(
                    "the family `{family}` has no use for `{}`; remove it, or change the family",
                    stray.name()
                ),
            ));
        }
        let spread = parameters.parsed::<Spread>(P::Spread)?;
        let (source, buyers, items) = if family == "file" {
            let path = folder
                .join(parameters.parsed::<String>(P::File)?.ok_or_else(|| parameters.missing(P::File))?);
            let loaded = read_plain_market(&path).map_err(|fault| CellError(P::File, fault.to_string()))?;
            let doubt = spread.and_then(|spread| loaded.value.doubt_about(spread));
            for note in [&loaded.summary].into_iter().chain(&loaded.notes).chain(&doubt) {
                notes.push(format!("{}: {note}", path.display()));
            }
            let refused = loaded.value.terms().refuse_all_but(&[], "an experiment");
            refused.map_err(|fault| {
                CellError(P::File, format!("{fault} to `robust-pricing read`, and use its output"))
            })?;
            let market = match spread {
                Some(spread) => loaded
                    .value
                    .with_spread(spread)
                    .map_err(|fault| CellError(P::Spread, fault.to_string()))?,
                None => loaded.value,
            };
            let (buyers, items) = (market.buyer_names().len(), market.item_names().len());
            (Source::File(Arc::new(market)), buyers, items)
        } else {
            let instance = parameters.instance()?;
            parameters.set(P::Demand, instance.demand);
            (Source::Generated(instance), instance.buyers, instance.items)
        };
        let welfare_weight: WelfareWeight = parameters.parsed(P::WelfareWeight)?.unwrap_or_default();
        parameters.set(P::WelfareWeight, welfare_weight);
        parameters.set(P::Spread, spread.map(|spread| spread.to_string()).unwrap_or_default());
        parameters.set(P::K, if buyers == items { buyers.to_string() } else { String::new() });
        parameters.set(P::Buyers, buyers);
        parameters.set(P::Items, items);
        Ok(Self { parameters, welfare_weight, source })
    }

    /// The market, where the cell is one file.
    pub fn file(&self) -> Option<&Market> {
        match &self.source {
            Source::File(market) => Some(market),
            Source::Generated(_) => None,
        }
    }

    pub fn is_scenario_set(&self) -> bool {
        self.file().map_or(self.parameters.get(P::Family) == "scenarios", Market::is_scenario_set)
    }

    pub fn market(&self, seed: u64, repetition: u64) -> Result<Cow<'_, Market>, CellError> {
        match &self.source {
            Source::File(market) => Ok(Cow::Borrowed(market)),
            Source::Generated(instance) => Instance { seed, repetition, ..*instance }
                .generate()
                .map(Cow::Owned)
                .map_err(|fault| CellError(P::K, fault.to_string())),
        }
    }
}
