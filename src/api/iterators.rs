//! The methods and traits of iterators, each of which wraps a `Cursor`.

macro_rules! iterator {
    ($name:ident $(<$lifetime:lifetime>)?, $value:ty) => {
        impl $name $(<$lifetime>)? {
            /// Drops the values below `n` from the front. It never moves backwards.
            pub fn advance_to(&mut self, n: $value) {
                self.0.advance_to(n);
            }

            /// Drops the values above `n` from the back. It never moves forwards.
            pub fn advance_back_to(&mut self, n: $value) {
                self.0.advance_back_to(n);
            }

            /// Moves the next values into `dst`, and returns the part that it filled: all of
            /// `dst`, unless the values ran out. This is the fastest way to read a set.
            pub fn next_many<'d>(&mut self, dst: &'d mut [$value]) -> &'d mut [$value] {
                self.0.next_many(dst)
            }
        }

        impl Iterator for $name $(<$lifetime>)? {
            type Item = $value;

            #[inline(always)]
            fn next(&mut self) -> Option<$value> {
                self.0.next()
            }

            /// Exact. O(1) until the first seek, then linear in the containers that are left.
            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                let len = usize::try_from(self.0.count(u64::MAX)).ok();
                (len.unwrap_or(usize::MAX), len)
            }

            fn count(self) -> usize {
                self.size_hint().1.expect("there are more values than a `usize` can count")
            }

            fn nth(&mut self, n: usize) -> Option<$value> {
                self.0.nth(n as u64)
            }

            fn last(mut self) -> Option<$value> {
                self.0.next_back()
            }

            fn min(mut self) -> Option<$value> {
                self.0.next()
            }

            fn max(self) -> Option<$value> {
                self.last()
            }

            #[inline]
            fn fold<A, F: FnMut(A, $value) -> A>(mut self, init: A, mut f: F) -> A {
                self.0.fold_batches(init, |state, batch| batch.iter().copied().fold(state, &mut f))
            }
        }

        impl DoubleEndedIterator for $name $(<$lifetime>)? {
            #[inline(always)]
            fn next_back(&mut self) -> Option<$value> {
                self.0.next_back()
            }

            fn nth_back(&mut self, n: usize) -> Option<$value> {
                self.0.nth_back(n as u64)
            }
        }

        impl ExactSizeIterator for $name $(<$lifetime>)? {}

        impl core::iter::FusedIterator for $name $(<$lifetime>)? {}

        impl core::fmt::Debug for $name $(<$lifetime>)? {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).field("len", &self.0.count(u64::MAX)).finish_non_exhaustive()
            }
        }
    };
}

/// An iterator over a 32-bit set, which can also yield ranges.
macro_rules! narrow_iterator {
    ($name:ident $(<$lifetime:lifetime>)?) => {
        iterator!($name $(<$lifetime>)?, u32);

        impl $name $(<$lifetime>)? {
            /// Takes the next value and all that follow it without a gap.
            pub fn next_range(&mut self) -> Option<core::ops::RangeInclusive<u32>> {
                self.0.next_range()
            }

            /// Takes the last value and all that precede it without a gap.
            pub fn next_range_back(&mut self) -> Option<core::ops::RangeInclusive<u32>> {
                self.0.next_range_back()
            }
        }
    };
}

/// `From`, `FromIterator` and `Extend`, for an owned set with an `extend_with` method.
macro_rules! collection_traits {
    ($owned:ty, $value:ty) => {
        impl Extend<$value> for $owned {
            /// Values may come in any order; rising stretches are added in bulk.
            fn extend<I: IntoIterator<Item = $value>>(&mut self, values: I) {
                let outcome = self.extend_with(values.into_iter(), crate::bitmap::Order::Any);
                debug_assert!(outcome.is_ok());
            }
        }

        impl<'a> Extend<&'a $value> for $owned {
            fn extend<I: IntoIterator<Item = &'a $value>>(&mut self, values: I) {
                self.extend(values.into_iter().copied());
            }
        }

        impl FromIterator<$value> for $owned {
            fn from_iter<I: IntoIterator<Item = $value>>(values: I) -> Self {
                let mut set = Self::new();
                set.extend(values);
                set
            }
        }

        impl<'a> FromIterator<&'a $value> for $owned {
            fn from_iter<I: IntoIterator<Item = &'a $value>>(values: I) -> Self {
                values.into_iter().copied().collect()
            }
        }

        impl<const N: usize> From<[$value; N]> for $owned {
            fn from(values: [$value; N]) -> Self {
                values.into_iter().collect()
            }
        }

        impl $owned {
            /// Builds a set from strictly rising values, in linear time.
            ///
            /// # Errors
            /// At the first value that is not above the one before.
            pub fn from_sorted_iter<I: IntoIterator<Item = $value>>(
                iterator: I,
            ) -> Result<Self, crate::NonSortedIntegers> {
                let mut set = Self::new();
                set.append(iterator).map(|_| set)
            }

            /// Adds strictly rising values that are all above the set's maximum, and returns how
            /// many there were.
            ///
            /// # Errors
            /// At the first value that is out of order. Those before it stay in the set.
            pub fn append<I: IntoIterator<Item = $value>>(
                &mut self,
                iterator: I,
            ) -> Result<u64, crate::NonSortedIntegers> {
                self.extend_with(
                    iterator.into_iter(),
                    crate::bitmap::Order::RisingAbove(self.max().map(u64::from)),
                )
            }

            /// Adds a value that is above the set's maximum.
            ///
            /// # Errors
            /// If it is not. The set is then unchanged.
            pub fn try_push(&mut self, value: $value) -> Result<(), crate::IntegerTooSmall> {
                if self.max() >= Some(value) {
                    return Err(crate::IntegerTooSmall);
                }
                self.insert(value);
                Ok(())
            }
        }
    };
}
