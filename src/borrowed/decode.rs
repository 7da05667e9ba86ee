//! What iterators need from a set of either width.
//!
//! `Values` does the buffering, and asks a `Decode` for single values or for batches. There is one decoder
//! for each width, and the 64-bit one has a 32-bit one for the bucket at each end.

use core::ops::Not;

use bytemuck::Pod;

use crate::arch::{Le16, Writer};

/// `u32` or `u64`.
pub trait Value: Pod + Ord + Into<u64> + Not<Output = Self> {
    const ZERO: Self;

    /// Keeps the bits that fit.
    fn truncate(value: u64) -> Self;

    /// The next value inwards from an end, if there is one.
    fn step<const BACK: bool>(self) -> Option<Self>;
}

macro_rules! values {
    ($($type:ty)*) => {$(
        impl Value for $type {
            const ZERO: Self = 0;

            #[inline]
            fn truncate(value: u64) -> Self {
                value as Self
            }

            #[inline]
            fn step<const BACK: bool>(self) -> Option<Self> {
                if BACK { self.checked_sub(1) } else { self.checked_add(1) }
            }
        }
    )*};
}

values!(u32 u64);

/// Where dropping some values of a set has led.
pub enum Nth<V> {
    Found(V),
    Ended { yet_to_drop: u64 },
}

impl<V> Nth<V> {
    #[inline(always)]
    pub fn map<U>(self, change: impl FnOnce(V) -> U) -> Nth<U> {
        match self {
            Self::Found(value) => Nth::Found(change(value)),
            Self::Ended { yet_to_drop } => Nth::Ended { yet_to_drop },
        }
    }

    #[inline(always)]
    pub fn found(self) -> Option<V> {
        if let Self::Found(value) = self { Some(value) } else { None }
    }
}

/// Rising values that can be taken from either end.
pub trait Decode {
    type Value: Value;

    /// Whether it has 64 bits, and `take_sparse` ever takes anything.
    const HAS_PACKS: bool = false;

    /// Whether it is known, without looking, that no value is left.
    #[inline]
    fn is_finished(&self) -> bool {
        false
    }
    /// The value at an end.
    fn peek<const BACK: bool>(&mut self) -> Option<Self::Value>;
    /// Takes the value at an end.
    fn take<const BACK: bool>(&mut self) -> Option<Self::Value>;
    /// As `take`, when no value has been taken or dropped. It leaves no place to go on from, so
    /// `finish_stretch` may not follow.
    fn take_first<const BACK: bool>(&mut self) -> Option<Self::Value>;
    /// Takes up to `most` values at an end, if they lie in a long array. Returns them in rising
    /// order, with the high bits that they share.
    fn take_array<const BACK: bool>(&mut self, most: usize) -> Option<(Self::Value, &[Le16])>;
    /// Takes up to `most` values at an end, if they lie in a sparse set or a pack, and there is one.
    /// Returns them in rising order.
    fn take_sparse<const BACK: bool>(&mut self, most: usize) -> Option<&[Self::Value]>;

    /// Takes the value at an end if no batch would hold more than that one.
    #[inline]
    fn take_lone<const BACK: bool>(&mut self) -> Option<Self::Value> {
        None
    }
    /// Takes the rest of the stretch of `value`, which was just taken or peeked at. Returns its last value.
    fn finish_stretch<const BACK: bool>(&mut self, value: Self::Value) -> Self::Value;

    /// Takes some values of one bucket, at least one if any is left, and appends their low 32 bits.
    /// With `STRETCHES` it takes whole stretches, perhaps none, and appends the start and end that
    /// each has as [seen from that end](crate::arch::facing).
    fn fill<const BACK: bool, const STRETCHES: bool>(&mut self, out: &mut Writer<'_, u32>);
    /// A value of the last batch.
    fn widen(&self, low: u32) -> Self::Value;
    /// Puts back `value` and the values that were taken after it in the last batch.
    fn put_back<const BACK: bool>(&mut self, value: Self::Value);

    /// Drops the values that come before `value`.
    fn seek<const BACK: bool>(&mut self, value: Self::Value);
    /// Drops `count` values and takes the next.
    fn nth<const BACK: bool>(&mut self, count: u64) -> Nth<Self::Value>;
    /// As `nth`, when no value has been taken or dropped, and there are more than `count`.
    #[inline]
    fn nth_of_all<const BACK: bool>(&mut self, count: u64) -> Option<Self::Value> {
        self.nth::<BACK>(count).found()
    }
    /// Whether it is easy to see that at least `count` values are left.
    #[inline]
    fn has_at_least<const BACK: bool>(&mut self, _count: usize) -> bool {
        false
    }
    /// How many values are left.
    fn count(&self) -> u64;
}
