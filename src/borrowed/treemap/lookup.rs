//! Lookups in one set. Ranges are inclusive and not empty.
//!
//! Each finds the buckets that it reaches, and hands the low halves to its 32-bit namesake. A shared full
//! bucket is answered by arithmetic, and a pack by the namesake for whole values.

use core::fmt::{self, Formatter};
use core::hash::Hasher;

use super::{BucketIter, Buckets, clip, join, key_of, split};
use crate::arch::prefetch;
use crate::borrowed::bitmap::{BitmapSource, lookup};
use crate::borrowed::sparse::{self, BUCKET_BITS};

/// The buckets from the one of `first` on.
#[inline]
fn from<W: Buckets>(set: W, first: u64) -> W::Iter {
    let mut buckets = set.buckets();
    buckets.skip_below(key_of(first));
    buckets
}

/// The buckets down from the one of `last`.
#[inline]
fn down_from<W: Buckets>(set: W, last: u64) -> impl Iterator<Item = (u32, W::Set)> {
    let mut buckets = set.buckets();
    buckets.skip_above(key_of(last));
    buckets.rev()
}

/// The buckets that a range reaches into.
#[inline]
pub fn within<W: Buckets>(set: W, first: u64, last: u64) -> impl Iterator<Item = (u32, W::Set)> {
    from(set, first).take_while(move |(key, _)| *key <= key_of(last))
}

#[inline]
pub fn len(set: impl Buckets) -> u64 {
    set.total()
}

pub fn is_full(set: impl Buckets) -> bool {
    set.total() == u64::MAX && contains_range(set, 0, u64::MAX)
}

#[cfg_attr(for_speed, inline(always))]
fn is_in(entry: impl BitmapSource, value: u64) -> bool {
    match entry.pack() {
        Some(values) => {
            // Each step of the search would otherwise wait for a cache line of its own.
            prefetch(values);
            sparse::contains(values, value)
        }
        None => lookup::contains(entry.parts(), value as u32),
    }
}

#[inline]
pub fn contains(set: impl Buckets, value: u64) -> bool {
    // A closure here is not always inlined.
    let Some(entry) = set.get(key_of(value)) else { return false };
    is_in(entry, value)
}

pub fn contains_many<W: Buckets>(set: W, values: &[u64], found: &mut [bool]) {
    let (mut buckets, mut current) = (set.buckets(), None);
    for (&value, found) in values.iter().zip(found) {
        let key = key_of(value);
        let entry = match current {
            Some((current_key, entry)) if current_key == key => entry,
            _ if W::IS_INDEXED => set.get(key),
            // A view that has to step over buckets does so once for rising values.
            _ => {
                if current.is_some_and(|(current_key, _)| current_key > key) {
                    buckets = set.buckets();
                }
                buckets.take_key(key)
            }
        };
        current = Some((key, entry));
        *found = entry.is_some_and(|entry| is_in(entry, value));
    }
}

#[inline]
pub fn min(set: impl Buckets) -> Option<u64> {
    let (key, entry) = set.first()?;
    match entry.pack() {
        Some(values) => sparse::min(values),
        None => Some(join(key, lookup::min(entry.parts())?)),
    }
}

#[inline]
pub fn max(set: impl Buckets) -> Option<u64> {
    let (key, entry) = set.last()?;
    match entry.pack() {
        Some(values) => sparse::max(values),
        None => Some(join(key, lookup::max(entry.parts())?)),
    }
}

#[inline]
pub fn rank(set: impl Buckets, value: u64) -> u64 {
    let (key, low) = split(value);
    let (before, entry) = set.total_below(key);
    let Some(entry) = entry else { return before };
    match entry.pack() {
        Some(values) => before + sparse::rank(values, value),
        None if entry.full_set().is_some() => before + u64::from(low) + 1,
        None => before + lookup::rank(entry.parts(), low),
    }
}

#[inline]
pub fn select(set: impl Buckets, rank: u64) -> Option<u64> {
    let (key, entry, rank) = set.bucket_of_rank(Some(rank).filter(|&rank| rank < set.total())?)?;
    match entry.pack() {
        Some(values) => sparse::select(values, rank),
        None if entry.full_set().is_some() => Some(join(key, rank)),
        None => Some(join(key, lookup::select(entry.parts(), rank)?)),
    }
}

pub fn range_cardinality<W: Buckets>(set: W, first: u64, last: u64) -> u64 {
    let count = |(key, entry): (u32, W::Set)| match (entry.pack(), clip(key, first, last)) {
        (Some(values), _) => sparse::range_cardinality(values, first, last),
        (_, (0, u32::MAX)) => entry.parts().total(),
        (_, (first, last)) if entry.full_set().is_some() => u64::from(last - first) + 1,
        (_, (first, last)) => lookup::range_cardinality(entry.parts(), first, last),
    };
    match key_of(first) {
        key if key == key_of(last) => set.get(key).map_or(0, |entry| count((key, entry))),
        _ => within(set, first, last).map(count).sum(),
    }
}

#[inline]
pub fn contains_range(set: impl Buckets, first: u64, last: u64) -> bool {
    (key_of(first)..=key_of(last)).all(|key| {
        let (first, last) = clip(key, first, last);
        set.get(key).is_some_and(|entry| match entry.pack() {
            Some(values) => sparse::contains_range(values, join(key, first), join(key, last)),
            None => lookup::contains_range(entry.parts(), first, last),
        })
    })
}

pub fn next_value(set: impl Buckets, first: u64) -> Option<u64> {
    from(set, first).find_map(|(key, entry)| match entry.pack() {
        Some(values) => sparse::next_value(values, first),
        None => Some(join(key, lookup::next_value(entry.parts(), clip(key, first, u64::MAX).0)?)),
    })
}

pub fn prev_value(set: impl Buckets, last: u64) -> Option<u64> {
    down_from(set, last).find_map(|(key, entry)| match entry.pack() {
        Some(values) => sparse::prev_value(values, last),
        None => Some(join(key, lookup::prev_value(entry.parts(), clip(key, 0, last).1)?)),
    })
}

pub fn next_absent(set: impl Buckets, mut from: u64) -> Option<u64> {
    while let (key, Some(entry)) = (key_of(from), set.get(key_of(from))) {
        from = match entry.pack() {
            Some(values) => sparse::next_absent(values, from)?,
            None => match lookup::next_absent(entry.parts(), from as u32) {
                Some(low) => join(key, low),
                None => join(key.checked_add(1)?, 0),
            },
        };
        if key_of(from) == key {
            break;
        }
    }
    Some(from)
}

pub fn prev_absent(set: impl Buckets, mut from: u64) -> Option<u64> {
    while let (key, Some(entry)) = (key_of(from), set.get(key_of(from))) {
        from = match entry.pack() {
            Some(values) => sparse::prev_absent(values, from)?,
            None => match lookup::prev_absent(entry.parts(), from as u32) {
                Some(low) => join(key, low),
                None => join(key.checked_sub(1)?, u32::MAX),
            },
        };
        if key_of(from) == key {
            break;
        }
    }
    Some(from)
}

pub fn copy_to_lsb0_bytes(set: impl Buckets, offset: u64, out: &mut [u8]) {
    out.fill(0);
    let Some(last_bit) = (out.len() as u64).saturating_mul(8).checked_sub(1) else { return };
    for (key, entry) in within(set, offset, offset.saturating_add(last_bit)) {
        let from_bucket = offset.wrapping_sub(join(key, 0)) as i64;
        match entry.pack() {
            Some(values) => sparse::add_to_lsb0_bytes(values, offset as i64, out),
            None => lookup::add_to_lsb0_bytes(entry.parts(), from_bucket, out),
        }
    }
}

pub fn hash(set: impl Buckets, state: &mut impl Hasher) {
    state.write_u64(set.total());
    for (key, entry) in set.buckets() {
        let Some(values) = entry.pack() else {
            state.write_u32(key);
            lookup::hash(entry.parts(), state);
            continue;
        };
        for bucket in sparse::groups::<BUCKET_BITS, _>(values) {
            state.write_u32(key_of(bucket[0]));
            sparse::hash(bucket, state);
        }
    }
}

/// How many buckets have values.
pub fn bucket_count(set: impl Buckets) -> usize {
    let count = |values: &[u64]| sparse::count_groups(values, BUCKET_BITS);
    set.buckets().map(|(_, entry)| entry.pack().map_or(1, count)).sum()
}

/// The end of the `Debug` form of a large set: nothing, for this width.
pub fn describe_size(_: impl Buckets, _: &mut Formatter<'_>) -> fmt::Result {
    Ok(())
}
