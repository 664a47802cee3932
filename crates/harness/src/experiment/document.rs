//! TOML values with their lines: scalars, lists and ranges, and suggestions for misspelt names.

use std::ops::Range;

use robust_pricing_library::{Decimal, ReadError};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The most values that one range may stand for.
const MOST_STEPS: i128 = 100_000;

pub(super) type Value<'a> = Spanned<DeValue<'a>>;

/// One value of a parameter, as text.
#[derive(Clone)]
pub(super) struct Choice {
    pub text: String,
    pub span: Range<usize>,
}

pub(super) struct Document<'a> {
    pub text: &'a str,
}

impl<'a> Document<'a> {
    pub fn parse(&self) -> Result<DeTable<'a>, ReadError> {
        DeTable::parse(self.text)
            .map(Spanned::into_inner)
            .map_err(|fault| self.refuse(fault.span().unwrap_or(0..0), fault.message()))
    }

    pub fn refuse(&self, span: Range<usize>, message: impl std::fmt::Display) -> ReadError {
        let before = self.text.get(..span.start).unwrap_or(self.text);
        let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count());
        ReadError::new(message).at(before.matches('\n').count() + 1, column + 1)
    }

    /// Refuses a name that is not among `known`, and suggests the nearest.
    pub fn check_name(
        &self,
        what: &str,
        name: &str,
        span: Range<usize>,
        known: &[&str],
    ) -> Result<(), ReadError> {
        if known.contains(&name) {
            return Ok(());
        }
        let distance = |known: &&&str| strsim::damerau_levenshtein(&name.to_lowercase(), known);
        let advice =
            match known.iter().min_by_key(distance).filter(|nearest| {
                distance(nearest) <= name.len().div_ceil(2).min(3) || nearest.starts_with(name)
            }) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!("choose from {}", known.join(", ")),
            };
        Err(self.refuse(span, format!("unknown {what} `{name}`; {advice}")))
    }

    pub fn check_keys(&self, table: &DeTable, known: &[&str]) -> Result<(), ReadError> {
        table.keys().try_for_each(|key| self.check_name("key", key.get_ref(), key.span(), known))
    }

    /// A string, or a number in its shortest form.
    pub fn scalar(&self, value: &Value) -> Result<Choice, ReadError> {
        let text = match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()).filter(|text| !text.is_empty()),
            DeValue::Integer(number) => {
                i128::from_str_radix(number.as_str(), number.radix()).ok().map(|number| number.to_string())
            }
            DeValue::Float(number) => {
                number.as_str().parse::<Decimal>().ok().map(|number| number.to_string())
            }
            _ => None,
        };
        text.map(|text| Choice { text, span: value.span() })
            .ok_or_else(|| self.refuse(value.span(), "one finite number or one name is needed here"))
    }

    /// The values of a scalar, a range, or a list of either.
    pub fn choices(&self, value: &Value) -> Result<Vec<Choice>, ReadError> {
        match value.get_ref() {
            DeValue::Array(list) if list.is_empty() => Err(self.refuse(
                value.span(),
                "this list is empty, so there would be nothing to run; give at least one value",
            )),
            DeValue::Array(list) => list.iter().try_fold(Vec::new(), |mut all, value| {
                all.extend(self.choices(value)?);
                if all.len() as i128 > MOST_STEPS {
                    let fault = format!("this list has more than {MOST_STEPS} values; shorten it");
                    Err(self.refuse(value.span(), fault))
                } else {
                    Ok(all)
                }
            }),
            DeValue::Table(range) => self.range(range, value.span()),
            _ => Ok(vec![self.scalar(value)?]),
        }
    }

    fn range(&self, range: &DeTable, span: Range<usize>) -> Result<Vec<Choice>, ReadError> {
        self.check_keys(range, &["from", "to", "step"])?;
        let refuse = |fault: &str| {
            self.refuse(span.clone(), format!("{fault}; write it as {{ from = 5, to = 50, step = 5 }}"))
        };
        let part =
            |key: &str| range.get(key).map(|value| self.scalar(value).map(|choice| choice.text)).transpose();
        let (Some(from), Some(to)) = (part("from")?, part("to")?) else {
            return Err(refuse("this range lacks `from` or `to`"));
        };
        let suffix = if from.ends_with('%') { "%" } else { "" };
        let units = |text: &str| {
            text.strip_suffix(suffix)
                .and_then(|text| text.parse::<Decimal>().ok()?.units_at(9))
                .filter(|units| units.abs() < 1 << 100)
        };
        let step = part("step")?.unwrap_or_else(|| format!("1{suffix}"));
        let (Some(from), Some(to), Some(step @ 1..)) = (units(&from), units(&to), units(&step)) else {
            return Err(refuse("this range needs three numbers, or three percentages, and a step above 0"));
        };
        match (to - from).div_euclid(step) {
            ..0 => Err(refuse("this range is empty, since `from` is above `to`")),
            MOST_STEPS.. => {
                Err(refuse(&format!("this range has more than {MOST_STEPS} values and needs a larger step")))
            }
            steps => Ok((0..=steps)
                .map(|count| Choice {
                    text: format!("{}{suffix}", Decimal::new(from + count * step, 9)),
                    span: span.clone(),
                })
                .collect()),
        }
    }
}
