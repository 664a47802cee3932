//! W(X): what a seller who knew the valuations would earn by offering each copy to one buyer at his value.

use robust_pricing_model::{Buyer, Id, Item, Market, Matrix, Money, PerBuyer};

use crate::numerics::matching::Matching;
use crate::numerics::transport::Transport;
use crate::stop::Stop;

/// The best matching on min(x_ik, B_i) - c_k, within the demands and the supply.
pub(crate) fn benchmark(market: &Market, values: &Matrix, stop: &Stop) -> Transport {
    let terms = market.terms();
    let margin =
        |pair @ (buyer, item): (Buyer, Item)| terms.affordable(buyer, values[pair]) - terms.costs[item];
    if terms.present().is_empty() {
        return of_single_items(values, market, stop);
    }
    let weights_of = |buyer: Buyer| {
        let margins = Item::all(values.items()).map(move |item| (item, margin((buyer, item))));
        margins.filter(|(_, margin): &(Item, Money)| margin.is_positive())
    };
    Transport::solve(weights_of, &market.total_demands(), &market.capacities(), stop)
}

/// The paper's market needs no heaps.
fn of_single_items(values: &Matrix, market: &Market, stop: &Stop) -> Transport {
    let Matching { allocation, utilities, prices, bound, .. } =
        Matching::solve(values, market.demands(), stop);
    let mut holdings = PerBuyer::filled(values.buyers(), Vec::new());
    for (buyer, item) in allocation.pairs() {
        holdings[buyer].push((item, 1));
    }
    Transport { holdings, utilities, prices, weight: allocation.total(values), bound }
}
