//! Seeded random markets. What a seed gives is pinned by tests and must never change.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use sha2::{Digest, Sha256};

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::index::{Buyer, Id, Item};
use crate::limits::{self, check_size};
use crate::market::{Market, Valuations};
use crate::matrix::Matrix;
use crate::message::Message;
use crate::money::Money;
use crate::ratio::Spread;
use crate::terms::Term;

/// Real factors are drawn as whole millionths, so that every machine rounds alike.
const MILLION: i128 = 1_000_000;
/// Under common draws a width is drawn as so many shares of the greatest.
const SHARES: i64 = 1 << 60;
/// A bracket this wide holds every value of a survey.
const MOST_BRACKET: i64 = 2000;

/// A way to draw valuations. All are whole numbers, and every range includes both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Family {
    /// Section 3.1 of the paper: a low from `min` to `max`, and a high up to `delta` above it.
    Uniform { min: i64, max: i64, delta: i64 },
    /// Wealth (0.5 to 1.5) x quality (100 to 1000) x noise (0.7 to 1.3), give or take `spread`.
    Correlated { spread: Spread },
    /// As `Uniform` on `wanted` items of each buyer, and zero on the others.
    Sparse { min: i64, max: i64, delta: i64, wanted: usize },
    /// Answers to a survey: as `Correlated`, but each value is known only as its bracket of width `bracket`,
    /// and one answer in five is that the buyer would not buy the item at all.
    Survey { bracket: i64 },
    /// `scenarios` scenarios, each within `spread` of one base market drawn from `min` to `max`.
    Scenarios { min: i64, max: i64, spread: Spread, scenarios: usize },
}

/// Everything that a generated market depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instance {
    /// How valuations are drawn.
    pub family: Family,
    /// How many buyers there are.
    pub buyers: usize,
    /// How many items there are.
    pub items: usize,
    /// Every buyer's demand. It does not change the valuations.
    pub demand: usize,
    /// The base seed.
    pub seed: u64,
    /// Which of the cell's markets this is, from 1.
    pub repetition: u64,
}

impl Instance {
    /// Refuses parameters that give no market, without drawing anything. A refusal comes with the name of the parameter to blame.
    pub fn check(&self) -> Result<(), (&'static str, MarketError)> {
        let refuse = |parameter, message: String| Err((parameter, MarketError::new(message)));
        let (min, max, delta, spread, scenarios, wanted) = match self.family {
            Family::Uniform { min, max, delta } => (min, max, delta, None, 1, 1),
            Family::Correlated { spread } => (0, 0, 0, Some(spread), 1, 1),
            Family::Survey { bracket } if !(1..=MOST_BRACKET).contains(&bracket) => {
                return refuse(
                    "bracket",
                    format!("bracket is {bracket}; give a width from 1 to {MOST_BRACKET}"),
                );
            }
            Family::Survey { .. } => (0, 0, 0, None, 1, 1),
            Family::Sparse { min, max, delta, wanted } => (min, max, delta, None, 1, wanted),
            Family::Scenarios { min, max, spread, scenarios } => (min, max, max, Some(spread), scenarios, 1),
        };
        for (name, count) in [
            ("buyers", self.buyers),
            ("items", self.items),
            ("demand", self.demand),
            ("scenarios", scenarios),
            ("wanted", wanted),
        ] {
            if !(1..=limits::SIDE).contains(&count) {
                return refuse(name, format!("{name} is {count}; give a number from 1 to {}", limits::SIDE));
            }
        }
        if min > max {
            return refuse("min", format!("min {min} is above max {max}; swap or correct them"));
        }
        if min < 0 || delta < 0 || max.saturating_add(delta) > limits::VALUE {
            return refuse(
                "min",
                format!("valuations must stay within 0 and {}; change min, max or delta", limits::VALUE),
            );
        }
        if let Some(spread) = spread.filter(|spread| !spread.is_percentage) {
            let meant = spread.as_meant_percentage();
            return refuse(
                "spread",
                format!("this family's spread is a percentage; write {meant}% for {spread}"),
            );
        }
        check_size(self.buyers, self.items, scenarios).map_err(|fault| ("buyers", fault))
    }

    /// Draws the market.
    pub fn generate(&self) -> Result<Market, MarketError> {
        self.check().map_err(|(_, fault)| fault)?;
        self.draw_with(self.rng())
    }

    /// Draws a market that shares its draws with those of every other width: the lows and each interval's
    /// share of the width, or the values that a spread surrounds.
    pub fn generate_in_common(&self) -> Result<Market, MarketError> {
        self.check().map_err(|(_, fault)| fault)?;
        let no_spread = Spread { size: Decimal::ZERO, is_percentage: true };
        let (family, delta) = match self.family {
            Family::Uniform { min, max, delta } => (Family::Uniform { min, max, delta: SHARES - 1 }, delta),
            Family::Sparse { min, max, delta, wanted } => {
                (Family::Sparse { min, max, delta: SHARES - 1, wanted }, delta)
            }
            Family::Correlated { .. } => {
                return self
                    .draw_with(Self { family: Family::Correlated { spread: no_spread }, ..*self }.rng());
            }
            Family::Scenarios { min, max, scenarios, .. } => {
                let family = Family::Scenarios { min, max, spread: no_spread, scenarios };
                return self.draw_with(Self { family, ..*self }.rng());
            }
            Family::Survey { .. } => return self.generate(),
        };
        let widest = Self { family, ..*self };
        let market = widest.draw_with(widest.rng())?;
        let Valuations { low, high, .. } = market.valuations();
        let high = low.zip(high, |low, high| {
            low + Money(((high - low).wide() * i128::from(delta + 1) / i128::from(SHARES)) as i64)
        });
        Ok(market.with_valuations(Valuations::intervals(Matrix::clone(low), high)))
    }

    fn draw_with(&self, mut rng: ChaCha8Rng) -> Result<Market, MarketError> {
        let valuations = match self.family {
            Family::Uniform { min, max, delta } => self.uniform(&mut rng, [min, max, delta], self.items),
            Family::Sparse { min, max, delta, wanted } => self.uniform(&mut rng, [min, max, delta], wanted),
            Family::Correlated { spread } => self.correlated(&mut rng, millionths(spread)),
            Family::Survey { bracket } => self.survey(&mut rng, bracket),
            Family::Scenarios { min, max, spread, scenarios } => {
                let base = self.uniform(&mut rng, [min, max, 0], self.items).low;
                let radius = base.map(|value| Money((value.wide() * millionths(spread) / MILLION) as i64));
                let (low, high) = (base.zip(&radius, |v, r| v - r), base.zip(&radius, |v, r| v + r));
                Valuations::scenario_set((0..scenarios).map(|_| draw(&mut rng, &low, &high)).collect())
            }
        };
        Ok(Market::numbered(vec![self.demand; self.buyers], valuations))
    }

    fn rng(&self) -> ChaCha8Rng {
        let family = match self.family {
            Family::Uniform { min, max, delta } => format!("uniform {min} {max} {delta}"),
            Family::Correlated { spread } => format!("correlated {spread}"),
            Family::Survey { .. } => "survey".to_owned(),
            Family::Sparse { min, max, delta, wanted } => format!("sparse {min} {max} {delta} {wanted}"),
            Family::Scenarios { min, max, spread, scenarios } => {
                format!("scenarios {min} {max} {spread} {scenarios}")
            }
        };
        rng_for(&format!("{family} {} {} {} {}", self.buyers, self.items, self.seed, self.repetition))
    }

    fn uniform(&self, rng: &mut ChaCha8Rng, range: [i64; 3], wanted: usize) -> Valuations {
        // A rehearsal of the draws tells which pairs need room.
        let mut rehearsal = ChaCha8Rng::deserialize_state(&rng.serialize_state());
        let pairs = self.wanted_pairs(&mut rehearsal, range, wanted).map(|(pair, _)| pair);
        let mut low = Matrix::zeros_for(self.buyers, self.items, pairs);
        let mut high = low.clone();
        for (pair, ends) in self.wanted_pairs(rng, range, wanted) {
            [low[pair], high[pair]] = ends;
        }
        Valuations::intervals(low, high)
    }

    /// For each buyer, `wanted` different items with the ends of their intervals.
    fn wanted_pairs(
        &self,
        rng: &mut ChaCha8Rng,
        [min, max, delta]: [i64; 3],
        wanted: usize,
    ) -> impl Iterator<Item = ((Buyer, Item), [Money; 2])> {
        let mut items: Vec<Item> = Item::all(self.items).collect();
        let wanted = wanted.min(self.items);
        (0..self.buyers * wanted).map(move |turn| {
            let (buyer, position) = (Buyer::at(turn / wanted), turn % wanted);
            if wanted < items.len() {
                let chosen = rng.random_range(position as u32..items.len() as u32);
                items.swap(position, chosen as usize);
            }
            let low = Money(rng.random_range(min..=max));
            ((buyer, items[position]), [low, low + Money(rng.random_range(0..=delta))])
        })
    }

    /// The true values do not depend on the bracket, so brackets are compared on the same buyers.
    fn survey(&self, rng: &mut ChaCha8Rng, bracket: i64) -> Valuations {
        let values = self.correlated(rng, 0).low;
        let answers = values.map(|value| if rng.random_range(0..5u32) == 0 { Money::ZERO } else { value });
        let low = answers.map(|value| Money(value.0 - value.0 % bracket));
        let high =
            low.zip(&answers, |low, value| if value.is_positive() { low + Money(bracket - 1) } else { low });
        Valuations::intervals(low, high)
    }

    /// `spread` is in millionths.
    fn correlated(&self, rng: &mut ChaCha8Rng, spread: i128) -> Valuations {
        let mut factor = |from: i64, to: i64| i128::from(rng.random_range(from..=to));
        let qualities: Vec<i128> = (0..self.items).map(|_| factor(100_000_000, 1_000_000_000)).collect();
        let mut low = Matrix::zeros(self.buyers, self.items);
        let mut high = low.clone();
        let one = MILLION.pow(4);
        for buyer in Buyer::all(self.buyers) {
            let wealth = factor(500_000, 1_500_000);
            for (item, quality) in Item::all(self.items).zip(&qualities) {
                let value = wealth * quality * factor(700_000, 1_300_000);
                let rounded = |share: i128| Money(((value * share + one / 2) / one) as i64);
                low[(buyer, item)] = rounded(MILLION - spread);
                high[(buyer, item)] = rounded(MILLION + spread);
            }
        }
        Valuations::intervals(low, high)
    }
}

fn millionths(percentage: Spread) -> i128 {
    percentage.size.units_at(4).unwrap_or_default()
}

fn rng_for(description: &str) -> ChaCha8Rng {
    ChaCha8Rng::from_seed(Sha256::digest(description).into())
}

fn draw(rng: &mut ChaCha8Rng, low: &Matrix, high: &Matrix) -> Matrix {
    low.zip(high, |low, high| Money(rng.random_range(low.0..=high.0)))
}

/// Endless scenarios: each valuation is drawn independently and uniformly from its interval, in ticks.
pub fn draws(market: &Market, seed: u64) -> impl Iterator<Item = Matrix> {
    let mut rng = rng_for(&format!("draws {seed}"));
    // Every pair takes a number from the stream, so the draws do not depend on how the market is stored.
    let (low, high) = (market.valuations.low.in_full(), market.valuations.high.in_full());
    std::iter::repeat_with(move || draw(&mut rng, &low, &high))
}

/// The first `count` of [`draws`], as a scenario set.
pub fn draw_scenarios(market: &Market, count: usize, seed: u64) -> Result<Market, Message> {
    if market.is_scenario_set() {
        return Err(
            "scenarios are drawn from intervals, but this market is a scenario set already; use it as it is"
                .into(),
        );
    }
    // A scenario has one value for a row, where each of its buyers would have a draw of his own.
    market.terms.refuse_all_but(&[Term::Supply, Term::Cost, Term::Budget], "a set of drawn scenarios")?;
    check_size(market.buyers.count(), market.items.count(), count)?;
    Ok(market.with_valuations(Valuations::scenario_set(draws(market, seed).take(count.max(1)).collect())))
}
