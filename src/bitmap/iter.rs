//! Iterators over an owned set.

use super::RoaringBitmap;
use crate::borrowed::Values;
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
pub struct Iter<'a>(pub(super) Values<Decoder<&'a RoaringBitmap>>);

/// The values of an owned [`RoaringBitmap`], in rising order.
#[derive(Clone)]
pub struct IntoIter(pub(super) Values<Decoder<RoaringBitmap>>);

impl RoaringBitmap {
    #[inline]
    pub(super) fn decoder(&self) -> Decoder<&Self> {
        Decoder::new(self)
    }

    #[inline]
    pub(super) fn into_decoder(self) -> Decoder<Self> {
        Decoder::new(self)
    }
}
