//! Answers of yes or no at a price. A ladder, a row for each question, and double-bounded questions are all one
//! thing: a set of answers for each buyer and item, which [`range_of`] turns into a range.

mod contests;
mod layouts;
mod question;
mod replies;
mod scales;
pub(super) mod shown;
pub(super) mod signs;
mod survey;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use robust_pricing_model::text::{counted, list};
use robust_pricing_model::{Decimal, Nanos, limits, message, named};

use self::layouts::find_questions;
use self::question::Question;
use super::respondents::{Range, Ranges, Respondents, Response};
use crate::amounts::{Amounts, Key};
use crate::error::Result;
use crate::guard::without_guard;
use crate::roles::Columns;

/// The low is the highest price accepted that is below every price refused, and the high the lowest price refused that is
/// above every price accepted. So answers that contradict each other widen the range.
fn range_of(answers: &[(Nanos, bool)]) -> (Nanos, Option<Nanos>) {
    let prices = |said: bool| answers.iter().filter(move |answer| answer.1 == said).map(|answer| answer.0);
    let (least_refused, greatest_accepted) = (prices(false).min(), prices(true).max());
    let low = prices(true).filter(|&price| least_refused.is_none_or(|refused| price < refused)).max();
    (low.unwrap_or_default(), prices(false).filter(|&price| Some(price) > greatest_accepted).min())
}

pub(super) fn read(columns: &mut Columns) -> Result<Ranges> {
    let (questions, steps) = find_questions(columns)?;
    shown::refuse(columns, !questions.is_empty())?;
    signs::check(columns, &questions, &steps)?;
    scales::note_division(columns, &questions)?;
    columns.take_all(questions.iter().map(Question::column));
    columns.take_all(questions.iter().filter_map(|question| question.price.err()));
    let mut respondents = Respondents::find(columns, questions[0].price.err())?;
    let cells =
        columns.table.rows().flat_map(|row| questions.iter().map(move |question| question.price_in(row)));
    let mut amounts = Amounts::new(columns.table.sheet, cells, columns.options, columns.notes)?;
    steps.iter().try_for_each(|step| amounts.check_currency(step.currency, step.price))?;
    let (mut answers, key) = (Answers::default(), Key::new(columns.options));
    for response @ Response { row, buyer, .. } in &respondents.responses {
        for question in &questions {
            match question.ask(*row, &mut amounts, &key) {
                Ok(answer) => answers.add(response, response.item(question.good.as_deref()), answer),
                Err(fault) => respondents.dropped.excuse(fault, Some(buyer.clone()), *row)?,
            }
        }
    }
    answers.asked.retain(|(response, _)| !respondents.dropped.has(&response.buyer));
    let ranges = answers.ranges(columns, &mut amounts)?;
    amounts.finish(columns.notes);
    respondents.list(columns, &ranges)
}

#[derive(Default)]
struct Answers<'r, 'a> {
    /// Each response, with each item that it is about.
    asked: Vec<(&'r Response<'a>, usize)>,
    /// In the order of their first mention, each with the highest price that was asked.
    items: Vec<(String, Nanos)>,
    positions: HashMap<String, usize>,
    by_pair: HashMap<(&'r str, usize), Vec<(Nanos, bool)>>,
}

impl<'r, 'a> Answers<'r, 'a> {
    fn add(&mut self, response: &'r Response<'a>, name: String, answer: Option<(Nanos, bool)>) {
        let item = *self.positions.entry(name.clone()).or_insert(self.items.len());
        self.items.resize(self.positions.len(), (name, Nanos::default()));
        self.items[item].1 = self.items[item].1.max(answer.unwrap_or_default().0);
        self.by_pair.entry((&response.buyer, item)).or_default().extend(answer);
        let mut of_this_row = self.asked.iter().rev().take_while(|asked| std::ptr::eq(asked.0, response));
        if of_this_row.all(|asked| asked.1 != item) {
            self.asked.push((response, item));
        }
    }

    /// A range for every buyer and item. One who was not asked about an item may think anything of it.
    fn ranges(&self, columns: &mut Columns, amounts: &mut Amounts) -> Result<Vec<Range<'r, 'a>>> {
        let (mut buyers, responses) = (HashSet::new(), self.asked.iter().map(|asked| asked.0));
        let firsts = Vec::from_iter(responses.filter(|response| buyers.insert(&response.buyer)));
        if firsts.len() * self.items.len() > limits::VALUATIONS {
            let fault = "there are too many buyers and items; split the survey by item";
            return Err(columns.table.header.refuse(fault));
        }
        let unasked = firsts.iter().flat_map(|&first| (0..self.items.len()).map(move |item| (first, item)));
        let unasked = unasked.filter(|&(first, item)| !self.by_pair.contains_key(&(&*first.buyer, item)));
        let (mut ranges, mut known) = (Vec::new(), HashMap::new());
        let (mut contradictions, mut silent, mut open) = (0, 0, Vec::new());
        for (position, (response, item)) in self.asked.iter().copied().chain(unasked).enumerate() {
            let pair = (&*response.buyer, item);
            if let Entry::Vacant(slot) = known.entry(pair) {
                let answers = self.by_pair.get(&pair).map_or(&[][..], Vec::as_slice);
                let (low, high) = range_of(answers);
                contradictions += usize::from(answers.iter().any(|&(price, said)| said && price > low));
                silent += usize::from(answers.is_empty());
                let is_refused = high.is_some();
                amounts.own_cap = columns.options.item_terms.of(without_guard(&self.items[item].0)).cap;
                let high = match (high, amounts.own_cap.is_some() || columns.options.cap.is_some()) {
                    (Some(high), _) => high,
                    (None, true) => amounts.cap_above(low, response.row.cell(0))?,
                    (None, false) => {
                        open.push(item);
                        twice(self.items[item].1)
                    }
                };
                slot.insert(([low, high], is_refused));
            }
            let (item, has_terms) = (self.items[item].0.clone(), position < self.asked.len());
            let (ends, is_refused) = known[&pair];
            ranges.push(Range { response, item, ends, is_refused, has_terms });
        }
        open.sort_unstable();
        let mut caps = Vec::from_iter(open.iter().map(|item| twice(self.items[*item].1).to_string()));
        caps.dedup();
        let capped =
            format!("without a high got twice the highest price asked for the item, {}", list(&caps, 6));
        let capped = message!("{capped}; or else give {} with the most that anyone may pay", named("cap"));
        for (count, note) in [
            (contradictions, "had a yes at a price no lower than a no, which widened them".into()),
            (silent, "had no answer, and so start at 0 and have no high".into()),
            (open.len(), capped),
        ] {
            columns.notes.extend((count > 0).then(|| message!("{} {}", counted(count, "range"), note)));
        }
        Ok(ranges)
    }
}

fn twice(price: Nanos) -> Nanos {
    let doubled =
        price.value().units_at(limits::DECIMALS).map(|units| Decimal::new(2 * units, limits::DECIMALS));
    doubled.and_then(|doubled| Nanos::new(doubled).ok()).unwrap_or(price)
}
