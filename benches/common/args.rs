//! The command line that the benchmarks share.

use std::path::PathBuf;

use uproar::Backend;

const USAGE: &str = "usage: cargo bench -p uproar-benches --bench NAME -- [FOLDER] [OPTION]...
  FOLDER          zips of data sets; by default $UPROAR_REAL_DATA, or else only generated data
  --backend NAME  scalar, popcnt, avx2, avx512 or neon
  --only A,B      only these tables or sections
  --rows A/B      only the rows whose names start so
  --sets A,B      only these data sets
  --every N       only every Nth set of each data set, for N up to 8
  --no-runs       do not call `optimize()`, so that there are no run containers
  --list          check the answers and list the rows of `peers`, but time nothing
  --charts DIR    write the charts there
  --record FILE   write each row's mean lead in `peers` there
  --hold FILE     fail if a row's lead is more than 5% below the one recorded there";

#[derive(Default)]
pub struct Args {
    pub folder: Option<PathBuf>,
    pub charts: Option<PathBuf>,
    pub record: Option<PathBuf>,
    pub hold: Option<PathBuf>,
    pub every: usize,
    pub no_runs: bool,
    pub list: bool,
    only: Option<String>,
    rows: Option<String>,
    sets: Option<String>,
}

pub fn fail(message: impl std::fmt::Display) -> ! {
    eprintln!("error: {message}\n\n{USAGE}");
    std::process::exit(2)
}

/// The items that a comma-separated list names, or all if there is no list.
fn chosen<T>(list: Option<&str>, mut items: Vec<T>, name: impl Fn(&T) -> &str) -> Vec<T> {
    let Some(list) = list else { return items };
    if let Some(unknown) =
        list.split(',').find(|wanted| items.iter().all(|item| name(item) != *wanted))
    {
        fail(format!(
            "`{unknown}` is none of {:?}",
            items.iter().map(&name).collect::<Vec<&str>>()
        ));
    }
    items.retain(|item| list.split(',').any(|wanted| wanted == name(item)));
    items
}

impl Args {
    /// Also activates the back end that is asked for.
    pub fn parse() -> Self {
        let mut args = Self { every: 1, ..Self::default() };
        let mut words = std::env::args().skip(1).filter(|word| word != "--bench");
        while let Some(word) = words.next() {
            let mut value =
                || words.next().unwrap_or_else(|| fail(format!("{word} needs a value")));
            match word.as_str() {
                "--backend" => {
                    let name = value();
                    let backend = Backend::available().find(|backend| backend.to_string() == name);
                    backend
                        .and_then(|backend| backend.activate().ok())
                        .unwrap_or_else(|| fail(format!("back end `{name}` is not available")));
                }
                "--only" => args.only = Some(value()),
                "--rows" => args.rows = Some(value()),
                "--sets" => args.sets = Some(value()),
                "--charts" => args.charts = Some(value().into()),
                "--record" => args.record = Some(value().into()),
                "--hold" => args.hold = Some(value().into()),
                "--every" => match value().parse() {
                    Ok(every @ 1..=8) => args.every = every,
                    _ => fail("--every needs a number from 1 to 8"),
                },
                "--no-runs" => args.no_runs = true,
                "--list" => args.list = true,
                _ if word.starts_with('-') || args.folder.is_some() => {
                    fail(format!("unexpected `{word}`"))
                }
                _ => args.folder = Some(word.into()),
            }
        }
        args.folder = args.folder.or(std::env::var_os("UPROAR_REAL_DATA").map(PathBuf::from));
        args
    }

    pub fn only<T: Copy>(&self, items: &[(&'static str, T)]) -> Vec<(&'static str, T)> {
        chosen(self.only.as_deref(), items.to_vec(), |item| item.0)
    }

    pub fn wants(&self, section: &str) -> bool {
        self.only.as_ref().is_none_or(|list| list.split(',').any(|wanted| wanted == section))
    }

    pub fn wants_row(&self, row: &str) -> bool {
        self.rows.as_ref().is_none_or(|list| list.split('/').any(|start| row.starts_with(start)))
    }

    pub fn sets<T>(&self, items: Vec<(String, T)>) -> Vec<(String, T)> {
        chosen(self.sets.as_deref(), items, |item| &item.0)
    }

    pub fn write_chart(&self, name: &str, svg: &str) {
        if let Some(path) = self.charts.as_ref().map(|folder| folder.join(name)) {
            std::fs::write(&path, svg)
                .unwrap_or_else(|error| fail(format!("{}: {error}", path.display())));
        }
    }
}
