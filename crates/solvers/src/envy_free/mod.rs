//! The paper's model. From the top: the methods; the engines `search` and `milp`, and `stock` for what
//! the kernel cannot state; and what they share.

pub(crate) mod methods;
pub mod probes;

#[cfg(feature = "highs")]
mod milp;
pub(crate) mod search;
mod stock;
mod withholding;

mod engine;
mod goal;
mod solver;
mod without_envy;
