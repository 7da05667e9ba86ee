//! The methods that make iterators over an owned set.

use core::ops::RangeBounds;

use super::{IntoIter, Iter, Set, Value};
use crate::api::bounds::for_iteration;
use crate::borrowed::Values;

/// # Iterating
impl Set {
    /// The values, in rising order.
    ///
    /// ```
    #[doc = import!()]
    /// assert!(Set::from([7, 2, 3]).iter().eq([2, 3, 7]));
    /// ```
    #[inline]
    #[must_use]
    pub fn iter(&self) -> Iter<'_> {
        Iter(Values::new(self.decoder(), self.len()))
    }

    /// The values in `range`, in rising order.
    ///
    /// ```
    #[doc = import!()]
    /// assert!(Set::from([2, 3, 7]).range(3..).eq([3, 7]));
    /// ```
    ///
    /// # Panics
    /// If the range starts after it ends, or has equal bounds that are both excluded.
    #[inline]
    #[track_caller]
    #[must_use]
    pub fn range<R: RangeBounds<Value>>(&self, range: R) -> Iter<'_> {
        Iter(Values::within(self.decoder(), for_iteration(range)))
    }

    /// As [`range`](Self::range), consuming the set.
    ///
    /// ```
    #[doc = import!()]
    /// assert!(Set::from([2, 3, 7]).into_range(3..).rev().eq([7, 3]));
    /// ```
    ///
    /// # Panics
    /// As for `range`.
    #[inline]
    #[track_caller]
    #[must_use]
    pub fn into_range<R: RangeBounds<Value>>(self, range: R) -> IntoIter {
        IntoIter(Values::within(self.into_decoder(), for_iteration(range)))
    }
}

impl<'a> IntoIterator for &'a Set {
    type Item = Value;
    type IntoIter = Iter<'a>;

    #[inline]
    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl IntoIterator for Set {
    type Item = Value;
    type IntoIter = IntoIter;

    #[inline]
    fn into_iter(self) -> IntoIter {
        let len = self.len();
        IntoIter(Values::new(self.into_decoder(), len))
    }
}
