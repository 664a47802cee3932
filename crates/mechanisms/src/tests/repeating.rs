//! Every search has one course: wherever it is cut off, its work gives the same answer again, and more work no worse one.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use robust_pricing_model::{Decimal, Family, Instance, Market, NamedPrice, Supply, Width};
use robust_pricing_solvers::{Objective, Settings, Status, Stop, TraceRow, solve_until};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{ORDINARY, intervals, scenario_sets, with_terms};

use super::stopped::design_until;
use crate::compare::compare_until;
use crate::judging::evaluate::evaluate_until;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Entry {
    Solve,
    Mechanism,
    Compare,
    Evaluate,
}

#[derive(Debug)]
struct Case {
    entry: Entry,
    market: Market,
    settings: Settings,
}

/// What a run has told.
#[derive(Debug)]
struct Told {
    /// The whole answer, but for its time and for what ended it.
    text: String,
    /// On the optimum, where the run has one objective and knows its value.
    bounds: Option<[Decimal; 2]>,
    status: Status,
    work: Decimal,
    trace: Vec<TraceRow>,
}

impl Case {
    fn new(entry: Entry, market: Market, given: &str) -> Self {
        let given = Vec::from_iter(given.split_whitespace().map(|pair| pair.split_once('=').unwrap()));
        let settings = Settings::default()
            .with(&[("engine", "search"), ("trace", "true")])
            .unwrap()
            .with(&given)
            .unwrap();
        Self { entry, market, settings }
    }

    fn limited(&self, work: Decimal, threads: usize) -> Settings {
        let mut settings = self.settings.clone();
        (settings.work_limit, settings.threads) = (Some(work), threads.try_into().ok());
        settings
    }

    fn within(&self, work: Decimal, threads: usize) -> Told {
        self.run(&Stop::with_clock(&self.limited(work, threads), || false))
    }

    fn run(&self, stop: &Stop) -> Told {
        let (market, settings) = (&self.market, &self.settings);
        let prices: Vec<NamedPrice> =
            market.item_names().iter().map(|item| (item.clone(), 300.into())).collect();
        let (text, bounds, status, work, trace);
        match self.entry {
            Entry::Solve => {
                let mut found = solve_until(market, settings, stop).unwrap();
                (status, work, trace) = (found.status, found.work, std::mem::take(&mut found.trace));
                let regrets = found.regret_lower_bound.zip(found.regret);
                bounds = regrets.or(Some(found.profit).zip(found.revenue_upper_bound)).map(<[_; 2]>::from);
                found.seconds = 0.0;
                text = format!("{found:?}");
            }
            Entry::Mechanism => {
                let mut found = design_until(market, settings, stop).unwrap();
                (status, work, trace) = (found.status, found.work, std::mem::take(&mut found.trace));
                bounds =
                    Some(match found.profit_upper_bound.filter(|_| found.objective == Objective::Revenue) {
                        // Under a caution it is the search's own estimate that never falls, and not the guarantee.
                        Some(bound) if found.caution < Some(1.into()) => [Decimal::ZERO, bound],
                        Some(bound) => [found.profit, bound],
                        None => [found.regret_lower_bound, found.regret],
                    });
                found.seconds = 0.0;
                text = format!("{found:?}");
            }
            Entry::Compare => {
                let found = compare_until(market, Some(&prices), settings, &stop.unseen()).unwrap();
                (bounds, status, work, trace) = (None, stop.status(false), found.work, Vec::new());
                text = format!("{found:?}");
            }
            Entry::Evaluate => {
                let found = evaluate_until(market, &prices, 400, 1, stop).unwrap();
                (bounds, status, work, trace) = (None, stop.status(false), found.work, Vec::new());
                text = format!("{found:?}");
            }
        }
        let text = ["TimeLimit", "GapLimit", "Unproven"]
            .iter()
            .fold(text, |text, cause| text.replace(cause, "WorkLimit"));
        Told { text, bounds, status, work, trace }
    }

    /// Cuts it off by the clock at so many `points` within `most` work, by work limits between those, and by a gap.
    fn assert_one_course(&self, most: Decimal, points: usize, rng: &mut Xoshiro256PlusPlus) {
        let asked = std::sync::Arc::new(AtomicU64::new(0));
        let counter = asked.clone();
        let whole = self.run(&Stop::with_clock(&self.limited(most, 1), move || {
            counter.fetch_add(1, Ordering::Relaxed) == u64::MAX
        }));
        let mut runs = vec![self.within(Decimal::ZERO, 2)];
        for _ in 0..points {
            let (share, now) = (rng.random::<f64>() * rng.random::<f64>(), AtomicU64::new(0));
            let limit = (share * asked.load(Ordering::Relaxed) as f64) as u64;
            let timed = self.run(&Stop::with_clock(&self.limited(most, 3), move || {
                now.fetch_add(1, Ordering::Relaxed) >= limit
            }));
            let again = self.within(timed.work, 1);
            assert_eq!(again.text, timed.text, "at {}", timed.work);
            // A run that the clock has cut off never claims to have ended by itself.
            assert!(
                timed.status != Status::Unproven
                    || (timed.work, whole.status) == (whole.work, Status::Unproven)
            );
            runs.push(timed);
            runs.push(
                self.within(Decimal::new((rng.random::<f64>() * whole.work.to_f64() * 1e6) as i128, 6), 2),
            );
        }
        let mut near = self.limited(most, 2);
        near.gap = Some(format!("{}%", rng.random_range(1..60)).parse().unwrap());
        let near = self.run(&Stop::with_clock(&near, || false));
        for run in [&near, &whole] {
            assert_eq!(self.within(run.work, 2).text, run.text, "at {}", run.work);
        }
        if whole.status == Status::Unproven {
            assert!(runs.iter().all(|run| run.status != Status::Unproven || run.bounds == whole.bounds));
        }
        runs.extend([near, whole]);
        runs.sort_by_key(|run| run.work);
        runs.iter().for_each(assert_traced);
        for pair in runs.windows(2) {
            if let [Some(less), Some(more)] = [pair[0].bounds, pair[1].bounds] {
                assert!(
                    less[0] <= more[0] && more[0] <= more[1] && more[1] <= less[1],
                    "{less:?} at {}, then {more:?} at {}",
                    pair[0].work,
                    pair[1].work
                );
            }
        }
    }
}

fn assert_traced(run: &Told) {
    let Some(bounds) = run.bounds else { return };
    let last = run.trace.last().unwrap();
    assert!(
        last.upper == bounds[1]
            && (last.lower == bounds[0] || bounds[0] == Decimal::ZERO)
            && last.work <= run.work
    );
    for rows in run.trace.windows(2) {
        let [before, after] = [&rows[0], &rows[1]].map(|row| (row.lower, row.upper));
        assert!(
            rows[0].work <= rows[1].work && before != after && before.0 <= after.0 && after.1 <= before.1,
            "{rows:?}"
        );
    }
}

/// Every method and family, on markets in which each search passes many checkpoints.
fn cases(seed: u64) -> Vec<Case> {
    use Entry::{Compare, Evaluate, Mechanism, Solve};
    let made = |family, buyers, items, demand| {
        Instance { family, buyers, items, demand, seed, repetition: 1 }.generate().unwrap()
    };
    let uniform = |delta| Family::Uniform { min: 10, max: 500, delta: Width::Ticks(delta) };
    let correlated = |spread: &str| Family::Correlated { spread: spread.parse().unwrap() };
    let set = Family::Scenarios { min: 10, max: 500, spread: "5%".parse().unwrap(), scenarios: 12 };
    let survey = |buyers, items, supply: Supply| {
        made(Family::Survey { bracket: 50 }, buyers, items, 1).with_supply(supply)
    };
    let sparse = made(Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 4 }, 60, 60, 1);
    let (any, copies) = (Supply::Unlimited, Supply::Copies);
    let posted = "family=posted objective=revenue";
    [
        (Solve, made(uniform(30), 14, 30, 1), ""),
        (Solve, made(correlated("2%"), 22, 22, 1), ""),
        (Solve, made(correlated("0%"), 26, 26, 1), ""),
        (Solve, made(uniform(5), 400, 400, 1), ""),
        (Solve, made(correlated("2%"), 18, 18, 1), "method=paper"),
        (Solve, made(correlated("2%"), 40, 40, 1), "method=heuristic"),
        (Solve, made(correlated("0%"), 120, 120, 1), "method=heuristic"),
        (Solve, made(uniform(10), 16, 16, 1), "prove=true"),
        (Solve, made(set, 40, 40, 1), ""),
        (Solve, made(set, 200, 200, 1), ""),
        (Solve, made(set, 20, 20, 1), "method=heuristic"),
        (Solve, made(uniform(30), 60, 60, 1), "objective=revenue envy=15"),
        (Solve, survey(120, 8, copies(6)), "objective=revenue"),
        (Solve, made(uniform(30), 7, 6, 2).with_supply(copies(2)), "objective=revenue"),
        (Mechanism, survey(500, 3, any), posted),
        (Mechanism, survey(80, 6, any), posted),
        (Mechanism, sparse.with_supply(any), posted),
        (Mechanism, survey(60, 4, copies(8)), posted),
        (
            Mechanism,
            survey(60, 4, copies(8)),
            "family=posted objective=revenue step=10 ending=9 ascending=i1,i2",
        ),
        (Mechanism, made(uniform(30), 20, 20, 1), posted),
        (Mechanism, survey(100, 4, any), "family=posted objective=revenue caution=0.5"),
        (Mechanism, survey(60, 3, copies(10)), "family=posted objective=revenue floor=0"),
        (Mechanism, survey(60, 4, any), "family=posted objective=regret"),
        (Mechanism, made(uniform(30), 3, 3, 1), "family=posted objective=regret"),
        (Mechanism, made(correlated("2%"), 400, 400, 1), "family=reserved_offers"),
        (Mechanism, made(set, 10, 10, 1), "family=priority"),
        (Mechanism, made(set, 8, 8, 1), "family=any"),
        (Mechanism, made(uniform(30), 100, 100, 1), "family=any"),
        (Mechanism, made(Family::Uniform { min: 0, max: 20, delta: 400.into() }, 16, 16, 1), "family=any"),
        (Mechanism, survey(20, 3, any), "family=any"),
        (Compare, survey(40, 4, copies(5)), ""),
        (Compare, made(set, 10, 10, 1), ""),
        (Compare, survey(30, 2, any).with_population(70).unwrap(), ""),
        (Evaluate, made(uniform(30), 60, 60, 1), ""),
    ]
    .map(|(entry, market, given)| Case::new(entry, market, given))
    .into()
}

fn soak() -> u64 {
    std::env::var("ROBUST_PRICING_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

/// Each half is a test, so that they run side by side.
fn assert_every_second_case(first: usize) {
    for seed in 1..=soak() {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        for (number, case) in cases(seed).iter().enumerate().skip(first).step_by(2) {
            println!("seed {seed}, case {number}");
            case.assert_one_course(Decimal::new(if case.entry == Entry::Compare { 8 } else { 3 }, 1), 4, rng);
        }
    }
}

#[test]
fn wherever_a_search_is_cut_off_its_work_repeats_it_and_more_is_no_worse() {
    assert_every_second_case(0);
}

#[test]
fn the_same_holds_for_the_other_methods_and_families() {
    assert_every_second_case(1);
}

/// The tests of each search hold its bounds to enumeration at any stopping point, on such markets as these.
#[test]
fn the_same_holds_on_tiny_markets_with_any_terms() {
    let on_intervals = prop::sample::select(vec![
        (Entry::Solve, "objective=revenue"),
        (Entry::Mechanism, "family=posted objective=revenue"),
        (Entry::Mechanism, "family=posted objective=regret"),
        (Entry::Mechanism, "family=any"),
    ]);
    let plain = (
        prop_oneof![intervals(5, ORDINARY), scenario_sets(4, ORDINARY)],
        prop::sample::select(vec![
            (Entry::Solve, ""),
            (Entry::Solve, "method=paper"),
            (Entry::Solve, "method=heuristic"),
            (Entry::Mechanism, "family=any"),
        ]),
    );
    let cases = prop_oneof![(with_terms(intervals(3, &ORDINARY[..2]), 10), on_intervals), plain];
    check(60, (cases, any::<u64>()), |((market, (entry, given)), seed)| {
        Case::new(entry, market, given).assert_one_course(
            Decimal::new(5, 2),
            2,
            &mut Xoshiro256PlusPlus::seed_from_u64(seed),
        );
    });
}

#[test]
fn a_sleep_anywhere_changes_nothing_under_a_work_limit() {
    for (number, case) in cases(7).iter().enumerate() {
        let (work, asked) = (Decimal::new(12, 2), AtomicU64::new(0));
        // Whichever thread reads the clock is held up: at first often, and then ever more seldom.
        let sleepy = move || {
            let count = asked.fetch_add(1, Ordering::Relaxed) + 1;
            if Xoshiro256PlusPlus::seed_from_u64(count + number as u64).random_range(0..count) < 6 {
                std::thread::sleep(Duration::from_millis(2));
            }
            false
        };
        let (calm, disturbed) =
            (case.within(work, 1), case.run(&Stop::with_clock(&case.limited(work, 3), sleepy)));
        assert_eq!((calm.text, calm.status), (disturbed.text, disturbed.status), "case {number}");
        let rows = |trace: Vec<TraceRow>| {
            Vec::from_iter(trace.into_iter().map(|row| (row.work, row.step, row.lower, row.upper)))
        };
        assert_eq!(rows(calm.trace), rows(disturbed.trace), "case {number}");
    }
}

#[test]
fn what_a_comparison_does_whatever_the_limits_is_little_more_than_what_one_list_does() {
    let family = Family::Survey { bracket: 50 };
    let survey = Instance { family, buyers: 300, items: 10, demand: 1, seed: 1, repetition: 1 };
    let market = survey.generate().unwrap().with_supply(Supply::Copies(20));
    let [one, all] = [(Entry::Mechanism, "family=posted"), (Entry::Compare, "")].map(|(entry, given)| {
        let case = Case::new(entry, market.clone(), given);
        let stop = Stop::with_clock(&case.settings, || true);
        case.run(&stop);
        stop.spent()
    });
    assert!(all < 2 * one, "{all} against {one}");
}
