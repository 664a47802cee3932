//! One question: where a row has its price and its answer.

use robust_pricing_model::Nanos;

use crate::amounts::{Amounts, Key, or_a_code, two_answers};
use crate::cells::{Cell, Row};
use crate::error::{Flaw, Result};

/// Where a row has its answer to one question.
#[derive(Clone, Copy)]
pub(super) enum Reply {
    Column(usize),
    /// In the first of these columns. It is to this question only after such an answer in the other.
    After(usize, usize, bool),
    /// The first of two in one cell.
    First(usize),
    /// The second of two. It is to this question only after such a first answer, if one is given.
    Second(usize, Option<bool>),
}

pub(super) struct Question<'a> {
    /// The good that a title names.
    pub good: Option<String>,
    /// A title of a ladder, or else a column.
    pub price: Result<Cell<'a>, usize>,
    pub reply: Reply,
}

impl<'a> Question<'a> {
    pub fn in_columns(price: usize, reply: Reply) -> Self {
        Self { good: None, price: Err(price), reply }
    }

    pub fn column(&self) -> usize {
        use Reply::{After, Column, First, Second};
        let (Column(column) | After(column, ..) | First(column) | Second(column, _)) = self.reply;
        column
    }

    pub fn price_in(&self, row: Row<'a>) -> Cell<'a> {
        self.price.unwrap_or_else(|column| row.cell(column))
    }

    /// The price and the answer; none if the question was not asked.
    pub fn ask(&self, row: Row<'a>, amounts: &mut Amounts, key: &Key) -> Result<Option<(Nanos, bool)>> {
        let Some(cell) = key.given(row.cell(self.column()).calculated()?) else { return Ok(None) };
        let no_answer = |example: &str| {
            let fault = cell.refuse(format!("{} is no answer; write {example}", cell.quoted()));
            or_a_code(fault.of_kind(Flaw::NoAnswer), cell)
        };
        let two = || two_answers(cell).ok_or_else(|| no_answer("yy, yn, ny or nn"));
        let said = match self.reply {
            Reply::After(_, first, after) if key.said(row.cell(first)) != Some(after) => return Ok(None),
            Reply::Column(_) | Reply::After(..) => {
                key.said(cell).ok_or_else(|| no_answer("yes or no, or 1 for yes and 0 for no"))?
            }
            Reply::First(_) => two()?[0],
            Reply::Second(_, Some(after)) if two()?[0] != after => return Ok(None),
            Reply::Second(..) => two()?[1],
        };
        let price = self.price_in(row);
        let amount = if self.price.is_ok() { amounts.single(price)? } else { amounts.stated(price)? };
        let no_price = || price.refuse("this answer has no price; fill it in").of_kind(Flaw::Incomplete);
        Ok(Some((amount.ok_or_else(no_price)?, said)))
    }
}
