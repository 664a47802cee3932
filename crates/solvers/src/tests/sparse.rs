//! How a market is stored changes no answer.

use proptest::prelude::*;
use robust_pricing_model::{Market, Matrix};

use super::markets::{ORDINARY, intervals, scenario_sets, weight, with_terms};
use super::support::{check, settings};
use crate::envy_free::methods::solve;
use crate::settings::{Engine, Objective, Settings};

/// The same market, in which each matrix lists only its own positive amounts.
fn listed(market: &Market) -> Market {
    market.with_valuations(market.valuations().map(|values| {
        let zeros = Matrix::sparse(values.buyers(), values.items(), values.positive_pairs().collect());
        zeros.mixed(values, values.positive_pairs())
    }))
}

#[test]
fn a_sparse_market_gets_the_answer_of_the_full_one() {
    let plain = || prop_oneof![intervals(5, ORDINARY), scenario_sets(4, ORDINARY)];
    let markets = prop_oneof![plain(), with_terms(plain(), 30)];
    check(1000, (markets, weight(), 0..3i64), |(full, weight, envy)| {
        let sparse = listed(&full);
        assert!((sparse.is_scenario_set() || sparse.valuations().low.is_sparse()) && sparse == full);
        for objective in [Objective::Regret, Objective::Revenue] {
            let settings = Settings { objective, envy: envy.into(), ..settings(Engine::Search, weight) };
            let [full, sparse] = [&full, &sparse].map(|market| {
                let solution = solve(market, &settings).map_err(|fault| fault.to_string())?;
                Ok::<_, String>((
                    solution.status,
                    solution.regret,
                    solution.revenue_upper_bound,
                    solution.sales,
                ))
            });
            assert_eq!(full, sparse);
        }
    });
}
