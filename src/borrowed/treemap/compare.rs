//! Comparisons and counts between two sets.

use core::cmp::Ordering;
use core::iter;

use super::{BucketIter, Buckets};
use crate::borrowed::bitmap::{BitmapSource, Chunks, compare};

/// Drops buckets until both sides start with the same key, and tells whether they do.
#[cfg_attr(for_speed, inline)]
pub fn align(a: &mut impl BucketIter, b: &mut impl BucketIter) -> bool {
    while let (Some(left), Some(right)) = (a.next_key(), b.next_key()) {
        match left.cmp(&right) {
            Ordering::Less => a.skip_below(right),
            Ordering::Greater => b.skip_below(left),
            Ordering::Equal => return true,
        }
    }
    false
}

/// The buckets that have the same key in both sets.
#[inline]
fn common_buckets<A: Buckets, B: Buckets>(a: A, b: B) -> impl Iterator<Item = (A::Set, B::Set)> {
    let (mut a, mut b) = (a.buckets(), b.buckets());
    iter::from_fn(
        move || if align(&mut a, &mut b) { Some((a.next()?.1, b.next()?.1)) } else { None },
    )
}

pub fn intersection_len<A: Buckets, B: Buckets>(a: A, b: B) -> u64 {
    let common_len = |(a, b): (A::Set, B::Set)| match (a.parts(), b.parts()) {
        (a, b) if a.is_known_full() => b.total(),
        (a, b) if b.is_known_full() => a.total(),
        (a, b) => compare::intersection_len(a, b),
    };
    common_buckets(a, b).map(common_len).sum()
}

pub fn is_disjoint(a: impl Buckets, b: impl Buckets) -> bool {
    // With `all`, sets of one bucket take a fifth longer.
    for (a, b) in common_buckets(a, b) {
        if !compare::is_disjoint(a.parts(), b.parts()) {
            return false;
        }
    }
    true
}

pub fn is_subset(a: impl Buckets, b: impl Buckets) -> bool {
    let mut others = b.buckets();
    a.total() <= b.total()
        && a.buckets().all(|(key, a)| {
            others.take_key(key).is_some_and(|b| {
                b.parts().is_known_full() || compare::is_subset(a.parts(), b.parts())
            })
        })
}

pub fn equal(a: impl Buckets, b: impl Buckets) -> bool {
    // With equal totals and no empty bucket, neither side can have buckets left over.
    a.total() == b.total()
        && a.buckets().zip(b.buckets()).all(|((a_key, a), (b_key, b))| {
            let (a, b) = (a.parts(), b.parts());
            a_key == b_key && (a.is_known_full() && b.is_known_full() || compare::equal(a, b))
        })
}
