//! A program written against the third release, which uses every public item that the first two lack. It must keep
//! compiling as it stands, so add to it, but change nothing in it.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::time::Duration;

use robust_pricing::{
    Approach, BoundCovers, Choice, Decimal, Evaluation, ExportedModel, Form, MarginsOfError, Market,
    MarketError, Mechanism, MechanismFamily, ModelFormat, Objective, Offer, ParameterError, PriceLimits,
    Quote, ReadError, ReadOptions, Repeats, Sale, SavedSolution, Settings, SolveError, Spread, Supply,
    Typical, Verification, WelfareWeight, compare, defaults, evaluate_with, export, generate, limits,
    mechanism, parse_market, solve, verify, verify_proof,
};

fn is_data<T: Clone + Debug + Default + Send + Sync + 'static>() {}
fn is_comparable<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
fn is_plain<T: Copy + Debug + Eq + Send + Sync + 'static>() {}
fn is_error<T: Clone + Eq + Error + Send + Sync + 'static>() {}

/// Three answers in unlimited supply, which stand for 40 buyers.
fn sample() -> Result<Market, MarketError> {
    let rows = Market::builder().interval("a", "tea", 4, 6).interval("b", "tea", 6, 9).value("c", "tea", 1);
    rows.count("a", 2).supply("tea", Supply::Unlimited).population(40).build()
}

#[test]
fn types_keep_their_traits_and_names() {
    is_data::<(SavedSolution, Verification)>();
    is_comparable::<(Verification, PriceLimits)>();
    let _ = [is_plain::<(Typical, MarginsOfError, Repeats)>, is_error::<ParameterError>];
    let named: [(&dyn Display, &str); 8] = [
        (&Approach::PostedBalanced, "posted_balanced"),
        (&Approach::PostedTypical, "posted_typical"),
        (&Approach::PostedImproved, "posted_improved"),
        (&MechanismFamily::Any, "any"),
        (&BoundCovers::Family, "family"),
        (&BoundCovers::AllMechanisms.name(), BoundCovers::NAMES[1]),
        (&ModelFormat::Lp, "lp"),
        (&ModelFormat::Mps.name(), ModelFormat::NAMES[1]),
    ];
    assert!(named.iter().all(|(variant, name)| variant.to_string() == *name));
    assert_eq!("mps".parse(), Ok::<_, SolveError>(ModelFormat::Mps));
    assert_eq!("all_mechanisms".parse(), Ok::<_, SolveError>(BoundCovers::AllMechanisms));
    assert_eq!(PriceLimits::new("tea", None, Some(5.into())).to_string(), "tea=..5");
}

#[test]
fn the_defaults_stay() -> Result<(), Box<dyn Error>> {
    let limits = [defaults::TIME_LIMIT, defaults::COMPARE_TIME_LIMIT];
    assert_eq!(limits, [60, 10].map(Duration::from_secs));
    assert_eq!([defaults::evaluate().time_limit, defaults::compare().time_limit], limits.map(Some));
    let drawing: (usize, u64, u64, &str) =
        (defaults::DRAWS, defaults::SEED, defaults::REPETITION, defaults::FAMILY);
    assert_eq!(drawing, (1000, 1, 1, "uniform"));
    assert_eq!(defaults::solve(&sample()?).objective, Objective::Revenue);
    assert_eq!(defaults::mechanism(&sample()?).family, Some(MechanismFamily::Posted));
    Ok(())
}

#[test]
fn samples_and_surveys() -> Result<(), Box<dyn Error>> {
    let market = sample()?;
    let most: u64 = limits::POPULATION;
    assert!(market.is_sample() && market.clone().with_population(most)?.population() == most);
    let Sale { copies, members, .. } = solve(&market, &defaults::solve(&market))?.sales[0].clone();
    assert_eq!((copies, members), (20u64, None::<[u64; 2]>));

    let mut options = ReadOptions::default();
    (options.form, options.repeats) = (Some(Form::VanWestendorp), Some(Repeats::Last));
    (options.form, options.repeats) = (Some(Form::YesNo), Some(Repeats::Highest));
    (options.count_column, options.population) = (Some("none".to_owned()), Some(10u64));
    (options.missing, options.drop_invalid, options.spread) = (vec!["99".to_owned()], true, None::<Spread>);
    assert_eq!(parse_market(b"id,tea $2,tea $5\na,yes,no\n", &options)?.value.population(), 10);
    Ok(())
}

#[test]
fn generating_proving_and_exporting() -> Result<(), Box<dyn Error>> {
    let market = generate(&[("k", "4"), ("min", "10"), ("max", "500"), ("delta", "30")], 1u64, 1u64)?;
    assert_eq!(generate(&[("family", "other")], 1, 1).unwrap_err().parameter(), "family");
    let mut settings = Settings::default();
    (settings.prove, settings.verify_regret) = (true, true);
    let solution = solve(&market, &settings)?;
    let (saved, proof) = (SavedSolution::of_solution(&market, &solution), solution.proof.ok_or("no proof")?);
    let found: Verification = verify_proof(&market, &saved, proof.as_bytes(), &defaults::verify(&saved))?;
    assert!(found.is_valid() && found.proven == Some(Objective::Regret));
    let Verification { violation, family, revenue, profit, welfare, regret, attained_regret, .. } =
        verify(&market, &saved, &settings)?;
    assert_eq!((violation, family), (None::<String>, None::<MechanismFamily>));
    assert_eq!([revenue, profit, welfare], [solution.revenue, solution.profit, solution.welfare].map(Some));
    assert_eq!([regret, attained_regret], [solution.regret; 2]);

    let models: Vec<ExportedModel> = export(&market, ModelFormat::Lp, &Settings::default())?;
    let ExportedModel { name, text, meaning, least, greatest, .. } = models[0].clone();
    assert!(name == "seller.lp" && !text.is_empty() && !meaning.is_empty());
    assert_eq!([Some(least), Some(greatest)], [solution.regret; 2]);

    let saved =
        SavedSolution::parse(br#"{"spread": "5%", "sales": []}"#).map_err(|fault: ReadError| fault)?;
    assert_eq!(defaults::reading_for(&saved).spread, Some("5%".parse()?));
    let SavedSolution { spread, supply, population, envy, welfare_weight, .. } = saved;
    assert_eq!((spread.is_some(), supply, population), (true, None::<Supply>, None::<u64>));
    assert_eq!((envy, welfare_weight), (Decimal::ZERO, WelfareWeight::default()));
    Ok(())
}

#[test]
fn caution_rules_and_typical_profit() -> Result<(), Box<dyn Error>> {
    let market = sample()?;
    let mut settings = defaults::mechanism(&market);
    (settings.caution, settings.floor) = (Some(1.into()), Some(1.into()));
    (settings.step, settings.ending) = (Some(2.into()), Some(Decimal::ZERO));
    settings.ascending = Vec::<Vec<String>>::new();
    settings.between.push(PriceLimits::new("tea", Some(2.into()), None));
    let PriceLimits { item, least, greatest, .. } = settings.between[0].clone();
    assert_eq!((item.as_str(), least, greatest), ("tea", Some(2.into()), None));

    let found = mechanism(&market, &settings)?;
    assert!(verify(&market, &SavedSolution::of_mechanism(&found), &Settings::default())?.is_valid());
    let Mechanism { bound_covers, caution, floor, typical, reasons, margins_of_error, offers, .. } = found;
    assert_eq!((bound_covers, caution, floor), (BoundCovers::Family, settings.caution, settings.floor));
    let Typical { profit, error, .. } = typical;
    assert_eq!((profit, error, reasons), (120.into(), Decimal::ZERO, Vec::<String>::new()));
    let MarginsOfError { revenue, profit, sold, regret, typical_profit, .. } =
        margins_of_error.ok_or("no margins")?;
    assert!([revenue, profit, sold, regret, typical_profit].iter().all(|&margin| margin > Decimal::ZERO));
    let Offer { copies, may_be_declined, typical_copies, .. } = offers[0].clone();
    assert_eq!((copies, may_be_declined, typical_copies), (None::<u64>, false, Some(30.into())));

    let prices = [("tea".to_owned(), Decimal::from(1))];
    let Evaluation { draws_left_out, typical: own, offers, is_grouped, margins_of_error, .. } =
        evaluate_with(&market, &prices, 5usize, 1u64, &settings)?;
    assert_eq!((draws_left_out, offers.len(), is_grouped), (0usize, 1, false));
    assert!(margins_of_error.is_some() && own.differs_from(typical));
    assert_eq!(settings.monitor.progress(), Some((5usize, 5usize)));

    let comparison = compare(&market, Some(&prices), &settings)?;
    let (best, current) = (&comparison.choices[0], &comparison.choices[comparison.choices.len() - 1]);
    assert!(comparison.current_breaks_rules && best.beats(current) && current.prices() == prices);
    let Choice { typical, caution, floor, withheld, margins_of_error, quotes, .. } = current.clone();
    assert_eq!((typical, caution, floor), (own, None::<Decimal>, None::<Decimal>));
    assert_eq!((withheld, margins_of_error.is_some()), (Vec::<(String, String)>::new(), true));
    let Quote { copies, sure_copies, typical_copies, .. } = quotes[0].clone();
    assert_eq!((copies, sure_copies, typical_copies), (None::<u64>, Some(40u64), Some(40.into())));
    Ok(())
}
