//! The numbers that a command reports of itself.

use std::collections::BTreeMap;

use robust_pricing_model::text::printable;
use serde_json::value::RawValue;

const MOST_METRICS: usize = 50;
const LONGEST_NAME: usize = 60;
/// The squares of greater numbers would overflow in an interval.
const GREATEST: f64 = 1e100;

/// The numbers by name, and a remark on the first thing that is left out. Nothing here can fail a run, since `metrics` is no
/// part of the solution, and earlier releases passed over it.
pub(super) fn read(json: &RawValue) -> (BTreeMap<String, f64>, Option<String>) {
    let mut metrics = BTreeMap::new();
    let Ok(given) = serde_json::from_str::<BTreeMap<String, &RawValue>>(json.get()) else {
        return (
            metrics,
            Some("`metrics` is left out; make it an object, such as {\"nodes\": 17}".to_owned()),
        );
    };
    let mut remark = None;
    for (name, value) in given {
        let name = printable(&name).into_owned();
        let number =
            value.get().trim_matches('"').parse().ok().filter(|number: &f64| number.abs() <= GREATEST);
        let cure = match number {
            _ if name.chars().count() > LONGEST_NAME => {
                format!("give it a name of at most {LONGEST_NAME} letters")
            }
            _ if name.ends_with("_ci95") => "rename it, since `_ci95` marks an interval".to_owned(),
            _ if metrics.len() == MOST_METRICS => format!("report at most {MOST_METRICS}"),
            None => "make it a finite number".to_owned(),
            Some(number) => {
                metrics.insert(name, number);
                continue;
            }
        };
        let name = String::from_iter(name.chars().take(LONGEST_NAME));
        remark.get_or_insert(format!("the metric `{name}` is left out; {cure}"));
    }
    (metrics, remark)
}
