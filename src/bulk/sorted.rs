//! Owns whole values that strictly rise: those of a sparse set, or of a pack in a 64-bit set.
//!
//! The first few take no allocation. More are one payload, which has spare room at both ends and is never
//! shared, so removing values cannot fail.

use core::ops::{Deref, Range};

use crate::arch::sparse::{merge, merge_room};
use crate::arch::tuning::{IF_SPARSE, IfSparse};
use crate::arch::{Operator, Writer};
use crate::borrowed::Value;
use crate::borrowed::sparse::{self, CHUNK_BITS};
use crate::chunk::{plain_size, runs_size};
use crate::container::splice_inline;
use crate::memory::{AllocError, Payload, Scratch, bug};

/// The room that values get when they first take an allocation.
const FIRST_BYTES: usize = 64;
/// With more values than this, an edit never moves the longer side for lack of room at the nearer end. So
/// a set that is used as a queue takes constant time for each value.
const LONG: usize = 2048;
/// Values are removed where they lie from a set that has this many times more. A merge would copy all that
/// lie between them twice, and `-=` with a few values would take 1.2 times as long.
const REMOVAL_RATIO: usize = 4;

/// `a operator b`, in scratch memory.
#[inline]
pub fn merged<'s, V: Value>(
    operator: Operator,
    a: &[V],
    b: &[V],
    scratch: &'s mut Scratch,
) -> Result<&'s [V], AllocError> {
    let mut out = Writer::new(scratch.room(merge_room(operator, a, b))?);
    merge(operator, a, b, &mut out);
    Ok(out.finish())
}

enum Storage<V: Value, const FEW: usize> {
    Few { len: u8, values: [V; FEW] },
    Many(Payload<V>),
}

/// Up to `FEW` values lie in it, and it may not have more than `MOST`.
pub struct Sorted<V: Value, const FEW: usize, const MOST: usize>(Storage<V, FEW>, IfSparse);

impl<V: Value, const FEW: usize, const MOST: usize> Sorted<V, FEW, MOST> {
    #[inline(always)]
    pub const fn new(proof: IfSparse) -> Self {
        Self(Storage::Few { len: 0, values: [V::ZERO; FEW] }, proof)
    }

    /// Up to `capacity` values, which `fill` writes.
    #[inline(always)]
    pub fn build(
        capacity: usize,
        fill: impl FnOnce(&mut Writer<'_, V>),
    ) -> Result<Self, AllocError> {
        let mut sorted = Self::new(IF_SPARSE.unwrap_or_else(|| bug()));
        sorted.fill(capacity, fill).map(|()| sorted)
    }

    /// The same in place, where there are no values yet.
    #[inline(always)]
    pub fn fill(
        &mut self,
        capacity: usize,
        fill: impl FnOnce(&mut Writer<'_, V>),
    ) -> Result<(), AllocError> {
        match &mut self.0 {
            Storage::Few { len, values } if capacity <= FEW => {
                let mut out = Writer::over(values);
                fill(&mut out);
                *len = out.len() as u8;
            }
            storage => *storage = Storage::Many(Payload::build(capacity, fill)?),
        }
        Ok(())
    }

    #[inline]
    pub fn copy_of(values: &[V]) -> Result<Self, AllocError> {
        let mut sorted = Self::new(IF_SPARSE.unwrap_or_else(|| bug()));
        sorted.fill_with_copy(values).map(|()| sorted)
    }

    /// The same in place.
    #[inline(always)]
    pub fn fill_with_copy(&mut self, new: &[V]) -> Result<(), AllocError> {
        match (&mut self.0, new.len().checked_sub(1)) {
            (_, None) => {}
            // Unlike a copy of unknown length, this neither calls nor branches.
            (Storage::Few { len, values }, Some(last)) if last < FEW => {
                (*len, *values) =
                    (last as u8 + 1, core::array::from_fn(|index| new[index.min(last)]));
            }
            (storage, _) => *storage = Storage::Many(Payload::copy_of(new)?),
        }
        Ok(())
    }

    #[inline]
    pub fn heap_size(&self) -> usize {
        if let Storage::Many(values) = &self.0 { values.heap_size() } else { 0 }
    }

    /// Appends a value, if that takes no allocation.
    #[inline(always)]
    pub fn push_in_place(&mut self, value: V) -> bool {
        match &mut self.0 {
            Storage::Few { len, values } => values.get_mut(usize::from(*len)).is_some_and(|slot| {
                (*slot, *len) = (value, *len + 1);
                true
            }),
            Storage::Many(values) => values.push_in_place(value),
        }
    }

    /// Replaces `range` with `value(0)` to `value(count - 1)`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn splice_with(
        &mut self,
        range: Range<usize>,
        count: usize,
        value: impl Fn(usize) -> V,
    ) -> Result<(), AllocError> {
        let new_len = self.len() - range.len() + count;
        match &mut self.0 {
            Storage::Few { len, values } if new_len <= FEW => {
                splice_inline(values, len, range, count, value);
                return Ok(());
            }
            Storage::Few { .. } => self.move_to_heap(new_len)?,
            Storage::Many(_) => {}
        }
        let Storage::Many(values) = &mut self.0 else { bug() };
        if MOST > LONG && new_len > values.len().max(LONG) {
            values.reserve_at(range.start < values.len() - range.end, new_len - values.len())?;
        }
        values.splice_with(range, count, MOST, value)
    }

    #[inline(never)]
    fn move_to_heap(&mut self, len: usize) -> Result<(), AllocError> {
        let capacity = len.max(FIRST_BYTES / size_of::<V>());
        Payload::with_room(self, capacity).map(|values| self.0 = Storage::Many(values))
    }

    #[inline(never)]
    pub fn splice(&mut self, range: Range<usize>, new: &[V]) -> Result<(), AllocError> {
        self.splice_with(range, new.len(), |index| new[index])
    }

    /// Where `value` is, or else where it would go. Edits often come at an end.
    #[inline(always)]
    pub fn find(&self, value: V) -> Result<usize, usize> {
        let index = match **self {
            [.., last] if last < value && self.len() > FEW => self.len(),
            _ => sparse::below(self, value),
        };
        if self.get(index) == Some(&value) { Ok(index) } else { Err(index) }
    }

    #[inline(never)]
    pub fn insert_at(&mut self, index: usize, value: V) -> Result<(), AllocError> {
        self.splice_with(index..index, 1, |_| value)
    }

    /// Drops some values, and gives room back.
    #[inline(always)]
    pub fn remove(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.close_over(range);
        }
    }

    #[inline(never)]
    fn close_over(&mut self, range: Range<usize>) {
        self.splice_with(range, 0, |_| V::ZERO).unwrap_or_else(|_| bug());
        self.give_back();
    }

    /// A payload is given up only at half of what fits without one, or one value could move it to and fro.
    #[inline]
    fn give_back(&mut self) {
        match &mut self.0 {
            Storage::Many(values) if values.len() > FEW / 2 => values.give_back(),
            Storage::Many(_) => _ = self.shrink_to_fit(),
            Storage::Few { .. } => {}
        }
    }

    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        match &mut self.0 {
            Storage::Many(values) if values.len() > FEW => values.shrink_to_fit(),
            _ => Self::copy_of(self).map(|few| *self = few),
        }
    }

    /// `self operator= other`, for an operator that keeps what lies outside the span of `other`.
    pub fn apply(&mut self, operator: Operator, other: &[V]) -> Result<(), AllocError> {
        debug_assert!(operator.keeps_left());
        let (Some(&first), Some(&last)) = (other.first(), other.last()) else { return Ok(()) };
        if self.last() < Some(&first) {
            return self
                .splice(self.len()..self.len(), if operator.keeps_right() { other } else { &[] });
        }
        if !operator.keeps_right() && REMOVAL_RATIO * other.len() <= self.len() {
            self.remove_each(other);
            return Ok(());
        }
        let (span, scratch) = (sparse::within(self, first, last), &mut Scratch::new());
        let own = &self[span.clone()];
        let merged = merged(operator, own, other, scratch)?;
        let shrinks = merged.len() < own.len();
        self.splice(span, merged)?;
        if shrinks {
            self.give_back();
        }
        Ok(())
    }

    /// Searches for each of some rising values, and moves only what lies between those that it finds.
    fn remove_each(&mut self, unwanted: &[V]) {
        let (values, mut hole) = (self.values_mut(), 0..0);
        for &value in unwanted {
            let index = hole.end + sparse::below(&values[hole.end..], value);
            if values.get(index) == Some(&value) {
                if !Range::is_empty(&hole) {
                    values.copy_within(hole.end..index, hole.start);
                }
                hole = index - hole.len()..index + 1;
            }
        }
        self.remove(hole);
    }

    #[inline(always)]
    fn values_mut(&mut self) -> &mut [V] {
        match &mut self.0 {
            Storage::Few { len, values } => &mut values[..usize::from(*len)],
            Storage::Many(values) => values.get_mut().unwrap_or_else(|| bug()),
        }
    }

    /// Keeps the values that `keep` accepts. If it panics, those that it has not judged stay.
    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(V) -> bool) {
        /// The values in `hole` are left over from those that were moved down.
        struct Sweep<'a, V: Value, const FEW: usize, const MOST: usize> {
            sorted: &'a mut Sorted<V, FEW, MOST>,
            hole: Range<usize>,
        }
        impl<V: Value, const FEW: usize, const MOST: usize> Drop for Sweep<'_, V, FEW, MOST> {
            fn drop(&mut self) {
                self.sorted.remove(self.hole.clone());
            }
        }

        let Sweep { sorted, hole } = &mut Sweep { sorted: self, hole: 0..0 };
        let values = sorted.values_mut();
        for index in 0..values.len() {
            let is_kept = keep(values[index]);
            values[hole.start] = values[index];
            *hole = hole.start + usize::from(is_kept)..index + 1;
        }
    }

    /// The first value from `from` on whose chunk would be smallest as runs.
    pub fn find_runs(&self, from: V) -> Option<V> {
        let values = &self[sparse::below(self, from)..];
        // Runs pay only if some are three values long, which a loop without branches mostly rules out.
        let is_run = |three: &[V]| three[0].into() + 2 == three[2].into();
        if !values.windows(3).fold(false, |any, three| any | is_run(three)) {
            return None;
        }
        let pays = |chunk: &&[V]| {
            runs_size(sparse::stretches(chunk).count()) < plain_size(chunk.len() as u32)
        };
        sparse::groups::<CHUNK_BITS, _>(values).find(pays).map(|chunk| chunk[0])
    }
}

impl<V: Value, const FEW: usize, const MOST: usize> Deref for Sorted<V, FEW, MOST> {
    type Target = [V];

    #[inline(always)]
    fn deref(&self) -> &[V] {
        match &self.0 {
            Storage::Few { len, values } => &values[..usize::from(*len).min(FEW)],
            Storage::Many(values) => values,
        }
    }
}
