//! Read-only algorithms over a 32-bit set, whether it is owned or serialized.
//!
//! They are written against `Chunks`, which is a set as a list of keys with a chunk for each. An owned set
//! and a view both implement it. An owned set may instead be sparse, so each lends a `Form`.

#![forbid(unsafe_code)]

pub mod chunked;
pub mod compare;
mod decoder;
pub mod lookup;
mod window;

pub use decoder::Decoder;
pub use window::Window;

use core::any::Any;

use crate::arch::Le16;
use crate::arch::facing::{self, mirror};
use crate::arch::search::{bisect, position};
use crate::arch::tuning::{FAST_PATHS, SHARED_BUCKETS};
use crate::chunk::{Chunk, Few, Footprint};
#[cfg(feature = "alloc")]
use crate::{container::Container, memory::AllocError};

/// A set's keys, which strictly rise.
pub trait Keys: Copy {
    fn count(self) -> usize;
    fn key(self, index: usize) -> u16;
    /// How many keys are less than `key`.
    fn keys_below(self, key: u16) -> usize;

    /// The index of `key`, by search.
    fn search(self, key: u16) -> Option<usize>;

    /// The index of `key`. Most large sets have every key from their first on, which needs no search.
    /// Without that, `contains` takes 1.16 times as long, and on views 1.27 times.
    #[cfg_attr(for_speed, inline(always))]
    fn position(self, key: u16) -> Option<usize> {
        if !FAST_PATHS {
            return self.find(key).ok();
        }
        let last = self.count().checked_sub(1)?;
        let first_key = self.key(0);
        if last == 0 {
            return (key == first_key).then_some(0);
        } else if usize::from(self.key(last).wrapping_sub(first_key)) == last {
            return Some(usize::from(key.wrapping_sub(first_key))).filter(|&index| index <= last);
        }
        self.search(key)
    }

    /// The index of `key`, or else the index where it would go. Edits mostly come at the top.
    #[cfg_attr(for_speed, inline(always))]
    fn find(self, key: u16) -> Result<usize, usize> {
        let Some(last) = self.count().checked_sub(1) else { return Err(0) };
        let (bottom, top) = (self.key(0), self.key(last));
        if key > top {
            return Err(last + 1);
        } else if usize::from(top.wrapping_sub(bottom)) == last {
            return key.checked_sub(bottom).map(usize::from).ok_or(0);
        } else if key == top {
            return Ok(last);
        }
        let index = self.keys_below(key);
        if index <= last && self.key(index) == key { Ok(index) } else { Err(index) }
    }

    /// How many keys come before `key`, as [seen from an end](crate::arch::facing). The answer is at
    /// least `from`, and probably just that.
    #[inline]
    fn keys_before<const BACK: bool>(self, from: usize, key: u16) -> usize {
        let index = facing::index_of::<BACK>(self.count(), from);
        if index >= self.count() || mirror::<BACK, _>(self.key(index)) >= key {
            return from;
        }
        match self.find(mirror::<BACK, _>(key)) {
            Ok(index) if BACK => self.count() - index - 1,
            Err(index) if BACK => self.count() - index,
            Ok(index) | Err(index) => index,
        }
    }

    /// The least value that the key's chunk could hold.
    #[inline]
    fn high(self, index: usize) -> u32 {
        u32::from(self.key(index)) << 16
    }
}

impl Keys for &[Le16] {
    #[inline]
    fn count(self) -> usize {
        self.len()
    }

    #[inline]
    fn key(self, index: usize) -> u16 {
        self[index].get()
    }

    #[inline]
    fn keys_below(self, key: u16) -> usize {
        bisect(self, key)
    }

    #[inline]
    fn search(self, key: u16) -> Option<usize> {
        position(self, key)
    }
}

/// A borrowed set: a non-empty chunk for each key.
pub trait Chunks<'a>: Keys {
    /// How many values there are.
    fn total(self) -> u64;
    /// The same, if that takes constant time.
    #[inline]
    fn known_total(self) -> Option<u64> {
        Some(self.total())
    }
    /// Whether it is known to have every value. A treemap can have millions of such buckets, so
    /// nothing may go through their chunks. `false` is always right.
    #[inline]
    fn is_known_full(self) -> bool {
        SHARED_BUCKETS && self.known_total() == Some(1 << 32)
    }
    fn chunk(self, index: usize) -> Chunk<'a>;
    /// The chunk's number of values, without touching its payload.
    fn chunk_len(self, index: usize) -> u32;
    /// The low bits of the chunk's least or greatest value.
    fn end<const BACK: bool>(self, index: usize) -> u16;
    fn is_array(self, index: usize) -> bool;
    fn footprint(self, index: usize) -> Footprint;

    /// The chunk, if it is a short array that can be read in one step. `None` is always right, but makes
    /// `range_cardinality` take 1.14 times as long, `serialize_into` the same, and `==` 1.2 times.
    #[inline(always)]
    fn few_values(self, _index: usize) -> Option<Few<'a>> {
        None
    }

    #[inline(always)]
    fn chunk_contains(self, index: usize, low: u16) -> bool {
        match self.few_values(index) {
            Some(few) => few.contains(low),
            None => self.chunk(index).contains(low),
        }
    }

    /// The value of a chunk that has one only, as most in a view of a sparse set do. `None` is always right.
    #[inline(always)]
    fn only_value(self, _index: usize) -> Option<u16> {
        None
    }

    /// The same set, whose keys and lengths an owned set may be built from. Panics if they are corrupt.
    #[inline(always)]
    fn confirmed(self) -> Self {
        self
    }
    /// Whether every chunk is known to be valid, so that `valid_chunk` cannot panic.
    fn is_validated(self) -> bool;
    /// A chunk that an owned set may be built from. Panics rather than return a corrupt one.
    fn valid_chunk(self, index: usize) -> Chunk<'a>;
    /// The chunk as an owned container. Panics rather than return a corrupt one.
    #[cfg(feature = "alloc")]
    fn container(self, index: usize) -> Result<Container, AllocError>;

    /// Hands `take` what `container` gives, for loops that copy many.
    #[cfg(feature = "alloc")]
    #[inline]
    fn with_container(self, index: usize, take: impl FnOnce(Container)) -> Result<(), AllocError> {
        self.container(index).map(take)
    }
}

/// A borrowed set, in the form that it has.
#[derive(Clone, Copy)]
pub enum Form<'a, C> {
    Chunked(C),
    /// Values that strictly rise: no more than 65535, and no more than an array holds in any chunk.
    Sparse(&'a [u32]),
}

impl<'a, C: Chunks<'a>> Form<'a, C> {
    #[inline(always)]
    pub fn total(self) -> u64 {
        match self {
            Self::Chunked(set) => set.total(),
            Self::Sparse(values) => values.len() as u64,
        }
    }

    #[inline(always)]
    pub fn is_known_full(self) -> bool {
        matches!(self, Self::Chunked(set) if set.is_known_full())
    }
}

/// Anything that can lend its values. It cannot be named outside the crate, which seals
/// `BitmapOperand`.
///
/// An entry of an owned 64-bit set is one too, and the methods after `parts` say what kind it is.
pub trait BitmapSource {
    #[doc(hidden)]
    type Parts<'s>: Chunks<'s>
    where
        Self: 's;

    #[doc(hidden)]
    fn parts(&self) -> Form<'_, Self::Parts<'_>>;

    /// If this is a pack, its values, and then `parts` may not be called.
    #[doc(hidden)]
    #[inline(always)]
    fn pack(&self) -> Option<&[u64]> {
        None
    }

    /// The set's value, if it has one only, as the buckets of a view of hashes do. `None` is always right.
    #[doc(hidden)]
    #[inline(always)]
    fn lone_value(&self) -> Option<u32> {
        None
    }

    /// If this is a bucket that shares the set of all values with others, its `treemap::FullSet`.
    /// That type lies in a layer above this one.
    #[doc(hidden)]
    #[inline]
    fn full_set(&self) -> Option<&dyn Any> {
        None
    }
}

#[inline]
pub fn key_of(value: u32) -> u16 {
    (value >> 16) as u16
}

/// A value's key and its low bits.
#[inline]
pub fn split(value: u32) -> (u16, u16) {
    (key_of(value), value as u16)
}

/// The part of `first..=last` in the chunk that starts at `high`, as a half-open range of low bits.
#[inline]
pub fn clip(high: u32, first: u32, last: u32) -> (u32, u32) {
    (first.saturating_sub(high), (last - high).min(0xFFFF) + 1)
}
