//! A sparse matrix behaves as the full one.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Buyer, Family, Id, Instance, Item, Market, Matrix, Money, Valuations, draws};

const BUYERS: usize = 5;
const ITEMS: usize = 4;

fn pairs() -> impl Iterator<Item = (Buyer, Item)> {
    Item::all(ITEMS).flat_map(|item| Buyer::all(BUYERS).map(move |buyer| (buyer, item)))
}

/// A sparse matrix, and its amounts in the order of `pairs`.
fn drawn(rng: &mut ChaCha8Rng) -> (Matrix, Vec<i64>) {
    let listed: Vec<_> = pairs().filter(|_| rng.random_bool(0.5)).collect();
    let (mut matrix, mut amounts) = (Matrix::sparse(BUYERS, ITEMS, listed.clone()), Vec::new());
    for pair in pairs() {
        amounts.push(0);
        if listed.contains(&pair) {
            matrix[pair] = Money(rng.random_range(0..9));
            *amounts.last_mut().unwrap() = matrix[pair].0;
        }
    }
    (matrix, amounts)
}

fn assert_holds(matrix: &Matrix, amounts: impl IntoIterator<Item = i64>) {
    let amounts: Vec<i64> = amounts.into_iter().collect();
    assert_eq!(pairs().map(|pair| matrix[pair].0).collect::<Vec<_>>(), amounts);
    let positive = pairs().zip(&amounts).filter(|(_, amount)| **amount > 0).map(|(pair, _)| pair);
    assert!(matrix.positive_pairs().eq(positive));
    assert_eq!(matrix.greatest().0, amounts.iter().copied().fold(0, i64::max));
    assert_eq!(*matrix, *matrix.in_full());
}

#[test]
fn every_operation_gives_the_amounts_of_a_plain_list() {
    for seed in 0..300 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let ((one, first), (other, second)) = (drawn(&mut rng), drawn(&mut rng));
        assert!(one.is_sparse() && one.map(|amount| amount + amount).is_sparse());
        assert_eq!(one == other, first == second);
        assert_ne!(one, one.less(|_| Money(1), Money(-1)));
        assert_holds(&one, first.clone());
        assert_holds(&one.map(|amount| amount + Money(1)), first.iter().map(|amount| amount + 1));
        assert_holds(&one.zip(&other, |a, b| a - b), first.iter().zip(&second).map(|(a, b)| a - b));
        let net = pairs().zip(&first).map(|((_, item), amount)| (amount - item.index() as i64).max(-1));
        assert_holds(&one.less(|item| Money(item.index() as i64), Money(-1)), net);
        let mixed = (0..first.len()).map(|at| if at % 3 == 0 { second[at] } else { first[at] });
        assert_holds(&one.mixed(&other, pairs().step_by(3)), mixed);
    }
}

fn sparse_market(side: usize) -> Market {
    let family = Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 8 };
    Instance { family, buyers: side, items: side, demand: 1, seed: 1, repetition: 1 }.generate().unwrap()
}

#[test]
fn a_sparse_market_holds_little_more_than_its_values_however_it_is_made() {
    let market = sparse_market(5000);
    let (low, high) = (&market.valuations().low, &market.valuations().high);
    let mut builder = Market::builder();
    for pair @ (buyer, item) in market.valued_pairs() {
        builder = builder.interval(&market.buyers()[buyer], &market.items()[item], low[pair].0, high[pair].0);
    }
    let known = market.with_valuations(Valuations::intervals(Matrix::clone(low), Matrix::clone(low)));
    let reversed: Vec<Buyer> = Buyer::all(5000).rev().collect();
    for made in [
        builder.build().unwrap(),
        known.with_spread("2%".parse().unwrap()).unwrap(),
        market.with_decimals(2).unwrap().into_owned(),
        market.with_rows(&Vec::from_iter(reversed.iter().map(|&buyer| (buyer, 1)))),
    ] {
        assert_eq!(made.valued_pairs().count(), 40_000);
        assert!(made.valuations().high.amounts().len() <= 45_000);
    }
}

#[test]
fn draws_do_not_depend_on_how_a_market_is_stored() {
    let market = sparse_market(200);
    let Valuations { low, high, .. } = market.valuations();
    let full = Valuations::intervals(low.in_full().into_owned(), high.in_full().into_owned());
    assert!(low.is_sparse() && draws(&market, 1).take(2).eq(draws(&market.with_valuations(full), 1).take(2)));
}
