//! Finds the values that at least `k` chunks of one key have.

#![forbid(unsafe_code)]

use alloc::vec::Vec;

use super::{Container, Tally};
use crate::arch::scalar::runs::RunWriter;
use crate::arch::{BLOCK_WORDS, Le64};
use crate::chunk::Chunk;
use crate::memory::{self, AllocError, Scratch};
use crate::sort::sort_by_key;

/// Up to this many intervals, sorting their ends costs less than resetting a chunk of counters.
const FEW_SPANS: usize = 128;

/// Counts per chunk, reusing its memory from one to the next.
pub struct Threshold {
    k: usize,
    /// Interval ends, as twice the position, plus one for a start.
    edges: Vec<u32>,
    /// Bit-sliced counters: for each word of the chunk, one word per binary digit.
    digits: Vec<u64>,
}

impl Threshold {
    /// `k` must be at least 2.
    pub fn new(k: usize) -> Self {
        Self { k, edges: Vec::new(), digits: Vec::new() }
    }

    pub fn apply<'a>(
        &mut self,
        tally: &Tally,
        chunks: impl Iterator<Item = Chunk<'a>>,
        scratch: &mut Scratch,
    ) -> Result<Container, AllocError> {
        let is_sparse = !tally.has_bits && tally.spans <= FEW_SPANS;
        if is_sparse { self.sweep(tally, chunks, scratch) } else { self.count(chunks, scratch) }
    }

    fn sweep<'a>(
        &mut self,
        tally: &Tally,
        chunks: impl Iterator<Item = Chunk<'a>>,
        scratch: &mut Scratch,
    ) -> Result<Container, AllocError> {
        self.edges.clear();
        memory::reserve(&mut self.edges, 2 * tally.spans)?;
        for chunk in chunks {
            chunk.for_each_stretch(|start, end| self.edges.extend([2 * start + 1, 2 * end]));
        }
        sort_by_key(&mut self.edges, |edge| *edge);
        let (mut out, mut depth, mut start) = (RunWriter::new(scratch.room(tally.spans)?), 0, 0);
        for edge in &self.edges {
            if edge % 2 == 1 {
                depth += 1;
                start = if depth == self.k { edge / 2 } else { start };
            } else {
                if depth == self.k {
                    out.add(start, edge / 2);
                }
                depth -= 1;
            }
        }
        let (runs, len) = out.finish();
        Container::from_runs(runs, len)
    }

    /// Each counter starts `k` short of overflowing, so the carry out of its top digit marks a hit.
    fn count<'a>(
        &mut self,
        chunks: impl Iterator<Item = Chunk<'a>>,
        scratch: &mut Scratch,
    ) -> Result<Container, AllocError> {
        let width = (self.k - 1).ilog2() as usize + 1;
        let initial = self.k.wrapping_neg();
        self.digits.clear();
        memory::reserve(&mut self.digits, width * BLOCK_WORDS)?;
        self.digits
            .extend((0..width).map(|digit| if initial >> digit & 1 == 1 { u64::MAX } else { 0 }));
        while self.digits.len() < width * BLOCK_WORDS {
            self.digits.extend_from_within(..);
        }
        Container::from_filled(scratch, |hits| {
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
