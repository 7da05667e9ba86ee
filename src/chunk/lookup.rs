//! Membership, order and neighbours within one chunk.
//!
//! Arrays and runs are searched. A bitset is scanned a limb at a time, and a cache line at a time where it
//! has nothing.

use core::ops::Range;

use super::{Chunk, SHORT_LIST};
use crate::arch::facing::{BACK, FRONT};
use crate::arch::scalar::bits::{for_each_mask, has_bit};
use crate::arch::scalar::runs::summarize_runs;
use crate::arch::search::{
    lower_bound, partition, runs_below, runs_contain, runs_from, values_contain, values_from,
};
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{
    BLOCK_WORDS, Block, CHUNK_VALUES, LIMB_BITS, Le16, Le64, Limb, Line, Run, RunSummary, Span,
    for_each_bit, limbs,
};
use crate::dispatch::Cpu;

const ONES: usize = 0;
const ZEROS: usize = usize::MAX;

/// How many limbs fill a cache line.
const LINE_LIMBS: usize = size_of::<Line>() / size_of::<Limb>();

/// Whether any bit of a cache line is one of the `ONES` or `ZEROS`. The loop vectorizes. Without this
/// step, `max` takes 1.7 times as long, and draining a bitset from the front almost six times.
#[inline]
fn has_any(line: &[Limb], wanted: usize) -> bool {
    line.iter().fold(0, |any, limb| any | (limb.get() ^ wanted)) != 0
}

/// The first of the `ONES` or `ZEROS` at or after `from`.
#[cfg_attr(for_speed, inline)]
fn next_bit(bits: &Block, from: u32, wanted: usize) -> Option<u32> {
    let (limbs, mut index) = (limbs(bits), from as usize / LIMB_BITS);
    let mut limb = (limbs.get(index)?.get() ^ wanted) & usize::MAX << (from % usize::BITS);
    while limb == 0 {
        index += 1;
        while FAST_PATHS
            && index % LINE_LIMBS == 0
            && !has_any(limbs.get(index..index + LINE_LIMBS)?, wanted)
        {
            index += LINE_LIMBS;
        }
        limb = limbs.get(index)?.get() ^ wanted;
    }
    Some(index as u32 * usize::BITS + limb.trailing_zeros())
}

#[inline]
pub(super) fn next_one(bits: &Block, from: u32) -> Option<u32> {
    next_bit(bits, from, ONES)
}

#[inline]
pub(super) fn prev_one(bits: &Block, from: u16) -> Option<u32> {
    prev_bit(bits, from, ONES)
}

/// The last of the `ONES` or `ZEROS` at or before `from`.
#[cfg_attr(for_speed, inline)]
fn prev_bit(bits: &Block, from: u16, wanted: usize) -> Option<u32> {
    let (limbs, mut index) = (limbs(bits), usize::from(from) / LIMB_BITS);
    let mut limb = (limbs[index].get() ^ wanted) & usize::MAX >> (usize::from(!from) % LIMB_BITS);
    while limb == 0 {
        while FAST_PATHS
            && index % LINE_LIMBS == 0
            && !has_any(&limbs[index.checked_sub(LINE_LIMBS)?..index], wanted)
        {
            index -= LINE_LIMBS;
        }
        index = index.checked_sub(1)?;
        limb = limbs[index].get() ^ wanted;
    }
    Some(index as u32 * usize::BITS + limb.ilog2())
}

/// Counts the set bits in the non-empty `start..end`.
#[cfg_attr(for_speed, inline)]
pub(super) fn count_bit_range(bits: &Block, start: u32, end: u32) -> u32 {
    let (first, last) = (usize::from(start as u16) / 64, usize::from((end - 1) as u16) / 64);
    let words = bits.get(first..last + 1).unwrap_or_default();
    let below = bits[first].get() & !(u64::MAX << (start % 64));
    let above = bits[last].get() & !(u64::MAX >> (end.wrapping_neg() % 64));
    count_words(words) - count_words(&[below, above].map(Le64::new))
}

#[cfg_attr(small_flash, inline(never))]
fn count_words(words: &[Le64]) -> u32 {
    Cpu::active().count_bits(words)
}

/// How many of the leading values are consecutive: those whose distance from the first is their index.
#[cfg_attr(for_speed, inline)]
fn consecutive(len: usize, distance: impl Fn(usize) -> u16) -> usize {
    // Most stretches are short, so the bounds are found by doubling.
    let (mut low, mut high) = (0, 0);
    while high < len && usize::from(distance(high)) == high {
        (low, high) = (high + 1, (2 * high + 1).min(len));
    }
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if usize::from(distance(middle)) == middle {
            (middle + 1, high)
        } else {
            (low, middle)
        };
    }
    low
}

/// How many values are less than `end`, which may be 65536.
#[inline]
pub fn values_below(values: &[Le16], end: u32) -> usize {
    let Ok(end) = u16::try_from(end) else { return values.len() };
    lower_bound(values, end)
}

/// The indexes of the values in `start..end`.
#[inline]
pub fn values_within(values: &[Le16], start: u32, end: u32) -> Range<usize> {
    let first = values_below(values, start);
    first..u16::try_from(end).map_or(values.len(), |end| values_from::<FRONT>(values, first, end))
}

/// The indexes of the runs that reach into the non-empty `start..end`.
#[inline]
pub fn runs_within(runs: &[Run], start: u32, end: u32) -> Range<usize> {
    let first = if start == 0 { 0 } else { runs_below(runs, start) };
    let last = runs_from::<FRONT>(runs, first, (end - 1) as u16);
    first..last + usize::from(runs.get(last).is_some_and(|run| run.start() < end))
}

#[inline]
pub(super) fn total_size(runs: &[Run]) -> u32 {
    runs.iter().fold(0, |total, run| total.wrapping_add(run.size()))
}

#[cfg_attr(for_speed, inline)]
fn select_in_runs(mut runs: &[Run], mut rank: u32) -> Option<u16> {
    // Whole groups are summed by vector code, and passed with one branch each. Without that, `nth`
    // takes a tenth longer.
    while let Some((group, rest)) = runs.split_first_chunk::<16>().filter(|_| FAST_PATHS) {
        let Some(more) = rank.checked_sub(total_size(group)) else { break };
        (runs, rank) = (rest, more);
    }
    runs.iter().find_map(|run| {
        let found = (rank < run.size()).then(|| (run.start() + rank) as u16);
        rank = rank.wrapping_sub(run.size());
        found
    })
}

/// How many values some runs have, and how close they come.
#[cfg_attr(for_speed, inline(always))]
pub fn summarize(runs: &[Run]) -> RunSummary {
    if FAST_PATHS && runs.len() < SHORT_LIST {
        summarize_runs(runs)
    } else {
        Cpu::active().summarize_runs(runs)
    }
}

impl Chunk<'_> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn contains(self, low: u16) -> bool {
        match self {
            // Three comparisons cost less than a call, with which `contains` on views takes 12% longer.
            Self::Array(values @ [_, ..]) if FAST_PATHS && values.len() <= 3 => {
                let is_at = |index: usize| values[index].get() == low;
                is_at(0) | is_at(values.len() / 2) | is_at(values.len() - 1)
            }
            Self::Array(values) => values_contain(values, low),
            Self::Bits(bits, _) => has_bit(bits, low),
            Self::Runs(runs, _) => runs_contain(runs, low),
        }
    }

    /// How many values are less than `end`, which may be 65536.
    #[cfg_attr(for_speed, inline)]
    pub fn count_below(self, end: u32) -> u32 {
        match self {
            Self::Array(values) => values_below(values, end) as u32,
            _ if end == 0 => 0,
            _ if end >= CHUNK_VALUES => self.len(),
            Self::Bits(bits, _) if end <= CHUNK_VALUES / 2 => count_bit_range(bits, 0, end),
            Self::Bits(bits, len) => len.wrapping_sub(count_bit_range(bits, end, CHUNK_VALUES)),
            Self::Runs(runs, len) => {
                let (below, above) = runs.split_at(runs_below(runs, end));
                let part = above.first().map_or(0, |run| end.saturating_sub(run.start()));
                let whole = if below.len() <= above.len() {
                    total_size(below)
                } else {
                    len.wrapping_sub(total_size(above))
                };
                whole.wrapping_add(part)
            }
        }
    }

    /// How many values lie in the non-empty `start..end`.
    pub fn count_range(self, start: u32, end: u32) -> u32 {
        match self {
            _ if end - start == CHUNK_VALUES => self.len(),
            Self::Array(values) => values_within(values, start, end).len() as u32,
            Self::Bits(bits, _) => count_bit_range(bits, start, end),
            Self::Runs(runs, _) => {
                let runs = &runs[runs_within(runs, start, end)];
                let (Some(first), Some(last)) = (runs.first(), runs.last()) else { return 0 };
                total_size(runs).wrapping_sub(
                    start.saturating_sub(first.start()) + last.end().saturating_sub(end),
                )
            }
        }
    }

    /// Whether every value of the non-empty `start..end` is there.
    #[cfg_attr(for_speed, inline)]
    pub fn contains_range(self, start: u32, end: u32) -> bool {
        match self {
            _ if self.len() < end - start => false,
            Self::Array(values) => {
                let last = values_below(values, start) + (end - start - 1) as usize;
                values.get(last).is_some_and(|value| value.end() == end)
            }
            Self::Bits(bits, _) => next_bit(bits, start, ZEROS).is_none_or(|gap| gap >= end),
            Self::Runs(..) => {
                self.next_absent(start as u16).is_none_or(|gap| u32::from(gap) >= end)
            }
        }
    }

    /// The value that has `rank` values above it.
    #[inline]
    pub fn select_back(self, mut rank: u32) -> Option<u16> {
        match self {
            Self::Runs(runs, _) => runs.iter().rev().find_map(|run| {
                let found = (rank < run.size()).then(|| (run.end() - 1 - rank) as u16);
                rank = rank.wrapping_sub(run.size());
                found
            }),
            _ => self.select(self.len().checked_sub(rank + 1)?),
        }
    }

    /// The value that has `rank` values below it.
    #[cfg_attr(for_speed, inline(always))]
    pub fn select(self, rank: u32) -> Option<u16> {
        match self {
            Self::Array(values) => values.get(rank as usize).map(|value| value.get()),
            Self::Bits(bits, len) => Cpu::active().select_bit(bits, len, rank),
            Self::Runs(runs, _) => select_in_runs(runs, rank),
        }
    }

    #[inline]
    pub fn min(self) -> Option<u16> {
        match self {
            Self::Array(values) => values.first().map(|value| value.get()),
            Self::Bits(bits, _) => next_bit(bits, 0, ONES).map(|bit| bit as u16),
            Self::Runs(runs, _) => runs.first().map(|run| run.start() as u16),
        }
    }

    #[inline]
    pub fn max(self) -> Option<u16> {
        match self {
            Self::Array(values) => values.last().map(|value| value.get()),
            Self::Bits(bits, _) => prev_bit(bits, u16::MAX, ONES).map(|bit| bit as u16),
            Self::Runs(runs, _) => runs.last().map(|run| (run.end() - 1) as u16),
        }
    }

    #[inline]
    pub fn next_value(self, from: u16) -> Option<u16> {
        self.seek::<FRONT>(from, &mut 0).map(|value| value as u16)
    }

    #[cfg_attr(for_speed, inline)]
    pub fn prev_value(self, from: u16) -> Option<u16> {
        self.seek::<BACK>(!from, &mut 0).map(|value| !value as u16)
    }

    pub fn next_absent(self, from: u16) -> Option<u16> {
        let absent = match self {
            Self::Array(values) => {
                let values = &values[lower_bound(values, from)..];
                u32::from(from)
                    + consecutive(values.len(), |index| values[index].get().wrapping_sub(from))
                        as u32
            }
            Self::Bits(bits, _) => next_bit(bits, from.into(), ZEROS)?,
            Self::Runs(runs, _) => {
                let mut absent = u32::from(from);
                for run in &runs[runs_below(runs, absent)..] {
                    if run.start() > absent {
                        break;
                    }
                    absent = absent.max(run.end());
                }
                absent
            }
        };
        absent.try_into().ok()
    }

    pub fn prev_absent(self, from: u16) -> Option<u16> {
        match self {
            Self::Array(values) => {
                let len = values_below(values, u32::from(from) + 1);
                from.checked_sub(consecutive(len, |back| {
                    from.wrapping_sub(values[len - 1 - back].get())
                }) as u16)
            }
            Self::Bits(bits, _) => prev_bit(bits, from, ZEROS).map(|bit| bit as u16),
            Self::Runs(runs, _) => {
                let mut absent = from;
                for run in runs[..partition(runs, |run| run.start() <= from.into())].iter().rev() {
                    if run.end() <= absent.into() {
                        break;
                    }
                    absent = absent.min((run.start() as u16).checked_sub(1)?);
                }
                Some(absent)
            }
        }
    }

    /// Calls `visit` with the start and end of each maximal stretch of values, whatever the form.
    #[cfg_attr(for_speed, inline)]
    pub fn for_each_stretch(self, mut visit: impl FnMut(u32, u32)) {
        fn join<S: Span>(spans: &[S], mut visit: impl FnMut(u32, u32)) {
            for stretch in spans.chunk_by(|a, b| a.end() == b.start()) {
                visit(stretch[0].start(), stretch[stretch.len() - 1].end());
            }
        }
        match self {
            Self::Array(values) => join(values, visit),
            Self::Runs(runs, _) => join(runs, visit),
            Self::Bits(bits, _) => {
                let mut end = 0;
                while let Some(start) = next_bit(bits, end, ONES) {
                    end = next_bit(bits, start, ZEROS).unwrap_or(CHUNK_VALUES);
                    visit(start, end);
                }
            }
        }
    }

    /// Calls `visit` with each value, in order.
    #[inline]
    pub fn for_each_value(self, mut visit: impl FnMut(u32)) {
        match self {
            Self::Array(values) => values.iter().for_each(|value| visit(value.start())),
            Self::Runs(runs, _) => {
                runs.iter().for_each(|run| (run.start()..run.end()).for_each(&mut visit))
            }
            Self::Bits(..) => self.for_each_word(|index, word| {
                for_each_bit(word, |bit| visit(index as u32 * 64 + bit))
            }),
        }
    }

    /// As `for_each_word`, but leaves out most of what is outside the non-empty `start..end`.
    #[inline]
    pub fn for_each_word_near(self, start: u32, end: u32, mut visit: impl FnMut(usize, u64)) {
        match self {
            Self::Array(values) => {
                Self::Array(&values[values_within(values, start, end)]).for_each_word(visit)
            }
            Self::Bits(bits, _) => {
                for_each_mask(start, end, |index, _| visit(index, bits[index].get()))
            }
            Self::Runs(runs, _) => {
                for run in
                    runs[runs_below(runs, start)..].iter().take_while(|run| run.start() < end)
                {
                    for_each_mask(run.start().max(start), run.end().min(end), &mut visit);
                }
            }
        }
    }

    /// Calls `visit` with the index and some of the bits of a word, until it has had all the values.
    #[inline]
    pub fn for_each_word(self, mut visit: impl FnMut(usize, u64)) {
        match self {
            Self::Array(values) => {
                values.iter().for_each(|value| {
                    visit(usize::from(value.get()) / 64, 1 << (value.get() % 64))
                });
            }
            Self::Bits(bits, _) => {
                (0..BLOCK_WORDS).for_each(|index| visit(index, bits[index].get()))
            }
            Self::Runs(runs, _) => {
                runs.iter().for_each(|run| for_each_mask(run.start(), run.end(), &mut visit))
            }
        }
    }
}
