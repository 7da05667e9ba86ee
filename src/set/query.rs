//! Queries on one set. Ranges are inclusive and not empty.

use core::fmt::{self, Formatter};
use core::hash::Hasher;
use core::ops::Range;

use super::{Chunks, clip, split};
use crate::arch::CHUNK_VALUES;
use crate::chunk::Chunk;

#[inline(always)]
pub fn len<'a>(set: impl Chunks<'a>) -> u64 {
    set.total()
}

pub fn is_full<'a>(set: impl Chunks<'a>) -> bool {
    set.total() == 1 << 32
}

#[inline(always)]
pub fn contains<'a>(set: impl Chunks<'a>, value: u32) -> bool {
    let (key, low) = split(value);
    set.position(key).is_some_and(|index| set.chunk(index).contains(low))
}

pub fn contains_many<'a>(set: impl Chunks<'a>, values: &[u32], found: &mut [bool]) {
    assert_eq!(values.len(), found.len(), "`contains_many` needs one output slot for each value");
    let mut current: Option<(u16, Option<Chunk<'a>>)> = None;
    for (&value, found) in values.iter().zip(found) {
        let (key, low) = split(value);
        let chunk = match current {
            Some((current_key, chunk)) if current_key == key => chunk,
            _ => current.insert((key, set.position(key).map(|index| set.chunk(index)))).1,
        };
        *found = chunk.is_some_and(|chunk| chunk.contains(low));
    }
}

#[inline]
pub fn min<'a>(set: impl Chunks<'a>) -> Option<u32> {
    (set.count() > 0).then(|| Some(set.high(0) | u32::from(set.chunk(0).min()?)))?
}

#[inline]
pub fn max<'a>(set: impl Chunks<'a>) -> Option<u32> {
    let index = set.count().checked_sub(1)?;
    Some(set.high(index) | u32::from(set.chunk(index).max()?))
}

/// The number of values in some whole chunks.
#[inline(always)]
pub fn total_of<'a>(set: impl Chunks<'a>, indexes: Range<usize>) -> u64 {
    indexes.map(|index| u64::from(set.chunk_len(index))).sum()
}

#[inline]
pub fn rank<'a>(set: impl Chunks<'a>, value: u32) -> u64 {
    let (key, low) = split(value);
    let (index, within) = match set.find(key) {
        Ok(index) => (index, set.chunk(index).count_below(u32::from(low) + 1)),
        Err(index) => (index, 0),
    };
    // The total is known, so only the shorter side is added up.
    let before = if index <= set.count() / 2 {
        total_of(set, 0..index)
    } else {
        set.total() - total_of(set, index..set.count())
    };
    before + u64::from(within)
}

#[inline]
pub fn select<'a>(set: impl Chunks<'a>, rank: u32) -> Option<u32> {
    let rank = u64::from(rank);
    if rank >= set.total() {
        return None;
    }
    // `before` is the number of values before chunk `index`, reached from the nearer end.
    let (mut index, mut before) = (0, 0);
    if rank < set.total() / 2 {
        while before + u64::from(set.chunk_len(index)) <= rank {
            before += u64::from(set.chunk_len(index));
            index += 1;
        }
    } else {
        (index, before) = (set.count(), set.total());
        while before > rank {
            index -= 1;
            before -= u64::from(set.chunk_len(index));
        }
    }
    Some(set.high(index) | u32::from(set.chunk(index).select((rank - before) as u32)?))
}

/// The indexes of the chunks that `first..=last` reaches into.
#[inline]
pub fn indexes_within<'a>(set: impl Chunks<'a>, first: u32, last: u32) -> Range<usize> {
    set.keys_below(split(first).0)
        ..set.find(split(last).0).map_or_else(|index| index, |index| index + 1)
}

/// Counts the values in the range, but may stop once it has `enough`.
pub fn count_until<'a>(set: impl Chunks<'a>, first: u32, last: u32, enough: u64) -> u64 {
    let mut count = 0;
    for index in indexes_within(set, first, last) {
        count += u64::from(match clip(set.high(index), first, last) {
            (0, CHUNK_VALUES) => set.chunk_len(index),
            (start, end) => set.chunk(index).count_range(start, end),
        });
        if count >= enough {
            break;
        }
    }
    count
}

pub fn range_cardinality<'a>(set: impl Chunks<'a>, first: u32, last: u32) -> u64 {
    count_until(set, first, last, u64::MAX)
}

pub fn contains_range<'a>(set: impl Chunks<'a>, first: u32, last: u32) -> bool {
    let keys = (last >> 16) - (first >> 16) + 1;
    indexes_within(set, first, last).len() == keys as usize
        && range_cardinality(set, first, last) > u64::from(last - first)
}

pub fn next_value<'a>(set: impl Chunks<'a>, from: u32) -> Option<u32> {
    (set.keys_below(split(from).0)..set.count()).find_map(|index| {
        let high = set.high(index);
        Some(high | u32::from(set.chunk(index).next_value(from.saturating_sub(high) as u16)?))
    })
}

pub fn prev_value<'a>(set: impl Chunks<'a>, from: u32) -> Option<u32> {
    indexes_within(set, 0, from).rev().find_map(|index| {
        let high = set.high(index);
        Some(high | u32::from(set.chunk(index).prev_value((from - high).min(0xFFFF) as u16)?))
    })
}

pub fn next_absent<'a>(set: impl Chunks<'a>, mut from: u32) -> Option<u32> {
    for index in set.keys_below(split(from).0)..set.count() {
        if set.key(index) != split(from).0 {
            break;
        } else if let Some(low) = set.chunk(index).next_absent(from as u16) {
            return Some(set.high(index) | u32::from(low));
        }
        from = (from | 0xFFFF).checked_add(1)?;
    }
    Some(from)
}

pub fn prev_absent<'a>(set: impl Chunks<'a>, mut from: u32) -> Option<u32> {
    for index in indexes_within(set, 0, from).rev() {
        if set.key(index) != split(from).0 {
            break;
        } else if let Some(low) = set.chunk(index).prev_absent(from as u16) {
            return Some(set.high(index) | u32::from(low));
        }
        from = set.high(index).checked_sub(1)?;
    }
    Some(from)
}

pub fn copy_to_lsb0_bytes<'a>(set: impl Chunks<'a>, offset: u32, out: &mut [u8]) {
    out.fill(0);
    let Some(last_bit) = (out.len() as u64).saturating_mul(8).checked_sub(1) else { return };
    let last = u32::try_from(last_bit.saturating_add(offset.into())).unwrap_or(u32::MAX);
    for index in indexes_within(set, offset, last) {
        let (start, end) = clip(set.high(index), offset, last);
        let chunk_bit = i64::from(set.high(index)) - i64::from(offset);
        set.chunk(index).for_each_word_near(start, end, |word_index, word| {
            or_word_at(out, chunk_bit + 64 * word_index as i64, word);
        });
    }
}

/// ORs a word into `out` from bit `at` on. What falls outside is dropped.
#[cfg_attr(for_speed, inline(always))]
fn or_word_at(out: &mut [u8], at: i64, word: u64) {
    let (first_byte, bits) = (at.div_euclid(8), u128::from(word) << at.rem_euclid(8));
    let whole = usize::try_from(first_byte)
        .ok()
        .and_then(|byte| out.get_mut(byte..)?.first_chunk_mut::<9>());
    if let Some([low @ .., top]) = whole {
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
    state.write_u64(set.total());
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
