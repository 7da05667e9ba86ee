//! Lookups in one set. Ranges are inclusive and not empty.
//!
//! Each finds the buckets that it reaches, and hands the low halves to its 32-bit namesake. A shared full
//! bucket is answered by arithmetic.

use core::fmt::{self, Formatter};
use core::hash::Hasher;

use super::{BucketIter, Buckets, clip, join, key_of, split};
use crate::borrowed::bitmap::{BitmapSource, Chunks, lookup};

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

#[inline]
pub fn contains(set: impl Buckets, value: u64) -> bool {
    let (key, low) = split(value);
    // A closure here is not always inlined.
    let Some(bucket) = set.get(key) else { return false };
    lookup::contains(bucket.parts(), low)
}

pub fn contains_many<W: Buckets>(set: W, values: &[u64], found: &mut [bool]) {
    assert_eq!(values.len(), found.len(), "`contains_many` needs one output slot for each value");
    let (mut buckets, mut current) = (set.buckets(), None);
    for (&value, found) in values.iter().zip(found) {
        let (key, low) = split(value);
        let bucket = match current {
            Some((current_key, bucket)) if current_key == key => bucket,
            _ if W::IS_INDEXED => set.get(key),
            // A view that has to step over buckets does so once for rising values.
            _ => {
                if current.is_some_and(|(current_key, _)| current_key > key) {
                    buckets = set.buckets();
                }
                buckets.take_key(key)
            }
        };
        current = Some((key, bucket));
        *found = bucket.is_some_and(|bucket| lookup::contains(bucket.parts(), low));
    }
}

#[inline]
pub fn min(set: impl Buckets) -> Option<u64> {
    let (key, bucket) = set.first()?;
    Some(join(key, lookup::min(bucket.parts())?))
}

#[inline]
pub fn max(set: impl Buckets) -> Option<u64> {
    let (key, bucket) = set.last()?;
    Some(join(key, lookup::max(bucket.parts())?))
}

#[inline]
pub fn rank(set: impl Buckets, value: u64) -> u64 {
    let (key, low) = split(value);
    let (before, bucket) = set.total_below(key);
    match bucket {
        Some(bucket) if bucket.full_set().is_some() => before + u64::from(low) + 1,
        Some(bucket) => before + lookup::rank(bucket.parts(), low),
        None => before,
    }
}

#[inline]
pub fn select(set: impl Buckets, rank: u64) -> Option<u64> {
    let (key, bucket, rank) = set.bucket_of_rank(Some(rank).filter(|&rank| rank < set.total())?)?;
    let is_full = bucket.full_set().is_some();
    Some(join(key, if is_full { rank } else { lookup::select(bucket.parts(), rank)? }))
}

pub fn range_cardinality<W: Buckets>(set: W, first: u64, last: u64) -> u64 {
    let count = |(key, bucket): (u32, W::Set)| match clip(key, first, last) {
        (0, u32::MAX) => bucket.parts().total(),
        (first, last) if bucket.full_set().is_some() => u64::from(last - first) + 1,
        (first, last) => lookup::range_cardinality(bucket.parts(), first, last),
    };
    match key_of(first) {
        key if key == key_of(last) => set.get(key).map_or(0, |bucket| count((key, bucket))),
        _ => within(set, first, last).map(count).sum(),
    }
}

#[inline]
pub fn contains_range(set: impl Buckets, first: u64, last: u64) -> bool {
    (key_of(first)..=key_of(last)).all(|key| {
        let (first, last) = clip(key, first, last);
        set.get(key).is_some_and(|bucket| lookup::contains_range(bucket.parts(), first, last))
    })
}

pub fn next_value(set: impl Buckets, first: u64) -> Option<u64> {
    from(set, first).find_map(|(key, bucket)| {
        Some(join(key, lookup::next_value(bucket.parts(), clip(key, first, u64::MAX).0)?))
    })
}

pub fn prev_value(set: impl Buckets, last: u64) -> Option<u64> {
    down_from(set, last).find_map(|(key, bucket)| {
        Some(join(key, lookup::prev_value(bucket.parts(), clip(key, 0, last).1)?))
    })
}

pub fn next_absent(set: impl Buckets, mut from: u64) -> Option<u64> {
    while let Some(bucket) = set.get(key_of(from)) {
        match lookup::next_absent(bucket.parts(), from as u32) {
            Some(low) => return Some(join(key_of(from), low)),
            None => from = join(key_of(from).checked_add(1)?, 0),
        }
    }
    Some(from)
}

pub fn prev_absent(set: impl Buckets, mut from: u64) -> Option<u64> {
    while let Some(bucket) = set.get(key_of(from)) {
        match lookup::prev_absent(bucket.parts(), from as u32) {
            Some(low) => return Some(join(key_of(from), low)),
            None => from = join(key_of(from).checked_sub(1)?, u32::MAX),
        }
    }
    Some(from)
}

pub fn copy_to_lsb0_bytes(set: impl Buckets, offset: u64, out: &mut [u8]) {
    out.fill(0);
    let Some(last_bit) = (out.len() as u64).saturating_mul(8).checked_sub(1) else { return };
    for (key, bucket) in within(set, offset, offset.saturating_add(last_bit)) {
        lookup::add_to_lsb0_bytes(bucket.parts(), offset.wrapping_sub(join(key, 0)) as i64, out);
    }
}

pub fn hash(set: impl Buckets, state: &mut impl Hasher) {
    state.write_u64(set.total());
    for (key, bucket) in set.buckets() {
        state.write_u32(key);
        lookup::hash(bucket.parts(), state);
    }
}

/// The end of the `Debug` form of a large set: nothing, for this width.
pub fn describe_size(_: impl Buckets, _: &mut Formatter<'_>) -> fmt::Result {
    Ok(())
}
