//! What kind of answer people gave to the prices that they were shown.

use std::collections::BTreeMap;

use robust_pricing_model::Value::{self, List};

use super::layouts::MOST_POINTS;
use crate::amounts::{Key, answer, rough, two_answers};
use crate::cells::Cell;
use crate::error::ReadError;
use crate::forms::conjoint::CURE;
use crate::roles::Columns;
use crate::way::Way;
use crate::words::{is_among, words};

/// Of one group, so many answers are compared with each other.
pub(super) const MOST_COMPARED: usize = 200;
/// Fewer pairs of answers may fall with the price by chance.
pub(super) const ENOUGH: usize = 20;
pub(super) const YES_OR_NO: &str = "holds answers of yes or no at a price";
pub(super) const WOULD_BUY: &str = "they say who would buy";
/// Words on a scale of intent, with their tone. The first that fits counts, since "might not" and "not sure" are no refusals.
const TONES: [(i8, &str); 3] = [
    (0, "maybe might may neutral neither unsure undecided sure know vielleicht"),
    (-1, "not never unlikely t disagree nicht unwahrscheinlich"),
    (1, "definitely probably likely certainly agree bestimmt wahrscheinlich"),
];

fn tone(cell: Cell) -> Option<i8> {
    let words = words(cell.text);
    let known = TONES.iter().find(|tone| words.iter().any(|word| is_among(word, tone.1)));
    answer(cell).map(|said| if said { 1 } else { -1 }).or(known.map(|tone| tone.0))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    YesNo,
    Scale,
    Quantity,
    Rank,
}

pub(super) struct Replies<'a> {
    /// Each respondent's prices, with the level of the answer to each.
    groups: Vec<Vec<(f64, f64)>>,
    /// Each different answer with its level, from the lowest. A number is its own level.
    points: Vec<(f64, Cell<'a>)>,
    pub are_numbers: bool,
}

impl<'a> Replies<'a> {
    pub fn new(columns: &Columns, mut groups: Vec<Vec<(f64, Cell<'a>)>>) -> Self {
        let (key, mut prices) = (Key::new(columns.options), BTreeMap::<&str, (Cell, f64, f64)>::new());
        groups.iter_mut().for_each(|group| group.retain(|reply| key.given(reply.1).is_some()));
        for &(price, cell) in groups.iter().flatten() {
            let (_, sum, count) = prices.entry(cell.text).or_insert((cell, 0.0, 0.0));
            (*sum, *count) = (*sum + price, *count + 1.0);
        }
        let are_numbers = prices.values().all(|point| rough(point.0).is_some());
        // In any language, the more willing an answer, the lower the prices at which it is given.
        let level = |&(cell, sum, count): &(Cell, f64, f64)| match rough(cell).filter(|_| are_numbers) {
            Some([number, _]) => number,
            None => f64::from(tone(cell).unwrap_or(0)) + count / (2.0 * count + sum.abs()),
        };
        let levels = BTreeMap::from_iter(prices.iter().map(|(&text, point)| (text, level(point))));
        let mut points = Vec::from_iter(prices.values().map(|point| (levels[point.0.text], point.0)));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let leveled =
            |group: &Vec<(f64, Cell)>| group.iter().map(|reply| (reply.0, levels[reply.1.text])).collect();
        Self { groups: groups.iter().map(leveled).collect(), points, are_numbers }
    }

    /// Whether the answers are known words of yes, no or intent, or else 0 and 1.
    pub fn are_known(&self) -> bool {
        let all = self.points.len();
        let known = self.points.iter().filter(|point| all <= MOST_POINTS && tone(point.1).is_some()).count();
        known > 1 && if self.are_numbers { known == all } else { 2 * known > all }
    }

    /// Whole numbers that go down to 0.
    pub fn run_out(&self) -> bool {
        self.are_numbers
            && self.points.iter().all(|point| point.0.fract() == 0.0)
            && self.points.first().is_some_and(|point| point.0 == 0.0)
    }

    /// Ratings, or whole numbers from 0 to no more than `top`.
    pub fn are_small(&self, top: f64) -> bool {
        self.are_ratings() || (self.run_out() && self.points.iter().all(|point| point.0 <= top))
    }

    pub fn are_ratings(&self) -> bool {
        self.points.iter().all(|point| point.0.fract() == 0.0 && (1.0..MOST_POINTS as f64).contains(&point.0))
    }

    /// Of the pairs of one respondent's answers, how many fall as the price rises, and how many rise.
    pub fn falls_and_rises(&self) -> [usize; 2] {
        let mut counts = [0; 2];
        for group in &self.groups {
            let group = Vec::from_iter(group.iter().step_by(group.len().div_ceil(MOST_COMPARED).max(1)));
            for (cheap, dear) in group.iter().flat_map(|cheap| group.iter().map(move |dear| (cheap, dear))) {
                counts[usize::from(dear.1 > cheap.1)] += usize::from(dear.0 > cheap.0 && dear.1 != cheap.1);
            }
        }
        counts
    }

    pub fn kind(&self, columns: &Columns, column: usize) -> Kind {
        let says = |said: bool| self.points.iter().any(|point| answer(point.1) == Some(said));
        let is_order = |group: &Vec<(f64, f64)>| {
            group.len() > 2 && (1..=group.len()).all(|rank| group.iter().any(|reply| reply.1 == rank as f64))
        };
        // Beside yes and no there may be a code or two for no answer.
        let others = Vec::from_iter(self.points.iter().filter(|point| answer(point.1).is_none()));
        let are_double = self.points.iter().any(|point| two_answers(point.1).is_some());
        // A word that many have given is an answer, and may be the yes or the no of another language.
        let all = || self.groups.iter().flatten();
        let given = |level: f64| all().filter(|reply| reply.1 == level).count();
        let is_rare = |&&(level, cell): &&(f64, Cell)| {
            rough(cell).is_some() || (tone(cell).is_none() && 5 * given(level) <= all().count())
        };
        let is_code = !self.are_numbers && others.len() == 1 && is_rare(&others[0]);
        let has_counts =
            self.are_numbers && others.iter().filter(|point| (0.0..8.0).contains(&point.0)).count() > 1;
        let has_both = says(true) && says(false) && !has_counts && others.len() < 4;
        let are_orders = || self.groups.len() > 2 && self.groups.iter().all(is_order);
        let is_called = |known: &str| columns.mentions(column, known);
        match () {
            () if others.is_empty() || are_double || is_code || has_both => Kind::YesNo,
            () if !self.are_numbers => Kind::Scale,
            () if is_called("rank ranking rang") || are_orders() => Kind::Rank,
            () if is_called("quantity qty units consumption demand many menge") => Kind::Quantity,
            () if self.are_ratings() || is_called("intent intention likelihood likely scale") => Kind::Scale,
            () => Kind::Quantity,
        }
    }

    /// Names what `column` holds. Where that can be read, `named` is the `--value-column` that it takes, if any.
    pub fn refusal(&self, columns: &Columns, column: usize, named: Option<Value>) -> ReadError {
        let refuse = |what: &str, more: &str| {
            let fault = format!("holds {what} at prices that were shown, which are no values{more}");
            columns.table.blame(column, fault)
        };
        let way = |condition: &str| {
            let form = columns.options.form.is_none().then(|| "yes-no".into());
            Way::under(condition).and("form", form).and("value_column", named)
        };
        match self.kind(columns, column) {
            Kind::YesNo => columns.table.blame(column, YES_OR_NO).or_any([way(WOULD_BUY)]),
            Kind::Rank => refuse("ranks", &format!("; {CURE}")),
            Kind::Quantity => refuse("quantities", &format!(", as a purchase task does; {CURE}")),
            Kind::Scale => {
                let doubt = "; if they are quantities or ranks instead, they cannot be used";
                let yes = List(self.most_willing().into_iter().map(Into::into).collect());
                let fault = refuse("a scale of intent", if self.are_numbers { doubt } else { "" });
                fault.or_any([way("only those answers mean yes").and("yes", yes)])
            }
        }
    }

    /// The top two boxes of the scale, as is the custom, but less than half of it. Numbers may run either way.
    fn most_willing(&self) -> Vec<&'a str> {
        let ([falls, rises], mut points) = (self.falls_and_rises(), self.points.clone());
        if !self.are_numbers || falls >= rises {
            points.reverse();
        }
        // An unknown word is willing if it is given at lower prices than one that is known to be.
        let least = points.iter().rfind(|point| !self.are_numbers && tone(point.1) == Some(1));
        let is_willing = |&&(level, cell): &&(f64, Cell)| {
            least.is_some_and(|least| tone(cell).map_or(level > least.0.fract(), |tone| tone == 1))
        };
        let (willing, others): (Vec<&(f64, Cell)>, _) = points.iter().partition(is_willing);
        let is_some = (1..points.len()).contains(&willing.len());
        let count = if is_some { willing.len() } else { (points.len() / 2).clamp(1, 2) };
        willing.into_iter().chain(others).take(count).map(|point| point.1.text).collect()
    }
}
