//! The list of an experiment's runs, and what makes two runs the same.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::str::FromStr;

use robust_pricing_input::Parameters;
use robust_pricing_library::build::{fingerprint, highs_version};
use robust_pricing_library::{Market, write_market};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::compute::cell::Cell;
use crate::compute::columns::{COLUMNS, SIZES, in_order, listed};
use crate::machine::Machine;

/// The first 128 bits of a SHA-256 digest.
pub(crate) fn digest(bytes: impl AsRef<[u8]>) -> u128 {
    Sha256::digest(bytes).iter().take(16).fold(0, |digest, &byte| digest << 8 | u128::from(byte))
}

/// Changes whenever any code changes that takes part in computing a run.
pub(crate) fn code_fingerprint() -> String {
    let parts = (fingerprint(), env!("SOURCE_HASH"), highs_version());
    format!("{:016x}", digest(format!("{parts:?}")) >> 64)
}

/// Part `index` of `count` of an experiment, written `2/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index) && shard.count <= 100_000)
            .ok_or_else(|| "give I/N with I from 1 to N, such as 2/8, and N up to 100000".to_owned())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// An experiment as it is stored beside its results.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub format_version: u32,
    pub name: String,
    /// Where the paths of market files start from.
    pub folder: String,
    pub code: String,
    pub seed: u64,
    pub repetitions: u64,
    /// None where a work limit stands alone.
    pub time_limit: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub work_limit: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<String>,
    pub methods: Vec<String>,
    /// The methods that are the user's own commands.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub commands: BTreeMap<String, PlannedCommand>,
    pub engines: Vec<String>,
    pub axis: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub series: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// Whether each run keeps its trace. That changes no other result, and so no key.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub trace: bool,
    /// The experiment's file, and what has computed its runs. Plans of earlier releases have neither.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub machines: Vec<Machine>,
    pub shard: Option<Shard>,
    pub cells: Vec<PlannedCell>,
    /// The digest of each file that was written with it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct PlannedCell {
    pub parameters: Parameters,
    /// The digest of the market, where it comes from a file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub market: Option<String>,
    /// The name and the digest of each repetition's market, where they come from a pattern.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<(String, String)>,
    /// The buyers and the items of each repetition's market, where they come from files.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct PlannedCommand {
    /// The program and its arguments.
    pub words: Vec<String>,
    /// What it is judged by, if the experiment says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<String>,
    pub digest: String,
}

impl From<&Cell> for PlannedCell {
    fn from(cell: &Cell) -> Self {
        let digest_of = |market: &Market| {
            let mut bytes = Vec::new();
            write_market(market, &mut bytes).expect("writing to memory cannot fail");
            format!("{:032x}", digest(bytes))
        };
        let files =
            cell.recipe.files().iter().map(|(name, market)| (name.clone(), digest_of(market))).collect();
        let markets = cell.recipe.files().iter().map(|file| &file.1).chain(cell.recipe.file());
        let sizes = markets.map(|market| (market.buyer_names().len(), market.item_names().len())).collect();
        Self { parameters: cell.parameters.clone(), market: cell.recipe.file().map(digest_of), files, sizes }
    }
}

impl PlannedCell {
    /// The name and the digest of a repetition's file, where the cell is a pattern.
    pub fn file_of(&self, repetition: u64) -> Option<&(String, String)> {
        self.files.get(repetition as usize - 1)
    }

    /// The parameters, with the size of a repetition's file. K is the larger side, as in the paper.
    pub fn parameters_of(&self, repetition: u64) -> Cow<'_, Parameters> {
        let mut parameters = Cow::Borrowed(&self.parameters);
        if let Some(&(buyers, items)) = self.sizes.get(repetition as usize - 1) {
            for (name, size) in SIZES.into_iter().zip([buyers.max(items), buyers, items]) {
                parameters.to_mut().set(name, size);
            }
        }
        parameters
    }
}

/// One run, by its positions in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub cell: usize,
    pub method: usize,
    pub engine: usize,
    pub repetition: u64,
    /// Covers everything that the result depends on.
    pub key: u128,
}

impl Plan {
    /// Version 2 has a work limit or a gap. A plan without either is still written as version 1.
    pub const VERSION: u32 = 2;

    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(&self.name)
    }

    /// What ends a run, as settings by name.
    pub fn limits(&self) -> Vec<(&'static str, String)> {
        let [time, work] =
            [self.time_limit, self.work_limit].map(|limit| limit.map(|limit| limit.to_string()));
        let limits = [("time_limit", time), ("work_limit", work), ("gap", self.gap.clone())];
        limits.into_iter().filter_map(|(name, limit)| Some((name, limit?))).collect()
    }

    /// The same in words, to follow "limited to".
    pub fn limits_in_words(&self) -> String {
        let words = |(name, limit)| match name {
            "time_limit" => format!("{limit} s"),
            "work_limit" => format!("{limit} units of work"),
            _ => format!("a gap of {limit}"),
        };
        Vec::from_iter(self.limits().into_iter().map(words)).join(" or ")
    }

    /// A file is one market, so repeating it would only feign precision.
    fn repetitions_of(&self, cell: &PlannedCell) -> u64 {
        match cell.files.len() {
            0 if cell.market.is_some() => 1,
            0 => self.repetitions,
            files => files as u64,
        }
    }

    /// The first pattern whose files differ in size.
    pub fn pattern_of_several_sizes(&self) -> Option<&str> {
        let cell = self.cells.iter().find(|cell| cell.sizes.iter().any(|size| *size != cell.sizes[0]))?;
        Some(cell.parameters.get("file"))
    }

    /// The parameters that its tables have a column for.
    pub fn columns(&self) -> Vec<&str> {
        let used: BTreeSet<&str> = self.cells.iter().flat_map(|cell| cell.parameters.names()).collect();
        in_order(COLUMNS.into_iter().chain(used))
    }

    /// How many runs all shards have together.
    pub fn count(&self) -> u64 {
        self.cells.iter().map(|cell| self.repetitions_of(cell)).sum::<u64>()
            * (self.methods.len() * self.engines.len()) as u64
    }

    /// This shard's runs: by cell, method, engine and repetition.
    pub fn runs(&self) -> Vec<Run> {
        // Stored keys have the time limit without its name.
        let named = |(name, limit)| if name == "time_limit" { limit } else { format!(" {name}={limit}") };
        let (mut runs, limits) = (Vec::new(), String::from_iter(self.limits().into_iter().map(named)));
        for (position, cell) in self.cells.iter().enumerate() {
            let named: String =
                listed(&cell.parameters).map(|(parameter, value)| format!("{parameter}={value}\n")).collect();
            // A run's shard depends on nothing else in the grid, so that a grown grid leaves it where it is.
            let offset = digest(&named) as u32;
            let is_mine = |repetition: &u64| {
                self.shard
                    .is_none_or(|shard| (u64::from(offset) + repetition) % shard.count + 1 == shard.index)
            };
            let settings = format!(
                "{named}{}\n{}\n{}\n{}",
                cell.market.as_deref().unwrap_or_default(),
                self.code,
                self.seed,
                limits
            );
            for (method, engine) in (0..self.methods.len())
                .flat_map(|method| (0..self.engines.len()).map(move |engine| (method, engine)))
            {
                runs.extend((1..=self.repetitions_of(cell)).filter(is_mine).map(|repetition| {
                    let command =
                        self.commands.get(&self.methods[method]).map_or("", |command| &command.digest);
                    let file = cell.file_of(repetition).map_or("", |file| &file.1);
                    let key = digest(format!(
                        "{settings}\n{}\n{}\n{repetition}{command}{file}",
                        self.methods[method], self.engines[engine]
                    ));
                    Run { cell: position, method, engine, repetition, key }
                }));
            }
        }
        runs
    }

    /// What sets `other` apart, if it is not a shard of the same experiment.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let checks = [
            (self.seed == other.seed, "seed"),
            (self.cells == other.cells, "grid"),
            (self.repetitions == other.repetitions, "number of repetitions"),
            (self.time_limit == other.time_limit, "time limit"),
            (self.work_limit == other.work_limit, "work limit"),
            (self.gap == other.gap, "gap"),
            (self.trace == other.trace, "`trace`"),
            (self.methods == other.methods, "list of methods"),
            (self.commands == other.commands, "command or script"),
            (self.engines == other.engines, "list of engines"),
            (self.code == other.code, "solver code"),
            (self.shard.map(|shard| shard.count) == other.shard.map(|shard| shard.count), "number of shards"),
        ];
        checks.into_iter().find(|check| !check.0).map(|check| check.1)
    }
}

impl Run {
    /// Whether two runs differ only in their repetition.
    pub fn is_same_group(&self, other: &Self) -> bool {
        (self.cell, self.method, self.engine) == (other.cell, other.method, other.engine)
    }
}
