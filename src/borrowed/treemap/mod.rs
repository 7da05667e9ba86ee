//! Read-only algorithms over a 64-bit set, whether it is owned or serialized.
//!
//! A 64-bit set is a 32-bit set per value of the high 32 bits, so these only walk the buckets and
//! leave the rest to [`crate::borrowed::bitmap`]. An owned set keeps small buckets together, in *packs* of
//! whole values, which go to [`crate::borrowed::sparse`]. What these traits yield is an *entry*: a bucket, or
//! a pack under the key of its first bucket.

#![forbid(unsafe_code)]

pub mod compare;
mod decoder;
pub mod lookup;
pub mod pieces;

pub use decoder::Decoder;

use crate::borrowed::bitmap::BitmapSource;

/// How many values a full bucket has.
pub const BUCKET_VALUES: u64 = 1 << 32;

/// A borrowed 64-bit set.
pub trait Buckets: Copy {
    type Set: BitmapSource + Copy;
    type Iter: BucketIter<Set = Self::Set> + Clone;

    /// Whether `get` takes logarithmic time, and not a step for each bucket before its own.
    const IS_INDEXED: bool;

    fn total(self) -> u64;
    /// The entries, none of which is empty, in rising order of key.
    fn buckets(self) -> Self::Iter;

    /// The same set, whose keys an owned set may be built from. Panics if they are corrupt.
    #[inline(always)]
    fn confirmed(self) -> Self {
        self
    }

    /// The bucket of `key`, or the pack that has its values if there are any.
    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(small_flash, inline(never))]
    fn get(self, key: u32) -> Option<Self::Set> {
        self.buckets().take_key(key)
    }

    #[inline]
    fn first(self) -> Option<(u32, Self::Set)> {
        self.buckets().next()
    }

    #[inline]
    fn last(self) -> Option<(u32, Self::Set)> {
        self.buckets().next_back()
    }

    /// What `get` gives, and how many values come before that or its place.
    fn total_below(self, key: u32) -> (u64, Option<Self::Set>) {
        let mut before = 0;
        for (other, bucket) in self.buckets() {
            if other >= key {
                return (before, Some(bucket).filter(|_| other == key));
            }
            before += len_of(&bucket);
        }
        (before, None)
    }

    /// The entry with the value that has `rank` values below it, and the value's rank in there.
    fn bucket_of_rank(self, rank: u64) -> Option<(u32, Self::Set, u32)> {
        find_rank(self.buckets(), rank)
    }
}

/// As [`Buckets::bucket_of_rank`], among these buckets.
#[inline]
pub fn find_rank<S: BitmapSource>(
    buckets: impl Iterator<Item = (u32, S)>,
    mut rank: u64,
) -> Option<(u32, S, u32)> {
    for (key, bucket) in buckets {
        match rank.checked_sub(len_of(&bucket)) {
            Some(rest) => rank = rest,
            None => return Some((key, bucket, rank as u32)),
        }
    }
    None
}

/// An iterator over buckets that may be able to pass some faster than it yields them.
pub trait BucketIter: DoubleEndedIterator<Item = (u32, Self::Set)> {
    type Set: BitmapSource;

    const HAS_PACKS: bool = false;

    /// The key of the bucket that `next` would yield.
    fn next_key(&mut self) -> Option<u32>;
    /// Drops the entries that lie wholly below the bucket of `key`.
    fn skip_below(&mut self, key: u32);
    /// Drops the entries that lie wholly above it.
    fn skip_above(&mut self, key: u32);
    /// Drops all buckets.
    fn clear(&mut self);
    /// How many values are left.
    fn total(&self) -> u64;

    /// Drops the buckets below `key`, and takes that of `key` if there is one. It is only for views.
    #[inline]
    fn take_key(&mut self, key: u32) -> Option<Self::Set> {
        self.skip_below(key);
        if self.next_key() == Some(key) { Some(self.next()?.1) } else { None }
    }
}

/// Anything that can lend its buckets. It cannot be named outside the crate, which seals
/// `TreemapOperand`.
pub trait TreemapSource {
    #[doc(hidden)]
    type Parts<'s>: Buckets
    where
        Self: 's;

    #[doc(hidden)]
    fn parts(&self) -> Self::Parts<'_>;
}

/// How many values an entry has.
#[inline(always)]
pub fn len_of(entry: &impl BitmapSource) -> u64 {
    match entry.pack() {
        Some(values) => values.len() as u64,
        None => entry.parts().total(),
    }
}

/// The key of the last bucket of the entry that has `key`.
#[inline(always)]
pub fn last_key(key: u32, entry: &impl BitmapSource) -> u32 {
    entry.pack().and_then(<[u64]>::last).map_or(key, |&last| key_of(last))
}

#[inline]
pub fn key_of(value: u64) -> u32 {
    (value >> 32) as u32
}

/// A value's bucket key and its low bits.
#[inline]
pub fn split(value: u64) -> (u32, u32) {
    (key_of(value), value as u32)
}

#[inline]
pub fn join(key: u32, low: u32) -> u64 {
    u64::from(key) << 32 | u64::from(low)
}

/// The part of `first..=last` in bucket `key`, as an inclusive range of low bits.
#[inline]
pub fn clip(key: u32, first: u64, last: u64) -> (u32, u32) {
    (first.max(join(key, 0)) as u32, last.min(join(key, u32::MAX)) as u32)
}
