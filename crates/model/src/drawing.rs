//! Seeded random markets. What a seed gives is pinned by tests and must never change.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use sha2::{Digest, Sha256};

use crate::decimal::Decimal;
use crate::error::MarketError;
use crate::family::{Family, Instance, MOST_DEVIATIONS, Width};
use crate::index::{Buyer, Id, Item};
use crate::limits::check_size;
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

/// How the markets of any family are drawn.
#[derive(Clone, Copy, Debug, Default)]
pub struct Drawing {
    /// The decimals of a tick.
    pub decimals: u32,
    /// Whether a market shares its draws with those of every other width: the lows and each interval's
    /// share of the width, or the values that a spread surrounds.
    pub in_common: bool,
}

impl Instance {
    /// Draws the market in whole numbers.
    pub fn generate(&self) -> Result<Market, MarketError> {
        self.generate_by(Drawing::default())
    }

    /// Draws the market.
    pub fn generate_by(&self, drawing: Drawing) -> Result<Market, MarketError> {
        self.check(drawing.decimals).map_err(|(_, fault)| fault)?;
        let Self { buyers, items, .. } = *self;
        let (drawer, rng) = (Drawer { buyers, items, drawing }, &mut self.rng(drawing.in_common));
        let valuations = match self.family {
            Family::Uniform { min, max, delta } => {
                drawer.intervals(rng, Lows::Uniform(min, max), delta, items)
            }
            Family::Normal { mean, sd, delta } => {
                drawer.intervals(rng, Lows::Normal { mean: mean.to_f64(), sd: sd.to_f64() }, delta, items)
            }
            Family::Lognormal { median, sigma, delta } => {
                let lows = Lows::Lognormal { median: median.to_f64(), sigma: sigma.to_f64() };
                drawer.intervals(rng, lows, delta, items)
            }
            Family::Sparse { min, max, delta, wanted } => {
                drawer.intervals(rng, Lows::Uniform(min, max), delta, wanted)
            }
            Family::Correlated { spread } => drawer.correlated(rng, millionths(spread)),
            Family::Survey { bracket } => drawer.survey(rng, bracket),
            Family::Scenarios { min, max, spread, scenarios } => {
                drawer.scenarios(rng, Lows::Uniform(min, max), millionths(spread), scenarios)
            }
        };
        Ok(Market { decimals: drawing.decimals, ..Market::numbered(vec![self.demand; buyers], valuations) })
    }

    /// For draws `in_common`, one width stands for all in the seed.
    fn rng(&self, in_common: bool) -> ChaCha8Rng {
        let width = |delta: Width| if in_common { Width::Ticks(SHARES - 1) } else { delta };
        let around =
            |spread| if in_common { Spread { size: Decimal::ZERO, is_percentage: true } } else { spread };
        let family = match self.family {
            Family::Uniform { min, max, delta } => format!("uniform {min} {max} {}", width(delta)),
            Family::Normal { mean, sd, delta } => format!("normal {mean} {sd} {}", width(delta)),
            Family::Lognormal { median, sigma, delta } => {
                format!("lognormal {median} {sigma} {}", width(delta))
            }
            Family::Correlated { spread } => format!("correlated {}", around(spread)),
            Family::Survey { .. } => "survey".to_owned(),
            Family::Sparse { min, max, delta, wanted } => {
                format!("sparse {min} {max} {} {wanted}", width(delta))
            }
            Family::Scenarios { min, max, spread, scenarios } => {
                format!("scenarios {min} {max} {} {scenarios}", around(spread))
            }
        };
        rng_for(&format!("{family} {} {} {} {}", self.buyers, self.items, self.seed, self.repetition))
    }
}

/// The distribution of the lows.
#[derive(Clone, Copy)]
enum Lows {
    /// From and to, in ticks.
    Uniform(i64, i64),
    Normal {
        mean: f64,
        sd: f64,
    },
    Lognormal {
        median: f64,
        sigma: f64,
    },
}

impl Lows {
    /// `unit` is 1 in ticks.
    fn draw(self, rng: &mut ChaCha8Rng, unit: i64) -> Money {
        loop {
            let low = match self {
                Self::Uniform(min, max) => return Money(rng.random_range(min..=max)),
                Self::Normal { mean, sd } => mean + sd * standard_normal(rng),
                Self::Lognormal { median, sigma } => median * libm::exp(sigma * standard_normal(rng)),
            };
            if low >= 0.0 {
                return Money((low * unit as f64).round() as i64);
            }
        }
    }
}

/// The polar method (Marsaglia and Bray, 1964), on the logarithm of `libm`. The draws of `rand_distr` cannot be pinned: they
/// take the system's own logarithm as soon as any crate of a program asks `num-traits` for `std`.
pub fn standard_normal(rng: &mut ChaCha8Rng) -> f64 {
    const STEPS: i64 = 1 << 52;
    loop {
        let [x, y] = [(); 2].map(|()| rng.random_range(-STEPS..=STEPS) as f64 / STEPS as f64);
        let square = x * x + y * y;
        let normal = x * (-2.0 * libm::log(square) / square).sqrt();
        if square > 0.0 && square < 1.0 && normal.abs() <= MOST_DEVIATIONS {
            return normal;
        }
    }
}

#[derive(Clone, Copy)]
struct Drawer {
    buyers: usize,
    items: usize,
    drawing: Drawing,
}

impl Drawer {
    /// 1 in ticks.
    fn unit(self) -> i64 {
        10i64.pow(self.drawing.decimals)
    }

    fn intervals(self, rng: &mut ChaCha8Rng, lows: Lows, delta: Width, wanted: usize) -> Valuations {
        // A rehearsal of the draws tells which pairs need room.
        let mut rehearsal = ChaCha8Rng::deserialize_state(&rng.serialize_state());
        let pairs = self.wanted_pairs(&mut rehearsal, lows, delta, wanted).map(|(pair, _)| pair);
        let mut low = Matrix::zeros_for(self.buyers, self.items, pairs);
        let mut high = low.clone();
        for (pair, ends) in self.wanted_pairs(rng, lows, delta, wanted) {
            [low[pair], high[pair]] = ends;
        }
        Valuations::intervals(low, high)
    }

    /// For each buyer, `wanted` different items with the ends of their intervals.
    fn wanted_pairs(
        self,
        rng: &mut ChaCha8Rng,
        lows: Lows,
        delta: Width,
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
            let low = lows.draw(rng, self.unit());
            let most = delta.above(low.wide());
            let width = match self.drawing.in_common {
                true => {
                    (i128::from(rng.random_range(0..=SHARES - 1)) * (most + 1) / i128::from(SHARES)) as i64
                }
                false => rng.random_range(0..=most as i64),
            };
            ((buyer, items[position]), [low, low + Money(width)])
        })
    }

    /// `spread` is in millionths.
    fn scenarios(self, rng: &mut ChaCha8Rng, lows: Lows, spread: i128, count: usize) -> Valuations {
        // The base has no widths to share, and must take the same numbers from the stream either way.
        let plain = Self { drawing: Drawing { in_common: false, ..self.drawing }, ..self };
        let base = plain.intervals(rng, lows, Width::Ticks(0), self.items).low;
        let radius = base.map(|value| Money((value.wide() * spread / MILLION) as i64));
        let (low, high) = (base.zip(&radius, |v, r| v - r), base.zip(&radius, |v, r| v + r));
        Valuations::scenario_set((0..count).map(|_| draw(rng, &low, &high)).collect())
    }

    /// The true values do not depend on the bracket, so brackets are compared on the same buyers.
    fn survey(self, rng: &mut ChaCha8Rng, bracket: i64) -> Valuations {
        let values = self.correlated(rng, 0).low;
        let answers = values.map(|value| if rng.random_range(0..5u32) == 0 { Money::ZERO } else { value });
        let low = answers.map(|value| Money(value.0 - value.0 % bracket));
        let high =
            low.zip(&answers, |low, value| if value.is_positive() { low + Money(bracket - 1) } else { low });
        Valuations::intervals(low, high)
    }

    /// `spread` is in millionths.
    fn correlated(self, rng: &mut ChaCha8Rng, spread: i128) -> Valuations {
        let mut factor = |from: i64, to: i64| i128::from(rng.random_range(from..=to));
        let qualities: Vec<i128> = (0..self.items).map(|_| factor(100_000_000, 1_000_000_000)).collect();
        let mut low = Matrix::zeros(self.buyers, self.items);
        let mut high = low.clone();
        let tick = MILLION.pow(4) / i128::from(self.unit());
        for buyer in Buyer::all(self.buyers) {
            let wealth = factor(500_000, 1_500_000);
            for (item, quality) in Item::all(self.items).zip(&qualities) {
                let value = wealth * quality * factor(700_000, 1_300_000);
                let rounded = |share: i128| Money(((value * share + tick / 2) / tick) as i64);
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
