//! A comparison: `answer` has the table, the JSON and the rows, and `page` the HTML. The other files serve both.

mod answer;
mod charts;
mod decision;
mod lines;
mod lists;
mod page;
mod plot;

pub use self::answer::{ComparedChoices, commands};
