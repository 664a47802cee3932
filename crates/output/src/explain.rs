//! A solution in words: why items are withheld, what the worst case is, and what to try.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use robust_pricing_model::Value::Blank;
use robust_pricing_model::text::grouped;
use robust_pricing_model::{
    Buyer, Decimal, Item, Market, Message, Money, PerBuyer, Supply, message, named, set,
};
use robust_pricing_solvers::{Solution, Status};

/// How many withheld items are explained one by one.
const MOST_REASONS: usize = 8;

/// Where the sales leave each buyer: the demand that is not met, the utility, and what is left of the budget.
struct Standing {
    room: PerBuyer<u64>,
    utilities: PerBuyer<Money>,
    purses: PerBuyer<Money>,
}

/// A sentence for each of the most valuable withheld items.
pub(crate) fn withheld(market: &Market, solution: &Solution) -> Vec<String> {
    let low = &market.valuations().low;
    let buyers: HashMap<&String, Buyer> = market.buyers().iter().map(|(buyer, name)| (name, buyer)).collect();
    let items: HashMap<&String, Item> = market.items().iter().map(|(item, name)| (name, item)).collect();
    let (mut room, mut utilities) = (market.total_demands(), PerBuyer::filled(buyers.len(), Money::ZERO));
    let mut purses: PerBuyer<Money> =
        market.terms().budgets.values().iter().map(|budget| budget.unwrap_or(Money::MAX)).collect();
    for sale in &solution.sales {
        let pair @ (buyer, _) = (buyers[&sale.buyer], items[&sale.item]);
        room[buyer] -= sale.parts;
        let price = Money(sale.price.units_at(market.decimals()).unwrap_or_default() as i64);
        utilities[buyer] = low[pair] - price;
        // Of a row with a count, those with room have mostly spent nothing.
        if market.terms().budgets[buyer].is_some() && market.terms().counts[buyer] == 1 {
            purses[buyer] -= Money(price.0 * sale.parts as i64);
        }
    }
    if room.values().iter().all(|&room| room == 0) {
        return vec!["Every buyer's demand is met.".to_owned()];
    }
    let standing = Standing { room, utilities, purses };
    let mut withheld: Vec<Item> = solution.withheld.iter().map(|name| items[name]).collect();
    withheld.sort_by_cached_key(|&item| Reverse(low.greatest_of(item)));
    let explained = withheld.iter().take(MOST_REASONS);
    explained
        .map(|&item| {
            format!("{}: {}", market.items()[item], reason(market, solution.status, item, &standing))
        })
        .collect()
}

fn reason(
    market: &Market,
    status: Status,
    item: Item,
    Standing { room, utilities, purses }: &Standing,
) -> String {
    let (low, high) = (&market.valuations().low, &market.valuations().high);
    let everyone = || market.buyers().iter().map(|(buyer, _)| buyer);
    let described = |buyer: Buyer| {
        let [low, high] = [low, high].map(|ends| market.amount(ends[(buyer, item)].wide()));
        format!(
            "{} ({low}{})",
            market.buyers()[buyer],
            if low == high { String::new() } else { format!(" to {high}") }
        )
    };
    let (terms, amount) = (market.terms(), |money: Money| market.amount(money.wide()));
    if terms.supplies[item] == Supply::Copies(0) {
        return "it is out of stock.".to_owned();
    }
    let (cost, sure_price) = (terms.costs[item], |buyer: Buyer| low[(buyer, item)].min(purses[buyer]));
    let with_room = || everyone().filter(|&buyer| room[buyer] > 0);
    let taker = with_room().min_by_key(|&buyer| Reverse(sure_price(buyer)));
    if taker.is_some_and(|taker| sure_price(taker) <= cost) {
        let keenest = with_room().min_by_key(|&buyer| Reverse(low[(buyer, item)]));
        if let Some(keenest) = keenest.filter(|&keenest| low[(keenest, item)] > cost) {
            let costing = if cost.is_positive() {
                format!(", and its cost is {}", amount(cost))
            } else {
                String::new()
            };
            return format!(
                "{} wants it, but has {} of the budget to spend{costing}.",
                described(keenest),
                amount(purses[keenest])
            );
        }
        if cost.is_positive() {
            return format!(
                "no buyer with demand to spare is sure to pay more than its cost of {}.",
                amount(cost)
            );
        }
    }
    let Some(taker) = taker.filter(|&taker| low[(taker, item)].is_positive()) else {
        return "no buyer with demand to spare is sure to pay anything for it.".to_owned();
    };
    let price = sure_price(taker);
    // Whoever would gain more from the item at that price than he has now; those with nothing to fall back on first.
    let enviers = everyone().filter(|&buyer| {
        let is_tempted = high[(buyer, item)] - utilities[buyer] - terms.tolerance > price;
        buyer != taker && is_tempted && terms.affordable(buyer, price) == price
    });
    match enviers.min_by_key(|&buyer| (room[buyer] == 0, utilities[buyer] - high[(buyer, item)])) {
        Some(envier) if price < low[(taker, item)] => format!(
            "the budget of {} allows only {}, and at that price {} may want it too.",
            described(taker),
            amount(price),
            described(envier)
        ),
        Some(envier) if low[(envier, item)] <= high[(taker, item)] => {
            format!(
                "the ranges of {} and {} collide: at a price that the first surely pays, the second may envy.",
                described(taker),
                described(envier)
            )
        }
        Some(envier) => format!(
            "at a price that {} surely pays, {} would want it, and would need a discount to stay content.",
            described(taker),
            described(envier)
        ),
        None if status == Status::Optimal => {
            format!("selling it to {} would not improve the objective.", described(taker))
        }
        None => format!("{} could take it, but the search ended first.", described(taker)),
    }
}

pub(crate) fn worst_case(market: &Market, solution: &Solution) -> Option<String> {
    let worst = solution.worst_case.as_ref().filter(|_| !market.is_known())?;
    let regret = worst.rival_value.checked_sub(worst.own_value)?;
    let title = if Some(regret) == solution.regret { "Worst case" } else { "Worst case found" };
    if solution.regret == Some(Decimal::ZERO) {
        return Some(format!(
            "{title}: none. No seller who knew the valuations could do better in any scenario."
        ));
    }
    let scenario = worst
        .scenario
        .as_ref()
        .map_or_else(|| tops(market, &worst.market), |name| format!("scenario {name}"));
    Some(format!(
        "{title}: {scenario}. A seller who knew that would get {}, against {} from these sales.",
        grouped(worst.rival_value),
        grouped(worst.own_value)
    ))
}

/// Names the valuations that a scenario puts above their lows.
fn tops(market: &Market, scenario: &Market) -> String {
    const MOST: usize = 3;
    let mut raised: Vec<(Buyer, Item)> = market
        .valued_pairs()
        .filter(|&pair| scenario.valuations().low[pair] > market.valuations().low[pair])
        .collect();
    raised.sort_unstable();
    let named: Vec<String> = raised
        .iter()
        .take(MOST)
        .map(|&(buyer, item)| format!("{} for {}", market.buyers()[buyer], market.items()[item]))
        .collect();
    let more = if raised.len() > MOST { format!(" and {} more", raised.len() - MOST) } else { String::new() };
    match raised.len() {
        0 => "every valuation is at the bottom of its range".to_owned(),
        _ => format!(
            "valuations are at the top of their range ({}{more}) and all others at the bottom",
            named.join(", ")
        ),
    }
}

/// Says plainly which of the two problems was solved.
pub(crate) fn prices(market: &Market, solution: &Solution) -> Option<Message> {
    let envy = match solution.envy {
        _ if solution.sales.is_empty() => return None,
        Decimal::ZERO => "These prices are envy-free in every scenario.".to_owned(),
        envy => {
            format!("In no scenario is another's deal better for a buyer by more than {}.", grouped(envy))
        }
    };
    Some(match solution.regret {
        _ if market.is_known() => return Some(envy.into()).filter(|_| solution.envy != Decimal::ZERO),
        None => format!("{envy} For prices that stay frozen, the greatest guaranteed revenue is also the least max regret.").into(),
        Some(_) if market.is_scenario_set() => {
            message!("Prices follow the scenario, and each buyer keeps one utility. For a single price list, use {}.", set("objective", "revenue"))
        }
        Some(_) => message!("{envy} The regret assumes that a price rises with its buyer's true valuation; if yours stay frozen, use {}.", set("objective", "revenue")),
    })
}

/// The cause and the remedies, where under half of what could be sold is.
pub(crate) fn few_sales(market: &Market, solution: &Solution) -> Option<(&'static str, Vec<Message>)> {
    let wanted: HashSet<Item> = market
        .valued_pairs()
        .filter(|&pair @ (buyer, item)| {
            market.terms().affordable(buyer, market.valuations().high[pair]) > market.terms().costs[item]
        })
        .map(|pair| pair.1)
        .collect();
    let capacities = market.capacities();
    let possible = wanted
        .iter()
        .map(|&item| capacities[item])
        .sum::<u64>()
        .min(market.total_demands().values().iter().sum());
    if market.is_known() || 2 * solution.sold() as u64 >= possible / solution.parts {
        return None;
    }
    let mut remedies = vec![
        message!(
            "run {}, which shows what each way of allowing some envy would bring",
            Message::call("compare", Vec::new())
        ),
        message!("give {}, so that envy up to that amount does not count", set("envy", Blank("AMOUNT"))),
    ];
    match solution.status {
        Status::TimeLimit => remedies.push(message!("allow more time with {}", named("time_limit"))),
        Status::WorkLimit => remedies.push(message!("allow more work with {}", named("work_limit"))),
        _ => {}
    }
    Some((
        "Little is sold because envy is limited in every scenario, and the buyers' ranges overlap. What to try:",
        remedies,
    ))
}
