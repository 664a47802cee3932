//! A design under a stopping rule of the test's own.

use robust_pricing_model::Market;
use robust_pricing_solvers::{Result, Settings, Stop};

use crate::design::Mechanism;
use crate::family::design_sharing;
use crate::posted::Shared;

pub fn design_until(market: &Market, settings: &Settings, stop: &Stop) -> Result<Mechanism> {
    design_sharing(market, settings, &Shared::default(), stop)
}
