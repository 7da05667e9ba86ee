//! Owned containers: the 16-byte slot, and every algorithm that produces or edits one.

#![deny(unsafe_code)]

mod accumulator;
mod assign;
mod combine;
mod convert;
mod cut;
mod edit;
mod shift;
#[allow(unsafe_code)]
mod slot;
mod threshold;

pub use accumulator::{Accumulator, Goal};
pub use assign::{OnFailure, SINGLE_EDITS};
pub use combine::{Outcome, combine};
pub use convert::bits_of;
pub use edit::splice_inline;
pub use slot::Container;
use slot::FEW_RUNS;
pub use threshold::Threshold;

use crate::arch::tuning::FAST_PATHS;
use crate::arch::{CHUNK_VALUES, Le16, Run};
use crate::chunk::{ARRAY_LIMIT, Chunk, FEW_VALUES};
use crate::memory::{AllocError, OrAbort};

impl Default for Container {
    #[inline]
    fn default() -> Self {
        Self::EMPTY
    }
}

/// An iterator that owns a container can be cloned.
impl Clone for Container {
    fn clone(&self) -> Self {
        self.try_clone().or_abort()
    }
}

/// The `last` field for a non-zero number of values.
#[inline]
fn last_of(len: u32) -> u16 {
    (len - 1) as u16
}

impl Container {
    pub const EMPTY: Self = Self::FewValues { len: 0, values: [Le16::new(0); FEW_VALUES] };

    /// The non-empty `start..end`, in its smallest form.
    pub fn range(start: u32, end: u32) -> Self {
        debug_assert!(start < end && end <= CHUNK_VALUES);
        let len = end - start;
        if crate::chunk::runs_size(1) < crate::chunk::plain_size(len) {
            Self::FewRuns { count: 1, last: last_of(len), runs: [Run::new(start, end); FEW_RUNS] }
        } else {
            Self::FewValues {
                len: len as u8,
                values: core::array::from_fn(|index| Le16::new((start + index as u32) as u16)),
            }
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::FewValues { len: 0, .. })
    }

    pub fn heap_size(&self) -> usize {
        match self {
            Self::FewValues { .. } | Self::FewRuns { .. } => 0,
            Self::Array { values, .. } => values.heap_size(),
            Self::Runs { runs, .. } => runs.heap_size(),
            Self::Bits { bits, .. } => bits.heap_size(),
        }
    }

    /// As `give_back`, after `removed` items have gone and left `len`. A long list is looked at only
    /// once for every eight, which is often enough.
    #[inline(always)]
    fn note_removal(&mut self, removed: usize, len: usize) {
        if len < 8 || len % 8 + removed >= 8 {
            self.give_back();
        }
    }

    /// Follows edits that take items away, so that memory follows what is left. A payload
    /// returns to its slot only at half of what fits there, or one value could move it to and fro.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    fn give_back(&mut self) {
        // Firmware spares the code that moves one back, and leaves that to `shrink_to_fit`.
        let moves_back = |len: usize, fitting: usize| FAST_PATHS && len <= fitting / 2;
        match self {
            Self::Array { values, .. } if !moves_back(values.len(), FEW_VALUES) => {
                values.give_back()
            }
            Self::Runs { runs, .. } if !moves_back(runs.len(), FEW_RUNS) => runs.give_back(),
            Self::Array { .. } | Self::Runs { .. } => _ = self.shrink_to_fit(),
            _ => {}
        }
    }

    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        match self {
            Self::Array { values, .. } if values.len() > FEW_VALUES => values.shrink_to_fit(),
            Self::Runs { runs, .. } if runs.len() > FEW_RUNS => runs.shrink_to_fit(),
            Self::Array { .. } | Self::Runs { .. } => {
                Self::copy_of(self.chunk()).map(|inline| *self = inline)
            }
            _ => Ok(()),
        }
    }

    /// Checks what the slot adds to the format's own rules for a payload.
    pub fn check_form(&self) -> Result<(), &'static str> {
        match self.chunk() {
            _ if self.is_empty() => Err("a container is empty"),
            chunk if chunk.len() != self.len() => Err("an array's length disagrees with its slot"),
            Chunk::Array(_) if self.len() > ARRAY_LIMIT => {
                Err("an array has more than 4096 values")
            }
            Chunk::Bits(..) if self.len() <= ARRAY_LIMIT => {
                Err("a bitset has 4096 values or fewer")
            }
            chunk if chunk.max() != Some(self.end::<true>()) => {
                Err("a bitset has a value above its top")
            }
            _ => Ok(()),
        }
    }
}
