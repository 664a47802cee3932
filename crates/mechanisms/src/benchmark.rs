//! W(X): what a seller who knew the valuations would earn by offering each copy to one buyer at his value.

use robust_pricing_model::{Buyer, Id, Item, Market, Matrix, Money, Score};
use robust_pricing_solvers::{Stop, Transport};

use crate::costs;

/// The best matching on min(x_ik, B_i) - c_k, within the demands and the supply.
pub(crate) fn benchmark(market: &Market, values: &Matrix, stop: &Stop) -> Transport {
    let terms = market.terms();
    let margin =
        |pair @ (buyer, item): (Buyer, Item)| terms.affordable(buyer, values[pair]) - terms.costs[item];
    stop.spend(values.amounts().len(), costs::VALUATION);
    if terms.present().is_empty() {
        return Transport::of_single_items(values, market.demands(), stop);
    }
    let weights_of = |buyer: Buyer| {
        let margins = Item::all(values.items()).map(move |item| (item, margin((buyer, item))));
        margins.filter(|(_, margin): &(Item, Money)| margin.is_positive())
    };
    Transport::solve(weights_of, &market.total_demands(), &market.capacities(), stop)
}

/// The greatest W(X) over all scenarios: a weight that is attained, and a bound. They are equal unless the solve was stopped.
pub(crate) fn greatest_benchmark(market: &Market, stop: &Stop) -> [Score; 2] {
    let valuations = market.valuations();
    let highs =
        if market.is_scenario_set() { &valuations.scenarios } else { std::slice::from_ref(&valuations.high) };
    let best = highs.iter().map(|values| benchmark(market, values, stop));
    best.fold([0, 0], |[weight, bound], best| [weight.max(best.weight), bound.max(best.bound)])
}
