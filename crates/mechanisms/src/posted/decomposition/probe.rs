//! The inner loop by itself, for `benches/loops.rs`.

use robust_pricing_model::Market;
use robust_pricing_solvers::Stop;

use super::descent::descend;
use super::relaxation::Relaxation;
use crate::judging::problem::Problem;
use crate::rules::allowed::Allowed;

/// Hands `measure` a function that takes 40 passes over the first multipliers of a market in unlimited supply, on one thread.
pub fn with_forty_passes(market: &Market, measure: impl FnOnce(&mut dyn FnMut())) {
    let (problem, stop) = (Problem::for_design(market, &Allowed::any(market)), Stop::never());
    let whole = Relaxation::around(&problem, &problem.allowed.highest, &Vec::from_iter(problem.items()));
    let mut relaxation = Relaxation { temperature: 1.0, ..whole };
    if relaxation.prepare(&problem, &stop).is_some() {
        measure(&mut || drop(descend(&mut relaxation, &problem, 39, &stop)));
    }
}
