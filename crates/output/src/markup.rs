//! Text in a page.

use robust_pricing_model::text::printable;

/// Text for HTML and SVG, where it stays text.
pub fn as_markup(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
