//! The methods that open a view and iterate over it.

use core::iter::FusedIterator;
use core::ops::{RangeBounds, RangeInclusive};

use super::{Directory, Iter, This, Value, new_iter};
#[cfg(feature = "alloc")]
use super::{Set, Source};
use crate::FormatError;
use crate::api::bounds::{for_iteration, inclusive};
use crate::borrowed::{Gaps, Ranges, Values};
use crate::format::{Depth, read_prefix};
#[cfg(feature = "alloc")]
use crate::memory::OrAbort;

/// # Opening a view
impl<'a> This<'a> {
    /// Validates the whole set at the start of `bytes`, in one vectorized pass. Any bytes may follow.
    ///
    /// ```
    #[doc = import!()]
    #[doc = import_view!()]
    /// let bytes = Set::from([2, 3, 7]).to_bytes();
    /// assert!(View::new(&bytes).unwrap().contains(3));
    /// assert!(View::new(&bytes[..10]).is_err());
    /// ```
    ///
    /// # Errors
    /// If the bytes are not a valid set, or are a 64-bit one with its buckets in Java's signed order.
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::open(bytes, Depth::Everything)
    }

    /// Checks only keys, offsets and sizes, in time linear in the number of containers.
    ///
    /// If a payload is corrupt, lookups may answer wrongly or panic. They stay memory-safe, and no
    /// invalid owned set can result: an operation that builds one validates each container that it
    /// takes values from, and panics on a corrupt one.
    ///
    /// ```
    #[doc = import!()]
    #[doc = import_view!()]
    /// let bytes = Set::from([2, 3, 7]).to_bytes();
    /// assert_eq!(View::from_trusted(&bytes).unwrap().len(), 3);
    /// ```
    ///
    /// # Errors
    /// If the headers are not valid, or the bytes end early.
    pub fn from_trusted(bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::open(bytes, Depth::Headers)
    }

    #[cfg_attr(for_speed, inline)]
    fn open(bytes: &'a [u8], depth: Depth) -> Result<Self, FormatError> {
        read_prefix(bytes, |input| Directory::read(input, depth)).map(|(set, _)| Self(set))
    }

    /// The set's own bytes, without any that followed it.
    ///
    /// ```
    #[doc = let_set!(view = [2, 3, 7])]
    /// assert_eq!(view.as_bytes(), bytes);
    /// ```
    #[inline]
    #[must_use]
    pub fn as_bytes(&self) -> &'a [u8] {
        self.0.bytes()
    }

    /// How many bytes the set takes, and so where whatever follows it starts. O(1).
    ///
    /// ```
    #[doc = let_set!(view = [2, 3, 7])]
    /// assert_eq!(view.serialized_size(), bytes.len());
    /// ```
    #[inline]
    #[must_use]
    pub fn serialized_size(&self) -> usize {
        self.as_bytes().len()
    }
}

/// # Iterating
impl<'a> This<'a> {
    /// The values, in rising order.
    ///
    /// ```
    #[doc = let_set!(view = [7, 2, 3])]
    /// assert!(view.iter().eq([2, 3, 7]));
    /// ```
    #[inline]
    #[must_use]
    pub fn iter(&self) -> Iter<'a> {
        new_iter(Values::new(self.decoder(), self.len()))
    }

    /// The values in `range`, in rising order.
    ///
    /// ```
    #[doc = let_set!(view = [2, 3, 7])]
    /// assert!(view.range(3..).eq([3, 7]));
    /// ```
    ///
    /// # Panics
    /// If the range starts after it ends, or has equal bounds that are both excluded.
    #[inline]
    #[track_caller]
    #[must_use]
    pub fn range<R: RangeBounds<Value>>(&self, range: R) -> Iter<'a> {
        new_iter(Values::within(self.decoder(), for_iteration(range)))
    }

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
    ) -> impl DoubleEndedIterator<Item = RangeInclusive<Value>> + FusedIterator + Clone + use<'a, R>
    {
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
    ) -> impl DoubleEndedIterator<Item = RangeInclusive<Value>> + FusedIterator + Clone + use<'a, R>
    {
        Ranges(Values::within(self.decoder(), inclusive(range)))
    }
}

impl AsRef<[u8]> for This<'_> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self.as_bytes()
    }
}

#[cfg(feature = "alloc")]
impl From<This<'_>> for Set {
    #[inline]
    fn from(view: This<'_>) -> Self {
        Self::copy_of(view.parts()).or_abort()
    }
}

impl<'a> IntoIterator for This<'a> {
    type Item = Value;
    type IntoIter = Iter<'a>;

    #[inline]
    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &This<'a> {
    type Item = Value;
    type IntoIter = Iter<'a>;

    #[inline]
    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}
