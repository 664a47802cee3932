//! `runs.csv`: a row for each run.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::path::Path;

use csv::StringRecord;
use robust_pricing_input::{Parameters, load, text_of};
use robust_pricing_library::{Market, ReadError};
use robust_pricing_model::text::as_text;

use super::folder::read_plan;
use super::journal::Results;
use crate::compute::cell::{Cell, applies, parameter_names};
use crate::compute::result::RunResult;
use crate::plan::{Plan, Run};

/// The columns that say which of a cell's runs a row is.
pub(super) const RUN_COLUMNS: [&str; 4] = ["seed", "repetition", "method", "engine"];
/// The column of a command's own number is its name after this.
pub(crate) const METRIC: &str = "metric_";

/// The cells under the `columns` of the parameters, and under those.
pub(super) fn identity(plan: &Plan, columns: &[&str], run: &Run) -> Vec<String> {
    let parameters = plan.cells[run.cell].parameters_of(run.repetition);
    let (method, engine) = (plan.methods[run.method].clone(), plan.engines[run.engine].clone());
    let cells = columns.iter().map(|name| as_text(parameters.get(name)).into_owned());
    cells.chain([plan.seed.to_string(), run.repetition.to_string(), method, engine]).collect()
}

/// A table that lacks runs says so in a last column, `partial`, which a complete one does not have.
pub(crate) fn write(
    plan: &Plan,
    runs: &[Run],
    results: &Results,
    partial: Option<&str>,
) -> io::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    let (columns, has_patterns) = (plan.columns(), plan.cells.iter().any(|cell| !cell.files.is_empty()));
    let has_claims = !plan.commands.is_empty();
    let has_typical =
        runs.iter().any(|run| results.get(&run.key).is_some_and(|result| result.typical_profit.is_some()));
    let metrics = BTreeSet::from_iter(results.values().flat_map(|result| result.metrics.keys()));
    let metric_columns = Vec::from_iter(metrics.iter().map(|name| format!("{METRIC}{name}")));
    writer.write_record(
        columns
            .iter()
            .copied()
            .chain(RUN_COLUMNS)
            .chain(RunResult::COLUMNS)
            .chain(has_patterns.then_some("market_file"))
            .chain(RunResult::CLAIM_COLUMNS.into_iter().filter(|_| has_claims))
            .chain(has_typical.then_some("typical_profit"))
            .chain(["relative_regret"])
            .chain(metric_columns.iter().map(String::as_str))
            .chain(partial.map(|_| "partial")),
    )?;
    for (run, result) in runs.iter().filter_map(|run| Some((run, results.get(&run.key)?))) {
        let file = plan.cells[run.cell].file_of(run.repetition).map_or("", |file| &file.0);
        let file = has_patterns.then(|| as_text(file));
        let own = Vec::from_iter(metrics.iter().map(|&name| result.metrics.get(name).map(f64::to_string)));
        let relative_regret = result.relative_regret().map(|share| ((share * 1e9).round() / 1e9).to_string());
        let mut result =
            RunResult { metrics: Default::default(), remark: None, trace: None, ..result.clone() };
        let claim = has_claims.then_some((result.claimed_bound.take(), result.claim_refuted.take()));
        let typical = has_typical.then_some(result.typical_profit.take());
        writer.serialize((
            identity(plan, &columns, run),
            result,
            file.as_slice(),
            claim.as_slice(),
            typical.as_slice(),
            relative_regret,
            own,
            partial.as_slice(),
        ))?;
    }
    writer.into_inner().map_err(|cause| cause.into_error())
}

/// Shows `visit` the header and each row.
fn each_row(
    path: &Path,
    mut visit: impl FnMut(&StringRecord, &StringRecord) -> Result<(), String>,
) -> Result<(), ReadError> {
    load(path, |bytes| {
        let text = text_of(bytes)?;
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let header = reader.headers().map_err(ReadError::new)?.clone();
        if !["family", "seed", "repetition"].iter().all(|column| header.iter().any(|name| name == *column)) {
            return Err(
                ReadError::new("this is not a runs.csv; give the one that `run` has written").on_line(1)
            );
        }
        for (row, line) in reader.records().zip(2..) {
            row.map_err(|fault| fault.to_string())
                .and_then(|row| visit(&header, &row))
                .map_err(|fault| ReadError::new(fault).on_line(line))?;
        }
        Ok(())
    })
}

fn field<'a>(header: &StringRecord, row: &'a StringRecord, column: &str) -> &'a str {
    header.iter().position(|name| name == column).and_then(|position| row.get(position)).unwrap_or_default()
}

/// Shows `visit` each row of a table that was written for `plan`, with the key of its run and the header.
pub(super) fn each_run(
    path: &Path,
    plan: &Plan,
    mut visit: impl FnMut(u128, &StringRecord, &StringRecord) -> Result<(), String>,
) -> Result<(), ReadError> {
    let columns = plan.columns();
    let keys: HashMap<Vec<String>, u128> =
        plan.runs().iter().map(|run| (identity(plan, &columns, run), run.key)).collect();
    each_row(path, |header, row| {
        let identity: Vec<String> =
            columns.iter().chain(&RUN_COLUMNS).map(|column| field(header, row, column).to_owned()).collect();
        let key = keys
            .get(&identity)
            .ok_or("this run is not in the plan.json beside it; run the experiment again")?;
        visit(*key, header, row)
    })
}

/// The results of `plan`'s runs in a table that was written for it.
pub(crate) fn read(path: &Path, plan: &Plan) -> Result<Results, ReadError> {
    let mut results = Results::new();
    each_run(path, plan, |key, header, row| {
        let mut result: RunResult = row.deserialize(Some(header)).map_err(|fault| fault.to_string())?;
        for (column, text) in header.iter().zip(row).filter(|(_, text)| !text.is_empty()) {
            if let Some(name) = column.strip_prefix(METRIC) {
                let number = text.parse().ok().filter(|number: &f64| number.is_finite());
                result.metrics.insert(name.to_owned(), number.ok_or(format!("`{column}` is not a number"))?);
            }
        }
        results.insert(key, result);
        Ok(())
    })?;
    Ok(results)
}

/// The market of row `number` of a `runs.csv`, counted from 1 below the header.
pub fn market_of_row(path: &Path, number: usize) -> Result<Market, ReadError> {
    let (mut count, mut market) = (0, None);
    each_row(path, |header, row| {
        count += 1;
        if count == number {
            let (family, mut parameters) = (field(header, row, "family"), Parameters::default());
            for name in parameter_names().into_iter().filter(|&name| name != "k" && applies(name, family)) {
                let text = field(header, row, name);
                parameters
                    .set(name, text.strip_prefix('\'').filter(|rest| as_text(rest) == text).unwrap_or(text));
            }
            let whole = |column: &str| {
                field(header, row, column).parse().map_err(|_| format!("`{column}` is not a whole number"))
            };
            let plan = path.parent().and_then(|folder| read_plan(folder).ok());
            let folder = plan.map(|plan| plan.folder).unwrap_or_default();
            let (seed, repetition) = (whole("seed")?, whole("repetition")?);
            let found = Cell::new(parameters, Path::new(&folder), &mut Vec::new())
                .and_then(|cell| Ok(cell.recipe.market(seed, repetition)?.into_owned()));
            market = Some(found.map_err(|fault| fault.to_string())?);
        }
        Ok(())
    })?;
    market.ok_or_else(|| {
        ReadError::new(format!("there is no row {number}; give --row a number from 1 to {count}"))
            .in_file(path.display())
    })
}
