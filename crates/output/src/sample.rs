//! How an answer says that its market is a sample.

use robust_pricing_model::text::{counted, grouped};
use robust_pricing_model::{Decimal, Market, Message, Spelling, set};

/// A figure with its margin of error, if it has one.
pub(crate) fn with_margin(figure: String, margin: Option<Decimal>) -> String {
    margin.map_or(figure.clone(), |margin| format!("{figure} ± {}", grouped(margin)))
}

fn opening(market: &Market) -> Option<String> {
    let (answers, population) = (market.terms().sample.as_ref()?.size(), market.population());
    Some(format!(
        "This is a sample of {}, scaled to {}.",
        counted(answers as usize, "answer"),
        counted(population as usize, "buyer")
    ))
}

/// For the answer of a public price list.
pub(crate) fn of_list(market: &Market, has_margins: bool) -> Option<String> {
    let margins = match has_margins {
        true => " After ± stands the 90% margin of error, which is estimated by resampling the answers.",
        false => " No margins of error were computed.",
    };
    Some(format!("{} A guarantee speaks of people like those who answered.{margins}", opening(market)?))
}

/// For an answer that names buyers.
pub(crate) fn of_assignment(market: &Market, spelling: Spelling) -> Option<String> {
    Some(format!(
        "{} Its buyers cannot be assigned an item or made a personal offer, so this is only a yardstick; {} gives a public list.",
        opening(market)?,
        Message::call("mechanism", vec![set("family", "posted")]).spelt(spelling)
    ))
}
