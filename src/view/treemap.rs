//! The view of a 64-bit set.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::ops::RangeBounds;

use super::RoaringView;
use crate::FormatError;
use crate::api::bounds::for_iteration;
use crate::borrowed::Cursor;
use crate::borrowed::bitmap::Chunks;
use crate::borrowed::treemap::{Buckets, Decoder, TreemapOperand, TreemapSource};
use crate::format::treemap::{FORMAT, TreemapDirectory, Walk};
use crate::format::{BitmapDirectory, Depth, read_prefix};

/// A set of `u64` in the portable format, queried in place, as [`RoaringView`] is for `u32`.
///
/// The format has no index of its buckets and a view cannot allocate one, so finding a value's
/// bucket steps over those before it, in constant time each. Where there is an allocator, `indexed`
/// makes that logarithmic.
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
pub struct RoaringTreemapView<'a>(pub(crate) TreemapDirectory<'a>);

/// The values of a [`RoaringTreemapView`], in rising order.
#[derive(Clone)]
pub struct TreemapIter<'a>(Cursor<Decoder<Walk<'a>, BitmapDirectory<'a>>>);

iterator!(TreemapIter<'_>, u64);

/// The non-empty buckets of a [`RoaringTreemapView`] in rising order: the high 32 bits, and a view
/// of the low 32.
#[derive(Clone)]
pub struct BitmapIter<'a>(Walk<'a>);

impl<'a> RoaringTreemapView<'a> {
    /// Validates the whole set at the start of `bytes`, in one vectorized pass. Any bytes may follow.
    ///
    /// # Errors
    /// If the bytes are not a valid set, or have their buckets in Java's signed order.
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::open(bytes, Depth::Everything)
    }

    /// Checks only keys, offsets and sizes, with the consequences that
    /// [`RoaringView::from_trusted`] describes.
    ///
    /// # Errors
    /// If the headers are not valid, or the bytes end early.
    pub fn from_trusted(bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::open(bytes, Depth::Headers)
    }

    fn open(bytes: &'a [u8], depth: Depth) -> Result<Self, FormatError> {
        read_prefix(bytes, FORMAT, |input| TreemapDirectory::read(input, depth))
            .map(|(set, _)| Self(set))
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
        TreemapIter(Cursor::new(self.decoder(), self.len()))
    }

    #[inline]
    fn decoder(&self) -> Decoder<Walk<'a>, BitmapDirectory<'a>> {
        Decoder::new(self.0.walk())
    }

    /// The values in `range`, in rising order.
    ///
    /// ```
    /// # #[cfg(feature = "alloc")] {
    /// let bytes = uproar::RoaringTreemap::from([1, 1 << 40]).to_bytes();
    /// assert!(uproar::RoaringTreemapView::new(&bytes)?.range(2..).eq([1 << 40]));
    /// # }
    /// # Ok::<(), uproar::FormatError>(())
    /// ```
    ///
    /// # Panics
    /// If the range starts after it ends, or has equal bounds that are both excluded.
    #[track_caller]
    pub fn range<R: RangeBounds<u64>>(&self, range: R) -> TreemapIter<'a> {
        TreemapIter(Cursor::within(self.decoder(), for_iteration(range)))
    }

    /// The non-empty buckets, in rising order.
    #[inline]
    pub fn bitmaps(&self) -> BitmapIter<'a> {
        BitmapIter(self.0.walk())
    }

    #[cfg(feature = "alloc")]
    twins! {
        /// An owned copy.
        ///
        /// ```
        /// let set = uproar::RoaringTreemap::from([1, 1 << 40]);
        /// assert_eq!(uproar::RoaringTreemapView::new(&set.to_bytes())?.try_to_treemap(), Ok(set));
        /// # Ok::<(), uproar::FormatError>(())
        /// ```
        fn to_treemap(@self: &Self,) -> crate::RoaringTreemap;
        fn try_to_treemap {
            crate::RoaringTreemap::copy_of(self.parts())
        }
    }

    lookup_methods!(treemap, u64);
    comparison_methods!(treemap, impl TreemapOperand);
}

impl<'a> Iterator for BitmapIter<'a> {
    type Item = (u32, RoaringView<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, set)| (key, RoaringView(set.with_total(set.total()))))
    }
}

impl DoubleEndedIterator for BitmapIter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(|(key, set)| (key, RoaringView(set.with_total(set.total()))))
    }
}

impl FusedIterator for BitmapIter<'_> {}

impl Debug for BitmapIter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}

impl<'a> Buckets for &TreemapDirectory<'a> {
    type Set = BitmapDirectory<'a>;
    type Iter = Walk<'a>;

    const IS_INDEXED: bool = false;

    #[inline]
    fn total(self) -> u64 {
        self.total
    }

    #[inline]
    fn buckets(self) -> Walk<'a> {
        self.walk()
    }

    #[inline]
    fn last(self) -> Option<(u32, Self::Set)> {
        self.last_bucket()
    }
}

impl TreemapSource for RoaringTreemapView<'_> {
    type Parts<'s>
        = &'s TreemapDirectory<'s>
    where
        Self: 's;

    #[inline]
    fn parts(&self) -> Self::Parts<'_> {
        &self.0
    }
}

impl TreemapOperand for RoaringTreemapView<'_> {}

view_traits!(treemap, TreemapOperand, RoaringTreemapView, TreemapIter, u64);
