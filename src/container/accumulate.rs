//! ORs or XORs many chunks of one key.

#![forbid(unsafe_code)]

use super::Container;
use super::combine::Op;
use super::convert::{apply_to_bits, bits_of};
use crate::arch::{CHUNK_VALUES, Le64, Operator};
use crate::chunk::Chunk;
use crate::memory::{AllocError, Payload, Scratch};

/// The size of a group of chunks, from which the way to combine them is chosen.
#[derive(Default)]
pub struct Tally {
    pub chunks: usize,
    /// Array values and runs.
    pub spans: usize,
    pub has_bits: bool,
    pub has_full: bool,
}

impl Tally {
    #[cfg_attr(for_speed, inline(always))]
    pub fn add(&mut self, chunk: Chunk<'_>) {
        self.chunks += 1;
        self.has_full |= chunk.is_full();
        match chunk {
            Chunk::Array(values) => self.spans = self.spans.saturating_add(values.len()),
            Chunk::Runs(runs, _) => self.spans = self.spans.saturating_add(runs.len()),
            Chunk::Bits(..) => self.has_bits = true,
        }
    }

    /// Folding costs a pass over the result per chunk; a bitset costs clearing, counting and
    /// perhaps extraction once. Never folding makes uscensus2000's unions take 1.5 times as long;
    /// folding up to 10000 makes those of wikileaks take 1.35 times as long.
    fn favours_folding(&self) -> bool {
        self.chunks <= 2
            || (!self.has_bits
                && (self.chunks - 1).saturating_mul(self.spans.saturating_add(100)) < 3000)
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
    #[cfg_attr(not(for_speed), inline(never))]
    pub fn new<O: Op>(
        tally: &Tally,
        first: Chunk<'_>,
        own: impl FnOnce() -> Result<Container, AllocError>,
    ) -> Result<Self, AllocError> {
        Ok(if O::IS == Operator::Or && tally.has_full {
            Self::Folded(Container::range(0, CHUNK_VALUES))
        } else if tally.favours_folding() {
            Self::Folded(own()?)
        } else {
            Self::Bits(bits_of(first)?)
        })
    }

    #[inline]
    pub fn add<O: Op>(
        &mut self,
        chunk: Chunk<'_>,
        own: impl FnOnce() -> Result<Container, AllocError>,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        match self {
            Self::Folded(container) if container.is_empty() => *container = own()?,
            Self::Folded(container) => container.assign::<O>(chunk, own, scratch)?,
            Self::Bits(bits) => {
                apply_to_bits(O::IS, bits.block_mut()?, chunk);
                // Dense unions fill up early. The scan mostly stops at its first word.
                if O::IS == Operator::Or
                    && matches!(chunk, Chunk::Bits(..))
                    && bits.iter().all(|word| word.get() == u64::MAX)
                {
                    *self = Self::Folded(Container::range(0, CHUNK_VALUES));
                }
            }
        }
        Ok(())
    }

    #[cfg_attr(not(for_speed), inline(never))]
    pub fn finish(self, scratch: &mut Scratch) -> Result<Container, AllocError> {
        match self {
            Self::Folded(container) => Ok(container),
            Self::Bits(bits) => Container::from_uncounted(bits, scratch),
        }
    }
}
