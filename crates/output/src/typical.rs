//! How an answer shows an estimate, and says what it assumes.

use robust_pricing_mechanisms::{MarginsOfError, Typical};
use robust_pricing_model::text::grouped;
use robust_pricing_model::{Decimal, Market, Term};

use crate::sample::with_margin;

/// Without costs the profit is the revenue, which is the word that a seller expects.
pub(crate) fn measure(market: &Market) -> &'static str {
    if market.terms().has(Term::Cost) { "profit" } else { "revenue" }
}

/// Prints estimates with as many decimals as give the greatest of `amounts` four digits, since more would be noise.
pub(crate) fn roughly<Amounts: IntoIterator<Item = Decimal>>(
    amounts: Amounts,
) -> impl Fn(Decimal) -> String + use<Amounts> {
    let amounts = Vec::from_iter(amounts);
    let greatest = amounts.iter().map(|amount| amount.to_f64().abs()).fold(0.0, f64::max);
    let needed = amounts.iter().map(|amount| amount.decimals()).max().unwrap_or(0);
    let decimals = ((3.0 - greatest.log10().floor()).max(0.0) as u32).min(needed);
    move |amount| grouped(format!("{:.*}", decimals as usize, amount.round(decimals)))
}

/// The label, the amount and the remark of a list's typical profit.
pub(crate) fn figure(
    market: &Market,
    typical: Typical,
    margins: Option<MarginsOfError>,
) -> (&'static str, String, String) {
    let amount = roughly([typical.profit])(typical.profit);
    (
        if market.terms().has(Term::Cost) { "Typical profit" } else { "Typical revenue" },
        with_margin(amount, margins.map(|margins| margins.typical_profit)),
        "an estimate".to_owned(),
    )
}

/// An estimate of copies: whole if there are many, and else to a tenth.
pub(crate) fn copies(copies: Decimal) -> String {
    grouped(copies.round(u32::from(copies < Decimal::from(10))))
}

/// What the typical figures of an answer are.
pub(crate) fn assumption(market: &Market) -> String {
    let measure = measure(market);
    let step = if market.decimals() == 0 {
        "whole amount".to_owned()
    } else {
        format!("multiple of {}", market.amount(1))
    };
    let refused =
        if market.refusals().next().is_some() { " other than a price that was refused" } else { "" };
    match market.scenario_names().len() {
        0 if market.is_known() => {
            format!("The typical {measure} is an estimate: the average if buyers come in a random order.")
        }
        0 => format!(
            "The typical {measure} is an estimate, and no guarantee: the average if each true value is equally likely to be any {step} in its range{refused}, independently, and buyers come in a random order."
        ),
        _ => format!(
            "The typical {measure} is an estimate: the mean over the scenarios, as if all were equally likely."
        ),
    }
}

/// One sentence for the items that are withheld for each reason.
pub(crate) fn why_withheld<'a>(withheld: impl Iterator<Item = (&'a String, &'a String)>) -> Vec<String> {
    let mut by_reason: Vec<(&String, Vec<String>)> = Vec::new();
    for (item, reason) in withheld {
        match by_reason.iter_mut().find(|known| known.0 == reason) {
            Some(known) => known.1.push(item.clone()),
            None => by_reason.push((reason, vec![item.clone()])),
        }
    }
    let sentence = |(reason, items): (&String, Vec<String>)| {
        format!(
            "{}{}, since {reason}.",
            if items.len() > 1 { "each of " } else { "" },
            super::table::list(&items)
        )
    };
    by_reason.into_iter().map(sentence).collect()
}
