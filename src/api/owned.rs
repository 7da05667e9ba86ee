//! What the two owned sets have in common, and how they are built.

/// Every shared method and trait of an owned set.
macro_rules! owned_set {
    ($width:ident, $owned:ident, $view:ident, $operand:ident, $value:ty) => {
        use crate::memory::{AllocError, OrAbort};

        impl Default for $owned {
            #[inline]
            fn default() -> Self {
                Self::new()
            }
        }

        impl Clone for $owned {
            /// Copies small containers and shares large ones.
            #[cfg_attr(for_speed, inline)]
            fn clone(&self) -> Self {
                self.try_clone().or_abort()
            }
        }

        impl PartialEq for $owned {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                crate::borrowed::$width::compare::equal(self.parts(), other.parts())
            }
        }

        content_traits!($width, $owned);
        constructors!($owned, $value);
        edit_methods!($owned, $value);
        upkeep_methods!($owned);
        operator_methods!($width, $owned, $operand);
        operators!($owned, crate::$view<'_>);
        serialization!($width, $owned);
    };
}

/// A method that aborts when memory runs out, and its `try_` twin, which has the body.
macro_rules! twins {
    ($(
        $(#[$doc:meta])*
        fn $name:ident $([$($generics:tt)*])? ($(@$self:ident: $receiver:ty,)? $($argument:ident: $type:ty),*) $(-> $result:ty)?;
        $(#[$try_doc:meta])*
        fn $try_name:ident $body:block
    )*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name $(<$($generics)*>)? ($($self: $receiver,)? $($argument: $type),*) $(-> $result)? {
            crate::memory::OrAbort::or_abort(Self::$try_name($($self,)? $($argument),*))
        }

        #[doc = concat!("As [`", stringify!($name), "`](Self::", stringify!($name), ").\n\n# Errors\nIf memory runs out.")]
        $(#[$try_doc])*
        #[inline]
        #[allow(unused_parens)]
        pub fn $try_name $(<$($generics)*>)? ($($self: $receiver,)? $($argument: $type),*) -> Result<($($result)?), crate::AllocError> $body
    )*};
}

/// A doc example in which `Set` is the type that is being documented.
macro_rules! example {
    ($set:ident: $($line:literal)*) => {
        concat!("\n```\n# use uproar::", stringify!($set), " as Set;\n", $($line, "\n",)* "# Ok::<(), Box<dyn std::error::Error>>(())\n```")
    };
}

macro_rules! constructors {
    ($owned:ident, $value:ty) => {
        impl Extend<$value> for $owned {
            /// Values may come in any order; rising stretches are added in bulk.
            #[inline]
            fn extend<I: IntoIterator<Item = $value>>(&mut self, values: I) {
                self.try_extend(values).or_abort();
            }
        }

        impl<'a> Extend<&'a $value> for $owned {
            fn extend<I: IntoIterator<Item = &'a $value>>(&mut self, values: I) {
                self.extend(values.into_iter().copied());
            }
        }

        impl FromIterator<$value> for $owned {
            #[inline]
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
            /// As [`clone`](Clone::clone).
            ///
            /// # Errors
            /// If memory runs out.
            #[cfg_attr(for_speed, inline)]
            pub fn try_clone(&self) -> Result<Self, AllocError> {
                Self::copy_of(self.parts())
            }

            /// As [`extend`](Extend::extend). On a new set it also stands in for `collect`, and for
            /// the methods that take sorted values, as it is just as fast on those.
            #[doc = example!($owned: "let mut set = Set::new();" "set.try_extend([9, 2, 4])?;" "assert_eq!(set.to_vec(), [2, 4, 9]);")]
            ///
            /// # Errors
            /// If memory runs out. The set then has its old values, and some of the new ones.
            #[inline]
            pub fn try_extend<I: IntoIterator<Item = $value>>(&mut self, values: I) -> Result<(), AllocError> {
                self.with_sink(|sink| crate::bulk::values::extend(sink, values.into_iter()))
            }

            /// Builds a set from strictly rising values, in linear time.
            ///
            /// # Errors
            /// At the first value that is not above the one before.
            pub fn from_sorted_iter<I: IntoIterator<Item = $value>>(iterator: I) -> Result<Self, crate::NonSortedIntegers> {
                let mut set = Self::new();
                set.append(iterator).map(|_| set)
            }

            /// Builds a set from a strictly rising slice, in linear time.
            #[doc = example!($owned:
                "assert_eq!(Set::from_sorted_slice(&[1, 5, 70_000])?.len(), 3);"
                "assert_eq!(Set::from_sorted_slice(&[1, 5, 5]).unwrap_err().valid_until(), 2);")]
            ///
            /// # Errors
            /// At the first value that is not above the one before.
            #[inline]
            pub fn from_sorted_slice(values: &[$value]) -> Result<Self, crate::NonSortedIntegers> {
                Self::from_sorted_iter(values.iter().copied())
            }

            /// Adds strictly rising values that are all above the set's maximum, and returns how
            /// many there were.
            ///
            /// # Errors
            /// At the first value that is out of order. Those before it stay in the set.
            pub fn append<I: IntoIterator<Item = $value>>(&mut self, iterator: I) -> Result<u64, crate::NonSortedIntegers> {
                let floor = self.max();
                match self.with_sink(|sink| crate::bulk::values::append(sink, iterator.into_iter(), floor)).or_abort() {
                    (count, true) => Ok(count),
                    (valid_until, false) => Err(crate::NonSortedIntegers { valid_until }),
                }
            }

            twins! {
                /// Builds a set from a plain bitmap: bit `i % 8` of byte `i / 8` stands for `offset + i`.
                #[doc = example!($owned:
                    "let set = Set::from_lsb0_bytes(100, &[0b0000_0110, 0b1000_0000]);"
                    "assert_eq!(set.to_vec(), [101, 102, 115]);"
                    "assert_eq!(Set::try_from_lsb0_bytes(8, &[1])?.to_vec(), [8]);")]
                ///
                /// # Panics
                #[doc = concat!("If a whole byte, or any set bit, lies past `", stringify!($value), "::MAX`.")]
                fn from_lsb0_bytes(offset: $value, bytes: &[u8]) -> Self;
                fn try_from_lsb0_bytes {
                    let Some(&top) = bytes.last() else { return Ok(Self::new()) };
                    let last_bit = 8 * (bytes.len() as u64 - 1) + u64::from(top.checked_ilog2().unwrap_or(0));
                    let Some(last) = last_bit.try_into().ok().and_then(|bit| offset.checked_add(bit)) else {
                        panic!("offset + bytes.len() must be <= 2^{}, counted in bits: {offset} + 8 * {}", <$value>::BITS, bytes.len())
                    };
                    Self::of_lsb0_bytes(bytes, offset, last)
                }
            }
        }
    };
}

macro_rules! upkeep_methods {
    ($owned:ident) => {
        impl $owned {
            twins! {
                /// Gives every container its smallest form, which may be runs, and frees spare room.
                /// Tells whether any form changed. Linear in the size of the set.
                #[doc = example!($owned: "let mut set: Set = (0..50_000).collect();" "assert!(set.optimize() && !set.try_optimize()?);" "assert!(set.serialized_size() < 30);")]
                fn optimize(@self: &mut Self,) -> bool;
                /// The set keeps its values, and some containers may have been converted.
                fn try_optimize {
                    let changed = self.convert_each(crate::container::Container::optimize)?;
                    self.shrink().map(|()| changed)
                }

                /// Turns every run container into an array or a bitset, as readers from before run
                /// containers need. Tells whether there was any.
                #[doc = example!($owned: "let mut set = Set::new();" "set.insert_range(0..100);" "assert!(set.remove_run_compression() && !set.try_remove_run_compression()?);")]
                fn remove_run_compression(@self: &mut Self,) -> bool;
                /// The set keeps its values, and some containers may have been converted.
                fn try_remove_run_compression {
                    self.convert_each(crate::container::Container::remove_runs)
                }

                /// Frees spare room, except in containers that are shared with another set. It
                /// allocates, to move data to smaller blocks.
                fn shrink_to_fit(@self: &mut Self,);
                /// The set keeps its values.
                fn try_shrink_to_fit {
                    self.shrink()
                }
            }
        }
    };
}
