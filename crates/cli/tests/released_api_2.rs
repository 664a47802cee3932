//! A program written against the second release, which uses every public item that the first lacks. It must keep
//! compiling as it stands, so add to it, but change nothing in it.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use robust_pricing::{
    Approach, Choice, Comparison, Decimal, Evaluation, Loaded, Market, MarketError, Mechanism,
    MechanismFamily, Objective, Offer, Quote, ReadOptions, Settings, SolveError, Status, Supply, WorstOrder,
    compare, evaluate, mechanism, parse_market, solve,
};

fn is_data<T: Clone + Debug + Send + Sync + 'static>() {}
fn is_comparable<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
fn is_value<T: Copy + Debug + Display + Ord + Hash + FromStr + Send + Sync + 'static>() {}

/// Two copies at a cost of 3, for buyers who pay at most 9, 8 and 4.
fn market() -> Result<Market, MarketError> {
    Market::builder()
        .interval("Ann", "loft", 9, 10)
        .interval("Bob", "loft", 8, 9)
        .interval("Cy", "loft", 20, 21)
        .budget("Cy", 4)
        .supply("loft", 2u64)
        .cost("loft", 3)
        .build()
}

#[test]
fn types_keep_their_traits_and_names() {
    is_data::<(Choice, Comparison, WorstOrder)>();
    is_comparable::<Quote>();
    let _ = [is_value::<Supply>, is_value::<Approach>];
    for (approach, name) in [
        (Approach::EnvyFree, "envy_free"),
        (Approach::Tolerant, "tolerant"),
        (Approach::Posted, "posted"),
        (Approach::Priority, "priority"),
        (Approach::ReservedOffers, "reserved_offers"),
        (Approach::Current, "current"),
    ] {
        assert!(Approach::NAMES.contains(&name) && approach.name() == name);
        assert_eq!(name.parse::<Approach>(), Ok::<_, SolveError>(approach));
    }
    assert_eq!("posted".parse(), Ok(MechanismFamily::Posted));
    assert_eq!("unlimited".parse(), Ok::<_, MarketError>(Supply::Unlimited));
    assert_eq!([Supply::ONE, Supply::from(1)], [Supply::Copies(1); 2]);
    assert!(Comparison::default().choices.is_empty());
}

#[test]
fn the_default_settings_stay() -> Result<(), Box<dyn Error>> {
    let settings = Settings::default();
    assert_eq!((settings.objective, settings.family), (Objective::Regret, None));
    assert_eq!((settings.envy, settings.time_limit, settings.threads), (Decimal::ZERO, None, None));
    assert!(matches!(solve(&market()?, &settings), Err(SolveError::Unsuitable(_))));
    let found = mechanism(&market()?, &settings)?;
    assert_eq!((found.family, found.objective), (MechanismFamily::Posted, Objective::Regret));
    Ok(())
}

#[test]
fn options_for_reading() -> Result<(), Box<dyn Error>> {
    let mut options = ReadOptions::default();
    (options.buyer_column, options.item_column) = (Some("who".to_owned()), Some("what".to_owned()));
    (options.value_columns, options.price_column) = (vec!["bid".to_owned()], None::<String>);
    (options.items, options.ignore) = (vec!["loft".to_owned()], vec!["age".to_owned()]);
    (options.keep, options.transpose, options.no_header) = (Vec::<String>::new(), false, false);
    (options.cap, options.supply) = (Some(Decimal::from(80)), Some(Supply::Unlimited));
    let Loaded { value, summary, .. } =
        parse_market(b"who,what,age,bid\nAnn,loft,30,60+\nAnn,barn,30,5\n", &options)?;
    let expected =
        Market::builder().interval("Ann", "loft", 60, 80).supply("loft", Supply::Unlimited).build()?;
    let summary: String = summary;
    assert!(value == expected && summary.contains("loft"));
    Ok(())
}

#[test]
fn terms_posted_prices_and_comparisons() -> Result<(), Box<dyn Error>> {
    let (market, mut settings) = (market()?, Settings::default());
    (settings.objective, settings.envy) = (Objective::Revenue, 1.into());
    settings.family = Some(MechanismFamily::Posted);
    let solution = solve(&market, &settings)?;
    assert_eq!([solution.envy, solution.profit], [1, 10].map(Decimal::from));

    let Mechanism { objective, is_regret_exact, profit, profit_upper_bound, offers, worst_case, .. } =
        mechanism(&market, &settings)?;
    assert_eq!((objective, is_regret_exact), (Objective::Revenue, true));
    assert_eq!((profit, profit_upper_bound), (10.into(), Some(10.into())));
    let Offer { item, price, sure_copies, most_copies, .. } = offers[0].clone();
    assert_eq!((sure_copies, most_copies), (Some(2u64), Some(2u64)));
    let WorstOrder { market: worst, profit, copies, idle_buyers, .. } = worst_case.ok_or("no worst case")?;
    assert_eq!((worst.is_known(), profit, copies, idle_buyers), (true, 10.into(), vec![2u64], 1usize));

    let prices = [(item, price)];
    let Evaluation { outcomes, profit, guaranteed_profit, is_guarantee_exact, .. } =
        evaluate(&market, &prices, 3, 1)?;
    assert_eq!([Some(outcomes[0].profit), Some(profit.least), guaranteed_profit], [Some(10.into()); 3]);
    assert!(is_guarantee_exact);

    let Comparison { choices, left_out, .. } = compare(&market, Some(&prices[..]), &settings)?;
    let _: Vec<(Approach, String)> = left_out;
    let Choice { approach, envy, profit, sold, status, quotes, .. } = choices[choices.len() - 1].clone();
    assert_eq!((approach, envy, status), (Approach::Current, None::<Decimal>, None::<Status>));
    let Quote { item, price, buyer, .. } = quotes[0].clone();
    assert_eq!((profit, sold, (item, price), buyer), (10.into(), 2usize, prices[0].clone(), None::<String>));
    Ok(())
}
