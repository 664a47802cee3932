//! Rounding heuristics: from the relaxation's fractional solution to allocations that can be priced.

use robust_pricing_model::{Allocation, Buyer, Id, Item, Kernel, Money, PerBuyer, PerItem, Priced};

use crate::blocks::least_price::most_utility;
use crate::blocks::matching::Matching;
use crate::costs;
use crate::cut::Cut;
use crate::goal::Goal;
use crate::interface::stop::Stop;
use crate::search::domain::Domain;
use crate::search::formulation::Column;
use crate::without_envy::repair;

/// Half of the roundings take each buyer's utility at one of these shares of the relaxation's
/// solution, in turn. The others start from a priced allocation.
const QUANTILES: [f64; 3] = [0.5, 0.25, 0.75];

/// The best of a few roundings of `support`. `turn` varies them from call to call.
pub(crate) fn round(
    goal: &Goal,
    cut: &Cut,
    domain: &Domain,
    support: &[(Column, f64)],
    turn: usize,
    stop: &Stop,
) -> Priced {
    let (kernel, allocation) = (&goal.kernel, by_share(goal, support));
    let first = match kernel.price(allocation.clone()) {
        Ok(priced) => priced,
        Err(_) if kernel.is_optimistic() => by_scenario(kernel, &allocation, stop),
        Err(_) => repair(kernel, allocation, stop),
    };
    let utilities = match QUANTILES.get(turn % (2 * QUANTILES.len())) {
        Some(&share) => quantiles(goal, support, share),
        None => utilities_of(kernel, &first),
    };
    let second = by_utilities(goal, cut, domain, utilities, stop);
    std::cmp::max_by_key(first, second, |priced| goal.score(priced))
}

pub(crate) fn utilities_of(kernel: &Kernel, priced: &Priced) -> PerBuyer<Money> {
    let mut utilities = PerBuyer::filled(kernel.buyers(), Money::ZERO);
    for (buyer, item) in priced.allocation.pairs() {
        utilities[buyer] = priced.utilities[item];
    }
    utilities
}

/// Takes the pairs in the order of their share in the relaxation's solution.
pub(crate) fn by_share(goal: &Goal, support: &[(Column, f64)]) -> Allocation {
    let shares = support
        .chunk_by(|a, b| a.0.pair() == b.0.pair())
        .map(|columns| (columns.iter().map(|column| column.1).sum(), columns[0].0.pair()));
    let mut shares: Vec<(f64, (Buyer, Item))> = shares.collect();
    shares.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut allocation = Allocation::nothing_sold(goal.kernel.items());
    let mut room = goal.kernel.demands.clone();
    for (_, (buyer, item)) in shares {
        if allocation[item].is_none() && room[buyer] > 0 {
            allocation[item] = Some(buyer);
            room[buyer] -= 1;
        }
    }
    allocation
}

/// Takes the scenario in which `favoured` pairs are at their highs, and matches the items that they cover.
fn by_scenario(kernel: &Kernel, favoured: &Allocation, stop: &Stop) -> Priced {
    let mut edges = PerItem::filled(kernel.items(), Vec::new());
    for (item, &holder) in favoured.iter().filter(|(_, holder)| holder.is_some()) {
        let value = |buyer: Buyer| {
            if Some(buyer) == holder { kernel.own[(buyer, item)] } else { kernel.other[(buyer, item)] }
        };
        edges[item] = kernel.high.listed_of(item).map(|(buyer, _)| (buyer, value(buyer))).collect();
    }
    repair(kernel, Matching::solve(&edges, &kernel.demands, stop).allocation, stop)
}

/// The greatest utility that each buyer reaches in at least `share` of the relaxation's solution.
fn quantiles(goal: &Goal, support: &[(Column, f64)], share: f64) -> PerBuyer<Money> {
    let mut utilities = PerBuyer::filled(goal.kernel.buyers(), Money::ZERO);
    for columns in support.chunk_by(|a, b| a.0.buyer == b.0.buyer) {
        let buyer = columns[0].0.buyer;
        let reached = |level: &Money| {
            columns.iter().filter(|column| column.0.utility >= *level).map(|column| column.1).sum::<f64>()
        };
        let levels = columns
            .iter()
            .map(|column| column.0.utility)
            .filter(|level| reached(level) >= share * goal.kernel.demands[buyer] as f64);
        utilities[buyer] = levels.max().unwrap_or_default();
    }
    utilities
}

/// Once utilities are set, envy only rules out pairs, and the best allocation is a matching.
/// A buyer whom it leaves short must do without utility, which rules out more.
pub(crate) fn by_utilities(
    goal: &Goal,
    cut: &Cut,
    domain: &Domain,
    mut utilities: PerBuyer<Money>,
    stop: &Stop,
) -> Priced {
    let kernel = &goal.kernel;
    let cost = kernel.welfare.cost_of_utility();
    let mut allowed = PerItem::filled(kernel.items(), Vec::new());
    for (buyer, item) in domain.pairs() {
        allowed[item].push(buyer);
    }
    loop {
        let edges = |item: Item| {
            // Over a scenario set a single item can take a while.
            if !kernel.is_separable() {
                stop.spend(allowed[item].len() * kernel.buyers(), costs::EDGE);
                if stop.is_due() {
                    return Vec::new();
                }
            }
            let upper = most_utility(kernel, item, |buyer| utilities[buyer]);
            let utility = |buyer: Buyer| utilities[buyer].max(kernel.least_utility((buyer, item)));
            let weight = |buyer: Buyer| {
                let worth = kernel.weight[(buyer, item)] + cut.bonus((buyer, item))
                    - Money((utility(buyer).0 as f64 * cost) as i64);
                let urgency = if utilities[buyer].is_positive() { goal.top } else { Money::ZERO };
                (buyer, (worth + urgency).min(Money::MAX))
            };
            allowed[item]
                .iter()
                .copied()
                .filter(|&buyer| utility(buyer) <= upper(buyer))
                .map(weight)
                .collect()
        };
        let edges: PerItem<Vec<(Buyer, Money)>> = Item::all(kernel.items()).map(edges).collect();
        stop.spend(domain.size(), costs::OPEN_PAIR);
        let allocation = Matching::solve(&edges, &kernel.demands, stop).allocation;
        let mut room = kernel.demands.clone();
        for (buyer, _) in allocation.pairs() {
            room[buyer] -= 1;
        }
        let short: Vec<Buyer> = Buyer::all(kernel.buyers())
            .filter(|&buyer| room[buyer] > 0 && utilities[buyer].is_positive())
            .collect();
        if short.is_empty() || stop.is_due() {
            return repair(&goal.kernel, allocation, stop);
        }
        for buyer in short {
            utilities[buyer] = Money::ZERO;
        }
    }
}
