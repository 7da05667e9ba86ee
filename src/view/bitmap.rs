//! The view of a 32-bit set.

use core::ops::RangeBounds;

use crate::FormatError;
use crate::api::bounds::for_iteration;
use crate::borrowed::Cursor;
use crate::borrowed::bitmap::{BitmapOperand, BitmapSource, Decoder};
use crate::format::{BitmapDirectory, Depth, bitmap, read_prefix};

/// A set of `u32` in the portable format, queried in place: in a memory map, a page or flash.
///
/// The bytes may have any alignment. Lookups allocate nothing. The operators `&`, `|`, `^` and `-`
/// take any mix of views and owned sets, run the same kernels, and give an owned set.
///
/// ```
/// # #[cfg(feature = "alloc")] {
/// use uproar::{RoaringBitmap, RoaringView};
///
/// let bytes = RoaringBitmap::from([2, 3, 5, 7]).to_bytes();
/// let primes = RoaringView::new(&bytes)?;
/// assert!(primes.contains(5));
///
/// let odd = RoaringBitmap::from([1, 3, 5, 7, 9]);
/// assert_eq!(primes.intersection_len(&odd), 3);
/// assert_eq!((primes - &odd).to_vec(), [2]);
/// # }
/// # Ok::<(), uproar::FormatError>(())
/// ```
#[derive(Clone, Copy)]
pub struct RoaringView<'a>(pub(crate) BitmapDirectory<'a>);

/// The values of a [`RoaringView`], in rising order.
#[derive(Clone)]
pub struct Iter<'a>(Cursor<Decoder<BitmapDirectory<'a>>>);

iterator!(Iter<'_>, u32);

impl<'a> RoaringView<'a> {
    /// Validates the whole set at the start of `bytes`, in one vectorized pass. Any bytes may follow.
    ///
    /// # Errors
    /// If the bytes are not a valid set.
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::open(bytes, Depth::Everything)
    }

    /// Checks only keys, offsets and sizes, in time linear in the number of containers.
    ///
    /// If a payload is corrupt, lookups may answer wrongly or panic. They stay memory-safe, and no
    /// invalid owned set can result: an operation that builds one validates each container that it
    /// takes values from, and panics on a corrupt one.
    ///
    /// # Errors
    /// If the headers are not valid, or the bytes end early.
    pub fn from_trusted(bytes: &'a [u8]) -> Result<Self, FormatError> {
        Self::open(bytes, Depth::Headers)
    }

    #[cfg_attr(for_speed, inline)]
    fn open(bytes: &'a [u8], depth: Depth) -> Result<Self, FormatError> {
        read_prefix(bytes, bitmap::FORMAT, |input| BitmapDirectory::read(input, depth))
            .map(|(set, _)| Self(set))
    }

    /// The set's own bytes, without any that followed it.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        self.0.bytes()
    }

    /// How many bytes the set takes, and so where whatever follows it starts. O(1).
    #[inline]
    pub fn serialized_size(&self) -> usize {
        self.as_bytes().len()
    }

    /// The values, in rising order.
    #[inline]
    pub fn iter(&self) -> Iter<'a> {
        Iter(Cursor::new(self.decoder(), self.len()))
    }

    #[inline]
    fn decoder(&self) -> Decoder<BitmapDirectory<'a>> {
        Decoder::new(self.0)
    }

    /// The values in `range`, in rising order.
    ///
    /// # Panics
    /// If the range starts after it ends, or has equal bounds that are both excluded.
    #[inline]
    #[track_caller]
    pub fn range<R>(&self, range: R) -> Iter<'a>
    where
        R: RangeBounds<u32>,
    {
        Iter(Cursor::within(self.decoder(), for_iteration(range)))
    }

    lookup_methods!(bitmap, u32);
    comparison_methods!(bitmap, impl BitmapOperand);
}

#[cfg(feature = "alloc")]
impl RoaringView<'_> {
    /// An owned copy.
    #[cfg_attr(for_speed, inline)]
    pub fn to_bitmap(&self) -> crate::RoaringBitmap {
        crate::memory::OrAbort::or_abort(self.try_to_bitmap())
    }

    /// As [`to_bitmap`](Self::to_bitmap).
    ///
    /// # Errors
    /// If memory runs out.
    #[cfg_attr(for_speed, inline)]
    pub fn try_to_bitmap(&self) -> Result<crate::RoaringBitmap, crate::AllocError> {
        crate::RoaringBitmap::copy_of(self.parts())
    }
}

impl BitmapSource for RoaringView<'_> {
    type Parts<'s>
        = &'s BitmapDirectory<'s>
    where
        Self: 's;

    #[inline]
    fn parts(&self) -> Self::Parts<'_> {
        &self.0
    }
}

impl BitmapOperand for RoaringView<'_> {}

view_traits!(bitmap, BitmapOperand, RoaringView, Iter, u32);
