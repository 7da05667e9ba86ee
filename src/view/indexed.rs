//! A view of a 64-bit set, with an index of its buckets.
//!
//! One pass over the bytes lists the key of each bucket, where it starts, and how many values come before
//! it. Lookups then search that list.

use core::ops::RangeBounds;

use super::key_guide::KeyGuide;
use super::{RoaringTreemapView, RoaringView};
use crate::api::bounds::for_iteration;
use crate::arch::search::{last_reached, partition};
use crate::borrowed::Values;
use crate::borrowed::bitmap::Chunks;
use crate::borrowed::treemap::{BucketIter, Buckets, Decoder, TreemapSource};
use crate::format::BitmapDirectory;
use crate::format::treemap::{KEY_SIZE, TreemapDirectory};
use crate::memory::{AllocError, List, OrAbort};

/// A [`RoaringTreemapView`] that finds a bucket in logarithmic time, also for `rank` and `select`.
///
/// [`RoaringTreemapView::indexed`] makes one. The index takes 20 bytes per bucket, and needs the `alloc`
/// feature.
///
/// ```
/// use uproar::{RoaringTreemap, RoaringTreemapView};
///
/// let bytes = RoaringTreemap::from_iter((0..1000).map(|file| file << 32)).to_bytes();
/// let rows = RoaringTreemapView::new(&bytes).unwrap().indexed();
/// assert!(rows.contains(999 << 32));
/// assert_eq!(rows.rank(500 << 32), 501);
/// ```
#[derive(Clone)]
pub struct IndexedTreemapView<'a> {
    directory: TreemapDirectory<'a>,
    keys: List<u32>,
    guide: KeyGuide,
    places: List<Place>,
    /// Whether each bucket ends where the next in the index starts. Only empty ones lie between.
    is_contiguous: bool,
}

/// Where a bucket starts, and how many values come before it.
#[derive(Clone, Copy)]
struct Place {
    offset: usize,
    before: u64,
}

/// The values of an [`IndexedTreemapView`], in rising order.
#[derive(Clone)]
pub struct IndexedIter<'a>(Values<Decoder<IndexedBuckets<'a>, BitmapDirectory<'a>>>);

// The first lines of the examples in `src/api`.
macro_rules! import {
    () => {
        "use uproar::RoaringTreemap as Set;"
    };
}
macro_rules! let_set {
    ($name:ident = $values:expr) => {
        concat!(
            "let bytes = uproar::RoaringTreemap::from(",
            stringify!($values),
            ").to_bytes();\n",
            "let ",
            stringify!($name),
            " = uproar::RoaringTreemapView::new(&bytes).unwrap().indexed();"
        )
    };
}

#[path = "../api"]
mod api {
    use crate::api::width::treemap::*;

    type This<'a> = super::IndexedTreemapView<'a>;
    const NAME: &str = "IndexedTreemapView";

    // In the order of the page. Blank lines keep rustfmt from sorting them.
    mod lookups;

    mod gaps;

    mod export;

    mod view_comparisons;

    mod content;
}

#[path = "../api"]
mod iter_api {
    use crate::api::width::treemap::Value;

    type This<'a> = super::IndexedIter<'a>;
    const NAME: &str = "IndexedIter";

    macro_rules! let_values {
        ($values:expr) => {
            concat!(let_set!(set = $values), "\nlet mut values = set.iter();")
        };
    }

    mod iterator;
}

/// # Indexing
impl<'a> RoaringTreemapView<'a> {
    /// The same view, with an index that makes lookups logarithmic. Linear in the number of containers.
    /// Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(indexed = [1, 1 << 40])]
    /// assert_eq!(indexed.rank(1 << 40), 2);
    /// ```
    #[must_use]
    pub fn indexed(&self) -> IndexedTreemapView<'a> {
        self.try_indexed().or_abort()
    }

    /// As [`indexed`](Self::indexed). Needs the `alloc` feature.
    ///
    /// ```
    /// let bytes = uproar::RoaringTreemap::from([1, 1 << 40]).to_bytes();
    /// let view = uproar::RoaringTreemapView::new(&bytes).unwrap();
    /// assert!(view.try_indexed().unwrap().contains(1 << 40));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_indexed(&self) -> Result<IndexedTreemapView<'a>, AllocError> {
        let directory = self.0.with_sound_headers();
        let (count, mut before) = (directory.bucket_count(), 0);
        let (mut keys, mut places) = (List::with_capacity(count)?, List::with_capacity(count)?);
        let (mut end, mut is_contiguous) = (None, true);
        for (key, set) in directory.walk() {
            let offset = set.bytes().as_ptr().addr() - self.as_bytes().as_ptr().addr() - KEY_SIZE;
            is_contiguous &=
                end.replace(offset + KEY_SIZE + set.bytes().len()).unwrap_or(offset) == offset;
            keys.push(key)?;
            places.push(Place { offset, before })?;
            before += set.total();
        }
        is_contiguous &= end == Some(self.as_bytes().len());
        Ok(IndexedTreemapView {
            directory,
            guide: KeyGuide::new(&keys),
            keys,
            places,
            is_contiguous,
        })
    }
}

/// # The index
impl<'a> IndexedTreemapView<'a> {
    /// The view without its index.
    ///
    /// ```
    #[doc = let_set!(indexed = [1, 1 << 40])]
    /// assert_eq!(indexed.view().as_bytes(), bytes);
    /// ```
    #[must_use]
    pub fn view(&self) -> RoaringTreemapView<'a> {
        RoaringTreemapView(self.directory)
    }

    /// The low 32 bits of the values whose high 32 are `key`, unless there are none. Logarithmic.
    ///
    /// ```
    #[doc = let_set!(indexed = [5, 7 << 32 | 9])]
    /// assert!(indexed.bitmap(7).unwrap().contains(9) && indexed.bitmap(6).is_none());
    /// ```
    #[must_use]
    pub fn bitmap(&self, key: u32) -> Option<RoaringView<'a>> {
        self.find_bucket(key).map(RoaringView)
    }

    /// The bytes that the index holds from the allocator.
    ///
    /// ```
    #[doc = let_set!(indexed = [1, 1 << 40])]
    /// assert!(indexed.heap_size() <= 2 * 20);
    /// ```
    #[must_use]
    pub fn heap_size(&self) -> usize {
        self.keys.heap_size() + self.places.heap_size()
    }
}

/// # Iterating
impl<'a> IndexedTreemapView<'a> {
    /// The values, in rising order.
    ///
    /// ```
    #[doc = let_set!(indexed = [1, 1 << 40])]
    /// assert!(indexed.iter().eq([1, 1 << 40]));
    /// ```
    #[inline]
    #[must_use]
    pub fn iter(&self) -> IndexedIter<'_> {
        IndexedIter(Values::new(self.decoder(), self.len()))
    }

    /// The values in `range`, in rising order.
    ///
    /// ```
    #[doc = let_set!(indexed = [1, 1 << 40])]
    /// assert!(indexed.range(2..).eq([1 << 40]));
    /// ```
    ///
    /// # Panics
    /// If the range starts after it ends, or has equal bounds that are both excluded.
    #[track_caller]
    #[must_use]
    pub fn range<R: RangeBounds<u64>>(&self, range: R) -> IndexedIter<'_> {
        IndexedIter(Values::within(self.decoder(), for_iteration(range)))
    }

    fn decoder(&self) -> Decoder<IndexedBuckets<'_>, BitmapDirectory<'_>> {
        Decoder::new(self.buckets())
    }

    fn before(&self, index: usize) -> u64 {
        self.places.get(index).map_or(self.directory.total, |place| place.before)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn bucket(&self, index: usize) -> Option<(u32, BitmapDirectory<'a>)> {
        let (&key, place) = (self.keys.get(index)?, self.places.get(index)?);
        let next = self.places.get(index + 1).copied();
        let next = next.unwrap_or(Place {
            offset: self.directory.bytes().len(),
            before: self.directory.total,
        });
        let end = if self.is_contiguous { next.offset } else { self.find_end(place.offset) };
        let set = self.directory.set_at(place.offset + KEY_SIZE..end);
        Some((key, set.with_total(next.before - place.before)))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn find_bucket(&self, key: u32) -> Option<BitmapDirectory<'a>> {
        let near = self.guide.candidates(key, self.keys.len());
        let (index, found) = last_reached(self.keys.get(near.clone())?, |other| other <= key)?;
        if found == key { Some(self.bucket(near.start + index)?.1) } else { None }
    }

    #[cold]
    fn find_end(&self, offset: usize) -> usize {
        offset + KEY_SIZE + self.directory.bucket_at(offset).map_or(0, |(_, set)| set.bytes().len())
    }

    #[inline]
    fn keys_below(&self, key: u32) -> usize {
        partition(&self.keys, |other| other < key)
    }
}

#[derive(Clone)]
pub struct IndexedBuckets<'a> {
    view: &'a IndexedTreemapView<'a>,
    indexes: core::ops::Range<usize>,
}

impl<'a> Iterator for IndexedBuckets<'a> {
    type Item = (u32, BitmapDirectory<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        self.view.bucket(self.indexes.next()?)
    }
}

impl DoubleEndedIterator for IndexedBuckets<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.view.bucket(self.indexes.next_back()?)
    }
}

impl<'a> BucketIter for IndexedBuckets<'a> {
    type Set = BitmapDirectory<'a>;

    fn next_key(&mut self) -> Option<u32> {
        Some(self.view.keys[self.indexes.clone().next()?])
    }

    fn skip_below(&mut self, key: u32) {
        if self.next_key().is_some_and(|next| next < key) {
            self.indexes.start = self.view.keys_below(key).min(self.indexes.end);
        }
    }

    fn skip_above(&mut self, key: u32) {
        let end = partition(&self.view.keys, |other| other <= key);
        self.indexes.end = end.clamp(self.indexes.start, self.indexes.end);
    }

    fn clear(&mut self) {
        self.indexes = 0..0;
    }

    fn total(&self) -> u64 {
        self.view.before(self.indexes.end) - self.view.before(self.indexes.start)
    }
}

impl<'a> Buckets for &'a IndexedTreemapView<'a> {
    type Set = BitmapDirectory<'a>;
    type Iter = IndexedBuckets<'a>;

    const IS_INDEXED: bool = true;

    fn total(self) -> u64 {
        self.directory.total
    }

    fn buckets(self) -> IndexedBuckets<'a> {
        IndexedBuckets { view: self, indexes: 0..self.keys.len() }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn get(self, key: u32) -> Option<Self::Set> {
        self.find_bucket(key)
    }

    fn total_below(self, key: u32) -> (u64, Option<Self::Set>) {
        let index = self.keys_below(key);
        (
            self.before(index),
            self.bucket(index).filter(|&(found, _)| found == key).map(|(_, set)| set),
        )
    }

    fn bucket_of_rank(self, rank: u64) -> Option<(u32, Self::Set, u32)> {
        let index = partition(&self.places, |place| place.before <= rank).checked_sub(1)?;
        self.bucket(index).map(|(key, set)| (key, set, (rank - self.before(index)) as u32))
    }
}

impl TreemapSource for IndexedTreemapView<'_> {
    type Parts<'s>
        = &'s IndexedTreemapView<'s>
    where
        Self: 's;

    #[inline]
    fn parts(&self) -> Self::Parts<'_> {
        self
    }
}

impl<'a> IntoIterator for &'a IndexedTreemapView<'_> {
    type Item = u64;
    type IntoIter = IndexedIter<'a>;

    fn into_iter(self) -> IndexedIter<'a> {
        self.iter()
    }
}
