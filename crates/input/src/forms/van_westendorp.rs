//! Van Westendorp's price sensitivity meter (1976): each respondent names the prices at which a good is too cheap, a
//! bargain, expensive and too expensive. They surely buy at the bargain price, and not beyond the last.

use robust_pricing_model::{Nanos, message, named};

use super::ladder::told_apart;
use super::respondents::{Range, Ranges, Respondents};
use crate::amounts::{Amounts, answer, rough};
use crate::error::{Flaw, ReadError, Result};
use crate::layout::Holds;
use crate::roles::{Columns, Source, given_source, is_running_index};
use crate::way::{As, Way};
use crate::words::{Role, is_among, words};

const BARGAIN: usize = 1;
const TOO_EXPENSIVE: usize = 3;

/// How many rows and columns are searched for four amounts in order.
const SAMPLE: usize = 60;

/// For each question, by its place among the four, what its title says once the spaces are gone. The first that fits counts.
const PHRASES: [(usize, &str); 5] = [
    (2, "nottooexpensive"),
    (3, "tooexpensive soexpensive toodear toohigh zuteuer tropcher"),
    (0, "toocheap socheap tooinexpensive soinexpensive toolow solow zubillig zugünstig"),
    (1, "bargain cheap inexpensive goodvalue gooddeal greatbuy acceptable günstig billig"),
    (2, "expensive pricey teuer"),
];
/// The titles that R's package `pricesensitivitymeter` uses, and the questions by number.
const SHORT_TITLES: [&str; 4] = ["tch vw1", "ch vw2", "ex vw3", "tex vw4"];
const NO_NAMES: &str = "too not so cheap expensive inexpensive bargain good value deal great buy acceptable dear high low pricey getting price";

/// The columns of the four questions on one good, and those of its low and its high.
struct Good {
    name: Option<String>,
    questions: [Option<usize>; 4],
    ends: [usize; 2],
}

/// The columns whose titles ask one of the questions.
fn questions(columns: &Columns) -> Vec<(usize, usize)> {
    let question = |column: usize| {
        let title = words(&columns.table.titles[column].parts.join(" ")).concat();
        let is_said = |phrases: &&(usize, &str)| phrases.1.split(' ').any(|phrase| title.contains(phrase));
        let by_short_title = || SHORT_TITLES.iter().position(|&short| is_among(&title, short));
        let question = PHRASES.iter().find(is_said).map(|phrases| phrases.0).or_else(by_short_title)?;
        (columns.table.holds(column) != Holds::Text).then_some((column, question))
    };
    columns.free().filter_map(question).collect()
}

/// Each run of four columns whose amounts are in one order in nearly every row, from the cheapest.
fn in_order(columns: &Columns) -> Vec<[usize; 4]> {
    let table = columns.table.first_rows(SAMPLE);
    let is_open = |&column: &usize| {
        matches!(table.titles[column].sure_role(), None | Some(Role::Price))
            && table.holds(column) == Holds::Amounts
            && !is_running_index(&table, column)
            && table.filled(column).any(|cell| answer(cell).is_none())
    };
    let amounts = |column: usize| {
        (column, Vec::from_iter(table.cells(column).map(|cell| rough(cell).map_or(0.0, |ends| ends[1]))))
    };
    let amounts = Vec::from_iter(columns.free().take(SAMPLE).filter(is_open).map(amounts));
    let ordered = |run: &[(usize, Vec<f64>)]| {
        let mut four = [0, 1, 2, 3].map(|position| &run[position]);
        let rows =
            (0..table.rows().len()).filter(|&row| run.iter().filter(|own| own.1[row] > 0.0).count() > 2);
        let times_above = |own: &[f64]| {
            rows.clone().map(|row| run.iter().filter(|other| own[row] > other.1[row]).count()).sum::<usize>()
        };
        four.sort_by_cached_key(|own| times_above(&own.1));
        let rises = |&row: &usize| four.is_sorted_by_key(|own| own.1[row]) && four[0].1[row] < four[3].1[row];
        let rising = rows.clone().filter(rises).count();
        (run[3].0 == run[0].0 + 3 && rising > 0 && 4 * rising >= 3 * rows.count())
            .then(|| four.map(|own| own.0))
    };
    // Lows and highs are in order too.
    let is_half = |&&column: &&usize| table.titles[column].is_half();
    amounts.windows(4).filter_map(ordered).filter(|four| four.iter().filter(is_half).count() < 3).collect()
}

/// In any language the outer questions share their "too", which the bargain lacks. Codes such as `Q5` name no goods either.
fn sound_like_questions(columns: &Columns, four: [usize; 4]) -> bool {
    let [first, bargain, dear, last] = four.map(|column| words(columns.table.name(column)));
    let is_code = |title: &Vec<String>| {
        title.first().is_some_and(|word| is_among(word.trim_end_matches(char::is_numeric), "q v f psm vw"))
    };
    // A language without spaces has it as a sign or two, and a short title may have it joined to its word.
    let signs =
        last.iter().flat_map(|word| word.chars()).filter(|sign| sign.len_utf8() > 2).map(String::from);
    let joined = last.concat().split_once(&dear.concat()).map(|(before, after)| [before, after].concat());
    let is_outer =
        |part: &String| part.len() > 1 && first.concat().contains(part) && !bargain.concat().contains(part);
    last.iter()
        .any(|word| first.contains(word) && !bargain.contains(word) && !word.starts_with(char::is_numeric))
        || signs.chain(joined).any(|part| is_outer(&part))
        || [&first, &bargain, &dear, &last].into_iter().all(is_code)
}

/// Plans that rise in price look the same by their numbers, so those alone get only a note.
pub(super) fn refuse_unnamed(columns: &mut Columns) -> Result<()> {
    let (table, found) = (&*columns.table, questions(columns));
    let extreme = found.iter().find(|found| [0, TOO_EXPENSIVE].contains(&found.1));
    let titled =
        extreme.filter(|extreme| found.iter().any(|other| other.1 != extreme.1)).map(|extreme| extreme.0);
    let runs = if table.rows().len() > 2 { in_order(columns) } else { Vec::new() };
    let by_numbers = runs.iter().find(|&&four| sound_like_questions(columns, four)).map(|four| four[0]);
    if let Some(column) = titled.or(by_numbers) {
        let fault =
            table.blame(column, "looks like one of Van Westendorp's four questions, and not like an item");
        let as_questions = Way::new("form", "van-westendorp", "they ask what is cheap and what dear");
        return Err(fault.or_any([as_questions, Way::matrix()]));
    }
    if let [four] = runs[..]
        && (four.is_sorted() || four.iter().rev().is_sorted())
    {
        let [first, last] = [four[0], four[3]].map(|column| table.quoted(column));
        let note = format!(
            "the amounts rise from {first} to {last} in nearly every row; if those are Van Westendorp's four questions"
        );
        columns.notes.advise(note, "form", "van-westendorp");
    }
    Ok(())
}

pub(super) fn read(columns: &mut Columns) -> Result<Ranges> {
    let goods = take_goods(columns)?;
    let mut respondents = Respondents::find(columns, None)?;
    let used: Vec<usize> =
        goods.iter().flat_map(|good| good.questions.into_iter().flatten().chain(good.ends)).collect();
    let cells = columns.table.rows().flat_map(|row| used.iter().map(move |&column| row.cell(column)));
    let mut amounts = Amounts::new(columns.table.sheet, cells, columns.options, columns.notes)?;
    let (mut ranges, mut unasked) = (Vec::new(), 0);
    for response in &respondents.responses {
        let (row, buyer) = (response.row, || Some(response.buyer.clone()));
        for good in &goods {
            let mut read = |column: usize| amounts.stated(row.cell(column));
            let mut read_all = || -> Result<(Vec<Option<Nanos>>, _)> {
                let four = good.questions.into_iter().flatten().map(&mut read).collect::<Result<_>>()?;
                Ok((four, read(good.ends[0])?.zip(read(good.ends[1])?)))
            };
            match read_all() {
                Ok((four, Some((low, high)))) if four.iter().flatten().is_sorted() && low <= high => {
                    let (item, ends) = (response.item(good.name.as_deref()), [low, high]);
                    ranges.push(Range { response, item, ends, is_refused: true, has_terms: true });
                }
                Ok((_, Some(_))) => respondents.dropped.add(Flaw::OutOfOrder, buyer(), row),
                // They were asked only about other goods.
                Ok((four, _)) if goods.len() > 1 && four.iter().all(Option::is_none) => unasked += 1,
                Ok(_) => respondents.dropped.add(Flaw::Incomplete, buyer(), row),
                Err(fault) => respondents.dropped.excuse(fault, buyer(), row)?,
            }
        }
    }
    amounts.finish(columns.notes);
    columns.notes.count(unasked, "valuation", "without any of the four answers, and so worth 0");
    respondents.list(columns, &ranges)
}

fn take_goods(columns: &mut Columns) -> Result<Vec<Good>> {
    let mut found = questions(columns);
    let is_titled =
        [BARGAIN, TOO_EXPENSIVE].iter().all(|&question| found.iter().any(|found| found.1 == question));
    let runs =
        if is_titled || !columns.options.value_columns.is_empty() { Vec::new() } else { in_order(columns) };
    if let Some(&four) = runs.iter().find(|&&four| runs.len() == 1 || sound_like_questions(columns, four)) {
        let [low, high] = [BARGAIN, TOO_EXPENSIVE].map(|question| columns.table.quoted(four[question]));
        let note = format!("by their sizes, {low} is the bargain price, and {high} is too expensive");
        columns.notes.push(note);
        found = four.into_iter().zip(0..).collect();
    }
    let given = given_source(columns)?;
    // Where a question is asked twice, the rest of each title names the good.
    let has_several = found.iter().any(|one| found.iter().any(|other| one.1 == other.1 && one.0 != other.0));
    let stem = |column: usize| {
        let words = words(columns.table.name(column));
        Vec::from_iter(words.into_iter().filter(|word| has_several && !is_among(word, NO_NAMES)))
    };
    let mut groups: Vec<(Vec<String>, [Option<usize>; 4])> = Vec::new();
    for &(column, question) in &found {
        let stem = stem(column);
        let known = groups.iter().position(|group| group.0 == stem && group.1[question].is_none());
        let position = known.unwrap_or(groups.len());
        groups.resize(groups.len().max(position + 1), (stem, [None; 4]));
        groups[position].1[question] = Some(column);
    }
    columns.take_all(found.iter().map(|found| found.0));
    if let Some(source) = given {
        let Source::Two(low, high) = source else {
            let fault = message!("{} takes two columns here: the low and the high", named("value_column"));
            return Err(ReadError::new(fault));
        };
        let own = groups.iter().find(|group| groups.len() == 1 || group.1.contains(&Some(low)));
        let questions = own.map_or([None; 4], |group| group.1);
        return Ok(vec![Good { name: None, questions, ends: [low, high] }]);
    }
    let names = told_apart(&Vec::from_iter(groups.iter().map(|group| group.0.clone())));
    let good = |((_, questions), name): (&(_, [Option<usize>; 4]), String)| {
        let ends = [questions[BARGAIN]?, questions[TOO_EXPENSIVE]?];
        Some(Good { name: has_several.then_some(name), questions: *questions, ends })
    };
    let goods: Option<Vec<Good>> = groups.iter().zip(names).map(good).collect();
    goods.filter(|goods| !goods.is_empty()).ok_or_else(|| {
        let fault = "the columns of the bargain price and of too expensive were not found; each question needs one of its own";
        let (table, amounts) = (&*columns.table, columns.unexplained(Holds::Amounts));
        let as_ends = (amounts.len() == 2).then(|| table.way(As("value_column", "are those two"), &amounts));
        table.header.refuse(fault).or_any(as_ends)
    })
}
