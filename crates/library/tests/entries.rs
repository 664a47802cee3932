//! What the library adds to its parts: the defaults, `generate` and `verify`.

use robust_pricing_library::{
    Market, MechanismFamily, Objective, ReadOptions, SavedSolution, Settings, Supply, defaults, generate,
    mechanism, parse_market, solve, verify,
};

fn lofts(supply: u64) -> Market {
    let buyers = Market::builder().interval("Ann", "loft", 9, 10).interval("Bob", "loft", 8, 10);
    buyers.supply("loft", supply).build().unwrap()
}

#[test]
fn the_defaults_suit_the_market() {
    for (supply, objective, family) in [
        (1, Objective::Regret, MechanismFamily::ReservedOffers),
        (2, Objective::Revenue, MechanismFamily::Posted),
    ] {
        let market = lofts(supply);
        assert_eq!(solve(&market, &defaults::solve(&market)).unwrap().objective, objective);
        let found = mechanism(&market, &defaults::mechanism(&market)).unwrap();
        assert_eq!((found.family, found.objective), (family, objective));
    }
}

#[test]
fn a_setting_by_name_is_the_field_of_that_name() {
    let given = [("envy", "0.30000000000000004"), ("family", "reserved"), ("time_limit", "inf")];
    let settings = defaults::compare().with(&given).unwrap();
    assert_eq!(settings.envy, "0.3".parse().unwrap());
    assert_eq!((settings.family, settings.time_limit), (Some(MechanismFamily::ReservedOffers), None));
    for name in Settings::NAMES.iter().chain(&["unknown"]) {
        assert!(defaults::compare().with(&[(name, "-1")]).unwrap_err().to_string().starts_with(name));
    }
}

#[test]
fn generate_names_the_parameter_at_fault() {
    let with = |last| generate(&[("k", "3"), ("min", "10"), ("max", "500"), ("delta", "30"), last], 1, 1);
    assert_eq!(with(("envy", "5")), with(("family", "uniform")));
    for last in [("envy", "-1"), ("wanted", "2"), ("delta", "x"), ("family", "other")] {
        assert_eq!(with(last).unwrap_err().parameter(), last.0);
    }
}

#[test]
fn answers_verify_on_their_own_market_and_not_on_a_poorer_one() {
    let scenarios = |second: i64| {
        let first = Market::builder().scenario_value("s", "Ann", "loft", 6);
        first.scenario_value("t", "Ann", "loft", second).build().unwrap()
    };
    let check =
        |market: &Market, saved: &SavedSolution| verify(market, saved, &defaults::verify(saved)).unwrap();
    for (market, poorer) in [(lofts(2), lofts(1)), (scenarios(8), scenarios(7))] {
        let saved = SavedSolution::of_solution(&market, &solve(&market, &defaults::solve(&market)).unwrap());
        assert!(check(&market, &saved).is_valid() && !check(&poorer, &saved).is_valid());
    }
    let saved = SavedSolution::of_mechanism(&mechanism(&lofts(2), &defaults::mechanism(&lofts(2))).unwrap());
    assert_eq!(check(&lofts(2), &saved).profit, Some(16.into()));
    assert!(!check(&lofts(1), &saved).is_valid());
}

#[test]
fn a_market_is_read_again_as_its_answer_records() {
    let saved = SavedSolution::parse(br#"{"spread": "10%", "supply": "unlimited", "sales": []}"#).unwrap();
    let read = |options: &ReadOptions| parse_market(b"buyer,loft\nAnn,10\n", options).unwrap();
    let expected = Market::builder().interval("Ann", "loft", 9, 11).supply("loft", Supply::Unlimited);
    let loaded = read(&defaults::reading_for(&saved));
    assert_eq!(loaded.value, expected.build().unwrap());
    assert!(loaded.summary.contains("give or take 10%"));
}

#[test]
fn the_worked_example_of_the_docs_comes_out_as_told() {
    let loaded = parse_market(b"buyer,loft,barn\nAnn,2..3,8\nBob,1..5,3..5\n", &ReadOptions::default());
    let market = loaded.unwrap().value;
    let found = solve(&market, &defaults::solve(&market)).unwrap();
    let prices = Vec::from_iter(found.sales.iter().map(|sale| (sale.item.as_str(), sale.price)));
    assert_eq!((prices, found.regret), (vec![("barn", 6.into()), ("loft", 1.into())], Some(2.into())));
    let worst = found.worst_case.unwrap();
    assert_eq!((worst.rival_value, worst.own_value), (13.into(), 11.into()));
}
