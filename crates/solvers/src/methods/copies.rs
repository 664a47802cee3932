//! Frozen prices under the terms that the kernel cannot state.

use robust_pricing_model::{Decimal, Market, Message, Money, PerBuyer, PerItem, Score, Term};

use super::run::Run;
use crate::blocks::groups::Group;
use crate::copies_and_budgets::problem::check_digits;
use crate::copies_and_budgets::{self, Outcome};
use crate::interface::error::{Result, check_listable, unsuitable};
use crate::interface::settings::{Engine, Objective, Settings};
use crate::interface::solution::{Sale, Solution};

/// The kernel has one copy of each item and one buyer in each row, and its search takes a budget only with a demand of one.
pub(super) fn is_needed(run: &Run) -> bool {
    let terms = run.market.terms();
    terms.has(Term::Supply)
        || terms.has(Term::Count)
        || run.market.has_shared_budget()
        || (terms.has(Term::Budget) && run.engine != Engine::Search)
}

pub(super) fn solve(run: &Run, settings: &Settings) -> Result<Solution> {
    let market = run.market;
    let refuse = |fault: Message| unsuitable(fault, run.spelling);
    check_digits(market, run.welfare).map_err(refuse)?;
    // Under a work limit, `auto` must not turn to HiGHS.
    let engine = if settings.work_limit.is_some() { Engine::Search } else { settings.engine };
    let report = |step, value, bound| run.report_profit([step; 2], value, bound);
    let Outcome { best, bound, engine } =
        copies_and_budgets::solve(market, run.welfare, engine, &report, run.stop)?;
    let (mut revenue, mut costs, mut welfare) = (0, 0, 0);
    let mut withheld = market.items().values().iter().map(Some).collect::<PerItem<_>>();
    for group in &best.groups {
        for &(item, each) in &group.bundle {
            let (price, copies) = (best.prices[item].wide(), Score::from(each * group.members));
            revenue += price * copies;
            costs += market.terms().costs[item].wide() * copies;
            welfare += (market.valuations().low[(group.buyer, item)].wide() - price) * copies;
            withheld[item] = None;
        }
    }
    let sales = listed(market, best.groups, &best.prices).map_err(refuse)?;
    Ok(Solution {
        status: run.stop.status(best.value >= bound),
        objective: Objective::Revenue,
        method: run.method,
        engine,
        welfare_weight: run.welfare,
        envy: Decimal::ZERO,
        regret: None,
        regret_lower_bound: None,
        claimed_regret: None,
        revenue: market.total(revenue),
        profit: market.total(revenue - costs),
        welfare: market.total(welfare),
        revenue_upper_bound: Some(run.amount(bound)),
        sales,
        parts: market.terms().parts(),
        withheld: withheld.values().iter().flatten().map(|&name| name.clone()).collect(),
        worst_case: None,
        cuts: 0,
        proof: None,
        seconds: 0.0,
        work: Decimal::ZERO,
        trace: run.stop.trace([run.amount(best.value), run.amount(bound)]),
    })
}

/// With counts, a sale for each group and item. Without them, one for each copy.
fn listed(market: &Market, mut groups: Vec<Group>, prices: &PerItem<Money>) -> Result<Vec<Sale>, Message> {
    for group in &mut groups {
        group.bundle.sort_unstable();
    }
    groups.retain(|group| !group.bundle.is_empty());
    groups.sort_by(|a, b| (a.buyer, &a.bundle).cmp(&(b.buyer, &b.bundle)));
    let (mut sales, mut served) = (Vec::new(), PerBuyer::filled(market.buyers().count(), 0));
    for alike in groups.chunk_by(|a, b| (a.buyer, &a.bundle) == (b.buyer, &b.bundle)) {
        let (buyer, members) = (alike[0].buyer, alike.iter().map(|group| group.members).sum::<u64>());
        // Only then does it matter which of a row's buyers hold what.
        let has_bundles = market.demands()[buyer] > 1 && market.terms().counts[buyer] > 1;
        sales.extend(alike[0].bundle.iter().map(|&(item, each)| Sale {
            buyer: market.buyers()[buyer].clone(),
            item: market.items()[item].clone(),
            price: market.amount(prices[item].wide()),
            scenario_prices: Vec::new(),
            copies: members * each / market.terms().parts(),
            parts: members * each,
            members: has_bundles.then_some([served[buyer] + 1, served[buyer] + members]),
        }));
        served[buyer] += members;
    }
    if market.terms().has(Term::Count) {
        return Ok(sales);
    }
    check_listable(sales.iter().map(|sale| sale.copies).sum())?;
    Ok(sales
        .into_iter()
        .flat_map(|sale| {
            std::iter::repeat_n(Sale { copies: 1, parts: 1, ..sale.clone() }, sale.copies as usize)
        })
        .collect())
}
