//! The methods that edit an owned set.

macro_rules! edit_methods {
    ($owned:ident, $value:ty) => {
        impl $owned {
            /// Adds a value, and tells whether it was absent.
            ///
            /// It moves up to half of an array, or of the slots if the value needs a new container.
            #[inline]
            pub fn insert(&mut self, value: $value) -> bool {
                self.insert_value(value).or_abort()
            }

            /// As [`insert`](Self::insert).
            #[doc = example!($owned: "let mut set = Set::new();" "assert_eq!((set.try_insert(7)?, set.try_insert(7)?), (true, false));")]
            ///
            /// # Errors
            /// If memory runs out. The set is then unchanged.
            #[inline]
            pub fn try_insert(&mut self, value: $value) -> Result<bool, AllocError> {
                self.insert_value(value)
            }

            /// Adds a value that is above the set's maximum. It aborts if memory runs out;
            /// [`try_insert`](Self::try_insert) does not, and is as fast on such a value.
            ///
            /// # Errors
            /// If the value is not above the maximum. The set is then unchanged.
            #[inline]
            pub fn try_push(&mut self, value: $value) -> Result<(), crate::IntegerTooSmall> {
                if self.push_value(value).or_abort() { Ok(()) } else { Err(crate::IntegerTooSmall) }
            }

            /// Adds a value if it is above the set's maximum, and tells whether it was. Programs
            /// written for `roaring` 0.11 call this.
            #[doc = example!($owned: "# #[allow(deprecated)] {" "let mut set = Set::new();" "assert!(set.push(5) && !set.push(5));" "# }")]
            #[deprecated(note = "call `try_push`, whose result cannot be overlooked")]
            #[inline]
            pub fn push(&mut self, value: $value) -> bool {
                self.try_push(value).is_ok()
            }

            /// Removes all values, and frees their memory.
            #[inline]
            pub fn clear(&mut self) {
                *self = Self::new();
            }

            twins! {
                /// Removes a value, and tells whether it was present. It allocates to split a run, to
                /// turn a bitset into an array or to edit a shared container.
                #[doc = example!($owned: "let mut set = Set::from([7]);" "assert!(set.remove(7) && !set.try_remove(7)?);")]
                fn remove(@self: &mut Self, value: $value) -> bool;
                /// The set is then unchanged.
                fn try_remove {
                    self.remove_value(value)
                }

                /// Adds every value of `range`, and returns how many were absent. An empty or reversed
                /// range adds none. Linear in the number of containers that it reaches, not of values.
                #[doc = example!($owned: "let mut set = Set::new();" "assert_eq!((set.insert_range(0..10), set.try_insert_range(5..20)?), (10, 10));")]
                fn insert_range[R: core::ops::RangeBounds<$value>](@self: &mut Self, range: R) -> u64;
                /// The set is then unchanged.
                fn try_insert_range {
                    crate::api::bounds::inclusive(range).map_or(Ok(0), |(first, last)| self.edit_range(first, last, true))
                }

                /// Removes every value of `range`, and returns how many were present. An empty or
                /// reversed range removes none. Linear in the containers that exist in it.
                #[doc = example!($owned: "let mut set = Set::from([1, 5, 9]);" "assert_eq!((set.remove_range(..2), set.try_remove_range(..)?), (1, 2));")]
                fn remove_range[R: core::ops::RangeBounds<$value>](@self: &mut Self, range: R) -> u64;
                /// The set is then unchanged. A range that starts and ends at multiples of 65536
                /// cannot fail.
                fn try_remove_range {
                    crate::api::bounds::inclusive(range).map_or(Ok(0), |(first, last)| self.edit_range(first, last, false))
                }

                /// Adds the values of `range` that are absent and removes those that are present. An
                /// empty or reversed range changes nothing. Linear in the containers that it reaches.
                #[doc = example!($owned: "let mut set = Set::from([1, 3, 9]);" "set.flip_range(0..5);" "set.try_flip_range(8..10)?;" "assert_eq!(set.to_vec(), [0, 2, 4, 8]);")]
                fn flip_range[R: core::ops::RangeBounds<$value>](@self: &mut Self, range: R);
                /// Some values of the range may then have been flipped; all others are as they were.
                fn try_flip_range {
                    crate::api::bounds::inclusive(range).map_or(Ok(()), |(first, last)| self.flip(first, last))
                }

                /// Removes the `n` least values, or all if there are fewer.
                #[doc = example!($owned: "let mut set = Set::from([1, 5, 9]);" "set.remove_smallest(1);" "set.try_remove_smallest(1)?;" "assert_eq!(set.to_vec(), [9]);")]
                fn remove_smallest(@self: &mut Self, n: u64);
                /// The set is then unchanged.
                fn try_remove_smallest {
                    self.remove_end::<{ crate::borrowed::FRONT }>(n)
                }

                /// Removes the `n` greatest values, or all if there are fewer.
                #[doc = example!($owned: "let mut set = Set::from([1, 5, 9]);" "set.remove_biggest(1);" "set.try_remove_biggest(1)?;" "assert_eq!(set.to_vec(), [1]);")]
                fn remove_biggest(@self: &mut Self, n: u64);
                /// The set is then unchanged.
                fn try_remove_biggest {
                    self.remove_end::<{ crate::borrowed::BACK }>(n)
                }

                /// Keeps only the values for which `f` is true. It sees each value once, in rising order.
                /// If it panics, the set is valid, and may have lost some of the values that it refused.
                #[doc = example!($owned: "let mut set = Set::from_iter(0..10);" "set.retain(|value| value % 2 == 0);" "set.try_retain(|value| value > 5)?;" "assert_eq!(set.to_vec(), [6, 8]);")]
                fn retain(@self: &mut Self, f: impl FnMut($value) -> bool);
                /// Some of the values that `f` refused may then be gone; all others are still there.
                fn try_retain {
                    self.keep_if(f)
                }
            }
        }
    };
}
