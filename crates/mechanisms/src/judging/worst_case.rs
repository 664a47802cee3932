//! The worst outcome as a scenario, with an order of arrival that brings it about.

use robust_pricing_model::{Buyer, Id, Item, Market, PerItem, Valuations};
use robust_pricing_solvers::Group;

use super::problem::{Bid, Problem};
use crate::choice::{Liking, Prices};

/// `market` with a row for each of `groups`, and for the buyers who are in none. What a group holds is at its highs, and
/// all else at its lows. With unit demands, buyers who choose in the order listed then take exactly those copies.
pub(crate) fn scenario(market: &Market, prices: &Prices, groups: &[Group]) -> Market {
    let (mut groups, mut idle) = (groups.to_vec(), market.terms().counts.clone());
    for group in &groups {
        idle[group.buyer] -= group.members;
    }
    let has_unit_demands = market.demands().values().iter().all(|&demand| demand == 1);
    if has_unit_demands {
        groups = arrivals(market, prices, groups);
    }
    let idle = idle.iter().filter(|(_, members)| **members > 0);
    groups.extend(idle.map(|(buyer, &members)| Group { buyer, members, bundle: Vec::new() }));
    if !has_unit_demands {
        groups.sort_by_key(|group| group.buyer);
    }
    let split = market.with_rows(&Vec::from_iter(groups.iter().map(|group| (group.buyer, group.members))));
    let held = Buyer::all(groups.len())
        .zip(&groups)
        .flat_map(|(row, group)| group.bundle.iter().map(move |held| (row, held.0)));
    split.with_valuations(Valuations::known(split.valuations().low.mixed(&split.valuations().high, held)))
}

/// The buyers of `groups`, who hold one copy each, in an order in which they take just those copies.
///
/// This is top trading cycles (Shapley and Scarf, 1974). A buyer who prefers a sold-out item waits for its holders; buyers
/// who wait for one another trade, which sells the same copies. As many go round a cycle at once as its smallest group has.
fn arrivals(market: &Market, prices: &Prices, groups: Vec<Group>) -> Vec<Group> {
    let problem = Problem::for_prices(market, prices);
    let mut waiting: PerItem<Vec<Group>> = PerItem::filled(prices.count(), Vec::new());
    for group in groups {
        waiting[group.bundle[0].0].push(group);
    }
    // The best item of which a holder has yet to arrive. Nothing on the shelf is better than his own.
    let favourite = |own: Item, waiting: &PerItem<Vec<Group>>| -> Option<Item> {
        let segment = problem.segment(waiting[own].last()?.buyer);
        let bids = segment.bids.iter().filter(|bid| !waiting[bid.item].is_empty());
        let liking = |bid: &Bid| match bid.item == own {
            true => segment.possible_liking(bid, prices[bid.item]),
            false => segment.sure_liking(bid, prices[bid.item]),
        };
        bids.filter_map(liking).max().map(Liking::item)
    };
    let (mut order, mut path) = (Vec::new(), Vec::<Item>::new());
    for start in problem.items() {
        while !waiting[start].is_empty() {
            let item = *path.last().unwrap_or(&start);
            if path.is_empty() {
                path.push(item);
            }
            let wanted = favourite(item, &waiting).unwrap_or(item);
            let Some(first) = path.iter().position(|&earlier| earlier == wanted) else {
                path.push(wanted);
                continue;
            };
            let cycle = path.split_off(first);
            let members =
                cycle.iter().filter_map(|&item| waiting[item].last()).map(|group| group.members).min();
            for item in cycle {
                let Some((group, members)) = waiting[item].last_mut().zip(members) else { continue };
                order.push(Group { members, ..group.clone() });
                group.members -= members;
                waiting[item].pop_if(|group| group.members == 0);
            }
        }
    }
    order
}
