//! Van Westendorp's price sensitivity meter (1976): each respondent names the prices at which a good is too cheap, a
//! bargain, expensive and too expensive. He surely buys at the bargain price, and not beyond the last.

use robust_pricing_model::text::counted;
use robust_pricing_model::{Nanos, message, named};

use super::ladder::told_apart;
use super::respondents::{Range, Ranges, Respondents};
use crate::amounts::reader::Amounts;
use crate::error::{Flaw, ReadError, Result};
use crate::layout::table::Holds;
use crate::roles::columns::Columns;
use crate::words::{is_among, words};

const BARGAIN: usize = 1;
const TOO_EXPENSIVE: usize = 3;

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
        let by_phrase =
            PHRASES.iter().find(|(_, phrases)| phrases.split(' ').any(|phrase| title.contains(phrase)));
        let question = by_phrase
            .map(|found| found.0)
            .or(SHORT_TITLES.iter().position(|&short| is_among(&title, short)))?;
        (columns.table.holds(column) != Holds::Text).then_some((column, question))
    };
    columns.free().filter_map(question).collect()
}

pub(super) fn refuse_unnamed(columns: &Columns) -> Result<()> {
    let found = questions(columns);
    let extreme = found.iter().find(|found| [0, TOO_EXPENSIVE].contains(&found.1));
    match extreme.filter(|extreme| found.iter().any(|other| other.1 != extreme.1)) {
        Some(&(column, _)) => {
            let fault = format!(
                "{} is one of Van Westendorp's four questions, and no item",
                columns.table.quoted(column)
            );
            let fault = columns.table.refuse(column, fault).or(
                "form",
                "van-westendorp",
                "they ask what is cheap and what dear",
            );
            Err(fault.or("form", "matrix", "each column is an item"))
        }
        None => Ok(()),
    }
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
            let mut read = |columns: &mut dyn Iterator<Item = usize>| {
                columns
                    .map(|column| amounts.stated(row.cell(column)))
                    .collect::<Result<Vec<Option<Nanos>>, _>>()
            };
            let answers = read(&mut good.questions.into_iter().flatten())
                .and_then(|four| Ok((four, read(&mut good.ends.into_iter())?)));
            match answers.as_ref().map(|(four, ends)| (four.iter().flatten(), &ends[..])) {
                Ok((four, &[Some(low), Some(high)])) if four.clone().is_sorted() && low <= high => {
                    let item = response.item(good.name.as_deref());
                    ranges.push(Range {
                        response,
                        item,
                        ends: [low, high],
                        is_refused: true,
                        has_terms: true,
                    });
                }
                Ok((_, [Some(_), Some(_)])) => respondents.dropped.add(Flaw::OutOfOrder, buyer(), row),
                // He was asked only about other goods.
                Ok((four, _)) if goods.len() > 1 && four.clone().next().is_none() => unasked += 1,
                Ok(_) => respondents.dropped.add(Flaw::Incomplete, buyer(), row),
                Err(fault) => respondents.dropped.excuse(fault.clone(), buyer(), row)?,
            }
        }
    }
    amounts.finish(columns.notes);
    columns.notes.extend((unasked > 0).then(|| {
        format!("without any of the four answers, and so worth 0: {}", counted(unasked, "valuation"))
    }));
    respondents.list(columns, &ranges)
}

fn take_goods(columns: &mut Columns) -> Result<Vec<Good>> {
    let found = questions(columns);
    let given = match &columns.options.value_columns[..] {
        [] => None,
        [low, high] => {
            Some([columns.take_for("value_column", low)?, columns.take_for("value_column", high)?])
        }
        _ => {
            return Err(ReadError::new(message!(
                "{} takes two columns here: the low and the high",
                named("value_column")
            )));
        }
    };
    // Where a question is asked twice, the rest of each title names the good.
    let has_several = found.iter().any(|one| found.iter().any(|other| one.1 == other.1 && one.0 != other.0));
    let stem = |column: usize| {
        let words = words(columns.table.titles[column].text());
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
    for &(column, _) in &found {
        columns.take(column);
    }
    if let Some(ends) = given {
        let own = groups.iter().find(|group| groups.len() == 1 || group.1.contains(&Some(ends[0])));
        return Ok(vec![Good { name: None, questions: own.map_or([None; 4], |group| group.1), ends }]);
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
        match amounts[..] {
            [_, _] => table.or(table.header.refuse(fault), "value_column", &amounts, "are those two"),
            _ => table.header.refuse(fault),
        }
    })
}
