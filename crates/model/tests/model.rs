//! Markets, spreads, checks and generated instances.

use robust_pricing_model::{
    Buyer, Decimal, Family, Id, Instance, Item, Market, PricedSale, Term, Width, check_sales, draw_scenarios,
};

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn instance(family: Family) -> Instance {
    Instance { family, buyers: 2, items: 3, demand: 1, seed: 1, repetition: 1 }
}

/// The lows and the highs, buyer by buyer.
fn ends(market: &Market) -> String {
    let valuations = market.valuations();
    let interval = |pair| {
        format!(
            "{}-{}",
            market.amount(valuations.low[pair].wide()),
            market.amount(valuations.high[pair].wide())
        )
    };
    market.pairs().map(interval).collect::<Vec<_>>().join(" ")
}

const UNIFORM: Family = Family::Uniform { min: 10, max: 500, delta: Width::Ticks(30) };

/// Stored experiments depend on these. If this fails, restore the generator; never the figures.
#[test]
fn a_seed_keeps_giving_the_same_instance() {
    let spread = "5%".parse().unwrap();
    let families = [
        UNIFORM,
        Family::Correlated { spread },
        Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 2 },
        Family::Scenarios { min: 10, max: 500, spread, scenarios: 3 },
    ];
    let mut drawn = families.map(|family| ends(&instance(family).generate().unwrap())).to_vec();
    drawn.push(ends(&draw_scenarios(&instance(UNIFORM).generate().unwrap(), 1, 1).unwrap()));
    assert_eq!(
        drawn,
        [
            "109-109 350-372 114-125 15-15 24-39 381-410",
            "470-520 690-762 639-706 695-768 1063-1175 1153-1274",
            "365-394 464-491 0-0 0-0 33-38 229-247",
            "452-474 131-141 325-335 176-186 174-176 388-408",
            "109-109 356-356 121-121 15-15 36-36 399-399"
        ]
    );
}

#[test]
fn a_seed_keeps_giving_the_same_survey() {
    assert_eq!(
        ends(&instance(Family::Survey { bracket: 50 }).generate().unwrap()),
        "500-549 1250-1299 0-0 0-0 850-899 850-899"
    );
}

#[test]
fn an_instance_depends_on_seed_and_repetition_but_not_on_demand() {
    let base = instance(UNIFORM);
    let [same, seed, repetition] =
        [Instance { demand: 2, ..base }, Instance { seed: 2, ..base }, Instance { repetition: 2, ..base }]
            .map(|other| ends(&other.generate().unwrap()));
    assert_eq!(same, ends(&base.generate().unwrap()));
    assert!(same != seed && same != repetition && seed != repetition);
}

#[test]
fn both_ends_of_each_range_are_drawn() {
    let market =
        Instance { buyers: 20, items: 20, ..instance(Family::Uniform { min: 3, max: 4, delta: 1.into() }) }
            .generate()
            .unwrap();
    let text = ends(&market);
    assert_eq!(
        text.split(' ').collect::<std::collections::BTreeSet<_>>(),
        ["3-3", "3-4", "4-4", "4-5"].into()
    );
}

#[test]
fn a_spread_is_exact_and_stops_at_zero() {
    let market = Market::builder().value("A", "x", number("0.3")).value("A", "y", 7).build().unwrap();
    let widened = |spread: &str| ends(&market.with_spread(spread.parse().unwrap()).unwrap());
    assert_eq!(widened("5%"), "0.285-0.315 6.65-7.35");
    assert_eq!(widened("0.5"), "0-0.8 6.5-7.5");
    assert!(market.with_spread("0%".parse().unwrap()).unwrap().is_known());
    assert!(market.with_spread("1".parse().unwrap()).unwrap().with_spread("1".parse().unwrap()).is_err());
}

#[test]
fn a_billion_with_six_decimals_takes_a_spread_but_more_digits_are_refused() {
    let build = |large: &str, fine: &str| {
        Market::builder().value("A", "x", number(large)).value("A", "y", number(fine)).build()
    };
    assert!(build("1000000000", "0.000001").unwrap().with_spread("2.5%".parse().unwrap()).is_ok());
    for (large, fine, fault) in [
        ("1000000000001", "1", "limit"),
        ("1", "0.0000000001", "decimals"),
        ("1000000000000", "0.0000001", "18 digits"),
        ("-1", "1", "negative"),
    ] {
        assert!(build(large, fine).unwrap_err().to_string().contains(fault), "{fault}");
    }
}

#[test]
fn the_check_names_each_kind_of_violation() {
    let market = Market::builder()
        .value("A", "x", 0)
        .value("A", "y", 6)
        .value("B", "x", 7)
        .interval("B", "y", 6, 9)
        .build()
        .unwrap();
    let check = |sales: &[(usize, usize, &str)]| {
        let sales: Vec<_> = sales
            .iter()
            .map(|&(buyer, item, price)| PricedSale {
                buyer: Buyer::at(buyer),
                item: Item::at(item),
                prices: vec![number(price)],
                copies: 1,
                members: None,
            })
            .collect();
        check_sales(&market, &sales)
            .map(|totals| (totals.revenue, totals.welfare))
            .map_err(|violation| violation.to_string())
    };
    assert_eq!(check(&[(0, 1, "6"), (1, 0, "4")]), Ok((10.into(), 3.into())));
    let faults: [(&[_], _); 6] = [
        (&[(0, 1, "6"), (1, 0, "4.001")], "`B` envies `A`"),
        (&[(0, 1, "6")], "demand to spare"),
        (&[(1, 1, "7")], "only 6"),
        (&[(1, 0, "-1")], "negative"),
        (&[(1, 0, "7"), (1, 1, "6")], "beyond a demand"),
        (&[(0, 1, "6"), (1, 1, "6")], "twice"),
    ];
    for (sales, fault) in faults {
        assert!(check(sales).unwrap_err().contains(fault), "{fault}");
    }
}

#[test]
fn terms_share_the_ticks_of_the_values_and_follow_a_spread() {
    let builder = Market::builder().value("A", "x", 10).value("B", "y", 20);
    let market = builder.clone().cost("x", number("2.5")).budget("B", 15).supply("y", 3).build().unwrap();
    for market in [
        market.with_spread("0.1%".parse().unwrap()).unwrap(),
        market.with_spread("1".parse().unwrap()).unwrap(),
        market,
    ] {
        let amounts: Vec<Decimal> =
            market.terms().amounts().map(|amount| market.amount(amount.wide())).collect();
        assert_eq!(amounts, [number("2.5"), number("0"), number("15")]);
        let refusal =
            market.terms().refuse_all_but(&[Term::Cost], "it").unwrap_err().spelt(Default::default());
        assert!(refusal.contains("supply and budget"), "{refusal}");
    }
    assert_eq!(builder.clone().supply("x", 1).cost("y", 0).build(), builder.clone().build());
    assert!(
        builder
            .supply("x", 2)
            .supply("x", 3)
            .build()
            .unwrap_err()
            .to_string()
            .contains("one supply per item")
    );
}

#[test]
fn a_spread_without_its_percent_sign_is_told_of_the_percentage() {
    let market = Market::builder().value("A", "x", 300_000).build().unwrap();
    let note = |spread: &str| market.note_on_spread(spread.parse().unwrap());
    assert!(note("10").unwrap().ends_with("write 10%") && note("0.1").unwrap().ends_with("write 10%"));
    assert_eq!((note("10%"), note("5000"), note("0")), (None, None, None));
    let family = Family::Correlated { spread: "0.02".parse().unwrap() };
    let instance = Instance { family, buyers: 2, items: 2, demand: 1, seed: 1, repetition: 1 };
    let (parameter, fault) = instance.check(0).unwrap_err();
    assert!(parameter == "spread" && fault.to_string().contains("write 2%"));
}
