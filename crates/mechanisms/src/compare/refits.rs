//! The lists of a comparison, fitted again to resamples. What each earns there beyond what it earns on the sample itself is
//! its *optimism* (Efron, 1983).

use robust_pricing_model::Market;
use robust_pricing_solvers::{Settings, Stop};

use crate::allotments::VERDICT;
use crate::judging::paired::{Look, Profits, profits};
use crate::judging::resamples::Resamples;
use crate::posted::refit::{Fit, refit};

/// The lists that were fitted to one resample.
pub(super) struct Refit {
    /// The number of the resample.
    pub resample: usize,
    /// For each caution: what its list earns on the resample, less what it earns on the sample.
    pub excesses: Vec<Profits>,
}

/// Resamples that are fitted together.
struct Batch {
    numbers: Vec<usize>,
    fits: Vec<Fit>,
    refits: Vec<Refit>,
}

/// As many as the limits allow. A fit that lacks the work for all its steps goes on with more, once all have had their first.
pub(super) fn refits(resamples: &Resamples, cautions: &[f64], rules: &Settings, stop: &Stop) -> Vec<Refit> {
    let numbers = Vec::from_iter(0..VERDICT.refits);
    let batch = |numbers: &[usize]| Batch { numbers: numbers.to_vec(), fits: Vec::new(), refits: Vec::new() };
    let mut batches = Vec::from_iter(numbers.chunks(VERDICT.fewest_refits).map(batch));
    'rounds: for round in 0..VERDICT.rounds {
        let looks = VERDICT.first_looks * VERDICT.growth.pow(round);
        for batch in
            batches.iter_mut().filter(|batch| round == 0 || batch.fits.iter().any(|fit| !fit.is_settled))
        {
            let next = batch.fitted(resamples, cautions, rules, looks, stop);
            if !next.is_some_and(|next| stop.checkpoint(|| *batch = next)) {
                break 'rounds;
            }
        }
    }
    batches.into_iter().flat_map(|batch| batch.refits).collect()
}

/// A crowd far larger than the sample adds little to the chance in it.
pub(super) fn look_at(resamples: &Resamples, has_guarantee: bool) -> Look {
    let [fewest, most] = VERDICT.people;
    let people = resamples.answers.saturating_mul(VERDICT.people_per_answer).clamp(fewest, most);
    Look { people: people as usize, has_guarantee, leans_low: false }
}

impl Batch {
    /// The same after one more round. None if the run is cut off.
    fn fitted(
        &self,
        resamples: &Resamples,
        cautions: &[f64],
        rules: &Settings,
        looks: usize,
        stop: &Stop,
    ) -> Option<Self> {
        let drawn = self
            .numbers
            .iter()
            .map_while(|&number| (!stop.is_due()).then(|| Some((number, resamples.draw(number)?))));
        let (numbers, markets): (Vec<usize>, Vec<Market>) = drawn.flatten().unzip();
        let fits = refit(&markets, cautions, rules, &self.fits, looks, stop)?;
        let tasks = numbers.iter().zip(&markets).zip(fits.chunks(cautions.len())).collect();
        let refits = stop.map(tasks, |((&resample, market), fits)| {
            let lists = Vec::from_iter(fits.iter().map(|fit| fit.list.clone()));
            let on =
                |market| (!stop.is_due()).then(|| profits(market, &lists, look_at(resamples, true), stop))?;
            let excesses =
                on(market)?.into_iter().zip(on(&resamples.market)?).map(|(there, here)| there - here);
            Some(Refit { resample, excesses: excesses.collect() })
        });
        Some(Self { numbers, fits, refits: refits.into_iter().flatten().collect() })
    }
}
