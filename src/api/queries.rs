//! Read-only methods and traits.

/// Queries on every set type. `$width` is `set` or `wide`.
macro_rules! query_methods {
    ($width:ident, $value:ty) => {
        /// The number of values. O(1).
        #[inline]
        pub fn len(&self) -> u64 {
            crate::$width::query::len(self.parts())
        }

        /// Whether there are no values.
        #[inline]
        pub fn is_empty(&self) -> bool {
            self.len() == 0
        }

        #[doc = concat!("Whether every `", stringify!($value), "` is in the set.")]
        pub fn is_full(&self) -> bool {
            crate::$width::query::is_full(self.parts())
        }

        /// Whether `value` is in the set.
        #[inline(always)]
        pub fn contains(&self, value: $value) -> bool {
            crate::$width::query::contains(self.parts(), value)
        }

        /// Whether every value of `range` is in the set, which holds for an empty or reversed
        /// range. Linear in the containers that the range reaches.
        pub fn contains_range<R>(&self, range: R) -> bool
        where
            R: core::ops::RangeBounds<$value>,
        {
            crate::api::bounds::inclusive(range, <$value>::MAX).is_none_or(|(first, last)| {
                crate::$width::query::contains_range(self.parts(), first, last)
            })
        }

        /// How many values lie in `range`: none in an empty or reversed one. Linear in the
        /// containers that the range reaches.
        pub fn range_cardinality<R>(&self, range: R) -> u64
        where
            R: core::ops::RangeBounds<$value>,
        {
            crate::api::bounds::inclusive(range, <$value>::MAX).map_or(0, |(first, last)| {
                crate::$width::query::range_cardinality(self.parts(), first, last)
            })
        }

        /// The least value, if there is any.
        pub fn min(&self) -> Option<$value> {
            crate::$width::query::min(self.parts())
        }

        /// The greatest value, if there is any.
        pub fn max(&self) -> Option<$value> {
            crate::$width::query::max(self.parts())
        }

        /// How many values are at most `value`. Linear in the number of containers.
        pub fn rank(&self, value: $value) -> u64 {
            crate::$width::query::rank(self.parts(), value)
        }

        /// The value that has `n` values below it, or `None` if `n >= len()`. Linear in the number
        /// of containers.
        pub fn select(&self, n: $value) -> Option<$value> {
            crate::$width::query::select(self.parts(), n)
        }

        /// The least value that is at least `from`.
        pub fn next_value(&self, from: $value) -> Option<$value> {
            crate::$width::query::next_value(self.parts(), from)
        }

        /// The greatest value that is at most `from`.
        pub fn prev_value(&self, from: $value) -> Option<$value> {
            crate::$width::query::prev_value(self.parts(), from)
        }

        /// All values, in rising order.
        #[cfg(feature = "alloc")]
        pub fn to_vec(&self) -> alloc::vec::Vec<$value> {
            use crate::memory::{OrAbort, with_capacity};
            let room = with_capacity(usize::try_from(self.len()).unwrap_or(usize::MAX)).or_abort();
            self.iter().0.fold_batches(room, |mut values, batch| {
                values.extend_from_slice(batch);
                values
            })
        }
    };
}

/// Queries on two sets, of which the second is an `$other`.
macro_rules! comparison_methods {
    ($width:ident, $other:ty) => {
        /// Whether the two sets have no value in common.
        pub fn is_disjoint(&self, other: &$other) -> bool {
            crate::$width::compare::is_disjoint(self.parts(), other.parts())
        }

        /// Whether `other` has every value of this set.
        pub fn is_subset(&self, other: &$other) -> bool {
            crate::$width::compare::is_subset(self.parts(), other.parts())
        }

        /// Whether this set has every value of `other`.
        pub fn is_superset(&self, other: &$other) -> bool {
            crate::$width::compare::is_subset(other.parts(), self.parts())
        }

        /// The length of `self & other`, found without building it.
        pub fn intersection_len(&self, other: &$other) -> u64 {
            crate::$width::compare::intersection_len(self.parts(), other.parts())
        }

        /// The length of `self | other`, found without building it.
        pub fn union_len(&self, other: &$other) -> u64 {
            self.result_len(crate::arch::Operator::Or, other)
        }

        /// The length of `self - other`, found without building it.
        pub fn difference_len(&self, other: &$other) -> u64 {
            self.result_len(crate::arch::Operator::AndNot, other)
        }

        /// The length of `self ^ other`, found without building it.
        pub fn symmetric_difference_len(&self, other: &$other) -> u64 {
            self.result_len(crate::arch::Operator::Xor, other)
        }

        /// The length of the intersection over that of the union: from 0 for disjoint sets to 1
        /// for equal ones, including two empty ones.
        pub fn jaccard_index(&self, other: &$other) -> f64 {
            let common = self.intersection_len(other);
            match crate::arch::Operator::Or.result_len(
                self.len(),
                crate::$width::query::len(other.parts()),
                common,
            ) {
                0 => 1.0,
                union => common as f64 / union as f64,
            }
        }

        fn result_len(&self, operator: crate::arch::Operator, other: &$other) -> u64 {
            operator.result_len(
                self.len(),
                crate::$width::query::len(other.parts()),
                self.intersection_len(other),
            )
        }
    };
}

/// Queries that only 32-bit sets have.
macro_rules! narrow_methods {
    () => {
        /// Sets `found[i]` to whether `values[i]` is in the set. Neighbours that share their high
        /// 16 bits share a search, so sorted input is fastest.
        ///
        /// # Panics
        /// If the slices differ in length.
        pub fn contains_many(&self, values: &[u32], found: &mut [bool]) {
            crate::set::query::contains_many(self.parts(), values, found);
        }

        /// The least `u32` that is at least `from` and not in the set. Linear in the full
        /// containers that it passes.
        pub fn next_absent(&self, from: u32) -> Option<u32> {
            crate::set::query::next_absent(self.parts(), from)
        }

        /// The greatest `u32` that is at most `from` and not in the set. Linear in the full
        /// containers that it passes.
        pub fn prev_absent(&self, from: u32) -> Option<u32> {
            crate::set::query::prev_absent(self.parts(), from)
        }

        /// The maximal stretches of `range` that are not in the set, in rising order. An empty or
        /// reversed range has none.
        pub fn gaps<R>(
            &self,
            range: R,
        ) -> impl DoubleEndedIterator<Item = core::ops::RangeInclusive<u32>>
        + core::iter::FusedIterator
        + Clone
        where
            R: core::ops::RangeBounds<u32>,
        {
            crate::set::Gaps::new(self, crate::api::bounds::inclusive(range, u32::MAX))
        }

        /// Overwrites `bytes` with a plain bitmap: bit `i % 8` of byte `i / 8` tells whether
        /// `offset + i` is in the set. Bits past `u32::MAX` are zero.
        pub fn copy_to_lsb0_bytes(&self, offset: u32, bytes: &mut [u8]) {
            crate::set::query::copy_to_lsb0_bytes(self.parts(), offset, bytes);
        }

        /// A new set with `by` added to every value. Values that leave the range of `u32` are
        /// dropped. A multiple of 65536 only renames containers.
        #[cfg(feature = "alloc")]
        #[must_use]
        pub fn shifted(&self, by: i64) -> crate::RoaringBitmap {
            crate::memory::OrAbort::or_abort(crate::bitmap::shifted(self.parts(), by))
        }

        /// The mix of containers. Linear in their number.
        pub fn statistics(&self) -> crate::Statistics {
            crate::Statistics::of(self.parts())
        }
    };
}

/// `Eq` and `Hash` by content, and `roaring`'s `Debug` form.
macro_rules! content_traits {
    ($width:ident, $name:ident $(<$lifetime:lifetime>)?) => {
        impl Eq for $name $(<$lifetime>)? {}

        impl core::hash::Hash for $name $(<$lifetime>)? {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                crate::$width::query::hash(self.parts(), state);
            }
        }

        impl core::fmt::Debug for $name $(<$lifetime>)? {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                write!(f, "{}<", stringify!($name))?;
                if let (16.., Some(min), Some(max)) = (self.len(), self.min(), self.max()) {
                    write!(f, "{} values between {min} and {max}", self.len())?;
                    crate::$width::query::describe_size(self.parts(), f)?;
                } else {
                    f.write_str("[")?;
                    for (index, value) in self.iter().enumerate() {
                        write!(f, "{}{value}", if index == 0 { "" } else { ", " })?;
                    }
                    f.write_str("]")?;
                }
                f.write_str(">")
            }
        }
    };
}

/// The content traits of a view, which compares with owned sets too, and `IntoIterator`.
macro_rules! view_traits {
    ($width:ident, $operand:ident, $view:ident, $iter:ident, $value:ty) => {
        content_traits!($width, $view<'_>);

        impl<S: $operand> PartialEq<S> for $view<'_> {
            fn eq(&self, other: &S) -> bool {
                $width::compare::equal(self.parts(), other.parts())
            }
        }

        impl<'a> IntoIterator for $view<'a> {
            type Item = $value;
            type IntoIter = $iter<'a>;

            #[inline]
            fn into_iter(self) -> $iter<'a> {
                self.iter()
            }
        }

        impl<'a> IntoIterator for &$view<'a> {
            type Item = $value;
            type IntoIter = $iter<'a>;

            #[inline]
            fn into_iter(self) -> $iter<'a> {
                self.iter()
            }
        }
    };
}
