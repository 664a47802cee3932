//! Beyond the paper's envy-free model: truthful mechanisms, its problem (4), in which buyers choose for themselves.
//!
//! Their regret is measured against W(X), the maximum-weight matching: what a seller who knew the valuations would earn
//! by offering each copy to one buyer at their value. Each part imports only those below it in this list.
//!
//! - `compare`: all ways of selling, side by side. `verify`: the check of any answer.
//! - `family`: the entry, [`mechanism`]. `any`: the best family, with a bound over all mechanisms.
//! - `posted`, `priority`, `reserved`: a search for each family.
//! - `judging`: what one price list guarantees and typically earns. `rules`: the lists that a seller allows.
//! - `record`: the best list and bound of a search. `allotments`: how each search shares out its work, which `costs` counts.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate.

mod allotments;
mod any;
mod benchmark;
mod choice;
mod compare;
mod costs;
mod design;
mod family;
mod judging;
mod posted;
mod priority;
mod record;
mod reserved;
mod rules;
#[cfg(test)]
mod tests;
mod verify;

pub use compare::choices::{Approach, Choice, Comparison, Doubt, Quote, command_of};
pub use compare::compare;
pub use compare::gain::{Gain, Verdict};
pub use design::{BoundCovers, MarginsOfError, Mechanism, Offer, WorstOrder};
pub use family::{default_family, mechanism};
pub use judging::curves::{PriceCurve, price_curves};
pub use judging::evaluate::{Evaluation, Outcome, Range, evaluate, evaluate_with};
pub use judging::typical::estimate::Typical;
pub use posted::with_forty_passes;
pub use priority::baseline_prices;
pub use rules::asked::asks_for_posted;
pub use verify::{Verification, refuted_claim, verify};

/// A hash of this crate's source.
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");
