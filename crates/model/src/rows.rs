//! The same buyers in other rows: in another order, split up, or taken together.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt, HashSet};

use crate::index::{Buyer, Id, Item, PerBuyer};
use crate::market::Market;
use crate::matrix::Matrix;
use crate::money::Money;
use crate::sample::Sample;
use crate::terms::Terms;

/// A market in which no two rows are alike.
pub struct Merged<'a> {
    /// Each row has the name of the first that it stands for, and the sum of their counts.
    pub market: Cow<'a, Market>,
    /// The rows that each of its own stands for.
    pub rows: PerBuyer<Vec<Buyer>>,
}

#[doc(hidden)]
impl Market {
    /// A market of these `rows`, each with its count. The parts of a row that comes several times are numbered.
    pub fn with_rows(&self, rows: &[(Buyer, u64)]) -> Self {
        fn picked<T: Clone>(entries: &PerBuyer<T>, rows: &[(Buyer, u64)]) -> PerBuyer<T> {
            rows.iter().map(|&(buyer, _)| entries[buyer].clone()).collect()
        }
        let mut places = PerBuyer::filled(self.buyers.count(), Vec::new());
        for (place, &(buyer, _)) in Buyer::all(rows.len()).zip(rows) {
            places[buyer].push(place);
        }
        let moved = |(buyer, item): (Buyer, Item)| places[buyer].iter().map(move |&place| (place, item));
        let zeros = Matrix::zeros_for(rows.len(), self.items.count(), self.valued_pairs().flat_map(moved));
        let valuations = self.valuations.map(|values| {
            let mut arranged = zeros.clone();
            for pair in values.positive_pairs() {
                moved(pair).for_each(|place| arranged[place] = values[pair]);
            }
            arranged
        });
        let (budgets, counts) = (picked(&self.terms.budgets, rows), rows.iter().map(|row| row.1).collect());
        let buyers = self.with_parts_numbered(picked(&self.buyers, rows), &places);
        let sample = self.terms.sample.as_ref().map(|sample| Sample {
            weights: rows.iter().map(|row| row.1.into()).collect(),
            answers: picked(&sample.answers, rows),
            ..*sample
        });
        let terms = Terms { budgets, counts, sample, ..self.terms.clone() };
        Self { buyers, demands: picked(&self.demands, rows), valuations, terms, ..self.clone() }
    }

    /// `Students (1)`, `Students (2)` and so on, but never a name that another row has.
    fn with_parts_numbered(
        &self,
        mut names: PerBuyer<String>,
        places: &PerBuyer<Vec<Buyer>>,
    ) -> PerBuyer<String> {
        let taken: HashSet<&String> = self.buyers.values().iter().collect();
        for (buyer, parts) in places.iter().filter(|(_, parts)| parts.len() > 1) {
            let numbered = (1u64..).map(|number| format!("{} ({number})", self.buyers[buyer]));
            for (&part, name) in parts.iter().zip(numbered.filter(|name| !taken.contains(name))) {
                names[part] = name;
            }
        }
        names
    }

    /// Splits each row evenly into its share of about `most` rows, and at least one. A population of up to `most` gets a
    /// row for each buyer. Also returns the row that each part is of.
    pub fn split_up(&self, most: u64) -> (Cow<'_, Self>, PerBuyer<Buyer>) {
        let (population, mut rows) = (u128::from(self.total_count()), Vec::new());
        for (buyer, &count) in self.terms.counts.iter() {
            let share = u128::from(count) * u128::from(most) / population.max(1);
            let parts = (share as u64).min(count).max(1);
            rows.extend((0..parts).map(|part| (buyer, count / parts + u64::from(part < count % parts))));
        }
        let market = if rows.len() == self.buyers.count() {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(self.with_rows(&rows))
        };
        (market, rows.iter().map(|row| row.0).collect())
    }

    /// Takes rows with the same ranges and terms together, in the order of their first appearance. Those of a sample are
    /// sorted, so that the order of its file changes nothing. It is not for a scenario set, whose order is one of priority.
    pub fn merged(&self) -> Merged<'_> {
        let (mut positions, mut rows) = (HashMap::new(), Vec::<Vec<Buyer>>::new());
        for (buyer, class) in self.classes().iter() {
            let position = *positions.entry(class).or_insert(rows.len());
            rows.resize(positions.len(), Vec::new());
            rows[position].push(buyer);
        }
        if self.is_sample() {
            self.sort_by_content(&mut rows);
        } else if rows.len() == self.buyers.count() {
            return Merged { market: Cow::Borrowed(self), rows: rows.into() };
        }
        let summed =
            |alike: &Vec<Buyer>| (alike[0], alike.iter().map(|&buyer| self.terms.counts[buyer]).sum());
        Merged {
            market: Cow::Owned(self.with_rows(&Vec::from_iter(rows.iter().map(summed)))),
            rows: rows.into(),
        }
    }

    fn sort_by_content(&self, rows: &mut [Vec<Buyer>]) {
        let mut ranges = PerBuyer::filled(self.buyers.count(), Vec::<(Item, Money, Money)>::new());
        for pair @ (buyer, item) in self.valued_pairs() {
            ranges[buyer].push((item, self.valuations.low[pair], self.valuations.high[pair]));
        }
        rows.sort_by_key(|alike| (&ranges[alike[0]], self.demands[alike[0]], self.terms.budgets[alike[0]]));
    }

    /// A number that just the rows which are alike share, by partition refinement: each item splits the classes so far.
    fn classes(&self) -> PerBuyer<usize> {
        let mut by_terms = HashMap::new();
        let mut class_of = |(buyer, &demand): (Buyer, &usize)| {
            let next = by_terms.len();
            *by_terms.entry((demand, self.terms.budgets[buyer])).or_insert(next)
        };
        let mut classes: PerBuyer<usize> = self.demands.iter().map(&mut class_of).collect();
        let mut used = by_terms.len();
        for item in Item::all(self.items.count()) {
            let mut refined = HashMap::new();
            for (buyer, high) in self.valuations.high.listed_of(item).filter(|entry| entry.1.is_positive()) {
                let (key, next) =
                    ((classes[buyer], self.valuations.low[(buyer, item)], high), used + refined.len());
                classes[buyer] = *refined.entry(key).or_insert(next);
            }
            if refined.len() == classes.count() {
                break;
            }
            used += refined.len();
        }
        classes
    }
}
