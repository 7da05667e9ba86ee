//! Moves a chunk's values by a constant.

#![forbid(unsafe_code)]

use super::{Container, OnFailure, Outcome};
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Operator, Run, Span, Writer};
use crate::chunk::{Chunk, runs_within, values_within};
use crate::memory::{AllocError, Scratch};

impl Container {
    /// The values `value + by` that stay within the chunk, for `by` in `-65535..=65535`.
    pub fn shifted(chunk: Chunk<'_>, by: i32, scratch: &mut Scratch) -> Result<Self, AllocError> {
        let (start, end) = ((-by).max(0) as u32, CHUNK_VALUES - by.max(0) as u32);
        let moved = |value: u32| value.wrapping_add_signed(by);
        match chunk {
            Chunk::Array(values) => {
                let values = &values[values_within(values, start, end)];
                Self::array_with(values.len() as u32, |out| {
                    out.extend_with(values.len(), |index| {
                        Le16::new(values[index].get().wrapping_add(by as u16))
                    });
                })
            }
            Chunk::Runs(runs, _) => {
                let runs = &runs[runs_within(runs, start, end)];
                let mut out = Writer::new(scratch.room(runs.len())?);
                out.extend_with(runs.len(), |index| {
                    Run::new(
                        moved(runs[index].start().max(start)),
                        moved(runs[index].end().min(end)),
                    )
                });
                Outcome::Runs(out.finish(), chunk.count_range(start, end)).store()
            }
            Chunk::Bits(bits, _) => Self::from_filled(|out| shift_bits(bits, by, out)),
        }
    }

    /// Adds the values of `above`, which are all above this container's.
    pub fn absorb(&mut self, above: &Self, scratch: &mut Scratch) -> Result<(), AllocError> {
        match above.chunk() {
            Chunk::Array(values) if self.try_append(values, 0)? => Ok(()),
            chunk => {
                self.assign(Operator::Or, chunk, || above.try_clone(), OnFailure::Discard, scratch)
            }
        }
    }
}

fn shift_bits(bits: &Block, by: i32, out: &mut Block) {
    let (words, shift) = (by.div_euclid(64) as isize, by.rem_euclid(64));
    let joined =
        |high: &Le64, low: &Le64| Le64::new(high.get() << shift | low.get() >> 1 >> (63 - shift));
    // Each word comes of two neighbours, but for one at either end.
    let (from, to) = ((-words - 1).max(0) as usize, (words + 1).max(0) as usize);
    for ((slot, low), high) in out[to..].iter_mut().zip(&bits[from..]).zip(&bits[from + 1..]) {
        *slot = joined(high, low);
    }
    match usize::try_from(words) {
        Ok(first) => out[first] = joined(&bits[0], &Le64::new(0)),
        Err(_) => out[bits.len() - 1 - from] = joined(&Le64::new(0), &bits[bits.len() - 1]),
    }
}
