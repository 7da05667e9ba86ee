//! What a set has and what it lacks, as ranges. A plain view has its own methods, which borrow only the bytes.

use core::iter::FusedIterator;
use core::ops::{RangeBounds, RangeInclusive};

use super::{This, Value};
use crate::api::bounds::inclusive;
use crate::borrowed::{Gaps, Ranges, Values};

/// # Ranges and gaps
impl This<'_> {
    /// The maximal stretches of `range` that are not in the set, in rising order. An empty or reversed
    /// range has none.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert!(set.gaps(1..9).eq([1..=1, 4..=6, 8..=8]));
    /// ```
    #[inline]
    pub fn gaps<R: RangeBounds<Value>>(
        &self,
        range: R,
    ) -> impl DoubleEndedIterator<Item = RangeInclusive<Value>> + FusedIterator + Clone {
        Gaps::new(self.decoder(), inclusive(range))
    }

    /// The maximal stretches of `range` that are in the set, in rising order. An empty or reversed range
    /// has none.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert!(set.ranges(..).eq([2..=3, 7..=7]));
    /// ```
    #[inline]
    pub fn ranges<R: RangeBounds<Value>>(
        &self,
        range: R,
    ) -> impl DoubleEndedIterator<Item = RangeInclusive<Value>> + FusedIterator + Clone {
        Ranges(Values::within(self.decoder(), inclusive(range)))
    }
}
