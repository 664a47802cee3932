//! The tables `[method.NAME]`: commands of the user's own.

use std::collections::BTreeMap;
use std::path::Path;

use robust_pricing_library::{Objective, ReadError};
use toml::de::DeValue;

use super::document::{Document, Value};
use crate::compute::methods::method;
use crate::plan::{PlannedCommand, digest};

const EXAMPLE: &str = "write [method.mine], and below it command = [\"python3\", \"mine.py\"]";

/// Reads the value of the key `method`. Files are found from `folder`.
pub(super) fn read(
    document: &Document,
    value: &Value,
    folder: &Path,
) -> Result<BTreeMap<String, PlannedCommand>, ReadError> {
    let DeValue::Table(methods) = value.get_ref() else {
        let fault = format!("the list of methods is `methods`; for one of your own, {EXAMPLE}");
        return Err(document.refuse(value.span(), fault));
    };
    let mut commands = BTreeMap::new();
    for (key, entry) in methods {
        let name: &str = key.get_ref();
        // The name goes into every table and plot as it is.
        let is_plain = name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter));
        if !is_plain || method(name).is_some() {
            let message = format!(
                "`{name}` cannot name a method; give a new name of letters, digits, `_`, `-` and `.`, with a letter first"
            );
            return Err(document.refuse(key.span(), message));
        }
        let words = words_of(document, entry)?;
        let objective = objective_of(document, entry)?;
        let digest = digest_of(&words, folder) + objective.as_deref().unwrap_or_default();
        commands.insert(name.to_owned(), PlannedCommand { words, objective, digest });
    }
    Ok(commands)
}

fn words_of(document: &Document, entry: &Value) -> Result<Vec<String>, ReadError> {
    let DeValue::Table(table) = entry.get_ref() else { return Err(document.refuse(entry.span(), EXAMPLE)) };
    document.check_keys(table, &["command", "objective"])?;
    let value = table.get("command").unwrap_or(entry);
    match value.get_ref() {
        DeValue::Array(words) if !words.is_empty() => {
            words.iter().map(|word| Ok(document.scalar(word)?.text)).collect()
        }
        _ => Err(document.refuse(
            value.span(),
            format!("a command is a list of words, which no shell will split; {EXAMPLE}"),
        )),
    }
}

fn objective_of(document: &Document, entry: &Value) -> Result<Option<String>, ReadError> {
    let Some(value) = entry.get_ref().get("objective") else { return Ok(None) };
    let choice = document.scalar(value)?;
    document.check_name("objective", &choice.text, choice.span, Objective::NAMES)?;
    Ok(Some(choice.text))
}

/// Covers the words, and the content of each file that one of them names: a changed script is another method.
fn digest_of(words: &[String], folder: &Path) -> String {
    let content = |name: &str| {
        let path = Some(folder.join(name)).filter(|path| path.is_file())?;
        std::fs::read(path).ok().map(digest)
    };
    let files: Vec<_> =
        words.iter().map(|word| content(word).or_else(|| content(word.split_once('=')?.1))).collect();
    format!("{:032x}", digest(format!("{words:?}{files:?}")))
}
