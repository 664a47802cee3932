//! The worst outcome as a scenario, with an order of arrival that brings it about.

use robust_pricing_model::{Buyer, Id, Item, Market, PerBuyer, PerItem, Valuations};

use super::problem::{Problem, Wish};
use crate::mechanism::choice::{Liking, Pick, Prices};

/// The valuations of `picks` are at their highs and all others at their lows. With unit demands, buyers
/// who choose in the order listed then take exactly the copies of `picks`.
pub(super) fn scenario(problem: &Problem, prices: &Prices, picks: &[Pick]) -> Market {
    let valuations = problem.market.valuations();
    let values = valuations.low.mixed(&valuations.high, picks.iter().map(|pick| (pick.buyer, pick.item)));
    let known = problem.market.with_valuations(Valuations::known(values));
    if known.demands().values().iter().any(|&demand| demand > 1) {
        return known;
    }
    known.in_order(&arrivals(problem, prices, picks))
}

/// Top trading cycles (Shapley and Scarf, 1974). A buyer who prefers a sold-out item waits for its holders; buyers who wait for one
/// another trade, which sells the same copies. Those without anything come last.
fn arrivals(problem: &Problem, prices: &Prices, picks: &[Pick]) -> Vec<Buyer> {
    let mut held = PerBuyer::filled(problem.buyers(), None);
    let mut waiting_holders = PerItem::filled(prices.count(), Vec::new());
    for pick in picks {
        held[pick.buyer] = Some(pick.item);
        waiting_holders[pick.item].push(pick.buyer);
    }
    // The best item of which a holder has yet to arrive. Nothing on the shelf is better than his own.
    let favourite = |buyer: Buyer, waiting_holders: &PerItem<Vec<Buyer>>| -> Option<Item> {
        let consumer = problem.consumer(buyer);
        let wishes = consumer.wishes.iter().filter(|wish| !waiting_holders[wish.item].is_empty());
        let liking = |wish: &Wish| match held[buyer] == Some(wish.item) {
            true => consumer.possible_liking(wish, prices[wish.item]),
            false => consumer.sure_liking(wish, prices[wish.item]),
        };
        wishes.filter_map(liking).max().map(Liking::item)
    };
    let (mut order, mut path) = (Vec::new(), Vec::<Item>::new());
    for start in problem.items() {
        while !waiting_holders[start].is_empty() {
            let item = *path.last().unwrap_or(&start);
            if path.is_empty() {
                path.push(item);
            }
            let wanted = waiting_holders[item]
                .last()
                .and_then(|&buyer| favourite(buyer, &waiting_holders))
                .unwrap_or(item);
            match path.iter().position(|&earlier| earlier == wanted) {
                Some(cycle) => {
                    order.extend(path.drain(cycle..).filter_map(|item| waiting_holders[item].pop()))
                }
                None => path.push(wanted),
            }
        }
    }
    order.extend(Buyer::all(problem.buyers()).filter(|&buyer| held[buyer].is_none()));
    order
}
