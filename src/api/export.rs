//! The methods that give the values of any set or view in another form.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::ops::RangeBounds;

#[cfg(feature = "alloc")]
use super::{Distance, Set};
use super::{Source, This, Value, lookup};
use crate::api::bounds::inclusive;
use crate::borrowed::FRONT;
#[cfg(feature = "alloc")]
use crate::memory::{AllocError, List, OrAbort};

/// # Other forms of the values
impl This<'_> {
    /// Overwrites `bytes` with a plain bitmap: bit `i % 8` of byte `i / 8` tells whether `offset + i`
    /// is in the set. Bits past the greatest value of the type are zero.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// let mut mask = [0; 1];
    /// set.copy_to_lsb0_bytes(2, &mut mask);
    /// assert_eq!(mask, [0b10_0011]);
    /// ```
    #[cfg_attr(for_speed, inline)]
    pub fn copy_to_lsb0_bytes(&self, offset: Value, bytes: &mut [u8]) {
        lookup::copy_to_lsb0_bytes(self.parts(), offset, bytes);
    }

    /// All values, in rising order. Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [7, 2, 3])]
    /// assert_eq!(set.to_vec(), [2, 3, 7]);
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    #[must_use]
    pub fn to_vec(&self) -> Vec<Value> {
        self.try_to_vec().or_abort()
    }

    /// As [`to_vec`](Self::to_vec). Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [7, 2, 3])]
    /// assert_eq!(set.try_to_vec(), Ok(vec![2, 3, 7]));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn try_to_vec(&self) -> Result<Vec<Value>, AllocError> {
        let len = usize::try_from(self.len()).unwrap_or(usize::MAX);
        List::build(len, |out| self.iter().0.drain_into::<FRONT>(out)).map(List::into_vec)
    }

    /// The values in `range`, as a new set: none of an empty or reversed one. Linear in the containers
    /// that the range reaches, and an owned set shares the large ones that lie wholly within. Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.subset(3..).to_vec(), [3, 7]);
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    #[must_use]
    pub fn subset<R: RangeBounds<Value>>(&self, range: R) -> Set {
        self.try_subset(range).or_abort()
    }

    /// As [`subset`](Self::subset). Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.try_subset(..7), Ok([2, 3].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn try_subset<R: RangeBounds<Value>>(&self, range: R) -> Result<Set, AllocError> {
        let mut set = Set::new();
        let Some((first, last)) = inclusive(range) else { return Ok(set) };
        set.fill_with_subset(self.parts(), first, last).map(|()| set)
    }

    /// The values at these positions, counted from 0, as a new set: `offset..offset + limit` is a page.
    /// Positions past the end have none. It costs a [`subset`](Self::subset) and two
    /// [`select`](Self::select)s. Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7, 9])]
    /// assert_eq!(set.subset_by_rank(1..3).to_vec(), [3, 7]);
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    #[must_use]
    pub fn subset_by_rank<R: RangeBounds<u64>>(&self, ranks: R) -> Set {
        self.try_subset_by_rank(ranks).or_abort()
    }

    /// As [`subset_by_rank`](Self::subset_by_rank). Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7, 9])]
    /// assert_eq!(set.try_subset_by_rank(3..20), Ok([9].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn try_subset_by_rank<R: RangeBounds<u64>>(&self, ranks: R) -> Result<Set, AllocError> {
        let at = |rank: u64| self.select(Value::try_from(rank).ok()?);
        match inclusive(ranks).and_then(|(first, last)| Some((at(first)?, at(last)))) {
            Some((first, last)) => self.try_subset(first..=last.unwrap_or(Value::MAX)),
            None => Ok(Set::new()),
        }
    }

    /// A new set with `by` added to every value. Values that leave the range of the type are dropped.
    /// A multiple of 65536 only renames containers. Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.shifted(-3).to_vec(), [0, 4]);
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    #[must_use]
    pub fn shifted(&self, by: Distance) -> Set {
        self.try_shifted(by).or_abort()
    }

    /// As [`shifted`](Self::shifted). Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(set = [2, 3, 7])]
    /// assert_eq!(set.try_shifted(10), Ok([12, 13, 17].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn try_shifted(&self, by: Distance) -> Result<Set, AllocError> {
        Set::shift(self, by)
    }
}
