//! Price rules.

pub(crate) mod allowed;
pub(crate) mod asked;
pub(crate) mod stated;
