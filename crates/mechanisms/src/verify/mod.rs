//! Checks what an answer states, without trusting whoever computed it.

mod posted;
mod reserved;

use robust_pricing_model::{
    Decimal, Market, Message, Rules, StatedSolution, Totals, Violation, message, named,
};
use robust_pricing_solvers::{
    MechanismFamily, Objective, RegretBounds, Result, Settings, SolveError, Stop, check_limits, regret_of,
    unsuitable,
};

use self::posted::verify_posted;
use crate::allotments::ANY;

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
    /// For reserved offers, or under [`Settings::verify_regret`]: no scenario gives more regret.
    pub regret: Option<Decimal>,
    /// Some scenario gives this much. It is `regret`, unless a limit ended the search.
    pub attained_regret: Option<Decimal>,
    /// The objective under which a proof has shown the answer optimal, if one was given and holds.
    pub proven: Option<Objective>,
    /// The counted work of its searches. As a work limit, it gives the same bounds again.
    pub work: Decimal,
}

impl Verification {
    /// Whether no rule is broken.
    pub fn is_valid(&self) -> bool {
        self.violation.is_none()
    }

    fn of_violation(violation: Violation) -> Self {
        Self { violation: Some(violation.to_string()), ..Self::default() }
    }

    fn of_totals(market: &Market, totals: Totals, regret: Option<RegretBounds>) -> Self {
        let Totals { revenue, profit, welfare } = totals.of_population(market);
        Self {
            revenue: Some(revenue),
            profit: Some(profit),
            welfare: Some(welfare),
            regret: regret.map(|bounds| bounds.regret),
            attained_regret: regret.map(|bounds| bounds.attained),
            ..Self::default()
        }
    }
}

/// A broken rule is a finding. The error is for an answer that cannot be checked.
pub fn verify(market: &Market, stated: &StatedSolution, settings: &Settings) -> Result<Verification> {
    let refuse = |fault: Message| Err(unsuitable(fault, settings.spelling));
    check_limits(settings)?;
    let stop = &Stop::start(settings);
    let whole = stated.has_whole_buyers.then(|| market.clone().in_whole_buyers()).transpose();
    let whole = whole.map_err(|fault| SolveError::Unsuitable(fault.to_string()))?;
    let market = whole.as_ref().unwrap_or(market);
    let mut found = match stated.family.as_deref().map(str::parse) {
        None if settings.verify_regret && market.terms().needs_frozen_prices() => {
            return refuse(message!(
                "problem (10) has no regret for copies, budgets or counts; leave out {}",
                named("regret")
            ));
        }
        None => of_envy_free(&*market.with_tolerance(settings.envy)?, stated, settings, stop)?,
        Some(Ok(MechanismFamily::Posted)) if settings.verify_regret => {
            return refuse(message!(
                "`mechanism` reports the regret of posted prices; leave out {}",
                named("regret")
            ));
        }
        Some(Ok(family @ MechanismFamily::Posted)) => {
            let found = verify_posted(market, stated, &stop.regardless());
            let (profit, violation) = (found.clone().ok(), found.err());
            Verification { family: Some(family), profit, violation, ..Verification::default() }
        }
        Some(Ok(family @ MechanismFamily::ReservedOffers)) => {
            Verification { family: Some(family), ..of_offers(market, stated, stop)? }
        }
        Some(Ok(MechanismFamily::Priority)) => {
            return refuse(
                "priority prices claim no more than they bring in each scenario; `evaluate` shows that"
                    .into(),
            );
        }
        Some(Ok(_)) => {
            return refuse(
                "the answer's `family` must name the mechanism that was chosen, and not `any`".into(),
            );
        }
        Some(Err(fault)) => return refuse(message!("the answer's `family` is unknown: {fault}")),
    };
    found.violation = found.violation.take().or_else(|| refuted_claim(stated, &found, settings));
    Ok(Verification { work: stop.work(), ..found })
}

fn of_envy_free(
    market: &Market,
    stated: &StatedSolution,
    settings: &Settings,
    stop: &Stop,
) -> Result<Verification> {
    let (sales, totals) = match stated.verify(Rules::EnvyFree, market) {
        Ok(checked) => checked,
        Err(violation) => return Ok(Verification::of_violation(violation)),
    };
    let regret = settings.verify_regret.then(|| regret_of(market, &sales, settings, stop)).transpose()?;
    Ok(Verification::of_totals(market, totals, regret))
}

/// The sure offers bring the same profit in every scenario, so the regret is the greatest shortfall of the others less that.
fn of_offers(market: &Market, stated: &StatedSolution, stop: &Stop) -> Result<Verification> {
    let (totals, risky) = match reserved::check(market, stated) {
        Ok(checked) => checked,
        Err(violation) => return Ok(Verification::of_violation(violation)),
    };
    let too_fine = || SolveError::Unsuitable("round the prices to the decimals of the market".to_owned());
    let shortfall = stop.finish(ANY.grace, |stop| reserved::greatest_shortfall(market, &risky, stop));
    // A regret is rounded up.
    let regret =
        |ticks| Decimal::ZERO.checked_sub(market.total_of(totals.profit.checked_sub(market.amount(ticks))?));
    let [attained, bound] = shortfall.ok_or_else(too_fine)?.map(|ticks| regret(ticks).ok_or_else(too_fine));
    Ok(Verification::of_totals(
        market,
        totals,
        Some(RegretBounds { attained: attained?.max(Decimal::ZERO), regret: bound? }),
    ))
}

/// The answer itself refutes a regret below its own, and any bound on the optimum that it beats.
pub fn refuted_claim(stated: &StatedSolution, found: &Verification, settings: &Settings) -> Option<String> {
    if let Some((claim, attained)) = stated.regret.zip(found.attained_regret)
        && claim < attained
    {
        return Some(format!("`regret` is given as {claim}, but some scenario makes it {attained}"));
    }
    if let Some((bound, regret)) = stated.regret_lower_bound.zip(found.regret)
        && bound > regret
    {
        return Some(format!("`regret_lower_bound` is given as {bound}, but this answer has only {regret}"));
    }
    let weighted = || settings.welfare_weight.objective(found.profit?, found.welfare?);
    for (field, bound, own) in [
        ("profit_upper_bound", stated.profit_upper_bound, found.profit),
        ("revenue_upper_bound", stated.revenue_upper_bound, weighted()),
    ] {
        if let Some((bound, own)) = bound.zip(own).filter(|(bound, own)| bound < own) {
            return Some(format!("`{field}` is given as {bound}, but this answer guarantees {own}"));
        }
    }
    None
}
