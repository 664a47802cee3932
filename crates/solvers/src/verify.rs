//! Checks what an answer states, without trusting whoever computed it.

use robust_pricing_model::{Decimal, Market, StatedSolution, Totals};

use crate::envy_free::methods::regret_of::{RegretBounds, regret_of};
use crate::error::SolveError;
use crate::mechanism::verify::verify_posted;
use crate::settings::{MechanismFamily, Settings};

/// What `verify` has found. Every amount is its own, and holds in every scenario.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// The first rule that is broken, in words; none if the answer is valid.
    pub violation: Option<String>,
    /// The family, if the answer is a mechanism.
    pub family: Option<MechanismFamily>,
    /// The least revenue. None for posted prices, and for sales that are not feasible.
    pub revenue: Option<Decimal>,
    /// The least profit. None for sales that are not feasible.
    pub profit: Option<Decimal>,
    /// The least sum of the buyers' utilities. None where the revenue is.
    pub welfare: Option<Decimal>,
    /// Under [`Settings::verify_regret`]: no scenario gives more regret.
    pub regret: Option<Decimal>,
    /// Some scenario gives this much. It is `regret`, unless the time ran out.
    pub attained_regret: Option<Decimal>,
}

impl Verification {
    /// Whether no rule is broken.
    pub fn is_valid(&self) -> bool {
        self.violation.is_none()
    }
}

/// A broken rule is a finding. The error is for an answer that cannot be checked.
pub fn verify(
    market: &Market,
    stated: &StatedSolution,
    settings: &Settings,
) -> Result<Verification, SolveError> {
    let refuse = |fault: &str| Err(SolveError::Unsuitable(fault.to_owned()));
    match stated.family.as_deref().map(str::parse) {
        None => of_envy_free(market, stated, settings),
        Some(Ok(MechanismFamily::Posted)) if settings.verify_regret => {
            refuse("--regret is for envy-free solutions; `mechanism` reports the regret of posted prices")
        }
        Some(Ok(family @ MechanismFamily::Posted)) => {
            let found = verify_posted(market, stated);
            let (profit, violation) = (found.clone().ok(), found.err());
            Ok(Verification { family: Some(family), profit, violation, ..Verification::default() })
        }
        Some(_) => {
            refuse("the answer is a mechanism, which does not claim to be envy-free; try it with `evaluate`")
        }
    }
}

fn of_envy_free(
    market: &Market,
    stated: &StatedSolution,
    settings: &Settings,
) -> Result<Verification, SolveError> {
    let market = &*market.with_tolerance(settings.envy)?;
    let (sales, Totals { revenue, profit, welfare }) = match stated.verify(market) {
        Ok(checked) => checked,
        Err(violation) => {
            return Ok(Verification { violation: Some(violation.to_string()), ..Verification::default() });
        }
    };
    let [revenue, profit, welfare] = [revenue, profit, welfare].map(Some);
    let mut found = Verification { revenue, profit, welfare, ..Verification::default() };
    if settings.verify_regret {
        let RegretBounds { attained, regret } = regret_of(market, &sales, settings)?;
        (found.attained_regret, found.regret) = (Some(attained), Some(regret));
        if let Some(claim) = stated.regret.filter(|&claim| claim < attained) {
            found.violation =
                Some(format!("`regret` is given as {claim}, but some scenario makes it {attained}"));
        }
    }
    Ok(found)
}
