//! Estimates of what the steps of a query take. An operand's chunk is `None` where it is not a set,
//! and so has yet to be evaluated.

use crate::arch::CHUNK_VALUES;
use crate::chunk::Chunk;

// Times are in rough nanoseconds. Only their ratios matter.

/// To allocate and clear the bitset of a union.
const NEW_BITSET: u64 = 150;
/// To OR one bitset into another.
const WHOLE_BITSET: usize = 90;
/// To start looking values up in a chunk.
const PROBE_SET_UP: usize = 20;
/// A list of runs is walked once for each operand that is taken from it. Past this many runs walked
/// in all, turning it into a bitset first is faster.
const RUNS_WORTH_A_BITSET: u64 = 2000;

/// From this many values on, x86 looks an array up in a bitset by vector code.
const DENSE_ARRAY: usize = 1400;

/// To set the bits of a chunk's values.
fn to_set(chunk: Chunk<'_>) -> u64 {
    (match chunk {
        Chunk::Array(values) => values.len() * 2 / 3,
        Chunk::Runs(runs, _) => 2 * runs.len(),
        Chunk::Bits(..) => WHOLE_BITSET,
    }) as u64
}

/// To look `count` rising values up in a chunk: by a pass over both, or by a search for each.
fn to_probe(chunk: Chunk<'_>, count: usize) -> u64 {
    let lookups = match chunk {
        Chunk::Array(values) => ((count + values.len()) / 5).min(6 * count),
        Chunk::Runs(runs, _) => ((count + 2 * runs.len()) / 4).min(8 * count),
        Chunk::Bits(..) => count / 4,
    };
    (PROBE_SET_UP + lookups) as u64
}

/// Whether looking `count` values up in each operand costs less than uniting those first.
#[inline]
pub fn favours_probing<'a>(
    count: usize,
    operands: impl Iterator<Item = Option<Chunk<'a>>>,
) -> bool {
    let (mut uniting, mut probing) = (NEW_BITSET + count as u64 / 4, 0);
    for chunk in operands.map(|chunk| chunk.unwrap_or(Chunk::Array(&[]))) {
        uniting += to_set(chunk);
        probing += to_probe(chunk, count);
    }
    probing < uniting
}

/// Whether `runs` runs should become a bitset before the operands are taken from them. Each would
/// split the runs further, and the next would have to pass them all.
#[inline]
pub fn favours_bitset<'a>(
    runs: usize,
    operands: impl ExactSizeIterator<Item = Option<Chunk<'a>>>,
) -> bool {
    let passes = operands.len() as u64;
    let new_runs = |chunk: Option<Chunk<'_>>| {
        chunk.map_or(CHUNK_VALUES.into(), |chunk| chunk.bytes().len() as u64 / 4)
    };
    passes.saturating_mul(runs as u64 + operands.map(new_runs).sum::<u64>()) > RUNS_WORTH_A_BITSET
}

/// Whether looking `count` values up in a bitset costs less than comparing them with the `listed` values
/// or runs that it was made of.
#[inline]
pub fn favours_bitset_lookups(count: usize, listed: usize) -> bool {
    if cfg!(any_x86_vector) && count >= DENSE_ARRAY {
        return count <= 16 * listed;
    }
    count / 2 <= PROBE_SET_UP + (count + listed) * 2 / 7
}
