//! Queries on one set. Ranges are inclusive and not empty.

use core::fmt::{self, Formatter};
use core::hash::Hasher;

use super::{BucketIter, Buckets, clip, join, split};
use crate::set::{Chunks, Source, query};

/// The buckets that a range reaches into.
fn within<W: Buckets>(set: W, first: u64, last: u64) -> impl Iterator<Item = (u32, W::Set)> {
    let mut buckets = set.buckets();
    buckets.skip_below(split(first).0);
    buckets.take_while(move |(key, _)| *key <= split(last).0)
}

#[inline(always)]
pub fn len(set: impl Buckets) -> u64 {
    set.total()
}

pub fn is_full(set: impl Buckets) -> bool {
    contains_range(set, 0, u64::MAX)
}

#[inline(always)]
pub fn contains(set: impl Buckets, value: u64) -> bool {
    let (key, low) = split(value);
    set.get(key).is_some_and(|bucket| query::contains(bucket.parts(), low))
}

pub fn min(set: impl Buckets) -> Option<u64> {
    let (key, bucket) = set.buckets().next()?;
    Some(join(key, query::min(bucket.parts())?))
}

pub fn max(set: impl Buckets) -> Option<u64> {
    let (key, bucket) = set.buckets().next_back()?;
    Some(join(key, query::max(bucket.parts())?))
}

pub fn rank(set: impl Buckets, value: u64) -> u64 {
    range_cardinality(set, 0, value)
}

pub fn select(set: impl Buckets, mut rank: u64) -> Option<u64> {
    for (key, bucket) in set.buckets() {
        match rank.checked_sub(bucket.parts().total()) {
            Some(rest) => rank = rest,
            None => return Some(join(key, query::select(bucket.parts(), rank as u32)?)),
        }
    }
    None
}

pub fn range_cardinality<W: Buckets>(set: W, first: u64, last: u64) -> u64 {
    let count = |(key, bucket): (u32, W::Set)| match clip(key, first, last) {
        (0, u32::MAX) => bucket.parts().total(),
        (first, last) => query::range_cardinality(bucket.parts(), first, last),
    };
    within(set, first, last).map(count).sum()
}

pub fn contains_range(set: impl Buckets, first: u64, last: u64) -> bool {
    let mut buckets = within(set, first, last);
    (split(first).0..=split(last).0).all(|wanted| {
        let (first, last) = clip(wanted, first, last);
        buckets.next().is_some_and(|(key, bucket)| {
            key == wanted && query::contains_range(bucket.parts(), first, last)
        })
    })
}

pub fn next_value(set: impl Buckets, from: u64) -> Option<u64> {
    within(set, from, u64::MAX).find_map(|(key, bucket)| {
        Some(join(key, query::next_value(bucket.parts(), clip(key, from, u64::MAX).0)?))
    })
}

pub fn prev_value(set: impl Buckets, from: u64) -> Option<u64> {
    let mut buckets = set.buckets();
    buckets.skip_above(split(from).0);
    buckets.rev().find_map(|(key, bucket)| {
        Some(join(key, query::prev_value(bucket.parts(), clip(key, 0, from).1)?))
    })
}

pub fn hash(set: impl Buckets, state: &mut impl Hasher) {
    state.write_u64(set.total());
    for (key, bucket) in set.buckets() {
        state.write_u32(key);
        query::hash(bucket.parts(), state);
    }
}

/// The end of the `Debug` form of a large set: nothing, for this width.
pub fn describe_size(_: impl Buckets, _: &mut Formatter<'_>) -> fmt::Result {
    Ok(())
}
