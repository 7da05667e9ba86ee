//! Finds the values that at least `k` chunks of one key have.
//!
//! There are three ways, chosen by the sizes. A few large chunks are *folded* with the operators. Short
//! lists are *swept*: their starts and ends are sorted, and the depth of overlap is followed. Otherwise
//! each bit is *counted*, in counters that are sliced across words.

#![forbid(unsafe_code)]

use super::{Container, OnFailure, Outcome, combine};
use crate::arch::scalar::runs::RunWriter;
use crate::arch::sort::sort_by_key;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{BLOCK_WORDS, Le64, Operator, Span};
use crate::chunk::Chunk;
use crate::memory::{AllocError, List, Scratch};

/// Sorting an interval's two ends takes about as long as counting in this many words.
const WORDS_PER_SPAN: u64 = 16;

/// Folding takes no more steps than this. With more, it can take several times as long as counting.
const FOLD_STEPS: usize = 10;

/// Counts per chunk, reusing its memory from one to the next.
#[derive(Default)]
pub struct Threshold {
    /// Interval ends, as twice the position, plus one for a start.
    edges: List<u32>,
    /// Bit-sliced counters: for each word of the chunk, one word per binary digit.
    digits: List<u64>,
}

/// The size of the chunks that are not full, from which the way to count them is chosen.
#[derive(Default)]
struct Tally {
    chunks: usize,
    /// Array values and runs.
    spans: usize,
    /// The values in runs.
    run_values: u64,
    has_bits: bool,
}

fn edges(span: &impl Span) -> [u32; 2] {
    [2 * span.start() + 1, 2 * span.end()]
}

/// Folding is three times as fast as counting on a few large chunks, and a third as fast as sweeping
/// on tiny ones.
fn favours_folding(k: usize, tally: &Tally) -> bool {
    let steps = k.saturating_mul((tally.chunks + 1).saturating_sub(k));
    (1..=FOLD_STEPS).contains(&steps) && (tally.has_bits || tally.spans >= 4 * steps * steps)
}

/// The runs of a view may touch, and are joined.
fn owned(chunk: Chunk<'_>) -> Result<Container, AllocError> {
    if chunk.is_runs() { Container::runs_of(chunk) } else { Container::copy_of(chunk) }
}

/// Level `n` has the values that more than `n` chunks so far have. Each of the `count` chunks adds
/// what it shares with one level to the next, but to none from which `k` can no longer be reached.
fn fold<'a>(
    k: usize,
    count: usize,
    chunks: impl Iterator<Item = Chunk<'a>>,
    scratch: &mut Scratch,
) -> Result<Container, AllocError> {
    let mut levels = [Container::EMPTY; FOLD_STEPS];
    for (seen, chunk) in chunks.enumerate() {
        for level in ((seen + k).saturating_sub(count)..k.min(seen + 1)).rev() {
            match &mut levels[..=level] {
                [.., below, _] if below.is_empty() => {}
                [.., below, above] => {
                    let shared = match combine(Operator::And, below.chunk(), chunk, scratch)? {
                        Outcome::Left => below.try_clone(),
                        Outcome::Right => owned(chunk),
                        outcome => outcome.store(),
                    }?;
                    if !shared.is_empty() {
                        unite(above, shared.chunk(), || shared.try_clone(), scratch)?;
                    }
                }
                lowest => unite(&mut lowest[0], chunk, || owned(chunk), scratch)?,
            }
        }
    }
    Ok(core::mem::take(&mut levels[k - 1]))
}

fn unite(
    level: &mut Container,
    chunk: Chunk<'_>,
    own: impl FnOnce() -> Result<Container, AllocError>,
    scratch: &mut Scratch,
) -> Result<(), AllocError> {
    if level.is_empty() {
        return own().map(|first| *level = first);
    }
    level.assign(Operator::Or, chunk, own, OnFailure::Discard, scratch)
}

impl Threshold {
    /// The values that `k` of the chunks have. The chunks must be valid, and their bitsets counted.
    pub fn apply<'a>(
        &mut self,
        mut k: usize,
        chunks: impl Iterator<Item = Chunk<'a>> + Clone,
        scratch: &mut Scratch,
    ) -> Result<Container, AllocError> {
        let tally = &mut Tally::default();
        debug_assert!(k > 0);
        for chunk in chunks.clone() {
            if chunk.is_full() && k == 1 {
                // Its form is kept, so that no run comes of bitsets.
                return owned(chunk);
            } else if chunk.is_full() {
                k -= 1;
                continue;
            }
            (tally.chunks, tally.spans) =
                (tally.chunks + 1, tally.spans.saturating_add(chunk.list_len()));
            tally.run_values += u64::from(if chunk.is_runs() { chunk.len() } else { 0 });
            tally.has_bits |= chunk.is_bits();
        }
        let chunks = chunks.filter(|chunk| !chunk.is_full());
        let counted_words = 2 * BLOCK_WORDS as u64 + tally.run_values / 64;
        // Without folding, `at_least` takes 1.6 times as long, and without the sweep 1.2 times.
        let mut result = if FAST_PATHS && favours_folding(k, tally) {
            fold(k, tally.chunks, chunks, scratch)?
        } else if !tally.has_bits && tally.spans as u64 * WORDS_PER_SPAN <= counted_words {
            self.sweep(k, tally, chunks, scratch)?
        } else {
            self.count(k, chunks)?
        };
        // Runs come only of runs, but then by either method.
        if tally.run_values > 0 {
            result.optimize()?
        } else {
            result.remove_runs()?
        };
        Ok(result)
    }

    #[cfg_attr(small_flash, inline(never))]
    fn sweep<'a>(
        &mut self,
        k: usize,
        tally: &Tally,
        chunks: impl Iterator<Item = Chunk<'a>>,
        scratch: &mut Scratch,
    ) -> Result<Container, AllocError> {
        self.edges.truncate(0);
        for chunk in chunks {
            match chunk {
                Chunk::Array(values) => self.edges.extend(values.iter().flat_map(edges))?,
                Chunk::Runs(runs, _) => self.edges.extend(runs.iter().flat_map(edges))?,
                Chunk::Bits(..) => unreachable!(),
            }
        }
        sort_by_key(&mut self.edges, |edge| *edge);
        let (mut out, mut depth, mut start) = (RunWriter::new(scratch.room(tally.spans)?), 0, 0);
        for edge in self.edges.iter() {
            if edge % 2 == 1 {
                depth += 1;
                start = if depth == k { edge / 2 } else { start };
            } else {
                if depth == k {
                    out.add(start, edge / 2);
                }
                depth -= 1;
            }
        }
        let (runs, len) = out.finish();
        Outcome::Runs(runs, len).store()
    }

    /// Each counter starts `k` short of overflowing, so the carry out of its top digit marks a hit.
    #[cfg_attr(small_flash, inline(never))]
    fn count<'a>(
        &mut self,
        k: usize,
        chunks: impl Iterator<Item = Chunk<'a>>,
    ) -> Result<Container, AllocError> {
        let width = (k - 1).max(1).ilog2() as usize + 1;
        let initial = k.wrapping_neg();
        self.digits.truncate(0);
        self.digits.fill_to(width * BLOCK_WORDS, 0)?;
        for digit in (0..width).filter(|digit| initial >> digit & 1 == 1) {
            self.digits[digit..].iter_mut().step_by(width).for_each(|word| *word = u64::MAX);
        }
        Container::from_filled(|hits| {
            for chunk in chunks {
                chunk.for_each_word(|index, mut carry| {
                    for digit in &mut self.digits[index * width..][..width] {
                        (*digit, carry) = (*digit ^ carry, *digit & carry);
                    }
                    hits[index] = Le64::new(hits[index].get() | carry);
                });
            }
        })
    }
}
