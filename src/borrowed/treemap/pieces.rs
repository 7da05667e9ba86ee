//! Goes through two 64-bit sets side by side, for operators and comparisons alike.
//!
//! Each step covers some keys, and has a piece of each set there: a bucket, part of a pack, or nothing.
//! Two packs are cut only where the first of them ends, so a step merges many buckets at once. Where only one
//! side has values and those are not wanted, it leaps.

use super::{BucketIter, key_of, last_key};
use crate::arch::Operator;
use crate::borrowed::FRONT;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::sparse::passed_before;

/// Stands for the next key of a side that has ended.
const END: u64 = 1 << 32;

pub enum Piece<'a, S> {
    Bucket(&'a S),
    /// All the values of some buckets, or none.
    Values(&'a [u64]),
}

impl<S: BitmapSource> Piece<'_, S> {
    #[inline(always)]
    pub fn len(&self) -> u64 {
        match self {
            Self::Bucket(set) => set.parts().total(),
            Self::Values(values) => values.len() as u64,
        }
    }

    /// What `Side::pass` needs to know of it.
    #[inline(always)]
    pub fn extent(&self) -> usize {
        if let Self::Values(values) = self { values.len() } else { 1 }
    }
}

/// A place in a set, between two buckets.
pub struct Side<'e, I: BucketIter> {
    /// It is only borrowed, as moving an iterator that was just written stalls the CPU.
    entries: &'e mut I,
    /// The entry at hand, and the key of its next bucket.
    next: Option<(u32, I::Set)>,
    /// How many values of a pack it has passed.
    passed: usize,
}

impl<'e, I: BucketIter> Side<'e, I> {
    #[inline(always)]
    pub fn new(entries: &'e mut I) -> Self {
        Self { next: entries.next(), entries, passed: 0 }
    }

    #[inline(always)]
    pub fn key(&self) -> Option<u32> {
        self.next.as_ref().map(|(key, _)| *key)
    }

    /// The first and the last key of what is left of the entry at hand.
    #[inline(always)]
    fn span(&self) -> (u64, u64) {
        let span = |(key, entry): &(u32, _)| ((*key).into(), last_key(*key, entry).into());
        self.next.as_ref().map_or((END, END), span)
    }

    /// What the entry at hand has below the bucket of `end`.
    #[inline(always)]
    pub fn piece(&self, end: u64) -> Piece<'_, I::Set> {
        let Some((_, entry)) = self.next.as_ref().filter(|(key, _)| u64::from(*key) < end) else {
            return Piece::Values(&[]);
        };
        match entry.pack().map(|values| &values[self.passed..]) {
            None => Piece::Bucket(entry),
            Some(values @ &[.., last]) if u64::from(key_of(last)) < end => Piece::Values(values),
            Some(values) => Piece::Values(
                &values[..passed_before::<FRONT, _>(values, |value| value >> 32 < end)],
            ),
        }
    }

    /// Passes a piece.
    #[inline(always)]
    pub fn pass(&mut self, extent: usize) {
        let Some((key, entry)) = self.next.as_mut().filter(|_| extent > 0) else { return };
        match entry.pack().and_then(|values| values.get(self.passed + extent)) {
            Some(&value) => (*key, self.passed) = (key_of(value), self.passed + extent),
            None => (self.next, self.passed) = (self.entries.next(), 0),
        }
    }

    /// Passes the buckets below `key`.
    #[cfg_attr(for_speed, inline)]
    pub fn skip_below(&mut self, key: u32) {
        if self.span().1 < key.into() {
            self.entries.skip_below(key);
            (self.next, self.passed) = (self.entries.next(), 0);
        }
        if I::HAS_PACKS {
            self.pass(self.piece(key.into()).extent());
        }
    }
}

/// Calls `visit` with the first key and the two pieces of each step that matters to `operator`, until it
/// fails. A bucket meets only values of its own key.
#[inline(always)]
pub fn zip<A: BucketIter, B: BucketIter, E>(
    operator: Operator,
    a: &mut A,
    b: &mut B,
    mut visit: impl FnMut(u32, Piece<'_, A::Set>, Piece<'_, B::Set>) -> Result<(), E>,
) -> Result<(), E> {
    let (mut a, mut b) = (Side::new(a), Side::new(b));
    loop {
        let ((a_first, a_last), (b_first, b_last)) = (a.span(), b.span());
        let (first, later, last) = (a_first.min(b_first), a_first.max(b_first), a_last.min(b_last));
        let are_packs = A::HAS_PACKS && B::HAS_PACKS && a_first < a_last && b_first < b_last;
        let is_kept =
            if a_first < b_first { operator.keeps_left() } else { operator.keeps_right() };
        let end = if first == END {
            return Ok(());
        } else if first == later || are_packs && later <= last {
            last + 1
        } else if is_kept {
            later
        } else {
            let Ok(key) = later.try_into() else { return Ok(()) };
            if a_first < b_first {
                a.skip_below(key)
            } else {
                b.skip_below(key)
            }
            continue;
        };
        let (left, right) = (a.piece(end), b.piece(end));
        let extents = (left.extent(), right.extent());
        visit(first as u32, left, right)?;
        a.pass(extents.0);
        b.pass(extents.1);
    }
}
