//! A market as a list that reads back as the same market.

use std::io::{self, Write};

use robust_pricing_model::text::as_text;
use robust_pricing_model::{
    Buyer, Decimal, Id, Item, Market, Matrix, Money, PerBuyer, Sample, Supply, Term, limits,
};

use crate::rows::{Field, Row, write_csv, write_workbook};

/// Zeros are left out of a market of more pairs than this, if at most one in that many has a value.
const MOST_PAIRS_IN_FULL: usize = 1_000_000;
const PAIRS_PER_VALUE: usize = 8;

/// Whether the readers need an apostrophe before a name, as before a buyer called "cost".
type NeedsGuard = fn(&str) -> bool;

/// Writes the list as CSV.
pub fn write_market(market: &Market, needs_guard: NeedsGuard, out: &mut dyn Write) -> io::Result<()> {
    // CSV adds the apostrophe itself where a formula could start.
    write_csv(out, List::new(market, &|name| needs_guard(name) && as_text(name) == name).rows())
}

/// Writes the list as an xlsx workbook.
pub fn write_market_workbook(
    market: &Market,
    needs_guard: NeedsGuard,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_workbook(out, "Market", List::new(market, &needs_guard).rows(), Vec::new(), (&[], false))
}

struct List<'a> {
    market: &'a Market,
    buyers: Vec<String>,
    items: Vec<String>,
    scenarios: Vec<String>,
    has_demands: bool,
    terms: Vec<Term>,
    counts: PerBuyer<Decimal>,
    /// Of a sample whose counts would be taken for another number of answers.
    answers: Option<&'a PerBuyer<u64>>,
}

impl<'a> List<'a> {
    fn new(market: &'a Market, needs_guard: &dyn Fn(&str) -> bool) -> Self {
        let guarded = |name: &String| if needs_guard(name) { format!("'{name}") } else { name.clone() };
        let [buyers, items, scenarios] = [market.buyer_names(), market.item_names(), market.scenario_names()]
            .map(|names| names.iter().map(guarded).collect());
        let has_demands = market.demands().values().iter().any(|&demand| demand != 1);
        let (terms, whole) = (market.terms(), |&count: &u64| Decimal::new(count.into(), 0));
        let sample = terms.sample.as_ref();
        let counts = sample.map_or_else(|| terms.counts.values().iter().map(whole).collect(), shares);
        let answers = sample
            .map(|sample| &sample.answers)
            .filter(|answers| answers.values().iter().map(whole).ne(counts.values().iter().copied()));
        Self { market, buyers, items, scenarios, has_demands, terms: terms.present(), counts, answers }
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let valuations = self.market.valuations();
        let (titles, blocks): (&[&str], Vec<Vec<&Matrix>>) = if self.market.is_scenario_set() {
            (
                &["scenario", "buyer", "item", "value"],
                valuations.scenarios.iter().map(|values| vec![&**values]).collect(),
            )
        } else if self.market.is_known() {
            (&["buyer", "item", "value"], vec![vec![&valuations.low]])
        } else {
            (&["buyer", "item", "low", "high"], vec![vec![&valuations.low, &valuations.high]])
        };
        let terms =
            self.terms.iter().map(|term| term.name()).chain(self.answers.map(|_| "answers_in_sample"));
        let header =
            titles.iter().copied().chain(self.has_demands.then_some("demand")).chain(terms).map(Field::from);
        let body = blocks.into_iter().enumerate().flat_map(move |(scenario, matrices)| {
            self.pairs().map(move |pair| self.row(scenario, &matrices, pair))
        });
        std::iter::once(header.collect()).chain(body)
    }

    fn pairs(&self) -> impl Iterator<Item = (Buyer, Item)> {
        let (market, high) = (self.market, &self.market.valuations().high);
        let count = self.buyers.len() * self.items.len();
        let is_short = count > MOST_PAIRS_IN_FULL && market.valued_pairs().count() <= count / PAIRS_PER_VALUE;
        // The pairs of the first buyer and of the first item keep every name in its place, and with its terms.
        let is_needed = move |pair @ (buyer, item): (Buyer, Item)| {
            buyer.index() == 0 || item.index() == 0 || high[pair].is_positive()
        };
        market.pairs().filter(move |&pair| !is_short || is_needed(pair))
    }

    fn row(&self, scenario: usize, matrices: &[&Matrix], pair @ (buyer, item): (Buyer, Item)) -> Row<'_> {
        let (market, terms) = (self.market, self.market.terms());
        let amount = |money: Money| Field::Amount(market.amount(money.wide()));
        let pair_names = [&self.buyers[buyer.index()], &self.items[item.index()]];
        let names = self.scenarios.get(scenario).into_iter().chain(pair_names);
        let mut fields: Vec<Field> =
            names.map(Field::from).chain(matrices.iter().map(|values| amount(values[pair]))).collect();
        if self.has_demands {
            fields.push(market.demands()[buyer].into());
        }
        for term in &self.terms {
            fields.push(match (term, terms.supplies[item]) {
                (Term::Supply, Supply::Copies(copies)) => copies.into(),
                (Term::Supply, _) => "unlimited".into(),
                (Term::Cost, _) => amount(terms.costs[item]),
                (Term::Count, _) => self.counts[buyer].into(),
                (Term::Budget, _) => terms.budgets[buyer].map_or("".into(), amount),
            });
        }
        fields.extend(self.answers.map(|answers| answers[buyer].into()));
        fields
    }
}

/// How many buyers each row stands for. All are rounded by one factor, so that they keep their exact proportions.
fn shares(sample: &Sample) -> PerBuyer<Decimal> {
    let all = u128::from(sample.population) * 10u128.pow(limits::DECIMALS);
    let factor = (all / sample.total_weight()).max(1);
    sample
        .weights
        .values()
        .iter()
        .map(|weight| Decimal::new((weight * factor) as i128, limits::DECIMALS))
        .collect()
}
