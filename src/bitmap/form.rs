//! Holds a set in one of its two forms, and chooses between them.
//!
//! A set becomes sparse at up to [`THIN`] values to a chunk, and stays so with somewhat more. A set with
//! runs or bitsets is chunked.
//! The choice is made when a result has been built, when a sparse set's memory has moved, and when an edit
//! leaves a chunked one thin. If there is no memory to convert, the set stays as it is.

use super::listing::{has_only_arrays, values_of};
use super::{Chunked, RoaringBitmap, Slots};
use crate::arch::sparse::count_rising_chunks;
use crate::arch::tuning::{ALWAYS_SPARSE, IF_SPARSE, SPARSE};
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form};
use crate::borrowed::sparse::{CHUNK_BITS, are_grouped};
use crate::bulk::Sorted;
use crate::chunk::ARRAY_LIMIT;
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Slot, bug};

/// This many values lie in the set's own 32 bytes.
pub const INLINE: usize = 6;
/// With spare room at both ends, this many values still fit a payload.
pub const MOST_SPARSE: usize = 3 << 14;
/// An edit moves a quarter of a sparse set's values, but the slots of a chunked one only if a chunk comes
/// or goes. So past this many values, a set is sparse only at up to two to a chunk.
pub const LARGE: usize = ARRAY_LIMIT as usize;

/// A sparse set takes 4 bytes for each value. A chunk takes 18, and past seven values 8 more and 2 for each.
/// For scattered values the two are about equal from five to nine a chunk, where the sparse form is 1.7
/// times as fast over the commonest operations.
const THIN: usize = 9;
/// This many values fill two cache lines, and stay sparse wherever they lie.
const UNCOUNTED: usize = 32;

pub type Values = Sorted<u32, INLINE, MOST_SPARSE>;

pub enum Storage {
    Chunked(Chunked),
    Sparse(Values),
}

const _: () = assert!(size_of::<Storage>() == size_of::<Chunked>());

/// The most values that become a sparse set if they lie in that many chunks.
#[inline(always)]
fn sparse_limit(chunks: usize) -> usize {
    if ALWAYS_SPARSE { MOST_SPARSE } else { (THIN * chunks).min(LARGE.max(2 * chunks)) }
}

/// Whether a new set of `len` values in that many arrays is to be sparse.
#[inline(always)]
pub fn favours_sparse(len: u64, chunks: usize) -> bool {
    SPARSE && len <= sparse_limit(chunks).clamp(INLINE, MOST_SPARSE) as u64
}

/// Whether a large set may have a chunk with more than half of the values that an array holds. If so, two
/// of the values that are looked at lie in it.
#[inline]
pub fn may_be_crowded(values: &[u32]) -> bool {
    const STEP: usize = ARRAY_LIMIT as usize / 4;
    let is_crowd = |index: usize| are_grouped(values[index - STEP], values[index], CHUNK_BITS);
    (STEP..values.len()).step_by(STEP).any(is_crowd)
}

/// How many chunks the values lie in, if they strictly rise.
#[inline]
pub fn count_chunks(values: &[u32]) -> Option<usize> {
    match values.len() {
        ..=INLINE => count_rising_chunks(values),
        _ => Cpu::active().count_rising_chunks(values),
    }
}

/// Whether a result that has been built as values stays so. It may have twice as many as a new set, since
/// most results are read once and dropped.
#[inline]
pub fn stays_sparse(values: &[u32]) -> bool {
    values.len() <= UNCOUNTED || are_thin(values, values.len().div_ceil(2))
}

/// Whether a new set of rising values is to be sparse.
#[inline]
pub fn are_sparse(values: &[u32]) -> bool {
    are_thin(values, values.len())
}

/// Whether the values rise, and lie in enough chunks for a sparse set of `len`.
#[inline]
fn are_thin(values: &[u32], len: usize) -> bool {
    values.len() <= MOST_SPARSE
        && count_chunks(values).is_some_and(|chunks| favours_sparse(len as u64, chunks))
        && (values.len() <= LARGE || !may_be_crowded(values))
}

/// The logarithm of a set's count of chunks, in steps of about a fifth. It is never 0.
fn scale(set: &Chunked) -> u8 {
    let count = set.spine.len() as u32 + 8;
    (4 * count.ilog2() + (count >> (count.ilog2() - 2))) as u8
}

impl BitmapSource for RoaringBitmap {
    type Parts<'s> = Slots<'s>;

    #[inline(always)]
    fn parts(&self) -> Form<'_, Slots<'_>> {
        match &self.0 {
            Storage::Chunked(set) => Form::Chunked(set.parts()),
            Storage::Sparse(values) => Form::Sparse(values),
        }
    }
}

impl Slot for RoaringBitmap {
    #[inline]
    fn owns_memory(&self) -> bool {
        match &self.0 {
            Storage::Chunked(set) => set.owns_memory(),
            Storage::Sparse(_) => true,
        }
    }
}

impl RoaringBitmap {
    pub(super) const EMPTY: Self = Self(match IF_SPARSE {
        Some(proof) => Storage::Sparse(Values::new(proof)),
        None => Storage::Chunked(Chunked::new()),
    });

    #[inline(always)]
    pub(crate) fn chunked(&self) -> Option<&Chunked> {
        if let Storage::Chunked(set) = &self.0 { Some(set) } else { None }
    }

    /// An empty set in the sparse form, in which a result is built where it stays.
    #[inline(always)]
    pub(super) fn start_values(&mut self) -> &mut Values {
        debug_assert!(self.is_empty());
        if let Storage::Chunked(_) = self.0 {
            *self = Self::EMPTY;
        }
        let Storage::Sparse(values) = &mut self.0 else { bug() };
        values
    }

    /// The set in the chunked form, whichever it had.
    #[inline(always)]
    pub(crate) fn make_chunked(&mut self) -> Result<&mut Chunked, AllocError> {
        match &self.0 {
            Storage::Sparse(values) if values.is_empty() => {
                self.0 = Storage::Chunked(Chunked::new())
            }
            Storage::Sparse(_) => self.convert_to_chunks()?,
            Storage::Chunked(_) => {}
        }
        let Storage::Chunked(set) = &mut self.0 else { bug() };
        Ok(set)
    }

    #[inline(never)]
    fn convert_to_chunks(&mut self) -> Result<(), AllocError> {
        let (mut set, Storage::Sparse(values)) = (Chunked::new(), &self.0) else { return Ok(()) };
        set.push_values(values).map(|()| self.0 = Storage::Chunked(set))
    }

    /// As `make_chunked`, for an edit that a sparse set cannot take. The set then stays chunked until a
    /// good part of its chunks have come or gone, or that edit and its undoing could convert it to and fro.
    #[inline(always)]
    pub(super) fn keep_chunked(&mut self) -> Result<&mut Chunked, AllocError> {
        let had_values = matches!(&self.0, Storage::Sparse(values) if !values.is_empty());
        let set = self.make_chunked()?;
        if had_values {
            set.spine.set_note(scale(set));
        }
        Ok(set)
    }

    /// Has `fill` build the chunks of an empty set, which then takes the form that suits them. After a
    /// failure or a panic, it may only be dropped.
    #[inline(always)]
    pub(crate) fn fill_with_chunks(
        &mut self,
        fill: impl FnOnce(&mut Chunked) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        debug_assert!(self.is_empty());
        fill(self.make_chunked()?)?;
        self.close()
    }

    /// Gives a result its form, and gives up the room that was reserved for a worst case. One of no more than
    /// a chunk has no memory to gain, and is left as it is. Converting those too makes `&` on views take 1.2
    /// times as long.
    #[cfg_attr(for_speed, inline)]
    pub(crate) fn close(&mut self) -> Result<(), AllocError> {
        if self.chunked().is_some_and(|set| set.spine.is_on_heap()) {
            self.choose_form();
        }
        if let Storage::Chunked(set) = &mut self.0 { set.trim() } else { Ok(()) }
    }

    /// Makes a chunked set sparse if a new one would be, and tells whether it did.
    #[inline(always)]
    pub(crate) fn choose_form(&mut self) -> bool {
        matches!(&self.0, Storage::Chunked(set) if favours_sparse(set.len, set.spine.len()))
            && self.convert_to_sparse()
    }

    #[inline(never)]
    fn convert_to_sparse(&mut self) -> bool {
        let Form::Chunked(set) = self.parts() else { return true };
        let values = has_only_arrays(set).then(|| values_of(set, |index| set.chunk(index)).ok());
        values.flatten().map(|values| self.0 = Storage::Sparse(values)).is_some()
    }

    /// Follows an edit of a chunked set.
    #[inline(always)]
    pub(super) fn review_chunks(&mut self) {
        if matches!(&self.0, Storage::Chunked(set) if SPARSE && set.len <= (THIN * set.spine.len()) as u64)
        {
            self.review_thin_chunks();
        }
    }

    /// The spine's note is the scale at which the set was last found unable to be sparse, or else 0.
    #[cold]
    fn review_thin_chunks(&mut self) {
        let Storage::Chunked(set) = &mut self.0 else { return };
        let is_due = set.spine.note() == 0 || set.spine.note().abs_diff(scale(set)) > 1;
        if is_due && favours_sparse(set.len, set.spine.len()) {
            set.spine.set_note(scale(set));
            self.convert_to_sparse();
        }
    }

    /// Follows an edit of a sparse set that had `heap_size` bytes. Counting its chunks takes as long as moving
    /// its values, so it waits for that. Each edit moves values, so the set may have only a quarter more than
    /// a new one.
    #[inline]
    pub(super) fn review_values(&mut self, heap_size: usize) {
        let Storage::Sparse(values) = &self.0 else { return };
        let len = values.len();
        if values.heap_size() != heap_size && len > UNCOUNTED && !are_thin(values, len - len / 5) {
            _ = self.convert_to_chunks();
        }
    }

    /// Gives up room if most is spare. A few slots are much where a set is one bucket of many.
    #[inline]
    pub(crate) fn give_back(&mut self) {
        if let Storage::Chunked(set) = &mut self.0 {
            set.spine.give_back();
        }
    }

    /// Starts to load the first keys and slots into the cache.
    #[inline]
    pub(crate) fn prefetch(&self) {
        if let Storage::Chunked(set) = &self.0 {
            set.prefetch();
        }
    }
}
