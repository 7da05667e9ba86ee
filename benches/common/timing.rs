//! Times contenders in turns, so that noise falls on all alike.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::clock::{counts_instructions, now};

/// How long a race takes. Slow workloads stop after the fewest rounds, once they have used up the budget.
pub struct Pace {
    rounds: RangeInclusive<usize>,
    budget: Duration,
    turn: Duration,
}

const THOROUGH: Pace =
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

/// One pass over a workload. It gets the pass's number, with which it varies its input, and
/// returns a checksum of its answers.
pub type Pass<'a> = Box<dyn FnMut(usize) -> u64 + 'a>;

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

/// Many orders of `0..len`, so that the branch predictor cannot learn one.
pub struct Orders(Vec<Vec<usize>>);

impl Orders {
    pub fn new(len: usize) -> Self {
        let mut rng = Rng::with_seed(2);
        let shuffled = |_| {
            let mut order: Vec<usize> = (0..len).collect();
            rng.shuffle(&mut order);
            order
        };
        Self((0..251).map(shuffled).collect())
    }

    pub fn order(&self, pass: usize) -> &[usize] {
        &self.0[pass % self.0.len()]
    }

    /// A pass that sums `work` over all indexes. `work` also gets the pass's number.
    pub fn pass<'a>(self, mut work: impl FnMut(usize, usize) -> u64 + 'a) -> Pass<'a> {
        Box::new(move |pass| {
            self.order(pass)
                .iter()
                .fold(0, |sum, &index| sum.wrapping_add(work(black_box(index), pass)))
        })
    }
}

/// A pass over each successive pair of sets.
pub fn over_pairs<'a, S>(sets: &'a [S], work: impl Fn(&S, &S) -> u64 + 'a) -> Pass<'a> {
    Orders::new(sets.len() - 1).pass(move |index, _| work(&sets[index], &sets[index + 1]))
}

/// A pass over each set.
pub fn over_each<'a, S>(sets: &'a [S], mut work: impl FnMut(&S) -> u64 + 'a) -> Pass<'a> {
    Orders::new(sets.len()).pass(move |index, _| work(&sets[index]))
}

/// A pass that probes each set with 256 values below its `limit`, which change from pass to pass.
pub fn over_probes<'a, S>(
    sets: &'a [S],
    limit: impl Fn(&S) -> u64 + 'a,
    probe: impl Fn(&S, u32) -> u64 + 'a,
) -> Pass<'a> {
    let mut rng = Rng::with_seed(3);
    let fractions: Vec<[u32; 256]> =
        (0..127).map(|_| std::array::from_fn(|_| rng.u32(..))).collect();
    let limits: Vec<u64> = sets.iter().map(limit).collect();
    Orders::new(sets.len()).pass(move |index, pass| {
        let values = fractions[(index + pass) % fractions.len()]
            .iter()
            .map(|&fraction| ((u64::from(fraction) * limits[index]) >> 32) as u32);
        values.map(|value| probe(&sets[index], value)).sum()
    })
}
