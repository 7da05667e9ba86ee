//! Iterates over what a set lacks.
//!
//! It takes the set's stretches from either end, and yields what lies between them. A stretch is measured
//! only when the gap beyond it is wanted, so the first gap costs nothing for a long stretch after it.

use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::{BACK, Decode, FRONT, Value, Values};

/// The maximal absent ranges within an inclusive range.
#[derive(Clone)]
pub struct Gaps<D: Decode> {
    /// Has the values of `unvisited`.
    values: Values<D>,
    unvisited: Option<(D::Value, D::Value)>,
}

impl<D: Decode> Gaps<D> {
    #[inline(always)]
    pub fn new(decoder: D, range: Option<(D::Value, D::Value)>) -> Self {
        Self { values: Values::within(decoder, range).sought(), unvisited: range }
    }

    #[cfg_attr(for_speed, inline)]
    fn next_gap<const BACK: bool>(&mut self) -> Option<RangeInclusive<D::Value>> {
        let outermost_first = |(first, last)| if BACK { (last, first) } else { (first, last) };
        let within =
            |near, far| Some(outermost_first((near, far))).filter(|(first, last)| first <= last);
        loop {
            let (first, last) = self.unvisited.take()?;
            let (near, far) = outermost_first((first, last));
            // The next member, and where the search goes on. A stretch is measured only once a gap
            // beyond it is asked for.
            let (member, resume) = match self.values.next_batched_range::<BACK>() {
                Some(stretch) => {
                    let (outer, inner) = outermost_first(stretch.into_inner());
                    (outer, inner.step::<BACK>())
                }
                None => match self.values.decoder().peek::<BACK>() {
                    Some(member) if member == near => (
                        member,
                        self.values.decoder().finish_stretch::<BACK>(member).step::<BACK>(),
                    ),
                    Some(member) => (member, Some(member)),
                    None => return Some(first..=last),
                },
            };
            // The filter holds for a valid set, and ends the iteration on a corrupt one.
            let is_ahead = |resume: &D::Value| *resume != near && (first..=last).contains(resume);
            self.unvisited = resume.filter(is_ahead).and_then(|resume| within(resume, far));
            let before = if BACK { member.step::<FRONT>() } else { member.step::<true>() };
            if let Some((first, last)) = before.and_then(|before| within(near, before)) {
                return Some(first..=last);
            }
        }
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
