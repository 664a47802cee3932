//! How often the verdict of `compare` is right, on surveys of populations whose true values are known.
//!
//! The truth is worked out here from the people's values, and shares no code with the library.

use std::fmt::Write as _;
use std::process::Command;

use anyhow::Context;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use robust_pricing::{Approach, Choice, Form, ReadOptions, Supply, Verdict, compare, defaults, parse_market};
use robust_pricing_model::standard_normal;

use crate::command::{BINARY, measured, saved};
use crate::support::Rows;

const ITEMS: [&str; 3] = ["basic", "plus", "pro"];
/// The buyers who come, and how many times as many people a population has.
const BUYERS: usize = 1000;
const DAYS: usize = 40;
/// With stock, the copies of each item.
const COPIES: usize = 150;
/// Each cell has so many surveys, each of a population of its own.
const SURVEYS: u64 = 40;
const SIZES: [usize; 4] = [30, 80, 150, 400];
/// The best list earns so many times what the seller's does.
const NEAR_THE_BEST: f64 = 1.02;
const FAR_FROM_IT: f64 = 1.15;
/// The prices of a ladder, as multiples of an item's median value.
const RUNGS: [f64; 5] = [0.5, 0.75, 1.0, 1.5, 2.0];

/// Infinite for an item that is withheld.
type List = [f64; 3];

#[derive(Clone, Copy)]
enum Asking {
    Ladder,
    Brackets(f64),
}

struct Population {
    medians: [f64; 3],
    people: Vec<[f64; 3]>,
    has_stock: bool,
}

impl Population {
    /// A value is the item's median x the person's wealth x their taste for it. Both are lognormal, so values are not
    /// uniform in any range.
    fn draw(seed: u64, has_stock: bool) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let medians = [15.0..25.0, 30.0..45.0, 50.0..70.0].map(|range| rng.random_range(range));
        let (of_wealth, of_taste) = (rng.random_range(0.3..0.5), rng.random_range(0.15..0.35));
        let mut person = || {
            let wealth = of_wealth * standard_normal(rng);
            medians.map(|median: f64| median * (wealth + of_taste * standard_normal(rng)).exp())
        };
        Self { medians, people: (0..BUYERS * DAYS).map(|_| person()).collect(), has_stock }
    }

    /// The mean over the days, on each of which the buyers come to a full shelf.
    fn revenue(&self, list: List) -> f64 {
        let mut revenue = 0.0;
        for day in self.people.chunks(BUYERS) {
            let mut left = [if self.has_stock { COPIES } else { BUYERS }; 3];
            for values in day {
                let utility = |item: usize| values[item] - list[item];
                let on_offer = (0..3).filter(|&item| left[item] > 0 && utility(item) >= 0.0);
                if let Some(item) = on_offer.max_by(|&a, &b| utility(a).total_cmp(&utility(b))) {
                    left[item] -= 1;
                    revenue += list[item];
                }
            }
        }
        revenue / DAYS as f64
    }

    /// By a climb over whole prices, in which any of them move together.
    fn best_list(&self) -> List {
        let mut best = self.medians.map(f64::round);
        let mut most = self.revenue(best);
        for step in [4.0, 1.0] {
            let mut has_moved = true;
            while std::mem::take(&mut has_moved) {
                for (moved, shift) in (1..8).flat_map(|moved| [(moved, step), (moved, -step)]) {
                    let list = [0, 1, 2].map(|item| best[item] + shift * f64::from(moved >> item & 1));
                    let revenue = self.revenue(list);
                    if revenue > most {
                        (best, most, has_moved) = (list, revenue, true);
                    }
                }
            }
        }
        best
    }

    /// The best list with all prices raised, or all lowered, until the best earns `ratio` times as much. It is in cents.
    fn sellers_list(&self, ratio: f64, is_too_dear: bool) -> List {
        let best = self.best_list();
        let scaled = |factor: f64| best.map(|price| (100.0 * factor * price).round() / 100.0);
        let (target, mut near, mut far) =
            (self.revenue(best) / ratio, 1.0, if is_too_dear { 3.0 } else { 0.2 });
        for _ in 0..12 {
            let middle = (near + far) / 2.0;
            if self.revenue(scaled(middle)) > target { near = middle } else { far = middle }
        }
        scaled(far)
    }

    /// The file of a survey of so many people, who are drawn at random and answer truthfully.
    fn survey(&self, asking: Asking, answers: usize, seed: u64) -> String {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let rungs = |item: usize| RUNGS.map(|rung| (rung * self.medians[item]).round());
        let titles = |item: usize| match asking {
            Asking::Ladder => rungs(item).map(|price| format!("{} ${price}", ITEMS[item])).join(","),
            Asking::Brackets(_) => ITEMS[item].to_owned(),
        };
        let mut text = format!("id,{}\n", [0, 1, 2].map(titles).join(","));
        for row in 0..answers {
            let values = self.people.choose(rng).expect("a population has people");
            let cells = |item: usize| match asking {
                Asking::Ladder => {
                    rungs(item).map(|price| if values[item] >= price { "yes" } else { "no" }).join(",")
                }
                Asking::Brackets(width) => {
                    let low = (values[item] / width).floor() * width;
                    format!("{low}..{}", low + width - 1.0)
                }
            };
            writeln!(text, "r{row},{}", [0, 1, 2].map(cells).join(",")).expect("a string takes any text");
        }
        text
    }
}

/// What came of one survey: the real gain of its boldest list, as a share of the seller's revenue; and, as 1 or 0, whether
/// some list was called better, whether one was and really earns less, and whether the boldest's margin covers its real gain.
type Figures = [f64; 4];

#[derive(Clone, Copy)]
struct Cell {
    asking: Asking,
    has_stock: bool,
    answers: usize,
    /// The best list earns so many times what the seller's does.
    ratio: f64,
}

impl Cell {
    /// Of all its surveys, two at a time.
    fn surveys(self) -> anyhow::Result<Vec<Figures>> {
        let half = |first: u64| {
            (first..SURVEYS).step_by(2).map(|number| self.survey(number)).collect::<anyhow::Result<Vec<_>>>()
        };
        let (even, odd) = std::thread::scope(|scope| {
            let odd = scope.spawn(|| half(1));
            (half(0), odd.join())
        });
        Ok([even?, odd.ok().context("a survey panicked")??].concat())
    }

    fn survey(self, number: u64) -> anyhow::Result<Figures> {
        let seed = 1000 * self.answers as u64 + number;
        let population = Population::draw(seed, self.has_stock);
        let own = population.sellers_list(self.ratio, number.is_multiple_of(2));
        let choices = self.compared(&population.survey(self.asking, self.answers, !seed), own)?;
        let revenue = population.revenue(own);
        let real_gain = |choice: &Choice| {
            let price = |item| {
                choice.quotes.iter().find(|quote| quote.item == item).map(|quote| quote.price.to_f64())
            };
            population.revenue(ITEMS.map(|item| price(item).unwrap_or(f64::INFINITY))) - revenue
        };
        let better = || {
            choices.iter().filter(|choice| choice.gain.is_some_and(|gain| gain.verdict == Verdict::Better))
        };
        let boldest = choices
            .iter()
            .find(|choice| choice.approach == Approach::PostedTypical)
            .context("no boldest list")?;
        let (gain, real) = (boldest.gain.context("no gain")?, real_gain(boldest));
        let is_covered =
            gain.typical_margin.is_some_and(|margin| (gain.typical.to_f64() - real).abs() <= margin.to_f64());
        let [called, wrong, covered] =
            [better().next().is_some(), better().any(|choice| real_gain(choice) < 0.0), is_covered]
                .map(f64::from);
        Ok([real / revenue, called, wrong, covered])
    }

    fn compared(self, survey: &str, own: List) -> anyhow::Result<Vec<Choice>> {
        let mut options = ReadOptions::default();
        options.form = matches!(self.asking, Asking::Ladder).then_some(Form::YesNo);
        options.population = Some(BUYERS as u64);
        options.supply = Some(if self.has_stock { Supply::Copies(COPIES as u64) } else { Supply::Unlimited });
        // A limit of work, so that every machine gets the same figures. With stock, most of it goes into the bounds.
        let settings = defaults::compare().with(&[("work_limit", "3"), ("threads", "1")])?;
        let mut prices = Vec::new();
        for (item, price) in ITEMS.iter().zip(own) {
            prices.push((item.to_string(), format!("{price:.2}").parse()?));
        }
        Ok(compare(&parse_market(survey.as_bytes(), &options)?.value, Some(&prices), &settings)?.choices)
    }
}

pub fn calls() -> anyhow::Result<Rows> {
    let row = |name: String, surveys: &[Figures]| {
        let mean =
            |figure: usize| surveys.iter().map(|figures| figures[figure]).sum::<f64>() / surveys.len() as f64;
        [name].into_iter().chain((0..4).map(|figure| format!("{:.1}%", 100.0 * mean(figure)))).collect()
    };
    let mut rows = Rows::new();
    for (ratio, sizes) in [(NEAR_THE_BEST, &SIZES[..]), (FAR_FROM_IT, &SIZES[3..])] {
        let (room, mut all) = (format!("{:.0}%", 100.0 * (ratio - 1.0)), Vec::new());
        for (form, asking) in [("ladder", Asking::Ladder), ("brackets", Asking::Brackets(10.0))] {
            for (stock, has_stock) in [("unlimited", false), ("with stock", true)] {
                for &answers in sizes {
                    let surveys = Cell { asking, has_stock, answers, ratio }.surveys()?;
                    rows.push(row(format!("{room}, {form}, {stock}, {answers}"), &surveys));
                    all.extend(surveys);
                }
            }
        }
        rows.push(row(format!("{room}, all {} surveys", all.len()), &all));
    }
    Ok(rows)
}

/// The whole command under its default time limit. Narrow brackets leave hardly any two rows alike.
pub fn speed() -> anyhow::Result<Rows> {
    let (population, mut rows) = (Population::draw(0, false), Rows::new());
    let own = population.sellers_list(FAR_FROM_IT, false);
    let prices = saved(format!(
        "item,price\n{}",
        String::from_iter(ITEMS.iter().zip(own).map(|(item, price)| format!("{item},{price}\n")))
    ))?;
    for (name, asking) in [
        ("ladder", Asking::Ladder),
        ("brackets of 10", Asking::Brackets(10.0)),
        ("brackets of 2", Asking::Brackets(2.0)),
    ] {
        for answers in [400, 4000] {
            let (market, mut command) = (saved(population.survey(asking, answers, 0))?, Command::new(BINARY));
            command.args("compare --supply unlimited --population 1000 --format json --prices".split(' '));
            command.args([prices.path(), market.path()]);
            command.args(matches!(asking, Asking::Ladder).then_some("--form=yes-no"));
            let (answer, seconds, megabytes) = measured(&mut command)?;
            let answer: serde_json::Value = serde_json::from_slice(&answer)?;
            let verdict = answer["options"][2]["gain"]["verdict"].as_str().context("no verdict")?;
            rows.push(vec![
                format!("{name}, {answers}"),
                format!("{seconds:.2}"),
                format!("{megabytes:.0}"),
                verdict.to_owned(),
            ]);
        }
    }
    Ok(rows)
}
