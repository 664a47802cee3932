//! HiGHS reads each exported file, and finds the optimum that the solution states.

use proptest::prelude::*;
use robust_pricing_model::{Decimal, Market};
use robust_pricing_numerics::optimum_of_file;
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{ORDINARY, intervals, scenario_sets, spare_items, with_costs};

use super::support::any_settings;
use crate::interface::settings::Settings;
use crate::methods::models::ModelFormat;
use crate::methods::{export, solve};

fn assert_optima(market: &Market, settings: &Settings) {
    let (solution, folder) = (solve(market, settings).unwrap(), tempfile::tempdir().unwrap());
    let expected = match solution.regret.zip(solution.worst_case).filter(|_| !market.is_known()) {
        Some((regret, worst)) => vec![("seller", regret), ("rival", worst.rival_value)],
        None => {
            vec![("seller", settings.welfare_weight.objective(solution.profit, solution.welfare).unwrap())]
        }
    };
    for format in [ModelFormat::Lp, ModelFormat::Mps] {
        let models = export(market, format, settings).unwrap();
        assert_eq!(models.len(), expected.len());
        for (model, &(side, optimum)) in models.iter().zip(&expected) {
            assert_eq!(
                (&model.name, model.least, model.greatest),
                (&format!("{side}.{format}"), optimum, optimum)
            );
            assert!(model.text.contains(&format!(" Expected optimum: {optimum}\n")));
            assert!(model.text.lines().all(|line| line.len() < 500));
            let path = folder.path().join(&model.name);
            std::fs::write(&path, &model.text).unwrap();
            assert!((optimum_of_file(&path).unwrap() - optimum.to_f64()).abs() < 1e-3, "{}", model.text);
        }
    }
}

#[test]
fn the_optima_are_those_stated() {
    let markets = with_costs(
        prop_oneof![3 => intervals(4, ORDINARY), 1 => spare_items(2, 5), 1 => scenario_sets(3, &[(9, 3), (40, 9)])],
        6,
    );
    check(200, (markets, any_settings()), |(market, settings)| assert_optima(&market, &settings));
}

#[test]
fn no_name_breaks_a_file_and_the_optimum_is_in_the_unit_of_the_input() {
    let (long, amount) = ("Zoë😀".repeat(200), |text: &str| text.parse::<Decimal>().unwrap());
    let market = Market::builder()
        .value("A\nEnd\r\nENDATA\u{2028}\0", "\\* x: <= 3 *\\", amount("0.42"))
        .value(&long, "Subject To", amount("0.49"))
        .interval(&long, "\\* x: <= 3 *\\", amount("0.42"), amount("0.63"))
        .build()
        .unwrap();
    assert_optima(&market, &Settings::default());
}
