//! Turns any `RangeBounds` into a first and a last value.

use core::ops::{Bound, RangeBounds};

/// The first and last value of a range, or `None` if it is empty or reversed.
#[inline]
pub fn inclusive<V>(range: impl RangeBounds<V>, max: V) -> Option<(V, V)>
where
    V: Copy + Into<u64> + TryFrom<u64>,
{
    let first = match range.start_bound() {
        Bound::Included(&start) => start.into(),
        Bound::Excluded(&start) => start.into().checked_add(1)?,
        Bound::Unbounded => 0,
    };
    let last = match range.end_bound() {
        Bound::Included(&end) => end.into(),
        Bound::Excluded(&end) => end.into().checked_sub(1)?,
        Bound::Unbounded => max.into(),
    };
    V::try_from(first).ok().zip(V::try_from(last).ok()).filter(|_| first <= last)
}

/// As `inclusive`, but panics on the ranges that `BTreeSet::range` and `roaring` panic on.
#[track_caller]
pub fn for_iteration(range: impl RangeBounds<u32>) -> Option<(u32, u32)> {
    use Bound::{Excluded, Included};
    match (range.start_bound(), range.end_bound()) {
        (Excluded(start), Excluded(end)) if start == end => {
            panic!("range start and end are equal and excluded: {start}")
        }
        (Included(start) | Excluded(start), Included(end) | Excluded(end)) if start > end => {
            panic!("range start is greater than range end: {start} > {end}")
        }
        _ => inclusive(range, u32::MAX),
    }
}
