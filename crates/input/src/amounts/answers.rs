//! The ways to write yes and no.

use super::content::{Content, rough};
use crate::cells::Cell;
use crate::words::{is_among, words};

/// Whole answers, without their spaces.
const BUYING: &str = "buy wouldbuy iwouldbuy iwouldbuyit accept accepted checked selected";
const NOT_BUYING: &str =
    "notbuy dontbuy wouldnotbuy wouldntbuy iwouldnotbuy iwouldnotbuyit reject rejected unchecked notselected";
/// Words that settle an answer which starts with them.
const YES: &str = "yes y true ja j oui si sí sim tak ano igen evet да はい 是 네";
const NO: &str = "no n false nein non não nee nej nie ne nem hayır нет いいえ 否 아니요";

pub(crate) fn answer(cell: Cell) -> Option<bool> {
    if Content::of(cell) == Content::Amount {
        return [false, true].into_iter().find(|&said| rough(cell) == Some([f64::from(said); 2]));
    }
    let words = words(cell.text);
    // "No answer" and "no idea" are no refusals.
    let is_evasive =
        words.get(1).is_some_and(|word| is_among(word, "answer idea opinion response reply data a"));
    said_by(&words.concat(), [NOT_BUYING, BUYING])
        .or_else(|| said_by(words.first().filter(|_| !is_evasive)?, [NO, YES]))
}

fn said_by(word: &str, known: [&str; 2]) -> Option<bool> {
    known.iter().position(|known| is_among(word, known)).map(|said| said == 1)
}

/// `yn`, or `Yes, No`.
pub(crate) fn two_answers(cell: Cell) -> Option<[bool; 2]> {
    match &words(cell.text)[..] {
        [first, second] => Some([said_by(first, [NO, YES])?, said_by(second, [NO, YES])?]),
        [both] if is_among(both, "yy yn ny nn") => Some([both.starts_with('y'), both.ends_with('y')]),
        _ => None,
    }
}
