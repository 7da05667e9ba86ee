//! Adds and removes values and ranges, in either form.
//!
//! A sparse set takes every removal, and every insertion that makes no run and crowds no chunk. For the
//! others it becomes chunked.

use core::ops::Range;

use super::form::{LARGE, MOST_SPARSE};
use super::{Chunked, RangeEdit, RoaringBitmap, Storage};
use crate::arch::Operator;
use crate::arch::tuning::SPARSE;
use crate::borrowed::bitmap::Keys;
use crate::borrowed::sparse::{self, CHUNK_BITS, are_grouped};
use crate::container::OnFailure;
use crate::memory::{AllocError, bug};

/// A large set becomes chunked once a value is added that has this many of its chunk on one side. An edit
/// there would then move that chunk's array alone.
const CROWD: usize = 64;
/// Shorter ranges are smaller as values than as a run.
const SHORTEST_RUN: u32 = 4;

impl RoaringBitmap {
    #[inline(always)]
    fn edit<T>(
        &mut self,
        in_chunks: impl FnOnce(&mut Chunked) -> Result<T, AllocError>,
        in_values: impl FnOnce(&mut Self) -> Result<T, AllocError>,
    ) -> Result<T, AllocError> {
        let Storage::Chunked(set) = &mut self.0 else { return in_values(self) };
        let result = in_chunks(set);
        self.review_chunks();
        result
    }

    #[inline(always)]
    fn values(&self) -> &[u32] {
        if let Storage::Sparse(values) = &self.0 { values } else { &[] }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn insert_value(&mut self, value: u32) -> Result<bool, AllocError> {
        match &mut self.0 {
            Storage::Chunked(set) if !SPARSE => set.insert_value(value),
            Storage::Chunked(set) => match set.spine.keys().find((value >> 16) as u16) {
                Ok(index) => set.insert_in_chunk(index, value as u16),
                Err(index) => self.insert_chunk(index, value),
            },
            Storage::Sparse(values) => {
                let is_above = values.len() < LARGE && values.last() < Some(&value);
                if is_above && values.push_in_place(value) {
                    Ok(true)
                } else {
                    self.insert_by_search(value)
                }
            }
        }
    }

    /// Adds the first value of a chunk, whose place is at `index`.
    #[inline(never)]
    fn insert_chunk(&mut self, index: usize, value: u32) -> Result<bool, AllocError> {
        self.edit(|set| set.insert_chunk(index, value), |_| bug())
    }

    #[inline(never)]
    fn insert_by_search(&mut self, value: u32) -> Result<bool, AllocError> {
        let Storage::Sparse(values) = &mut self.0 else { bug() };
        let (Err(index), heap_size) = (values.find(value), values.heap_size()) else {
            return Ok(false);
        };
        let is_near =
            |at: usize| values.get(at).is_some_and(|&other| are_grouped(other, value, CHUNK_BITS));
        if values.len() >= LARGE
            && (values.len() == MOST_SPARSE
                || is_near(index + CROWD)
                || is_near(index.wrapping_sub(CROWD)))
        {
            return self.keep_chunked()?.insert_value(value);
        }
        values.insert_at(index, value)?;
        self.review_values(heap_size);
        Ok(true)
    }

    /// Adds a value if it is above all others, and tells whether it was.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn push_value(&mut self, value: u32) -> Result<bool, AllocError> {
        match &mut self.0 {
            Storage::Chunked(set) => {
                set.push_in_chunk(value).unwrap_or_else(|index| self.insert_chunk(index, value))
            }
            Storage::Sparse(values) if values.last() >= Some(&value) => Ok(false),
            Storage::Sparse(values) => match values.len() < LARGE && values.push_in_place(value) {
                true => Ok(true),
                false => self.insert_by_search(value),
            },
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn remove_value(&mut self, value: u32) -> Result<bool, AllocError> {
        self.edit(
            #[inline(always)]
            |set| set.remove_value(value),
            |set| Ok(set.remove_by_search(value)),
        )
    }

    #[inline(never)]
    fn remove_by_search(&mut self, value: u32) -> bool {
        // Queues and allocators take the least value, which with a search takes 1.16 times as long.
        let is_first = self.values().first() == Some(&value);
        let index = if is_first { 0 } else { sparse::below(self.values(), value) };
        self.values().get(index) == Some(&value) && self.remove_indexes(index..index + 1) > 0
    }

    /// Removes some values of a sparse set, and tells how many.
    #[inline]
    fn remove_indexes(&mut self, indexes: Range<usize>) -> u64 {
        if let (Storage::Sparse(values), false) = (&mut self.0, indexes.is_empty()) {
            let heap_size = values.heap_size();
            values.remove(indexes.clone());
            self.review_values(heap_size);
        }
        indexes.len() as u64
    }

    /// Makes all of `first..=last` present or absent, and returns how many values changed.
    #[inline(always)]
    pub(crate) fn edit_range(
        &mut self,
        first: u32,
        last: u32,
        present: bool,
    ) -> Result<u64, AllocError> {
        self.edit(
            #[inline(always)]
            |set| set.edit_range(first, last, present),
            |set| set.edit_values(first, last, present),
        )
    }

    #[inline(never)]
    fn edit_values(&mut self, first: u32, last: u32, present: bool) -> Result<u64, AllocError> {
        let (before, short) = (self.len(), [0, 1, 2].map(|offset| first.wrapping_add(offset)));
        match last - first {
            _ if !present => Ok(self.remove_indexes(sparse::within(self.values(), first, last))),
            span if span < SHORTEST_RUN - 1 => {
                self.assign_values(Operator::Or, &short[..=span as usize], OnFailure::Keep)?;
                Ok(self.len() - before)
            }
            _ => self.keep_chunked()?.edit_range(first, last, true),
        }
    }

    /// Changes no value. A sparse set needs nothing for a removal, which cannot fail.
    pub(crate) fn prepare_range_edit(
        &mut self,
        first: u32,
        last: u32,
        present: bool,
    ) -> Result<Option<RangeEdit>, AllocError> {
        match self.0 {
            Storage::Sparse(_) if !present => Ok(None),
            _ => self.keep_chunked()?.prepare_range_edit(first, last, present).map(Some),
        }
    }

    /// Carries out an edit that was prepared on this set.
    pub(crate) fn commit(&mut self, edit: RangeEdit) {
        _ = self.edit(|set| Ok(set.commit(edit)), |_| bug());
    }

    pub(crate) fn flip(&mut self, first: u32, last: u32) -> Result<(), AllocError> {
        let mut flipped = Self::new();
        flipped.edit_range(first, last, true)?;
        if let Storage::Chunked(_) = flipped.0 {
            self.keep_chunked()?;
        }
        self.assign(Operator::Xor, &flipped, OnFailure::Keep)
    }

    /// Removes the `count` least or greatest values.
    #[inline]
    pub(crate) fn remove_end<const BACK: bool>(&mut self, count: u64) -> Result<(), AllocError> {
        let in_values = |set: &mut Self| {
            let (len, count) = (set.values().len(), count.min(set.len()) as usize);
            set.remove_indexes(if BACK { len - count..len } else { 0..count });
            Ok(())
        };
        self.edit(|set| set.remove_end::<BACK>(count), in_values)
    }

    pub(crate) fn keep_if(&mut self, keep: impl FnMut(u32) -> bool) -> Result<(), AllocError> {
        match &mut self.0 {
            Storage::Chunked(set) => set.keep_if(keep).map(|()| _ = self.choose_form()),
            Storage::Sparse(_) => {
                self.keep_values(keep);
                Ok(())
            }
        }
    }

    /// The same for a sparse set, where it cannot fail.
    #[inline]
    pub(super) fn keep_values(&mut self, keep: impl FnMut(u32) -> bool) {
        let Storage::Sparse(values) = &mut self.0 else { bug() };
        let heap_size = values.heap_size();
        values.retain(keep);
        self.review_values(heap_size);
    }
}
