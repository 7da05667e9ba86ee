//! Iterators over an owned set.

use core::ops::RangeBounds;

use super::RoaringBitmap;
use crate::api::bounds::for_iteration;
use crate::cursor::Cursor;
use crate::set::Reader;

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
pub struct Iter<'a>(pub(super) Cursor<Reader<&'a RoaringBitmap>, u32>);

/// The values of an owned [`RoaringBitmap`], in rising order.
#[derive(Clone)]
pub struct IntoIter(Cursor<Reader<RoaringBitmap>, u32>);

narrow_iterator!(Iter<'_>);
narrow_iterator!(IntoIter);

impl RoaringBitmap {
    /// The values, in rising order.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter(Cursor::new(Reader::new(self)))
    }

    /// The values in `range`, in rising order.
    ///
    /// # Panics
    /// If the range starts after it ends, or has equal bounds that are both excluded.
    #[track_caller]
    pub fn range<R>(&self, range: R) -> Iter<'_>
    where
        R: RangeBounds<u32>,
    {
        Iter(Cursor::new(Reader::within(self, for_iteration(range))))
    }

    /// As [`range`](Self::range), consuming the set.
    ///
    /// # Panics
    /// As for `range`.
    #[track_caller]
    pub fn into_range<R>(self, range: R) -> IntoIter
    where
        R: RangeBounds<u32>,
    {
        IntoIter(Cursor::new(Reader::within(self, for_iteration(range))))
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
        IntoIter(Cursor::new(Reader::new(self)))
    }
}
