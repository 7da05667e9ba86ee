//! What a set lacks. A plain view has its own method, which borrows only the bytes.

use core::iter::FusedIterator;
use core::ops::{RangeBounds, RangeInclusive};

use super::{This, Value};
use crate::api::bounds::inclusive;
use crate::borrowed::Gaps;

/// # Gaps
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
}
