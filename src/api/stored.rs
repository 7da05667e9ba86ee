//! The methods and traits of a view that owns its bytes.

use core::fmt::{self, Debug, Formatter};
use core::hash::{Hash, Hasher};

use super::{Operand, Stored, Value, View, ViewIter, new_view};
use crate::FormatError;

impl<B: AsRef<[u8]>> Stored<B> {
    /// Validates the whole set at the start of `bytes`, and keeps them. Any bytes may follow the set.
    ///
    /// ```
    #[doc = import!()]
    /// assert!(Stored::new(Set::from([2, 3, 7]).to_bytes()).is_ok());
    /// assert!(Stored::new([1, 2, 3]).is_err());
    /// ```
    ///
    /// # Errors
    /// As for a view's `new`.
    pub fn new(bytes: B) -> Result<Self, FormatError> {
        Ok(Self { outline: View::new(bytes.as_ref())?.0.outline(), bytes })
    }

    /// Checks only the headers, as a view's `from_trusted` does, and so reads little of a mapped file.
    ///
    /// ```
    #[doc = import!()]
    /// let stored = Stored::from_trusted(Set::from([2, 3, 7]).to_bytes()).unwrap();
    /// assert_eq!(stored.view().len(), 3);
    /// ```
    ///
    /// # Errors
    /// If the headers are not valid, or the bytes end early.
    pub fn from_trusted(bytes: B) -> Result<Self, FormatError> {
        Ok(Self { outline: View::from_trusted(bytes.as_ref())?.0.outline(), bytes })
    }

    /// The set, with all the methods of a view. O(1).
    ///
    /// ```
    #[doc = import!()]
    /// let stored = Stored::new(Set::from([2, 3, 7]).to_bytes()).unwrap();
    /// assert!(stored.view().range(3..).eq([3, 7]));
    /// ```
    ///
    /// # Panics
    /// If the bytes have become fewer than the set took.
    #[inline(always)]
    #[must_use]
    pub fn view(&self) -> View<'_> {
        new_view(self.outline.over(self.bytes.as_ref()))
    }

    /// What holds the bytes.
    ///
    /// ```
    #[doc = import!()]
    /// let bytes = Set::from([2, 3, 7]).to_bytes();
    /// assert_eq!(Stored::new(bytes.clone()).unwrap().into_inner(), bytes);
    /// ```
    #[must_use]
    pub fn into_inner(self) -> B {
        self.bytes
    }
}

/// The set's own bytes, without any that follow it.
impl<B: AsRef<[u8]>> AsRef<[u8]> for Stored<B> {
    fn as_ref(&self) -> &[u8] {
        self.view().as_bytes()
    }
}

impl<'a, B: AsRef<[u8]>> IntoIterator for &'a Stored<B> {
    type Item = Value;
    type IntoIter = ViewIter<'a>;

    #[inline]
    fn into_iter(self) -> ViewIter<'a> {
        self.view().iter()
    }
}

impl<B: AsRef<[u8]>, S: Operand> PartialEq<S> for Stored<B> {
    fn eq(&self, other: &S) -> bool {
        self.view() == *other
    }
}

impl<B: AsRef<[u8]>> Eq for Stored<B> {}

impl<B: AsRef<[u8]>> Hash for Stored<B> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.view().hash(state);
    }
}

impl<B: AsRef<[u8]>> Debug for Stored<B> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stored").field(&self.view()).finish()
    }
}
