//! Views that own their bytes.
//!
//! Each keeps the owner of the bytes, and an outline of what was found when they were opened. A view is
//! laid over the bytes anew for each call, so nothing refers to itself.

use crate::borrowed::bitmap::{BitmapSource, Form};
use crate::borrowed::treemap::TreemapSource;
use crate::format::treemap::TreemapDirectory;
use crate::format::{self, BitmapDirectory, Held};

/// A serialized set of `u32` together with what holds its bytes: a `Vec`, an `Arc<[u8]>`, a `Bytes`, an `Mmap`,
/// or a [`ByteRange`](crate::ByteRange) of one that many sets share.
///
/// It borrows nothing, so it can live in a cache. It is validated when it is made, and
/// [`view`](Self::view) takes constant time. It is also a [`BitmapOperand`](crate::BitmapOperand) itself.
///
/// # If the bytes change
/// Nothing makes `as_ref` give the same bytes each time. If it does not, answers may be wrong and calls
/// may panic, but memory stays safe and no invalid owned set results. For that, what builds an owned
/// set checks again: an operator the headers and the containers that it reads, and a query its result.
/// Lookups, counts and iterators check nothing.
///
/// ```
/// use std::collections::HashMap;
/// use uproar::{RoaringBitmap, StoredBitmap};
///
/// let bytes = RoaringBitmap::from([2, 3, 5, 7]).to_bytes();
/// let cache = HashMap::from([("primes", StoredBitmap::new(bytes).unwrap())]);
///
/// assert!(cache["primes"].view().contains(5));
/// assert_eq!((&cache["primes"] & &RoaringBitmap::from([1, 2])).to_vec(), [2]);
/// ```
#[derive(Clone, Copy)]
pub struct StoredBitmap<B> {
    bytes: B,
    outline: format::bitmap::Outline,
}

/// As [`StoredBitmap`], for a set of `u64`.
///
/// It allocates nothing, and so steps over buckets to find one, as its view does. With many buckets, keep
/// what `indexed` makes of it instead.
///
/// ```
/// use uproar::{RoaringTreemap, StoredTreemap};
///
/// let stored = StoredTreemap::new(RoaringTreemap::from([1, 1 << 40]).to_bytes()).unwrap();
/// assert_eq!(stored.view().next_value(2), Some(1 << 40));
/// ```
#[derive(Clone, Copy)]
pub struct StoredTreemap<B> {
    bytes: B,
    outline: format::treemap::Outline,
}

#[path = "../api"]
mod bitmap_api {
    use crate::api::width::bitmap::*;
    use crate::view::RoaringView as new_view;

    macro_rules! import {
        () => {
            "use uproar::{RoaringBitmap as Set, StoredBitmap as Stored};"
        };
    }

    mod stored;
}

#[path = "../api"]
mod treemap_api {
    use crate::api::width::treemap::*;
    use crate::view::RoaringTreemapView as new_view;

    macro_rules! import {
        () => {
            "use uproar::{RoaringTreemap as Set, StoredTreemap as Stored};"
        };
    }

    mod stored;
}

impl<B: AsRef<[u8]>> BitmapSource for StoredBitmap<B> {
    type Parts<'s>
        = Held<BitmapDirectory<'s>>
    where
        Self: 's;

    #[inline(always)]
    fn parts(&self) -> Form<'_, Self::Parts<'_>> {
        Form::Chunked(Held(self.view().0))
    }
}

impl<B: AsRef<[u8]>> TreemapSource for StoredTreemap<B> {
    type Parts<'s>
        = Held<TreemapDirectory<'s>>
    where
        Self: 's;

    #[inline]
    fn parts(&self) -> Self::Parts<'_> {
        Held(self.view().0)
    }
}
