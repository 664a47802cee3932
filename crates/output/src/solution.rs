//! The answer of `solve`.

use robust_pricing_model::text::grouped;
use robust_pricing_model::{Decimal, FORMAT_VERSION, Market, Spelling, Spread, Supply, Term};
use robust_pricing_solvers::{Sale, Solution};
use serde::{Serialize, Serializer};

use crate::json::MarketSize;
use crate::render::Render;
use crate::rows::Field;
use crate::sales::{self, Assigned};
use crate::table::{Page, align, list, same_decimals, scope_of_guarantee, verdict};
use crate::{explain, sample};

/// Beyond this many scenarios the table shows each price's range instead.
const MOST_SCENARIO_COLUMNS: usize = 8;

/// The prices of a sale that the table shows.
type Prices = fn(&Sale) -> Vec<Decimal>;

/// A solution with the market that it is for.
pub struct SolvedMarket<'a> {
    /// The market as it was solved, spread and tolerance included.
    pub market: &'a Market,
    /// The spread that was applied to the file, which `verify` must apply too.
    pub spread: Option<Spread>,
    /// Likewise the supply of items that have none of their own.
    pub supply: Option<Supply>,
    /// How advice spells a setting.
    pub spelling: Spelling,
    /// The solution.
    pub solution: &'a Solution,
}

#[derive(Serialize)]
struct Document<'a> {
    format_version: u32,
    market: MarketSize,
    status: &'a str,
    objective: &'a str,
    method: &'a str,
    engine: &'a str,
    spread: Option<String>,
    supply: Option<String>,
    sample: bool,
    envy: Decimal,
    welfare_weight: Decimal,
    regret: Option<Decimal>,
    regret_lower_bound: Option<Decimal>,
    claimed_regret: Option<Decimal>,
    revenue: Decimal,
    profit: Decimal,
    revenue_upper_bound: Option<Decimal>,
    welfare: Decimal,
    sold: usize,
    sales: Vec<SaleDocument<'a>>,
    withheld: &'a [String],
    worst_case: Option<WorstCaseDocument<'a>>,
    cuts: usize,
    seconds: f64,
}

#[derive(Serialize)]
struct SaleDocument<'a> {
    buyer: &'a str,
    item: &'a str,
    price: Decimal,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_object")]
    prices: Vec<(&'a String, Decimal)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    copies: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    members: Option<[u64; 2]>,
}

#[derive(Serialize)]
struct WorstCaseDocument<'a> {
    scenario: Option<&'a str>,
    rival_value: Decimal,
    own_value: Decimal,
}

fn as_object<S: Serializer>(entries: &[(&String, Decimal)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().copied())
}

impl SolvedMarket<'_> {
    fn has_scenario_prices(&self) -> bool {
        self.market.is_scenario_set() && self.solution.regret.is_some()
    }

    fn has_counts(&self) -> bool {
        self.market.terms().has(Term::Count)
    }

    fn sales_table(&self) -> Vec<String> {
        let assigned: Vec<Assigned> = self
            .solution
            .sales
            .iter()
            .map(|sale| Assigned {
                buyer: &sale.buyer,
                item: &sale.item,
                price: sale.price,
                copies: sale.copies,
            })
            .collect();
        if sales::has_copies(&assigned) {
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
        let weighted = weighted_total(solution);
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
            figures.push((
                "Objective",
                show(weighted),
                joined(&format!("{measure} + {weight} x welfare"), &proof),
            ));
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

/// Profit + weight x welfare.
fn weighted_total(solution: &Solution) -> Decimal {
    let (weight, decimals) =
        (solution.welfare_weight, solution.profit.decimals().max(solution.welfare.decimals()));
    let units = |amount: Decimal| amount.units_at(decimals).unwrap_or_default();
    Decimal::new(
        units(solution.profit) * weight.per_revenue() + units(solution.welfare) * weight.per_welfare(),
        decimals + weight.value().decimals(),
    )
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
                explain::prices(self.market, self.solution).map(|prices| prices.spelt(self.spelling)),
                sample::of_assignment(self.market, self.spelling),
            ]
            .into_iter()
            .flatten(),
        );
        if let Some((cause, remedies)) = explain::few_sales(self.market, self.solution) {
            page.paragraph(cause);
            for remedy in remedies.iter() {
                page.bullet(&remedy.spelt(self.spelling));
            }
        }
        page.0
    }

    fn json(&self) -> impl Serialize {
        let solution = self.solution;
        let sales = solution.sales.iter().map(|sale| SaleDocument {
            buyer: &sale.buyer,
            item: &sale.item,
            price: sale.price,
            prices: self.market.scenario_names().iter().zip(sale.scenario_prices.iter().copied()).collect(),
            copies: self.has_counts().then_some(sale.copies),
            members: sale.members,
        });
        Document {
            format_version: FORMAT_VERSION,
            market: MarketSize::of(self.market),
            status: solution.status.name(),
            objective: solution.objective.name(),
            method: solution.method.name(),
            engine: solution.engine.name(),
            spread: self.spread.map(|spread| spread.to_string()),
            supply: self.supply.map(|supply| supply.to_string()),
            sample: self.market.is_sample(),
            envy: solution.envy,
            welfare_weight: solution.welfare_weight.value(),
            regret: solution.regret,
            regret_lower_bound: solution.regret_lower_bound,
            claimed_regret: solution.claimed_regret,
            revenue: solution.revenue,
            profit: solution.profit,
            revenue_upper_bound: solution.revenue_upper_bound,
            welfare: solution.welfare,
            sold: solution.sold(),
            sales: sales.collect(),
            withheld: &solution.withheld,
            worst_case: solution.worst_case.as_ref().map(|worst| WorstCaseDocument {
                scenario: worst.scenario.as_deref(),
                rival_value: worst.rival_value,
                own_value: worst.own_value,
            }),
            cuts: solution.cuts,
            seconds: solution.seconds,
        }
    }

    fn rows(&self) -> Vec<Vec<Field<'_>>> {
        let sales = &self.solution.sales;
        if !self.has_scenario_prices() {
            let mut rows = vec![["buyer", "item", "price", "copies"].map(Field::from).to_vec()];
            rows.extend(sales.iter().map(|sale| {
                vec![(&sale.buyer).into(), (&sale.item).into(), sale.price.into(), sale.copies.into()]
            }));
            for row in rows.iter_mut().filter(|_| !self.has_counts()) {
                row.pop();
            }
            return rows;
        }
        let mut rows = vec![["scenario", "buyer", "item", "price"].map(Field::from).to_vec()];
        for (position, name) in self.market.scenario_names().iter().enumerate() {
            for sale in sales {
                rows.push(vec![
                    name.into(),
                    (&sale.buyer).into(),
                    (&sale.item).into(),
                    sale.scenario_prices[position].into(),
                ]);
            }
        }
        rows
    }
}
