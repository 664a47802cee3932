//! The family `file`: markets that are read and not drawn.

use std::path::Path;

use robust_pricing_formats::read_plain_market;
use robust_pricing_model::{Market, Spread};

use super::parameters::ParameterError;

/// A file that is called so is no pattern, whatever its name holds.
pub(super) fn is_pattern(folder: &Path, name: &str) -> bool {
    name.contains(['*', '?', '[']) && !folder.join(name).exists()
}

/// The files that match, from `folder`, in the order of their names. There is at least one.
pub(super) fn matches_of(folder: &Path, pattern: &str) -> Result<Vec<String>, ParameterError> {
    let refuse = |fault: String| ParameterError::new("file", fault);
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(&whole.to_string_lossy(), options)
        .map_err(|fault| refuse(format!("`{pattern}` is no pattern: {}", fault.msg)))?;
    let mut names = Vec::new();
    for path in paths {
        let path = path.map_err(|fault| refuse(fault.to_string()))?;
        if path.is_file() {
            let start = folder.strip_prefix(".").unwrap_or(folder);
            names.push(path.strip_prefix(start).unwrap_or(&path).to_string_lossy().into_owned());
        }
    }
    names.sort();
    if names.is_empty() {
        return Err(refuse(format!(
            "no file matches `{pattern}`; a pattern starts from the experiment's folder"
        )));
    }
    Ok(names)
}

pub(super) fn read_file(
    path: &Path,
    spread: Option<Spread>,
    notes: &mut Vec<String>,
) -> Result<Market, ParameterError> {
    let loaded = read_plain_market(path).map_err(|fault| ParameterError::new("file", fault))?;
    let loaded = loaded.with_spread(spread).map_err(|fault| ParameterError::new("spread", fault))?;
    for note in [&loaded.summary].into_iter().chain(&loaded.notes) {
        notes.push(format!("{}: {note}", path.display()));
    }
    Ok(loaded.value)
}
