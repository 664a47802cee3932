//! The greatest guarantee where no item can run out, by dual decomposition (Komodakis, Paragios and Tziritas, 2011).
//!
//! The guarantee is then a sum of one function of the prices for each buyer, and to maximise it is MAP inference. Each item's
//! prices are cut into cells (`domain`). A buyer is a `factor`, with a Lagrange multiplier for each cell of each item that he
//! wants. Let each buyer pick the cells that suit his payment plus his multipliers, and each item the cell that suits minus
//! theirs: the sum bounds every list, whatever the multipliers are (`certificate`).
//!
//! Floats find good multipliers (`descent`, `cooling`) and suggest prices (`beliefs`, `rounding`, `windows`). They decide nothing
//! else. What gap is left goes to branch and bound (`tree`), in `regions` of the market that are searched apart. `search` is the entry.

mod beliefs;
mod certificate;
mod cooling;
mod descent;
mod domain;
mod factor;
mod marginals;
mod menu;
pub(super) mod probe;
mod regions;
mod relaxation;
mod rounding;
pub(super) mod search;
#[cfg(test)]
mod tests;
mod tree;
mod windows;
