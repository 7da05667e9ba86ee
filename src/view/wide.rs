//! The view of a 64-bit set.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::RoaringView;
use crate::FormatError;
use crate::cursor::Cursor;
use crate::format::Depth;
use crate::format::wide::{Walk, WideDirectory};
use crate::wide::{self, BucketIter, Buckets, Reader, Source, TreemapOperand};

/// A set of `u64` in the portable format, queried in place, as [`RoaringView`] is for `u32`.
///
/// The format has no index of its buckets and a view cannot allocate one, so finding a value's
/// bucket steps over those before it, in constant time each. To query many buckets often, collect
/// [`bitmaps`](Self::bitmaps) into an index of your own.
///
/// ```
/// # #[cfg(feature = "alloc")] {
/// use uproar::{RoaringTreemap, RoaringTreemapView};
///
/// let bytes = RoaringTreemap::from([1, 1 << 40]).to_bytes();
/// let view = RoaringTreemapView::new(&bytes)?;
/// assert_eq!(view.next_value(2), Some(1 << 40));
/// # }
/// # Ok::<(), uproar::FormatError>(())
/// ```
#[derive(Clone, Copy)]
pub struct RoaringTreemapView<'a>(WideDirectory<'a>);

/// The values of a [`RoaringTreemapView`], in rising order.
#[derive(Clone)]
pub struct TreemapIter<'a>(Cursor<Reader<BitmapIter<'a>, RoaringView<'a>>, u64>);

iterator!(TreemapIter<'_>, u64);

/// The non-empty buckets of a [`RoaringTreemapView`] in rising order: the high 32 bits, and a view
/// of the low 32.
#[derive(Clone)]
pub struct BitmapIter<'a>(Walk<'a>);

impl<'a> RoaringTreemapView<'a> {
    /// Validates the whole set at the start of `bytes`, in one vectorized pass. Any bytes may follow.
    ///
    /// # Errors
    /// If the bytes are not a valid set.
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        WideDirectory::read(bytes, Depth::Everything).map(Self)
    }

    /// Checks only keys, offsets and sizes, with the consequences that
    /// [`RoaringView::from_trusted`] describes.
    ///
    /// # Errors
    /// If the headers are not valid, or the bytes end early.
    pub fn from_trusted(bytes: &'a [u8]) -> Result<Self, FormatError> {
        WideDirectory::read(bytes, Depth::Headers).map(Self)
    }

    /// The set's own bytes, without any that followed it.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.0.bytes
    }

    /// How many bytes the set takes, and so where whatever follows it starts. O(1).
    pub fn serialized_size(&self) -> usize {
        self.as_bytes().len()
    }

    /// The values, in rising order.
    #[inline]
    pub fn iter(&self) -> TreemapIter<'a> {
        TreemapIter(Cursor::new(Reader::new(self.bitmaps(), self.len())))
    }

    /// The non-empty buckets, in rising order.
    #[inline]
    pub fn bitmaps(&self) -> BitmapIter<'a> {
        BitmapIter(self.0.walk())
    }

    /// An owned copy.
    #[cfg(feature = "alloc")]
    pub fn to_treemap(&self) -> crate::RoaringTreemap {
        crate::memory::OrAbort::or_abort(crate::RoaringTreemap::copy_of(*self))
    }

    query_methods!(wide, u64);
    comparison_methods!(wide, impl TreemapOperand);
}

impl<'a> Iterator for BitmapIter<'a> {
    type Item = (u32, RoaringView<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, set)| (key, RoaringView(set)))
    }
}

impl DoubleEndedIterator for BitmapIter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(|(key, set)| (key, RoaringView(set)))
    }
}

impl FusedIterator for BitmapIter<'_> {}

impl Debug for BitmapIter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}

impl<'a> BucketIter<RoaringView<'a>> for BitmapIter<'a> {
    #[inline]
    fn next_key(&mut self) -> Option<u32> {
        self.0.next_key()
    }

    #[inline]
    fn skip_below(&mut self, key: u32) {
        self.0.skip_below(key);
    }

    fn skip_above(&mut self, key: u32) {
        self.0.skip_above(key);
    }
}

impl<'a> Buckets for RoaringTreemapView<'a> {
    type Set = RoaringView<'a>;
    type Iter = BitmapIter<'a>;

    fn total(self) -> u64 {
        self.0.total
    }

    fn buckets(self) -> BitmapIter<'a> {
        self.bitmaps()
    }

    fn get(self, key: u32) -> Option<RoaringView<'a>> {
        let mut buckets = self.bitmaps();
        buckets.skip_below(key);
        buckets.next().filter(|(found, _)| *found == key).map(|(_, set)| set)
    }
}

impl Source for RoaringTreemapView<'_> {
    type Parts<'s>
        = Self
    where
        Self: 's;

    #[inline(always)]
    fn parts(&self) -> Self {
        *self
    }
}

impl TreemapOperand for RoaringTreemapView<'_> {}

view_traits!(wide, TreemapOperand, RoaringTreemapView, TreemapIter, u64);
