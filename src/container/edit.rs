//! Inserts and removes values and ranges, in place. After a failure the values are as they were.
//!
//! Nothing here goes through the operators, so a program that only inserts and removes does not link them.

#![forbid(unsafe_code)]

use core::ops::Range;

use super::convert::{array_of, bits_of, fill_bits};
use super::{Container, FEW_RUNS, FEW_VALUES, last_of};
use crate::arch::scalar::bits::edit_bit;
use crate::arch::search::{lower_bound, runs_below};
use crate::arch::shims::select_unpredictable;
use crate::arch::tuning::{CHEAP_BRANCHES, FAST_PATHS};
use crate::arch::{CHUNK_VALUES, Le16, Operator, Run, Span};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size, runs_size, values_within};
use crate::memory::{AllocError, Payload, bug};

/// The room, 32 bytes, that values or runs get when they first outgrow their slot.
const FIRST_VALUES: usize = 16;
const FIRST_RUNS: usize = 8;
/// Runs this long, on average, are likely to be split by a removal. In shorter ones, 1 value in 8 or
/// more lies at an end, where `split_run` would search in vain.
const LONG_RUN: usize = 16;
/// With this `last` or more, a bitset that loses a value is still too large for an array.
const ABOVE_ARRAYS: u16 = ARRAY_LIMIT as u16 + 1;

/// Replaces `range` of the first `len` items with `count` new ones, which must fit.
#[inline]
pub fn splice_inline<T: Copy, const N: usize>(
    items: &mut [T; N],
    len: &mut u8,
    range: Range<usize>,
    count: usize,
    item: impl Fn(usize) -> T,
) {
    let (old, removed) = (*items, range.end - range.start);
    // Going over all of them lets the compiler unroll the loop, and do without branches.
    for index in if CHEAP_BRANCHES { range.start } else { 0 }..N {
        let (offset, after) =
            (index.wrapping_sub(range.start), (index + removed).wrapping_sub(count).min(N - 1));
        let kept = select_unpredictable(index < range.start, old[index], old[after]);
        items[index] = if offset < count { item(offset) } else { kept };
    }
    *len = (usize::from(*len) - removed + count) as u8;
}

impl Container {
    /// Replaces part of an array with `count` values from `start` on, leaving at most 4096.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn splice_values(
        &mut self,
        range: Range<usize>,
        start: u32,
        count: usize,
    ) -> Result<(), AllocError> {
        let value = |offset: usize| Le16::new((start + offset as u32) as u16);
        let removed = range.end - range.start;
        if let Self::FewValues { len, values } = self {
            if *len as usize - removed + count <= FEW_VALUES {
                splice_inline(values, len, range, count, value);
                return Ok(());
            }
            let values = Payload::with_room(
                &values[..FEW_VALUES.min(*len as usize)],
                (FEW_VALUES + count).max(FIRST_VALUES),
            )?;
            *self = Self::Array { spare: 0, last: 0, values };
        }
        let Self::Array { last, values, .. } = self else { bug() };
        let len = values.len() - removed + count;
        debug_assert!(len <= ARRAY_LIMIT as usize);
        match len {
            0 => *self = Self::EMPTY,
            _ => {
                values.splice_with(range, count, ARRAY_LIMIT as usize, value)?;
                *last = (len - 1) as u16;
            }
        }
        if count < removed {
            self.note_removal(removed, len);
        }
        Ok(())
    }

    /// Replaces some runs with up to two, leaving `len` values, which is not zero.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn splice_runs(
        &mut self,
        range: Range<usize>,
        new: [Run; 2],
        count: usize,
        len: u32,
    ) -> Result<(), AllocError> {
        let (run, removed) = (|index: usize| new[index % 2], range.end - range.start);
        if let Self::FewRuns { count: old_count, last, runs } = self {
            if usize::from(*old_count) - removed + count <= FEW_RUNS {
                splice_inline(runs, old_count, range, count, run);
                *last = last_of(len);
                return Ok(());
            }
            *self =
                Self::Runs { spare: 0, last: *last, runs: Payload::with_room(runs, FIRST_RUNS)? };
        }
        let Self::Runs { last, runs, .. } = self else { bug() };
        runs.splice_with(range, count, ARRAY_LIMIT as usize / 2, run)?;
        *last = last_of(len);
        if count < removed {
            self.give_back();
        }
        Ok(())
    }

    /// Appends to an array that has room, if the value is above all others.
    #[inline(always)]
    pub fn push_in_place(&mut self, low: u16) -> bool {
        match self {
            Self::Array { last, values, .. } if *last < ARRAY_LIMIT as u16 - 1 => {
                let is_above = values.get(*last as usize).is_some_and(|top| top.get() < low);
                let pushed = is_above && values.push_in_place(Le16::new(low));
                *last += pushed as u16;
                pushed
            }
            Self::FewValues { len: len @ 1..7, values }
                if values[*len as usize - 1].get() < low =>
            {
                values[*len as usize] = Le16::new(low);
                *len += 1;
                true
            }
            _ => false,
        }
    }

    /// Adds a value if it is above all others, and tells whether it was.
    #[cfg_attr(for_speed, inline(always))]
    pub fn push(&mut self, low: u16) -> Result<bool, AllocError> {
        let is_above = match self {
            // The value's own word and the three above it hold all that is left to check.
            Self::Bits { clear_top, bits, .. } if *clear_top >= !(low >> 8) as u8 => {
                let word = |index: usize| {
                    bits.get(usize::from(low) / 64 + index).map_or(0, |word| word.get())
                };
                word(0) >> (low % 64) | word(1) | word(2) | word(3) == 0
            }
            _ => self.end::<true>() < low,
        };
        if is_above {
            self.insert(low)?;
            self.note_top(low);
        }
        Ok(is_above)
    }

    /// Notes that no value is above `low`.
    #[inline]
    pub(super) fn note_top(&mut self, low: u16) {
        if let Self::Bits { clear_top, .. } = self {
            *clear_top = !(low >> 8) as u8;
        }
    }

    /// As `insert`, if this is a bitset that is not shared.
    #[inline(always)]
    pub fn insert_bit(&mut self, low: u16) -> Option<bool> {
        let Self::Bits { clear_top, last, bits } = self else { return None };
        let added = !edit_bit(Operator::Or, bits.get_mut()?.first_chunk_mut()?, low);
        (*last, *clear_top) = (*last + added as u16, 0);
        Some(added)
    }

    /// Tells whether the value was absent.
    #[cfg_attr(for_speed, inline(always))]
    pub fn insert(&mut self, low: u16) -> Result<bool, AllocError> {
        if let Some(added) = self.insert_bit(low) {
            return Ok(added);
        } else if self.push_in_place(low) {
            return Ok(true);
        }
        self.insert_by_search(low)
    }

    #[inline(never)]
    fn insert_by_search(&mut self, low: u16) -> Result<bool, AllocError> {
        let values: &[Le16] = match self {
            Self::Array { values, last, .. } if *last < ARRAY_LIMIT as u16 - 1 => values,
            Self::FewValues { len, values } => &values[..FEW_VALUES.min(*len as usize)],
            _ => return Ok(self.edit_range(low.into(), u32::from(low) + 1, true)? > 0),
        };
        // With a search for them, falling inserts take 1.5 times as long.
        let is_least = FAST_PATHS && values.first().is_some_and(|least| low < least.get());
        let index = if is_least { 0 } else { lower_bound(values, low) };
        if index < values.len() && values[index].get() == low {
            return Ok(false);
        }
        self.splice_values(index..index, low as u32, 1)?;
        Ok(true)
    }

    /// Tells whether the value was present.
    #[cfg_attr(for_speed, inline(always))]
    pub fn remove(&mut self, low: u16) -> Result<bool, AllocError> {
        if let Self::Bits { last: last @ ABOVE_ARRAYS.., bits, .. } = self {
            if let Some(bits) = bits.get_mut().and_then(<[_]>::first_chunk_mut) {
                let removed = edit_bit(Operator::AndNot, bits, low);
                *last -= u16::from(removed);
                return Ok(removed);
            }
        }
        self.remove_by_search(low)
    }

    #[inline(never)]
    fn remove_by_search(&mut self, low: u16) -> Result<bool, AllocError> {
        let values = match self.chunk() {
            Chunk::Array(values) => values,
            chunk => {
                let is_done = match chunk {
                    Chunk::Runs([first, ..], _) if first.start() == low.into() => {
                        self.trim_run::<false>(1)
                    }
                    Chunk::Runs(..) => FAST_PATHS && self.split_run(low)?,
                    _ => false,
                };
                return Ok(is_done || self.edit_range(low.into(), u32::from(low) + 1, false)? > 0);
            }
        };
        let index =
            if values.first() == Some(&Le16::new(low)) { 0 } else { lower_bound(values, low) };
        if values.get(index) != Some(&Le16::new(low)) {
            return Ok(false);
        }
        self.splice_values(index..index + 1, 0, 0).map(|()| true)
    }

    /// Adds the non-empty `start..end`, and tells how many values were absent.
    ///
    /// As in `roaring`, only a range that is alone in its chunk or fills it up makes a run.
    #[cfg_attr(for_speed, inline)]
    pub fn insert_range(&mut self, start: u32, end: u32) -> Result<u32, AllocError> {
        let before = self.len();
        if before == 0 || end - start == CHUNK_VALUES {
            *self = Self::range(start, end);
            return Ok(end - start - before);
        }
        let is_appended = FAST_PATHS && self.append_run(start, end);
        let added = if is_appended { end - start } else { self.edit_range(start, end, true)? };
        if before + added == CHUNK_VALUES {
            *self = Self::range(0, CHUNK_VALUES);
        }
        Ok(added)
    }

    /// Makes the non-empty `start..end` present or absent, and tells how many values changed. It
    /// makes no runs where there were none.
    pub fn edit_range(&mut self, start: u32, end: u32, present: bool) -> Result<u32, AllocError> {
        debug_assert!(start < end && end <= CHUNK_VALUES);
        let (chunk, size) = (self.chunk(), end - start);
        let (within, found) = match chunk {
            Chunk::Runs(..) => return self.edit_runs(start, end, present),
            Chunk::Array(values) => {
                let within = values_within(values, start, end);
                (within.clone(), within.len() as u32)
            }
            Chunk::Bits(..) => (0..0, chunk.count_range(start, end)),
        };
        let (changed, kept) = if present { (size - found, size) } else { (found, 0) };
        let len = chunk.len() - found + kept;
        match (chunk, len > ARRAY_LIMIT) {
            _ if changed == 0 => {}
            _ if len == 0 => *self = Self::EMPTY,
            (Chunk::Array(_), false) => self.splice_values(within, start, kept as usize)?,
            (_, false) => *self = array_of(chunk, start..end, len)?,
            (_, true) => {
                if let Chunk::Array(_) = chunk {
                    *self = Self::Bits { clear_top: 0, last: 0, bits: bits_of(chunk)? };
                }
                let Self::Bits { clear_top, last, bits } = self else { bug() };
                fill_bits(bits.block_mut()?, start, end, present);
                (*clear_top, *last) = (0, last_of(len));
            }
        }
        Ok(changed)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn edit_runs(&mut self, start: u32, end: u32, present: bool) -> Result<u32, AllocError> {
        let Chunk::Runs(runs, old_len) = self.chunk() else { bug() };
        // Runs that only touch a new one are joined to it.
        let (low, high) =
            (start.saturating_sub(present.into()), CHUNK_VALUES.min(end + u32::from(present)));
        // Edits mostly come at an end.
        let first = match runs {
            [.., top] if top.start() <= low => runs.len() - usize::from(top.end() > low),
            [bottom, ..] if low < bottom.end() => 0,
            _ => runs_below(runs, low),
        };
        let reached =
            first..first + runs.iter().skip(first).take_while(|run| run.start() < high).count();
        let (mut found, mut from, mut to) = (0, start, end);
        for run in runs.get(reached.clone()).unwrap_or_else(|| bug()) {
            found += run.end().min(end) - run.start().max(start);
            (from, to) = (from.min(run.start()), to.max(run.end()));
        }
        let (changed, len) = if present {
            (end - start - found, old_len + (end - start - found))
        } else {
            (found, old_len - found)
        };
        let (mut new, mut count) = ([Run::new(from, to); 2], usize::from(present));
        for (from, to) in [(from, start), (end, to)] {
            if from < to && !present {
                new[count % 2] = Run::new(from, to);
                count += 1;
            }
        }
        if changed == 0 {
        } else if len == 0 {
            *self = Self::EMPTY;
        } else if runs_size(runs.len() - reached.len() + count) < plain_size(len) {
            self.splice_runs(reached, new, count, len)?;
        } else {
            self.remove_runs()?;
            self.edit_range(start, end, present)?;
        }
        Ok(changed)
    }

    /// Adds `start..end` to runs that end before it, if that takes no allocation. Without it, inserting
    /// rising ranges takes 1.6 times as long.
    #[inline]
    fn append_run(&mut self, start: u32, end: u32) -> bool {
        let Self::Runs { last, runs, .. } = self else { return false };
        let (count, len) = (runs.len(), u32::from(*last) + 1 + (end - start));
        let appends = match runs.get_mut() {
            Some([.., top]) if top.end() == start => {
                *top = Run::new(top.start(), end);
                true
            }
            Some([.., top]) if top.end() < start && runs_size(count + 1) < plain_size(len) => {
                runs.push_in_place(Run::new(start, end))
            }
            _ => false,
        };
        if appends {
            *last = last_of(len);
        }
        appends
    }

    /// Takes a value out of the middle of a run, if another run keeps them the smallest form.
    /// Without it, deleting scattered rows from a range takes 1.75 times as long.
    #[inline]
    fn split_run(&mut self, low: u16) -> Result<bool, AllocError> {
        let Self::Runs { last, runs, .. } = self else { return Ok(false) };
        let (top, low) = (runs.len() - 1, u32::from(low));
        let at = match runs[top].start() <= low {
            true => top,
            // In short runs a value mostly lies at an end, and the search would be made twice.
            false if usize::from(*last) < LONG_RUN * top => return Ok(false),
            false => runs_below(runs, low),
        };
        let run = runs[at];
        let splits = run.start() < low
            && low + 1 < run.end()
            && runs_size(top + 2) < plain_size((*last).into());
        if splits {
            let halves = [Run::new(run.start(), low), Run::new(low + 1, run.end())];
            runs.splice_with(at..at + 1, 2, ARRAY_LIMIT as usize / 2, |half| halves[half % 2])?;
            *last -= 1;
        }
        Ok(splits)
    }

    /// Appends rising values to an array, if they are above all others and fit. Spare room is
    /// added up to `usual_limit` values. With a merge instead, `append` takes 1.8 times as long.
    pub fn try_append(&mut self, new: &[Le16], usual_limit: usize) -> Result<bool, AllocError> {
        let Self::Array { last, values, .. } = self else { return Ok(false) };
        let len = values.len();
        let appends =
            len + new.len() <= ARRAY_LIMIT as usize && values[len - 1].get() < new[0].get();
        if appends {
            values.splice(len..len, new, usual_limit)?;
            *last = last_of(values.len() as u32);
        }
        Ok(appends)
    }
}
