//! Steps through a chunk's values from either end, one at a time or in batches.
//!
//! From the back, arguments and results are those of the [mirror image](crate::arch::facing), unless
//! a method says otherwise. A hint, `at`, is a number of array values or of runs that have surely been
//! passed. It saves a search, and 0 is always right.

use super::Chunk;
use super::lookup::{next_one, prev_one};
use crate::arch::facing::{self, mirror};
use crate::arch::search::{runs_from, values_from};
use crate::arch::tuning::{CHEAP_BRANCHES, FAST_PATHS};
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Skip, Span, Writer};
use crate::dispatch::Cpu;

/// A target within one such share of a bitset's values is walked to, and a further one found by rank.
/// By rank alone, taking every 100th value takes almost six times as long.
const NEAR_SHARE: u32 = 16;

/// Shorter arrays are decoded in line. At 0, a page of values takes 5% longer. It stays for the rule
/// that tiny arrays make no indirect call.
const SHORT_ARRAY: usize = 8;

/// Appends `high | value` for as many values as fit.
#[cfg_attr(for_speed, inline(always))]
pub fn decode_array<const BACK: bool>(values: &[Le16], high: u32, out: &mut Writer<'_, u32>) {
    match out.spare().min(values.len()) {
        len @ ..SHORT_ARRAY if FAST_PATHS => out.extend_with(len, |passed| {
            high | values[facing::index_of::<BACK>(values.len(), passed)].start()
        }),
        _ => Cpu::active().decode_array::<BACK>(values, high, out),
    }
}

/// Appends the spans from `at` on as pairs of a start and an end, joining those that touch. Tells
/// whether it took all.
#[cfg_attr(for_speed, inline(always))]
fn push_spans<const BACK: bool, S: Span>(
    spans: &[S],
    at: usize,
    low: u16,
    high: u32,
    out: &mut Writer<'_, u32>,
) -> bool {
    let left = facing::rest::<BACK, _>(spans, at);
    let (spans, rest) = facing::split::<BACK, _>(left, left.len().min(out.spare() / 2));
    let Some(&first) = facing::item::<BACK, _>(spans, 0) else { return rest.is_empty() };
    push_edge(high | facing::start::<BACK>(first).max(low.into()), out);
    let (mut end, mut others) =
        (facing::end::<BACK>(first), facing::rest::<BACK, _>(spans, 1).iter());
    while let Some(&span) = if BACK { others.next_back() } else { others.next() } {
        let start = facing::start::<BACK>(span);
        // Whether a value starts a stretch is a coin toss, so a large CPU always writes both.
        if !CHEAP_BRANCHES || start != end {
            out.extend_from_prefix([high | end, high | start], 2 * usize::from(start != end));
        }
        end = facing::end::<BACK>(span);
    }
    out.push(high.wrapping_add(end));
    rest.is_empty()
}

/// Starts a stretch, or takes the last one up again if it ends there.
#[inline]
fn push_edge(start: u32, out: &mut Writer<'_, u32>) {
    let len = out.len();
    if out.written().last() == Some(&start) { out.truncate(len - 1) } else { out.push(start) }
}

/// The words that have the bits before `end`.
#[inline]
fn words_before<const BACK: bool>(bits: &Block, end: u32) -> &[Le64] {
    facing::nearest::<BACK, _>(bits, bits.len().min(end.div_ceil(64) as usize))
}

impl Chunk<'_> {
    /// The first value that is at least `low`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn seek<const BACK: bool>(self, low: u16, at: &mut usize) -> Option<u32> {
        match self {
            Self::Array(values) => {
                *at = values_from::<BACK>(values, *at, low);
                facing::item::<BACK, _>(values, *at).map(|&value| facing::start::<BACK>(value))
            }
            Self::Bits(bits, _) if BACK => prev_one(bits, !low).map(|bit| bit ^ 0xFFFF),
            Self::Bits(bits, _) => next_one(bits, low.into()),
            Self::Runs(runs, _) => {
                *at = runs_from::<BACK>(runs, *at, low);
                facing::item::<BACK, _>(runs, *at)
                    .map(|&run| facing::start::<BACK>(run).max(low.into()))
            }
        }
    }

    /// The end of the stretch that `seek` has just found `first` in.
    #[inline]
    pub fn stretch_end<const BACK: bool>(self, first: u16, mut at: usize) -> u32 {
        match self {
            Self::Array(values) => match facing::item::<BACK, _>(values, at + 1) {
                Some(&next) if facing::start::<BACK>(next) == u32::from(first) + 1 => {}
                _ => return u32::from(first) + 1,
            },
            Self::Runs(runs, _) => {
                let mut end = u32::from(first);
                while let Some(&run) = facing::item::<BACK, _>(runs, at)
                    .filter(|&&run| facing::start::<BACK>(run) <= end)
                {
                    (end, at) = (facing::end::<BACK>(run), at + 1);
                }
                return end;
            }
            Self::Bits(..) => {}
        }
        let absent = if BACK { self.prev_absent(!first) } else { self.next_absent(first) };
        absent.map_or(CHUNK_VALUES, |low| mirror::<BACK, _>(low).into())
    }

    /// The value that comes `count` after the first from `low` on.
    #[cfg_attr(for_speed, inline(always))]
    pub fn skip<const BACK: bool>(self, low: u16, at: &mut usize, count: u32) -> Skip {
        let start = u32::from(low);
        match self {
            Self::Array(values) => {
                let first = values_from::<BACK>(values, *at, low);
                *at = first + count as usize;
                let found = facing::item::<BACK, _>(values, *at);
                Skip::new(
                    found.map(|&value| facing::start::<BACK>(value)),
                    (values.len() - first) as u32,
                )
            }
            Self::Bits(..) if BACK => {
                let left = self.count_below(CHUNK_VALUES - start);
                let found = left.checked_sub(count + 1).and_then(|rank| self.select(rank));
                Skip::new(found.map(|value| u32::from(!value)), left)
            }
            Self::Bits(bits, len) if count * NEAR_SHARE < len => {
                Cpu::active().skip_bits(bits, start, count)
            }
            Self::Bits(_, len) => {
                let below = self.count_below(start);
                Skip::new(self.select(below + count).map(u32::from), len.saturating_sub(below))
            }
            Self::Runs(runs, _) => {
                let mut rest = count;
                *at = runs_from::<BACK>(runs, *at, low);
                while let Some(&run) = facing::item::<BACK, _>(runs, *at) {
                    let first = facing::start::<BACK>(run).max(start);
                    match rest.checked_sub(facing::end::<BACK>(run).saturating_sub(first)) {
                        Some(more) => (rest, *at) = (more, *at + 1),
                        None => return Skip::Found(first + rest),
                    }
                }
                Skip::Ended(count - rest)
            }
        }
    }

    /// Appends the values from `low` on, and tells whether none below `end` is left. Some from `end`
    /// on may come too, and the rest of `out` may be overwritten.
    ///
    /// What it appends is `high | value`, and neither is a mirror image.
    #[cfg_attr(for_speed, inline(always))]
    pub fn decode<const BACK: bool>(
        self,
        low: u16,
        end: u32,
        at: &mut usize,
        high: u32,
        out: &mut Writer<'_, u32>,
    ) -> bool {
        match self {
            Self::Array(values) => {
                let first = values_from::<BACK>(values, *at, low);
                let left = facing::rest::<BACK, _>(values, first);
                let len = out.spare().min(left.len());
                decode_array::<BACK>(left, high, out);
                *at = first + len;
                len == left.len()
            }
            Self::Bits(bits, _) => {
                let mut bit = low.into();
                Cpu::active().decode_bits::<BACK>(
                    words_before::<BACK>(bits, end),
                    &mut bit,
                    high,
                    out,
                );
                bit >= end
            }
            Self::Runs(runs, _) => {
                let first = runs_from::<BACK>(runs, *at, low);
                let offset = facing::item::<BACK, _>(runs, first).map_or(0, |&run| {
                    u32::from(low).saturating_sub(facing::start::<BACK>(run)).min(run.size() - 1)
                });
                let mut position = (first as u32) << 16 | offset;
                Cpu::active().decode_runs::<BACK>(runs, &mut position, high, out);
                *at = (position >> 16) as usize;
                *at >= runs.len()
            }
        }
    }

    /// As `decode`, for the start and the end of each stretch, which are mirror images as `high` is.
    /// If values are left, the last stretch may be cut short, or lack its end.
    #[cfg_attr(for_speed, inline(always))]
    pub fn decode_edges<const BACK: bool>(
        self,
        low: u16,
        end: u32,
        at: &mut usize,
        high: u32,
        out: &mut Writer<'_, u32>,
    ) -> bool {
        // A short window would otherwise decode a whole batch of what lies beyond it, and `gaps` would
        // take 1.17 times as long.
        let last = (FAST_PATHS && end < CHUNK_VALUES).then(|| (end - 1) as u16);
        match self {
            Self::Array(values) => {
                if low > 0 {
                    *at = values_from::<BACK>(values, *at, low);
                }
                let within =
                    last.map_or(values.len(), |last| values_from::<BACK>(values, *at, last) + 1);
                push_spans::<BACK, _>(
                    facing::nearest::<BACK, _>(values, within),
                    *at,
                    low,
                    high,
                    out,
                )
            }
            Self::Runs(runs, _) => {
                if low > 0 {
                    *at = runs_from::<BACK>(runs, *at, low);
                }
                let within = last.map_or(runs.len(), |last| runs_from::<BACK>(runs, *at, last) + 1);
                push_spans::<BACK, _>(facing::nearest::<BACK, _>(runs, within), *at, low, high, out)
            }
            Self::Bits(bits, _) => {
                let (mut bit, words) = (low.into(), words_before::<BACK>(bits, end));
                // The kernel cannot join a stretch to one from the chunk before.
                if out.written().last() == Some(&(high | bit)) {
                    return false;
                }
                Cpu::active().decode_edges::<BACK>(words, &mut bit, high, out);
                let is_done = bit >= end && !out.is_full();
                if is_done && out.len() % 2 == 1 {
                    out.push(high.wrapping_add(64 * words.len() as u32));
                }
                is_done
            }
        }
    }
}
