//! The methods and traits of an iterator over a query, of either width and direction.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::{NAME, This, Value};
use crate::memory::{AllocError, OrAbort};

impl This<'_> {
    /// Moves the next values into `dst`, and returns the part that it filled: all of `dst`, unless the
    /// values ran out.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5, 9]);
    /// assert_eq!(Query::from(&set).iter().next_many(&mut [0; 2]), [1, 5]);
    /// assert_eq!(Query::from(&set).iter_rev().next_many(&mut [0; 2]), [9, 5]);
    /// ```
    pub fn next_many<'d>(&mut self, dst: &'d mut [Value]) -> &'d mut [Value] {
        let (len, outcome) = self.0.next_many(dst);
        outcome.or_abort();
        &mut dst[..len]
    }

    /// As [`next_many`](Self::next_many), except that it also stops short where memory runs out. Only an
    /// empty result means that the values have.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::range(5..6).iter().try_next_many(&mut [0; 2]).unwrap(), [5]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out before any value is found. None is lost, so the call can be made again.
    pub fn try_next_many<'d>(
        &mut self,
        dst: &'d mut [Value],
    ) -> Result<&'d mut [Value], AllocError> {
        match self.0.next_many(dst) {
            (0, Err(error)) => Err(error),
            (len, _) => Ok(&mut dst[..len]),
        }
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

impl Iterator for This<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        self.try_next().or_abort()
    }

    fn nth(&mut self, n: usize) -> Option<Value> {
        self.0.skip(n as u64).or_abort();
        self.next()
    }

    fn count(mut self) -> usize {
        let count = self.0.skip(usize::MAX as u64).or_abort();
        assert!(self.next().is_none(), "there are more values than a `usize` can count");
        count as usize
    }

    fn last(self) -> Option<Value> {
        self.0.last().or_abort()
    }

    fn min(self) -> Option<Value> {
        self.0.outermost(false).or_abort()
    }

    fn max(self) -> Option<Value> {
        self.0.outermost(true).or_abort()
    }
}

impl FusedIterator for This<'_> {}

impl Debug for This<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct(NAME).finish_non_exhaustive()
    }
}
