//! The methods that ask about the values of any set or view.

use core::ops::RangeBounds;

use super::{Source, Statistics, This, Value, lookup};
use crate::api::bounds::inclusive;

/// # Counting
impl This<'_> {
    /// The number of values. O(1).
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.len(), 3);
    /// ```
    #[inline]
    #[must_use]
    pub fn len(&self) -> u64 {
        lookup::len(self.parts())
    }

    /// Whether there are no values.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert!(!set.is_empty());
    /// ```
    #[inline]
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether every value of the type is in the set.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert!(!set.is_full());
    /// ```
    #[inline]
    #[must_use]
    pub fn is_full(&self) -> bool {
        lookup::is_full(self.parts())
    }

    /// How many values lie in `range`: none in an empty or reversed one. Linear in the containers
    /// that the range reaches.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.range_cardinality(3..), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn range_cardinality<R: RangeBounds<Value>>(&self, range: R) -> u64 {
        inclusive(range)
            .map_or(0, |(first, last)| lookup::range_cardinality(self.parts(), first, last))
    }

    /// The mix of containers. Linear in their number.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.statistics().n_array_containers, 1);
    /// ```
    #[inline]
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        Statistics::of(self.parts())
    }
}

/// # Membership
impl This<'_> {
    /// Whether `value` is in the set.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert!(set.contains(3));
    /// assert!(!set.contains(4));
    /// ```
    #[cfg_attr(for_speed, inline(always))]
    #[must_use]
    pub fn contains(&self, value: Value) -> bool {
        lookup::contains(self.parts(), value)
    }

    /// Whether every value of `range` is in the set, which holds for an empty or reversed range.
    /// Linear in the containers that the range reaches.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert!(set.contains_range(2..4));
    /// assert!(!set.contains_range(2..=4));
    /// ```
    #[inline]
    #[must_use]
    pub fn contains_range<R: RangeBounds<Value>>(&self, range: R) -> bool {
        let Some((first, last)) = inclusive(range) else { return true };
        lookup::contains_range(self.parts(), first, last)
    }

    /// Sets `found[i]` to whether `values[i]` is in the set. Neighbours that share a chunk or a bucket
    /// share a search, so sorted input is fastest.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// let mut found = [false; 2];
    /// set.contains_many(&[3, 4], &mut found);
    /// assert_eq!(found, [true, false]);
    /// ```
    ///
    /// # Panics
    /// If the slices differ in length.
    #[inline]
    pub fn contains_many(&self, values: &[Value], found: &mut [bool]) {
        assert_eq!(
            values.len(),
            found.len(),
            "`contains_many` needs one output slot for each value"
        );
        lookup::contains_many(self.parts(), values, found);
    }
}

/// # Order and neighbours
impl This<'_> {
    /// The least value, if there is any.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.min(), Some(2));
    /// ```
    #[inline]
    #[must_use]
    pub fn min(&self) -> Option<Value> {
        lookup::min(self.parts())
    }

    /// The greatest value, if there is any.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.max(), Some(7));
    /// ```
    #[inline]
    #[must_use]
    pub fn max(&self) -> Option<Value> {
        lookup::max(self.parts())
    }

    /// How many values are at most `value`. Linear in the number of containers.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.rank(3), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn rank(&self, value: Value) -> u64 {
        lookup::rank(self.parts(), value)
    }

    /// The value that has `n` values below it, or `None` if `n >= len()`. Linear in the number of
    /// containers.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.select(2), Some(7));
    /// ```
    #[inline]
    #[must_use]
    pub fn select(&self, n: Value) -> Option<Value> {
        lookup::select(self.parts(), n)
    }

    /// The least value that is at least `from`.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.next_value(4), Some(7));
    /// ```
    #[inline]
    #[must_use]
    pub fn next_value(&self, from: Value) -> Option<Value> {
        lookup::next_value(self.parts(), from)
    }

    /// The greatest value that is at most `from`.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.prev_value(6), Some(3));
    /// ```
    #[inline]
    #[must_use]
    pub fn prev_value(&self, from: Value) -> Option<Value> {
        lookup::prev_value(self.parts(), from)
    }

    /// The least value that is at least `from` and not in the set. Linear in the full containers that
    /// it passes.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.next_absent(2), Some(4));
    /// ```
    #[inline]
    #[must_use]
    pub fn next_absent(&self, from: Value) -> Option<Value> {
        lookup::next_absent(self.parts(), from)
    }

    /// The greatest value that is at most `from` and not in the set. Linear in the full containers
    /// that it passes.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.prev_absent(3), Some(1));
    /// ```
    #[inline]
    #[must_use]
    pub fn prev_absent(&self, from: Value) -> Option<Value> {
        lookup::prev_absent(self.parts(), from)
    }
}
