//! The check of reserved offers that someone has stated.

use std::collections::BTreeMap;

use robust_pricing_model::{
    Buyer, Item, Market, Matrix, Money, PricedSale, Rules, Score, StatedSolution, Totals, Valuations,
    Violation,
};
use robust_pricing_solvers::Stop;

use crate::benchmark::greatest_benchmark;
use crate::reserved::ranges::{Range, Ranges};
use crate::reserved::risky::{copies_each, copies_offered};

/// Checks that the offers are feasible, and that those which do not say that they may be declined are accepted in every
/// scenario and bring the stated totals. Returns those totals, and the risky offers.
pub(crate) fn check(
    market: &Market,
    stated: &StatedSolution,
) -> Result<(Totals, Vec<PricedSale>), Violation> {
    if market.is_scenario_set() || !stated.sales.iter().any(|sale| sale.may_be_declined == Some(true)) {
        return Ok((stated.verify(Rules::ReservedOffers, market)?.1, Vec::new()));
    }
    // At the highs all are accepted.
    let at_highs = market.with_valuations(Valuations::known(Matrix::clone(&market.valuations().high)));
    let mut sure = stated.clone();
    let (sales, withheld) = (std::mem::take(&mut sure.sales), sure.withheld.clone());
    let (all, mut risky) = (StatedSolution { sales, withheld, ..StatedSolution::default() }, Vec::new());
    for (sale, stated) in all.verify(Rules::ReservedOffers, &at_highs)?.0.into_iter().zip(all.sales) {
        let low = market.amount(market.valuations().low[(sale.buyer, sale.item)].wide());
        if stated.may_be_declined == Some(true) && stated.price > low {
            risky.push(sale)
        } else {
            sure.sales.push(stated)
        }
    }
    Ok((sure.verify(Rules::ReservedOffers, market)?.1, risky))
}

/// The greatest W(X) less what the `risky` offers earn in X: a figure that is attained, and a bound. None if a price is
/// finer than the values.
pub(crate) fn greatest_shortfall(market: &Market, risky: &[PricedSale], stop: &Stop) -> Option<[Score; 2]> {
    if risky.is_empty() {
        return Some(greatest_benchmark(market, stop));
    }
    // For each pair its least margin, and the copies that are offered at that.
    let mut cheapest: BTreeMap<(Buyer, Item), (Money, u64)> = BTreeMap::new();
    for sale in risky {
        let margin =
            Money(sale.prices[0].units_at(market.decimals())? as i64) - market.terms().costs[sale.item];
        let entry = cheapest.entry((sale.buyer, sale.item)).or_insert((margin, 0));
        if margin <= entry.0 {
            *entry = (margin, sale.copies + if margin == entry.0 { entry.1 } else { 0 });
        }
    }
    let ranges = Ranges::new(market);
    let weights = |item: Item, Range { buyer, high, .. }: Range| {
        let Some(&(margin, copies)) = cheapest.get(&(buyer, item)) else { return [high; 2] };
        let declined = margin - Money::TICK;
        let worst = declined.max(high - margin);
        match copies_each(&ranges, buyer, item).filter(|_| copies == copies_offered(&ranges, buyer, item)) {
            Some(1) => [worst; 2],
            Some(_) => [declined, worst],
            None => [declined, high],
        }
    };
    let [attained, bound] = [0, 1].map(|end| ranges.best(|item, range| weights(item, range)[end], stop).best);
    Some([attained.weight, bound.bound])
}
