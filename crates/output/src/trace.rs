//! The trace of a search: as CSV, and as lines for people.

use std::io::{self, Write};

use robust_pricing_model::text::grouped;
use robust_pricing_solvers::TraceRow;

/// The columns are `work,seconds,step,lower,upper`.
pub fn write_trace(rows: &[TraceRow], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "work,seconds,step,lower,upper")?;
    // A step's name is one of our own words, and needs no quotes.
    rows.iter().try_for_each(|row| {
        writeln!(out, "{},{:.6},{},{},{}", row.work, row.seconds, row.step, row.lower, row.upper)
    })
}

/// One row, for people. Such lines stand in columns.
pub fn trace_line(row: &TraceRow) -> String {
    let TraceRow { work, seconds, step, lower, upper, .. } = *row;
    format!(
        "work {:>8.3}  {seconds:>8.3} s  {step:<16}  from {} to {}",
        work.to_f64(),
        grouped(lower),
        grouped(upper)
    )
}
