//! Iterators over an owned set.

use core::ops::RangeBounds;

use super::RoaringBitmap;
use crate::api::bounds::for_iteration;
use crate::borrowed::Cursor;
use crate::borrowed::bitmap::Decoder;

/// The values of a borrowed [`RoaringBitmap`], in rising order.
///
/// ```
/// let set = uproar::RoaringBitmap::from([1, 5, 6, 7, 20, 21, 90]);
/// let mut values = set.iter();
/// values.advance_to(2);
/// assert_eq!(values.next_range(), Some(5..=7));
/// assert_eq!(values.next_back(), Some(90));
/// assert_eq!(values.next_many(&mut [0; 8]), [20, 21]);
/// ```
#[derive(Clone)]
pub struct Iter<'a>(pub(super) Cursor<Decoder<&'a RoaringBitmap>>);

/// The values of an owned [`RoaringBitmap`], in rising order.
#[derive(Clone)]
pub struct IntoIter(Cursor<Decoder<RoaringBitmap>>);

iterator!(Iter<'_>, u32);
iterator!(IntoIter, u32);

impl RoaringBitmap {
    /// The values, in rising order.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter(Cursor::new(self.decoder(), self.len))
    }

    #[inline]
    pub(super) fn decoder(&self) -> Decoder<&Self> {
        Decoder::new(self)
    }

    /// The values in `range`, in rising order.
    ///
    /// # Panics
    /// If the range starts after it ends, or has equal bounds that are both excluded.
    #[inline]
    #[track_caller]
    pub fn range<R>(&self, range: R) -> Iter<'_>
    where
        R: RangeBounds<u32>,
    {
        Iter(Cursor::within(Decoder::new(self), for_iteration(range)))
    }

    /// As [`range`](Self::range), consuming the set.
    ///
    /// # Panics
    /// As for `range`.
    #[inline]
    #[track_caller]
    pub fn into_range<R>(self, range: R) -> IntoIter
    where
        R: RangeBounds<u32>,
    {
        IntoIter(Cursor::within(Decoder::new(self), for_iteration(range)))
    }
}

impl<'a> IntoIterator for &'a RoaringBitmap {
    type Item = u32;
    type IntoIter = Iter<'a>;

    #[inline]
    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl IntoIterator for RoaringBitmap {
    type Item = u32;
    type IntoIter = IntoIter;

    #[inline]
    fn into_iter(self) -> IntoIter {
        let len = self.len;
        IntoIter(Cursor::new(Decoder::new(self), len))
    }
}
