//! Iterates over what a set lacks.

use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::{BACK, Decode, FRONT, Value};

/// The maximal absent ranges within an inclusive range.
#[derive(Clone)]
pub struct Gaps<D: Decode> {
    /// Has the values of `unvisited`.
    decoder: D,
    unvisited: Option<(D::Value, D::Value)>,
}

impl<D: Decode> Gaps<D> {
    pub fn new(mut decoder: D, range: Option<(D::Value, D::Value)>) -> Self {
        if let Some((first, last)) = range {
            decoder.seek::<FRONT>(first);
            decoder.seek::<BACK>(last);
        }
        Self { decoder, unvisited: range }
    }

    #[inline]
    fn next_gap<const BACK: bool>(&mut self) -> Option<RangeInclusive<D::Value>> {
        let (first, last) = self.unvisited.take()?;
        let (mut near, far) = if BACK { (last, first) } else { (first, last) };
        let ordered = |near, far| if BACK { (far, near) } else { (near, far) };
        if self.decoder.peek::<BACK>() == Some(near) {
            self.decoder.take::<BACK>();
            near = self.decoder.finish_stretch::<BACK>(near).step::<BACK>()?;
        }
        let (first, last) = Some(ordered(near, far)).filter(|(first, last)| first <= last)?;
        // The filter holds for a valid set, and ends the iteration on a corrupt one.
        let member = self
            .decoder
            .peek::<BACK>()
            .filter(|&value| value != near && (first..=last).contains(&value));
        self.unvisited = member.map(|member| ordered(member, far));
        let before =
            |member: D::Value| if BACK { member.step::<FRONT>() } else { member.step::<true>() };
        let (first, last) = ordered(near, member.and_then(before).unwrap_or(far));
        Some(first..=last)
    }
}

impl<D: Decode> Iterator for Gaps<D> {
    type Item = RangeInclusive<D::Value>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_gap::<FRONT>()
    }
}

impl<D: Decode> DoubleEndedIterator for Gaps<D> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.next_gap::<BACK>()
    }
}

impl<D: Decode> FusedIterator for Gaps<D> {}
