//! Finds a command's answer in what it has printed. Solvers print banners and logs, and compute in floats.

use std::collections::HashMap;

use robust_pricing_input::{text_of, without_place};
use robust_pricing_library::{Decimal, Objective, SavedSolution};
use robust_pricing_model::StatedSale;
use robust_pricing_model::text::printable;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

const KEY: &str = "\"sales\"";
/// How much of a command's text a row shows.
const MOST_LETTERS: usize = 300;
/// Solvers keep their constraints to about 10^-6, and large values to about 9 digits.
const ABSOLUTE_NOISE: f64 = 1e-5;
const RELATIVE_NOISE: f64 = 1e-9;
/// A price such as a third is rounded to this many decimals, if it cannot be taken as it is.
const FINE_DECIMALS: u32 = 6;

#[derive(Deserialize)]
pub(super) struct Answer {
    sales: Vec<Sale>,
    regret_lower_bound: Option<Word>,
    revenue_upper_bound: Option<Word>,
    profit_upper_bound: Option<Word>,
    pub metrics: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
struct Sale {
    buyer: Option<Word>,
    item: Word,
    price: Number,
    prices: Option<HashMap<String, Number>>,
    copies: Option<Count>,
    members: Option<[Count; 2]>,
}

/// A string, or a number: a script that reads a table makes numbers of names such as `17`.
struct Word(String);

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        Ok(Self(serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.get().to_owned())))
    }
}

/// A number, with or without quotes.
#[derive(Clone, Copy)]
struct Number(Decimal);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Word(text) = Word::deserialize(deserializer)?;
        amount(&text).map(Self).ok_or_else(|| D::Error::custom(format!("`{}` is no amount", excerpt(&text))))
    }
}

/// A whole number, which a solver may write as 1.0 or as 0.9999999999.
#[derive(Clone, Copy)]
struct Count(u64);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Number(number) = Number::deserialize(deserializer)?;
        let whole = number.round(0);
        let is_whole = whole.distance(number).is_some_and(|distance| distance.to_f64() <= ABSOLUTE_NOISE);
        let count = whole.units_at(0).and_then(|count| count.try_into().ok()).filter(|_| is_whole);
        count
            .map(Self)
            .ok_or_else(|| D::Error::custom(format!("{number} is no count; give a whole number, 0 or more")))
    }
}

fn amount(text: &str) -> Option<Decimal> {
    // A float such as 1e-300 has more digits than a decimal holds.
    text.parse().ok().or_else(|| format!("{:.18}", text.parse::<f64>().ok()?).parse().ok())
}

impl Answer {
    /// The last JSON object with `sales`; an earlier one never stands in for it. The error quotes what could not be read.
    pub fn find(output: &[u8]) -> Result<Self, String> {
        let text = text_of(output).unwrap_or_else(|_| String::from_utf8_lossy(output));
        Self::last_in(&with_nulls(&text))
    }

    fn last_in(text: &str) -> Result<Self, String> {
        let mut refusal = match text.trim() {
            "" => "the command printed nothing; print JSON with `sales` to standard output".to_owned(),
            text => format!("the output is not JSON with `sales`: {}", excerpt(text)),
        };
        let keys = text.rmatch_indices(KEY).map(|(at, _)| at);
        let has_list =
            |&at: &usize| text[at + KEY.len()..].trim_start_matches([':', ' ', '\n']).starts_with('[');
        let Some(last_key) = keys.clone().find(has_list).or(keys.clone().next()) else { return Err(refusal) };
        // The fault that is worth showing is that of the object which was read furthest.
        let (mut from, mut furthest) = (0, 0);
        while let Some(start) = text.get(from..last_key).and_then(|rest| rest.find('{')).map(|at| from + at) {
            let mut reader = serde_json::Deserializer::from_str(&text[start..]).into_iter();
            from = start + 1;
            match reader.next() {
                Some(Ok(answer)) if start + reader.byte_offset() > last_key => return Ok(answer),
                Some(Ok(_)) => from = start + reader.byte_offset(),
                Some(Err(fault)) => {
                    let lines = text[start..].split_inclusive('\n').take(fault.line().saturating_sub(1));
                    let end = start + lines.map(str::len).sum::<usize>() + fault.column();
                    if end > furthest {
                        (refusal, furthest) =
                            (unreadable(&fault, &text.as_bytes()[start..], end - start), end);
                    }
                }
                None => {}
            }
        }
        Err(refusal)
    }

    /// The ways to take its prices, the likeliest first, for a market with `decimals` decimals: without the noise
    /// of floats, as they are, and rounded. Whichever is used is checked exactly.
    pub fn readings(&self, decimals: u32) -> [SavedSolution; 3] {
        [
            self.with_prices(|price| without_noise(price, decimals)),
            self.with_prices(|price| price),
            self.with_prices(|price| price.round(decimals.max(FINE_DECIMALS))),
        ]
    }

    /// The bound that it claims. A solver that has none may write 1e100, which is no amount.
    pub fn bound(&self, objective: Objective, decimals: u32) -> Option<Decimal> {
        let stated = match objective {
            Objective::Regret => self.regret_lower_bound.as_ref(),
            _ => self.revenue_upper_bound.as_ref().or(self.profit_upper_bound.as_ref()),
        };
        Some(without_noise(amount(&stated?.0)?, decimals))
    }

    /// Whether some price follows the scenario.
    pub fn has_prices_by_scenario(&self) -> bool {
        self.sales.iter().any(|sale| sale.prices.is_some())
    }

    fn with_prices(&self, take: impl Fn(Decimal) -> Decimal) -> SavedSolution {
        let mut saved = SavedSolution::default();
        for Sale { buyer, item, price, prices, copies, members } in &self.sales {
            let by_scenario = |prices: &HashMap<String, Number>| {
                prices.iter().map(|(scenario, price)| (scenario.clone(), take(price.0))).collect()
            };
            saved.stated.sales.push(StatedSale {
                buyer: buyer.as_ref().map(|buyer| buyer.0.clone()),
                item: item.0.clone(),
                price: take(price.0),
                prices: prices.as_ref().map(by_scenario),
                copies: None,
                // The command has been given the market in its parts.
                parts: Some(copies.map_or(1, |count| count.0)),
                members: members.map(|ends| ends.map(|count| count.0)),
                may_be_declined: None,
            });
        }
        saved
    }
}

/// The nearest amount in the market's own decimals, or in up to two more, if only noise sets it apart.
fn without_noise(amount: Decimal, decimals: u32) -> Decimal {
    let noise = ABSOLUTE_NOISE.max(RELATIVE_NOISE * amount.to_f64().abs());
    let is_near = |near: &Decimal| (near.to_f64() - amount.to_f64()).abs() <= noise;
    (decimals..=decimals + 2).map(|decimals| amount.round(decimals)).find(is_near).unwrap_or(amount)
}

/// Python writes a bound or a gap that it lacks in words that JSON does not have.
fn with_nulls(text: &str) -> String {
    let mut text = text.to_owned();
    for word in ["NaN", "-Infinity", "Infinity"] {
        let mut pieces = text.split(word);
        let mut changed = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let is_value = changed.trim_end().ends_with([':', ',', '['])
                && piece.trim_start().starts_with([',', ']', '}']);
            changed.extend([if is_value { "null" } else { word }, piece]);
        }
        text = changed;
    }
    text
}

/// The fault, and the text up to where it was met, `end` bytes into `object`.
fn unreadable(fault: &serde_json::Error, object: &[u8], end: usize) -> String {
    let near = &object[end.saturating_sub(100).min(object.len())..(end + 20).min(object.len())];
    format!(
        "the output is not JSON with `sales`: {}, in {}",
        excerpt(&without_place(fault)),
        excerpt(String::from_utf8_lossy(near).trim())
    )
}

/// A command's text on one line, with its middle left out if it is long.
pub(super) fn excerpt(text: &str) -> String {
    let start = text.char_indices().nth(MOST_LETTERS / 2).map_or(text.len(), |(at, _)| at);
    let end = text.char_indices().nth_back(MOST_LETTERS / 2).map_or(0, |(at, _)| at);
    match start < end {
        true => format!("{} ... {}", printable(&text[..start]), printable(&text[end..])),
        false => printable(text).into_owned(),
    }
}
