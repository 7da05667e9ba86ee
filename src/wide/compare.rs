//! Comparisons and counts between two sets.

use core::iter;

use super::{BucketIter, Buckets};
use crate::set::{Source, compare};

/// The buckets that have the same key in both sets.
#[inline]
pub fn common_buckets<A: Buckets, B: Buckets>(
    a: A,
    b: B,
) -> impl Iterator<Item = (u32, A::Set, B::Set)> {
    let (mut a, mut b) = (a.buckets(), b.buckets());
    iter::from_fn(move || {
        let (mut x, mut y) = (a.next()?, b.next()?);
        while x.0 != y.0 {
            if x.0 < y.0 {
                a.skip_below(y.0);
                x = a.next()?;
            } else {
                b.skip_below(x.0);
                y = b.next()?;
            }
        }
        Some((x.0, x.1, y.1))
    })
}

pub fn intersection_len(a: impl Buckets, b: impl Buckets) -> u64 {
    common_buckets(a, b).map(|(_, a, b)| compare::intersection_len(a.parts(), b.parts())).sum()
}

pub fn is_disjoint(a: impl Buckets, b: impl Buckets) -> bool {
    common_buckets(a, b).all(|(_, a, b)| compare::is_disjoint(a.parts(), b.parts()))
}

pub fn is_subset(a: impl Buckets, b: impl Buckets) -> bool {
    let mut others = b.buckets();
    a.total() <= b.total()
        && a.buckets().all(|(key, a)| {
            others.skip_below(key);
            others.next().is_some_and(|(other_key, b)| {
                other_key == key && compare::is_subset(a.parts(), b.parts())
            })
        })
}

pub fn equal(a: impl Buckets, b: impl Buckets) -> bool {
    // With equal totals and no empty bucket, neither side can have buckets left over.
    a.total() == b.total()
        && a.buckets()
            .zip(b.buckets())
            .all(|(a, b)| a.0 == b.0 && compare::equal(a.1.parts(), b.1.parts()))
}
