//! The answer of `mechanism`.

use robust_pricing_mechanisms::{BoundCovers, Mechanism, Offer, WorstOrder};
use robust_pricing_model::text::{self, counted, grouped};
use robust_pricing_model::{Decimal, Market, Term};
use robust_pricing_solvers::{MechanismFamily, Objective, Status};
use serde::Serialize;

use crate::render::{Origin, Render};
use crate::rows::{Field, Row};
use crate::sales::{self, Assigned};
use crate::sample::{self, with_margin};
use crate::table::{Page, list, same_decimals, scope_of_guarantee, verdict};
use crate::{json, offers, typical};

const BENCHMARK: &str = "Regret is measured against the best matching of buyers to items at their full values. That benchmark is stronger than the envy-free one of `solve`, so the two regrets cannot be compared; compare the revenues.";
/// How many items the line on the worst case names.
const MOST_NAMED: usize = 6;

/// A mechanism with the market that it is for.
pub struct DesignedMechanism<'a> {
    /// The market as it was solved.
    pub market: &'a Market,
    /// Who asked for it, and how they read the market.
    pub origin: Origin,
    /// The mechanism.
    pub mechanism: &'a Mechanism,
}

impl<'a> DesignedMechanism<'a> {
    fn offers_table(&self) -> Vec<String> {
        let found = self.mechanism;
        let reserved = |offer: &'a Offer| {
            let (buyer, copies) = (offer.buyer.as_ref()?, offer.parts.or(offer.copies)?);
            Some(Assigned { buyer, item: &offer.item, price: offer.price, copies })
        };
        let assigned: Vec<Assigned> = found.offers.iter().filter_map(reserved).collect();
        if sales::has_copies(self.market, &assigned) {
            return sales::table(self.market, &assigned, "Offered to");
        }
        offers::table(&found.offers, found.family)
    }

    fn has_risky_offers(&self) -> bool {
        self.mechanism.offers.iter().any(|offer| offer.may_be_declined)
    }

    /// Whether the profit differs from one scenario to another.
    fn has_typical(&self) -> bool {
        self.mechanism.family != MechanismFamily::ReservedOffers || self.has_risky_offers()
    }

    fn risky_offers(&self) -> Option<String> {
        let risky = self.mechanism.offers.iter().filter(|offer| offer.may_be_declined);
        let mut named = Vec::from_iter(
            risky.filter_map(|offer| Some(format!("{} to {}", offer.item, offer.buyer.as_ref()?))),
        );
        named.dedup();
        self.has_risky_offers().then(|| {
            format!(
                "Above the low end of the range, and so perhaps declined: {}. The guarantee leaves that out.",
                list(&named)
            )
        })
    }

    fn why_the_bound_is_weak(&self) -> Option<&'static str> {
        let found = self.mechanism;
        match () {
            () if found.bound_covers == BoundCovers::Family || found.status == Status::Optimal => None,
            () if self.market.demands().values().iter().any(|&demand| demand > 1) => Some(
                "With demands above 1 the bound must allow for mechanisms that sell bundles, so it may be far too low.",
            ),
            () if self.market.terms().has(Term::Supply) => Some(
                "The bound must allow for mechanisms that give each copy its own price, so it may be far too low.",
            ),
            () => None,
        }
    }

    /// The caution, where the typical profit took part in the objective.
    fn weighed_caution(&self) -> Option<Decimal> {
        self.mechanism
            .caution
            .filter(|&caution| caution < Decimal::from(1) && self.mechanism.status != Status::Optimal)
    }

    fn figures(&self) -> Vec<(&'static str, String, String)> {
        let (found, terms) = (self.mechanism, self.market.terms());
        let show = same_decimals([found.revenue, found.profit, found.regret]);
        let scope = if found.bound_covers == BoundCovers::Family {
            "within this family"
        } else {
            "among all mechanisms"
        };
        let within = |attained, bound| format!("{scope}, {}", verdict(found.status, attained, bound));
        let at_most = if found.is_regret_exact { "" } else { "at most" }.to_owned();
        let (profit_remark, regret_remark) = match (found.objective, found.profit_upper_bound) {
            _ if self.weighed_caution().is_some() => ("in every scenario and order".to_owned(), at_most),
            (Objective::Revenue, Some(bound)) => (within(found.profit, bound), at_most),
            _ => (scope_of_guarantee(self.market), within(found.regret, found.regret_lower_bound)),
        };
        let margins = found.margins_of_error;
        let sold = with_margin(grouped(found.sold), margins.map(|margins| margins.sold));
        let mut figures = vec![match terms.has(Term::Supply) {
            true => ("Copies sold", sold, "at the least".to_owned()),
            false => ("Items sold", sold, format!("of {}, at the least", self.market.item_names().len())),
        }];
        if terms.has(Term::Cost) {
            let revenue = with_margin(show(found.revenue), margins.map(|margins| margins.revenue));
            figures.push(("Guaranteed revenue", revenue, scope_of_guarantee(self.market)));
        }
        figures.push((
            if terms.has(Term::Cost) { "Guaranteed profit" } else { "Guaranteed revenue" },
            with_margin(show(found.profit), margins.map(|margins| margins.profit)),
            profit_remark,
        ));
        if self.has_typical() {
            figures.push(typical::figure(self.market, found.typical, margins));
        }
        let regret = with_margin(show(found.regret), margins.map(|margins| margins.regret));
        figures.push(("Max regret", regret, regret_remark));
        figures
    }

    fn worst_case(&self, worst: &WorstOrder) -> String {
        let found = self.mechanism;
        let title = if worst.profit == found.profit { "Worst case" } else { "Worst case found" };
        let sold = found.offers.iter().zip(&worst.copies).filter(|(_, copies)| **copies > 0);
        let sales =
            Vec::from_iter(sold.map(|(offer, copies)| format!("{} x {}", grouped(copies), offer.item)));
        let sold = if sales.is_empty() { "nothing".to_owned() } else { text::list(&sales, MOST_NAMED) };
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
            MechanismFamily::ReservedOffers if self.has_risky_offers() => "Family: reserved offers. Each item is offered to one buyer only.",
            MechanismFamily::ReservedOffers => "Family: reserved offers. Each item is offered to one buyer only, at the low end of that buyer's range.",
            MechanismFamily::Posted => "Family: posted prices. Buyers come in any order, each taking what they like best of what is left.",
            _ => "Family: priority prices. Buyers choose in the order listed, each taking what they like best of what is left.",
        });
        page.block(self.offers_table());
        page.paragraphs(self.risky_offers());
        let reasons = typical::why_withheld(found.withheld.iter().zip(&found.reasons));
        page.paragraphs(reasons.iter().map(|reason| format!("Withheld: {reason}")));
        if !found.withheld.is_empty() && reasons.is_empty() {
            page.paragraph(&format!("Withheld: {}", list(&found.withheld)));
        }
        page.figures(&self.figures());
        page.paragraphs(self.has_typical().then(|| typical::assumption(self.market)));
        page.paragraphs(self.weighed_caution().map(|caution| {
            let rest = Decimal::from(1).checked_sub(caution).unwrap_or_default();
            let measure = typical::measure(self.market);
            let floor = found.floor.map_or(String::new(), |floor| format!(", among those that guarantee {}", grouped(floor)));
            format!("These are the best prices found for {caution} x guarantee + {rest} x typical {measure}{floor}. That rests on an estimate, so no list is proved best.")
        }));
        page.paragraphs(match found.family {
            MechanismFamily::ReservedOffers => sample::of_assignment(self.market, self.origin.spelling),
            _ => sample::of_list(self.market, found.margins_of_error.is_some()),
        });
        if let Some(worst) = found.worst_case.as_ref().filter(|_| !found.offers.is_empty()) {
            page.paragraph(&self.worst_case(worst));
        }
        let is_regret_only_bounded = found.family == MechanismFamily::Posted && !found.is_regret_exact;
        if found.objective == Objective::Regret && is_regret_only_bounded && found.status != Status::Optimal {
            page.paragraph("With limited stock at this size the regret of a price list can only be bounded, so these prices were chosen for their guarantee.");
        }
        page.paragraphs(self.why_the_bound_is_weak().map(String::from));
        page.paragraph(&format!("No buyer gains by lying, but one may envy another. {BENCHMARK}"));
        page.0
    }

    fn json(&self) -> impl Serialize {
        let [spread, scale, supply] = self.origin.as_read();
        json::Mechanism { spread, scale, supply, ..json::Mechanism::new(self.market, self.mechanism) }
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let has_counts = self.market.terms().has(Term::Count);
        let titles: &[&str] = match self.mechanism.family {
            MechanismFamily::ReservedOffers if has_counts => &["buyer", "item", "price", "copies"],
            MechanismFamily::ReservedOffers => &["buyer", "item", "price"],
            MechanismFamily::Posted => &["item", "price", "sure_copies", "most_copies", "typical_copies"],
            _ => &["item", "price"],
        };
        let has_risky_offers = self.has_risky_offers();
        let titles = titles.iter().copied().chain(has_risky_offers.then_some("may_be_declined"));
        let mut rows = vec![titles.map(Field::from).collect()];
        for offer in &self.mechanism.offers {
            let names = offer.buyer.iter().chain([&offer.item]).map(Field::from);
            let reserved = offer.parts.or(offer.copies).filter(|_| has_counts);
            let mut row = Vec::from_iter(names.chain([offer.price.into()]));
            row.extend(reserved.map(|parts| sales::in_copies(self.market, parts).into()));
            row.extend([offer.sure_copies, offer.most_copies].into_iter().flatten().map(Field::from));
            row.extend(offer.typical_copies.filter(|_| offer.sure_copies.is_some()).map(Field::from));
            row.extend(has_risky_offers.then(|| if offer.may_be_declined { "true" } else { "false" }.into()));
            rows.push(row);
        }
        rows
    }
}
