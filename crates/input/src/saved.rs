//! Reads a saved solution.

use std::str::FromStr;

use robust_pricing_model::{
    Decimal, MarketError, Scale, Spread, StatedSolution, Supply, WelfareWeight, later_version,
};
use serde::Deserialize;
use serde_json::from_str;

use crate::cells::{is_workbook, text_of};
use crate::error::{ReadError, Result};

/// What the JSON of an answer states, and how its market was read.
#[allow(missing_docs, reason = "the library's `SavedSolution` describes them")]
pub struct SavedAnswer {
    pub stated: StatedSolution,
    pub spread: Option<Spread>,
    pub scale: Option<Scale>,
    pub supply: Option<Supply>,
    pub population: Option<u64>,
    pub envy: Decimal,
    pub welfare_weight: WelfareWeight,
}

/// The fields of the JSON that say how the answer came about.
#[derive(Deserialize)]
pub(crate) struct Circumstances {
    spread: Option<String>,
    scale: Option<String>,
    supply: Option<String>,
    sample: Option<bool>,
    market: Option<serde_json::Value>,
    envy: Option<Decimal>,
    welfare_weight: Option<Decimal>,
}

impl SavedAnswer {
    /// Reads it in any encoding.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        fn setting<T: FromStr<Err = MarketError>>(text: Option<String>) -> Result<Option<T>> {
            text.map(|text| text.parse()).transpose().map_err(ReadError::new)
        }
        let (mut stated, Circumstances { spread, scale, supply, sample, market, envy, welfare_weight }) =
            parse_json(bytes)?;
        let sample = market.filter(|_| sample == Some(true));
        // Only an answer that counts in exact shares says in how many parts.
        stated.has_whole_buyers = sample.as_ref().is_some_and(|market| market["parts"].is_null());
        Ok(Self {
            stated,
            population: sample.and_then(|market| market["population"].as_u64()),
            spread: setting(spread)?,
            scale: setting(scale)?,
            supply: setting(supply)?,
            envy: envy.unwrap_or_default(),
            welfare_weight: setting(welfare_weight.map(|weight| weight.to_string()))?.unwrap_or_default(),
        })
    }
}

pub(crate) fn parse_json(bytes: &[u8]) -> Result<(StatedSolution, Circumstances)> {
    const CURE: &str =
        "give the JSON of `solve` or `mechanism`, which they write to a name that ends in .json";
    let refuse = |fault: &str| ReadError::new(format!("{fault}; {CURE}"));
    if is_workbook(bytes) {
        return Err(refuse("this is a workbook, which lacks what the answer claims"));
    }
    let text = &text_of(bytes).map_err(|_| refuse("this is not text"))?;
    let at_place = |cause: serde_json::Error| refuse(&without_place(&cause)).at(cause.line(), cause.column());
    match later_version(text).map_err(at_place)? {
        Some(refusal) => Err(ReadError::new(refusal)),
        None => Ok((from_str(text).map_err(at_place)?, from_str(text).map_err(at_place)?)),
    }
}

/// What `serde_json` found wrong. It gives its words only with the place appended.
pub fn without_place(cause: &serde_json::Error) -> String {
    let place = format!(" at line {} column {}", cause.line(), cause.column());
    cause.to_string().trim_end_matches(&place).to_owned()
}
