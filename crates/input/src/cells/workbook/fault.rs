//! Why a workbook cannot be opened.

use crate::error::ReadError;

pub(super) fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!(
        "this is not a readable xlsx, ods or xls workbook ({cause}); save it again as xlsx or CSV"
    ))
}

pub(super) fn protected() -> ReadError {
    ReadError::new("this workbook is protected by a password; save it without one")
}
