//! Measures the figures of docs/performance.md that no experiment gives. Arguments pick sections by name.

mod command;
mod proofs;
mod spare_items;
mod support;
mod unlimited;
mod verdicts;
mod work;

use std::time::{Duration, Instant};

use robust_pricing::{
    Decimal, Engine, Market, MechanismFamily, Objective, Settings, Solution, Status, Supply, evaluate,
    generate, mechanism, solve,
};
use robust_pricing_mechanisms::baseline_prices;
use robust_pricing_model::{Family, Instance, Width, draw_scenarios};
use robust_pricing_output::align;

use crate::support::{BLOCKS, Rows, correlated_at, gap_in_percent, peak_of, uniform};

type Section = (&'static str, &'static str, fn() -> anyhow::Result<Rows>);

/// A MILP that needs longer is stopped, and its ratio is then a lower bound.
const MILP_LIMIT: f64 = 90.0;

fn market(family: Family, buyers: usize, items: usize, repetition: u64) -> anyhow::Result<Market> {
    Ok(Instance { family, buyers, items, demand: 1, seed: 1, repetition }.generate()?)
}

fn timed(market: &Market, engine: Engine, limit: f64, threads: usize) -> anyhow::Result<Solution> {
    let mut settings = Settings::default();
    (settings.engine, settings.time_limit, settings.threads) =
        (engine, Some(Duration::from_secs_f64(limit)), threads.try_into().ok());
    Ok(solve(market, &settings)?)
}

fn gap(market: &Market, solution: &Solution) -> String {
    let bounds =
        [solution.regret_lower_bound, solution.regret].map(|bound| bound.map_or(0.0, Decimal::to_f64));
    format!("{:.2}%", gap_in_percent(bounds, solution.revenue.to_f64(), market.is_known()))
}

/// One thread each, on the first instance of each block of Table 1.
fn against(engine: Engine, k: usize) -> anyhow::Result<Rows> {
    let (mut rows, mut totals) = (Rows::new(), [0.0; 2]);
    let row = |name: String, [search, milp]: [f64; 2], status: String| {
        vec![name, format!("{search:.4}"), format!("{milp:.1}"), format!("{:.0}", milp / search), status]
    };
    for (min, max, delta) in BLOCKS {
        let market = market(Family::Uniform { min, max, delta: Width::Ticks(delta) }, k, k, 1)?;
        let (search, milp) =
            (timed(&market, Engine::Search, MILP_LIMIT, 1)?, timed(&market, engine, MILP_LIMIT, 1)?);
        anyhow::ensure!(
            search.status == Status::Optimal
                && (milp.regret_lower_bound..=milp.regret).contains(&search.regret),
            "the engines disagree"
        );
        totals = [totals[0] + search.seconds, totals[1] + milp.seconds];
        rows.push(row(
            format!("{min}-{max}, delta {delta}"),
            [search.seconds, milp.seconds],
            milp.status.to_string(),
        ));
    }
    rows.push(row("total".to_owned(), totals, String::new()));
    Ok(rows)
}

fn large() -> anyhow::Result<Rows> {
    let solution = timed(&market(uniform(500, 30), 1000, 1000, 1)?, Engine::Auto, 60.0, 0)?;
    Ok(vec![vec!["1000 x 1000".to_owned(), format!("{:.2}", solution.seconds), solution.status.to_string()]])
}

fn scenarios() -> anyhow::Result<Rows> {
    let family = Family::Scenarios { min: 10, max: 500, spread: "5%".parse()?, scenarios: 50 };
    let solutions = (1..=20)
        .map(|repetition| timed(&market(family, 20, 20, repetition)?, Engine::Auto, 10.0, 0))
        .collect::<anyhow::Result<Vec<_>>>()?;
    let proven = solutions.iter().filter(|solution| solution.status == Status::Optimal).count();
    let slowest = solutions.iter().map(|solution| solution.seconds).fold(0.0, f64::max);
    Ok(vec![vec!["20 x 20, 50 scenarios".to_owned(), format!("{proven}/20"), format!("{slowest:.3}")]])
}

/// Prices are fitted to 200 draws from intervals, and judged on 1,000 fresh ones.
fn priority() -> anyhow::Result<Rows> {
    let mut rows = Rows::new();
    for (name, family) in [("uniform", uniform(500, 30)), ("correlated", correlated_at("5%")?)] {
        let intervals = market(family, 50, 50, 1)?;
        let sample = draw_scenarios(&intervals, 200, 1).expect("plain intervals can be drawn from");
        let found = mechanism(&sample, &Settings::default())?;
        let [envy_free, discounted] = baseline_prices(&sample);
        let fitted = found.offers.iter().map(|offer| (offer.item.clone(), offer.price)).collect();
        let note = format!("{:.1} s, lower bound {}", found.seconds, found.regret_lower_bound);
        for (list, prices, note) in
            [("envy-free", envy_free, ""), ("best discount", discounted, ""), ("priority", fitted, &note)]
        {
            let (seen, fresh) =
                (evaluate(&sample, &prices, 1, 1)?.regret, evaluate(&intervals, &prices, 1000, 2)?.regret);
            rows.push(vec![
                format!("{name}, {list}"),
                seen.greatest.to_string(),
                fresh.greatest.to_string(),
                fresh.mean.round(0).to_string(),
                note.to_owned(),
            ]);
        }
    }
    Ok(rows)
}

fn one_second() -> anyhow::Result<Rows> {
    let mut rows = Rows::new();
    for k in [100, 300, 1000] {
        let families = [
            ("narrow", uniform(50 * k as i64, 10), k),
            ("known", uniform(500, 0), k),
            ("large", uniform(50 * k as i64, 100), k),
            ("wide", uniform(50 * k as i64, 30), k / 3),
            ("sparse", Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 8 }, k),
            ("correlated", correlated_at("5%")?, k),
            ("scenarios", Family::Scenarios { min: 10, max: 500, spread: "1%".parse()?, scenarios: 10 }, k),
        ];
        for (name, family, buyers) in families {
            let market = market(family, buyers, k, 1)?;
            let solution = timed(&market, Engine::Search, 1.0, 0)?;
            rows.push(vec![
                format!("{name}, K = {k}"),
                format!("{:.2}", solution.seconds),
                gap(&market, &solution),
            ]);
        }
    }
    Ok(rows)
}

/// Posted prices on surveys with brackets of 50. An evaluation is of the chosen list, with one draw.
fn posted() -> anyhow::Result<Rows> {
    let mut rows = Rows::new();
    for (buyers, items, supply) in [
        (1000, 3, Supply::Unlimited),
        (1000, 4, Supply::Unlimited),
        (100, 3, Supply::Copies(20)),
        (30, 12, Supply::ONE),
        (10_000, 5, Supply::Unlimited),
        (100_000, 5, Supply::Unlimited),
        (100_000, 5, Supply::Copies(10_000)),
    ] {
        let market = market(Family::Survey { bracket: 50 }, buyers, items, 1)?.with_supply(supply);
        let mut settings = Settings::default();
        (settings.family, settings.objective) = (Some(MechanismFamily::Posted), Objective::Revenue);
        settings.time_limit = Some(Duration::from_secs(if buyers > 1000 { 8 } else { 60 }));
        let found = mechanism(&market, &settings)?;
        let prices: Vec<_> = found.offers.iter().map(|offer| (offer.item.clone(), offer.price)).collect();
        let start = Instant::now();
        evaluate(&market, &prices, 1, 1)?;
        let ratio = found.profit_upper_bound.map_or(f64::NAN, Decimal::to_f64) / found.profit.to_f64();
        rows.push(vec![
            format!("{buyers} x {items}, supply {supply}"),
            format!("{:.2}", found.seconds),
            format!("{:.1}%", 100.0 * (ratio - 1.0)),
            format!("{:.4}", start.elapsed().as_secs_f64()),
        ]);
    }
    Ok(rows)
}

/// Ten markets of each kind, mostly from Table 1's first block, under a limit of 60 s.
fn terms() -> anyhow::Result<Rows> {
    let tolerances: Vec<i64> = (0..=30).step_by(2).chain([50, 1000]).collect();
    let ten = |family, buyers, items| -> anyhow::Result<Vec<Market>> {
        (1..=10)
            .map(|repetition| {
                Ok(Instance { family, buyers, items, demand: 1, seed: 2, repetition }.generate()?)
            })
            .collect()
    };
    let budgeted = |buyers: &str, items: &str, demand: &str| -> anyhow::Result<Vec<Market>> {
        let mut markets = Vec::new();
        for repetition in 1..=10 {
            for budget in ["0.4", "0.7", "0.9"] {
                let size = [("buyers", buyers), ("items", items), ("demand", demand), ("budget", budget)];
                let block = [("min", "10"), ("max", "500"), ("delta", "30")];
                markets.push(generate(&[&size[..], &block].concat(), 2, repetition)?);
            }
        }
        Ok(markets)
    };
    let (block, known) = (uniform(500, 30), [uniform(500, 0), correlated_at("0%")?]);
    let copies = [ten(known[0], 100, 3)?, ten(known[1], 100, 3)?].concat();
    let mut rows = Rows::new();
    for (name, markets, objective, tolerances) in [
        ("revenue, K = 50", ten(block, 50, 50)?, Objective::Revenue, &tolerances[..]),
        ("regret, K = 20", ten(block, 20, 20)?, Objective::Regret, &tolerances),
        ("budgets, K = 30", budgeted("30", "30", "1")?, Objective::Revenue, &[0, 15]),
        (
            "budgets, 5 x 8",
            [budgeted("5", "8", "2")?, budgeted("5", "8", "3")?].concat(),
            Objective::Revenue,
            &[0, 15],
        ),
        (
            "copies, 100 x 3",
            copies.into_iter().map(|market| market.with_supply(20.into())).collect(),
            Objective::Revenue,
            &[0],
        ),
    ] {
        let (mut settings, mut proven, mut seconds) = (Settings::default(), 0, Vec::new());
        (settings.objective, settings.time_limit) = (objective, Some(Duration::from_secs(60)));
        for market in &markets {
            for &envy in tolerances {
                settings.envy = envy.into();
                let solution = solve(market, &settings)?;
                proven += usize::from(solution.status == Status::Optimal);
                seconds.push(solution.seconds);
            }
        }
        seconds.sort_by(f64::total_cmp);
        let (median, most) = (seconds[seconds.len() / 2], seconds[seconds.len() - 1]);
        let over = seconds.iter().filter(|&&seconds| seconds > 2.0).count();
        rows.push(vec![
            name.to_owned(),
            format!("{proven}/{}", seconds.len()),
            format!("{median:.3}"),
            format!("{most:.2}"),
            over.to_string(),
        ]);
    }
    Ok(rows)
}

/// The process's peak memory after ever longer solves of one market that stays unproven. Linux only.
fn memory() -> anyhow::Result<Rows> {
    let market = market(uniform(500, 30), 50, 200, 3)?;
    let row = |limit: f64| {
        let solution = timed(&market, Engine::Search, limit, 0)?;
        anyhow::ensure!(solution.status != Status::Optimal, "the market was proven; take a harder one");
        let peak = peak_of(std::process::id()).unwrap_or(f64::NAN);
        Ok(vec![format!("{limit} s"), format!("{peak:.0} MB"), solution.status.to_string()])
    };
    [5.0, 20.0, 60.0].into_iter().map(row).collect()
}

fn main() -> anyhow::Result<()> {
    let sections: [Section; 21] = [
        // It reads the process's peak, so it comes first.
        ("memory", "limit|peak|status", memory),
        ("large", "market|seconds|status", large),
        ("scenarios", "markets|proven|most seconds", scenarios),
        ("priority", "prices|max regret, fitted|max regret, fresh|mean regret, fresh|", priority),
        ("terms", "markets|proven|median seconds|most|over 2 s", terms),
        (
            "verdicts",
            "room to gain, survey|real gain|called better|and really worse|margin covers",
            verdicts::calls,
        ),
        ("verdict-speed", "survey|seconds|peak MB|verdict", verdicts::speed),
        ("posted", "market|seconds|gap|seconds to evaluate", posted),
        (
            "unlimited",
            "market|limit|search: profit|gap|seconds|peak MB|milp: profit|gap|seconds|peak MB",
            unlimited::against_the_milp,
        ),
        ("work", "search|seconds|work|seconds for a unit|over the limit", work::seconds_for_a_unit),
        ("one-second", "market|seconds|gap", one_second),
        ("correlated", "K = 16 to 30|proven|seconds|mean gap", command::correlated),
        (
            "spare-items",
            "market|seconds|cuts|gap|peak MB|with a proof|to verify|proof kB",
            spare_items::spare_items,
        ),
        ("known", "market|seconds|gap", command::known),
        ("gaps", "markets|search|milp-tight", command::gaps),
        ("sparse", "market|seconds|peak MB", command::sparse),
        ("counts", "command|seconds|x 1,000,000|ratio|peak MB|x 1,000,000|ratio", command::counts),
        (
            "proofs",
            "markets|count|seconds to solve|to solve and prove|to check|median kB|most kB",
            proofs::proofs,
        ),
        ("reading", "file|seconds", command::reading),
        ("milp", "K = 15|search|milp|ratio|", || against(Engine::Milp, 15)),
        ("milp-tight", "K = 20|search|milp-tight|ratio|", || against(Engine::MilpTight, 20)),
    ];
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, header, measure) in sections
        .into_iter()
        .filter(|section| chosen.is_empty() || chosen.iter().any(|name| name == section.0))
    {
        let rows = [vec![header.split('|').map(String::from).collect()], measure()?].concat();
        println!("{name}\n{}\n", align(&rows, 1).join("\n"));
    }
    Ok(())
}
