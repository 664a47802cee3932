//! The buyers who are left out for a faulty row, as `--drop-invalid` asks.

use std::collections::{BTreeMap, HashSet};
use std::hash::Hash;

use robust_pricing_model::Value::On;
use robust_pricing_model::text::{counted, grouped};
use robust_pricing_model::{Message, message};

use crate::cells::Row;
use crate::error::{Flaw, ReadError, Result};
use crate::notes::Notes;
use crate::options::ReadOptions;

#[derive(Clone)]
pub(crate) struct Dropped<Buyer> {
    is_wanted: bool,
    buyers: HashSet<Buyer>,
    /// For each flaw, how many were left out for it, and where the first stands.
    reasons: BTreeMap<Flaw, (usize, Message)>,
}

impl<Buyer: Eq + Hash> Dropped<Buyer> {
    pub fn new(options: &ReadOptions) -> Self {
        Self { is_wanted: options.drop_invalid, buyers: HashSet::new(), reasons: BTreeMap::new() }
    }

    /// Leaves out the buyer of `row` for `fault`, if that is their own and the flag was given. Otherwise it is a refusal.
    pub fn excuse(&mut self, fault: ReadError, buyer: Option<Buyer>, row: Row) -> Result<()> {
        match fault.flaw {
            Some(flaw) if self.is_wanted => self.add(flaw, buyer, row),
            Some(_) => {
                return Err(fault.or("drop_invalid", On, "buyers with a faulty row may be left out"));
            }
            None => return Err(fault),
        }
        Ok(())
    }

    /// Each buyer counts once, under their first flaw. A row that names none counts as one.
    pub fn add(&mut self, flaw: Flaw, buyer: Option<Buyer>, row: Row) {
        if buyer.is_none_or(|buyer| self.buyers.insert(buyer)) {
            self.reasons.entry(flaw).or_insert_with(|| (0, row.place())).0 += 1;
        }
    }

    #[inline]
    pub fn has(&self, buyer: &Buyer) -> bool {
        !self.buyers.is_empty() && self.buyers.contains(buyer)
    }

    /// Notes how many were left out, and why. If nobody `remains`, that is a refusal at the `header`.
    pub fn report(&self, remains: bool, header: Row, notes: &mut Notes) -> Result<()> {
        let reason = |(flaw, (count, place)): (&Flaw, &(usize, Message))| {
            let first = if *count > 1 { "first on " } else { "" };
            message!("{} with {} ({first}{})", grouped(count), flaw.description(), place.clone())
        };
        let total = self.reasons.values().map(|reason| reason.0).sum();
        let reasons = Vec::from_iter(self.reasons.iter().map(reason));
        let note = message!("left out {}: {}", counted(total, "buyer"), Message::join(&reasons, ", "));
        if !remains {
            let reason =
                if total > 0 { note } else { "each row is empty, or has a count or a demand of 0".into() };
            return Err(header.refuse(message!("no buyer remains: {}; correct the rows", reason)));
        }
        notes.extend((total > 0).then_some(note));
        notes.left_out += total;
        Ok(())
    }
}
