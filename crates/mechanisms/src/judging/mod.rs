//! Judging one price list. Nothing here searches for prices.
//!
//! The *guarantee* of a list is its least profit over all scenarios and orders of arrival, and its *regret* is the greatest
//! W(X) - profit over the same. `guarantee` computes both, and `typical` estimates what the list usually earns. `judge`
//! gathers these figures for a list that someone names; `evaluate`, `curves` and `margins` build on that. `paired` judges several lists
//! at once, as on the `resamples` of a sample.

pub(crate) mod criterion;
pub(crate) mod curves;
pub(crate) mod evaluate;
pub(crate) mod guarantee;
pub(crate) mod independent;
pub(crate) mod judge;
pub(crate) mod limited_stock;
pub(crate) mod margins;
pub(crate) mod paired;
pub(crate) mod price_list;
pub(crate) mod problem;
pub(crate) mod resamples;
pub(crate) mod typical;
pub(crate) mod worst_case;
