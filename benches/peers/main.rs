//! Times sixteen operations in uproar, `roaring` and CRoaring, and prints uproar's lead.

#[path = "../common/mod.rs"]
mod common;

mod chart;
mod operations;

use common::args::Args;
use common::data::{self, Data};
use common::library::{CRoaring, Library, Roaring, Uproar};
use common::timing::race;
use common::{figure, geometric_mean, machine, print_heading, print_row};
use operations::{Operation, pass};

struct Prepared(Vec<Uproar>, Vec<Roaring>, Vec<CRoaring>);

/// The time of the faster peer that answered rightly, over ours.
fn lead(name: &str, operation: Operation, data: &Data, Prepared(ours, rust, c): &Prepared) -> f64 {
    let expected = pass::<_, true>(operation, data, ours)(0);
    let agrees = [
        pass::<_, true>(operation, data, rust)(0) == expected,
        pass::<_, true>(operation, data, c)(0) == expected,
    ];
    assert!(agrees.contains(&true), "{name} on {}: neither peer agrees with our answer", data.name);

    let [ours, peers @ ..] = race([
        pass::<_, false>(operation, data, ours),
        pass::<_, false>(operation, data, rust),
        pass::<_, false>(operation, data, c),
    ]);
    let times: [Option<f64>; 2] = [0, 1].map(|peer| agrees[peer].then_some(peers[peer].nanos));
    let lead = times.into_iter().flatten().fold(f64::INFINITY, f64::min) / ours.nanos;
    let [ours, rust, c] = [Some(ours.nanos), times[0], times[1]]
        .map(|time| time.map_or("wrong".into(), |nanos| figure(nanos / 1000.0)));
    eprintln!(
        "{:<19} {name:<11} µs per pass: uproar {ours:>7}  roaring {rust:>7}  CRoaring {c:>7}  lead {}",
        data.name,
        figure(lead)
    );
    lead
}

fn main() {
    let args = Args::parse();
    let (operations, all_data) = (args.only(&operations::ALL), data::load(&args, true));
    let mut rows: Vec<(&str, Vec<f64>)> =
        operations.iter().map(|(name, _)| (*name, Vec::new())).collect();
    for data in &all_data {
        let runs = !args.no_runs;
        let prepared = Prepared(
            Uproar::prepare(&data.sets, runs),
            Roaring::prepare(&data.sets, runs),
            CRoaring::prepare(&data.sets, runs),
        );
        for ((name, operation), row) in operations.iter().zip(&mut rows) {
            row.1.push(lead(name, *operation, data, &prepared));
        }
    }

    println!("\nThe faster peer's time over uproar's. {}.", machine());
    print_heading("", all_data.iter().map(|data| data.name.as_str()).chain(["mean"]));
    for (name, leads) in &rows {
        print_row(name, leads.iter().copied().chain([geometric_mean(leads.iter().copied())]));
    }
    let cells = || rows.iter().flat_map(|row| row.1.iter().copied());
    let means =
        (0..all_data.len()).map(|column| geometric_mean(rows.iter().map(|row| row.1[column])));
    print_row("mean", means.chain([geometric_mean(cells())]));
    println!(
        "\nGeometric mean {}; lowest cell {}.",
        figure(geometric_mean(cells())),
        figure(cells().fold(f64::INFINITY, f64::min))
    );
    args.write_chart("peers.svg", &chart::draw(&rows));
}
