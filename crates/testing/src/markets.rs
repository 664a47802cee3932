//! Random small markets, rich in ties, zeros, zero widths, rectangles and demands.

use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use robust_pricing_model::{
    Buyer, Family, Id, Instance, Item, Market, Matrix, Money, Supply, Terms, Valuations, Width,
};

pub fn matrix(buyers: usize, items: usize, cell: impl Fn(usize) -> i64) -> Matrix {
    let mut matrix = Matrix::zeros(buyers, items);
    (0..buyers * items).for_each(|position| {
        matrix[(Buyer::at(position / items), Item::at(position % items))] = Money(cell(position))
    });
    matrix
}

fn amounts(count: usize, most: i64) -> impl Strategy<Value = Vec<i64>> {
    vec(prop_oneof![1 => Just(0), 6 => 0..=most], count)
}

fn demands(buyers: usize) -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![Just(vec![1; buyers]), vec(1..=3usize, buyers)]
}

pub fn weight() -> impl Strategy<Value = &'static str> {
    select(vec!["0", "0", "0", "0.5", "0.13", "1"])
}

/// `scales` are pairs of the greatest low and the greatest width.
pub fn intervals(side: usize, scales: &[(i64, i64)]) -> impl Strategy<Value = Market> + use<> {
    sized_intervals(1..=side, 1..=side, scales)
}

/// More items than buyers, with intervals so wide that a buyer's best items overlap.
pub fn spare_items(most_buyers: usize, most_items: usize) -> impl Strategy<Value = Market> + use<> {
    sized_intervals(2..=most_buyers, most_buyers + 1..=most_items, &[(6, 6), (12, 8), (20, 20), (40, 15)])
}

fn sized_intervals(
    buyers: RangeInclusive<usize>,
    items: RangeInclusive<usize>,
    scales: &[(i64, i64)],
) -> impl Strategy<Value = Market> + use<> {
    (buyers, items, select(scales.to_vec())).prop_flat_map(|(buyers, items, (most, width))| {
        (demands(buyers), amounts(buyers * items, most), amounts(buyers * items, width)).prop_map(
            move |(demands, lows, widths)| {
                let (low, high) =
                    (matrix(buyers, items, |at| lows[at]), matrix(buyers, items, |at| lows[at] + widths[at]));
                Market::numbered(demands, Valuations::intervals(low, high))
            },
        )
    })
}

pub const ORDINARY: &[(i64, i64)] =
    &[(3, 0), (3, 1), (8, 2), (20, 0), (20, 3), (100, 10), (500, 5), (500, 100)];
pub const HUGE: &[(i64, i64)] = &[
    (1_000_000_000, 50_000_000),
    (1_800_000_000_000_000_000, 200_000_000_000_000_000),
    (2_000_000_000_000_000_000, 0),
];

/// Up to four scenarios, each a base market plus noise.
pub fn scenario_sets(side: usize, scales: &[(i64, i64)]) -> impl Strategy<Value = Market> + use<> {
    (1..=side, 1..=side, select(scales.to_vec())).prop_flat_map(|(buyers, items, (most, noise))| {
        (demands(buyers), amounts(buyers * items, most), vec(amounts(buyers * items, noise), 1..=4)).prop_map(
            move |(demands, base, noises)| {
                let scenarios = noises.iter().map(|noise| matrix(buyers, items, |at| base[at] + noise[at]));
                Market::numbered(demands, Valuations::scenario_set(scenarios.collect()))
            },
        )
    })
}

/// One market of each family and shape that experiments use, with about `side` buyers.
pub fn families(side: usize, seed: u64) -> Vec<Market> {
    let uniform = |delta| Family::Uniform { min: 10, max: 500, delta: Width::Ticks(delta) };
    let shapes = [
        (uniform(30), side, side, 1),
        (uniform(5), side, side, 1),
        (uniform(0), side, side, 1),
        (uniform(30), side / 2, side * 3 / 2, 1),
        (uniform(10), side / 2, side, 2),
        (Family::Correlated { spread: "2%".parse().unwrap() }, side, side, 1),
        (Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 3 }, side, side, 1),
        (Family::Scenarios { min: 10, max: 500, spread: "5%".parse().unwrap(), scenarios: 4 }, side, side, 1),
    ];
    shapes
        .map(|(family, buyers, items, demand)| {
            Instance { family, buyers, items, demand, seed, repetition: 1 }.generate().unwrap()
        })
        .to_vec()
}

/// Values a few ticks from 10^5 to 10^12, from half of that or from nothing, with widths of a few ticks or a few percent.
pub fn near_ties() -> impl Strategy<Value = Market> {
    (2..=4usize, 2..=4usize, 5..=12u32, 0..5usize).prop_flat_map(|(buyers, items, power, kind)| {
        let top = 10i64.pow(power);
        let low = prop_oneof![6 => top - 9..=top, 2 => top / 2..top / 2 + 9, 1 => 0..9i64, 2 => Just(0)];
        let width = prop_oneof![4 => Just(0), 3 => 0..4i64, 1 => 0..top / 12];
        (demands(buyers), vec(low, buyers * items), vec(width, buyers * items)).prop_map(
            move |(demands, lows, widths)| {
                let low = matrix(buyers, items, |at| lows[at]);
                let widened = |parity: Option<usize>| {
                    matrix(buyers, items, |at| lows[at] + if parity == Some(at % 2) { 0 } else { widths[at] })
                };
                let valuations = match kind {
                    0 => Valuations::scenario_set(vec![widened(Some(0)), widened(Some(1))]),
                    1 => Valuations::known(low),
                    _ => Valuations::intervals(low, widened(None)),
                };
                Market::numbered(demands, valuations)
            },
        )
    })
}

/// Gives half of the markets costs of up to `most`.
pub fn with_costs(markets: impl Strategy<Value = Market>, most: i64) -> impl Strategy<Value = Market> {
    markets.prop_flat_map(move |market| {
        let items = market.items().count();
        prop_oneof![Just(vec![0; items]), amounts(items, most)].prop_map(move |costs| {
            let costs = costs.into_iter().map(Money).collect();
            market.clone().with_terms(Terms { costs, ..market.terms().clone() })
        })
    })
}

/// Gives each market some of the three terms, with budgets up to `most` and costs up to half of that.
pub fn with_terms(markets: impl Strategy<Value = Market>, most: i64) -> impl Strategy<Value = Market> {
    markets.prop_flat_map(move |market| {
        let (buyers, items) = (market.buyers().count(), market.items().count());
        let supply = prop_oneof![1 => Just(Supply::Copies(0)), 9 => (1..=3u64).prop_map(Supply::Copies), 2 => Just(Supply::Unlimited)];
        let supplies = prop_oneof![1 => Just(vec![Supply::ONE; items]), 1 => Just(vec![Supply::Unlimited; items]), 3 => vec(supply, items)];
        let costs = prop_oneof![Just(vec![0; items]), amounts(items, most / 2)];
        let budgets = prop_oneof![Just(vec![None; buyers]), vec(proptest::option::of((0..=most).prop_map(Money)), buyers)];
        (supplies, costs, budgets).prop_map(move |(supplies, costs, budgets)| {
            let costs = costs.into_iter().map(Money).collect();
            market.clone().with_terms(Terms { supplies: supplies.into(), costs, budgets: budgets.into(), ..market.terms().clone() })
        })
    })
}

/// In unlimited supply, with counts, and with costs and budgets up to `most`.
pub fn unlimited(markets: impl Strategy<Value = Market>, most: i64) -> impl Strategy<Value = Market> {
    with_terms(markets, most).prop_flat_map(|market| {
        vec(prop_oneof![3 => Just(1u64), 1 => 2..40u64], market.buyers().count()).prop_map(move |counts| {
            let terms = Terms { counts: counts.into(), ..market.terms().clone() };
            market.clone().with_terms(terms).with_supply(Supply::Unlimited)
        })
    })
}

/// Gives the rows counts of up to three, which come to at most `most` buyers.
pub fn with_counts(markets: impl Strategy<Value = Market>, most: u64) -> impl Strategy<Value = Market> {
    let counted = (markets, vec(1..=3u64, 4)).prop_map(|(market, counts)| {
        let counts = counts[..market.buyers().count()].to_vec();
        market.with_counts(counts.into()).unwrap()
    });
    counted.prop_filter("too many buyers", move |market| market.population() <= most)
}

pub fn repeated(market: &Market) -> Market {
    let rows = market.terms().counts.iter().flat_map(|(buyer, &count)| vec![(buyer, 1); count as usize]);
    market.with_rows(&Vec::from_iter(rows))
}
