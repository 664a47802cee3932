//! The families of markets, each with its parameters and their types.

use robust_pricing_model::{Decimal, Family, Spread, Width};

use super::parameters::{ParameterError, Parameters};

/// Where markets come from.
pub(crate) enum Origin {
    Drawn(Family),
    File { path: String, spread: Option<Spread> },
}

pub(crate) struct FamilyEntry {
    pub name: &'static str,
    /// The names of its own parameters.
    pub parameters: &'static [&'static str],
    pub origin: fn(&Parameters) -> Result<Origin, ParameterError>,
}

macro_rules! families {
    ($($name:literal { $($parameter:ident: $kind:ty),+ } => $origin:expr,)+) => {
        pub(crate) const FAMILIES: &[FamilyEntry] = &[$(FamilyEntry {
            name: $name,
            parameters: &[$(stringify!($parameter)),+],
            origin: |given| {
                $(let $parameter: $kind = given.read(stringify!($parameter))?;)+
                Ok($origin)
            },
        }),+];
    };
}

// Experiment files, tables, plots and `generate` all learn of a family and its parameters from here.
// An `i64` is an amount, in ticks of the parameter `decimals`.
families! {
    "uniform" { min: i64, max: i64, delta: Width } => Origin::Drawn(Family::Uniform { min, max, delta }),
    "normal" { mean: Decimal, sd: Decimal, delta: Width } => Origin::Drawn(Family::Normal { mean, sd, delta }),
    "lognormal" { median: Decimal, sigma: Decimal, delta: Width }
        => Origin::Drawn(Family::Lognormal { median, sigma, delta }),
    "correlated" { spread: Spread } => Origin::Drawn(Family::Correlated { spread }),
    "sparse" { min: i64, max: i64, delta: Width, wanted: usize }
        => Origin::Drawn(Family::Sparse { min, max, delta, wanted }),
    "scenarios" { min: i64, max: i64, spread: Spread, scenarios: usize }
        => Origin::Drawn(Family::Scenarios { min, max, spread, scenarios }),
    "survey" { bracket: i64 } => Origin::Drawn(Family::Survey { bracket }),
    "file" { file: String, spread: Option<Spread> } => Origin::File { path: file, spread },
}

/// The names of all families.
pub fn family_names() -> Vec<&'static str> {
    FAMILIES.iter().map(|family| family.name).collect()
}

/// The names of the families whose markets are drawn from a seed.
pub fn drawn_families() -> Vec<&'static str> {
    family_names().into_iter().filter(|&name| name != "file").collect()
}

pub(crate) fn family(name: &str) -> Option<&'static FamilyEntry> {
    FAMILIES.iter().find(|family| family.name == name)
}
