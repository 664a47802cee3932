//! A header in which one row names the items, and the row above or below it says low and high.

use std::collections::HashMap;

use super::title::Title;
use crate::amounts::Content;
use crate::cells::Row;
use crate::words::Role;

/// The position of the upper of the two rows, and the titles.
pub(super) fn find(top: &[Row]) -> Option<(usize, Vec<Title>)> {
    for (position, &ends) in top.iter().enumerate() {
        let roles = Role::of_market(ends.filled().map(|cell| cell.text));
        if !roles.contains(&Role::Low) || !roles.contains(&Role::High) {
            continue;
        }
        let above = position.checked_sub(1).and_then(|above| Some((above, titles(ends, top[above])?)));
        // Known values in equal pairs are no names, so a row of numbers must not start with a buyer.
        let can_name = |row: &&Row| {
            let has_corner = row.cell(0).text.is_empty() || Role::of(row.cell(0).text).is_some();
            has_corner || row.filled().all(|cell| Content::of(cell) != Content::Amount)
        };
        let below = || Some((position, titles(ends, *top.get(position + 1).filter(can_name)?)?));
        if let Some(found) = above.or_else(below) {
            return Some(found);
        }
    }
    None
}

/// The titles, if `names` gives two or more items one low and one high each. Where a merged cell
/// was saved as text, only its first column has the text, so an empty cell repeats the one before it.
fn titles(ends: Row, names: Row) -> Option<Vec<Title>> {
    let mut halves: Vec<Option<(&str, Role)>> = Vec::new();
    let mut counts: HashMap<&str, [usize; 2]> = HashMap::new();
    let (mut name, mut end) = ("", None);
    for column in 0..ends.width().max(names.width()) {
        let [own_end, own_name] = [ends, names].map(|row| row.cell(column).text);
        let [has_end, has_name] = [own_end, own_name].map(|text| !Title::new(text).text().is_empty());
        if has_end {
            end = Role::surely_of(own_end).filter(|role| role.is_end());
        }
        if has_name {
            name = own_name;
        }
        let half = end.filter(|_| !name.is_empty() && (has_end || has_name)).map(|end| (name, end));
        if let Some((name, end)) = half {
            counts.entry(name).or_default()[usize::from(end == Role::High)] += 1;
        }
        halves.push(half);
    }
    if counts.values().filter(|&&count| count == [1, 1]).count() < 2 {
        return None;
    }
    let title = |(column, half): (usize, Option<(&str, Role)>)| match half {
        // A lone column after the pairs, such as a budget, has only inherited its end.
        Some((name, end)) if counts[name] == [1, 1] || !ends.cell(column).text.is_empty() => {
            let role = Role::of(name).filter(|(role, _)| *role == Role::Total);
            Title { parts: vec![name.to_owned(), String::new()], role, end: Some(end) }
        }
        _ => {
            let mut rows = [ends, names];
            rows.sort_by_key(|row| row.position);
            let mut title = Title::new(rows[0].cell(column).text);
            title.push(rows[1].cell(column).text);
            title
        }
    };
    Some(halves.into_iter().enumerate().map(title).collect())
}
