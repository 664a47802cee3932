//! Spatial branch and bound (Horst and Tuy, 1996) over boxes of prices, with bound propagation and a transportation
//! problem at each node. A supply is one capacity in it.
//!
//! It is exact for unit demands, and a row's count is then its demand in the transportation problem. A larger demand is
//! taken for that many buyers, each with an equal part of the budget to spend. That asks too much, and so gives solutions
//! but no bound, except where [`is_exact`] says otherwise.

use std::collections::BTreeMap;

use robust_pricing_model::{Buyer, Id, Item, Market, Money, PerBuyer, PerItem, Score};
use robust_pricing_numerics::TopTwo;

use super::pricing::repair;
use super::problem::{Problem, Sales};
use super::record::Record;
use crate::allotments::COPIES;
use crate::blocks::groups::{Bundle, copies};
use crate::blocks::price_box::PriceBox;
use crate::blocks::transport::Transport;
use crate::costs;
use crate::interface::stop::Stop;

/// An upper price at which the item may be withheld, and a lower one at which it is.
const WITHHELD: Money = Money::MAX;
/// Every sweep is valid, so ending early only loses strength.
const MOST_SWEEPS: usize = 30;
/// While the waiting nodes hold more prices than this, the search goes depth first and so stops growing.
const MOST_WAITING: usize = 1 << 20;

struct Node {
    limits: PriceBox,
    bound: Score,
    /// One child has this item at up to this price, and the other above it.
    split: (Item, Money),
}

/// What each buyer surely envies in a box: the items at their upper prices.
struct Envies<'a> {
    problem: &'a Problem<'a>,
    gains: PerBuyer<TopTwo<Item, Money>>,
}

impl<'a> Envies<'a> {
    fn new(problem: &'a Problem, PriceBox { upper, .. }: &PriceBox) -> Self {
        let gains = |buyer: Buyer| {
            let affordable =
                problem.wanted_by(buyer).filter(|&item| problem.can_pay(buyer, upper[item].wide()));
            TopTwo::of(
                Money::ZERO,
                affordable.map(|item| (item, problem.temptation((buyer, item)) - upper[item])),
            )
        };
        Self { problem, gains: problem.buyers().map(gains).collect() }
    }

    /// A buyer who envies anything must buy.
    fn must_buy(&self, buyer: Buyer) -> bool {
        self.gains[buyer].first().is_positive()
    }

    /// The most that the buyer pays for the item within `limits`; none if he cannot have it.
    #[inline]
    fn most_paid(&self, pair @ (buyer, item): (Buyer, Item), limits: &PriceBox) -> Option<Money> {
        let problem = self.problem;
        let part =
            problem.budget(buyer).map_or(WITHHELD, |budget| Money(budget.0 / problem.demand(buyer) as i64));
        let price = (problem.low(pair) - self.gains[buyer].beside(item)).min(part).min(limits.upper[item]);
        (price >= limits.lower[item] && problem.is_possible(pair)).then_some(price)
    }
}

/// Whether the search's bound holds. It also does for larger demands, if no budget binds them and no item can run out. Any
/// buyer may then take his whole demand of the best item that he holds: he stays content, and gives nobody new cause for envy.
pub(super) fn is_exact(market: &Market) -> bool {
    let mut larger = market.demands().iter().filter(|(_, demand)| **demand > 1).peekable();
    if larger.peek().is_none() {
        return true;
    }
    let (demands, capacities) = (market.total_demands(), market.capacities());
    let mut wanted = PerItem::filled(capacities.count(), 0);
    for (buyer, item) in market.valued_pairs() {
        wanted[item] += demands[buyer];
    }
    larger.all(|(buyer, _)| market.terms().budgets[buyer].is_none())
        && capacities.iter().all(|(item, &capacity)| capacity == 0 || capacity >= wanted[item])
}

/// Where it is not exact it is only a start, and ends after some nodes.
pub(super) fn search(problem: &Problem, record: &mut Record, stop: &Stop) {
    if !record.is_open() || stop.is_due() {
        return;
    }
    let (is_exact, best) = (is_exact(problem.market), &mut record.best.clone());
    // A dive follows the better child to its end; the next starts from the highest bound.
    let mut dive = Vec::from_iter(bound_box(problem, problem.whole_box(), best, stop));
    let mut waiting: BTreeMap<(Score, usize), Node> = BTreeMap::new();
    let bound = |dive: &[Node], waiting: &BTreeMap<_, Node>, best: &Sales| {
        dive.iter().chain(waiting.values().next_back()).map(|node| node.bound).fold(best.value, Score::max)
    };
    for number in 0.. {
        let bound = if is_exact { bound(&dive, &waiting, best) } else { Score::MAX };
        if !record.keep("boxes", best, bound, stop) || (!is_exact && number == COPIES.start_nodes) {
            break;
        }
        let Some(node) = dive.pop().or_else(|| Some(waiting.pop_last()?.1)) else { break };
        if node.bound <= best.value {
            continue;
        }
        let (item, price) = node.split;
        let mut children: Vec<Node> = node
            .limits
            .split(item, price)
            .into_iter()
            .filter_map(|limits| bound_box(problem, limits, best, stop))
            .collect();
        for child in &mut children {
            child.bound = child.bound.min(node.bound);
        }
        children.sort_by_key(|child| child.bound);
        if children.len() == 2 && waiting.len() * problem.capacities.count() < MOST_WAITING {
            let other = children.remove(0);
            waiting.insert((other.bound, number), other);
        }
        dive.extend(children);
    }
}

/// The node for `limits`; none if they hold nothing better than `best`, which is improved on the way.
fn bound_box(problem: &Problem, mut limits: PriceBox, best: &mut Sales, stop: &Stop) -> Option<Node> {
    for _ in 0..MOST_SWEEPS {
        stop.spend(problem.pairs(), costs::PAIR_IN_A_BOX);
        if !propagate(problem, &mut limits)? || stop.is_due() {
            break;
        }
    }
    // Each buyer pays his own most, and those who must buy go first.
    let (envies, limits_now) = (&Envies::new(problem, &limits), &limits);
    let weights_of = |buyer: Buyer| {
        let urgency = if envies.must_buy(buyer) { problem.urgency } else { Money::ZERO };
        let weight = move |item: Item| {
            let price = envies.most_paid((buyer, item), limits_now)?;
            Some((item, Money(problem.worth((buyer, item), price) as i64) + urgency))
        };
        problem.wanted_by(buyer).filter_map(weight).filter(|(_, weight)| weight.is_positive())
    };
    let matching = Transport::solve(weights_of, &problem.total_demands, &problem.capacities, stop);
    let urgent = || problem.buyers().filter(|&buyer| envies.must_buy(buyer));
    let bound = matching.bound
        - urgent()
            .map(|buyer| problem.urgency.wide() * Score::from(problem.total_demands[buyer]))
            .sum::<Score>();
    if !matching.is_complete() {
        // The run is over, so it will not be split.
        return Some(Node { limits, bound, split: (Item::at(0), Money::ZERO) });
    }
    if bound <= best.value
        || urgent().any(|buyer| copies(&matching.holdings[buyer]) < problem.total_demands[buyer])
    {
        return None;
    }
    let split = split_for(envies, &limits, &matching.holdings);
    best.keep_better(repair(problem, problem.dealt(&matching), stop));
    // If every buyer pays the upper price, the matching is a solution and the best one here.
    Some(Node { limits, bound, split: split.filter(|_| bound > best.value)? })
}

/// The item that its holders pay most for, of those for which some pay less than the upper price; and the median of those payments.
fn split_for(envies: &Envies, limits: &PriceBox, holdings: &PerBuyer<Bundle>) -> Option<(Item, Money)> {
    let mut payments: BTreeMap<Item, Vec<Money>> = BTreeMap::new();
    for (buyer, bundle) in holdings.iter() {
        for &(item, _) in bundle {
            if let Some(price) =
                envies.most_paid((buyer, item), limits).filter(|&price| price < limits.upper[item])
            {
                payments.entry(item).or_default().push(price);
            }
        }
    }
    let shortfall = |item: Item, prices: &[Money]| {
        prices.iter().map(|&price| (limits.upper[item] - price).wide()).sum::<Score>()
    };
    let (item, mut prices) = payments.into_iter().max_by_key(|(item, prices)| match limits.upper[*item] {
        WITHHELD => (true, prices.iter().map(|price| price.wide()).sum()),
        _ => (false, shortfall(*item, prices)),
    })?;
    prices.sort_unstable();
    Some((item, prices[(prices.len() - 1) / 2]))
}

/// One sweep, as of an auction. Returns whether it changed anything; none if no solution is left.
fn propagate(problem: &Problem, limits: &mut PriceBox) -> Option<bool> {
    let envies = Envies::new(problem, limits);
    let utilities = |buyer: Buyer| {
        let possible =
            problem.wanted_by(buyer).filter(|&item| envies.most_paid((buyer, item), limits).is_some());
        TopTwo::of(Money::ZERO, possible.map(|item| (item, problem.low((buyer, item)) - limits.lower[item])))
    };
    let utilities: PerBuyer<TopTwo<Item, Money>> = problem.buyers().map(utilities).collect();
    let (mut has_changed, mut bids) = (false, Vec::new());
    for item in problem.items() {
        if limits.lower[item] == WITHHELD {
            continue;
        }
        // Below his bid a buyer envies the item whatever else he gets, and so must hold it.
        let mut dearest = None;
        bids.clear();
        for (buyer, _) in problem.market.valuations().high.listed_of(item) {
            let beyond_means = problem.budget(buyer).map_or(WITHHELD, |budget| budget + Money::TICK);
            let bid = (problem.temptation((buyer, item)) - utilities[buyer].beside(item)).min(beyond_means);
            let most = envies.most_paid((buyer, item), limits);
            dearest = dearest.max(most);
            bids.extend((bid > limits.lower[item]).then_some((bid, most, problem.total_demands[buyer])));
        }
        let lower = least_price(&mut bids, problem.capacities[item], limits.lower[item]);
        let range = match (dearest.filter(|&dearest| dearest >= lower), limits.upper[item]) {
            (None, WITHHELD) => (WITHHELD, WITHHELD),
            (None, _) => return None,
            (Some(_), WITHHELD) => (lower, WITHHELD),
            (Some(dearest), _) => (lower, dearest),
        };
        has_changed |= range != (limits.lower[item], limits.upper[item]);
        (limits.lower[item], limits.upper[item]) = range;
    }
    Some(has_changed)
}

/// The least price from `lower` at which all who bid more can have their copies. Each bid comes with the most that its
/// buyers pay, and the copies that they want.
fn least_price(bids: &mut [(Money, Option<Money>, u64)], capacity: u64, lower: Money) -> Money {
    bids.sort_unstable_by_key(|bid| -bid.0);
    let (mut price, mut most, mut wanted) = (bids.first().map_or(lower, |bid| bid.0), Some(WITHHELD), 0);
    for (position, &(_, own_most, copies)) in bids.iter().enumerate() {
        let next = bids.get(position + 1).map_or(lower, |next| next.0);
        (most, wanted) = (most.min(own_most), wanted + copies);
        if wanted > capacity {
            break;
        }
        if most >= Some(next) {
            price = next;
        }
    }
    price
}
