//! The family `file`: markets that are read and not drawn.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};
use robust_pricing_model::{Market, Spread};

use super::parameters::ParameterError;
use crate::entries::read_plain_market;

const WILDCARDS: [char; 3] = ['*', '?', '['];

/// A file that is called so is no pattern, whatever its name holds.
pub(super) fn is_pattern(folder: &Path, name: &str) -> bool {
    name.contains(WILDCARDS) && !folder.join(name).exists()
}

/// The files that match, from `folder`, in the order of their names. There is at least one.
///
/// The walk is our own, since that of `glob` panics on meeting a name that is not UTF-8.
pub(super) fn matches_of(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, ParameterError> {
    let refuse = |fault: String| ParameterError::new("file", fault);
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let mut paths = vec![PathBuf::new()];
    for part in Path::new(pattern).iter().filter(|part| *part != ".") {
        let text = part.to_string_lossy();
        if !text.contains(WILDCARDS) {
            paths.iter_mut().for_each(|path| path.push(part));
            continue;
        }
        let wanted = Pattern::new(&text)
            .map_err(|fault| refuse(format!("`{pattern}` is no pattern: {}", fault.msg)))?;
        let mut parents = std::mem::take(&mut paths);
        while let Some(parent) = parents.pop() {
            let whole = Path::new(".").join(folder).join(&parent);
            if !whole.is_dir() {
                continue;
            }
            let names =
                whole.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
            let names: Vec<_> =
                names.map_err(|cause| refuse(format!("cannot list {}: {cause}", whole.display())))?;
            let matches = names.iter().filter(|name| wanted.matches_with(&name.to_string_lossy(), options));
            let matches = matches.map(|name| parent.join(name));
            // `**` stands for this folder and every one below it.
            if text == "**" {
                parents.extend(matches);
                paths.push(parent);
            } else {
                paths.extend(matches);
            }
        }
    }
    paths.retain(|path| folder.join(path).is_file());
    paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    if paths.is_empty() {
        return Err(refuse(format!(
            "no file matches `{pattern}`; a pattern starts from the experiment's folder"
        )));
    }
    Ok(paths)
}

pub(super) fn read_file(
    path: &Path,
    spread: Option<Spread>,
    population: Option<u64>,
    notes: &mut Vec<String>,
) -> Result<Market, ParameterError> {
    let loaded = read_plain_market(path, spread, population).map_err(|fault| {
        let is_of_spread = spread.is_some() && read_plain_market(path, None, population).is_ok();
        ParameterError::new(if is_of_spread { "spread" } else { "file" }, fault)
    })?;
    for note in [&loaded.summary].into_iter().chain(&loaded.notes) {
        notes.push(format!("{}: {note}", path.display()));
    }
    Ok(loaded.value)
}
