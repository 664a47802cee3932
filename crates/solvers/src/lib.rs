//! The paper: envy-free prices of least maximum regret. Each part imports only those below it in this list.
//!
//! - `methods`: the loop of section 3, as printed and as corrected. Start here.
//! - `solver`: one problem of that loop, which an `engine` solves: our own `search`, or the paper's `milp` on HiGHS.
//!   `withholding` is the heuristic of section 3.2, and `copies_and_budgets` prices what the paper's model cannot state.
//! - `goal`: what an engine maximises, with each `cut` so far. `second_choices` makes a cut stronger.
//! - `blocks`: matchings. `interface`: settings, solutions and the stopping rule.
//! - `allotments`: how each search shares out its work. `costs`: what each kind of step counts for.
//!
//! This crate is a part of `robust-pricing-library`: programs should depend on that crate.

mod allotments;
mod blocks;
mod copies_and_budgets;
mod costs;
mod cut;
mod engine;
mod goal;
mod interface;
mod methods;
mod milp;
pub mod probes;
mod search;
mod second_choices;
mod solver;
#[cfg(test)]
mod tests;
mod withholding;
mod without_envy;

pub use blocks::groups::{Bundle, Group, deal, hand_out, unmerged};
pub use blocks::price_box::PriceBox;
pub use blocks::transport::Transport;
pub use interface::error::{Result, SolveError, check_listable, unsuitable};
pub use interface::gap::Gap;
pub use interface::limits::check_limits;
pub use interface::monitor::Monitor;
pub use interface::settings::{Engine, MechanismFamily, Method, Objective, PriceLimits, Settings};
pub use interface::solution::{Sale, Solution, WorstCase};
pub use interface::status::Status;
pub use interface::stop::{InTurns, Stop, in_turns};
pub use interface::trace::TraceRow;
pub use interface::work::{MILLI, UNIT, Work, growing};
pub use methods::models::{ExportedModel, ModelFormat};
pub use methods::proof::name_in_proof;
pub use methods::regret_of::{RegretBounds, regret_of};
pub use methods::{export, solve, solve_until};

/// A hash of this crate's source.
pub const SOURCE_HASH: &str = env!("SOURCE_HASH");
