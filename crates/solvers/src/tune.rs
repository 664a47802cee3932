pub fn t(name: &str, default: f64) -> f64 {
    static V: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    V.iter().find(|v| v.0 == name).map_or(default, |v| v.1)
}
