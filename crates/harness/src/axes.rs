//! Which parameter runs along a plot, which has a line for each value, and how the others name a block.

use std::collections::HashSet;

use robust_pricing_input::{Parameters, is_parameter_of};

use crate::compute::columns::{SIZES, listed};
use crate::plan::Plan;

/// More panels than this would bury a reader; the table still has every block.
pub(crate) const MOST_PANELS: usize = 24;
/// A series that the experiment does not name has no more lines than there are colours.
const MOST_LINES: usize = 8;
/// What a cell that leaves one of these out amounts to.
const UNSET: [(&str, f64); 4] = [("envy", 0.0), ("decimals", 0.0), ("count", 1.0), ("caution", 1.0)];
/// A title has these right after the family, where `min` and `max` stand for the uniform one.
const OF_THE_LOWS: [&str; 4] = ["mean", "sd", "median", "sigma"];

#[derive(Clone, Copy)]
pub(crate) struct Axes<'a> {
    pub axis: &'a str,
    pub series: Option<&'a str>,
}

/// What the places in one block measure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Scale<'a> {
    pub parameter: &'a str,
    pub is_percentage: bool,
}

/// A parameter's name, and its words in a title.
pub(crate) type Part = (String, String);

impl<'a> Axes<'a> {
    pub fn of(plan: &'a Plan) -> Self {
        let series = plan.series.as_deref();
        let named = plan.columns().into_iter().find(|&parameter| plan.axis.as_deref() == Some(parameter));
        let axes = Self { axis: named.unwrap_or_else(|| default_axis(plan, series)), series };
        Self { series: series.or_else(|| axes.default_series(plan)), ..axes }
    }

    /// Refuses a `series` that would give no lines.
    pub fn check_series(plan: &Plan) -> Result<(), String> {
        let Axes { axis, series: Some(series) } = Axes::of(plan) else { return Ok(()) };
        if values(plan, series) < 2 {
            let varied =
                plan.columns().into_iter().filter(|&name| values(plan, name) > 1 && !overlap(name, axis));
            let others = Some(Vec::from_iter(varied).join(", ")).filter(|others| !others.is_empty());
            let cure =
                others.map_or("leave `series` out".to_owned(), |others| format!("choose from {others}"));
            return Err(format!("the grid does not vary `{series}`; give it several values, or {cure}"));
        }
        if overlap(series, axis) {
            return Err(format!(
                "`{series}` varies along the axis, which is `{axis}`; choose another `series` or `axis`"
            ));
        }
        Ok(())
    }

    /// Buyers crossed with items make lines. So does whatever saves most panels, where those would be too many or would
    /// each have one point.
    fn default_series(self, plan: &'a Plan) -> Option<&'a str> {
        let count = |series| Self { series, ..self }.panels(plan);
        let is_fit =
            |&name: &&str| !overlap(name, self.axis) && (2..=MOST_LINES).contains(&values(plan, name));
        let blocks = count(None);
        let is_poor = blocks > MOST_PANELS || blocks == plan.cells.len();
        let is_other_side = |name: &&str| SIZES.contains(name) && SIZES.contains(&self.axis);
        // Files that differ in size make one line already.
        let has_sizes = SIZES.contains(&self.axis) && plan.cells.iter().any(|cell| !cell.sizes.is_empty());
        let is_file_line =
            has_sizes && (values(plan, self.axis) > 1 || plan.pattern_of_several_sizes().is_some());
        let names =
            plan.columns().into_iter().filter(|name| !is_file_line && (is_poor || is_other_side(name)));
        let best = names.filter(is_fit).map(|name| (count(Some(name)), name)).min_by_key(|best| best.0);
        best.filter(|best| best.0 < blocks).map(|best| best.1)
    }

    /// How many panels one method would have.
    fn panels(self, plan: &Plan) -> usize {
        let of_lines = self.line_parameters(plan);
        let panel = |parameters| {
            let mut parts = self.parts(parameters);
            parts.retain(|part| !of_lines.contains(&part.0.as_str()));
            (self.place(parameters).0, parts)
        };
        HashSet::<_>::from_iter(plan.cells.iter().map(|cell| panel(&cell.parameters))).len()
    }

    /// The parameters that tell the lines of a panel apart. With a family go those that another family has no use for.
    pub fn line_parameters(self, plan: &'a Plan) -> Vec<&'a str> {
        let mut names = Vec::from_iter(self.series);
        if self.series == Some("family") {
            let families =
                HashSet::<_>::from_iter(plan.cells.iter().map(|cell| cell.parameters.get("family")));
            let is_own = |name: &&str| {
                let takers = families.iter().filter(|family| is_parameter_of(name, family)).count();
                (1..families.len()).contains(&takers) && !SIZES.contains(name)
            };
            names.extend(plan.columns().into_iter().filter(is_own));
        }
        names
    }

    /// A cell's place on the axis. One that has no number there, as with an unlimited supply, stands against K.
    pub fn place(self, parameters: &Parameters) -> (Scale<'a>, f64) {
        let parameter = if number(parameters, self.axis).is_some() { self.axis } else { "k" };
        let scale = Scale { parameter, is_percentage: parameters.get(parameter).ends_with('%') };
        (scale, number(parameters, parameter).unwrap_or(0.0))
    }

    /// The title of a cell's block: all its parameters but the one on the axis, and those that say nothing.
    pub fn parts(self, parameters: &Parameters) -> Vec<Part> {
        let (axis, is_file) = (self.place(parameters).0.parameter, parameters.get("family") == "file");
        let is_square =
            !parameters.get("k").is_empty() && parameters.get("buyers") == parameters.get("items");
        let is_side = |name| matches!(name, "buyers" | "items");
        let has_k = is_square && !is_side(axis) && !self.series.is_some_and(is_side);
        let mut shown = Vec::from_iter(listed(parameters).filter(|&(parameter, value)| match parameter {
            _ if parameter == axis => false,
            "family" => !is_file,
            _ if is_file && SIZES.contains(&parameter) && SIZES.contains(&axis) => false,
            "k" => has_k,
            "buyers" | "items" => !has_k,
            "common_draws" => false,
            "demand" => value != "1",
            "welfare_weight" => value != "0",
            _ => true,
        }));
        shown.sort_by_key(|&(name, _)| (name != "family", !OF_THE_LOWS.contains(&name)));
        shown.into_iter().map(|(name, _)| (name.to_owned(), in_words(parameters, name))).collect()
    }
}

impl Scale<'_> {
    /// A place on it, as in "delta 10%".
    pub fn in_words(self, place: f64) -> String {
        format!("{} {place}{}", name_of(self.parameter), if self.is_percentage { "%" } else { "" })
    }

    pub fn name(self) -> String {
        format!("{}{}", name_of(self.parameter), if self.is_percentage { " (%)" } else { "" })
    }
}

fn name_of(parameter: &str) -> String {
    if parameter == "k" { "K".to_owned() } else { parameter.replace('_', " ") }
}

/// A parameter with its value, as in "delta 30".
pub(crate) fn in_words(parameters: &Parameters, name: &str) -> String {
    match (parameters.get(name), number(parameters, name)) {
        (family, _) if name == "family" => family.to_owned(),
        ("", Some(number)) => format!("{} {number}", name_of(name)),
        ("", None) => format!("no {}", name_of(name)),
        (value, _) => format!("{} {value}", name_of(name)),
    }
}

/// A market that is not square has the paper's K = max(buyers, items).
pub(crate) fn number(parameters: &Parameters, name: &str) -> Option<f64> {
    match parameters.get(name) {
        "" if name == "k" => Some(parameters.number("buyers")?.max(parameters.number("items")?)),
        "" => UNSET.iter().find(|unset| unset.0 == name).map(|unset| unset.1),
        _ => parameters.number(name),
    }
}

/// How many values the cells have of a parameter.
fn values(plan: &Plan, name: &str) -> usize {
    HashSet::<_>::from_iter(plan.cells.iter().map(|cell| in_words(&cell.parameters, name))).len()
}

/// Whether one of two parameters settles the other.
fn overlap(one: &str, other: &str) -> bool {
    one == other || (SIZES.contains(&one) && SIZES.contains(&other) && [one, other].contains(&"k"))
}

/// K if it varies, or one side of the market where that gives longer lines; else the parameter with the most numbers.
fn default_axis<'a>(plan: &'a Plan, series: Option<&'a str>) -> &'a str {
    let numbers = |name: &str| {
        let numbers = plan.cells.iter().filter_map(|cell| match cell.sizes.first() {
            Some(_) if name == "k" => number(&cell.parameters, "k"),
            _ => cell.parameters.number(name),
        });
        numbers.map(f64::to_bits).collect::<HashSet<_>>().len()
    };
    let is_free = |name: &&str| series.is_none_or(|series| !overlap(name, series));
    let varied = Vec::from_iter(plan.columns().into_iter().filter(is_free).filter(|name| numbers(name) > 1));
    if varied.contains(&"k") {
        let sizes = varied.into_iter().filter(|name| SIZES.contains(name));
        return sizes.min_by_key(|&axis| Axes { axis, series: None }.panels(plan)).unwrap_or("k");
    }
    let most_varied = varied.into_iter().rev().max_by_key(|name| numbers(name));
    most_varied.or(SIZES.into_iter().find(is_free)).unwrap_or("k")
}
