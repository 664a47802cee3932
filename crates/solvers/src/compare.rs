//! What each way of selling guarantees on one market, within one time limit.

use std::collections::BTreeMap;

use robust_pricing_model::{Buyer, Decimal, Item, Market, Money, Score};

use crate::envy_free::methods::solve_until;
use crate::error::SolveError;
use crate::mechanism::design::MarginsOfError;
use crate::mechanism::design_until;
use crate::mechanism::verify::{guarantee_of, margins_of};
use crate::named::named;
use crate::settings::{MechanismFamily, Objective, Settings};
use crate::status::Status;
use crate::stop::Stop;

/// The tolerances are these many quarters of the median width. No envy binds far beyond the widest range.
const QUARTERS: [Score; 5] = [1, 2, 4, 8, 16];
/// Known values have no width, and this part of the median value stands in for it.
const PARTS_OF_A_VALUE: Score = 20;
/// Posted prices come last, and count as this many choices when the time is shared out.
const POSTED_WEIGHT: usize = 3;
const ONLY_PUBLIC: &str = "the rows are a sample, so nobody can be assigned an item or made a personal offer";

named! {
    /// A way of selling.
    Approach {
        /// Frozen prices at which nobody envies.
        EnvyFree = "envy_free",
        /// Frozen prices at which envy up to a tolerance does not count.
        Tolerant = "tolerant",
        /// One price list, for buyers who come in any order.
        Posted = "posted",
        /// One price list for a scenario set, for buyers who come in the order listed.
        Priority = "priority",
        /// An offer to one buyer for each copy.
        ReservedOffers = "reserved_offers",
        /// The price list that was given.
        Current = "current",
    }
}

/// One line of a price list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quote {
    /// The item's name.
    pub item: String,
    /// Its price.
    pub price: Decimal,
    /// Who gets a copy, unless anyone may.
    pub buyer: Option<String>,
    /// How many copies that buyer gets: 1, unless the market has counts. None if anyone may.
    pub copies: Option<u64>,
}

/// One way of selling, with its prices and what they guarantee.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// Which it is.
    pub approach: Approach,
    /// The envy that it tolerates; none if it sets no limit.
    pub envy: Option<Decimal>,
    /// The revenue less the costs that it brings at the least.
    pub profit: Decimal,
    /// The copies that it sells at the least.
    pub sold: usize,
    /// Whether its prices are proved best of their kind; none for the list that was given.
    pub status: Option<Status>,
    /// Its prices.
    pub quotes: Vec<Quote>,
    /// For a public list on a sample: how far the figures may be from those of its population.
    pub margins_of_error: Option<MarginsOfError>,
}

/// The ways of selling on one market.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Comparison {
    /// From the least envy to the most, and then the list that was given.
    pub choices: Vec<Choice>,
    /// The ways that do not suit the market, each with the reason.
    pub left_out: Vec<(Approach, String)>,
}

/// Compares envy-free prices, several tolerances, the mechanisms and, if given, the `current` list of
/// item names and prices, by their guaranteed profit. Of the settings it reads the time limit, which
/// covers all of them, the threads and the monitor.
///
/// # Errors
/// If `current` names an unknown item, prices one twice differently, or is past the limits.
pub fn compare(
    market: &Market,
    current: Option<&[(String, Decimal)]>,
    settings: &Settings,
) -> Result<Comparison, SolveError> {
    settings.run(|stop| {
        let mut plan = vec![(Approach::EnvyFree, Decimal::ZERO)];
        plan.extend(tolerances(market).into_iter().map(|envy| (Approach::Tolerant, envy)));
        if market.is_scenario_set() {
            plan.push((Approach::Priority, Decimal::ZERO));
        } else {
            // Reserved offers take no time to speak of, but need it all.
            plan.insert(0, (Approach::ReservedOffers, Decimal::ZERO));
            plan.push((Approach::Posted, Decimal::ZERO));
        }
        let mut comparison = Comparison::default();
        let is_personal =
            |step: &mut (Approach, Decimal)| !matches!(step.0, Approach::Posted | Approach::Priority);
        for (approach, _) in plan.extract_if(.., |step| market.is_sample() && is_personal(step)) {
            comparison.left_out.push((approach, ONLY_PUBLIC.to_owned()));
        }
        let share_with =
            |later: usize| stop.share(if later == 0 { 1.0 } else { 1.0 / (later + POSTED_WEIGHT) as f64 });
        let current = current.map(|prices| given(market, prices, &share_with(plan.len()))).transpose()?;
        for (position, &(approach, envy)) in plan.iter().enumerate() {
            match choice(market, approach, envy, &share_with(plan.len() - position - 1)) {
                Ok(choice) => comparison.add(choice),
                Err(fault) => comparison.left_out.push((approach, fault.to_string())),
            }
        }
        comparison.left_out.dedup();
        comparison.choices.sort_by_key(|choice| choice.approach == Approach::ReservedOffers);
        comparison.choices.extend(current);
        Ok(comparison)
    })
}

impl Comparison {
    /// Prices for one tolerance hold for a greater one, whose search may have run out of time below them.
    fn add(&mut self, choice: Choice) {
        let better = self
            .choices
            .last()
            .filter(|last| last.envy.and(choice.envy).is_some() && last.profit > choice.profit);
        self.choices.push(match better.cloned() {
            Some(Choice { profit, sold, quotes, .. }) => Choice { profit, sold, quotes, ..choice },
            None => choice,
        });
    }
}

fn choice(market: &Market, approach: Approach, envy: Decimal, stop: &Stop) -> Result<Choice, SolveError> {
    let family = match approach {
        Approach::Posted => Some(MechanismFamily::Posted),
        Approach::Priority => Some(MechanismFamily::Priority),
        Approach::ReservedOffers => Some(MechanismFamily::ReservedOffers),
        _ => None,
    };
    let settings = Settings { objective: Objective::Revenue, family, envy, ..Settings::default() };
    if family.is_some() {
        let found = design_until(market, &settings, stop)?;
        let quotes = found
            .offers
            .into_iter()
            .map(|offer| Quote {
                item: offer.item,
                price: offer.price,
                buyer: offer.buyer,
                copies: offer.copies,
            })
            .collect();
        return Ok(Choice {
            approach,
            envy: None,
            profit: found.profit,
            sold: found.sold,
            status: Some(found.status),
            quotes,
            margins_of_error: found.margins_of_error,
        });
    }
    let found = solve_until(market, &settings, stop)?;
    let sold = found.sold();
    let quotes = found
        .sales
        .into_iter()
        .map(|sale| Quote {
            item: sale.item,
            price: sale.price,
            buyer: Some(sale.buyer),
            copies: Some(sale.copies),
        })
        .collect();
    Ok(Choice {
        approach,
        envy: Some(envy),
        profit: found.profit,
        sold,
        status: Some(found.status),
        quotes,
        margins_of_error: None,
    })
}

fn given(market: &Market, prices: &[(String, Decimal)], stop: &Stop) -> Result<Choice, SolveError> {
    let (profit, sold) = guarantee_of(market, prices, stop)?;
    let quotes = prices
        .iter()
        .map(|(item, price)| Quote { item: item.clone(), price: *price, buyer: None, copies: None })
        .collect();
    Ok(Choice {
        approach: Approach::Current,
        envy: None,
        profit,
        sold,
        status: None,
        quotes,
        margins_of_error: margins_of(market, prices, stop)?,
    })
}

/// Up to five round amounts, from a quarter of the median width to four times it.
fn tolerances(market: &Market) -> Vec<Decimal> {
    let (low, high, counts) = (&market.valuations().low, &market.valuations().high, &market.terms().counts);
    let median_of = |amount: &dyn Fn((Buyer, Item)) -> Money| {
        median(market.valued_pairs().map(|pair| (amount(pair), counts[pair.0])))
    };
    let width = median_of(&|pair| high[pair] - low[pair])
        .or_else(|| Some(median_of(&|pair| high[pair])? / PARTS_OF_A_VALUE));
    // Few ticks still give different amounts.
    let ticks = |(quarters, least): (&Score, Score)| Some(to_two_digits((width? * quarters / 4).max(least)));
    QUARTERS.iter().zip(1..).filter_map(ticks).map(|ticks| market.amount(ticks)).collect()
}

/// Of the positive amounts, each of which comes with how often it occurs.
fn median(amounts: impl Iterator<Item = (Money, u64)>) -> Option<Score> {
    let mut counts = BTreeMap::<Money, u128>::new();
    for (amount, count) in amounts.filter(|(amount, _)| amount.is_positive()) {
        *counts.entry(amount).or_default() += u128::from(count);
    }
    let mut below = counts.values().sum::<u128>().checked_sub(1)? / 2;
    for (amount, count) in counts {
        let Some(rest) = below.checked_sub(count) else { return Some(amount.wide()) };
        below = rest;
    }
    None
}

fn to_two_digits(ticks: Score) -> Score {
    let step = 10i128.pow(ticks.ilog10().saturating_sub(1));
    (ticks + step / 2) / step * step
}
