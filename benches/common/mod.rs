//! What the benchmarks share: arguments, data, timing, tables and charts.

#![allow(dead_code, reason = "each benchmark uses its own part")]

pub mod args;
pub mod clock;
pub mod data;
pub mod library;
pub mod passes;
#[cfg(not(feature = "std"))]
pub mod slices;
pub mod svg;
pub mod timing;

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// About three significant digits.
pub fn figure(value: f64) -> String {
    match value {
        ..9.995 => format!("{value:.2}"),
        ..99.95 => format!("{value:.1}"),
        _ => format!("{value:.0}"),
    }
}

/// Starts a Markdown table.
pub fn print_heading<S: AsRef<str>>(corner: &str, columns: impl IntoIterator<Item = S>) {
    let columns: Vec<String> =
        columns.into_iter().map(|column| column.as_ref().to_owned()).collect();
    println!("\n| {corner} | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
}

pub fn print_row(label: &str, values: impl IntoIterator<Item = f64>) {
    let cells: Vec<String> = values.into_iter().map(figure).collect();
    println!("| {label} | {} |", cells.join(" | "));
}

/// The CPU and the back end that a run used.
pub fn machine() -> String {
    if clock::counts_instructions() {
        let (cpu, backend) = (std::env::consts::ARCH, uproar::Backend::active());
        return format!("Instructions on an emulated {cpu}, {backend} back end");
    }
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        info.lines()
            .find_map(|line| Some(line.strip_prefix(name)?.trim_start().strip_prefix(':')?.trim()))
    };
    let cpu = match (field("model name"), field("cpu family"), field("model")) {
        (Some(name), Some(family), Some(model)) => {
            format!("{name} (family {family}, model {model})")
        }
        _ => std::env::consts::ARCH.to_owned(),
    };
    format!("{cpu}, {} back end", uproar::Backend::active())
}
