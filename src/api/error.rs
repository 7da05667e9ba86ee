//! Errors about a caller's arguments.

use core::error::Error;
use core::fmt::{self, Display, Formatter};

/// A value given to `try_push` was not above the set's maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IntegerTooSmall;

impl Display for IntegerTooSmall {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the pushed value is not above the set's maximum")
    }
}

impl Error for IntegerTooSmall {}

/// Values that had to rise strictly did not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NonSortedIntegers {
    pub(crate) valid_until: u64,
}

impl NonSortedIntegers {
    /// How many values were in order, which is also the index of the first that was not.
    ///
    /// ```
    /// let error = uproar::RoaringBitmap::from_sorted_iter([1, 5, 3]).unwrap_err();
    /// assert_eq!(error.valid_until(), 2);
    /// ```
    #[must_use]
    pub fn valid_until(&self) -> u64 {
        self.valid_until
    }
}

impl Display for NonSortedIntegers {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "the value at index {} is not above all that came before it", self.valid_until)
    }
}

impl Error for NonSortedIntegers {}

/// The slice given to `write_to_slice` is shorter than the serialized set. Nothing was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BufferTooSmall {
    pub(crate) needed: usize,
    pub(crate) available: usize,
}

impl BufferTooSmall {
    /// How many bytes the set takes.
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from([1, 5]);
    /// assert_eq!(set.write_to_slice(&mut []).unwrap_err().needed(), set.serialized_size());
    /// ```
    #[must_use]
    pub fn needed(&self) -> usize {
        self.needed
    }
}

impl Display for BufferTooSmall {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "the set takes {} bytes, but the buffer has {}", self.needed, self.available)
    }
}

impl Error for BufferTooSmall {}
