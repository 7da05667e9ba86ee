//! The methods that make an owned set.

#![allow(clippy::useless_conversion, reason = "`Value` is `u64` in one width only")]

use core::ops::RangeBounds;

use super::{Set, Source, Value};
use crate::NonSortedIntegers;
use crate::api::bounds::inclusive;
use crate::memory::{AllocError, MOST_NEW_VALUES, OrAbort};

/// # Creating a set
///
/// A set can also be collected from an iterator, converted from an array or [read](#reading-and-writing).
impl Set {
    /// An empty set. It allocates nothing.
    ///
    /// ```
    #[doc = import!()]
    /// assert!(Set::new().is_empty());
    /// ```
    #[inline]
    #[must_use]
    pub const fn new() -> Self {
        Self::EMPTY
    }

    /// The set of every value, which takes 1.2 MB.
    ///
    /// ```
    /// assert_eq!(uproar::RoaringBitmap::full().len(), 1 << 32);
    /// ```
    ///
    /// # Panics
    /// For `u64`, where it is there only because `roaring` has it: one call may add at most 2^56 values.
    #[must_use]
    pub fn full() -> Self {
        let mut set = Self::new();
        set.insert_range(..);
        set
    }

    /// Builds a set from strictly rising values, in linear time.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from_sorted_iter(10..20).unwrap().len(), 10);
    /// ```
    ///
    /// # Errors
    /// At the first value that is not above the one before.
    pub fn from_sorted_iter<I: IntoIterator<Item = Value>>(
        iterator: I,
    ) -> Result<Self, NonSortedIntegers> {
        let mut set = Self::new();
        set.append(iterator).map(|_| set)
    }

    /// Builds a set from a strictly rising slice, in linear time.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from_sorted_slice(&[1, 5, 70_000]).unwrap().len(), 3);
    /// assert_eq!(Set::from_sorted_slice(&[1, 5, 5]).unwrap_err().valid_until(), 2);
    /// ```
    ///
    /// # Errors
    /// At the first value that is not above the one before.
    #[inline]
    pub fn from_sorted_slice(values: &[Value]) -> Result<Self, NonSortedIntegers> {
        let mut set = Self::new();
        if !set.fill_with_sparse_slice(values).or_abort() {
            set.append(values.iter().copied())?;
        }
        Ok(set)
    }

    /// Builds a set from ranges, which may overlap and come in any order. Rising is fastest.
    ///
    /// ```
    #[doc = import!()]
    /// assert!(Set::from_ranges([7..9, 1..3, 2..4]).ranges(..).eq([1..=3, 7..=8]));
    /// ```
    ///
    /// # Panics
    /// If they have more than 2^56 values.
    #[must_use]
    pub fn from_ranges<I: IntoIterator<Item: RangeBounds<Value>>>(ranges: I) -> Self {
        Self::or_panic(Self::try_from_ranges(ranges))
    }

    /// As [`from_ranges`](Self::from_ranges).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::try_from_ranges([1..=2, 5..=5]), Ok(Set::from([1, 2, 5])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or they have more than 2^56 values.
    pub fn try_from_ranges<I: IntoIterator<Item: RangeBounds<Value>>>(
        ranges: I,
    ) -> Result<Self, AllocError> {
        let mut set = Self::new();
        for (first, last) in ranges.into_iter().filter_map(inclusive) {
            let (span, room) = (u64::from(last - first), MOST_NEW_VALUES - set.len());
            if span >= room && span >= room + set.range_cardinality(first..=last) {
                return Err(AllocError::PAST_LIMIT);
            }
            set.try_insert_range(first..=last)?;
        }
        Ok(set)
    }

    /// Builds a set from a plain bitmap: bit `i % 8` of byte `i / 8` stands for `offset + i`.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from_lsb0_bytes(100, &[0b0000_0110, 0b1000_0000]);
    /// assert_eq!(set.to_vec(), [101, 102, 115]);
    /// ```
    ///
    /// # Panics
    /// If a whole byte, or any set bit, lies past the greatest value of the type.
    #[inline]
    #[must_use]
    pub fn from_lsb0_bytes(offset: Value, bytes: &[u8]) -> Self {
        Self::try_from_lsb0_bytes(offset, bytes).or_abort()
    }

    /// As [`from_lsb0_bytes`](Self::from_lsb0_bytes).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::try_from_lsb0_bytes(8, &[1]), Ok(Set::from([8])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_from_lsb0_bytes(offset: Value, bytes: &[u8]) -> Result<Self, AllocError> {
        let Some(&top) = bytes.last() else { return Ok(Self::new()) };
        let last_bit = 8 * (bytes.len() as u64 - 1) + u64::from(top.checked_ilog2().unwrap_or(0));
        let Some(last) = Value::try_from(last_bit).ok().and_then(|bit| offset.checked_add(bit))
        else {
            let (bits, len) = (Value::BITS, bytes.len());
            panic!(
                "offset + bytes.len() must be <= 2^{bits}, counted in bits: {offset} + 8 * {len}"
            )
        };
        Self::of_lsb0_bytes(bytes, offset, last)
    }

    /// As [`clone`](Clone::clone).
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5]);
    /// assert_eq!(set.try_clone(), Ok(set));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_clone(&self) -> Result<Self, AllocError> {
        Self::copy_of(self.parts())
    }
}

impl Default for Set {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Set {
    /// Copies small containers and shares large ones.
    #[cfg_attr(for_speed, inline)]
    fn clone(&self) -> Self {
        self.try_clone().or_abort()
    }
}

impl FromIterator<Value> for Set {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let mut set = Self::new();
        set.extend(values);
        set
    }
}

impl<'a> FromIterator<&'a Value> for Set {
    fn from_iter<I: IntoIterator<Item = &'a Value>>(values: I) -> Self {
        values.into_iter().copied().collect()
    }
}

impl<const N: usize> From<[Value; N]> for Set {
    fn from(values: [Value; N]) -> Self {
        values.into_iter().collect()
    }
}
