//! The methods that remove values from an owned set.

use core::ops::RangeBounds;

use super::{Set, Value};
use crate::api::bounds::inclusive;
use crate::borrowed::{BACK, FRONT};
use crate::memory::{AllocError, OrAbort};

/// # Removing values
///
/// Removing can allocate: to split a run, to turn a bitset into an array or to edit a shared container.
impl Set {
    /// Removes a value, and tells whether it was present.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([7]);
    /// assert!(set.remove(7));
    /// assert!(!set.remove(7));
    /// ```
    #[inline]
    pub fn remove(&mut self, value: Value) -> bool {
        self.try_remove(value).or_abort()
    }

    /// As [`remove`](Self::remove).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from([7]).try_remove(7), Ok(true));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    #[inline]
    pub fn try_remove(&mut self, value: Value) -> Result<bool, AllocError> {
        self.remove_value(value)
    }

    /// Removes every value of `range`, and returns how many were present. An empty or reversed range
    /// removes none. Linear in the containers that exist in it.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 5, 9]);
    /// assert_eq!(set.remove_range(..6), 2);
    /// ```
    #[inline]
    pub fn remove_range<R: RangeBounds<Value>>(&mut self, range: R) -> u64 {
        self.try_remove_range(range).or_abort()
    }

    /// As [`remove_range`](Self::remove_range).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from([1, 5, 9]).try_remove_range(5..), Ok(2));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged. A range that starts and ends at multiples of
    /// 65536 cannot fail, unless it takes a part of a treemap's bucket that has all 2^32 values.
    #[inline]
    pub fn try_remove_range<R: RangeBounds<Value>>(&mut self, range: R) -> Result<u64, AllocError> {
        inclusive(range).map_or(Ok(0), |(first, last)| self.edit_range(first, last, false))
    }

    /// Removes the `n` least values, or all if there are fewer.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 5, 9]);
    /// set.remove_smallest(2);
    /// assert_eq!(set.to_vec(), [9]);
    /// ```
    #[inline]
    pub fn remove_smallest(&mut self, n: u64) {
        self.try_remove_smallest(n).or_abort()
    }

    /// As [`remove_smallest`](Self::remove_smallest).
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 5, 9]);
    /// set.try_remove_smallest(1).unwrap();
    /// assert_eq!(set.to_vec(), [5, 9]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    #[inline]
    pub fn try_remove_smallest(&mut self, n: u64) -> Result<(), AllocError> {
        self.remove_end::<FRONT>(n)
    }

    /// Removes the `n` greatest values, or all if there are fewer.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 5, 9]);
    /// set.remove_biggest(2);
    /// assert_eq!(set.to_vec(), [1]);
    /// ```
    #[inline]
    pub fn remove_biggest(&mut self, n: u64) {
        self.try_remove_biggest(n).or_abort()
    }

    /// As [`remove_biggest`](Self::remove_biggest).
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 5, 9]);
    /// set.try_remove_biggest(1).unwrap();
    /// assert_eq!(set.to_vec(), [1, 5]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    #[inline]
    pub fn try_remove_biggest(&mut self, n: u64) -> Result<(), AllocError> {
        self.remove_end::<BACK>(n)
    }

    /// Keeps only the values for which `f` is true. It sees each value once, in rising order. If it
    /// panics, the set is valid, and may have lost some of the values that it refused.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from_iter(0..10);
    /// set.retain(|value| value % 4 == 0);
    /// assert_eq!(set.to_vec(), [0, 4, 8]);
    /// ```
    #[inline]
    pub fn retain(&mut self, f: impl FnMut(Value) -> bool) {
        self.try_retain(f).or_abort()
    }

    /// As [`retain`](Self::retain).
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from_iter(0..10);
    /// set.try_retain(|value| value > 7).unwrap();
    /// assert_eq!(set.to_vec(), [8, 9]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. Some of the values that `f` refused may then be gone; all others are still there.
    #[inline]
    pub fn try_retain(&mut self, f: impl FnMut(Value) -> bool) -> Result<(), AllocError> {
        self.keep_if(f)
    }

    /// Removes all values, and frees their memory.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 5, 9]);
    /// set.clear();
    /// assert!(set.is_empty());
    /// ```
    #[inline]
    pub fn clear(&mut self) {
        *self = Self::new();
    }
}
