//! The check of a proof, and that it is of this market and this answer.

use robust_pricing_checker::{Statement, check};
use robust_pricing_mechanisms::{Verification, refuted_claim, verify};
use robust_pricing_model::{Decimal, Id, Market, StatedSolution, message, named};
use robust_pricing_solvers::{Objective, Result, Settings, name_in_proof, unsuitable};

use crate::saved::SavedSolution;

/// Checks an answer of `solve` as [`verify`](crate::verify) does, and that `proof` shows it optimal. The proof is the content
/// of a file, or [`Solution::proof`](crate::Solution::proof). It is checked by code that shares nothing with the solvers.
///
/// # Errors
/// As for [`verify`](crate::verify), and if the answer is a mechanism. A proof that is damaged, false, or of something else
/// is no error, but a [`violation`](Verification::violation).
pub fn verify_proof(
    market: &Market,
    saved: &SavedSolution,
    proof: &[u8],
    settings: &Settings,
) -> Result<Verification> {
    let stated = &saved.stated;
    if stated.family.is_some() {
        return Err(unsuitable(
            message!("proofs are of envy-free prices, and this is a mechanism; leave out {}", named("proof")),
            settings.spelling,
        ));
    }
    let mut found = verify(market, stated, settings)?;
    if !found.is_valid() {
        return Ok(found);
    }
    let market = &*market.with_tolerance(settings.envy)?;
    let statement = check(proof, true).map_err(|reason| format!("the proof is rejected at {reason}"));
    let matched = statement.and_then(|statement| match difference(&statement, market, stated, settings) {
        Some(what) => Err(format!("the proof is of {what}")),
        None => Ok(statement),
    });
    match matched {
        Err(violation) => found.violation = Some(violation),
        Ok(statement) => {
            if statement.is_regret {
                let regret = Some(Decimal::new(statement.claim, statement.decimals + statement.weight.1));
                (found.regret, found.attained_regret) = (regret, regret);
            }
            found.violation = refuted_claim(stated, &found, settings);
            let objective = if statement.is_regret { Objective::Regret } else { Objective::Revenue };
            found.proven = found.is_valid().then_some(objective);
        }
    }
    Ok(found)
}

/// What `statement` is about, if that is not this market and this answer. The order of buyers and items makes no difference.
fn difference(
    statement: &Statement,
    market: &Market,
    stated: &StatedSolution,
    settings: &Settings,
) -> Option<&'static str> {
    let (valuations, terms) = (market.valuations(), market.terms());
    let amount = |ticks: i64| Decimal::new(ticks.into(), statement.decimals);
    let names = |pair: usize| {
        let pair = statement.pairs[pair];
        (&statement.buyers[pair.buyer].0, &statement.items[pair.item].0)
    };
    let [buyers, items] = [market.buyer_names(), market.item_names()]
        .map(|names| Vec::from_iter(names.iter().map(|name| name_in_proof(name))));

    let has_buyers = is_same(
        statement.buyers.iter().map(|(name, demand)| (name, *demand)),
        buyers.iter().zip(market.demands().values().iter().map(|&demand| demand as i64)),
    );
    let has_items = is_same(
        statement.items.iter().map(|(name, cost)| (name, amount(*cost))),
        items.iter().zip(terms.costs.values().iter().map(|cost| market.amount(cost.wide()))),
    );
    let listed = statement.pairs.iter().enumerate().filter(|entry| entry.1.high > 0);
    let has_values = is_same(
        listed.map(|(position, pair)| (names(position), [pair.low, pair.high].map(amount))),
        market.valued_pairs().map(|pair @ (buyer, item)| {
            let ends = [&valuations.low, &valuations.high].map(|values| market.amount(values[pair].wide()));
            ((&buyers[buyer.index()], &items[item.index()]), ends)
        }),
    );
    let has_sales = is_same(
        statement
            .sales
            .iter()
            .map(|&(pair, price)| (Some(names(pair).0.clone()), names(pair).1.clone(), amount(price))),
        stated
            .sales
            .iter()
            .map(|sale| (sale.buyer.as_deref().map(name_in_proof), name_in_proof(&sale.item), sale.price)),
    );
    let claims_regret = stated.regret.is_some()
        || stated.regret_lower_bound.is_some()
        || (stated.is_called_optimal() && !stated.is_for_revenue());
    // As in the market, a tolerance beyond every value counts as the greatest.
    let tolerance = amount(statement.tolerance).min(market.amount(valuations.high.greatest().wide()));
    let has_objective = if statement.is_regret { !stated.is_for_revenue() } else { !claims_regret };
    Some(match () {
        () if market.is_scenario_set() || terms.needs_frozen_prices() => {
            "a market without scenarios, copies, budgets or counts"
        }
        () if !has_buyers => "a market with other buyers or demands",
        () if !has_items => "a market with other items or costs",
        () if !has_values => "a market with other values",
        () if tolerance != market.amount(terms.tolerance.wide()) => "another tolerated envy",
        () if Decimal::new(statement.weight.0.into(), statement.weight.1)
            != settings.welfare_weight.value() =>
        {
            "another welfare weight"
        }
        () if !has_objective => "another objective",
        () if !has_sales => "another solution",
        () => return None,
    })
}

fn is_same<T: Ord>(first: impl Iterator<Item = T>, second: impl Iterator<Item = T>) -> bool {
    let (mut first, mut second) = (Vec::from_iter(first), Vec::from_iter(second));
    first.sort_unstable();
    second.sort_unstable();
    first == second
}
