//! The titles of a price ladder, such as `buy_5` or "Would you pay $12.50 for the mug?": each has a price, and may name a good.

use std::collections::HashMap;
use std::ops::Range;

use crate::amounts::Content;
use crate::cells::Cell;
use crate::currencies::is_currency;
use crate::layout::Table;
use crate::words::is_among;

/// Words that ask whether somebody buys.
const ASKING: &str = "buy pay purchase price wtp accept bid willing at kaufen zahlen preis";
/// Other words that name no good.
const FILLERS: &str = "would you for the a an this it of if cost costs to be yes x p is was were and what about how then also still per month answer dollar dollars euro euros für würden sie zu auch noch";
/// Before a number they make it that of a question.
const NUMBERED: &str = "choice question task round trial scenario set card var answer response frage";
/// After a number they scale it; the short ones only if they touch it.
const SCALES: &str = "thousand million billion cent cents pence";
const SHORT_SCALES: &str = "k m bn p c ct";
/// A longer rest of a title is a question, and no name.
const MOST_WORDS: usize = 3;

/// A column of a ladder.
pub(super) struct Step<'a> {
    pub column: usize,
    /// The price, at the place of the title.
    pub price: Cell<'a>,
    pub currency: Option<&'a str>,
    /// Whether the price has a unit, as in `$5k` or `50p`.
    pub is_scaled: bool,
    /// Whether the number may be part of a question's code, as in `R1` or `choice_7`.
    pub is_code: bool,
    /// The other words of the title.
    pub rest: Vec<String>,
}

impl<'a> Step<'a> {
    /// From the lowest row of the header that has a number. The price is the one beside a currency, or else the last.
    pub fn of(table: &Table<'a>, column: usize) -> Option<Self> {
        let place = column.checked_sub(usize::from(table.is_one_short))?;
        let parts = (0..table.titles[column].parts.len()).rev();
        let cells = parts.map(|part| table.sheet.row(table.header.position + part).cell(place));
        let mut cells = cells.filter(|cell| table.titles[column].is_called(cell.text));
        let mut step = cells.find_map(|cell| Self::in_cell(cell, column))?;
        // Above a row of bare prices stands their question or their good, perhaps only over the first.
        if step.rest.is_empty() && table.titles[column].parts.len() > 1 && !table.is_survey_export {
            let heading =
                (0..=column).rev().map(|left| table.header.cell(left).text).find(|text| !text.is_empty());
            let heading = heading.filter(|&text| text != step.price.text).unwrap_or_default();
            step.rest = tokens(heading).into_iter().map(|token| heading[token].to_owned()).collect();
        }
        Some(step)
    }

    fn in_cell(cell: Cell<'a>, column: usize) -> Option<Self> {
        if Content::of(cell) == Content::Date {
            return None;
        }
        let (text, tokens) = (cell.text, without_question_codes(cell.text, tokens(cell.text)));
        let token = |position: usize| tokens.get(position).map(|token| &text[token.clone()]);
        let is_sign = |&position: &usize| token(position).is_some_and(is_currency);
        let currency_by =
            |position: usize| [position.wrapping_sub(1), position + 1].into_iter().find(is_sign);
        let numbers = (0..tokens.len()).filter(|&position| token(position).is_some_and(is_number));
        let touch = |one: usize, other: usize| tokens[one.min(other)].end == tokens[one.max(other)].start;
        // In `Tier 1 $10` the sign stands beside both numbers.
        let closeness = |&position: &usize| currency_by(position).map(|currency| touch(currency, position));
        let price = numbers.max_by_key(closeness)?;
        let is_scaled = token(price + 1).map(str::to_lowercase).is_some_and(|unit| {
            is_among(&unit, SCALES) || (is_among(&unit, SHORT_SCALES) && touch(price, price + 1))
        });
        // Programs put `p` or `X` before a title that would start with a digit.
        let is_code = token(price.wrapping_sub(1)).map(str::to_lowercase).is_some_and(|word| {
            is_among(&word, NUMBERED)
                || (word.len() <= 2 && touch(price - 1, price) && !is_among(&word, "p x at"))
        });
        let rest = (0..tokens.len()).filter(|other| *other != price && !is_sign(other)).filter_map(token);
        let (currency, rest) = (currency_by(price).and_then(token), rest.map(String::from).collect());
        Some(Self { column, price: cell.with_text(token(price)?), currency, is_scaled, is_code, rest })
    }

    /// Whether the title says that its number is a price.
    pub fn asks(&self) -> bool {
        self.currency.is_some() || self.rest.iter().any(|word| is_among(&word.to_lowercase(), ASKING))
    }

    /// Whether its number is one that sellers like.
    pub fn is_round(&self) -> bool {
        self.price.text.ends_with(['0', '5', '9']) || self.price.text.contains(['.', ','])
    }

    /// What the steps of one good share.
    pub fn stem(&self) -> Vec<String> {
        self.rest.iter().map(|word| word.to_lowercase()).collect()
    }

    fn naming_words(&self) -> Vec<&str> {
        self.rest.iter().map(String::as_str).filter(|word| !is_filler(word)).collect()
    }
}

/// The steps of each good, in the order of their first.
pub(super) fn by_stem<'a>(steps: impl Iterator<Item = Step<'a>>) -> Vec<Vec<Step<'a>>> {
    let (mut ladders, mut positions) = (Vec::<Vec<Step>>::new(), HashMap::new());
    for step in steps {
        let position = *positions.entry(step.stem()).or_insert(ladders.len());
        ladders.resize_with(positions.len(), Vec::new);
        ladders[position].push(step);
    }
    ladders
}

/// Whether the numbers of one good's `steps` only number the questions. Several round ones are prices even after a letter.
pub(super) fn number_questions(steps: &[Step]) -> bool {
    let number = |step: &Step| step.price.text.parse::<u32>().ok().filter(|_| step.currency.is_none());
    let Some(numbers) = steps.iter().map(number).collect::<Option<Vec<u32>>>() else { return false };
    let (first, is_alone) = (&steps[0], steps.len() == 1);
    let counts_up = !is_alone && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
    // A question or two may have been left out.
    let is_dense =
        numbers.len() > 3 && numbers.iter().all(|&number| 3 * (number as usize) < 4 * numbers.len());
    (is_dense && !first.asks())
        || (counts_up && (numbers[0] <= 1 || !(first.asks() || first.rest.is_empty())))
        || (first.is_code && (is_alone || !steps.iter().all(Step::is_round)))
}

/// The good of each step; none where there is one good, and the titles do not name it.
pub(super) fn goods(steps: &[Step]) -> Vec<Option<String>> {
    let words = |step: &Step| step.naming_words().join(" ").to_lowercase();
    // One good may be asked about in other words at each price, and be called "it" after the first.
    let is_it = |step: &Step| words(step).is_empty() && step.rest.iter().any(|word| word == "it");
    if steps.iter().all(|step| words(step) == words(&steps[0]) || is_it(step)) {
        let name =
            steps.first().map(Step::naming_words).filter(|words| (1..=MOST_WORDS).contains(&words.len()));
        return vec![name.map(|words| words.join(" ")); steps.len()];
    }
    let first_alike = |step: &Step| {
        steps.iter().find(|other| other.stem() == step.stem()).map_or(Vec::new(), |first| first.rest.clone())
    };
    told_apart(&Vec::from_iter(steps.iter().map(first_alike))).into_iter().map(Some).collect()
}

/// Each title without the words that all of them start or end with, as long as each keeps one. A bare number keeps the
/// word beside it, as in `Plan 1` and `64 GB`.
pub(super) fn told_apart(titles: &[Vec<String>]) -> Vec<String> {
    let mut titles: Vec<&[String]> = titles.iter().map(Vec::as_slice).collect();
    while titles.iter().all(|title| title.len() > 1) && !titles.is_empty() {
        let is_needless =
            |word: &String, rest: &[String]| is_filler(word) || !rest.iter().all(|word| is_number(word));
        let (first, last) = (&titles[0][0], &titles[0][titles[0].len() - 1]);
        let ends_so =
            |title: &&[String]| matches!(title, [rest @ .., own] if own == last && is_needless(own, rest));
        if titles.iter().all(ends_so) {
            titles.iter_mut().for_each(|title| *title = &title[..title.len() - 1]);
        } else if titles.iter().all(|title| title[0] == *first && is_needless(first, &title[1..])) {
            titles.iter_mut().for_each(|title| *title = &title[1..]);
        } else {
            break;
        }
    }
    titles.iter().map(|title| if title.is_empty() { "item".to_owned() } else { title.join(" ") }).collect()
}

fn is_filler(word: &str) -> bool {
    is_among(&word.to_lowercase(), ASKING) || is_among(&word.to_lowercase(), FILLERS)
}

fn is_number(token: &str) -> bool {
    token.starts_with(char::is_numeric)
}

/// The words, the numbers and the signs of currencies in a title.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let mut tokens: Vec<Range<usize>> = Vec::new();
    for (at, letter) in text.char_indices() {
        let (end, last) = (at + letter.len_utf8(), tokens.last_mut().filter(|last| last.end == at));
        let is_mark = ".,'’\u{a0}\u{202f}".contains(letter) && text[end..].starts_with(char::is_numeric);
        let goes_on = |last: &&mut Range<usize>| match &text[(**last).clone()] {
            number if is_number(number) => letter.is_numeric() || is_mark,
            word => word.starts_with(char::is_alphabetic) && letter.is_alphabetic(),
        };
        match last.filter(goes_on) {
            Some(last) => last.end = end,
            None if letter.is_alphanumeric() || is_currency(&text[at..end]) => tokens.push(at..end),
            None => {}
        }
    }
    tokens
}

/// Survey tools start a title with `Q3` or `Q3_1`, whose numbers are no prices.
fn without_question_codes(text: &str, mut tokens: Vec<Range<usize>>) -> Vec<Range<usize>> {
    let token = |position: usize| tokens.get(position).map_or("", |token| &text[token.clone()]);
    if token(0).eq_ignore_ascii_case("q") && is_number(token(1)) {
        let has_part = is_number(token(2)) && &text[tokens[1].end..tokens[2].start] == "_";
        tokens.drain(..2 + usize::from(has_part));
    }
    tokens
}
