//! Surveys whose answers are not yet ranges. Each form rewrites its table as a list of lows and highs, which then goes
//! through the same passes as any other.

mod conjoint;
mod ladder;
mod respondents;
mod van_westendorp;
mod yes_no;

use self::respondents::Ranges;
use crate::error::Result;
use crate::layout::table::Table;
use crate::notes::Notes;
use crate::options::{Form, ReadOptions};
use crate::roles::columns::Columns;

/// The ranges, if `--form` names a survey. A survey that no flag names is refused, since it would be priced wrongly.
pub(crate) fn as_ranges(table: &Table, options: &ReadOptions, notes: &mut Notes) -> Result<Option<Ranges>> {
    let is_open = options.form.is_none() && options.value_columns.is_empty() && options.items.is_empty();
    if !is_open && !options.is_survey() {
        return Ok(None);
    }
    let mut table = table.clone();
    let columns = &mut Columns::new(&mut table, options, notes)?;
    conjoint::refuse_choice_tasks(columns)?;
    match options.form {
        Some(Form::YesNo) => return yes_no::read(columns).map(Some),
        Some(Form::VanWestendorp) => return van_westendorp::read(columns).map(Some),
        _ => {}
    }
    for column in options.keep.iter().flat_map(|name| columns.table.columns_called(name)).collect::<Vec<_>>()
    {
        columns.take(column);
    }
    van_westendorp::refuse_unnamed(columns)?;
    yes_no::signs::refuse_unnamed(columns)?;
    conjoint::refuse_part_worths(columns).map(|()| None)
}
