//! How a market is stored changes no answer.

use proptest::prelude::*;
use robust_pricing_model::{Buyer, Item, Market, Matrix};
use robust_pricing_testing::check;
use robust_pricing_testing::markets::{ORDINARY, intervals, scenario_sets, weight, with_terms};

use super::support::settings;
use crate::interface::settings::{Engine, Objective, Settings};
use crate::methods::solve;

/// The same market, in which each matrix lists only the `pairs` given for it.
fn listed(market: &Market, pairs: impl Fn(&Matrix) -> Vec<(Buyer, Item)>) -> Market {
    market.with_valuations(market.valuations().map(|values| {
        Matrix::sparse(values.buyers(), values.items(), pairs(values)).mixed(values, values.positive_pairs())
    }))
}

#[test]
fn a_sparse_market_gets_the_answer_of_the_full_one() {
    let plain = || prop_oneof![intervals(5, ORDINARY), scenario_sets(4, ORDINARY)];
    let markets = prop_oneof![plain(), with_terms(plain(), 30)];
    check(1000, (markets, weight(), 0..3i64), |(full, weight, envy)| {
        let sparse = listed(&full, |_| full.valued_pairs().collect());
        assert!(sparse.valuations().low.is_sparse() && sparse == full);
        // A spread can leave the lows and the highs with different lists.
        let uneven = listed(&full, |values| values.positive_pairs().collect());
        assert!((uneven.is_scenario_set() || uneven.valuations().low.is_sparse()) && uneven == full);
        for objective in [Objective::Regret, Objective::Revenue] {
            let settings = Settings { objective, envy: envy.into(), ..settings(Engine::Search, weight) };
            let [full, sparse, uneven] = [&full, &sparse, &uneven].map(|market| {
                let solution = solve(market, &settings).map_err(|fault| fault.to_string())?;
                Ok::<_, String>((
                    solution.status,
                    solution.regret,
                    solution.revenue_upper_bound,
                    solution.sales,
                ))
            });
            assert_eq!(full, sparse);
            assert_eq!(full, uneven);
        }
    });
}
