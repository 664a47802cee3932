//! What each way of selling guarantees on one market, within one time limit.

use robust_pricing_model::{Decimal, Market, Money, Score};

use crate::envy_free::methods::solve_until;
use crate::error::SolveError;
use crate::mechanism::design_until;
use crate::mechanism::verify::guarantee_of;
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
        let share_with =
            |later: usize| stop.share(if later == 0 { 1.0 } else { 1.0 / (later + POSTED_WEIGHT) as f64 });
        let current = current.map(|prices| given(market, prices, &share_with(plan.len()))).transpose()?;
        let mut comparison = Comparison::default();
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
            .map(|offer| Quote { item: offer.item, price: offer.price, buyer: offer.buyer })
            .collect();
        return Ok(Choice {
            approach,
            envy: None,
            profit: found.profit,
            sold: found.sold,
            status: Some(found.status),
            quotes,
        });
    }
    let found = solve_until(market, &settings, stop)?;
    let sold = found.sales.len();
    let quotes = found
        .sales
        .into_iter()
        .map(|sale| Quote { item: sale.item, price: sale.price, buyer: Some(sale.buyer) })
        .collect();
    Ok(Choice { approach, envy: Some(envy), profit: found.profit, sold, status: Some(found.status), quotes })
}

fn given(market: &Market, prices: &[(String, Decimal)], stop: &Stop) -> Result<Choice, SolveError> {
    let (profit, sold) = guarantee_of(market, prices, stop)?;
    let quotes =
        prices.iter().map(|(item, price)| Quote { item: item.clone(), price: *price, buyer: None }).collect();
    Ok(Choice { approach: Approach::Current, envy: None, profit, sold, status: None, quotes })
}

/// Up to five round amounts, from a quarter of the median width to four times it.
fn tolerances(market: &Market) -> Vec<Decimal> {
    let (low, high) = (&market.valuations().low, &market.valuations().high);
    let width = median(market.valued_pairs().map(|pair| high[pair] - low[pair]))
        .or_else(|| Some(median(high.amounts().iter().copied())? / PARTS_OF_A_VALUE));
    // Few ticks still give different amounts.
    let ticks = |(quarters, least): (&Score, Score)| Some(to_two_digits((width? * quarters / 4).max(least)));
    QUARTERS.iter().zip(1..).filter_map(ticks).map(|ticks| market.amount(ticks)).collect()
}

/// Of the positive amounts.
fn median(amounts: impl Iterator<Item = Money>) -> Option<Score> {
    let mut amounts: Vec<Money> = amounts.filter(|amount| amount.is_positive()).collect();
    let middle = amounts.len().checked_sub(1)? / 2;
    Some(amounts.select_nth_unstable(middle).1.wide())
}

fn to_two_digits(ticks: Score) -> Score {
    let step = 10i128.pow(ticks.ilog10().saturating_sub(1));
    (ticks + step / 2) / step * step
}
