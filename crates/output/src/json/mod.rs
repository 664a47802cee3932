//! The JSON of each answer, as the commands write it, and as a program reads it back.
//!
//! The manual's page on commands describes the fields. One that an earlier release did not write is read as none or as empty.
//! The types implement the traits of serde for `serde_json`, which keeps every digit of an amount.

mod answers;
mod document;
mod parts;

pub use self::answers::{Comparison, Evaluation, Mechanism, Solution, Verification};
pub use self::document::JsonError;
pub use self::parts::{Choice, LeftOut, MarketSize, Price, Sale, Sold, WorstCase};
