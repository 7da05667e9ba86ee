//! Loads the data, times the guest's passes, and prints uproar's lead.

#[path = "../common/mod.rs"]
mod common;
mod race;

use std::ffi::c_void;
use std::slice;

use common::args::Args;
use common::passes::Pass;
use common::timing::{THOROUGH, race_at};
use common::{data, figure, geometric_mean, print_heading, print_row};
#[cfg(not(feature = "foreign-guest"))]
use guest as _;
use race::Race;

unsafe extern "C" {
    fn guest_races(
        starts: *const *const u32,
        lens: *const usize,
        count: usize,
        runs: bool,
        visit: unsafe extern "C" fn(*mut c_void, &Race),
        context: *mut c_void,
    );
    fn guest_pass(race: &Race, library: usize, thorough: bool, number: usize) -> u64;
}

fn for_each_race<F: FnMut(&Race)>(sets: &[Vec<u32>], runs: bool, mut visit: F) {
    unsafe extern "C" fn call<F: FnMut(&Race)>(visit: *mut c_void, race: &Race) {
        // SAFETY: this is the closure that was given with the function.
        unsafe { (*visit.cast::<F>())(race) }
    }
    let (starts, lens): (Vec<_>, Vec<_>) = sets.iter().map(|set| (set.as_ptr(), set.len())).unzip();
    // SAFETY: the two lists describe the sets.
    unsafe {
        guest_races(
            starts.as_ptr(),
            lens.as_ptr(),
            sets.len(),
            runs,
            call::<F>,
            (&raw mut visit).cast(),
        )
    }
}

/// A cell that has no peer is not a number, and is left out.
fn mean(leads: impl Iterator<Item = f64>) -> f64 {
    geometric_mean(leads.filter(|lead| !lead.is_nan()))
}

fn main() {
    let args = &Args::parse();
    let all_data = data::load(args, false);
    let mut rows: Vec<(String, Vec<f64>)> = Vec::new();
    for data in &all_data {
        for_each_race(&data.sets, !args.no_runs, |race| {
            // SAFETY: the guest's names are static.
            let name =
                String::from_utf8_lossy(unsafe { slice::from_raw_parts(race.name, race.name_len) });
            if !args.wants_row(&name) {
                return;
            }
            // SAFETY: the race is being visited, and is asked only for libraries that it has.
            let run =
                |library, thorough, number| unsafe { guest_pass(race, library, thorough, number) };
            let answers = Vec::from_iter((0..race.libraries).map(|library| run(library, true, 0)));
            let timed = |library| Box::new(move |number| run(library, false, number)) as Pass<'_>;
            let mut passes = Vec::from_iter(
                (0..answers.len()).filter(|&at| answers[at] == answers[0]).map(timed),
            );
            // `roaring` drops full runs in `next_many`, and in WebAssembly there is no other peer.
            let is_excused = answers.len() == 2 && name == "next_many";
            assert!(
                passes.len() > 1 || is_excused,
                "{name} on {}: no peer agrees with our answer",
                data.name
            );
            if args.list {
                return;
            }
            let nanos = race_at(THOROUGH, &mut Vec::from_iter(&mut passes));
            let micros = Vec::from_iter(nanos.iter().map(|nanos| figure(nanos / 1000.0)));
            eprintln!("{:<18} {name:<40} µs per pass: {}", data.name, micros.join("  "));
            let lead = nanos[1..].iter().copied().fold(f64::NAN, f64::min) / nanos[0];
            match rows.iter_mut().find(|row| row.0 == name) {
                Some(row) => row.1.push(lead),
                None => rows.push((name.into(), vec![lead])),
            }
        });
    }
    if args.list {
        return println!("the answers agree on {} data sets", all_data.len());
    }
    print_heading(
        "The faster peer over uproar",
        all_data.iter().map(|data| &*data.name).chain(["mean"]),
    );
    for (name, leads) in &rows {
        print_row(name, leads.iter().copied().chain([mean(leads.iter().copied())]));
    }
    println!("\nMean: {}", figure(mean(rows.into_iter().flat_map(|row| row.1))));
}
