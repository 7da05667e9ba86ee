//! The four operators, for each pair of forms.
//!
//! Two sparse sets are merged as whole values, and two chunked ones key by key. Where the forms differ, the
//! smaller side decides. If that is chunked, and has only arrays, its values are listed and merged. If it is
//! sparse, its values are looked up in the other, or are cut into chunks where they have to be added.

use super::form::{LARGE, MOST_SPARSE, may_be_crowded, stays_sparse};
use super::listing::{has_only_arrays, values_of};
use super::{Chunked, RoaringBitmap, Storage};
use crate::arch::sparse::{merge, merge_room};
use crate::arch::{Operator, Writer};
use crate::borrowed::bitmap::compare::spanned_by;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys, chunked};
use crate::borrowed::sparse::{CHUNK_BITS, are_grouped};
use crate::bulk::merged;
use crate::container::{OnFailure, SINGLE_EDITS};
use crate::memory::{AllocError, Scratch};

type Fallible = Result<(), AllocError>;

/// Up to this many values are merged into a sparse set where it lies, and more into a new one.
const IN_PLACE: usize = 256;

/// Whether a chunked set is better listed than a sparse one of `len` values is cut into chunks.
#[inline]
fn is_listed<'a>(set: impl Chunks<'a>, len: usize) -> bool {
    set.count() <= len && set.total() <= len as u64 && has_only_arrays(set)
}

fn chunks_of(values: &[u32]) -> Result<Chunked, AllocError> {
    let mut set = Chunked::new();
    set.push_values(values).map(|()| set)
}

impl RoaringBitmap {
    /// `a operator b`, as a new set.
    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(small_flash, inline(never))]
    pub(crate) fn combine(
        operator: Operator,
        a: &impl BitmapSource,
        b: &impl BitmapSource,
    ) -> Result<Self, AllocError> {
        let mut set = Self::new();
        set.fill_with_pair(operator, a, b).map(|()| set)
    }

    #[inline(always)]
    pub(crate) fn fill_with_pair(
        &mut self,
        operator: Operator,
        a: &impl BitmapSource,
        b: &impl BitmapSource,
    ) -> Fallible {
        match (a.parts(), b.parts()) {
            (Form::Chunked(a), Form::Chunked(b)) => {
                self.fill_with_chunks(|set| set.fill_with_pair(operator, a, b))
            }
            (Form::Sparse(a), Form::Sparse(b)) => self.fill_with_merged(operator, a, b),
            (Form::Sparse(a), Form::Chunked(b)) => self.fill_with_mixed(operator, a, b, true),
            (Form::Chunked(a), Form::Sparse(b)) => self.fill_with_mixed(operator, b, a, false),
        }
    }

    #[inline(never)]
    fn fill_with_merged(&mut self, operator: Operator, a: &[u32], b: &[u32]) -> Fallible {
        let room = merge_room(operator, a, b);
        if !operator.keeps_left() || room > MOST_SPARSE {
            return self.fill_with_values(merged(operator, a, b, &mut Scratch::new())?);
        }
        // Most of the values are kept, so they are written where they stay.
        let values = self.start_values();
        values.fill(room, |out| merge(operator, a, b, out))?;
        if values.len() < room - room / 4 {
            values.shrink_to_fit()?;
        }
        if stays_sparse(values) { Ok(()) } else { self.make_chunked().map(drop) }
    }

    /// `values operator chunks` if `is_left`, and else `chunks operator values`.
    #[inline(never)]
    fn fill_with_mixed<'a>(
        &mut self,
        operator: Operator,
        values: &[u32],
        chunks: impl Chunks<'a>,
        is_left: bool,
    ) -> Fallible {
        let keeps_values = if is_left { operator.keeps_left() } else { operator.keeps_right() };
        let keeps_chunks = if is_left { operator.keeps_right() } else { operator.keeps_left() };
        let values = if keeps_values { values } else { spanned_by(values, chunks) };
        if is_listed(chunks, values.len()) {
            let listed = &values_of(chunks.confirmed(), |index| chunks.valid_chunk(index))?;
            let (a, b) = if is_left { (values, &**listed) } else { (&**listed, values) };
            return self.fill_with_merged(operator, a, b);
        } else if keeps_chunks {
            let other = chunks_of(values)?;
            return self.fill_with_chunks(|set| match is_left {
                true => set.fill_with_pair(operator, other.parts(), chunks),
                false => set.fill_with_pair(operator, chunks, other.parts()),
            });
        }
        let scratch = &mut Scratch::new();
        let mut kept = Writer::new(scratch.room(values.len())?);
        kept.extend_filtered(values, |value| chunked::contains(chunks, value) != keeps_values);
        self.fill_with_values(kept.finish())
    }

    /// `self operator= other`. The set stays valid whatever fails.
    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(small_flash, inline(never))]
    pub(crate) fn assign(
        &mut self,
        operator: Operator,
        other: &impl BitmapSource,
        on_failure: OnFailure,
    ) -> Fallible {
        if self.is_empty() && operator.keeps_right() {
            return self.replace_with_copy(other.parts());
        }
        match (&mut self.0, other.parts()) {
            (Storage::Chunked(set), Form::Chunked(other)) => {
                set.assign(operator, other, on_failure)?;
                self.review_assignment(other.count());
                Ok(())
            }
            (_, Form::Sparse(other)) if operator.keeps_left() => {
                self.assign_values(operator, other, on_failure)
            }
            // Listing the longer side instead makes `-=` with a view take 1.12 times as long.
            (Storage::Sparse(own), Form::Chunked(other))
                if !operator.keeps_right() && own.len() <= other.count() =>
            {
                self.keep_values(|value| {
                    chunked::contains(other, value) == operator.keeps_common()
                });
                Ok(())
            }
            (Storage::Sparse(_), Form::Chunked(other))
                if operator.keeps_left() && is_listed(other, IN_PLACE) =>
            {
                let listed = values_of(other.confirmed(), |index| other.valid_chunk(index))?;
                self.assign_values(operator, &listed, on_failure)
            }
            _ => Self::combine(operator, self, other).map(|result| *self = result),
        }
    }

    #[inline(never)]
    fn replace_with_copy<'a>(&mut self, source: Form<'a, impl Chunks<'a>>) -> Fallible {
        Self::copy_of(source).map(|copy| *self = copy)
    }

    /// The same with rising values, for an operator that keeps what only the left side has.
    #[inline(never)]
    pub(crate) fn assign_values(
        &mut self,
        operator: Operator,
        values: &[u32],
        on_failure: OnFailure,
    ) -> Fallible {
        let set = match &mut self.0 {
            Storage::Chunked(set) => set,
            Storage::Sparse(own) => {
                let (most, heap_size) = (own.len() + values.len(), own.heap_size());
                if values.len() > IN_PLACE
                    || most > MOST_SPARSE
                    || most > LARGE && may_be_crowded(own)
                {
                    let mut result = Self::new();
                    return result.fill_with_merged(operator, own, values).map(|()| *self = result);
                }
                own.apply(operator, values)?;
                self.review_values(heap_size);
                return Ok(());
            }
        };
        let values = if operator.keeps_right() { values } else { spanned_by(values, set.parts()) };
        // A container would take so few one by one too.
        let are_apart = |few: &[u32]| !are_grouped(few[0], few[SINGLE_EDITS], CHUNK_BITS);
        if values.len() <= 2 * SINGLE_EDITS && values.windows(SINGLE_EDITS + 1).all(are_apart) {
            for &value in values {
                let is_added = operator.keeps_right() && set.insert_value(value)?;
                if !is_added && !operator.keeps_common() {
                    set.remove_value(value)?;
                }
            }
        } else {
            set.assign(operator, chunks_of(values)?.parts(), on_failure)?;
        }
        self.review_assignment(values.len() / 4);
        Ok(())
    }

    /// Follows an operator that went through that many chunks. If those were a good part of this set's, it
    /// has paid for a conversion, which then need not wait.
    #[inline]
    fn review_assignment(&mut self, chunks: usize) {
        match &self.0 {
            Storage::Chunked(set) if set.spine.len() <= 4 * chunks && chunks > 1 => {
                _ = self.choose_form()
            }
            _ => self.review_chunks(),
        }
    }
}
