//! Inserts and removes values and ranges. An edit that fails has changed nothing.

#![forbid(unsafe_code)]

use core::ops::Range;

use super::combine::{AndNot, Or};
use super::{Container, FEW_RUNS, FEW_VALUES, last_of};
use crate::arch::search::{lower_bound, partition, runs_below};
use crate::arch::{CHUNK_VALUES, Le16, Le64, Operator, Run, Span};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size, runs_size, values_below};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

/// A range up to this long is spliced into an array. A longer one may make runs.
const SHORT_RANGE: usize = 16;

/// Replaces `range` of the first `len` items with `new`, which must fit.
#[cfg_attr(for_speed, inline(always))]
fn splice_inline<T: Copy, const N: usize>(
    items: &mut [T; N],
    len: &mut u8,
    range: Range<usize>,
    new: &[T],
) {
    let old = *items;
    for (index, item) in items.iter_mut().enumerate().skip(range.start) {
        let after = (index + range.len()).saturating_sub(new.len()).min(N - 1);
        *item = *new.get(index - range.start).unwrap_or(&old[after]);
    }
    *len = (usize::from(*len) - range.len() + new.len()) as u8;
}

impl Container {
    /// Replaces part of an array, leaving at most 4096 values.
    #[cfg_attr(for_speed, inline(always))]
    fn splice_values(&mut self, range: Range<usize>, new: &[Le16]) -> Result<(), AllocError> {
        let new_len = self.len() as usize - range.len() + new.len();
        match self {
            _ if new_len == 0 => *self = Self::EMPTY,
            Self::FewValues { len, values } if new_len <= FEW_VALUES => {
                splice_inline(values, len, range, new)
            }
            Self::FewValues { len, values } => {
                let parts = [&values[..range.start], new, &values[range.end..usize::from(*len)]];
                *self = Self::Array {
                    spare: 0,
                    last: last_of(new_len as u32),
                    values: Payload::concat(parts, 16)?,
                };
            }
            Self::Array { last, values, .. } => {
                values.splice(range, new, ARRAY_LIMIT as usize)?;
                *last = last_of(new_len as u32);
            }
            _ => unreachable!("the container is an array"),
        }
        Ok(())
    }

    /// Replaces some runs, leaving `new_len` values, which is not zero.
    fn splice_runs(
        &mut self,
        range: Range<usize>,
        new: &[Run],
        new_len: u32,
    ) -> Result<(), AllocError> {
        match self {
            Self::FewRuns { count, last, runs }
                if usize::from(*count) - range.len() + new.len() <= FEW_RUNS =>
            {
                splice_inline(runs, count, range, new);
                *last = last_of(new_len);
            }
            Self::FewRuns { count, runs, .. } => {
                let parts = [&runs[..range.start], new, &runs[range.end..usize::from(*count)]];
                *self = Self::Runs {
                    spare: 0,
                    last: last_of(new_len),
                    runs: Payload::concat(parts, 8)?,
                };
            }
            Self::Runs { last, runs, .. } => {
                runs.splice(range, new, ARRAY_LIMIT as usize / 2)?;
                *last = last_of(new_len);
            }
            _ => unreachable!("the container holds runs"),
        }
        Ok(())
    }

    /// Flips one bit of a bitset that stays a bitset, leaving `new_len` values.
    #[cfg_attr(for_speed, inline(always))]
    fn flip_bit(&mut self, low: u16, new_len: u32) -> Result<(), AllocError> {
        let Self::Bits { last, bits, .. } = self else { unreachable!("the container is a bitset") };
        let word = &mut bits.block_mut()?[usize::from(low) / 64];
        *word = Le64::new(word.get() ^ 1 << (low % 64));
        *last = last_of(new_len);
        Ok(())
    }

    /// Tells whether the value was absent.
    #[cfg_attr(for_speed, inline(always))]
    pub fn insert(&mut self, low: u16) -> Result<bool, AllocError> {
        if let Self::Bits { last, bits, .. } = self
            && bits.is_unique()
        {
            let word = &mut bits.block_mut()?[usize::from(low) / 64];
            let absent = word.get() >> (low % 64) & 1 == 0;
            *word = Le64::new(word.get() | 1 << (low % 64));
            *last += u16::from(absent);
            return Ok(absent);
        }
        self.insert_slowly(low)
    }

    #[inline(never)]
    fn insert_slowly(&mut self, low: u16) -> Result<bool, AllocError> {
        let value = Le16::new(low);
        match self.chunk() {
            Chunk::Array(values) if values.len() < ARRAY_LIMIT as usize => {
                let appends = values.last().is_none_or(|last| last.get() < low);
                let index = if appends { values.len() } else { lower_bound(values, low) };
                if values.get(index) == Some(&value) {
                    return Ok(false);
                }
                self.splice_values(index..index, &[value])?;
            }
            chunk if chunk.contains(low) => return Ok(false),
            Chunk::Array(_) => self.replace_with::<Or>(Chunk::Array(&[value]))?,
            Chunk::Bits(_, len) => self.flip_bit(low, len + 1)?,
            Chunk::Runs(..) => _ = self.insert_range(low.into(), u32::from(low) + 1)?,
        }
        Ok(true)
    }

    /// Tells whether the value was present.
    #[inline]
    pub fn remove(&mut self, low: u16) -> Result<bool, AllocError> {
        match self.chunk() {
            Chunk::Array(values) => {
                let index = lower_bound(values, low);
                if values.get(index) != Some(&Le16::new(low)) {
                    return Ok(false);
                }
                self.splice_values(index..index + 1, &[])?;
            }
            chunk if !chunk.contains(low) => return Ok(false),
            Chunk::Bits(_, len) if len > ARRAY_LIMIT + 1 => self.flip_bit(low, len - 1)?,
            _ => _ = self.remove_range(low.into(), u32::from(low) + 1)?,
        }
        Ok(true)
    }

    /// Sets or clears a run in a bitset that stays a bitset, leaving `new_len` values.
    fn edit_bit_range(
        &mut self,
        operator: Operator,
        run: Run,
        new_len: u32,
    ) -> Result<(), AllocError> {
        let Self::Bits { last, bits, .. } = self else { unreachable!("the container is a bitset") };
        Cpu::active().edit_bit_runs(operator, bits.block_mut()?, &[run]);
        *last = last_of(new_len);
        Ok(())
    }

    /// Adds the non-empty `start..end`, and tells how many values were absent.
    pub fn insert_range(&mut self, start: u32, end: u32) -> Result<u32, AllocError> {
        let (chunk, run) = (self.chunk(), Run::new(start, end));
        let added = run.size() - chunk.count_range(start, end);
        let len = chunk.len() + added;
        match chunk {
            _ if len == CHUNK_VALUES => *self = Self::range(0, CHUNK_VALUES),
            _ if len == run.size() => *self = Self::range(start, end),
            _ if added == 0 => {}
            Chunk::Array(values) if len <= ARRAY_LIMIT && run.size() as usize <= SHORT_RANGE => {
                let new: [Le16; SHORT_RANGE] =
                    core::array::from_fn(|offset| Le16::new((start + offset as u32) as u16));
                self.splice_values(
                    values_below(values, start)..values_below(values, end),
                    &new[..run.size() as usize],
                )?;
            }
            Chunk::Bits(..) => self.edit_bit_range(Operator::Or, run, len)?,
            Chunk::Runs(runs, _) => {
                let joined = partition(runs, |run| run.end() < start)..partition(runs, |run| {
                    run.start() <= end
                });
                if runs_size(runs.len() - joined.len() + 1) > plain_size(len) {
                    self.replace_with::<Or>(Chunk::Runs(&[run], run.size()))?;
                } else {
                    let new = match &runs[joined.clone()] {
                        [] => run,
                        all @ [first, ..] => {
                            Run::new(start.min(first.start()), end.max(all[all.len() - 1].end()))
                        }
                    };
                    self.splice_runs(joined, &[new], len)?;
                }
            }
            Chunk::Array(_) => self.replace_with::<Or>(Chunk::Runs(&[run], run.size()))?,
        }
        Ok(added)
    }

    /// Removes the non-empty `start..end`, and tells how many values were present.
    pub fn remove_range(&mut self, start: u32, end: u32) -> Result<u32, AllocError> {
        let (chunk, run) = (self.chunk(), Run::new(start, end));
        let removed = chunk.count_range(start, end);
        let len = chunk.len() - removed;
        match chunk {
            _ if len == 0 => *self = Self::EMPTY,
            _ if removed == 0 => {}
            Chunk::Array(values) => {
                self.splice_values(values_below(values, start)..values_below(values, end), &[])?
            }
            Chunk::Bits(..) if len > ARRAY_LIMIT => {
                self.edit_bit_range(Operator::AndNot, run, len)?
            }
            Chunk::Bits(..) => self.replace_with::<AndNot>(Chunk::Runs(&[run], run.size()))?,
            Chunk::Runs(runs, _) => {
                let cut = runs_below(runs, start)..partition(runs, |run| run.start() < end);
                let (mut ends, mut count) = ([run; 2], 0);
                for (start, end) in
                    [(runs[cut.start].start(), start), (end, runs[cut.end - 1].end())]
                {
                    if start < end {
                        ends[count] = Run::new(start, end);
                        count += 1;
                    }
                }
                if runs_size(runs.len() - cut.len() + count) > plain_size(len) {
                    self.replace_with::<AndNot>(Chunk::Runs(&[run], run.size()))?;
                } else {
                    self.splice_runs(cut, &ends[..count], len)?;
                }
            }
        }
        Ok(removed)
    }

    /// Adds up to 4096 rising values.
    pub fn insert_sorted(&mut self, new: &[Le16], scratch: &mut Scratch) -> Result<(), AllocError> {
        match self.chunk() {
            Chunk::Array(values)
                if values.len() + new.len() <= ARRAY_LIMIT as usize
                    && values.last().map(|last| last.get())
                        < new.first().map(|first| first.get()) =>
            {
                self.splice_values(values.len()..values.len(), new)
            }
            _ => self.assign::<Or>(Chunk::Array(new), || Self::copy_of(Chunk::Array(new)), scratch),
        }
    }
}
