//! Times contenders in turns, so that noise falls on all alike.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use super::clock::{counts_instructions, now};
use super::passes::Pass;

/// How long a race takes. Slow workloads stop after the fewest rounds, once they have used up the budget.
pub struct Pace {
    rounds: RangeInclusive<usize>,
    budget: Duration,
    turn: Duration,
}

pub const THOROUGH: Pace =
    Pace { rounds: 5..=31, budget: Duration::from_secs(2), turn: Duration::from_millis(5) };
/// For tables with thousands of cells.
pub const BRIEF: Pace =
    Pace { rounds: 3..=11, budget: Duration::from_millis(150), turn: Duration::from_millis(2) };

thread_local! {
    static UNTIMED: Cell<u64> = const { Cell::new(0) };
}

/// Work within a pass that is left out of its time.
pub fn untimed<T>(work: impl FnOnce() -> T) -> T {
    let (start, result) = (now(), work());
    UNTIMED.set(UNTIMED.get() + (now() - start));
    result
}

pub struct Timing {
    /// Per pass: the median of the rounds.
    pub nanos: f64,
    /// The checksum of pass 0.
    pub answer: u64,
}

/// Counts repeat, so one pass is enough, after another in which buffers grow to their size.
fn count_instructions(pass: &mut Pass<'_>) -> f64 {
    black_box(pass(0));
    UNTIMED.take();
    let start = now();
    black_box(pass(1));
    (now() - start - UNTIMED.take()) as f64
}

/// Each contender's nanoseconds per pass, as the median of the rounds, or else its instructions.
pub fn race_at(pace: Pace, contenders: &mut [&mut Pass<'_>]) -> Vec<f64> {
    if counts_instructions() {
        return contenders.iter_mut().map(|pass| count_instructions(pass)).collect();
    }
    let (count, begun) = (contenders.len(), Instant::now());
    let mut samples = vec![Vec::new(); count];
    for round in (0..*pace.rounds.end())
        .take_while(|round| round < pace.rounds.start() || begun.elapsed() < pace.budget)
    {
        for turn in (0..count).map(|turn| (turn + round) % count) {
            UNTIMED.take();
            let (start, mut passes) = (Instant::now(), 0);
            while start.elapsed() < pace.turn {
                black_box(contenders[turn](round * 1000 + passes));
                passes += 1;
            }
            let nanos = start.elapsed().as_nanos() as u64 - UNTIMED.take();
            samples[turn].push(nanos as f64 / passes as f64);
        }
    }
    samples.iter_mut().for_each(|samples| samples.sort_by(f64::total_cmp));
    samples.iter().map(|samples| samples[samples.len() / 2]).collect()
}

pub fn race<const N: usize>(mut contenders: [Pass<'_>; N]) -> [Timing; N] {
    let answers: [u64; N] = contenders.each_mut().map(|pass| pass(0));
    let nanos = race_at(THOROUGH, &mut contenders.each_mut());
    std::array::from_fn(|turn| Timing { nanos: nanos[turn], answer: answers[turn] })
}

/// As `race`, for contenders that must all give the same answer. Returns their times.
#[track_caller]
pub fn race_agreeing<const N: usize>(contenders: [Pass<'_>; N]) -> [f64; N] {
    let timings = race(contenders);
    assert!(timings.iter().all(|timing| timing.answer == timings[0].answer), "the answers differ");
    timings.map(|timing| timing.nanos)
}
