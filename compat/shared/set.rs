//! What a set that wraps uproar's has in every series of `roaring`, each passed on to uproar.

/// Methods that take and return nothing of this crate's.
macro_rules! passed_on {
    ($($name:ident $(<$range:ident: $value:ty>)? ($self:ident: $receiver:ty $(, $argument:ident: $type:ty)*) $(-> $result:ty)?;)*) => {$(
        #[doc = concat!("As uproar's `", stringify!($name), "`.")]
        #[inline]
        pub fn $name $(<$range: core::ops::RangeBounds<$value>>)? ($self: $receiver $(, $argument: $type)*) $(-> $result)? {
            $self.0.$name($($argument),*)
        }
    )*};
}

/// Methods that look at another set.
macro_rules! comparisons {
    ($($name:ident -> $result:ty;)*) => {$(
        #[doc = concat!("As uproar's `", stringify!($name), "`.")]
        #[inline]
        pub fn $name(&self, other: &Self) -> $result {
            self.0.$name(&other.0)
        }
    )*};
}

macro_rules! operator {
    ($set:ident, $trait:ident $method:ident, $assign_trait:ident $assign:ident) => {
        impl core::ops::$assign_trait for $set {
            #[inline]
            fn $assign(&mut self, other: Self) {
                self.0.$assign(other.0);
            }
        }

        impl core::ops::$assign_trait<&Self> for $set {
            #[inline]
            fn $assign(&mut self, other: &Self) {
                self.0.$assign(&other.0);
            }
        }

        operator!(@new $set, $trait $method, [] []);
        operator!(@new $set, $trait $method, [] [&]);
        operator!(@new $set, $trait $method, [&] []);
        operator!(@new $set, $trait $method, [&] [&]);
    };
    (@new $set:ident, $trait:ident $method:ident, [$($left:tt)?] [$($right:tt)?]) => {
        impl core::ops::$trait<$($right)? $set> for $($left)? $set {
            type Output = $set;

            #[inline]
            fn $method(self, other: $($right)? $set) -> $set {
                $set(core::ops::$trait::$method($($left)? self.0, $($right)? other.0))
            }
        }
    };
}

/// `$set` must have the methods `serialized_size` and `serialize_into`. The three functions make the
/// series' iterators and its error of uproar's.
macro_rules! set {
    ($set:ident, $value:ty, $iter:path, $into_iter:path, $unsorted:path) => {
        operator!($set, BitAnd bitand, BitAndAssign bitand_assign);
        operator!($set, BitOr bitor, BitOrAssign bitor_assign);
        operator!($set, BitXor bitxor, BitXorAssign bitxor_assign);
        operator!($set, Sub sub, SubAssign sub_assign);

        impl $set {
            /// An empty set.
            #[inline]
            pub fn new() -> Self {
                Self(uproar::$set::new())
            }

            /// The set of every value.
            pub fn full() -> Self {
                Self(uproar::$set::full())
            }

            /// As uproar's `from_sorted_iter`.
            pub fn from_sorted_iter<I: IntoIterator<Item = $value>>(iterator: I) -> Result<Self, crate::NonSortedIntegers> {
                uproar::$set::from_sorted_iter(iterator).map(Self).map_err($unsorted)
            }

            /// As uproar's `append`.
            pub fn append<I: IntoIterator<Item = $value>>(&mut self, iterator: I) -> Result<u64, crate::NonSortedIntegers> {
                self.0.append(iterator).map_err($unsorted)
            }

            /// The values, in rising order.
            #[inline]
            pub fn iter(&self) -> Iter<'_> {
                $iter(self.0.iter())
            }

            /// As uproar's `deserialize_from`. It reads run containers too.
            #[cfg(feature = "std")]
            pub fn deserialize_from<R: std::io::Read>(reader: R) -> std::io::Result<Self> {
                uproar::$set::deserialize_from(reader).map(Self).map_err(crate::habits::io_error)
            }

            /// The same as `deserialize_from`: this validates too.
            #[cfg(feature = "std")]
            pub fn deserialize_unchecked_from<R: std::io::Read>(reader: R) -> std::io::Result<Self> {
                Self::deserialize_from(reader)
            }

            passed_on! {
                insert(self: &mut Self, value: $value) -> bool;
                insert_range<R: $value>(self: &mut Self, range: R) -> u64;
                remove(self: &mut Self, value: $value) -> bool;
                remove_range<R: $value>(self: &mut Self, range: R) -> u64;
                clear(self: &mut Self);
                contains(self: &Self, value: $value) -> bool;
                is_empty(self: &Self) -> bool;
                is_full(self: &Self) -> bool;
                len(self: &Self) -> u64;
                min(self: &Self) -> Option<$value>;
                max(self: &Self) -> Option<$value>;
                rank(self: &Self, value: $value) -> u64;
                select(self: &Self, n: $value) -> Option<$value>;
            }

            comparisons! {
                is_disjoint -> bool;
                is_subset -> bool;
                is_superset -> bool;
                intersection_len -> u64;
                union_len -> u64;
                difference_len -> u64;
                symmetric_difference_len -> u64;
            }
        }

        /// Snapshot tests hold this form, so it is that of `roaring`.
        impl core::fmt::Debug for $set {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let (name, len) = (stringify!($set), self.len());
                match self.min().zip(self.max()).filter(|_| len >= 16) {
                    Some((min, max)) => write!(f, "{name}<{len} values between {min} and {max}>"),
                    None => write!(f, "{name}<{:?}>", self.0.to_vec()),
                }
            }
        }

        impl<'a> IntoIterator for &'a $set {
            type Item = $value;
            type IntoIter = Iter<'a>;

            #[inline]
            fn into_iter(self) -> Iter<'a> {
                self.iter()
            }
        }

        impl IntoIterator for $set {
            type Item = $value;
            type IntoIter = IntoIter;

            #[inline]
            fn into_iter(self) -> IntoIter {
                $into_iter(self.0.into_iter())
            }
        }

        impl<const N: usize> From<[$value; N]> for $set {
            fn from(values: [$value; N]) -> Self {
                Self(values.into())
            }
        }

        impl FromIterator<$value> for $set {
            fn from_iter<I: IntoIterator<Item = $value>>(values: I) -> Self {
                Self(values.into_iter().collect())
            }
        }

        impl<'a> FromIterator<&'a $value> for $set {
            fn from_iter<I: IntoIterator<Item = &'a $value>>(values: I) -> Self {
                Self(values.into_iter().collect())
            }
        }

        impl Extend<$value> for $set {
            fn extend<I: IntoIterator<Item = $value>>(&mut self, values: I) {
                self.0.extend(values);
            }
        }

        impl<'a> Extend<&'a $value> for $set {
            fn extend<I: IntoIterator<Item = &'a $value>>(&mut self, values: I) {
                self.0.extend(values);
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $set {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut bytes = alloc::vec::Vec::with_capacity(self.serialized_size());
                self.serialize_into(&mut bytes).map_err(serde::ser::Error::custom)?;
                serializer.serialize_bytes(&bytes)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $set {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                serde::Deserialize::deserialize(deserializer).map(Self)
            }
        }
    };
}
