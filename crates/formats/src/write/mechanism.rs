//! The answer of `mechanism`.

use robust_pricing_model::Market;
use robust_pricing_solvers::{Mechanism, MechanismFamily, Offer};
use serde::Serialize;

use super::json::{FORMAT_VERSION, MarketSize, Number};
use super::render::Render;
use super::rows::Field;
use super::table::{Page, align, list, same_decimals, scope_of_guarantee, verdict};

const BENCHMARK: &str = "Regret is measured against the best matching of buyers to items at their full values. That benchmark is stronger than the envy-free one of `solve`, so the two regrets cannot be compared; compare the revenues.";

/// A mechanism with the market that it is for.
pub struct DesignedMechanism<'a> {
    /// The market.
    pub market: &'a Market,
    /// The mechanism.
    pub mechanism: &'a Mechanism,
}

#[derive(Serialize)]
struct Document<'a> {
    format_version: u32,
    market: MarketSize,
    family: &'a str,
    benchmark: &'a str,
    guaranteed_in: &'a str,
    status: &'a str,
    regret: Number,
    regret_lower_bound: Number,
    revenue: Number,
    welfare: Number,
    sold: usize,
    sales: Vec<OfferDocument<'a>>,
    withheld: &'a [String],
    seconds: f64,
}

#[derive(Serialize)]
struct OfferDocument<'a> {
    buyer: Option<&'a str>,
    item: &'a str,
    price: Number,
}

/// A header and a row for each offer, with the buyer's column only where offers are reserved.
fn rows<'a, T: Clone>(
    mechanism: &'a Mechanism,
    titles: [T; 3],
    cells: impl Fn(&'a Offer) -> [T; 3],
) -> Vec<Vec<T>> {
    let skipped = usize::from(mechanism.family != MechanismFamily::ReservedOffers);
    std::iter::once(titles)
        .chain(mechanism.offers.iter().map(cells))
        .map(|row| row[skipped..].to_vec())
        .collect()
}

impl Render for DesignedMechanism<'_> {
    fn table(&self) -> Vec<String> {
        let found = self.mechanism;
        let mut page = Page::default();
        page.paragraph(match found.family {
            MechanismFamily::ReservedOffers => "Family: reserved offers. Each item is offered to one buyer only, at the low end of that buyer's range.",
            _ => "Family: priority prices. Buyers choose in the order listed, each taking what they like best of what is left.",
        });
        let show = same_decimals(found.offers.iter().map(|offer| offer.price));
        let rows = rows(found, ["Offered to", "Item", "Price"].map(String::from), |offer| {
            [offer.buyer.clone().unwrap_or_default(), offer.item.clone(), show(offer.price)]
        });
        page.block(align(&rows, rows[0].len() - 1));
        if !found.withheld.is_empty() {
            page.paragraph(&format!("Withheld: {}", list(&found.withheld)));
        }
        let show = same_decimals([found.revenue, found.regret]);
        page.figures(&[
            (
                "Items sold",
                found.sold.to_string(),
                format!("of {}, at the least", found.offers.len() + found.withheld.len()),
            ),
            ("Guaranteed revenue", show(found.revenue), scope_of_guarantee(self.market)),
            (
                "Max regret",
                show(found.regret),
                format!(
                    "within this family, {}",
                    verdict(found.status, found.regret, found.regret_lower_bound)
                ),
            ),
        ]);
        page.paragraph(&format!("No buyer gains by lying, but one may envy another. {BENCHMARK}"));
        page.0
    }

    fn json(&self) -> impl Serialize {
        let found = self.mechanism;
        Document {
            format_version: FORMAT_VERSION,
            market: MarketSize::of(self.market),
            family: found.family.name(),
            benchmark: "maximum_weight_matching",
            guaranteed_in: if self.market.is_scenario_set() { "given_scenarios" } else { "all_scenarios" },
            status: found.status.name(),
            regret: Number(found.regret),
            regret_lower_bound: Number(found.regret_lower_bound),
            revenue: Number(found.revenue),
            welfare: Number(found.welfare),
            sold: found.sold,
            sales: found
                .offers
                .iter()
                .map(|offer| OfferDocument {
                    buyer: offer.buyer.as_deref(),
                    item: &offer.item,
                    price: Number(offer.price),
                })
                .collect(),
            withheld: &found.withheld,
            seconds: found.seconds,
        }
    }

    fn rows(&self) -> Vec<Vec<Field<'_>>> {
        rows(self.mechanism, ["buyer", "item", "price"].map(Field::from), |offer| {
            [offer.buyer.as_deref().unwrap_or_default().into(), (&offer.item).into(), offer.price.into()]
        })
    }
}
