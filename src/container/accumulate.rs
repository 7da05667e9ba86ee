//! Chooses how to OR or XOR many chunks of one key, and does it, for `MultiOps` and for queries.
//!
//! A full chunk is the whole of a union. A few small chunks are folded pair by pair. The rest are
//! set in one bitset, which is counted only at the end, and a union stops once that is full.

#![forbid(unsafe_code)]

use super::convert::{apply_to_bits, bits_of};
use super::{Container, OnFailure};
use crate::arch::{Le64, Operator};
use crate::chunk::Chunk;
use crate::memory::{AllocError, Payload, Scratch};

/// The size of a group of chunks, from which the way to combine them is chosen.
#[derive(Default)]
pub struct Tally {
    pub chunks: usize,
    /// Array values and runs.
    pub spans: usize,
    /// The values in runs.
    pub run_values: u64,
    pub has_bits: bool,
    /// The chunks that are full. They are counted in nothing else.
    pub full: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum MergeMethod {
    /// The result is a chunk that is full. Its form is kept, so no run comes of bitsets.
    TakeFull,
    Fold,
    Bitset,
}

impl Tally {
    #[cfg_attr(for_speed, inline)]
    pub fn add(&mut self, chunk: Chunk<'_>) {
        match chunk {
            _ if chunk.is_full() => return self.full += 1,
            Chunk::Array(values) => self.spans = self.spans.saturating_add(values.len()),
            Chunk::Runs(runs, len) => {
                self.spans = self.spans.saturating_add(runs.len());
                self.run_values += u64::from(len);
            }
            Chunk::Bits(..) => self.has_bits = true,
        }
        self.chunks += 1;
    }

    /// Adds a chunk of which only the size is known.
    pub fn add_spans(&mut self, count: usize) {
        (self.chunks, self.spans) = (self.chunks + 1, self.spans.saturating_add(count));
    }

    /// Whether full chunks alone put every value in `k` chunks. For a union, `k` is 1.
    #[inline]
    pub fn is_filled(&self, k: usize) -> bool {
        self.full >= k
    }

    /// Whether a full chunk is the result, whatever chunks follow.
    #[inline]
    pub fn is_decided(&self, operator: Operator) -> bool {
        operator == Operator::Or && self.is_filled(1)
    }

    #[inline]
    pub fn method(&self, operator: Operator) -> MergeMethod {
        if self.is_decided(operator) {
            MergeMethod::TakeFull
        } else if self.favours_folding() {
            MergeMethod::Fold
        } else {
            MergeMethod::Bitset
        }
    }

    /// Folding costs a pass over the result per chunk; a bitset costs clearing, counting and
    /// perhaps extraction once. Never folding makes uscensus2000's unions take 1.5 times as long;
    /// folding up to 10000 makes those of wikileaks take 1.35 times as long.
    fn favours_folding(&self) -> bool {
        /// What a step costs beyond its pass, and the most that all steps may, in values passed.
        const STEP: usize = 100;
        const LIMIT: usize = 3000;
        self.chunks <= 2
            || (!self.has_bits
                && (self.chunks - 1).saturating_mul(self.spans.saturating_add(STEP)) < LIMIT)
    }
}

/// A result so far.
pub enum Accumulator {
    Folded(Container),
    /// Not counted until the end.
    Bits(Payload<Le64>),
}

impl Accumulator {
    /// Starts from the group's first chunk, of which `own` makes a container.
    pub fn new(
        method: MergeMethod,
        first: Chunk<'_>,
        own: impl FnOnce() -> Result<Container, AllocError>,
    ) -> Result<Self, AllocError> {
        Ok(if method == MergeMethod::Bitset {
            Self::Bits(bits_of(first)?)
        } else {
            Self::Folded(own()?)
        })
    }

    /// Tells whether a union has filled up, so that no more need be added.
    #[cfg_attr(for_speed, inline)]
    pub fn add(
        &mut self,
        operator: Operator,
        chunk: Chunk<'_>,
        own: impl FnOnce() -> Result<Container, AllocError>,
        scratch: &mut Scratch,
    ) -> Result<bool, AllocError> {
        match self {
            Self::Folded(container) if container.is_empty() => *container = own()?,
            Self::Folded(container) => {
                container.assign(operator, chunk, own, OnFailure::Discard, scratch)?
            }
            Self::Bits(bits) => {
                apply_to_bits(operator, bits.block_mut()?, chunk);
                // Dense unions fill up early. The scan mostly stops at its first word.
                return Ok(operator == Operator::Or
                    && matches!(chunk, Chunk::Bits(..))
                    && bits.iter().all(|word| word.get() == u64::MAX));
            }
        }
        Ok(false)
    }

    pub fn finish(self) -> Result<Container, AllocError> {
        match self {
            Self::Folded(container) => Ok(container),
            Self::Bits(bits) => Container::from_uncounted(bits),
        }
    }
}
