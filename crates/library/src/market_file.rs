//! A market as a file.

use std::io::{self, Write};

use robust_pricing_model::Market;

/// Writes every pair, in the form `buyer,item,value`, `buyer,item,low,high` or `scenario,buyer,item,value`,
/// with a column for demands and for each term that the market has. A market of more than a million pairs, of
/// which few have a value, is written without most of the others.
///
/// # Errors
/// If `out` fails.
pub fn write_market(market: &Market, out: &mut dyn Write) -> io::Result<()> {
    robust_pricing_output::write_market(market, robust_pricing_input::needs_guard, out)
}
