//! The public methods that only a 64-bit set has.

use alloc::borrow::Cow;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::mem;

use super::iter::LentBuckets;
use super::{Bucket, RoaringTreemap};
use crate::RoaringBitmap;
use crate::arch::facing::{self, BACK, FRONT};
use crate::borrowed::sparse::within;
use crate::borrowed::treemap::{Buckets, join};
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

    /// The bucket of `key`, unless it has no values. It takes logarithmic time.
    ///
    /// A small bucket is not kept as a set, and comes as a copy. Any other is borrowed.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([5, 7 << 32 | 9]);
    /// assert!(set.bitmap(7).unwrap().contains(9) && set.bitmap(6).is_none());
    /// ```
    #[must_use]
    pub fn bitmap(&self, key: u32) -> Option<Cow<'_, RoaringBitmap>> {
        self.try_bitmap(key).or_abort()
    }

    /// As [`bitmap`](Self::bitmap).
    ///
    /// ```
    /// assert_eq!(uproar::RoaringTreemap::from([5]).try_bitmap(1), Ok(None));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_bitmap(&self, key: u32) -> Result<Option<Cow<'_, RoaringBitmap>>, AllocError> {
        let entry = Buckets::get(self, key);
        let Some(Bucket::Pack(pack)) = entry else {
            return Ok(entry.map(|set| Cow::Borrowed(&**set)));
        };
        let values = &pack[within(pack, join(key, 0), join(key, u32::MAX))];
        (!values.is_empty()).then(|| RoaringBitmap::of_bucket(values).map(Cow::Owned)).transpose()
    }

    /// Makes `set` the bucket of `key`, and returns the one that was there. It takes logarithmic time.
    ///
    /// ```
    /// let mut set = uproar::RoaringTreemap::from([5, 7 << 32 | 9]);
    /// assert_eq!(set.replace_bitmap(7, [1].into()), Some([9].into()));
    /// assert_eq!(set.to_vec(), [5, 7 << 32 | 1]);
    /// ```
    pub fn replace_bitmap(&mut self, key: u32, set: RoaringBitmap) -> Option<RoaringBitmap> {
        self.try_replace_bitmap(key, set).or_abort()
    }

    /// As [`replace_bitmap`](Self::replace_bitmap).
    ///
    /// ```
    /// assert_eq!(uproar::RoaringTreemap::new().try_replace_bitmap(7, [1].into()), Ok(None));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. This set is then unchanged, and `set` is dropped.
    pub fn try_replace_bitmap(
        &mut self,
        key: u32,
        mut set: RoaringBitmap,
    ) -> Result<Option<RoaringBitmap>, AllocError> {
        let (adds, is_full) = (!set.is_empty(), set.is_full());
        set.give_back();
        let old =
            self.edit_bucket(key, adds, |bucket| Ok(mem::replace(bucket.make_mut()?, set)))?;
        if is_full {
            self.share_bucket(key);
        }
        Ok(old.filter(|old| !old.is_empty()))
    }

    /// Takes out the bucket of `key`, unless it has no values. It takes logarithmic time.
    ///
    /// ```
    /// let mut set = uproar::RoaringTreemap::from([5, 7 << 32 | 9]);
    /// assert_eq!((set.remove_bitmap(7), set.len()), (Some([9].into()), 1));
    /// ```
    pub fn remove_bitmap(&mut self, key: u32) -> Option<RoaringBitmap> {
        self.try_remove_bitmap(key).or_abort()
    }

    /// As [`remove_bitmap`](Self::remove_bitmap).
    ///
    /// ```
    /// assert_eq!(uproar::RoaringTreemap::from([5]).try_remove_bitmap(0), Ok(Some([5].into())));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    pub fn try_remove_bitmap(&mut self, key: u32) -> Result<Option<RoaringBitmap>, AllocError> {
        self.try_replace_bitmap(key, RoaringBitmap::new())
    }

    /// The buckets, in rising order. None is empty.
    ///
    /// Small buckets are not kept as sets. The iterator builds those that it reaches, about a hundred at a
    /// time, and they take memory until their values are next edited. It aborts if there is none.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([5, 6, 1 << 32]);
    /// assert!(set.bitmaps().map(|(key, lows)| (key, lows.len())).eq([(0, 2), (1, 1)]));
    /// ```
    #[inline]
    #[must_use]
    pub fn bitmaps(&self) -> BitmapIter<'_> {
        BitmapIter { entries: self.buckets(), packed: [&[]; 2] }
    }
}

/// The buckets of a [`RoaringTreemap`] in rising order: the high 32 bits, and the set of the low 32.
#[derive(Clone)]
pub struct BitmapIter<'a> {
    entries: LentBuckets<'a>,
    /// What is left of the pack that each end has reached.
    packed: [&'a [(u32, RoaringBitmap)]; 2],
}

impl<'a> BitmapIter<'a> {
    #[inline]
    fn step<const BACK: bool>(&mut self) -> Option<(u32, &'a RoaringBitmap)> {
        let (near, far) = (usize::from(BACK), usize::from(!BACK));
        if self.packed[near].is_empty() {
            self.packed[near] =
                match if BACK { self.entries.next_back() } else { self.entries.next() } {
                    Some((_, Bucket::Pack(pack))) => pack.lend(),
                    Some((key, bucket)) => return Some((key, bucket)),
                    None => mem::take(&mut self.packed[far]),
                };
        }
        let (taken, rest) = facing::split::<BACK, _>(self.packed[near], 1);
        self.packed[near] = rest;
        taken.first().map(|(key, set)| (*key, set))
    }
}

impl<'a> Iterator for BitmapIter<'a> {
    type Item = (u32, &'a RoaringBitmap);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.step::<FRONT>()
    }
}

impl DoubleEndedIterator for BitmapIter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.step::<BACK>()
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
