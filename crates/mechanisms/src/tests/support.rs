//! What the tests share.

use robust_pricing_solvers::{Engine, Settings};

/// `Settings { field: value, ..base }`, which only the crate that declares the settings may write.
macro_rules! changed {
    ($($field:ident $(: $value:expr)?,)+ ..$base:expr) => {{
        let mut settings = $base;
        $($(let $field = $value;)? settings.$field = $field;)+
        settings
    }};
}
pub(crate) use changed;

/// On one thread.
pub fn settings(engine: Engine) -> Settings {
    changed! { engine, threads: 1.try_into().ok(), ..Settings::default() }
}
