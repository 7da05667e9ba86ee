//! The methods and traits of every iterator over a set's values. Each wraps a `Values`.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::{NAME, This, Value};
use crate::borrowed::{BACK, FRONT};

impl This<'_> {
    /// Drops the values below `n` from the front. It never moves backwards.
    ///
    /// ```
    #[doc = let_values!([1, 5, 9])]
    /// values.advance_to(2);
    /// assert_eq!(values.next(), Some(5));
    /// ```
    #[inline]
    pub fn advance_to(&mut self, n: Value) {
        self.0.seek::<FRONT>(n);
    }

    /// Drops the values above `n` from the back. It never moves forwards.
    ///
    /// ```
    #[doc = let_values!([1, 5, 9])]
    /// values.advance_back_to(8);
    /// assert_eq!(values.next_back(), Some(5));
    /// ```
    #[inline]
    pub fn advance_back_to(&mut self, n: Value) {
        self.0.seek::<BACK>(n);
    }

    /// Moves the next values into `dst`, and returns the part that it filled: all of `dst`, unless the
    /// values ran out. This is the fastest way to read a set.
    ///
    /// ```
    #[doc = let_values!([1, 5, 9])]
    /// assert_eq!(values.next_many(&mut [0; 2]), [1, 5]);
    /// assert_eq!(values.next_many(&mut [0; 2]), [9]);
    /// ```
    #[inline]
    pub fn next_many<'d>(&mut self, dst: &'d mut [Value]) -> &'d mut [Value] {
        self.0.next_many::<FRONT>(dst)
    }

    /// As [`next_many`](Self::next_many), from the back: the greatest value comes first.
    ///
    /// ```
    #[doc = let_values!([1, 5, 9])]
    /// assert_eq!(values.next_many_back(&mut [0; 2]), [9, 5]);
    /// assert_eq!(values.next_many_back(&mut [0; 2]), [1]);
    /// ```
    #[inline]
    pub fn next_many_back<'d>(&mut self, dst: &'d mut [Value]) -> &'d mut [Value] {
        self.0.next_many::<BACK>(dst)
    }

    /// Takes the next value and all that follow it without a gap.
    ///
    /// ```
    #[doc = let_values!([1, 2, 3, 9])]
    /// assert_eq!(values.next_range(), Some(1..=3));
    /// ```
    #[inline]
    pub fn next_range(&mut self) -> Option<RangeInclusive<Value>> {
        self.0.next_range::<FRONT>()
    }

    /// Takes the last value and all that precede it without a gap.
    ///
    /// ```
    #[doc = let_values!([1, 7, 8, 9])]
    /// assert_eq!(values.next_range_back(), Some(7..=9));
    /// ```
    #[inline]
    pub fn next_range_back(&mut self) -> Option<RangeInclusive<Value>> {
        self.0.next_range::<BACK>()
    }
}

impl Iterator for This<'_> {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        self.0.next::<FRONT>()
    }

    /// Exact. O(1) until the first seek or range, then linear in the containers that are left.
    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = usize::try_from(self.0.count()).ok();
        (len.unwrap_or(usize::MAX), len)
    }

    #[inline]
    fn count(self) -> usize {
        self.size_hint().1.expect("there are more values than a `usize` can count")
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Value> {
        self.0.nth::<FRONT>(n as u64)
    }

    #[inline]
    fn last(mut self) -> Option<Value> {
        self.0.next::<BACK>()
    }

    #[inline]
    fn min(mut self) -> Option<Value> {
        self.0.next::<FRONT>()
    }

    #[inline]
    fn max(self) -> Option<Value> {
        self.last()
    }

    #[inline]
    fn fold<A, F: FnMut(A, Value) -> A>(mut self, init: A, f: F) -> A {
        self.0.fold::<FRONT, A>(init, f)
    }
}

impl DoubleEndedIterator for This<'_> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<Value> {
        self.0.next::<BACK>()
    }

    #[inline]
    fn rfold<A, F: FnMut(A, Value) -> A>(mut self, init: A, f: F) -> A {
        self.0.fold::<BACK, A>(init, f)
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Value> {
        self.0.nth::<BACK>(n as u64)
    }
}

impl ExactSizeIterator for This<'_> {}

impl FusedIterator for This<'_> {}

impl Debug for This<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct(NAME).field("len", &self.0.count()).finish_non_exhaustive()
    }
}
