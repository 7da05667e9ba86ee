//! Turns any `RangeBounds` into a first and a last value.

use core::fmt::Display;
use core::ops::{Bound, RangeBounds};

use crate::borrowed::{BACK, FRONT, Value};

/// The first and last value of a range, or `None` if it is empty or reversed.
#[inline]
pub fn inclusive<V: Value>(range: impl RangeBounds<V>) -> Option<(V, V)> {
    let first = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.step::<FRONT>()?,
        Bound::Unbounded => V::truncate(0),
    };
    let last = match range.end_bound() {
        Bound::Included(&end) => end,
        Bound::Excluded(&end) => end.step::<BACK>()?,
        Bound::Unbounded => V::truncate(u64::MAX),
    };
    (first <= last).then_some((first, last))
}

/// As `inclusive`, but panics on the ranges that `BTreeSet::range` and `roaring` panic on.
#[inline]
#[track_caller]
pub fn for_iteration<V: Value + Display>(range: impl RangeBounds<V>) -> Option<(V, V)> {
    use Bound::{Excluded, Included};
    match (range.start_bound(), range.end_bound()) {
        (Excluded(start), Excluded(end)) if start == end => {
            panic!("range start and end are equal and excluded: {start}")
        }
        (Included(start) | Excluded(start), Included(end) | Excluded(end)) if start > end => {
            panic!("range start is greater than range end: {start} > {end}")
        }
        _ => inclusive(range),
    }
}
