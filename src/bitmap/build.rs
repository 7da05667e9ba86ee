//! Builds sets of either form: from values, from a mask, and as a copy, a subset or a shift of another.

use core::ops::Range;

use super::form::{self, INLINE, Values, favours_sparse, stays_sparse};
use super::listing::{has_only_arrays, list_values, sparse_len, values_of};
use super::{Chunked, RoaringBitmap, Storage};
use crate::arch::tuning::SPARSE;
use crate::arch::{Le16, Operator, Writer};
use crate::borrowed::bitmap::chunked::indexes_within;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, key_of};
use crate::borrowed::sparse;
use crate::bulk::values::Sink;
use crate::container::OnFailure;
use crate::memory::{AllocError, Scratch, bug};

impl Sink<u32> for RoaringBitmap {
    #[cfg_attr(for_speed, inline(always))]
    fn insert_lows(&mut self, first: u32, lows: &[Le16]) -> Result<(), AllocError> {
        match (&self.0, lows) {
            (_, [_]) => self.insert_value(first).map(drop),
            (Storage::Sparse(values), _) if lows.len() < values.len() => {
                self.insert_widened(first, lows)
            }
            _ => self.make_chunked()?.insert_batch(key_of(first), lows),
        }
    }

    #[inline]
    fn takes_values(&self) -> bool {
        matches!(self.0, Storage::Sparse(_))
    }

    #[inline(never)]
    fn insert_values(&mut self, values: &[u32]) -> Result<(), AllocError> {
        match self.is_empty() {
            true => self.fill_with_values(values),
            false => self.assign_values(Operator::Or, values, OnFailure::Keep),
        }
    }

    #[inline]
    fn insert_bit(&mut self, value: u32) -> bool {
        match &mut self.0 {
            Storage::Chunked(set) => set.insert_bit(value),
            Storage::Sparse(_) => false,
        }
    }
}

impl RoaringBitmap {
    #[inline(never)]
    fn insert_widened(&mut self, first: u32, lows: &[Le16]) -> Result<(), AllocError> {
        let scratch = &mut Scratch::new();
        let mut values = Writer::new(scratch.room(lows.len())?);
        values.extend_with(lows.len(), |index| first & !0xFFFF | u32::from(lows[index].get()));
        self.insert_values(values.finish())
    }

    /// Follows bulk construction, in a set that had `before` values.
    #[inline]
    pub(super) fn finish_bulk(&mut self, before: u64) {
        match &mut self.0 {
            Storage::Sparse(values) if before == 0 && values.len() > INLINE => _ = self.shrink(),
            _ if before == 0 => _ = self.choose_form(),
            _ => self.review_chunks(),
        }
    }

    /// Fills an empty set with the values if they strictly rise and are sparse, and tells whether they are.
    /// That takes two passes without a branch.
    #[inline]
    pub(super) fn fill_with_sparse_slice(&mut self, values: &[u32]) -> Result<bool, AllocError> {
        let span = values.last().map_or(0, |last| last.wrapping_sub(values[0]));
        let may_be_sparse = favours_sparse(values.len() as u64, usize::from(key_of(span)) + 2);
        if !may_be_sparse || !form::are_sparse(values) {
            return Ok(false);
        }
        self.start_values().fill_with_copy(values).map(|()| true)
    }

    /// Fills an empty set with rising values, which are probably sparse. After a failure it is still empty.
    #[inline]
    pub(crate) fn fill_with_values(&mut self, values: &[u32]) -> Result<(), AllocError> {
        if SPARSE && stays_sparse(values) {
            return self.start_values().fill_with_copy(values);
        }
        let mut set = Chunked::new();
        set.push_values(values).map(|()| self.0 = Storage::Chunked(set))
    }

    /// The low halves of some values of a pack, which are of one bucket.
    #[inline]
    pub(crate) fn of_bucket(values: &[u64]) -> Result<Self, AllocError> {
        let mut set = Self(Storage::Sparse(Values::build(values.len(), |out| {
            out.extend_with(values.len(), |index| values[index] as u32)
        })?));
        set.review_values(0);
        Ok(set)
    }

    /// An owned copy of any set.
    #[inline(always)]
    pub(crate) fn copy_of<'a>(source: Form<'a, impl Chunks<'a>>) -> Result<Self, AllocError> {
        let mut set = Self::new();
        set.fill_with_copy(source).map(|()| set)
    }

    #[inline(always)]
    pub(crate) fn fill_with_copy<'a>(
        &mut self,
        source: Form<'a, impl Chunks<'a>>,
    ) -> Result<(), AllocError> {
        let values = match source {
            Form::Sparse(_) if !SPARSE => bug(),
            Form::Sparse(values) => return self.start_values().fill_with_copy(values),
            Form::Chunked(set) => match set.confirmed() {
                set if SPARSE
                    && favours_sparse(set.total(), set.count())
                    && has_only_arrays(set) =>
                {
                    values_of(set, |index| set.valid_chunk(index))
                }
                set => return self.make_chunked()?.fill_with_copy(set),
            },
        };
        values.map(|values| self.0 = Storage::Sparse(values))
    }

    /// The values `first..=last` whose bits are set in `bytes`, where bit 0 stands for `offset`.
    pub(crate) fn from_mask(
        bytes: &[u8],
        offset: i64,
        first: u32,
        last: u32,
    ) -> Result<Self, AllocError> {
        let mut set = Self::new();
        set.fill_with_chunks(|set| set.fill_with_mask(bytes, offset, first, last)).map(|()| set)
    }

    pub(super) fn of_lsb0_bytes(bytes: &[u8], first: u32, last: u32) -> Result<Self, AllocError> {
        Self::from_mask(bytes, first.into(), first, last)
    }

    /// The values `first..=last` of `source`.
    #[inline(always)]
    pub(crate) fn fill_with_subset<'a>(
        &mut self,
        source: Form<'a, impl Chunks<'a>>,
        first: u32,
        last: u32,
    ) -> Result<(), AllocError> {
        let source = match source {
            Form::Chunked(source) => source.confirmed(),
            Form::Sparse(values) => {
                return self.fill_with_values(&values[sparse::within(values, first, last)]);
            }
        };
        let indexes = indexes_within(source, first, last);
        match SPARSE.then(|| sparse_len(source, indexes.clone())).flatten() {
            Some(len) => self.fill_with_thin_subset(source, indexes, len, first, last),
            None => self.fill_with_chunks(|set| set.fill_with_subset(source, indexes, first, last)),
        }
    }

    /// The same, from arrays that have `len` values. By way of chunks, a view's `subset` takes 1.37 times
    /// as long.
    #[inline(never)]
    fn fill_with_thin_subset<'a>(
        &mut self,
        source: impl Chunks<'a>,
        indexes: Range<usize>,
        len: usize,
        first: u32,
        last: u32,
    ) -> Result<(), AllocError> {
        let scratch = &mut Scratch::new();
        let mut listed = Writer::new(scratch.room(len)?);
        list_values(source, indexes, |index| source.valid_chunk(index), 0, &mut listed);
        let values = listed.finish();
        self.fill_with_values(&values[sparse::within(values, first, last)])
    }

    /// The values `value + by` that are still a `u32`.
    #[inline]
    pub(crate) fn shift(source: &impl BitmapSource, by: i64) -> Result<Self, AllocError> {
        let mut set = Self::new();
        match source.parts() {
            Form::Chunked(source) => {
                set.fill_with_chunks(|set| set.fill_with_shifted(source.confirmed(), by))
            }
            Form::Sparse(values) => set.fill_with_shifted(values, by),
        }
        .map(|()| set)
    }

    fn fill_with_shifted(&mut self, values: &[u32], by: i64) -> Result<(), AllocError> {
        let Ok(distance) = u32::try_from(by.unsigned_abs()) else { return Ok(()) };
        let (first, last) = if by < 0 { (distance, u32::MAX) } else { (0, !distance) };
        let (kept, scratch) = (&values[sparse::within(values, first, last)], &mut Scratch::new());
        let mut shifted = Writer::new(scratch.room(kept.len())?);
        shifted.extend_with(kept.len(), |index| kept[index].wrapping_add(by as u32));
        self.fill_with_values(shifted.finish())
    }
}
