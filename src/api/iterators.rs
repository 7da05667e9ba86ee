//! The methods and traits of iterators, each of which wraps a `Cursor`.

/// The name of the owned set of that value type.
macro_rules! for_value {
    (u32) => {
        "RoaringBitmap"
    };
    (u64) => {
        "RoaringTreemap"
    };
}

macro_rules! iterator {
    ($name:ident $(<$lifetime:lifetime>)?, $value:ident) => {
        impl $name $(<$lifetime>)? {
            /// Drops the values below `n` from the front. It never moves backwards.
            #[inline]
            pub fn advance_to(&mut self, n: $value) {
                self.0.seek::<{ crate::borrowed::FRONT }>(n);
            }

            /// Drops the values above `n` from the back. It never moves forwards.
            #[inline]
            pub fn advance_back_to(&mut self, n: $value) {
                self.0.seek::<{ crate::borrowed::BACK }>(n);
            }

            /// Moves the next values into `dst`, and returns the part that it filled: all of
            /// `dst`, unless the values ran out. This is the fastest way to read a set.
            #[inline]
            pub fn next_many<'d>(&mut self, dst: &'d mut [$value]) -> &'d mut [$value] {
                self.0.next_many::<{ crate::borrowed::FRONT }>(dst)
            }

            /// As [`next_many`](Self::next_many), from the back: the greatest value comes first.
            ///
            /// ```
            /// # #[cfg(feature = "alloc")] {
            #[doc = concat!("let set = uproar::", for_value!($value), "::from([1, 5, 9]);")]
            /// let mut values = set.iter();
            /// assert_eq!(values.next_many_back(&mut [0; 2]), [9, 5]);
            /// assert_eq!(values.next_many_back(&mut [0; 2]), [1]);
            /// # }
            /// ```
            #[inline]
            pub fn next_many_back<'d>(&mut self, dst: &'d mut [$value]) -> &'d mut [$value] {
                self.0.next_many::<{ crate::borrowed::BACK }>(dst)
            }

            /// Takes the next value and all that follow it without a gap.
            #[inline]
            pub fn next_range(&mut self) -> Option<core::ops::RangeInclusive<$value>> {
                self.0.next_range::<{ crate::borrowed::FRONT }>()
            }

            /// Takes the last value and all that precede it without a gap.
            #[inline]
            pub fn next_range_back(&mut self) -> Option<core::ops::RangeInclusive<$value>> {
                self.0.next_range::<{ crate::borrowed::BACK }>()
            }
        }

        impl Iterator for $name $(<$lifetime>)? {
            type Item = $value;

            #[inline(always)]
            fn next(&mut self) -> Option<$value> {
                self.0.next::<{ crate::borrowed::FRONT }>()
            }

            /// Exact. O(1) until the first seek or range, then linear in the containers that are left.
            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                let len = usize::try_from(self.0.count()).ok();
                (len.unwrap_or(usize::MAX), len)
            }

            #[inline]
            fn count(self) -> usize {
                self.size_hint().1.expect("there are more values than a `usize` can count")
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$value> {
                self.0.nth::<{ crate::borrowed::FRONT }>(n as u64)
            }

            #[inline]
            fn last(mut self) -> Option<$value> {
                self.0.next::<{ crate::borrowed::BACK }>()
            }

            #[inline]
            fn min(mut self) -> Option<$value> {
                self.0.next::<{ crate::borrowed::FRONT }>()
            }

            #[inline]
            fn max(self) -> Option<$value> {
                self.last()
            }

            #[inline]
            fn fold<A, F: FnMut(A, $value) -> A>(mut self, init: A, f: F) -> A {
                self.0.fold::<{ crate::borrowed::FRONT }, A, F>(init, f)
            }
        }

        impl DoubleEndedIterator for $name $(<$lifetime>)? {
            #[inline(always)]
            fn next_back(&mut self) -> Option<$value> {
                self.0.next::<{ crate::borrowed::BACK }>()
            }

            #[inline]
            fn rfold<A, F: FnMut(A, $value) -> A>(mut self, init: A, f: F) -> A {
                self.0.fold::<{ crate::borrowed::BACK }, A, F>(init, f)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<$value> {
                self.0.nth::<{ crate::borrowed::BACK }>(n as u64)
            }
        }

        impl ExactSizeIterator for $name $(<$lifetime>)? {}

        impl core::iter::FusedIterator for $name $(<$lifetime>)? {}

        impl core::fmt::Debug for $name $(<$lifetime>)? {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).field("len", &self.0.count()).finish_non_exhaustive()
            }
        }
    };
}
