//! A comparison: `answer` has the table, the JSON and the rows, and `page` the HTML. The other files serve both.

mod answer;
mod charts;
pub(crate) mod decision;
mod gains;
pub(crate) mod lines;
mod lists;
mod page;
mod plot;

pub use self::answer::ComparedChoices;
pub use self::gains::note_on_doubt;
pub use self::lines::commands;
