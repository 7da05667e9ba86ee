//! Throughput when two threads work on the same sets.

use std::sync::Barrier;
use std::time::{Duration, Instant};

use crate::common::data::Data;
use crate::common::library::{Library, Uproar};
use crate::common::passes::over_pairs;
use crate::common::{print_heading, print_row};

type Work = fn(&Uproar, &Uproar) -> u64;

const WORK: [(&str, Work); 2] = [
    ("or", |a, b| (a | b).len()),
    ("all four", |a, b| (a & b).len() + (a | b).len() + (a ^ b).len() + (a - b).len()),
];

/// Passes per second, over one thread for each list of sets.
fn throughput(lists: &[&[Uproar]], work: Work) -> f64 {
    let (barrier, expected) = (Barrier::new(lists.len()), over_pairs(lists[0], work)(0));
    let run = |thread: usize| {
        let mut pass = over_pairs(lists[thread], work);
        assert_eq!(pass(0), expected);
        barrier.wait();
        let (start, mut passes) = (Instant::now(), 0);
        while start.elapsed() < Duration::from_millis(50) {
            assert_eq!(pass(thread * 100 + passes), expected);
            passes += 1;
        }
        passes as f64 / start.elapsed().as_secs_f64()
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..lists.len()).map(|thread| scope.spawn(move || run(thread))).collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).sum()
    })
}

/// With a copy each, the threads share nothing: that column is what the machine allows.
pub fn report(all: &[Data]) {
    let columns = WORK
        .iter()
        .flat_map(|(name, _)| [format!("{name}, shared"), format!("{name}, a copy each")]);
    print_heading("Two threads' throughput over one's", columns);
    for data in all {
        let [sets, copy] = [(); 2].map(|()| Uproar::prepare(&data.sets, true));
        let gains = |(_, work): (&str, Work)| {
            let rounds = [(); 15].map(|()| {
                [
                    throughput(&[&sets, &sets], work),
                    throughput(&[&sets, &copy], work),
                    throughput(&[&sets], work),
                ]
            });
            [0, 1].map(|column| {
                let mut gains = rounds.map(|round| round[column] / round[2]);
                gains.sort_by(f64::total_cmp);
                gains[gains.len() / 2]
            })
        };
        print_row(&data.name, WORK.into_iter().flat_map(gains));
    }
}
