//! Moves a chunk's values by a constant.

#![forbid(unsafe_code)]

use super::{Container, OnFailure, Outcome};
use crate::arch::{BLOCK_WORDS, Block, CHUNK_VALUES, Le16, Le64, Operator, Run, Span, Writer};
use crate::chunk::{Chunk, runs_within, summarize, values_within};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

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
                Self::from_touching_runs(out.finish())
            }
            Chunk::Bits(bits, _) if by < 0 => {
                Self::straddling(Some(bits), None, (by + CHUNK_VALUES as i32) as u16)
            }
            Chunk::Bits(bits, _) => Self::straddling(None, Some(bits), by as u16),
        }
    }

    /// Runs in their smallest form. Those of a view may touch, and are joined.
    fn from_touching_runs(runs: &[Run]) -> Result<Self, AllocError> {
        let summary = summarize(runs);
        if summary.smallest_gap > 0 {
            return Outcome::Runs(runs, summary.cardinality).store();
        }
        let mut joined = Self::runs_of(Chunk::Runs(runs, summary.cardinality))?;
        joined.optimize().map(|_| joined)
    }

    /// What lands in one chunk when the bitsets of its own key and of the one below move up `by`.
    pub fn straddling(
        below: Option<&Block>,
        own: Option<&Block>,
        by: u16,
    ) -> Result<Self, AllocError> {
        let (whole, count) = (usize::from(by / 64), u32::from(by % 64));
        let mut len = 0;
        // Appends all of some words but the first, or else as many zeros.
        let mut append =
            |words: Option<&[Le64]>, blanks: usize, out: &mut Writer<'_, Le64>| match words {
                None => out.extend_with(blanks, |_| Le64::new(0)),
                Some(words) if count == 0 => {
                    out.extend_from_slice(&words[1..]);
                    len += Cpu::active().count_bits(&words[1..]);
                }
                Some(words) => len += Cpu::active().shift_words(words, count, out),
            };
        let bits = Payload::build(BLOCK_WORDS, |out| {
            let word =
                |bits: Option<&Block>, index: usize| bits.map_or(Le64::new(0), |bits| bits[index]);
            append(below.map(|bits| &bits[BLOCK_WORDS - 1 - whole..]), whole, out);
            append(Some(&[word(below, BLOCK_WORDS - 1), word(own, 0)]), 1, out);
            append(own.map(|bits| &bits[..BLOCK_WORDS - whole]), BLOCK_WORDS - 1 - whole, out);
        })?;
        Self::from_bits(bits, len)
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
