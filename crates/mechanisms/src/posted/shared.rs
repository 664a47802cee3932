//! What the searches on one market under the same rules hand on to one another.

use std::sync::{Mutex, PoisonError};

use robust_pricing_model::NamedPrice;

use crate::judging::criterion::Candidate;

/// It changes only at checkpoints.
#[derive(Default)]
pub(crate) struct Shared {
    /// The result of the local searches for the guarantee, once one has run them to their end.
    start: Mutex<Option<Candidate>>,
    /// Other lists, by name, from which a search for a blend may go on.
    lists: Mutex<Vec<Vec<NamedPrice>>>,
}

impl Shared {
    pub(super) fn start(&self) -> Option<Candidate> {
        self.start.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn set_start(&self, start: Candidate) {
        *self.start.lock().unwrap_or_else(PoisonError::into_inner) = Some(start);
    }

    pub(super) fn lists(&self) -> Vec<Vec<NamedPrice>> {
        self.lists.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn add_list(&self, list: Vec<NamedPrice>) {
        self.lists.lock().unwrap_or_else(PoisonError::into_inner).push(list);
    }
}
