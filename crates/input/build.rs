//! Ties stored results to the code that computes them.

fn main() -> std::io::Result<()> {
    robust_pricing_fingerprint::export("src/recipes")
}
