//! The methods of a query's iterators that depend on their direction.

#![allow(clippy::useless_conversion, reason = "`Value` is `u64` in one width only")]

use core::ops::RangeInclusive;

use super::{Iter, RevIter, Value};
use crate::memory::{AllocError, OrAbort};

impl Iter<'_> {
    /// Drops the values below `n`, without evaluating their chunks. It never moves backwards, and does
    /// not allocate.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5, 9]);
    /// let mut values = Query::from(&set).iter();
    /// values.advance_to(2);
    /// assert_eq!(values.next(), Some(5));
    /// ```
    pub fn advance_to(&mut self, n: Value) {
        self.0.advance_to(n.into());
    }

    /// Takes the next value and all that follow it without a gap, as a Parquet reader wants its rows.
    ///
    /// ```
    #[doc = import!()]
    /// let deleted = Set::from([5]);
    /// let mut rows = (Query::range(..100_000) - &deleted).iter();
    /// assert_eq!([rows.next_range(), rows.next_range()], [Some(0..=4), Some(6..=99_999)]);
    /// ```
    #[inline]
    pub fn next_range(&mut self) -> Option<RangeInclusive<Value>> {
        self.try_next_range().or_abort()
    }

    /// As [`next_range`](Self::next_range).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::range(3..6).iter().try_next_range(), Ok(Some(3..=5)));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. No value is lost, so the call can be made again.
    #[inline]
    pub fn try_next_range(&mut self) -> Result<Option<RangeInclusive<Value>>, AllocError> {
        self.0.next_range()
    }
}

impl RevIter<'_> {
    /// Drops the values above `n`, without evaluating their chunks. It never moves forwards, and does
    /// not allocate.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5, 9]);
    /// let mut values = Query::from(&set).iter_rev();
    /// values.advance_back_to(8);
    /// assert_eq!(values.next(), Some(5));
    /// ```
    pub fn advance_back_to(&mut self, n: Value) {
        self.0.advance_to(n.into());
    }
}
