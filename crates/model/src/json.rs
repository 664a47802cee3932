//! What the readers and the writers of an answer's JSON share.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::decimal::Decimal;

/// The version of every answer's JSON.
pub const FORMAT_VERSION: u32 = 1;

/// For `serde_json`: a number with exact decimals.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

/// For `serde_json`: no digit is lost to a float.
impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<RawValue>::deserialize(deserializer)?.get().parse().map_err(de::Error::custom)
    }
}

/// The refusal of an answer that a later release wrote, if this is one.
pub fn later_version(text: &str) -> Result<Option<String>, serde_json::Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: Option<u32>,
    }
    let later =
        serde_json::from_str::<Versioned>(text)?.format_version.filter(|&version| version > FORMAT_VERSION);
    Ok(later.map(|version| format!("it has format version {version}; upgrade robust-pricing to read it")))
}
