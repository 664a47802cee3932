//! What each way of selling guarantees and typically earns on one market, within one limit.

pub(crate) mod choices;
mod frozen;
pub(crate) mod gain;
mod refits;
mod tolerances;
mod verdicts;

use std::sync::atomic::{AtomicBool, Ordering};

use robust_pricing_model::{Decimal, Market};
use robust_pricing_solvers::{
    InTurns, MechanismFamily, Objective, Result, Settings, Stop, check_limits, in_turns,
};

use self::choices::{Approach, Choice, Comparison, POSTED};
use self::refits::refits;
use self::tolerances::tolerances;
use self::verdicts::add_gains;
use crate::allotments::{COMPARE, VERDICT};
use crate::family::{check_rules, design_sharing, keeps_rules};
use crate::judging::judge::judge;
use crate::judging::resamples::Resamples;
use crate::judging::typical::estimate::SEED;
use crate::posted::Shared;
use crate::rules::asked::asks_for_posted;

const ONLY_PUBLIC: &str = "the rows are a sample, so nobody can be assigned an item or made a personal offer";
const NO_RULES: &str = "only posted prices can keep the price rules";

/// Compares envy-free prices, several tolerances, the mechanisms and, if given, the `current` list of
/// item names and prices, by their guaranteed and their typical profit. Of the settings it reads the limits, which
/// cover all of them, the threads, the monitor and the price rules. On a sample, each list gets its [`Gain`](gain::Gain)
/// over the `current` one.
///
/// # Errors
/// If `current` names an unknown item, prices one twice differently, or is past the limits; or if the price rules
/// allow no list, or are given for a scenario set.
pub fn compare(
    market: &Market,
    current: Option<&[(String, Decimal)]>,
    settings: &Settings,
) -> Result<Comparison> {
    check_limits(settings)?;
    compare_until(market, current, settings, &Stop::start(settings))
}

pub(crate) fn compare_until(
    market: &Market,
    current: Option<&[(String, Decimal)]>,
    settings: &Settings,
    stop: &Stop,
) -> Result<Comparison> {
    let mut rules = Settings::default();
    (rules.objective, rules.step, rules.ending) = (Objective::Revenue, settings.step, settings.ending);
    (rules.ascending, rules.between) = (settings.ascending.clone(), settings.between.clone());
    (rules.apart, rules.spelling) = (settings.apart, settings.spelling);
    let rules = &rules;
    check_rules(market, rules)?;
    let (shared, mut comparison) = (&Shared::default(), Comparison::default());
    let stop = &stop.among(POSTED.len() + usize::from(current.is_some()));
    let plan = plan(market, rules, &mut comparison);
    let mut given = None;
    if let Some(prices) = current {
        given =
            Some(Choice::of_current(prices, judge(market, prices, SEED, &stop.up_to(COMPARE.given_list))?));
        comparison.current_breaks_rules = !keeps_rules(market, prices, rules)?;
        shared.add_list(prices.to_vec());
    }
    let to_beat = given.as_ref().filter(|_| !market.is_scenario_set());
    let (resamples, mut refitted) = (to_beat.and_then(|_| Resamples::of(market)), Vec::new());
    let refitting = resamples.as_ref().map(|resamples| {
        let cautions = POSTED.map(|approach| caution_of(approach).to_f64());
        let slot = &mut refitted;
        in_turns(VERDICT.weight, move |stop| *slot = refits(resamples, &cautions, rules, &stop.unseen()))
    });
    let mut improved = None;
    for (approach, found) in search_in_turns(market, plan, to_beat, rules, shared, refitting, stop) {
        match found {
            _ if approach == Approach::PostedImproved => improved = found.ok(),
            Ok(choice) => comparison.add(choice),
            Err(fault) => comparison.left_out.push((approach, fault.to_string())),
        }
    }
    comparison.share_the_best_lists();
    if let Some(given) = given {
        // Where none of the posted lists beats the given one, another between them may.
        let is_beaten =
            comparison.choices.iter().any(|choice| POSTED.contains(&choice.approach) && choice.beats(&given));
        comparison.choices.extend(improved.filter(|improved| !is_beaten && improved.beats(&given)));
        comparison.share_the_best_lists();
        if market.is_sample() {
            let resampled = resamples.as_ref().map(|resamples| (resamples, &refitted[..]));
            comparison.doubt = add_gains(market, &mut comparison.choices, &given, resampled, stop);
        }
        comparison.choices.push(given);
    }
    comparison.choices.sort_by_key(|choice| place(choice.approach));
    comparison.left_out.dedup();
    Ok(Comparison { work: stop.work(), ..comparison })
}

/// The ways of selling that suit the market. The others are left out.
fn plan(market: &Market, rules: &Settings, comparison: &mut Comparison) -> Vec<Approach> {
    let mut plan = match market.is_scenario_set() {
        true => vec![Approach::EnvyFree, Approach::Tolerant, Approach::Priority],
        false => [&[Approach::ReservedOffers, Approach::EnvyFree, Approach::Tolerant], &POSTED[..]].concat(),
    };
    plan.retain(|&approach| approach != Approach::Tolerant || !tolerances(market).is_empty());
    let reason = |approach: Approach| match approach {
        _ if POSTED.contains(&approach) => None,
        _ if market.is_sample() && approach != Approach::Priority => Some(ONLY_PUBLIC),
        _ => asks_for_posted(rules).then_some(NO_RULES),
    };
    comparison
        .left_out
        .extend(plan.iter().filter_map(|&approach| Some((approach, reason(approach)?.to_owned()))));
    plan.retain(|&approach| reason(approach).is_none());
    plan
}

/// The choices of the `plan`, the frozen prices first; and, unless another beats the list `to_beat`, the boldest list that
/// guarantees as much as that. The `refitting` takes turns with them.
fn search_in_turns(
    market: &Market,
    mut plan: Vec<Approach>,
    to_beat: Option<&Choice>,
    rules: &Settings,
    shared: &Shared,
    refitting: Option<InTurns>,
    stop: &Stop,
) -> Vec<(Approach, Result<Choice>)> {
    let has_frozen = plan.contains(&Approach::EnvyFree);
    plan.retain(|approach| !matches!(approach, Approach::EnvyFree | Approach::Tolerant));
    let (floor, is_beaten) = (to_beat.map(|list| list.profit), &AtomicBool::new(false));
    plan.extend(floor.map(|_| Approach::PostedImproved));
    let (mut frozen, mut others) = (Vec::new(), Vec::from_iter(plan.iter().map(|_| None)));
    let mut steps = Vec::new();
    if has_frozen {
        steps.push(in_turns(COMPARE.frozen_weight, |stop| {
            frozen = frozen::choices(market, rules, &stop.unseen())
        }));
    }
    for (&approach, slot) in plan.iter().zip(&mut others) {
        steps.push(in_turns(weight(approach), move |stop| {
            if approach == Approach::PostedImproved {
                // In a small market the others end meanwhile, and mostly leave it nothing to do.
                for _ in 0..COMPARE.improved_waits {
                    if !stop.skip_turn() {
                        break;
                    }
                }
                if is_beaten.load(Ordering::Relaxed) {
                    return;
                }
            }
            // The monitor follows the safest list.
            let stop = &if approach == Approach::Posted { stop.clone() } else { stop.unseen() };
            let found = design_sharing(market, &settings_of(approach, floor, rules), shared, stop);
            let found = found.map(|found| Choice::of_mechanism(approach, found));
            if let Some(list) = found.as_ref().ok().filter(|_| POSTED.contains(&approach)) {
                stop.checkpoint(|| {
                    shared.add_list(list.prices());
                    is_beaten.fetch_or(to_beat.is_some_and(|given| list.beats(given)), Ordering::Relaxed);
                });
            }
            *slot = Some((approach, found));
        }));
    }
    steps.extend(refitting.map(|(weight, step)| in_turns(weight, step)));
    stop.take_turns(steps);
    frozen.into_iter().chain(others.into_iter().flatten()).collect()
}

fn weight(approach: Approach) -> u64 {
    match approach {
        Approach::PostedBalanced | Approach::PostedTypical => COMPARE.blend_weight,
        Approach::PostedImproved => COMPARE.improved_weight,
        _ => COMPARE.safest_weight,
    }
}

fn settings_of(approach: Approach, floor: Option<Decimal>, rules: &Settings) -> Settings {
    let mut settings = rules.clone();
    match approach {
        Approach::Priority => settings.family = Some(MechanismFamily::Priority),
        Approach::ReservedOffers => settings.family = Some(MechanismFamily::ReservedOffers),
        Approach::PostedImproved => settings.floor = floor,
        _ => settings.caution = Some(caution_of(approach)),
    }
    settings
}

fn caution_of(approach: Approach) -> Decimal {
    match approach {
        Approach::PostedBalanced => Decimal::new(5, 1),
        Approach::PostedTypical => Decimal::ZERO,
        _ => Decimal::from(1),
    }
}

fn place(approach: Approach) -> usize {
    match approach {
        Approach::EnvyFree | Approach::Tolerant => 0,
        Approach::Posted | Approach::Priority => 1,
        Approach::PostedBalanced => 2,
        Approach::PostedTypical => 3,
        Approach::PostedImproved => 4,
        Approach::ReservedOffers => 5,
        Approach::Current => 6,
    }
}

impl Comparison {
    /// Prices for one tolerance hold for a greater one, whose search may have been cut off below them.
    fn add(&mut self, choice: Choice) {
        let better = self
            .choices
            .last()
            .filter(|last| last.envy.and(choice.envy).is_some() && last.profit > choice.profit);
        self.choices.push(match better.cloned() {
            Some(Choice { profit, typical, sold, quotes, .. }) => {
                Choice { profit, typical, sold, quotes, ..choice }
            }
            None => choice,
        });
    }

    /// The search under one caution may find a list that is better by the measure of another, which then takes it.
    fn share_the_best_lists(&mut self) {
        let found: Vec<Choice> =
            self.choices.iter().filter(|choice| choice.caution.is_some()).cloned().collect();
        for choice in self.choices.iter_mut().filter(|choice| POSTED.contains(&choice.approach)) {
            let caution = caution_of(choice.approach).to_f64();
            let blend = |choice: &Choice| {
                caution * choice.profit.to_f64() + (1.0 - caution) * choice.typical.profit.to_f64()
            };
            for other in &found {
                // Luck in the draws that are reported must not choose the list.
                let is_clear = caution == 1.0 || other.typical.differs_from(choice.typical);
                if other.beats(choice) || (is_clear && blend(other) > blend(choice)) {
                    *choice = Choice { approach: choice.approach, status: choice.status, ..other.clone() };
                }
            }
        }
    }
}
