//! Declares a JSON object once: each field with its type, and with where its value comes from.

use robust_pricing_model::later_version;
use serde::Deserialize;

/// Why a text was not read as an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct JsonError(String);

/// A struct, and the function that fills it from the arguments in brackets.
macro_rules! object {
    ($(#[$doc:meta])* $name:ident, $shown:vis fn $new:ident($($argument:ident: $source:ty),+) {
        $($(#[$rule:meta])* $field:ident: $kind:ty = $value:expr,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "the manual describes the fields")]
        pub struct $name {
            $($(#[$rule])* pub $field: $kind,)+
        }

        impl $name {
            /// Of an answer, and the market that it is for.
            $shown fn $new($($argument: $source),+) -> Self {
                Self { $($field: $value,)+ }
            }
        }
    };
}

/// An [`object!`] that is a whole file, and so starts with its version.
macro_rules! document {
    ($(#[$doc:meta])* $name:ident, $shown:vis fn $new:ident $arguments:tt { $($fields:tt)+ }) => {
        $crate::json::document::object! {
            $(#[$doc])* $name, $shown fn $new $arguments {
                format_version: u32 = robust_pricing_model::FORMAT_VERSION, $($fields)+
            }
        }

        // Inline, so that only a program that calls them compiles them.
        impl $name {
            /// The text that the command prints.
            #[inline]
            pub fn to_json(&self) -> String {
                serde_json::to_string_pretty(self).expect("every key is text") + "\n"
            }

            /// Reads that text, as this or an earlier release wrote it.
            ///
            /// # Errors
            /// If it is another kind of answer, is damaged, or is of a later version.
            #[inline]
            pub fn from_json(text: &str) -> Result<Self, $crate::json::document::JsonError> {
                $crate::json::document::read(text)
            }
        }
    };
}
pub(super) use {document, object};

pub(super) fn read<'a, Document: Deserialize<'a>>(text: &'a str) -> Result<Document, JsonError> {
    let refuse = |cause| JsonError(format!("{cause}; give the JSON of this kind of answer, whole"));
    let text = text.trim_start_matches('\u{feff}');
    match later_version(text).map_err(refuse)? {
        Some(refusal) => Err(JsonError(refusal)),
        None => serde_json::from_str(text).map_err(refuse),
    }
}
