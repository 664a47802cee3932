//! A program written against the first release, which uses every public item. It must keep compiling
//! as it stands, so add to it, but change nothing in it.

use std::collections::HashSet;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

use robust_pricing::{
    Decimal, DecimalMark, Engine, Evaluation, Form, Loaded, Market, MarketBuilder, MarketError, Mechanism,
    MechanismFamily, Method, Monitor, Objective, Offer, Outcome, ParseDecimalError, Range, ReadError,
    ReadOptions, Sale, Settings, Solution, SolveError, Spread, Status, WelfareWeight, WorstCase, evaluate,
    limits, mechanism, parse_market, read_market, solve, write_market,
};

fn is_data<T: Clone + Debug + Send + Sync + 'static>() {}
fn is_comparable<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
fn is_error<T: Clone + Eq + Error + Send + Sync + 'static>() {}
fn is_value<T: Copy + Debug + Display + Eq + Hash + FromStr + Send + Sync + 'static>() {}

fn assert_named<T: Copy + Ord + Hash + Debug + Display + FromStr<Err = SolveError>>(
    variants: &[(T, &str)],
    names: &[&str],
    name: fn(T) -> &'static str,
) {
    for &(variant, text) in variants {
        assert!(names.contains(&text) && name(variant) == text && variant.to_string() == text);
        assert_eq!(text.parse(), Ok(variant));
    }
    assert_eq!(variants.iter().map(|variant| variant.0).collect::<HashSet<T>>().len(), variants.len());
}

#[test]
fn types_keep_their_traits_and_names() {
    is_data::<(
        Settings,
        Monitor,
        Solution,
        WorstCase,
        Mechanism,
        Evaluation,
        ReadOptions,
        Loaded<Market>,
        MarketBuilder,
    )>();
    is_comparable::<(Market, Sale, Offer, Outcome, Range, DecimalMark, Form)>();
    let _ = [
        is_error::<MarketError>,
        is_error::<ReadError>,
        is_error::<SolveError>,
        is_error::<ParseDecimalError>,
    ];
    let _ = [is_value::<Decimal>, is_value::<Spread>, is_value::<WelfareWeight>];
    assert_named(
        &[(Objective::Regret, "regret"), (Objective::Revenue, "revenue")],
        Objective::NAMES,
        Objective::name,
    );
    assert_named(
        &[(Method::Exact, "exact"), (Method::Paper, "paper"), (Method::Heuristic, "heuristic")],
        Method::NAMES,
        Method::name,
    );
    assert_named(
        &[
            (Engine::Auto, "auto"),
            (Engine::Search, "search"),
            (Engine::Milp, "milp"),
            (Engine::MilpTight, "milp-tight"),
        ],
        Engine::NAMES,
        Engine::name,
    );
    assert_named(
        &[
            (Status::Optimal, "optimal"),
            (Status::TimeLimit, "time_limit"),
            (Status::Interrupted, "interrupted"),
            (Status::Unproven, "unproven"),
        ],
        Status::NAMES,
        Status::name,
    );
    assert_named(
        &[(MechanismFamily::ReservedOffers, "reserved_offers"), (MechanismFamily::Priority, "priority")],
        MechanismFamily::NAMES,
        MechanismFamily::name,
    );
    let _ = [SolveError::NoHighs, SolveError::Unsuitable(String::new()), SolveError::Highs(String::new())];
    let limits: (usize, usize, i64, u32) =
        (limits::SIDE, limits::VALUATIONS, limits::VALUE, limits::DECIMALS);
    assert!(limits.0 >= 100_000 && limits.1 >= 25_000_000 && limits.2 >= 1_000_000_000_000 && limits.3 >= 9);
}

#[test]
fn amounts_and_markets() -> Result<(), Box<dyn Error>> {
    let half: Decimal = "0.50".parse::<Decimal>().map_err(|fault: ParseDecimalError| fault)?;
    assert_eq!(
        (half, half.decimals(), half.units_at(2), half.to_f64()),
        (Decimal::new(5, 1), 1, Some(50), 0.5)
    );
    assert_eq!((half.round(0), half.checked_sub(half)), (Decimal::from(1), Some(Decimal::ZERO)));
    assert!(Decimal::default() < half);
    let spread: Spread = "10%".parse().map_err(|fault: MarketError| fault)?;
    assert_eq!((spread.percentage(), WelfareWeight::default().value()), (Some(10.into()), Decimal::ZERO));

    let known: Market = MarketBuilder::default().value("Ann", "loft", 10).demand("Ann", 2).build()?;
    assert!(known.is_known() && !known.is_scenario_set() && known.scenario_names().is_empty());
    assert_eq!(
        known.with_spread(spread)?,
        Market::builder().interval("Ann", "loft", 9, 11).demand("Ann", 2).build()?
    );
    let names: [&[String]; 2] = [known.buyer_names(), known.item_names()];
    assert_eq!(names, [["Ann"], ["loft"]]);

    let mut bytes = Vec::new();
    write_market(&known, &mut bytes)?;
    let mut options = ReadOptions::default();
    (options.decimal_mark, options.decimals, options.form) =
        (Some(DecimalMark::Point), Some(2u32), Some(Form::Long));
    (options.encoding, options.sheet) = (Some(String::from("utf-8")), None::<String>);
    let Loaded { value, notes, .. }: Loaded<Market> = parse_market(&bytes, &options)?;
    assert_eq!((value, notes), (known, Vec::<String>::new()));
    (options.decimal_mark, options.form) = (Some(DecimalMark::Comma), Some(Form::Matrix));
    let fault: ReadError = parse_market(b"buyer;x\nA;-1", &options).unwrap_err();
    assert_eq!((fault.line(), fault.column()), (Some(2), Some(2)));
    assert!(read_market("no such file.csv", &options).is_err());
    Ok(())
}

#[test]
fn solving_designing_and_evaluating() -> Result<(), Box<dyn Error>> {
    let market = Market::builder()
        .scenario_value("s", "Ann", "loft", 6)
        .scenario_value("t", "Ann", "loft", 8)
        .build()?;
    let mut settings = Settings::default();
    (settings.objective, settings.method, settings.engine) =
        (Objective::Regret, Method::Exact, Engine::Search);
    (settings.welfare_weight, settings.time_limit) = ("0".parse()?, Some(Duration::from_secs(60)));
    (settings.threads, settings.monitor) = (NonZeroUsize::new(1), Monitor::default());

    let solution: Solution = solve(&market, &settings)?;
    let _: (Status, Objective, Method, Engine, WelfareWeight, usize, f64) = (
        solution.status,
        solution.objective,
        solution.method,
        solution.engine,
        solution.welfare_weight,
        solution.cuts,
        solution.seconds,
    );
    let bounds =
        [solution.regret, solution.regret_lower_bound, solution.claimed_regret, solution.revenue_upper_bound];
    assert_eq!(bounds, [Some(Decimal::ZERO), Some(Decimal::ZERO), None, None]);
    assert_eq!(
        (solution.revenue, solution.welfare, solution.withheld),
        (6.into(), 0.into(), Vec::<String>::new())
    );
    let Sale { buyer, item, price, scenario_prices, .. } = solution.sales[0].clone();
    assert_eq!(
        (buyer, item, price, scenario_prices),
        ("Ann".to_owned(), "loft".to_owned(), 6.into(), vec![6.into(), 8.into()])
    );
    let WorstCase { market: worst, scenario, rival_value, own_value, .. } =
        solution.worst_case.ok_or("no worst case")?;
    assert!(worst.is_known() && scenario == Some("s".to_owned()) && rival_value == own_value);

    let found: Mechanism = mechanism(&market, &settings)?;
    let _: (Status, Decimal, Decimal, Vec<String>, f64) =
        (found.status, found.regret_lower_bound, found.welfare, found.withheld, found.seconds);
    assert_eq!(
        (found.family, found.regret, found.revenue, found.sold),
        (MechanismFamily::Priority, 2.into(), 6.into(), 1usize)
    );
    let Offer { item, price, buyer, .. } = found.offers[0].clone();
    assert_eq!(buyer, None::<String>);

    let Evaluation { seed, outcomes, revenue, regret, .. } =
        evaluate(&market, &[(item, price)], 1usize, 1u64)?;
    let (Outcome { revenue: paid, regret: lost, welfare, sold, .. }, Range { least, mean, greatest, .. }) =
        (outcomes[1].clone(), regret);
    assert_eq!(
        [paid, lost, welfare, least, mean, greatest, revenue.least],
        [6, 2, 2, 0, 1, 2, 6].map(Decimal::from)
    );
    assert_eq!((seed, sold), (None::<u64>, 1usize));

    let monitor = settings.monitor.clone();
    monitor.interrupt();
    let bounds: Option<(Decimal, Decimal)> = monitor.bounds();
    assert!(settings.monitor.is_interrupted() && bounds.is_some());
    Ok(())
}
