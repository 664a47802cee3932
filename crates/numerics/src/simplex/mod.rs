//! The dual simplex method, and the linear algebra under it.

pub(crate) mod dual;
mod factor;
mod sparse;
#[cfg(test)]
mod tests;
