//! Users' text stays text in a page.

/// Text for HTML and SVG.
pub(super) fn escape(text: &str) -> String {
    robust_pricing_formats::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
