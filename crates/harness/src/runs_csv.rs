//! `runs.csv`: a row for each run.

use std::collections::HashMap;
use std::io;
use std::path::Path;

use csv::StringRecord;
use robust_pricing_formats::{ReadError, as_text, decode, load};
use robust_pricing_model::Market;

use crate::cell::{Parameter, Parameters};
use crate::folder::read_plan;
use crate::journal::Outcomes;
use crate::outcome::Outcome;
use crate::plan::{Plan, Run};

/// The columns that say which run a row is.
fn identity_columns() -> Vec<&'static str> {
    Parameter::NAMES.into_iter().chain(["seed", "repetition", "method", "engine"]).collect()
}

fn identity(plan: &Plan, run: &Run) -> Vec<String> {
    let parameters = plan.cells[run.cell].parameters.values().iter().map(|value| as_text(value).into_owned());
    parameters
        .chain([
            plan.seed.to_string(),
            run.repetition.to_string(),
            plan.methods[run.method].clone(),
            plan.engines[run.engine].clone(),
        ])
        .collect()
}

/// A table that lacks runs says so in a last column, `partial`, which a complete one does not have.
pub(crate) fn write(
    plan: &Plan,
    runs: &[Run],
    outcomes: &Outcomes,
    partial: Option<&str>,
) -> io::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.write_record(
        identity_columns().into_iter().chain(Outcome::COLUMNS).chain(partial.map(|_| "partial")),
    )?;
    for (run, outcome) in runs.iter().filter_map(|run| Some((run, outcomes.get(&run.key)?))) {
        writer.serialize((identity(plan, run), outcome, partial.as_slice()))?;
    }
    writer.into_inner().map_err(|cause| cause.into_error())
}

/// Shows `visit` the header and each row.
fn each_row(
    path: &Path,
    mut visit: impl FnMut(&StringRecord, &StringRecord) -> Result<(), String>,
) -> Result<(), ReadError> {
    load(path, |bytes| {
        let text = decode(bytes, None, &mut Vec::new())?;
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

/// The outcomes of `plan`'s runs in a table that was written for it.
pub(crate) fn read(path: &Path, plan: &Plan) -> Result<Outcomes, ReadError> {
    let keys: HashMap<Vec<String>, u128> =
        plan.runs().iter().map(|run| (identity(plan, run), run.key)).collect();
    let (columns, mut outcomes) = (identity_columns(), Outcomes::new());
    each_row(path, |header, row| {
        let identity: Vec<String> =
            columns.iter().map(|column| field(header, row, column).to_owned()).collect();
        let key = keys
            .get(&identity)
            .ok_or("this run is not in the plan.json beside it; run the experiment again")?;
        outcomes.insert(*key, row.deserialize(Some(header)).map_err(|fault| fault.to_string())?);
        Ok(())
    })?;
    Ok(outcomes)
}

/// The market of row `number` of a `runs.csv`, counted from 1 below the header.
pub fn market_of_row(path: &Path, number: usize) -> Result<Market, ReadError> {
    let (mut count, mut market) = (0, None);
    each_row(path, |header, row| {
        count += 1;
        if count == number {
            let (family, mut parameters) = (field(header, row, "family"), Parameters::default());
            for parameter in Parameter::ALL
                .into_iter()
                .filter(|&parameter| parameter != Parameter::K && parameter.applies_to(family))
            {
                let text = field(header, row, parameter.name());
                parameters.set(
                    parameter,
                    text.strip_prefix('\'').filter(|rest| as_text(rest) == text).unwrap_or(text),
                );
            }
            let whole = |column: &str| {
                field(header, row, column).parse().map_err(|_| format!("`{column}` is not a whole number"))
            };
            let folder = path
                .parent()
                .and_then(|folder| read_plan(folder).ok())
                .map(|plan| plan.folder)
                .unwrap_or_default();
            market = Some(
                parameters
                    .market(whole("seed")?, whole("repetition")?, Path::new(&folder))
                    .map_err(|fault| fault.to_string())?,
            );
        }
        Ok(())
    })?;
    market.ok_or_else(|| {
        ReadError::new(format!("there is no row {number}; give --row a number from 1 to {count}"))
            .in_file(path.display())
    })
}
