//! Owned containers: the 16-byte slot, and every algorithm that produces or edits one.

#![forbid(unsafe_code)]

mod accumulate;
mod combine;
mod convert;
mod edit;
mod shift;
mod threshold;

pub use accumulate::{Accumulator, Tally};
pub use combine::{And, AndNot, Op, Or, Xor, combine};
pub use threshold::Threshold;

use crate::arch::{Le16, Le64, Run};
use crate::chunk::{ARRAY_LIMIT, Chunk};
use crate::memory::{AllocError, Payload};

const FEW_VALUES: usize = 7;
const FEW_RUNS: usize = 3;

/// One chunk's values. Small ones live in the slot, and a larger one is one allocation.
///
/// An array has at most 4096 values and a bitset more; runs never touch. `last` is the number of
/// values less one, which fits 16 bits. Only [`Container::EMPTY`] is empty, and no set keeps one.
#[repr(u8)]
pub enum Container {
    FewValues { len: u8, values: [Le16; FEW_VALUES] },
    FewRuns { count: u8, last: u16, runs: [Run; FEW_RUNS] },
    Array { last: u16, values: Payload<Le16> },
    Runs { last: u16, runs: Payload<Run> },
    Bits { last: u16, bits: Payload<Le64> },
}

const _: () = assert!(size_of::<Container>() == 16);

impl Default for Container {
    #[inline(always)]
    fn default() -> Self {
        Self::EMPTY
    }
}

/// The `last` field for a non-zero number of values.
#[inline(always)]
fn last_of(len: u32) -> u16 {
    (len - 1) as u16
}

impl Container {
    pub const EMPTY: Self = Self::FewValues { len: 0, values: [Le16::new(0); FEW_VALUES] };

    #[inline(always)]
    pub fn single(low: u16) -> Self {
        let mut values = [Le16::new(0); FEW_VALUES];
        values[0] = Le16::new(low);
        Self::FewValues { len: 1, values }
    }

    /// The non-empty `start..end`, in its smallest form.
    pub fn range(start: u32, end: u32) -> Self {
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

    #[inline(always)]
    pub fn chunk(&self) -> Chunk<'_> {
        match self {
            Self::FewValues { len, values } => {
                Chunk::Array(&values[..usize::from(*len) % (FEW_VALUES + 1)])
            }
            Self::FewRuns { count, last, runs } => {
                Chunk::Runs(&runs[..usize::from(*count) % (FEW_RUNS + 1)], u32::from(*last) + 1)
            }
            Self::Array { values, .. } => Chunk::Array(values),
            Self::Runs { last, runs } => Chunk::Runs(runs, u32::from(*last) + 1),
            Self::Bits { last, bits } => Chunk::Bits(bits.as_block(), u32::from(*last) + 1),
        }
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        match *self {
            Self::FewValues { len, .. } => len.into(),
            Self::FewRuns { last, .. }
            | Self::Array { last, .. }
            | Self::Runs { last, .. }
            | Self::Bits { last, .. } => u32::from(last) + 1,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::FewValues { len: 0, .. })
    }

    #[inline(always)]
    pub fn try_clone(&self) -> Result<Self, AllocError> {
        Ok(match *self {
            Self::FewValues { len, values } => Self::FewValues { len, values },
            Self::FewRuns { count, last, runs } => Self::FewRuns { count, last, runs },
            Self::Array { last, ref values } => Self::Array { last, values: values.try_clone()? },
            Self::Runs { last, ref runs } => Self::Runs { last, runs: runs.try_clone()? },
            Self::Bits { last, ref bits } => Self::Bits { last, bits: bits.try_clone()? },
        })
    }

    pub fn heap_size(&self) -> usize {
        match self {
            Self::FewValues { .. } | Self::FewRuns { .. } => 0,
            Self::Array { values, .. } => values.heap_size(),
            Self::Runs { runs, .. } => runs.heap_size(),
            Self::Bits { bits, .. } => bits.heap_size(),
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
            _ => Ok(()),
        }
    }
}
