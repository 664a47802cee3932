//! The paper's model. From the top: the methods; the engines `search` and `milp`, and `copies_and_budgets` for what
//! the kernel cannot state; and what they share.

pub(crate) mod methods;
pub mod probes;

mod copies_and_budgets;
mod milp;
pub(crate) mod search;
mod withholding;

mod engine;
mod goal;
mod solver;
mod without_envy;
