//! The steps of a search, written down as a tree of a proof. `docs/proofs.md` has the format.

use std::fmt::Write;

use robust_pricing_model::{Id, Score};

use super::domain::Decision;
use super::formulation::{Clique, EnvyRow};
use super::lagrangian::multipliers::Lagrangian;

#[derive(Default)]
pub(crate) struct Log {
    pub text: String,
    /// The positions of the goal's cuts that have been used, in the order of their numbers from 1. Cut 0 is `Cut::NONE`.
    pub cuts: Vec<usize>,
}

impl Log {
    pub fn line(&mut self, step: impl std::fmt::Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{step}");
    }

    /// The items' multipliers cancel in the bound, so they are left out.
    pub fn bound(&mut self, lagrangian: &Lagrangian) {
        self.text += "bound";
        for (position, weight) in lagrangian.cut_weights() {
            let number = self.number_of_cut(position);
            self.entry('c', &[number as Score, weight]);
        }
        for (buyer, &multiplier) in lagrangian.of_buyers.iter().filter(|entry| *entry.1 != 0) {
            self.entry('d', &[number(buyer), multiplier]);
        }
        for (EnvyRow { buyer, level, clique }, multiplier) in lagrangian.of_envy_rows() {
            let (kind, of) = match clique {
                Clique::Item(item) => ('i', number(item)),
                Clique::Buyer(buyer) => ('b', number(buyer)),
            };
            self.entry(kind, &[number(buyer), level.wide(), of, multiplier]);
        }
        self.line("");
    }

    /// The file has first the subtree in which the statement holds. Returns whether that is the side of `decision`.
    pub fn branch(&mut self, decision: Decision) -> bool {
        self.line(match decision {
            Decision::Sell(item) | Decision::Withhold(item) => format!("branch item {}", number(item)),
            Decision::Fix(buyer, item) | Decision::Forbid(buyer, item) => {
                format!("branch pair {} {}", number(buyer), number(item))
            }
            Decision::AtLeast(buyer, level) | Decision::Below(buyer, level) => {
                format!("branch utility {} {}", number(buyer), level.0)
            }
        });
        matches!(decision, Decision::Sell(_) | Decision::Fix(..) | Decision::AtLeast(..))
    }

    /// The checker needs the cut that is worst for the last allocation, though the line does not name it.
    pub fn settle(&mut self, binding_cut: usize) {
        self.number_of_cut(binding_cut);
        self.line("settle");
    }

    fn number_of_cut(&mut self, position: usize) -> usize {
        if position > 0 && !self.cuts.contains(&position) {
            self.cuts.push(position);
        }
        self.cuts.iter().position(|&used| used == position).map_or(0, |index| index + 1)
    }

    fn entry(&mut self, kind: char, numbers: &[Score]) {
        self.text.extend([' ', kind]);
        for number in numbers {
            let _ = write!(self.text, " {number}");
        }
    }
}

/// Proofs count from 1.
pub(crate) fn number(id: impl Id) -> Score {
    id.index() as Score + 1
}
