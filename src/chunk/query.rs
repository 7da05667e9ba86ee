//! Membership, order and neighbour queries within one chunk.

use super::Chunk;
use crate::arch::scalar::bits::for_each_mask;
use crate::arch::search::{lower_bound, partition, runs_below, runs_contain, values_contain};
use crate::arch::{BLOCK_WORDS, Block, CHUNK_VALUES, Le16, Run, Span, for_each_bit};
use crate::dispatch::Cpu;

const ONES: u64 = 0;
const ZEROS: u64 = u64::MAX;

/// The first of the `ONES` or `ZEROS` at or after `from`.
#[inline]
fn next_bit(bits: &Block, from: u32, wanted: u64) -> Option<u32> {
    let mut index = from as usize / 64;
    let mut word = (bits.get(index)?.get() ^ wanted) & u64::MAX << (from % 64);
    while word == 0 {
        index += 1;
        word = bits.get(index)?.get() ^ wanted;
    }
    Some(index as u32 * 64 + word.trailing_zeros())
}

/// The last of the `ONES` or `ZEROS` at or before `from`.
#[inline]
fn prev_bit(bits: &Block, from: u16, wanted: u64) -> Option<u32> {
    let mut index = usize::from(from) / 64;
    let mut word = (bits[index].get() ^ wanted) & u64::MAX >> (63 - from % 64);
    while word == 0 {
        index = index.checked_sub(1)?;
        word = bits[index].get() ^ wanted;
    }
    Some(index as u32 * 64 + word.ilog2())
}

/// Counts the set bits in the non-empty `start..end`.
#[inline]
pub(super) fn count_bit_range(bits: &Block, start: u32, end: u32) -> u32 {
    let (first, last) = (start as usize / 64, (end as usize - 1) / 64);
    let below = bits[first].get() & !(u64::MAX << (start % 64));
    let above = bits[last].get() & !(u64::MAX >> (end.wrapping_neg() % 64));
    if first == last {
        return (bits[first].get() ^ below ^ above).count_ones();
    }
    Cpu::active().count_bits(&bits[first..=last]) - below.count_ones() - above.count_ones()
}

/// How many of the leading values are consecutive: those whose distance from the first is their index.
fn consecutive(len: usize, distance: impl Fn(usize) -> u16) -> usize {
    let (mut low, mut high) = (0, len);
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
#[inline(always)]
pub fn values_below(values: &[Le16], end: u32) -> usize {
    u16::try_from(end).map_or(values.len(), |end| lower_bound(values, end))
}

#[inline(always)]
fn total_size(runs: &[Run]) -> u32 {
    runs.iter().fold(0, |total, run| total.wrapping_add(run.size()))
}

impl Chunk<'_> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn contains(self, low: u16) -> bool {
        match self {
            Self::Array(values) => values_contain(values, low),
            Self::Bits(bits, _) => bits[usize::from(low) / 64].get() >> (low % 64) & 1 != 0,
            Self::Runs(runs, _) => runs_contain(runs, low),
        }
    }

    /// How many values are less than `end`, which may be 65536.
    #[inline]
    pub fn count_below(self, end: u32) -> u32 {
        match self {
            Self::Array(values) => values_below(values, end) as u32,
            _ if end == 0 => 0,
            _ if end >= CHUNK_VALUES => self.len(),
            Self::Bits(bits, _) if end <= CHUNK_VALUES / 2 => count_bit_range(bits, 0, end),
            Self::Bits(bits, len) => len.wrapping_sub(count_bit_range(bits, end, CHUNK_VALUES)),
            Self::Runs(runs, _) => runs.iter().fold(0, |count, run| {
                count.wrapping_add(end.saturating_sub(run.start()).min(run.size()))
            }),
        }
    }

    /// How many values lie in the non-empty `start..end`.
    pub fn count_range(self, start: u32, end: u32) -> u32 {
        match self {
            _ if end - start == CHUNK_VALUES => self.len(),
            Self::Array(values) => {
                values_below(values, end).saturating_sub(values_below(values, start)) as u32
            }
            Self::Bits(bits, _) => count_bit_range(bits, start, end),
            Self::Runs(runs, _) => {
                let runs = &runs[runs_below(runs, start)..];
                let runs = &runs[..partition(runs, |run| run.start() < end)];
                let (Some(first), Some(last)) = (runs.first(), runs.last()) else { return 0 };
                total_size(runs).wrapping_sub(
                    start.saturating_sub(first.start()) + last.end().saturating_sub(end),
                )
            }
        }
    }

    /// The value that has `rank` values below it.
    #[inline]
    pub fn select(self, mut rank: u32) -> Option<u16> {
        match self {
            Self::Array(values) => values.get(rank as usize).map(|value| value.get()),
            Self::Bits(bits, len) => Cpu::active().select_bit(bits, len, rank),
            Self::Runs(runs, _) => runs.iter().find_map(|run| {
                let found = (rank < run.size()).then(|| (run.start() + rank) as u16);
                rank = rank.wrapping_sub(run.size());
                found
            }),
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

    pub fn next_value(self, from: u16) -> Option<u16> {
        match self {
            Self::Array(values) => values.get(lower_bound(values, from)).map(|value| value.get()),
            Self::Bits(bits, _) => next_bit(bits, from.into(), ONES).map(|bit| bit as u16),
            Self::Runs(runs, _) => {
                runs.get(runs_below(runs, from.into())).map(|run| from.max(run.start() as u16))
            }
        }
    }

    pub fn prev_value(self, from: u16) -> Option<u16> {
        match self {
            Self::Array(values) => {
                Self::Array(&values[..values_below(values, u32::from(from) + 1)]).max()
            }
            Self::Bits(bits, _) => prev_bit(bits, from, ONES).map(|bit| bit as u16),
            Self::Runs(runs, len) => {
                let started = partition(runs, |run| run.start() <= from.into());
                Self::Runs(&runs[..started], len).max().map(|last| last.min(from))
            }
        }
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
    #[inline]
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
        self.for_each_word(|index, word| for_each_bit(word, |bit| visit(index as u32 * 64 + bit)));
    }

    /// As `for_each_word`, but leaves out most of what is outside the non-empty `start..end`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn for_each_word_near(self, start: u32, end: u32, mut visit: impl FnMut(usize, u64)) {
        match self {
            Self::Array(values) => {
                Self::Array(&values[values_below(values, start)..values_below(values, end)])
                    .for_each_word(visit)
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
    #[cfg_attr(for_speed, inline(always))]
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
