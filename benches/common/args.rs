//! The command line that the benchmarks share.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{CommandFactory, Parser};
use uproar::Backend;

#[derive(Parser)]
#[command(bin_name = "cargo bench -p uproar-benches --bench NAME --")]
pub struct Args {
    /// Zips of data sets; without them, only generated data is used
    #[arg(env = "UPROAR_REAL_DATA")]
    pub folder: Option<PathBuf>,
    /// scalar, popcnt, avx2, avx512, neon or simd128
    #[arg(long, value_name = "NAME", value_parser = backend_named)]
    backend: Option<Backend>,
    /// Only these tables or sections
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    only: Vec<String>,
    /// Only the rows whose names start so
    #[arg(long, value_name = "A/B", value_delimiter = '/')]
    rows: Vec<String>,
    /// Only these data sets
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    sets: Vec<String>,
    /// Only every Nth set of each data set, for N up to 8
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = RangedU64ValueParser::<usize>::from(1..=8))]
    pub every: usize,
    /// Do not call `optimize()`, so that there are no run containers
    #[arg(long)]
    pub no_runs: bool,
    /// Check the answers and list the rows of `peers`, but time nothing
    #[arg(long)]
    pub list: bool,
    /// Write the charts there
    #[arg(long, value_name = "DIR")]
    pub charts: Option<PathBuf>,
    /// Write each row's mean lead in `peers` there
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Fail if a row's lead is more than 5% below the one recorded there
    #[arg(long, value_name = "FILE")]
    pub hold: Option<PathBuf>,
    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

fn backend_named(name: &str) -> Result<Backend, &'static str> {
    Backend::available().find(|backend| backend.to_string() == name).ok_or("it is not available")
}

pub fn fail(message: impl std::fmt::Display) -> ! {
    Args::command().error(clap::error::ErrorKind::InvalidValue, message).exit()
}

/// The items that a list names, or all if it is empty.
fn chosen<T>(list: &[String], mut items: Vec<T>, name: impl Fn(&T) -> &str) -> Vec<T> {
    let names = Vec::from_iter(items.iter().map(&name));
    if let Some(unknown) = list.iter().find(|wanted| !names.contains(&wanted.as_str())) {
        fail(format!("`{unknown}` is none of {names:?}"));
    }
    items.retain(|item| list.is_empty() || list.iter().any(|wanted| wanted == name(item)));
    items
}

impl Args {
    /// Also activates the back end that is asked for.
    pub fn parse() -> Self {
        let args: Self = Parser::parse();
        args.backend.inspect(|backend| backend.activate().unwrap_or_else(|error| fail(error)));
        args
    }

    pub fn only<T: Copy>(&self, items: &[(&'static str, T)]) -> Vec<(&'static str, T)> {
        chosen(&self.only, items.to_vec(), |item| item.0)
    }

    pub fn wants(&self, section: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|wanted| wanted == section)
    }

    pub fn wants_row(&self, row: &str) -> bool {
        self.rows.is_empty() || self.rows.iter().any(|start| row.starts_with(start))
    }

    pub fn sets<T>(&self, items: Vec<(String, T)>) -> Vec<(String, T)> {
        chosen(&self.sets, items, |item| &item.0)
    }

    pub fn write_chart(&self, name: &str, svg: &str) {
        if let Some(path) = self.charts.as_ref().map(|folder| folder.join(name)) {
            std::fs::write(&path, svg)
                .unwrap_or_else(|error| fail(format!("{}: {error}", path.display())));
        }
    }
}
