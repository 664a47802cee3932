//! The key to one survey's answers.

use super::answers::answer;
use super::content::Content;
use super::missing::Codes;
use crate::cells::Cell;
use crate::options::ReadOptions;

/// Its codes for none, and what `--yes` lists.
pub(crate) struct Key {
    missing: Codes,
    yes: Option<Codes>,
}

impl Key {
    pub fn new(options: &ReadOptions) -> Self {
        let yes = (!options.yes.is_empty()).then(|| Codes::new(&options.yes));
        Self { missing: Codes::new(&options.missing), yes }
    }

    /// The cell, unless the question was not asked or not answered.
    pub fn given<'a>(&self, cell: Cell<'a>) -> Option<Cell<'a>> {
        Some(self.missing.cleared(cell)).filter(|&cell| Content::of(cell) != Content::Nothing)
    }

    pub fn said(&self, cell: Cell) -> Option<bool> {
        let cell = self.given(cell)?;
        self.yes.as_ref().map(|yes| yes.has(cell)).or_else(|| answer(cell))
    }
}
