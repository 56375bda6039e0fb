#[macro_export]
macro_rules! t {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| {
            std::env::var($name).ok().map_or($default as f64, |v| v.parse().unwrap())
        });
        *V
    }};
}
