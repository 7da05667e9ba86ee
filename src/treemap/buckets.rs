//! The public methods that only a 64-bit set has.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::RoaringTreemap;
use super::iter::LentBuckets;
use crate::RoaringBitmap;
use crate::borrowed::treemap::Buckets;
use crate::memory::{AllocError, OrAbort};

/// # Buckets
///
/// A bucket is the high 32 bits of some values, with the set of their low 32.
impl RoaringTreemap {
    /// Builds a set from buckets. Of those that have the same key, the last counts.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from_bitmaps([(1, [5].into())]);
    /// assert_eq!(set.to_vec(), [1 << 32 | 5]);
    /// ```
    #[must_use]
    pub fn from_bitmaps<I: IntoIterator<Item = (u32, RoaringBitmap)>>(iterator: I) -> Self {
        Self::try_from_bitmaps(iterator).or_abort()
    }

    /// As [`from_bitmaps`](Self::from_bitmaps).
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::try_from_bitmaps([(1, [5].into())]);
    /// assert_eq!(set, Ok([1 << 32 | 5].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_from_bitmaps<I: IntoIterator<Item = (u32, RoaringBitmap)>>(
        iterator: I,
    ) -> Result<Self, AllocError> {
        let mut all = Self::new();
        iterator.into_iter().try_for_each(|(key, set)| all.set_bucket(key, set)).map(|()| all)
    }

    /// The buckets, in rising order. None is empty.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([5, 6, 1 << 32]);
    /// assert!(set.bitmaps().map(|(key, lows)| (key, lows.len())).eq([(0, 2), (1, 1)]));
    /// ```
    #[inline]
    #[must_use]
    pub fn bitmaps(&self) -> BitmapIter<'_> {
        BitmapIter(self.buckets())
    }
}

/// The buckets of a [`RoaringTreemap`] in rising order: the high 32 bits, and the set of the low 32.
#[derive(Clone)]
pub struct BitmapIter<'a>(LentBuckets<'a>);

impl<'a> Iterator for BitmapIter<'a> {
    type Item = (u32, &'a RoaringBitmap);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, bucket)| (key, &**bucket))
    }
}

impl DoubleEndedIterator for BitmapIter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(|(key, bucket)| (key, &**bucket))
    }
}

impl FusedIterator for BitmapIter<'_> {}

impl Debug for BitmapIter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}

impl FromIterator<(u32, RoaringBitmap)> for RoaringTreemap {
    fn from_iter<I: IntoIterator<Item = (u32, RoaringBitmap)>>(buckets: I) -> Self {
        Self::from_bitmaps(buckets)
    }
}

/// The same values. No container is copied.
impl From<RoaringBitmap> for RoaringTreemap {
    fn from(set: RoaringBitmap) -> Self {
        Self::from_bitmaps([(0, set)])
    }
}
