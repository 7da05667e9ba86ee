//! A borrowed container, and everything that can be read from one without allocating.
//!
//! Owned sets and serialized views both hand out [`Chunk`]s, so each algorithm is written once.

#![forbid(unsafe_code)]

pub mod compare;
mod decode;
mod few;
mod lookup;

pub use decode::decode_array;
pub use few::Few;
pub use lookup::{runs_within, summarize, values_below, values_within};

use crate::arch::{Block, CHUNK_VALUES, Le16, Run, prefetch};

/// The most values that an array holds. The format fixes it.
pub const ARRAY_LIMIT: u32 = 4096;

/// The most values that a slot holds inline.
pub const FEW_VALUES: usize = 7;

/// Fewer values or runs than this are checked in line. At 0, `remove_run_compression` takes a tenth
/// longer, and reading uscensus2000 14% longer.
pub const SHORT_LIST: usize = 4;

/// How much of the next payload is asked for while this one is worked on. On the dense sets, AND
/// gains 10% to 30% when they are not in cache and loses up to 3% when they are; more gains
/// nothing.
pub const PREFETCH_BYTES: usize = 1024;

/// The low 16 bits of the values that share a key.
///
/// Runs may touch. From an unvalidated view the contents may be anything at all.
#[derive(Clone, Copy)]
pub enum Chunk<'a> {
    Array(&'a [Le16]),
    /// With the number of set bits.
    Bits(&'a Block, u32),
    /// With the number of values.
    Runs(&'a [Run], u32),
}

/// What a chunk takes when it is serialized.
#[derive(Clone, Copy)]
pub struct Footprint {
    pub size: usize,
    pub is_runs: bool,
}

impl<'a> Chunk<'a> {
    /// Runs whose number of values is not yet known.
    #[inline]
    pub fn of_runs(runs: &'a [Run]) -> Self {
        Self::Runs(runs, lookup::total_size(runs))
    }

    #[inline]
    pub fn len(self) -> u32 {
        match self {
            Self::Array(values) => values.len() as u32,
            Self::Bits(_, len) | Self::Runs(_, len) => len,
        }
    }

    #[inline]
    pub fn is_full(self) -> bool {
        self.len() == CHUNK_VALUES
    }

    #[inline]
    pub fn is_runs(self) -> bool {
        matches!(self, Self::Runs(..))
    }

    #[inline]
    pub fn is_bits(self) -> bool {
        matches!(self, Self::Bits(..))
    }

    /// How many values an array lists, or how many runs there are. A bitset lists nothing.
    #[inline]
    pub fn list_len(self) -> usize {
        match self {
            Self::Array(values) => values.len(),
            Self::Runs(runs, _) => runs.len(),
            Self::Bits(..) => 0,
        }
    }

    /// The payload as the format has it, less a run container's count.
    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Self::Array(values) => bytemuck::cast_slice(values),
            Self::Bits(bits, _) => bytemuck::cast_slice(bits),
            Self::Runs(runs, _) => bytemuck::cast_slice(runs),
        }
    }

    /// Starts to load the first `limit` bytes of the payload into the cache.
    #[inline]
    pub fn prefetch(self, limit: usize) {
        let bytes = self.bytes();
        prefetch(&bytes[..bytes.len().min(limit)]);
    }
}

/// The serialized size of `len` values as an array or a bitset, whichever the format demands.
#[inline]
pub fn plain_size(len: u32) -> usize {
    2 * len.min(ARRAY_LIMIT) as usize
}

/// The serialized size of `count` runs.
#[inline]
pub fn runs_size(count: usize) -> usize {
    2 + 4 * count
}
