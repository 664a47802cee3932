//! `traces.csv`: a row for each better bound of each run.

use std::io;
use std::path::Path;

use robust_pricing_library::ReadError;

use super::journal::Results;
use super::runs_csv::{RUN_COLUMNS, each_run, identity};
use crate::compute::result::Bounds;
use crate::plan::{Plan, Run};

pub(crate) fn write(
    plan: &Plan,
    runs: &[Run],
    results: &Results,
    partial: Option<&str>,
) -> io::Result<Vec<u8>> {
    let (mut writer, columns) =
        (csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new()), plan.columns());
    writer.write_record(
        [&columns[..], &RUN_COLUMNS, &Bounds::COLUMNS, partial.map(|_| "partial").as_slice()].concat(),
    )?;
    for run in runs {
        let identity = identity(plan, &columns, run);
        for bounds in results.get(&run.key).and_then(|result| result.trace.as_ref()).into_iter().flatten() {
            writer.serialize((&identity, bounds, partial.as_slice()))?;
        }
    }
    writer.into_inner().map_err(|cause| cause.into_error())
}

/// Gives the `results` of `plan`'s runs their traces.
pub(crate) fn read(path: &Path, plan: &Plan, results: &mut Results) -> Result<(), ReadError> {
    each_run(path, plan, |key, header, row| {
        let bounds = row.deserialize(Some(header)).map_err(|fault| fault.to_string())?;
        if let Some(result) = results.get_mut(&key) {
            result.trace.get_or_insert_default().push(bounds);
        }
        Ok(())
    })
}
