//! Whether a saved list of posted prices keeps its claims.

use robust_pricing_model::{Decimal, Market, Money, NamedPrice, PerItem, Score, StatedSolution};
use robust_pricing_solvers::Stop;

use crate::allotments::JUDGING;
use crate::choice::WITHHELD;
use crate::judging::guarantee::worst_total;
use crate::judging::limited_stock::adversary::Effort;
use crate::judging::price_list::PriceList;
use crate::judging::problem::Problem;

/// Checks the prices against the costs, and that no scenario and order brings less than the stated profit,
/// revenue or number sold. Returns the profit that is then sure; the error says in words what is violated.
pub(crate) fn verify_posted(
    market: &Market,
    stated: &StatedSolution,
    stop: &Stop,
) -> Result<Decimal, String> {
    if market.is_scenario_set() {
        return Err(
            "posted prices are for intervals or known values, and this market is a scenario set".to_owned()
        );
    }
    let named: Vec<NamedPrice> = stated.sales.iter().map(|sale| (sale.item.clone(), sale.price)).collect();
    let list = PriceList::new(market, &named).map_err(|fault| fault.to_string())?;
    for (item, name) in market.items().iter() {
        let cost = market.amount(market.terms().costs[item].wide());
        if list.prices[item] == WITHHELD
            && named.iter().any(|(listed, price)| listed == name && *price < cost)
        {
            return Err(format!("the price of `{name}` is below its cost of {cost}"));
        }
    }
    stated.check_consistency().map_err(|violation| violation.to_string())?;

    let (margins, ones) = (list.margins(), PerItem::filled(list.prices.count(), Money::TICK));
    let (market, merged) = (&*list.market, list.market.merged());
    let (problem, prices) = &Problem::with_prices(&merged.market, &list.prices);
    let least = |worth: &PerItem<Money>, effort: Effort| worst_total(problem, prices, worth, effort, stop);
    let exact = Effort::exact(JUDGING.arcs_on_a_given_list);
    // Each copy is worth one tick, so the number sold is held as an amount.
    let sold = stated.sold.map(|sold| market.amount(sold as Score));
    for (field, claim, worth) in [
        ("profit", stated.profit, &margins),
        ("revenue", stated.revenue, &list.prices),
        ("sold", sold, &ones),
    ] {
        let Some(claim) = claim else { continue };
        // The search may end once its bounds are on one side of the claim.
        let ticks = market.ticks_to_reach(claim);
        let found = least(worth, Effort { low_enough: ticks - 1, high_enough: ticks, ..exact });
        let shown = |amount: Decimal| match amount.units_at(market.decimals()) {
            Some(copies) if field == "sold" => Decimal::new(copies, 0),
            _ => amount,
        };
        let [claim, bound, attained] =
            [claim, market.total(found.bound), market.total(found.attained)].map(shown);
        let finding = match () {
            () if found.bound >= ticks => continue,
            () if found.attained < ticks => format!("some scenario and order of arrival make it {attained}"),
            () => format!("only {bound} could be shown"),
        };
        return Err(format!("`{field}` is given as {claim}, but {finding}"));
    }
    Ok(stated.profit.unwrap_or_else(|| market.total(least(&margins, exact).bound)))
}
