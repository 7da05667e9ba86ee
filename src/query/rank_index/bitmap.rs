//! The index of a 32-bit set.
//!
//! It keeps the number of values before each container. `rank` searches the keys. `select` starts from a
//! guide, which names the container of every so many values, and searches only the few between two entries. A
//! sparse set needs no index.

use core::fmt::{self, Debug, Formatter};

use super::chunks::{CountedChunks, line_count};
use crate::BitmapOperand;
use crate::arch::Le16;
use crate::arch::search::partition;
use crate::arch::tuning::SPARSE;
use crate::bitmap::Slots;
use crate::borrowed::bitmap::{Chunks, Form, Keys, split};
use crate::borrowed::sparse;
use crate::chunk::Chunk;
use crate::memory::{AllocError, List, OrAbort};

/// Answers `rank` and `select` on a borrowed 32-bit set or view in near-constant time.
///
/// It takes 3.2% of the size of the set's bitsets and runs, and at most 48 bytes per container.
/// Needs the `alloc` feature.
///
/// ```
/// use uproar::{RankIndex, RoaringBitmap};
///
/// let rows = RoaringBitmap::from_iter((0..1_000_000).step_by(3));
/// let index = RankIndex::new(&rows);
/// assert_eq!((index.rank(10), index.select(4)), (4, Some(12)));
/// assert_eq!((index.position(12), index.position(13)), (Some(4), None));
/// assert!(index.heap_size() < rows.serialized_size() / 20);
/// ```
#[derive(Clone)]
pub struct RankIndex<'a> {
    keys: List<Le16>,
    /// How many values come before each container.
    before: List<u32>,
    chunks: CountedChunks<'a>,
    /// For every `1 << guide_shift` values, the container of the first.
    guide: List<u16>,
    guide_shift: u32,
    len: u64,
    /// The values of a sparse set, for which the lists are empty.
    sparse: &'a [u32],
}

impl<'a> RankIndex<'a> {
    /// Indexes a set or a view, in time linear in its size.
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from([2, 3, 7]);
    /// assert_eq!(uproar::RankIndex::new(&set).select(2), Some(7));
    /// ```
    ///
    /// # Panics
    /// If it is a view from `from_trusted` that is corrupt.
    #[inline]
    #[must_use]
    pub fn new<S: BitmapOperand>(set: &'a S) -> Self {
        Self::try_new(set).or_abort()
    }

    /// As [`new`](Self::new).
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from([2, 3, 7]);
    /// assert_eq!(uproar::RankIndex::try_new(&set).unwrap().rank(2), 1);
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_new<S: BitmapOperand>(set: &'a S) -> Result<Self, AllocError> {
        match set.parts() {
            Form::Chunked(set) => Self::of(set.confirmed()),
            Form::Sparse(sparse) => {
                Ok(Self { sparse, len: sparse.len() as u64, ..Self::of(Slots::default())? })
            }
        }
    }

    fn of(set: impl Chunks<'a>) -> Result<Self, AllocError> {
        let (count, len) = (set.count(), set.total());
        // About as many guides as containers.
        let guide_shift = (len / count.max(1) as u64).max(1).ilog2();
        let mut this = Self {
            keys: List::with_capacity(count)?,
            before: List::with_capacity(count)?,
            chunks: CountedChunks::with_capacity(
                count,
                (0..count).map(|index| line_count(set.chunk(index))).sum(),
            )?,
            guide: List::with_capacity(len.div_ceil(1 << guide_shift) as usize)?,
            guide_shift,
            len: 0,
            sparse: &[],
        };
        for index in 0..count {
            this.push(set.key(index), set.valid_chunk(index))?;
        }
        Ok(this)
    }

    fn push(&mut self, key: u16, chunk: Chunk<'a>) -> Result<(), AllocError> {
        self.keys.push(Le16::new(key))?;
        self.before.push(self.len as u32)?;
        self.len += u64::from(chunk.len());
        self.guide.fill_to(
            self.len.div_ceil(1 << self.guide_shift) as usize,
            (self.keys.len() - 1) as u16,
        )?;
        self.chunks.push(chunk)
    }

    /// How many values are less than `value`, and whether it is one itself.
    #[cfg_attr(for_speed, inline(always))]
    fn locate(&self, value: u32) -> (u64, bool) {
        if SPARSE && !self.sparse.is_empty() {
            let below = sparse::below(self.sparse, value);
            return (below as u64, self.sparse.get(below) == Some(&value));
        }
        let (key, low) = split(value);
        let index = match self.keys.find(key) {
            Ok(index) => index,
            Err(index) => {
                return (self.before.get(index).map_or(self.len, |&before| before.into()), false);
            }
        };
        let (below, is_member) = self.chunks.locate(index, low);
        (u64::from(self.before[index]) + u64::from(below), is_member)
    }

    /// How many values are at most `value`.
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from([2, 3, 7]);
    /// assert_eq!(uproar::RankIndex::new(&set).rank(5), 2);
    /// ```
    #[must_use]
    #[inline]
    pub fn rank(&self, value: u32) -> u64 {
        let (below, is_member) = self.locate(value);
        below + u64::from(is_member)
    }

    /// How many values are below `value`, if it is in the set: the inverse of [`select`](Self::select).
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from([2, 3, 7]);
    /// assert_eq!(uproar::RankIndex::new(&set).position(7), Some(2));
    /// ```
    #[must_use]
    #[inline]
    pub fn position(&self, value: u32) -> Option<u32> {
        let (below, is_member) = self.locate(value);
        is_member.then_some(below as u32)
    }

    /// The value that has `n` values below it, or `None` if there are not that many.
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from([2, 3, 7]);
    /// assert_eq!(uproar::RankIndex::new(&set).select(1), Some(3));
    /// ```
    #[must_use]
    #[inline]
    pub fn select(&self, n: u32) -> Option<u32> {
        if SPARSE && !self.sparse.is_empty() {
            return sparse::select(self.sparse, n);
        }
        let guide = self
            .guide
            .get((n >> self.guide_shift) as usize..)
            .filter(|_| u64::from(n) < self.len)?;
        let first = usize::from(guide[0]);
        let last = guide.get(1).map_or(self.before.len() - 1, |&last| last.into());
        let index = first + partition(&self.before[first + 1..last + 1], |before| before <= n);
        Some(self.keys.high(index) | self.chunks.select(index, n - self.before[index])?)
    }

    /// The bytes that the index holds from the allocator.
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from([2, 3, 7]);
    /// assert!(uproar::RankIndex::new(&set).heap_size() <= 48);
    /// ```
    #[must_use]
    pub fn heap_size(&self) -> usize {
        let Self { keys, before, chunks, guide, .. } = self;
        keys.heap_size() + before.heap_size() + chunks.heap_size() + guide.heap_size()
    }
}

impl Debug for RankIndex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("RankIndex").field("len", &self.len).finish_non_exhaustive()
    }
}
