//! Means over repetitions, with their 95% intervals: `summary.csv`.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io;

use robust_pricing_input::Parameters;
use robust_pricing_library::Status;
use robust_pricing_model::text::as_text;
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::statistics::Statistics;

use crate::compute::columns::SIZES;
use crate::compute::result::RunResult;
use crate::plan::{Plan, Run};
use crate::storage::journal::Results;
use crate::storage::runs_csv::METRIC;

/// The mark of a mean that leaves out failed runs. A method that fails on the hard markets looks better than it is.
pub(super) const DAGGER: char = '†';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Metric {
    Regret,
    ClaimedRegret,
    Revenue,
    Welfare,
    Sold,
    Cuts,
    Seconds,
    /// Only commands have one.
    ClaimedBound,
    /// Only public price lists have one.
    TypicalProfit,
    RelativeRegret,
}

impl Metric {
    const ALL: [Self; 10] = [
        Self::Regret,
        Self::ClaimedRegret,
        Self::Revenue,
        Self::Welfare,
        Self::Sold,
        Self::Cuts,
        Self::Seconds,
        Self::ClaimedBound,
        Self::TypicalProfit,
        Self::RelativeRegret,
    ];

    pub fn name(self) -> &'static str {
        [
            "regret",
            "claimed_regret",
            "revenue",
            "welfare",
            "sold",
            "cuts",
            "seconds",
            "claimed_bound",
            "typical_profit",
            "relative_regret",
        ][self as usize]
    }

    /// As a heading.
    pub fn title(self) -> &'static str {
        match self {
            Self::Regret => "Max regret",
            Self::Revenue => "Guaranteed revenue",
            Self::TypicalProfit => "Typical profit, an estimate",
            Self::Welfare => "Buyers' welfare",
            Self::Sold => "Items sold",
            Self::Seconds => "Seconds per run",
            Self::RelativeRegret => "Regret / (regret + profit)",
            Self::Cuts => "Cuts generated",
            Self::ClaimedRegret | Self::ClaimedBound => self.name(),
        }
    }

    pub fn of(self, result: &RunResult) -> Option<f64> {
        let amount = match self {
            Self::Regret => result.regret,
            Self::ClaimedRegret => result.claimed_regret,
            Self::ClaimedBound => result.claimed_bound,
            Self::TypicalProfit => result.typical_profit,
            Self::Revenue => result.revenue,
            Self::Welfare => result.welfare,
            Self::Sold => return result.sold.map(|count| count as f64),
            Self::Cuts => return result.cuts.map(|count| count as f64),
            Self::Seconds => return result.seconds,
            Self::RelativeRegret => return result.relative_regret(),
        };
        amount.map(|amount| amount.0.to_f64())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub count: usize,
    pub mean: f64,
    /// The sample's standard deviation and half of Student's 95% interval; none for a single run.
    pub deviation: Option<f64>,
    pub margin: Option<f64>,
    /// Whether it leaves out failed runs.
    pub omits_failures: bool,
}

impl Estimate {
    pub fn of(values: &[f64], omits_failures: bool) -> Option<Self> {
        thread_local! {
            /// A quantile takes a search, and most samples have one size.
            static QUANTILES: RefCell<HashMap<usize, Option<f64>>> = RefCell::default();
        }
        let count = values.len();
        let search = || StudentsT::new(0.0, 1.0, count as f64 - 1.0).ok().map(|t| t.inverse_cdf(0.975));
        let quantile = QUANTILES.with_borrow_mut(|quantiles| *quantiles.entry(count).or_insert_with(search));
        let deviation = (count > 1).then(|| values.std_dev());
        let margin =
            deviation.zip(quantile).map(|(deviation, quantile)| quantile * deviation / (count as f64).sqrt());
        let mean = values.iter().sum::<f64>() / count as f64;
        (count > 0).then_some(Self { count, mean, deviation, margin, omits_failures })
    }
}

/// The runs of one cell, method and engine, or those of them that are on files of one size.
pub(super) struct Group<'a> {
    pub parameters: Cow<'a, Parameters>,
    pub method: &'a str,
    pub engine: &'a str,
    /// By repetition.
    pub results: BTreeMap<u64, &'a RunResult>,
    pub runs: usize,
    pub failed: usize,
    /// At the limit on time, or at that on work.
    pub timed_out: usize,
    /// How many of the bounds that it claims are false.
    pub refuted: usize,
    /// The time of each proven run.
    pub proof_times: Vec<f64>,
    /// The gap of each run that ended with bounds, but without a proof.
    pub gaps: Vec<f64>,
    /// Of the numbers that a command reports of itself, by name.
    pub own: BTreeMap<&'a str, Estimate>,
    estimates: [Option<Estimate>; Metric::ALL.len()],
}

impl Group<'_> {
    pub fn estimate(&self, metric: Metric) -> Option<Estimate> {
        self.estimates[metric as usize]
    }

    pub fn unproven(&self) -> usize {
        self.runs - self.proof_times.len() - self.failed
    }

    pub fn mean_gap(&self) -> Option<f64> {
        (!self.gaps.is_empty()).then(|| self.gaps.iter().mean())
    }
}

/// With `by_size`, the name of a size, the files of a pattern are grouped by that.
pub(super) fn groups<'a>(
    plan: &'a Plan,
    runs: &[Run],
    results: &'a Results,
    by_size: Option<&str>,
) -> Vec<Group<'a>> {
    let parameters_of = |run: &Run| plan.cells[run.cell].parameters_of(run.repetition);
    let size = |run: &Run| by_size.and_then(|size| parameters_of(run).get(size).parse::<usize>().ok());
    let mut runs = runs.to_vec();
    runs.sort_by_cached_key(|run| (run.cell, size(run)));
    let groups = runs.chunk_by(|a, b| a.is_same_group(b) && size(a) == size(b)).map(|runs| {
        // It has the sizes that all its markets share.
        let mut parameters = parameters_of(&runs[0]);
        for own in runs.iter().map(parameters_of) {
            for name in SIZES {
                if own.get(name) != parameters.get(name) {
                    parameters.to_mut().set(name, "");
                }
            }
        }
        let weight = parameters.number("welfare_weight").unwrap_or(0.0);
        // A blend with the typical profit has no bound, and so no gap.
        let is_blend = plan.methods[runs[0].method] == "posted"
            && parameters.number("caution").is_some_and(|caution| caution < 1.0);
        let all = || runs.iter().filter_map(|run| results.get(&run.key));
        let failed = all().filter(|result| result.has_failed()).count();
        let mut own: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
        for (name, &number) in all().flat_map(|result| &result.metrics) {
            own.entry(name).or_default().push(number);
        }
        Group {
            own: own
                .into_iter()
                .filter_map(|(name, numbers)| Some((name, Estimate::of(&numbers, failed > 0)?)))
                .collect(),
            parameters,
            method: &plan.methods[runs[0].method],
            engine: &plan.engines[runs[0].engine],
            results: runs.iter().filter_map(|run| Some((run.repetition, results.get(&run.key)?))).collect(),
            runs: all().count(),
            failed,
            timed_out: all()
                .filter(|result| result.has_status(Status::TimeLimit) || result.has_status(Status::WorkLimit))
                .count(),
            refuted: all().filter(|result| result.claim_refuted == Some(true)).count(),
            proof_times: all()
                .filter(|result| result.has_status(Status::Optimal))
                .filter_map(|result| result.seconds)
                .collect(),
            gaps: all()
                .filter(|result| !result.has_status(Status::Optimal) && !is_blend)
                .filter_map(|result| result.gap(weight))
                .collect(),
            estimates: Metric::ALL.map(|metric| {
                Estimate::of(&all().filter_map(|result| metric.of(result)).collect::<Vec<_>>(), failed > 0)
            }),
        }
    });
    groups.filter(|group| group.runs > 0).collect()
}

/// A statistic as a CSV cell, to six decimals.
pub(super) fn rounded(value: Option<f64>) -> String {
    value
        .map(|value| format!("{value:.6}").trim_end_matches('0').trim_end_matches('.').to_owned())
        .unwrap_or_default()
}

/// The same for a number of any size: one below 1 keeps seven digits.
pub(super) fn significant(value: Option<f64>) -> String {
    match value.filter(|value| value.abs() < 1.0) {
        Some(small) => (to_digits(small, 7) + 0.0).to_string(),
        None => rounded(value),
    }
}

/// Rounds to so many significant digits.
pub(super) fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

pub(super) fn mean_and_margin(estimate: Option<Estimate>) -> [Option<f64>; 2] {
    [estimate.map(|estimate| estimate.mean), estimate.and_then(|estimate| estimate.margin)]
}

/// The cell of the column `note`, which a table has only where runs have failed.
pub(super) fn note_on(failed: usize) -> String {
    if failed == 0 { String::new() } else { format!("the means leave out failed runs: {failed}") }
}

pub(super) fn write(columns: &[&str], groups: &[Group], partial: Option<&str>) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let counts = ["method", "engine", "runs", "proven", "unproven", "timed_out", "failed", "gap", "max_gap"];
    let has_notes = groups.iter().any(|group| group.failed > 0);
    let is_optional = |metric: Metric| matches!(metric, Metric::ClaimedBound | Metric::TypicalProfit);
    let metrics = Metric::ALL.into_iter().filter(|&metric| {
        !is_optional(metric) || groups.iter().any(|group| group.estimate(metric).is_some())
    });
    let own = BTreeSet::from_iter(groups.iter().flat_map(|group| group.own.keys()));
    let names = metrics.clone().map(|metric| metric.name().to_owned());
    let names = names.chain(own.iter().map(|name| format!("{METRIC}{name}")));
    let means = names.flat_map(|name| [name.clone(), format!("{name}_ci95")]);
    let last = Vec::from_iter(has_notes.then_some("note").into_iter().chain(partial.map(|_| "partial")));
    let owned = |titles: &[&str]| Vec::from_iter(titles.iter().map(|&title| title.to_owned()));
    writer.write_record([owned(columns), owned(&counts), means.collect(), owned(&last)].concat())?;
    for group in groups {
        let names = columns.iter().map(|name| group.parameters.get(name)).chain([group.method, group.engine]);
        let names = names.map(|name| as_text(name).into_owned());
        let counts = [group.runs, group.proof_times.len(), group.unproven(), group.timed_out, group.failed]
            .map(|count| count.to_string());
        let gaps = [group.mean_gap(), group.gaps.iter().copied().reduce(f64::max)];
        let means = metrics.clone().map(|metric| group.estimate(metric)).flat_map(mean_and_margin);
        let own = own.iter().map(|&name| group.own.get(name).copied()).flat_map(mean_and_margin);
        let last = has_notes.then(|| note_on(group.failed)).into_iter().chain(partial.map(String::from));
        let figures = gaps.into_iter().chain(means).map(rounded).chain(own.map(significant));
        writer.write_record(names.chain(counts).chain(figures).chain(last))?;
    }
    writer.into_inner().map_err(|cause| cause.into_error())
}
