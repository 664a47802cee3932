//! Surveys whose answers are not yet ranges. Each form rewrites its table as a list of lows and highs, which then goes
//! through the same passes as any other.

mod conjoint;
mod ladder;
mod respondents;
mod tallies;
mod van_westendorp;
mod yes_no;

use robust_pricing_model::{message, named};

use self::respondents::Ranges;
use crate::error::{ReadError, Result};
use crate::layout::Table;
use crate::notes::Notes;
use crate::options::{Form, ReadOptions};
use crate::roles::Columns;
use crate::words::{Fit, Role};

/// The ranges, if `--form` names a survey. A survey that no flag names is refused, since it would be priced wrongly.
pub(crate) fn as_ranges(table: &Table, options: &ReadOptions, notes: &mut Notes) -> Result<Option<Ranges>> {
    let form = options.form.or(options.is_survey().then_some(Form::YesNo));
    if form != Some(Form::YesNo) && !options.yes.is_empty() {
        let fault = "is for answers of yes or no, and not for this form; leave one out";
        return Err(ReadError::new(message!("{} {fault}", named("yes"))));
    }
    if form == Some(Form::Matrix) {
        return Ok(None);
    }
    let mut table = table.clone();
    let columns = &mut Columns::new(&mut table, options, notes)?;
    let is_open = form.is_none() && options.value_columns.is_empty() && options.items.is_empty();
    if is_open || options.is_survey() {
        conjoint::refuse_choice_tasks(columns)?;
    }
    match form {
        Some(Form::YesNo) => return yes_no::read(columns).map(Some),
        Some(Form::VanWestendorp) => return van_westendorp::read(columns).map(Some),
        _ => {}
    }
    for name in &options.keep {
        columns.take_all(columns.table.columns_called(name));
    }
    let has_items = options.item_column.is_some() || columns.has(Role::Item, Fit::Hint);
    if !options.transpose && (options.items.is_empty() || has_items) {
        yes_no::shown::refuse(columns, false)?;
    }
    if is_open {
        van_westendorp::refuse_unnamed(columns)?;
        tallies::refuse(columns)?;
        yes_no::signs::refuse_unnamed(columns)?;
        conjoint::refuse_part_worths(columns)?;
    }
    Ok(None)
}
