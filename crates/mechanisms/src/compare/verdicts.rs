//! The gain of each list of a comparison on a sample:
//!
//! ```text
//! gain    = the list's gain on the sample - its mean optimism
//! margin  = 1.645 standard deviations of the gain over resamples, with both lists on the same one
//! verdict = better if gain > margin; worse if gain < -margin; else too close to call
//! ```

use robust_pricing_model::{Decimal, Market, NamedPrice};
use robust_pricing_numerics::{NINETY_PERCENT, standard_deviation};
use robust_pricing_solvers::Stop;

use super::choices::{Approach, Choice, Doubt, POSTED};
use super::gain::{Gain, Verdict};
use super::refits::{Refit, look_at};
use crate::allotments::VERDICT;
use crate::judging::paired::{Look, Profits, profits};
use crate::judging::resamples::Resamples;
use crate::judging::typical::estimate::estimated;

/// Fewer answers than this often agree by chance, and their resamples then show no spread.
const FEWEST_ANSWERS: u64 = 10;
/// Values are scaled down in steps of one in so many.
const SCALE_STEPS: i128 = 20;
const SCALES_AT_ONCE: usize = 4;

/// Gives each of the `choices` its gain over the `given` list. Returns why no verdict could be reached, if so.
pub(super) fn add_gains(
    market: &Market,
    choices: &mut [Choice],
    given: &Choice,
    resampled: Option<(&Resamples, &[Refit])>,
    stop: &Stop,
) -> Option<Doubt> {
    let doubt = match resampled {
        None if market.is_scenario_set() => Some(Doubt::ScenarioSet),
        Some((resamples, refits)) if resamples.answers >= FEWEST_ANSWERS => {
            (refits.len() < VERDICT.fewest_refits).then_some(Doubt::TooFewRefits)
        }
        _ => Some(Doubt::TooFewAnswers),
    };
    let lists = Vec::from_iter(choices.iter().chain([given]).map(Choice::prices));
    let trials = resampled
        .and_then(|(resamples, refits)| Trials::run(resamples, refits, &lists, doubt.is_none(), stop));
    for list in 0..choices.len() {
        let gain = gain_of(market, choices, list, given, trials.as_ref());
        let answers = resampled.filter(|_| doubt.is_none()).map(|(resamples, _)| resamples.answers);
        choices[list].gain = Some(answers.map_or(gain, |answers| gain.judged(answers)));
    }
    if let Some((resamples, _)) = resampled {
        doubt_the_ranges(&resamples.market, choices, &lists, stop);
        add_overstatement(&resamples.market, choices, &lists, stop);
    }
    doubt
}

/// The figures of one `list` among the `choices`, as yet without a verdict.
fn gain_of(
    market: &Market,
    choices: &[Choice],
    list: usize,
    given: &Choice,
    trials: Option<&Trials>,
) -> Gain {
    let choice = &choices[list];
    // Lists that are the same get the same gain: that of the search which may have had the most luck.
    let twins = choices.iter().filter(|twin| twin.has_prices_of(choice));
    let searches = Vec::from_iter(twins.flat_map(|twin| searches_like(twin.approach)));
    let rounded = |amount: f64| match choice.has_prices_of(given) {
        true => Decimal::ZERO,
        false => estimated(amount / market.amount(1).to_f64(), market.decimals()),
    };
    let corrected = |figure: Figure, [own, other]: [Decimal; 2]| {
        let optimisms = searches.iter().filter_map(|&search| trials?.optimism(list, search, figure));
        rounded(own.to_f64() - other.to_f64() - optimisms.fold(0.0, f64::max))
    };
    let margin = |figure: Figure, noise: f64| {
        Some(rounded(NINETY_PERCENT * libm::hypot(trials?.deviation(list, figure)?, noise)))
    };
    let [typical, guarantee]: [Figure; 2] = [|profits| Some(profits.typical), |profits| profits.guarantee];
    // Between lists that are nearly the same, the chance in our own draws can be more than that in the sample.
    let noise = libm::hypot(choice.typical.standard_error(), given.typical.standard_error());
    Gain {
        typical: corrected(typical, [choice.typical.drawn, given.typical.drawn]),
        typical_margin: margin(typical, noise),
        guarantee: corrected(guarantee, [choice.profit, given.profit]),
        guarantee_margin: margin(guarantee, 0.0),
        verdict: Verdict::TooClose,
        holds_down_to: None,
        answers_needed: None,
    }
}

/// The refits that measure a list's optimism, by their place in [`POSTED`]. The improved list lies between the balanced
/// and the boldest.
fn searches_like(approach: Approach) -> Vec<usize> {
    POSTED.iter().position(|&posted| posted == approach).map_or(vec![1, 2], |own| vec![own])
}

/// The typical profit or the guarantee.
type Figure = fn(Profits) -> Option<f64>;

/// What the lists earn. The last of them is the one that was given.
struct Trials<'a> {
    on_sample: Vec<Profits>,
    /// By the number of the resample; none for one that has nobody.
    on_resamples: Vec<Option<Vec<Profits>>>,
    refits: &'a [Refit],
}

impl<'a> Trials<'a> {
    /// They get their grace whatever the limits, and more while the run goes on. A verdict needs more than that of the
    /// typical profit, which is little work beside the refits that have finished.
    fn run(
        resamples: &Resamples,
        refits: &'a [Refit],
        lists: &[Vec<NamedPrice>],
        is_for_verdict: bool,
        stop: &Stop,
    ) -> Option<Self> {
        let free = &stop.regardless();
        let on_sample = profits(&resamples.market, lists, look_at(resamples, true), free)?;
        let mut on_resamples = Vec::new();
        while on_resamples.len() < VERDICT.resamples {
            let done = on_resamples.len();
            let has_work = done == 0 || free.spent() <= VERDICT.grace || stop.goes_on();
            if !has_work && (!is_for_verdict || done >= VERDICT.fewest_resamples) {
                break;
            }
            let look = look_at(resamples, has_work && done < VERDICT.resamples_of_guarantees);
            let numbers = (done..).take(VERDICT.refits).collect();
            on_resamples
                .extend(free.map(numbers, |number| profits(&resamples.draw(number)?, lists, look, free)));
        }
        Some(Self { on_sample, on_resamples, refits })
    }

    /// Of the gain of a list over the resamples.
    fn deviation(&self, list: usize, figure: Figure) -> Option<f64> {
        let gain = |profits: &Vec<Profits>| figure(profits[list] - *profits.last()?);
        let gains = Vec::from_iter(self.on_resamples.iter().flatten().filter_map(gain));
        (gains.len() > 1).then(|| standard_deviation(gains.iter().copied()))
    }

    /// A resample that favours the refitted list mostly favours the list itself too, whose excess has a mean of 0. Taking that
    /// off leaves the mean, and removes most of the noise (a control variate). The seller's list then drops out.
    fn optimism(&self, list: usize, search: usize, figure: Figure) -> Option<f64> {
        let of_refit = |refit: &Refit| {
            let own_excess = self.on_resamples[refit.resample].as_ref()?[list] - self.on_sample[list];
            figure(refit.excesses[search] - own_excess)
        };
        let each = Vec::from_iter(self.refits.iter().filter_map(of_refit));
        (!each.is_empty()).then(|| each.iter().sum::<f64>() / each.len() as f64)
    }
}

fn called_better(choices: &mut [Choice]) -> Vec<(usize, &mut Gain)> {
    let gains =
        choices.iter_mut().enumerate().filter_map(|(list, choice)| Some((list, choice.gain.as_mut()?)));
    gains.filter(|(_, gain)| gain.verdict == Verdict::Better).collect()
}

fn typical_look(leans_low: bool) -> Look {
    Look { people: VERDICT.people_for_overstatement, has_guarantee: false, leans_low }
}

/// Above the usual value people thin out, so a range there has fewer at its top than the typical profit assumes. No number of
/// answers cures that. If a slight lean would take the whole gain, that fall is its margin, and it is too close to call.
fn doubt_the_ranges(market: &Market, choices: &mut [Choice], lists: &[Vec<NamedPrice>], stop: &Stop) {
    let (better, free) = (called_better(choices), &stop.regardless());
    if better.is_empty() {
        return;
    }
    let found =
        free.map(vec![false, true], |leans_low| profits(market, lists, typical_look(leans_low), free));
    let [Some(even), Some(leaning)] = &found[..] else { return };
    for (list, gain) in better {
        let lead = |profits: &[Profits]| profits[list].typical - profits[lists.len() - 1].typical;
        let fall = estimated((lead(even) - lead(leaning)) / market.amount(1).to_f64(), market.decimals());
        if fall >= gain.typical {
            (gain.typical_margin, gain.verdict) = (Some(fall), Verdict::TooClose);
        }
    }
}

/// Scales all values down, step by step, for as long as some better list still typically earns more than the given one.
fn add_overstatement(market: &Market, choices: &mut [Choice], lists: &[Vec<NamedPrice>], stop: &Stop) {
    let (mut ahead, look, free) = (called_better(choices), typical_look(false), &stop.regardless());
    let at = |factor: Decimal| {
        profits(&market.with_scale(factor.to_string().parse().ok()?).ok()?, lists, look, free)
    };
    ahead.iter_mut().for_each(|(_, gain)| gain.holds_down_to = Some(1.into()));
    let factors =
        Vec::from_iter((1..SCALE_STEPS).rev().map(|step| Decimal::new(100 * step / SCALE_STEPS, 2)));
    for factors in factors.chunks(SCALES_AT_ONCE) {
        if ahead.is_empty() {
            return;
        }
        for (&factor, found) in factors.iter().zip(free.map(factors.to_vec(), at)) {
            let is_ahead = |list: usize| {
                found.as_ref().is_some_and(|found| found[list].typical > found[lists.len() - 1].typical)
            };
            ahead.retain(|&(list, _)| is_ahead(list));
            ahead.iter_mut().for_each(|(_, gain)| gain.holds_down_to = Some(factor));
        }
    }
}
