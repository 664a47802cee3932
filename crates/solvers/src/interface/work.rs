//! Counted work, which takes the place of time in every decision of a search.

/// Steps of some kind, times what one costs. It is about the nanoseconds that they take on one core.
pub type Work = u64;

/// About a millisecond.
pub const MILLI: Work = 1_000_000;
/// The unit that users see: about a second.
pub const UNIT: Work = 1_000 * MILLI;

/// The amounts for a step that cannot go on where it stopped, and so starts again with `factor` times as much.
pub fn growing(first: Work, factor: u64) -> impl Iterator<Item = Work> {
    std::iter::successors(Some(first), move |work| Some(work.saturating_mul(factor)))
}

/// Declares the numbers that share out the work of one search: a struct with a reason for each field, and its one value.
#[macro_export]
macro_rules! allotment {
    ($($(#[$doc:meta])+ $name:ident: $kind:ident { $($(#[$reason:meta])+ $field:ident: $type:ty = $value:expr,)+ })+) => {$(
        $(#[$doc])+
        pub(crate) struct $kind {
            $($(#[$reason])+ pub $field: $type,)+
        }

        pub(crate) const $name: $kind = $kind { $($field: $value,)+ };
    )+};
}

pub(crate) use allotment;
