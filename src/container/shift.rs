//! Moves a chunk's values by a constant.

#![forbid(unsafe_code)]

use super::Container;
use crate::arch::search::{partition, runs_below};
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Run, Span, Writer};
use crate::chunk::{Chunk, values_below};
use crate::memory::{AllocError, Scratch};

impl Container {
    /// The values `value + by` that stay within the chunk, for `by` in `-65535..=65535`.
    pub fn shifted(chunk: Chunk<'_>, by: i32, scratch: &mut Scratch) -> Result<Self, AllocError> {
        let (start, end) = ((-by).max(0) as u32, CHUNK_VALUES - by.max(0) as u32);
        let moved = |value: u32| value.wrapping_add_signed(by);
        match chunk {
            Chunk::Array(values) => {
                let values = &values[values_below(values, start)..values_below(values, end)];
                let mut out = Writer::new(scratch.room(values.len())?);
                out.extend_with(values.len(), |index| {
                    Le16::new(moved(values[index].start()) as u16)
                });
                Self::copy_of(Chunk::Array(out.finish()))
            }
            Chunk::Runs(runs, _) => {
                let runs = &runs[runs_below(runs, start)..partition(runs, |run| run.start() < end)];
                let mut out = Writer::new(scratch.room(runs.len())?);
                out.extend_with(runs.len(), |index| {
                    Run::new(
                        moved(runs[index].start().max(start)),
                        moved(runs[index].end().min(end)),
                    )
                });
                Self::from_runs(out.finish(), chunk.count_range(start, end))
            }
            Chunk::Bits(bits, _) => Self::from_filled(scratch, |out| shift_bits(bits, by, out)),
        }
    }
}

fn shift_bits(bits: &Block, by: i32, out: &mut Block) {
    let word = |index: isize| bits.get(index as usize).map_or(0, |word| word.get());
    let (words, shift) = (by.div_euclid(64) as isize, by.rem_euclid(64));
    for (index, slot) in out.iter_mut().enumerate() {
        let source = index as isize - words;
        *slot = Le64::new(word(source) << shift | word(source - 1) >> 1 >> (63 - shift));
    }
}
