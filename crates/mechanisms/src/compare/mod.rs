//! What each way of selling guarantees and typically earns on one market, within one time limit.

pub(crate) mod choices;
mod tolerances;

use robust_pricing_model::{Decimal, Market};
use robust_pricing_solvers::{MechanismFamily, Objective, Result, Settings, Stop, solve_until};

use self::choices::{Approach, Choice, Comparison};
use self::tolerances::tolerances;
use crate::family::{check_rules, design_sharing, keeps_rules};
use crate::judging::judge::judge;
use crate::judging::typical::estimate::SEED;
use crate::posted::Shared;
use crate::rules::asked::asks_for_posted;

const ONLY_PUBLIC: &str = "the rows are a sample, so nobody can be assigned an item or made a personal offer";
const NO_RULES: &str = "only posted prices can keep the price rules";
/// From the safest to the boldest.
const POSTED: [Approach; 3] = [Approach::Posted, Approach::PostedBalanced, Approach::PostedTypical];

/// A way of selling, and the envy that it tolerates.
type Step = (Approach, Decimal);

/// Compares envy-free prices, several tolerances, the mechanisms and, if given, the `current` list of
/// item names and prices, by their guaranteed and their typical profit. Of the settings it reads the time limit, which
/// covers all of them, the threads, the monitor and the price rules.
///
/// # Errors
/// If `current` names an unknown item, prices one twice differently, or is past the limits; or if the price rules
/// allow no list, or are given for a scenario set.
pub fn compare(
    market: &Market,
    current: Option<&[(String, Decimal)]>,
    settings: &Settings,
) -> Result<Comparison> {
    let mut rules = Settings::default();
    (rules.objective, rules.step, rules.ending) = (Objective::Revenue, settings.step, settings.ending);
    (rules.ascending, rules.between) = (settings.ascending.clone(), settings.between.clone());
    rules.spelling = settings.spelling;
    let rules = &rules;
    check_rules(market, rules)?;
    Stop::run(settings, |stop| {
        let (mut comparison, mut shared) = (Comparison::default(), Shared::default());
        let plan = plan(market, rules, &mut comparison);
        // The search for a list that beats the given one needs a share too.
        let reserve = if current.is_some() { weight(Approach::PostedImproved) } else { 0.0 };
        let share = |own: f64, later: &[Step]| {
            stop.share(own / (own + reserve + later.iter().map(|step| weight(step.0)).sum::<f64>()))
        };
        let mut given = None;
        if let Some(prices) = current {
            given = Some(Choice::of_current(prices, judge(market, prices, SEED, &share(1.0, &plan))?));
            comparison.current_breaks_rules = !keeps_rules(market, prices, rules)?;
            shared.lists.push(prices.to_vec());
        }
        for (position, &(approach, envy)) in plan.iter().enumerate() {
            let stop = &share(weight(approach), &plan[position + 1..]);
            match choice(market, (approach, envy), rules, &shared, stop) {
                Ok(choice) => {
                    shared.lists.extend(POSTED.contains(&approach).then(|| choice.prices()));
                    comparison.add(choice);
                }
                Err(fault) => comparison.left_out.push((approach, fault.to_string())),
            }
        }
        comparison.share_the_best_lists();
        if let Some(given) = given {
            comparison.choices.extend(improved(market, &comparison, &given, rules, &shared, stop));
            comparison.share_the_best_lists();
            comparison.choices.push(given);
        }
        comparison.choices.sort_by_key(|choice| place(choice.approach));
        comparison.left_out.dedup();
        Ok(comparison)
    })
}

/// The choices in the order of solving. Those that do not suit the market are left out.
fn plan(market: &Market, rules: &Settings, comparison: &mut Comparison) -> Vec<Step> {
    let mut plan = vec![(Approach::EnvyFree, Decimal::ZERO)];
    plan.extend(tolerances(market).into_iter().map(|envy| (Approach::Tolerant, envy)));
    if market.is_scenario_set() {
        plan.push((Approach::Priority, Decimal::ZERO));
    } else {
        // Reserved offers take no time to speak of, but need it all. The safest list uses all that is left for its proof.
        plan.insert(0, (Approach::ReservedOffers, Decimal::ZERO));
        plan.extend(POSTED.into_iter().rev().map(|approach| (approach, Decimal::ZERO)));
    }
    let reason = |approach: Approach| match approach {
        _ if POSTED.contains(&approach) => None,
        _ if market.is_sample() && approach != Approach::Priority => Some(ONLY_PUBLIC),
        _ => asks_for_posted(rules).then_some(NO_RULES),
    };
    comparison.left_out.extend(plan.iter().filter_map(|step| Some((step.0, reason(step.0)?.to_owned()))));
    plan.retain(|step| reason(step.0).is_none());
    plan
}

/// Its part in the time. What a choice leaves goes to the later ones.
fn weight(approach: Approach) -> f64 {
    match approach {
        // It comes first, and finds the start for all posted lists.
        Approach::PostedTypical => 5.0,
        Approach::Posted | Approach::Priority | Approach::PostedBalanced => 3.0,
        Approach::PostedImproved => 2.0,
        _ => 1.0,
    }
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
    /// Prices for one tolerance hold for a greater one, whose search may have run out of time below them.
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

fn choice(
    market: &Market,
    (approach, envy): Step,
    rules: &Settings,
    shared: &Shared,
    stop: &Stop,
) -> Result<Choice> {
    let mut settings = rules.clone();
    (settings.family, settings.caution) = match approach {
        _ if POSTED.contains(&approach) => (Some(MechanismFamily::Posted), Some(caution_of(approach))),
        Approach::Priority => (Some(MechanismFamily::Priority), None),
        Approach::ReservedOffers => (Some(MechanismFamily::ReservedOffers), None),
        _ => {
            settings.envy = envy;
            return Ok(Choice::of_solution(approach, envy, solve_until(market, &settings, stop)?));
        }
    };
    Ok(Choice::of_mechanism(approach, design_sharing(market, &settings, shared, stop)?))
}

/// Where none of the posted lists beats the `current` one, another between them may.
fn improved(
    market: &Market,
    comparison: &Comparison,
    current: &Choice,
    rules: &Settings,
    shared: &Shared,
    stop: &Stop,
) -> Option<Choice> {
    let posted = || comparison.choices.iter().filter(|choice| POSTED.contains(&choice.approach));
    let is_in_reach = posted().any(|choice| choice.profit >= current.profit);
    if !is_in_reach || posted().any(|choice| choice.beats(current)) {
        return None;
    }
    let mut settings = rules.clone();
    settings.floor = Some(current.profit);
    let found = design_sharing(market, &settings, shared, stop).ok()?;
    Some(Choice::of_mechanism(Approach::PostedImproved, found)).filter(|choice| choice.beats(current))
}
