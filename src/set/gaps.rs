//! Iterates over what a set lacks.

use core::iter::FusedIterator;
use core::ops::RangeInclusive;

use super::{Source, query};

/// The maximal absent ranges within an inclusive range.
#[derive(Clone)]
pub struct Gaps<S> {
    set: S,
    unvisited: Option<(u32, u32)>,
}

impl<S> Gaps<S> {
    pub fn new(set: S, range: Option<(u32, u32)>) -> Self {
        Self { set, unvisited: range }
    }
}

impl<S: Source> Iterator for Gaps<S> {
    type Item = RangeInclusive<u32>;

    fn next(&mut self) -> Option<Self::Item> {
        let (from, last) = self.unvisited.take()?;
        let start = query::next_absent(self.set.parts(), from)
            .filter(|start| (from..=last).contains(start))?;
        // `> start` always holds for a valid set, and ends the iteration on a corrupt one.
        let next =
            query::next_value(self.set.parts(), start).filter(|&next| next > start && next <= last);
        self.unvisited = next.map(|next| (next, last));
        Some(start..=next.map_or(last, |next| next - 1))
    }
}

impl<S: Source> DoubleEndedIterator for Gaps<S> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let (first, from) = self.unvisited.take()?;
        let end = query::prev_absent(self.set.parts(), from)
            .filter(|end| (first..=from).contains(end))?;
        let previous = query::prev_value(self.set.parts(), end)
            .filter(|previous| (first..end).contains(previous));
        self.unvisited = previous.map(|previous| (first, previous));
        Some(previous.map_or(first, |previous| previous + 1)..=end)
    }
}

impl<S: Source> FusedIterator for Gaps<S> {}
