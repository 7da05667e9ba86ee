//! The methods and traits of the iterator over a query of either width.

#![allow(clippy::useless_conversion, reason = "`Value` is `u64` in one width only")]

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::{ITER_NAME, Iter, Value};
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

    /// Moves the next values into `dst`, and returns the part that it filled: all of `dst`, unless the
    /// values ran out. Like `next` and `nth` it aborts if memory runs out; a loop over
    /// [`try_next`](Self::try_next) does not.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5, 9]);
    /// assert_eq!(Query::from(&set).iter().next_many(&mut [0; 2]), [1, 5]);
    /// ```
    pub fn next_many<'d>(&mut self, dst: &'d mut [Value]) -> &'d mut [Value] {
        let len = self.0.next_many(dst).or_abort();
        &mut dst[..len]
    }

    /// As [`next`](Iterator::next).
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([5]);
    /// let mut values = Query::from(&set).iter();
    /// assert_eq!(values.try_next(), Ok(Some(5)));
    /// assert_eq!(values.try_next(), Ok(None));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. No value is lost, so the call can be made again.
    #[inline]
    pub fn try_next(&mut self) -> Result<Option<Value>, AllocError> {
        self.0.next()
    }
}

impl Iterator for Iter<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        self.try_next().or_abort()
    }

    fn nth(&mut self, n: usize) -> Option<Value> {
        self.0.skip(n).or_abort();
        self.next()
    }
}

impl FusedIterator for Iter<'_> {}

impl Debug for Iter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct(ITER_NAME).finish_non_exhaustive()
    }
}
