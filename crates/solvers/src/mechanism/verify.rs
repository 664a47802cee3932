//! What a given list of posted prices guarantees, and whether a saved one keeps its claims.

use robust_pricing_model::{Decimal, Market, Money, PerItem, Score, StatedSolution};

use super::choice::WITHHELD;
use super::design::MarginsOfError;
use super::evaluate::evaluate;
use super::margins;
use super::posted::least_total;
use super::price_list::PriceList;
use crate::error::SolveError;
use crate::stop::Stop;

/// The least profit and the fewest copies that `prices` bring: in any scenario and order, or in the scenarios of a set.
pub(crate) fn guarantee_of(
    market: &Market,
    prices: &[(String, Decimal)],
    stop: &Stop,
) -> Result<(Decimal, usize), SolveError> {
    if market.is_scenario_set() {
        let evaluation = evaluate(market, prices, 1, 1)?;
        let sold = evaluation.outcomes.iter().map(|outcome| outcome.sold).min();
        return Ok((evaluation.profit.least, sold.unwrap_or(0)));
    }
    let list = PriceList::new(market, prices)?;
    let least =
        |worth: &PerItem<Money>, stop: &Stop| least_total(&list.market, &list.prices, worth, None, stop)[0];
    let profit = least(&list.margins(), &stop.share(0.5));
    Ok((list.market.amount(profit), least(&PerItem::filled(list.prices.count(), Money::TICK), stop) as usize))
}

/// On a sample, the margins of error of those figures.
pub(crate) fn margins_of(
    market: &Market,
    prices: &[(String, Decimal)],
    stop: &Stop,
) -> Result<Option<MarginsOfError>, SolveError> {
    Ok(margins::of(&PriceList::new(market, prices)?, stop))
}

/// Checks the prices against the costs, and that no scenario and order brings less than the stated profit,
/// revenue or number sold. Returns the profit that is then sure; the error says in words what is violated.
pub(crate) fn verify_posted(market: &Market, stated: &StatedSolution) -> Result<Decimal, String> {
    if market.is_scenario_set() {
        return Err(
            "posted prices are for intervals or known values, and this market is a scenario set".to_owned()
        );
    }
    let named: Vec<(String, Decimal)> =
        stated.sales.iter().map(|sale| (sale.item.clone(), sale.price)).collect();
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
    let decimals = list.market.decimals();
    for (field, claim, worth, decimals) in [
        ("profit", stated.profit, &margins, decimals),
        ("revenue", stated.revenue, &list.prices, decimals),
        ("sold", stated.sold.map(|sold| Decimal::new(sold as Score, 0)), &ones, 0),
    ] {
        let Some(claim) = claim else { continue };
        let nearest = claim.round(decimals);
        let ticks =
            nearest.units_at(decimals).unwrap_or(Score::MAX - 1).max(0) + Score::from(nearest < claim);
        match least_total(&list.market, &list.prices, worth, Some(ticks), &Stop::never())
            .map(|total| (total, Decimal::new(total, decimals)))
        {
            [(bound, _), _] if bound >= ticks => {}
            [_, (attained, amount)] if attained < ticks => {
                return Err(format!(
                    "`{field}` is given as {claim}, but some scenario and order of arrival make it {amount}"
                ));
            }
            [(_, bound), _] => {
                return Err(format!("`{field}` is given as {claim}, but only {bound} could be shown"));
            }
        }
    }
    Ok(stated.profit.unwrap_or_else(|| {
        list.market.amount(least_total(&list.market, &list.prices, &margins, None, &Stop::never())[0])
    }))
}
