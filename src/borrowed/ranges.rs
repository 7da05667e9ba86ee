//! Iterates over a set's stretches.

use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::{BACK, Decode, FRONT, Values};

#[derive(Clone)]
pub struct Ranges<D: Decode>(pub Values<D>);

impl<D: Decode> Iterator for Ranges<D> {
    type Item = RangeInclusive<D::Value>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next_range::<FRONT>()
    }
}

impl<D: Decode> DoubleEndedIterator for Ranges<D> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_range::<BACK>()
    }
}

impl<D: Decode> FusedIterator for Ranges<D> {}
