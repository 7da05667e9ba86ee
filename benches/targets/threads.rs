//! Throughput when two threads work on the same sets.

use std::sync::Barrier;
use std::time::{Duration, Instant};

use crate::common::data::Data;
use crate::common::library::{Library, Uproar};
use crate::common::timing::over_pairs;
use crate::common::{print_heading, print_row};

type Work = fn(&Uproar, &Uproar) -> u64;

const WORK: [(&str, Work); 3] = [
    ("and", |a, b| (a & b).len()),
    ("or", |a, b| (a | b).len()),
    ("all four", |a, b| (a & b).len() + (a | b).len() + (a ^ b).len() + (a - b).len()),
];

/// Passes per second, over all threads.
fn throughput(sets: &[Uproar], work: Work, threads: usize) -> f64 {
    let (barrier, expected) = (Barrier::new(threads), over_pairs(sets, work)(0));
    let run = |thread: usize| {
        let mut pass = over_pairs(sets, work);
        barrier.wait();
        let (start, mut passes) = (Instant::now(), 0);
        while start.elapsed() < Duration::from_millis(60) {
            assert_eq!(pass(thread * 100 + passes), expected);
            passes += 1;
        }
        passes as f64 / start.elapsed().as_secs_f64()
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|thread| scope.spawn(move || run(thread))).collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).sum()
    })
}

pub fn report(all: &[Data]) {
    print_heading("Two threads' throughput over one's", WORK.map(|work| work.0));
    for data in all {
        let sets = Uproar::prepare(&data.sets, true);
        let gain = |(_, work): (&str, Work)| {
            let mut gains =
                [(); 5].map(|()| throughput(&sets, work, 2) / throughput(&sets, work, 1));
            gains.sort_by(f64::total_cmp);
            gains[2]
        };
        print_row(&data.name, WORK.map(gain));
    }
}
