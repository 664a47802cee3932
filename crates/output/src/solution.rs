//! The answer of `solve`.

use robust_pricing_model::text::grouped;
use robust_pricing_model::{Decimal, Market, Term};
use robust_pricing_solvers::{Sale, Solution};
use serde::Serialize;

use crate::render::{Origin, Render};
use crate::rows::{Field, Row};
use crate::sales::{self, Assigned};
use crate::table::{Page, align, list, same_decimals, scope_of_guarantee, verdict};
use crate::{explain, json, sample};

/// Beyond this many scenarios the table shows each price's range instead.
const MOST_SCENARIO_COLUMNS: usize = 8;

/// The prices of a sale that the table shows.
type Prices = fn(&Sale) -> Vec<Decimal>;

/// A solution with the market that it is for.
pub struct SolvedMarket<'a> {
    /// The market as it was solved, spread and tolerance included.
    pub market: &'a Market,
    /// Who asked for it, and how they read the market.
    pub origin: Origin,
    /// The solution.
    pub solution: &'a Solution,
}

impl SolvedMarket<'_> {
    fn has_scenario_prices(&self) -> bool {
        self.market.is_scenario_set() && self.solution.regret.is_some()
    }

    fn has_counts(&self) -> bool {
        self.market.terms().has(Term::Count)
    }

    fn sales_table(&self) -> Vec<String> {
        let assigned =
            Vec::from_iter(self.solution.sales.iter().map(|Sale { buyer, item, price, parts, .. }| {
                Assigned { buyer, item, price: *price, copies: *parts }
            }));
        if sales::has_copies(self.market, &assigned) {
            return sales::table(self.market, &assigned, "Sold to");
        }
        let (sales, scenarios) = (&self.solution.sales, self.market.scenario_names());
        let show = same_decimals(
            sales.iter().flat_map(|sale| sale.scenario_prices.iter().copied().chain([sale.price])),
        );
        let (titles, prices): (Vec<String>, Prices) = match scenarios.len() {
            _ if !self.has_scenario_prices() => (vec!["Price".into()], |sale| vec![sale.price]),
            ..=MOST_SCENARIO_COLUMNS => {
                (scenarios.iter().map(|name| format!("Price in {name}")).collect(), |sale| {
                    sale.scenario_prices.clone()
                })
            }
            _ => (vec!["Least price".into(), "Greatest price".into()], |sale| {
                vec![sale.price, sale.scenario_prices.iter().copied().fold(sale.price, Decimal::max)]
            }),
        };
        let header = ["Buyer".into(), "Item".into()].into_iter().chain(titles).collect();
        let rows = sales.iter().map(|sale| {
            [sale.buyer.clone(), sale.item.clone()]
                .into_iter()
                .chain(prices(sale).into_iter().map(&show))
                .collect()
        });
        align(&std::iter::once(header).chain(rows).collect::<Vec<_>>(), 2)
    }

    fn figures(&self) -> Vec<(&'static str, String, String)> {
        let solution = self.solution;
        let weight = solution.welfare_weight.value();
        let weighted =
            solution.welfare_weight.objective(solution.profit, solution.welfare).unwrap_or_default();
        let show = same_decimals(
            [solution.revenue, solution.profit, solution.welfare, weighted]
                .into_iter()
                .chain(solution.regret)
                .chain(solution.claimed_regret),
        );
        let proof = solution
            .revenue_upper_bound
            .map(|bound| verdict(solution.status, weighted, bound))
            .unwrap_or_default();
        let (terms, sold) = (self.market.terms(), grouped(solution.sold()));
        let mut figures = vec![match terms.has(Term::Supply) {
            true => ("Copies sold", sold, String::new()),
            false => ("Items sold", sold, format!("of {}", self.market.item_names().len())),
        }];
        let is_weighted = weight != Decimal::ZERO;
        let remark = joined(&scope_of_guarantee(self.market), if is_weighted { "" } else { &proof });
        let measure = if terms.has(Term::Cost) {
            figures.push(("Guaranteed revenue", show(solution.revenue), String::new()));
            figures.push(("Guaranteed profit", show(solution.profit), remark));
            "profit"
        } else {
            figures.push(("Guaranteed revenue", show(solution.revenue), remark));
            "revenue"
        };
        figures.push(("Buyers' welfare", show(solution.welfare), String::new()));
        if is_weighted {
            let remark = joined(&format!("{measure} + {weight} x welfare"), &proof);
            figures.push(("Objective", show(weighted), remark));
        }
        if let Some((regret, bound)) = solution.regret.zip(solution.regret_lower_bound) {
            figures.push(("Max regret", show(regret), verdict(solution.status, regret, bound)));
        }
        figures.extend(solution.claimed_regret.map(|claim| {
            (
                "Claimed regret",
                show(claim),
                format!("the figure of method {}, which may be too low", solution.method),
            )
        }));
        figures
    }
}

/// Two remarks, of which either may be empty.
fn joined(first: &str, second: &str) -> String {
    [first, second].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}

impl Render for SolvedMarket<'_> {
    fn table(&self) -> Vec<String> {
        let mut page = Page::default();
        page.block(if self.solution.sales.is_empty() {
            vec!["Nothing is sold.".to_owned()]
        } else {
            self.sales_table()
        });
        if !self.solution.withheld.is_empty() {
            page.paragraph(&format!("Withheld: {}", list(&self.solution.withheld)));
            for reason in explain::withheld(self.market, self.solution).iter() {
                page.bullet(reason);
            }
        }
        page.figures(&self.figures());
        page.paragraphs(
            [
                explain::worst_case(self.market, self.solution),
                explain::prices(self.market, self.solution).map(|prices| prices.spelt(self.origin.spelling)),
                sample::of_assignment(self.market, self.origin.spelling),
            ]
            .into_iter()
            .flatten(),
        );
        if let Some((cause, remedies)) = explain::few_sales(self.market, self.solution) {
            page.paragraph(cause);
            for remedy in remedies.iter() {
                page.bullet(&remedy.spelt(self.origin.spelling));
            }
        }
        page.0
    }

    fn json(&self) -> impl Serialize {
        let [spread, scale, supply] = self.origin.as_read();
        json::Solution { spread, scale, supply, ..json::Solution::new(self.market, self.solution) }
    }

    fn rows(&self) -> Vec<Row<'_>> {
        let sales = &self.solution.sales;
        if !self.has_scenario_prices() {
            let mut rows = vec![["buyer", "item", "price", "copies"].map(Field::from).to_vec()];
            rows.extend(sales.iter().map(|sale| {
                vec![
                    (&sale.buyer).into(),
                    (&sale.item).into(),
                    sale.price.into(),
                    sales::in_copies(self.market, sale.parts).into(),
                ]
            }));
            for row in rows.iter_mut().filter(|_| !self.has_counts()) {
                row.pop();
            }
            return rows;
        }
        let mut rows = vec![["scenario", "buyer", "item", "price"].map(Field::from).to_vec()];
        for (position, name) in self.market.scenario_names().iter().enumerate() {
            for sale in sales {
                let price = sale.scenario_prices[position].into();
                rows.push(vec![name.into(), (&sale.buyer).into(), (&sale.item).into(), price]);
            }
        }
        rows
    }
}
