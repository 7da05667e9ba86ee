//! The methods that add values to an owned set.

use core::ops::RangeBounds;

use super::{Set, Value};
use crate::api::bounds::inclusive;
use crate::bulk::values::{self, Appended};
use crate::memory::{AllocError, MOST_NEW_VALUES, OrAbort};
use crate::{IntegerTooSmall, NonSortedIntegers};

/// # Adding values
impl Set {
    /// Adds a value, and tells whether it was absent.
    ///
    /// It moves up to half of an array, or of the containers if the value needs a new one.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::new();
    /// assert!(set.insert(7));
    /// assert!(!set.insert(7));
    /// ```
    #[inline]
    pub fn insert(&mut self, value: Value) -> bool {
        self.insert_value(value).or_abort()
    }

    /// As [`insert`](Self::insert).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::new().try_insert(7), Ok(true));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    #[inline]
    pub fn try_insert(&mut self, value: Value) -> Result<bool, AllocError> {
        self.insert_value(value)
    }

    /// Adds every value of `range`, and returns how many were absent. An empty or reversed range adds
    /// none. Linear in the containers that it reaches, where a whole bucket of 2^32 values counts as one.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([3]);
    /// assert_eq!(set.insert_range(0..10), 9);
    /// ```
    ///
    /// # Panics
    /// If it would add more than 2^56 values.
    #[inline]
    pub fn insert_range<R: RangeBounds<Value>>(&mut self, range: R) -> u64 {
        Self::or_panic(self.try_insert_range(range))
    }

    /// As [`insert_range`](Self::insert_range).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::new().try_insert_range(5..=20), Ok(16));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or it would add more than 2^56 values. The set is then unchanged.
    #[inline]
    pub fn try_insert_range<R: RangeBounds<Value>>(&mut self, range: R) -> Result<u64, AllocError> {
        inclusive(range).map_or(Ok(0), |(first, last)| self.edit_range(first, last, true))
    }

    /// As [`extend`](Extend::extend). On a new set it also stands in for `collect`, and for the
    /// methods that take sorted values, as it is just as fast on those.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::new();
    /// set.try_extend([9, 2, 4]).unwrap();
    /// assert_eq!(set.to_vec(), [2, 4, 9]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set then has its old values, and some of the new ones.
    #[inline]
    pub fn try_extend<I: IntoIterator<Item = Value>>(
        &mut self,
        values: I,
    ) -> Result<(), AllocError> {
        let before = self.len();
        values::extend(self, values.into_iter()).map(|()| self.finish_bulk(before))
    }

    /// Adds strictly rising values that are all above the set's maximum, and returns how many there were.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1]);
    /// assert_eq!(set.append([5, 9]), Ok(2));
    /// assert!(set.append([7]).is_err());
    /// ```
    ///
    /// # Errors
    /// At the first value that is out of order. Those before it stay in the set.
    pub fn append<I: IntoIterator<Item = Value>>(
        &mut self,
        iterator: I,
    ) -> Result<u64, NonSortedIntegers> {
        let (floor, before) = (self.max(), self.len());
        let Appended { count, is_all } =
            values::append(self, iterator.into_iter(), floor).or_abort();
        self.finish_bulk(before);
        if is_all { Ok(count) } else { Err(NonSortedIntegers { valid_until: count }) }
    }

    /// Adds a value that is above the set's maximum. It aborts if memory runs out;
    /// [`try_insert`](Self::try_insert) does not, and is as fast on such a value.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([5]);
    /// assert!(set.try_push(6).is_ok());
    /// assert!(set.try_push(2).is_err());
    /// ```
    ///
    /// # Errors
    /// If the value is not above the maximum. The set is then unchanged.
    #[inline]
    pub fn try_push(&mut self, value: Value) -> Result<(), IntegerTooSmall> {
        if self.push_value(value).or_abort() { Ok(()) } else { Err(IntegerTooSmall) }
    }

    /// Adds a value if it is above the set's maximum, and tells whether it was. Programs written for
    /// `roaring` 0.11 call this.
    ///
    /// ```
    #[doc = import!()]
    /// #[allow(deprecated)]
    /// let was_added = Set::from([5]).push(2);
    /// assert!(!was_added);
    /// ```
    #[deprecated(note = "call `try_push`, whose result cannot be overlooked")]
    #[inline]
    pub fn push(&mut self, value: Value) -> bool {
        self.try_push(value).is_ok()
    }

    /// Adds the values of `range` that are absent and removes those that are present. An empty or
    /// reversed range changes nothing. Linear in the containers that it reaches.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 3, 9]);
    /// set.flip_range(0..5);
    /// assert_eq!(set.to_vec(), [0, 2, 4, 9]);
    /// ```
    ///
    /// # Panics
    /// If it would add more than 2^56 values.
    #[inline]
    pub fn flip_range<R: RangeBounds<Value>>(&mut self, range: R) {
        Self::or_panic(self.try_flip_range(range))
    }

    /// As [`flip_range`](Self::flip_range).
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([9]);
    /// set.try_flip_range(8..10).unwrap();
    /// assert_eq!(set.to_vec(), [8]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. Some values of the range may then have been flipped; all others are as they were.
    /// If it would add more than 2^56 values, none has.
    #[inline]
    pub fn try_flip_range<R: RangeBounds<Value>>(&mut self, range: R) -> Result<(), AllocError> {
        inclusive(range).map_or(Ok(()), |(first, last)| self.flip(first, last))
    }

    /// As `or_abort`, for a call that may be refused because it would add too many values.
    #[inline(always)]
    pub(crate) fn or_panic<T>(result: Result<T, AllocError>) -> T {
        let has_limit = Value::BITS > MOST_NEW_VALUES.ilog2();
        result
            .map_err(|error| if has_limit { error.panic_if_past_limit() } else { error })
            .or_abort()
    }
}

impl Extend<Value> for Set {
    /// Values may come in any order; rising stretches are added in bulk.
    #[inline]
    fn extend<I: IntoIterator<Item = Value>>(&mut self, values: I) {
        self.try_extend(values).or_abort();
    }
}

impl<'a> Extend<&'a Value> for Set {
    fn extend<I: IntoIterator<Item = &'a Value>>(&mut self, values: I) {
        self.extend(values.into_iter().copied());
    }
}
