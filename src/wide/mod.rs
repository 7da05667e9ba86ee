//! Read-only algorithms over a 64-bit set, whether it is owned or serialized.
//!
//! A 64-bit set is a 32-bit set per value of the high 32 bits, so these only walk the buckets and
//! leave the rest to [`crate::set`].

#![forbid(unsafe_code)]

pub mod compare;
pub mod query;
mod reader;

pub use reader::Reader;

use crate::set;

/// A borrowed 64-bit set.
pub trait Buckets: Copy {
    type Set: set::Source + Copy;
    type Iter: BucketIter<Self::Set>;

    fn total(self) -> u64;
    /// The non-empty buckets, in rising order of key.
    fn buckets(self) -> Self::Iter;
    fn get(self, key: u32) -> Option<Self::Set>;
}

/// An iterator over buckets that may be able to pass some faster than it yields them.
pub trait BucketIter<S>: DoubleEndedIterator<Item = (u32, S)> + Clone {
    /// The key of the bucket that `next` would yield.
    fn next_key(&mut self) -> Option<u32>;
    /// Drops the buckets below `key`.
    fn skip_below(&mut self, key: u32);
    /// Drops the buckets above `key`.
    fn skip_above(&mut self, key: u32);
}

/// Anything that can lend its buckets. It cannot be named outside the crate, which seals
/// [`TreemapOperand`].
pub trait Source {
    #[doc(hidden)]
    type Parts<'s>: Buckets
    where
        Self: 's;

    #[doc(hidden)]
    fn parts(&self) -> Self::Parts<'_>;
}

impl<S: Source> Source for &S {
    type Parts<'s>
        = S::Parts<'s>
    where
        Self: 's;

    #[inline(always)]
    fn parts(&self) -> Self::Parts<'_> {
        S::parts(self)
    }
}

/// A `RoaringTreemap`, a [`RoaringTreemapView`](crate::RoaringTreemapView), or a reference to either.
///
/// Methods that take one work on any mix of owned and serialized sets. The trait is sealed.
pub trait TreemapOperand: Source {}

impl<S: TreemapOperand> TreemapOperand for &S {}

/// A value's bucket key and its low bits.
#[inline(always)]
pub fn split(value: u64) -> (u32, u32) {
    ((value >> 32) as u32, value as u32)
}

#[inline(always)]
pub fn join(key: u32, low: u32) -> u64 {
    u64::from(key) << 32 | u64::from(low)
}

/// The part of `first..=last` in bucket `key`, as an inclusive range of low bits.
#[inline]
pub fn clip(key: u32, first: u64, last: u64) -> (u32, u32) {
    (first.max(join(key, 0)) as u32, last.min(join(key, u32::MAX)) as u32)
}
