//! Read-only methods and traits.

/// Lookups on every set type. `$width` is `bitmap` or `treemap`.
macro_rules! lookup_methods {
    ($width:ident, $value:ty) => {
        /// The number of values. O(1).
        #[inline]
        pub fn len(&self) -> u64 {
            crate::borrowed::$width::lookup::len(self.parts())
        }

        /// Whether there are no values.
        #[inline]
        pub fn is_empty(&self) -> bool {
            self.len() == 0
        }

        #[doc = concat!("Whether every `", stringify!($value), "` is in the set.")]
        #[inline]
        pub fn is_full(&self) -> bool {
            crate::borrowed::$width::lookup::is_full(self.parts())
        }

        /// Whether `value` is in the set.
        #[cfg_attr(for_speed, inline(always))]
        pub fn contains(&self, value: $value) -> bool {
            crate::borrowed::$width::lookup::contains(self.parts(), value)
        }

        /// Whether every value of `range` is in the set, which holds for an empty or reversed
        /// range. Linear in the containers that the range reaches.
        #[inline]
        pub fn contains_range<R>(&self, range: R) -> bool
        where
            R: core::ops::RangeBounds<$value>,
        {
            crate::api::bounds::inclusive(range).is_none_or(|(first, last)| {
                crate::borrowed::$width::lookup::contains_range(self.parts(), first, last)
            })
        }

        /// How many values lie in `range`: none in an empty or reversed one. Linear in the
        /// containers that the range reaches.
        #[inline]
        pub fn range_cardinality<R>(&self, range: R) -> u64
        where
            R: core::ops::RangeBounds<$value>,
        {
            crate::api::bounds::inclusive(range).map_or(0, |(first, last)| {
                crate::borrowed::$width::lookup::range_cardinality(self.parts(), first, last)
            })
        }

        /// The least value, if there is any.
        #[inline]
        pub fn min(&self) -> Option<$value> {
            crate::borrowed::$width::lookup::min(self.parts())
        }

        /// The greatest value, if there is any.
        #[inline]
        pub fn max(&self) -> Option<$value> {
            crate::borrowed::$width::lookup::max(self.parts())
        }

        /// How many values are at most `value`. Linear in the number of containers.
        #[inline]
        pub fn rank(&self, value: $value) -> u64 {
            crate::borrowed::$width::lookup::rank(self.parts(), value)
        }

        /// The value that has `n` values below it, or `None` if `n >= len()`. Linear in the number
        /// of containers.
        #[inline]
        pub fn select(&self, n: $value) -> Option<$value> {
            crate::borrowed::$width::lookup::select(self.parts(), n)
        }

        /// The least value that is at least `from`.
        #[inline]
        pub fn next_value(&self, from: $value) -> Option<$value> {
            crate::borrowed::$width::lookup::next_value(self.parts(), from)
        }

        /// The greatest value that is at most `from`.
        #[inline]
        pub fn prev_value(&self, from: $value) -> Option<$value> {
            crate::borrowed::$width::lookup::prev_value(self.parts(), from)
        }

        /// Sets `found[i]` to whether `values[i]` is in the set. Neighbours that share a chunk or a
        /// bucket share a search, so sorted input is fastest.
        #[doc = lookup_example!($width:
            "let mut found = [false; 2];" "set.contains_many(&[3, 4], &mut found);" "assert_eq!(found, [true, false]);")]
        ///
        /// # Panics
        /// If the slices differ in length.
        #[inline]
        pub fn contains_many(&self, values: &[$value], found: &mut [bool]) {
            crate::borrowed::$width::lookup::contains_many(self.parts(), values, found);
        }

        /// The least value that is at least `from` and not in the set. Linear in the full
        /// containers that it passes.
        #[doc = lookup_example!($width: "assert_eq!(set.next_absent(2), Some(4));")]
        #[inline]
        pub fn next_absent(&self, from: $value) -> Option<$value> {
            crate::borrowed::$width::lookup::next_absent(self.parts(), from)
        }

        /// The greatest value that is at most `from` and not in the set. Linear in the full
        /// containers that it passes.
        #[doc = lookup_example!($width: "assert_eq!(set.prev_absent(3), Some(1));")]
        #[inline]
        pub fn prev_absent(&self, from: $value) -> Option<$value> {
            crate::borrowed::$width::lookup::prev_absent(self.parts(), from)
        }

        /// The maximal stretches of `range` that are not in the set, in rising order. An empty or
        /// reversed range has none.
        #[doc = lookup_example!($width: "assert!(set.gaps(1..9).eq([1..=1, 4..=6, 8..=8]));")]
        #[inline]
        pub fn gaps<R: core::ops::RangeBounds<$value>>(
            &self,
            range: R,
        ) -> impl DoubleEndedIterator<Item = core::ops::RangeInclusive<$value>> + core::iter::FusedIterator + Clone {
            crate::borrowed::Gaps::new(self.decoder(), crate::api::bounds::inclusive(range))
        }

        /// Overwrites `bytes` with a plain bitmap: bit `i % 8` of byte `i / 8` tells whether
        #[doc = concat!("`offset + i` is in the set. Bits past `", stringify!($value), "::MAX` are zero.")]
        #[doc = lookup_example!($width:
            "let mut mask = [0; 1];" "set.copy_to_lsb0_bytes(2, &mut mask);" "assert_eq!(mask, [0b10_0011]);")]
        #[cfg_attr(for_speed, inline)]
        pub fn copy_to_lsb0_bytes(&self, offset: $value, bytes: &mut [u8]) {
            crate::borrowed::$width::lookup::copy_to_lsb0_bytes(self.parts(), offset, bytes);
        }

        /// The mix of containers. Linear in their number.
        #[doc = lookup_example!($width: "assert_eq!(set.statistics().n_array_containers, 1);")]
        #[cfg_attr(for_speed, inline)]
        pub fn statistics(&self) -> for_width!($width, crate::Statistics, crate::TreemapStatistics) {
            <for_width!($width, crate::Statistics, crate::TreemapStatistics)>::of(self.parts())
        }

        #[cfg(feature = "alloc")]
        twins! {
            /// All values, in rising order.
            fn to_vec(@self: &Self,) -> alloc::vec::Vec<$value>;
            fn try_to_vec {
                let len = usize::try_from(self.len()).unwrap_or(usize::MAX);
                crate::memory::List::build(len, |out| self.iter().0.drain_into::<{ crate::borrowed::FRONT }>(out)).map(crate::memory::List::into_vec)
            }

            #[doc = concat!("A new set with `by` added to every value. Values that leave the range of `", stringify!($value), "`")]
            /// are dropped. A multiple of 65536 only renames containers.
            #[doc = lookup_example!($width: "assert_eq!(set.shifted(-3).to_vec(), [0, 4]);" "assert_eq!(set.try_shifted(0), Ok(set));")]
            #[must_use]
            fn shifted(@self: &Self, by: for_width!($width, i64, i128)) -> for_width!($width, crate::RoaringBitmap, crate::RoaringTreemap);
            fn try_shifted {
                <for_width!($width, crate::RoaringBitmap, crate::RoaringTreemap)>::shift(self, by)
            }
        }
    };
}

/// The one of two types that belongs to a width.
macro_rules! for_width {
    (bitmap, $bitmap:ty, $treemap:ty) => {
        $bitmap
    };
    (treemap, $bitmap:ty, $treemap:ty) => {
        $treemap
    };
}

/// A doc example on a set of that width.
macro_rules! lookup_example {
    (bitmap: $($line:literal)*) => { lookup_example!(@ "RoaringBitmap" $($line)*) };
    (treemap: $($line:literal)*) => { lookup_example!(@ "RoaringTreemap" $($line)*) };
    (@ $set:literal $($line:literal)*) => {
        concat!("\n```\n# #[cfg(feature = \"alloc\")] {\nlet set = uproar::", $set, "::from([2, 3, 7]);\n", $($line, "\n",)* "# }\n```")
    };
}

/// Lookups on two sets, of which the second is an `$other`.
macro_rules! comparison_methods {
    ($width:ident, $other:ty) => {
        /// Whether the two sets have no value in common.
        #[inline]
        pub fn is_disjoint(&self, other: &$other) -> bool {
            crate::borrowed::$width::compare::is_disjoint(self.parts(), other.parts())
        }

        /// Whether `other` has every value of this set.
        #[inline]
        pub fn is_subset(&self, other: &$other) -> bool {
            crate::borrowed::$width::compare::is_subset(self.parts(), other.parts())
        }

        /// Whether this set has every value of `other`.
        #[inline]
        pub fn is_superset(&self, other: &$other) -> bool {
            crate::borrowed::$width::compare::is_subset(other.parts(), self.parts())
        }

        /// The length of `self & other`, found without building it.
        #[inline]
        pub fn intersection_len(&self, other: &$other) -> u64 {
            crate::borrowed::$width::compare::intersection_len(self.parts(), other.parts())
        }

        /// The length of `self | other`, found without building it.
        #[inline]
        pub fn union_len(&self, other: &$other) -> u64 {
            self.result_len(crate::arch::Operator::Or, other)
        }

        /// The length of `self - other`, found without building it.
        #[inline]
        pub fn difference_len(&self, other: &$other) -> u64 {
            self.result_len(crate::arch::Operator::AndNot, other)
        }

        /// The length of `self ^ other`, found without building it.
        #[inline]
        pub fn symmetric_difference_len(&self, other: &$other) -> u64 {
            self.result_len(crate::arch::Operator::Xor, other)
        }

        /// The length of the intersection over that of the union: from 0 for disjoint sets to 1
        /// for equal ones, including two empty ones.
        #[inline]
        pub fn jaccard_index(&self, other: &$other) -> f64 {
            let common = self.intersection_len(other);
            match crate::arch::Operator::Or.result_len(
                self.len(),
                crate::borrowed::$width::lookup::len(other.parts()),
                common,
            ) {
                0 => 1.0,
                union => common as f64 / union as f64,
            }
        }

        #[inline]
        fn result_len(&self, operator: crate::arch::Operator, other: &$other) -> u64 {
            operator.result_len(
                self.len(),
                crate::borrowed::$width::lookup::len(other.parts()),
                self.intersection_len(other),
            )
        }
    };
}

/// `Eq` and `Hash` by content, and `roaring`'s `Debug` form.
macro_rules! content_traits {
    ($width:ident, $name:ident $(<$lifetime:lifetime>)?) => {
        impl Eq for $name $(<$lifetime>)? {}

        impl core::hash::Hash for $name $(<$lifetime>)? {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                crate::borrowed::$width::lookup::hash(self.parts(), state);
            }
        }

        impl core::fmt::Debug for $name $(<$lifetime>)? {
            #[inline]
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                write!(f, "{}<", stringify!($name))?;
                if let (16.., Some(min), Some(max)) = (self.len(), self.min(), self.max()) {
                    write!(f, "{} values between {min} and {max}", self.len())?;
                    crate::borrowed::$width::lookup::describe_size(self.parts(), f)?;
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
    ($width:ident, $operand:ident, $view:ident) => {
        content_traits!($width, $view<'_>);

        impl<S: $operand> PartialEq<S> for $view<'_> {
            #[inline]
            fn eq(&self, other: &S) -> bool {
                crate::borrowed::$width::compare::equal(self.parts(), other.parts())
            }
        }
    };
    ($width:ident, $operand:ident, $view:ident, $iter:ident, $value:ty) => {
        view_traits!($width, $operand, $view);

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
