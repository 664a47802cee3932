//! The answer of `mechanism`.

use robust_pricing_model::{Decimal, Market, Spread, Supply, Term};
use robust_pricing_solvers::{Mechanism, MechanismFamily, Objective, Offer, Status, WorstOrder};
use serde::Serialize;

use super::json::{FORMAT_VERSION, MarketSize, Number};
use super::render::Render;
use super::rows::Field;
use super::table::{Page, align, grouped, list, same_decimals, scope_of_guarantee, verdict};
use crate::text::counted;

const BENCHMARK: &str = "Regret is measured against the best matching of buyers to items at their full values. That benchmark is stronger than the envy-free one of `solve`, so the two regrets cannot be compared; compare the revenues.";
/// How many items the line on the worst case names.
const MOST_NAMED: usize = 6;

/// A mechanism with the market that it is for.
pub struct DesignedMechanism<'a> {
    /// The market as it was solved.
    pub market: &'a Market,
    /// The spread that was applied to the file, which `verify` must apply too.
    pub spread: Option<Spread>,
    /// Likewise the supply of items that have none of their own.
    pub supply: Option<Supply>,
    /// The mechanism.
    pub mechanism: &'a Mechanism,
}

#[derive(Serialize)]
struct Document<'a> {
    format_version: u32,
    market: MarketSize,
    family: &'a str,
    objective: &'a str,
    spread: Option<String>,
    supply: Option<String>,
    benchmark: &'a str,
    guaranteed_in: &'a str,
    status: &'a str,
    regret: Number,
    regret_is_exact: bool,
    regret_lower_bound: Number,
    revenue: Number,
    profit: Number,
    profit_upper_bound: Option<Number>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    sure_copies: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    most_copies: Option<u64>,
}

impl DesignedMechanism<'_> {
    /// A header and a row for each offer, with the columns that the family has.
    fn columns<'a, T: Clone>(&'a self, titles: [T; 5], cells: impl Fn(&'a Offer) -> [T; 5]) -> Vec<Vec<T>> {
        let shown = match self.mechanism.family {
            MechanismFamily::ReservedOffers => 0..3,
            MechanismFamily::Posted => 1..5,
            _ => 1..3,
        };
        std::iter::once(titles)
            .chain(self.mechanism.offers.iter().map(cells))
            .map(|row| row[shown.clone()].to_vec())
            .collect()
    }

    fn figures(&self) -> Vec<(&'static str, String, String)> {
        let (found, terms) = (self.mechanism, self.market.terms());
        let show = same_decimals([found.revenue, found.profit, found.regret]);
        let within =
            |attained, bound| format!("within this family, {}", verdict(found.status, attained, bound));
        let (profit_remark, regret_remark) = match (found.objective, found.profit_upper_bound) {
            (Objective::Revenue, Some(bound)) => {
                (within(found.profit, bound), if found.is_regret_exact { "" } else { "at most" }.to_owned())
            }
            _ => (scope_of_guarantee(self.market), within(found.regret, found.regret_lower_bound)),
        };
        let mut figures = vec![match terms.has(Term::Supply) {
            true => ("Copies sold", found.sold.to_string(), "at the least".to_owned()),
            false => (
                "Items sold",
                found.sold.to_string(),
                format!("of {}, at the least", self.market.item_names().len()),
            ),
        }];
        if terms.has(Term::Cost) {
            figures.push(("Guaranteed revenue", show(found.revenue), scope_of_guarantee(self.market)));
        }
        figures.push((
            if terms.has(Term::Cost) { "Guaranteed profit" } else { "Guaranteed revenue" },
            show(found.profit),
            profit_remark,
        ));
        figures.push(("Max regret", show(found.regret), regret_remark));
        figures
    }

    fn worst_case(&self, worst: &WorstOrder) -> String {
        let found = self.mechanism;
        let title = if worst.profit == found.profit { "Worst case" } else { "Worst case found" };
        let sales: Vec<String> = found
            .offers
            .iter()
            .zip(&worst.copies)
            .filter(|(_, copies)| **copies > 0)
            .map(|(offer, copies)| format!("{copies} x {}", offer.item))
            .collect();
        let sold =
            if sales.is_empty() { "nothing".to_owned() } else { crate::text::list(&sales, MOST_NAMED) };
        let cause = if self.market.is_known() {
            "buyers come in the worst order"
        } else {
            "buyers lean to what earns least, and come in the worst order"
        };
        format!(
            "{title}: {cause}. That sells {sold}, for a profit of {}, and leaves {} with nothing.",
            grouped(worst.profit),
            counted(worst.idle_buyers, "buyer")
        )
    }
}

impl Render for DesignedMechanism<'_> {
    fn table(&self) -> Vec<String> {
        let (found, mut page) = (self.mechanism, Page::default());
        page.paragraph(match found.family {
            MechanismFamily::ReservedOffers => "Family: reserved offers. Each item is offered to one buyer only, at the low end of that buyer's range.",
            MechanismFamily::Posted => "Family: posted prices. Buyers come in any order, each taking what they like best of what is left.",
            _ => "Family: priority prices. Buyers choose in the order listed, each taking what they like best of what is left.",
        });
        let show = same_decimals(found.offers.iter().map(|offer| offer.price));
        let count = |copies: Option<u64>| copies.unwrap_or(0).to_string();
        let rows = self.columns(
            ["Offered to", "Item", "Price", "Sure to sell", "At most"].map(String::from),
            |offer| {
                [
                    offer.buyer.clone().unwrap_or_default(),
                    offer.item.clone(),
                    show(offer.price),
                    count(offer.sure_copies),
                    count(offer.most_copies),
                ]
            },
        );
        page.block(align(&rows, if found.family == MechanismFamily::ReservedOffers { 2 } else { 1 }));
        if !found.withheld.is_empty() {
            page.paragraph(&format!("Withheld: {}", list(&found.withheld)));
        }
        page.figures(&self.figures());
        if let Some(worst) = found.worst_case.as_ref().filter(|_| !found.offers.is_empty()) {
            page.paragraph(&self.worst_case(worst));
        }
        if found.objective == Objective::Regret && !found.is_regret_exact && found.status != Status::Optimal {
            page.paragraph("With limited stock at this size the regret of a price list can only be bounded, so these prices were chosen for their guarantee.");
        }
        page.paragraph(&format!("No buyer gains by lying, but one may envy another. {BENCHMARK}"));
        page.0
    }

    fn json(&self) -> impl Serialize {
        let found = self.mechanism;
        let sales = found.offers.iter().map(|offer| OfferDocument {
            buyer: offer.buyer.as_deref(),
            item: &offer.item,
            price: Number(offer.price),
            sure_copies: offer.sure_copies,
            most_copies: offer.most_copies,
        });
        Document {
            format_version: FORMAT_VERSION,
            market: MarketSize::of(self.market),
            family: found.family.name(),
            objective: found.objective.name(),
            spread: self.spread.map(|spread| spread.to_string()),
            supply: self.supply.map(|supply| supply.to_string()),
            benchmark: "maximum_weight_matching",
            guaranteed_in: if self.market.is_scenario_set() { "given_scenarios" } else { "all_scenarios" },
            status: found.status.name(),
            regret: Number(found.regret),
            regret_is_exact: found.is_regret_exact,
            regret_lower_bound: Number(found.regret_lower_bound),
            revenue: Number(found.revenue),
            profit: Number(found.profit),
            profit_upper_bound: found.profit_upper_bound.map(Number),
            welfare: Number(found.welfare),
            sold: found.sold,
            sales: sales.collect(),
            withheld: &found.withheld,
            seconds: found.seconds,
        }
    }

    fn rows(&self) -> Vec<Vec<Field<'_>>> {
        let count = |copies: Option<u64>| Decimal::new(copies.unwrap_or(0).into(), 0).into();
        self.columns(["buyer", "item", "price", "sure_copies", "most_copies"].map(Field::from), |offer| {
            [
                offer.buyer.as_deref().unwrap_or_default().into(),
                (&offer.item).into(),
                offer.price.into(),
                count(offer.sure_copies),
                count(offer.most_copies),
            ]
        })
    }
}
