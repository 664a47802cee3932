//! The steps from one price list to the next.
//!
//! A step shifts the price of one item, and often others by the same amount, which keeps the buyers' preferences among them.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use robust_pricing_model::{Item, Money};
use robust_pricing_numerics::power;

use crate::choice::{Liking, Prices};
use crate::judging::problem::{Problem, Segment};

/// The chance that a step withholds its item, and that it goes to a price at which some buyer changes his mind.
const WITHHOLDS: f64 = 0.04;
const FOLLOWS_A_BUYER: f64 = 0.5;

/// Which of a buyer's other items move too.
#[derive(Clone, Copy)]
enum Company {
    None,
    Dearer,
    Cheaper,
    RandomHalf,
    All,
}

const COMPANIES: [Company; 8] = [
    Company::None,
    Company::None,
    Company::None,
    Company::Dearer,
    Company::Cheaper,
    Company::RandomHalf,
    Company::RandomHalf,
    Company::All,
];

/// Changes `prices` into another allowed list, in `item` and perhaps more. Returns the items that it may have changed.
pub(super) fn step(
    problem: &Problem,
    prices: &mut Prices,
    item: Item,
    rng: &mut Xoshiro256PlusPlus,
) -> Vec<Item> {
    let (allowed, before) = (&problem.allowed, prices[item]);
    let bidder = problem.bidders[item].choose(rng).map(|bidder| problem.segment(bidder.0));
    let is_offered = problem.is_offered(prices, item);
    let (target, company) = match bidder {
        _ if is_offered && rng.random_bool(WITHHOLDS) => (allowed.highest[item], Company::None),
        Some(segment) if !is_offered => {
            (turning_prices(segment, prices, item)[rng.random_range(0..4)], Company::None)
        }
        Some(segment) if rng.random_bool(FOLLOWS_A_BUYER) => (
            turning_prices(segment, prices, item)[rng.random_range(0..4)],
            COMPANIES[rng.random_range(0..COMPANIES.len())],
        ),
        _ => (before + random_shift(problem, item, rng), COMPANIES[rng.random_range(0..COMPANIES.len())]),
    };
    prices[item] = allowed.clamp(item, target);
    let (shift, mut touched) = (prices[item] - before, vec![item]);
    for bid in bidder.iter().flat_map(|segment| segment.bids).filter(|bid| bid.item != item) {
        let follows = match company {
            Company::None => break,
            Company::Dearer => prices[bid.item] >= before,
            Company::Cheaper => prices[bid.item] <= before,
            Company::RandomHalf => rng.random(),
            Company::All => true,
        };
        if follows && problem.is_offered(prices, bid.item) {
            prices[bid.item] = allowed.clamp(bid.item, prices[bid.item] + shift);
            touched.push(bid.item);
        }
    }
    if shift.is_positive() {
        allowed.push_up(prices)
    } else {
        allowed.push_down(prices)
    }
    touched.extend(allowed.ascending.iter().flat_map(|&(cheaper, dearer)| [cheaper, dearer]));
    touched
}

/// Small and large shifts are equally likely on a logarithmic scale, from one step to a quarter of the range.
fn random_shift(problem: &Problem, item: Item, rng: &mut Xoshiro256PlusPlus) -> Money {
    let allowed = &problem.allowed;
    let steps = (allowed.highest[item] - allowed.lowest[item]).0 / allowed.grid.step.0;
    let shift = Money(power(steps as f64 / 4.0 + 2.0, rng.random()) as i64 * allowed.grid.step.0);
    if rng.random() { shift } else { -shift }
}

/// The prices of `item` at which a buyer changes his mind: the greatest at which he surely accepts it, surely prefers it
/// to all others, or may prefer it; and the least at which he cannot.
pub(crate) fn turning_prices(segment: Segment, prices: &Prices, item: Item) -> [Money; 4] {
    let own = segment.bids.iter().find(|bid| bid.item == item).expect("a bidder bids for the item");
    let others = || segment.bids.iter().filter(|bid| bid.item != item);
    let to_beat = |rival: Option<Liking>, value: Money| {
        rival.map_or(value, |rival| rival.price_to_beat(item, value)).min(segment.budget)
    };
    let surely =
        to_beat(others().filter_map(|bid| segment.possible_liking(bid, prices[bid.item])).max(), own.low);
    let possibly =
        to_beat(others().filter_map(|bid| segment.sure_liking(bid, prices[bid.item])).max(), own.high);
    [to_beat(None, own.low), surely, possibly, possibly + Money::TICK]
}
