//! Races the libraries' rows, and keeps uproar's leads.

use crate::common::args::Args;
use crate::common::clock::counts_instructions;
use crate::common::passes::Pass;
use crate::common::timing::{BRIEF, race_at};
use crate::common::{figure, geometric_mean, print_heading, print_row};
use crate::rows::{LACKED, Rows};

/// A lead below this is measured again, and the median of three kept, so that noise shows as no loss.
const DOUBTFUL: f64 = 1.0;

/// Adds one library's rows.
pub type Library<'a> = &'a dyn Fn(&mut Rows<'a>);

/// The faster peer's time over ours, by row and data set.
pub struct Table {
    pub name: &'static str,
    pub rows: Vec<(String, Vec<(String, f64)>)>,
}

impl Table {
    pub fn new(name: &'static str) -> Self {
        Self { name, rows: Vec::new() }
    }

    /// Records the lead of `times[0]`, which is ours, over the least of the others.
    pub fn record(&mut self, row: &str, data: &str, times: &[Option<f64>]) {
        let shown =
            times.iter().map(|time| time.map_or("-".into(), |nanos| figure(nanos / 1000.0)));
        let unit = if counts_instructions() { "thousand instructions" } else { "µs" };
        eprintln!(
            "{:<12} {data:<18} {row:<40} lead {:>5}, {unit} per pass: {}",
            self.name,
            figure(lead(times)),
            Vec::from_iter(shown).join("  ")
        );
        if self.rows.iter().all(|(name, _)| name != row) {
            self.rows.push((row.into(), Vec::new()));
        }
        self.rows
            .iter_mut()
            .find(|(name, _)| name == row)
            .unwrap()
            .1
            .push((data.into(), lead(times)));
    }

    /// Races every row that is asked for. The first library is ours. A peer that lacks a call, or
    /// answers wrongly where the other agrees with us, is left out of that row.
    pub fn race<'a>(&mut self, args: &Args, data: &str, libraries: &[Library<'a>]) {
        let [mut thorough, mut timed] = [true, false].map(|is_thorough| {
            Vec::from_iter(libraries.iter().map(|add_rows| {
                let mut rows = Rows::new(is_thorough);
                add_rows(&mut rows);
                rows.passes
            }))
        });
        for row in 0..timed[0].len() {
            let name = timed[0][row].0.clone();
            if !args.wants_row(&name) {
                continue;
            }
            let answer = |passes: &mut Vec<(String, Pass<'a>)>| {
                Some(passes[row].1(0)).filter(|_| !LACKED.replace(false))
            };
            let answers = Vec::from_iter(thorough.iter_mut().map(answer));
            if answers[0].is_none() || answers[1..].iter().all(Option::is_none) {
                continue;
            }
            assert!(
                answers[1..].contains(&answers[0]),
                "{name} on {data}: no peer agrees with our answer"
            );
            if args.list {
                println!("{}\t{name}", self.name);
                continue;
            }
            let mut measure = || {
                let entered =
                    timed.iter_mut().zip(&answers).filter(|(_, answer)| **answer == answers[0]);
                let mut times = race_at(
                    BRIEF,
                    &mut Vec::from_iter(entered.map(|(passes, _)| &mut passes[row].1)),
                )
                .into_iter();
                Vec::from_iter(
                    answers
                        .iter()
                        .map(|answer| (*answer == answers[0]).then(|| times.next().unwrap())),
                )
            };
            let mut races = vec![measure()];
            if lead(&races[0]) < DOUBTFUL && !counts_instructions() {
                races.extend([measure(), measure()]);
                races.sort_by(|a, b| lead(a).total_cmp(&lead(b)));
            }
            self.record(&name, data, &races[races.len() / 2]);
        }
    }

    /// Each cell's lead, row and data set.
    pub fn cells(&self) -> impl Iterator<Item = (f64, &str, &str)> + Clone {
        self.rows
            .iter()
            .flat_map(|(row, cells)| cells.iter().map(move |(data, lead)| (*lead, &**row, &**data)))
    }

    /// Each row's mean lead, and its name.
    pub fn means(&self) -> impl Iterator<Item = (f64, &str)> {
        self.rows
            .iter()
            .map(|(row, cells)| (geometric_mean(cells.iter().map(|cell| cell.1)), &**row))
    }

    pub fn print(&self) {
        let Some((_, first)) = self.rows.first() else { return };
        print_heading(self.name, first.iter().map(|(data, _)| data.as_str()).chain(["mean"]));
        for (name, cells) in &self.rows {
            let leads = cells.iter().map(|cell| cell.1);
            print_row(name, leads.clone().chain([geometric_mean(leads)]));
        }
    }
}

fn lead(times: &[Option<f64>]) -> f64 {
    times[1..].iter().flatten().fold(f64::INFINITY, |least, &time| least.min(time))
        / times[0].unwrap()
}

/// A row of the summary: how many cells there are, their mean and median, how many are losses, and the worst.
pub fn summarize(name: &str, tables: &[Table]) {
    let cells = tables.iter().flat_map(Table::cells);
    let Some((lowest, row, data)) = cells.clone().min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return;
    };
    let (lowest_mean, lowest_row) =
        tables.iter().flat_map(Table::means).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let (count, losses) =
        (cells.clone().count(), cells.clone().filter(|cell| cell.0 < 0.95).count());
    let mut leads = Vec::from_iter(cells.map(|cell| cell.0));
    leads.sort_by(f64::total_cmp);
    let (median, mean) = (figure(leads[count / 2]), figure(geometric_mean(leads)));
    println!(
        "| {name} | {count} | {mean} | {median} | {losses} | {} (`{row}`, {data}) | {} (`{lowest_row}`) |",
        figure(lowest),
        figure(lowest_mean)
    );
}
