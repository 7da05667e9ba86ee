//! Lookups in the chunks of one set. Ranges are inclusive and not empty.
//!
//! A lookup searches the keys for a chunk, and asks that chunk. One that counts, such as `rank`, also adds
//! up the lengths of the chunks on one side, without reading their payloads.

use core::fmt::{self, Formatter};
use core::hash::Hasher;
use core::ops::Range;

use super::{Chunks, clip, key_of, split};
use crate::arch::CHUNK_VALUES;
use crate::arch::shims::select_unpredictable;
use crate::arch::tuning::{CHEAP_BRANCHES, FAST_PATHS};
use crate::borrowed::{BACK, FRONT};
use crate::chunk::{Chunk, values_within};

/// Going over this many chunks without a branch costs less than mispredicting where to stop. At 0,
/// `rank` and `select` take a tenth longer, and on tiny sets 1.6 times as long. At 16 they take the same.
const FEW_CHUNKS: usize = 8;

#[inline(always)]
pub fn contains<'a>(set: impl Chunks<'a>, value: u32) -> bool {
    let (key, low) = split(value);
    let Some(index) = set.position(key) else { return false };
    set.chunk_contains(index, low)
}

pub fn contains_many<'a>(set: impl Chunks<'a>, values: &[u32], found: &mut [bool]) {
    // An absent key is not kept: in a sparse set, whether it comes again is a coin toss.
    let mut last: Option<(u16, Chunk<'a>)> = None;
    for (&value, found) in values.iter().zip(found) {
        let (key, low) = split(value);
        let chunk = match last {
            Some((last_key, chunk)) if last_key == key => Some(chunk),
            _ => set.position(key).map(|index| last.insert((key, set.chunk(index))).1),
        };
        *found = chunk.is_some_and(|chunk| chunk.contains(low));
    }
}

#[inline(always)]
pub fn min<'a>(set: impl Chunks<'a>) -> Option<u32> {
    set.count().checked_sub(1)?;
    Some(set.high(0) | u32::from(set.end::<FRONT>(0)))
}

#[inline(always)]
pub fn max<'a>(set: impl Chunks<'a>) -> Option<u32> {
    let index = set.count().checked_sub(1)?;
    Some(set.high(index) | u32::from(set.end::<BACK>(index)))
}

/// The number of values in some whole chunks.
#[inline]
pub fn total_of<'a>(set: impl Chunks<'a>, indexes: Range<usize>) -> u64 {
    indexes.map(|index| u64::from(set.chunk_len(index))).sum()
}

/// The index of `key` or of the place for it, and how many values come before that.
#[inline(always)]
fn find_key<'a>(set: impl Chunks<'a>, key: u16) -> (Result<usize, usize>, u64) {
    if !CHEAP_BRANCHES && set.count() <= FEW_CHUNKS {
        let (mut index, mut before) = (0, 0);
        for chunk in 0..set.count() {
            index += usize::from(set.key(chunk) < key);
            before += select_unpredictable(set.key(chunk) < key, set.chunk_len(chunk), 0);
        }
        let is_there = index < set.count() && set.key(index) == key;
        return (if is_there { Ok(index) } else { Err(index) }, before.into());
    }
    let found @ (Ok(index) | Err(index)) = set.find(key);
    // The total is known, so only the shorter side is added up.
    let before = match set.known_total() {
        Some(total) if index > set.count() / 2 => total - total_of(set, index..set.count()),
        _ => total_of(set, 0..index),
    };
    (found, before)
}

#[cfg_attr(for_speed, inline)]
pub fn rank<'a>(set: impl Chunks<'a>, value: u32) -> u64 {
    let (key, low) = split(value);
    let (found, before) = find_key(set, key);
    let Ok(index) = found else { return before };
    let within = match set.few_values(index) {
        Some(few) => few.rank(low),
        None => set.chunk(index).count_below(u32::from(low) + 1),
    };
    before + u64::from(within)
}

/// The chunk of the value that has `rank` below it, and how many values come before that chunk.
#[inline(always)]
fn find_rank<'a>(set: impl Chunks<'a>, rank: u64, total: u64) -> (usize, u64) {
    let (mut index, mut before) = (0, 0);
    if !CHEAP_BRANCHES && set.count() <= FEW_CHUNKS {
        let mut through = 0;
        for chunk in 0..set.count() - 1 {
            through += u64::from(set.chunk_len(chunk));
            index += usize::from(through <= rank);
            before = select_unpredictable(through <= rank, through, before);
        }
    } else if rank < total / 2 {
        while before + u64::from(set.chunk_len(index)) <= rank {
            before += u64::from(set.chunk_len(index));
            index += 1;
        }
    } else {
        (index, before) = (set.count(), total);
        while before > rank {
            index -= 1;
            before -= u64::from(set.chunk_len(index));
        }
    }
    (index, before)
}

#[cfg_attr(for_speed, inline(always))]
pub fn select<'a>(set: impl Chunks<'a>, rank: u32) -> Option<u32> {
    let (rank, total) = (u64::from(rank), set.total());
    if rank >= total {
        return None;
    }
    let (index, before) = find_rank(set, rank, total);
    Some(set.high(index) | u32::from(set.chunk(index).select((rank - before) as u32)?))
}

/// The indexes of the chunks that `first..=last` reaches into.
#[inline]
pub fn indexes_within<'a>(set: impl Chunks<'a>, first: u32, last: u32) -> Range<usize> {
    let found = set.find(key_of(first));
    let (Ok(start) | Err(start)) = found;
    let found = if key_of(first) == key_of(last) { found } else { set.find(key_of(last)) };
    start..found.map_or_else(|index| index, |index| index + 1)
}

#[cfg_attr(for_speed, inline)]
pub fn range_cardinality<'a>(set: impl Chunks<'a>, first: u32, last: u32) -> u64 {
    let indexes = indexes_within(set, first, last);
    let part = |index: usize| {
        let (start, end) = clip(set.high(index), first, last);
        u64::from(match set.few_values(index) {
            Some(few) => few.count_range(start, end),
            None => set.chunk(index).count_range(start, end),
        })
    };
    match indexes.len() {
        0 => 0,
        1 => part(indexes.start),
        _ => {
            let (head, tail) = (indexes.start, indexes.end - 1);
            part(head) + total_of(set, head + 1..tail) + part(tail)
        }
    }
}

#[inline(always)]
pub fn contains_range<'a>(set: impl Chunks<'a>, first: u32, last: u32) -> bool {
    // Without the first of these two shortcuts it takes 1.6 times as long, and without the second 1.25.
    if FAST_PATHS && set.known_total().is_some_and(|total| total <= (last - first).into()) {
        return false;
    }
    let Some(head) = set.position(key_of(first)) else { return false };
    if FAST_PATHS && key_of(first) == key_of(last) {
        let (start, end) = clip(first & !0xFFFF, first, last);
        return set.chunk_len(head) >= end - start && set.chunk(head).contains_range(start, end);
    }
    let tail = head + usize::from(key_of(last) - key_of(first));
    if tail >= set.count() || set.key(tail) != key_of(last) {
        return false;
    } else if set.is_known_full() {
        return true;
    }
    for index in head..tail + 1 {
        let (start, end) = clip(set.high(index), first, last);
        if set.chunk_len(index) < CHUNK_VALUES && !set.chunk(index).contains_range(start, end) {
            return false;
        }
    }
    true
}

pub fn next_value<'a>(set: impl Chunks<'a>, from: u32) -> Option<u32> {
    (set.keys_before::<FRONT>(0, key_of(from))..set.count()).find_map(|index| {
        let high = set.high(index);
        Some(high | u32::from(set.chunk(index).next_value(from.saturating_sub(high) as u16)?))
    })
}

pub fn prev_value<'a>(set: impl Chunks<'a>, from: u32) -> Option<u32> {
    (0..indexes_within(set, from, from).end).rev().find_map(|index| {
        let high = set.high(index);
        Some(high | u32::from(set.chunk(index).prev_value((from - high).min(0xFFFF) as u16)?))
    })
}

#[inline]
pub fn next_absent<'a>(set: impl Chunks<'a>, from: u32) -> Option<u32> {
    next_absent_until(set, from, u32::MAX)
}

#[inline]
pub fn prev_absent<'a>(set: impl Chunks<'a>, from: u32) -> Option<u32> {
    prev_absent_until(set, from, 0)
}

/// The least absent value in `from..=last`.
pub fn next_absent_until<'a>(set: impl Chunks<'a>, mut from: u32, last: u32) -> Option<u32> {
    let Ok(mut index) = set.find(key_of(from)) else { return Some(from) };
    if set.is_known_full() {
        return None;
    }
    while index < set.count() && set.key(index) == key_of(from) {
        let chunk = Some(set.chunk(index)).filter(|chunk| !chunk.is_full());
        if let Some(low) = chunk.and_then(|chunk| chunk.next_absent(from as u16)) {
            return Some(from.max(set.high(index) | u32::from(low))).filter(|&gap| gap <= last);
        }
        (from, index) = ((from | 0xFFFF).checked_add(1).filter(|&next| next <= last)?, index + 1);
    }
    Some(from)
}

/// The greatest absent value in `first..=from`.
pub fn prev_absent_until<'a>(set: impl Chunks<'a>, mut from: u32, first: u32) -> Option<u32> {
    let Ok(top) = set.find(key_of(from)) else { return Some(from) };
    if set.is_known_full() {
        return None;
    }
    for index in (0..top + 1).rev() {
        if set.key(index) != key_of(from) {
            break;
        }
        let chunk = Some(set.chunk(index)).filter(|chunk| !chunk.is_full());
        if let Some(low) = chunk.and_then(|chunk| chunk.prev_absent(from as u16)) {
            return Some(from.min(set.high(index) | u32::from(low))).filter(|&gap| gap >= first);
        }
        from = set.high(index).checked_sub(1).filter(|&next| next >= first)?;
    }
    Some(from)
}

/// Sets bit `value - offset` of `out` for each value. Some bit of `out` must stand for a `u32`.
pub fn add_to_lsb0_bytes<'a>(set: impl Chunks<'a>, offset: i64, out: &mut [u8]) {
    let last = (out.len() as i64).saturating_mul(8).saturating_add(offset - 1);
    let (first, last) = (offset.max(0) as u32, u32::try_from(last).unwrap_or(u32::MAX));
    for index in indexes_within(set, first, last) {
        let (start, end) = clip(set.high(index), first, last);
        let chunk_bit = i64::from(set.high(index)) - offset;
        match set.chunk(index) {
            Chunk::Array(values) => {
                for value in &values[values_within(values, start, end)] {
                    let bit = chunk_bit + i64::from(value.get());
                    out[(bit >> 3) as usize] |= 1 << (bit & 7);
                }
            }
            // Without this plain copy, `copy_to_lsb0_bytes` takes 1.35 times as long.
            chunk @ Chunk::Bits(..)
                if FAST_PATHS && (chunk_bit | i64::from(start | end)) & 7 == 0 =>
            {
                let bytes = &chunk.bytes()[start as usize / 8..end as usize / 8];
                out[((chunk_bit + i64::from(start)) >> 3) as usize..][..bytes.len()]
                    .copy_from_slice(bytes);
            }
            chunk => chunk.for_each_word_near(start, end, |word_index, word| {
                or_word_at(out, chunk_bit + 64 * word_index as i64, word);
            }),
        }
    }
}

/// ORs a word into `out` from bit `at` on. What falls outside is dropped.
#[cfg_attr(for_speed, inline)]
fn or_word_at(out: &mut [u8], at: i64, word: u64) {
    let (first_byte, bits) = (at.div_euclid(8), u128::from(word) << at.rem_euclid(8));
    // Byte by byte, `copy_to_lsb0_bytes` takes 1.12 times the instructions on aarch64.
    let whole = usize::try_from(first_byte)
        .ok()
        .and_then(|byte| out.get_mut(byte..)?.first_chunk_mut::<9>());
    if let Some([low @ .., top]) = whole.filter(|_| FAST_PATHS) {
        *low = (u64::from_le_bytes(*low) | bits as u64).to_le_bytes();
        *top |= (bits >> 64) as u8;
        return;
    }
    for (byte, bits) in (first_byte..).zip(bits.to_le_bytes()) {
        if let Some(slot) = usize::try_from(byte).ok().and_then(|byte| out.get_mut(byte)) {
            *slot |= bits;
        }
    }
}

/// Hashes the stretches of values, which are the same in every form.
pub fn hash<'a>(set: impl Chunks<'a>, state: &mut impl Hasher) {
    let total = set.total();
    state.write_u64(total);
    // Only one set has that many values.
    if total == 1 << 32 {
        return;
    }
    for index in 0..set.count() {
        let high = set.high(index);
        set.chunk(index).for_each_stretch(|start, end| {
            state.write_u64(u64::from(high | start) << 32 | u64::from(end))
        });
    }
}

/// The end of the `Debug` form of a large set.
pub fn describe_size<'a>(set: impl Chunks<'a>, f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, " in {} containers", set.count())
}
