//! Price rules: what the settings have `asked`, how they are `stated` in ticks, and the lists that are then `allowed`.

pub(crate) mod allowed;
pub(crate) mod asked;
pub(crate) mod stated;
