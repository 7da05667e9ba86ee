//! The index of a 64-bit set.

use core::fmt::{self, Debug, Formatter};
use core::ops::Range;

use super::chunks::{CountedChunks, line_count};
use crate::TreemapOperand;
use crate::arch::facing::FRONT;
use crate::arch::search::partition;
use crate::bulk::queue::KEY_LIMIT;
use crate::many::{AnySet, Cursor, NextChunk};
use crate::memory::{AllocError, List, OrAbort};

/// As [`RankIndex`](crate::RankIndex), for a 64-bit set or view, in time logarithmic in its containers.
///
/// It takes 3.2% of the size of the set's bitsets and runs, and at most 48 bytes per container, and 2 for each value of
/// a bucket that is small or sparse.
/// Needs the `alloc` feature.
///
/// ```
/// use uproar::{RoaringTreemap, TreemapRankIndex};
///
/// let rows = RoaringTreemap::from_iter((0..1000).map(|file| file << 32));
/// let index = TreemapRankIndex::new(&rows);
/// assert_eq!((index.rank(5 << 32), index.select(4)), (6, Some(4 << 32)));
/// ```
#[derive(Clone)]
pub struct TreemapRankIndex<'a> {
    /// Values without their low 16 bits. The first container of a full bucket stands for all of it.
    keys: List<u64>,
    /// How many values come before each container.
    before: List<u64>,
    chunks: CountedChunks<'a>,
    len: u64,
}

/// Calls `visit` with each key of a set, and a cursor that is there. The keys of a full bucket come at once.
fn for_each_chunk<'a>(
    set: AnySet<'a>,
    mut visit: impl FnMut(Range<u64>, u32, &Cursor<'a>) -> Result<(), AllocError>,
) -> Result<(), AllocError> {
    let (mut cursor, mut from) = (Cursor::new(set, FRONT)?, 0);
    while let NextChunk { key: key @ ..KEY_LIMIT, size } = cursor.seek::<FRONT>(from) {
        from = cursor.horizon(key);
        visit(key..from, size, &cursor)?;
    }
    Ok(())
}

impl<'a> TreemapRankIndex<'a> {
    /// Indexes a set or a view, in time linear in its size.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([2, 3, 1 << 40]);
    /// assert_eq!(uproar::TreemapRankIndex::new(&set).select(2), Some(1 << 40));
    /// ```
    ///
    /// # Panics
    /// If it is a view from `from_trusted` that is corrupt.
    #[inline]
    #[must_use]
    pub fn new<S: TreemapOperand>(set: &'a S) -> Self {
        Self::try_new(set).or_abort()
    }

    /// As [`new`](Self::new).
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([2, 3, 1 << 40]);
    /// assert_eq!(uproar::TreemapRankIndex::try_new(&set).unwrap().rank(2), 1);
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_new<S: TreemapOperand>(set: &'a S) -> Result<Self, AllocError> {
        Self::of(set.any_set())
    }

    fn of(set: AnySet<'a>) -> Result<Self, AllocError> {
        let (mut count, mut lines) = (0, 0);
        for_each_chunk(set, |_, len, cursor| {
            count += 1;
            lines += if cursor.is_sparse() {
                len as usize
            } else {
                line_count(cursor.unchecked_chunk())
            };
            Ok(())
        })?;
        let mut this = Self {
            keys: List::with_capacity(count)?,
            before: List::with_capacity(count)?,
            chunks: CountedChunks::with_capacity(count, lines)?,
            len: 0,
        };
        for_each_chunk(set, |keys, len, cursor| {
            this.keys.push(keys.start)?;
            this.before.push(this.len)?;
            this.len += (keys.end - keys.start) * u64::from(len);
            if cursor.is_sparse() {
                return this.chunks.push_sparse(cursor, len);
            }
            cursor.validate();
            this.chunks.push(cursor.unchecked_chunk())
        })?;
        Ok(this)
    }

    /// How many values are less than `value`, and whether it is one itself.
    #[inline]
    fn locate(&self, value: u64) -> (u64, bool) {
        let Some(index) = partition(&self.keys, |key| key <= value >> 16).checked_sub(1) else {
            return (0, false);
        };
        let (before, offset) = (self.before[index], value - (self.keys[index] << 16));
        if offset > 0xFFFF {
            let len = self.before.get(index + 1).unwrap_or(&self.len) - before;
            return (before + offset.min(len), offset < len);
        }
        let (below, is_member) = self.chunks.locate(index, value as u16);
        (before + u64::from(below), is_member)
    }

    /// How many values are at most `value`.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([2, 3, 1 << 40]);
    /// assert_eq!(uproar::TreemapRankIndex::new(&set).rank(5), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn rank(&self, value: u64) -> u64 {
        let (below, is_member) = self.locate(value);
        below + u64::from(is_member)
    }

    /// How many values are below `value`, if it is in the set: the inverse of [`select`](Self::select).
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([2, 3, 1 << 40]);
    /// assert_eq!(uproar::TreemapRankIndex::new(&set).position(1 << 40), Some(2));
    /// ```
    #[inline]
    #[must_use]
    pub fn position(&self, value: u64) -> Option<u64> {
        let (below, is_member) = self.locate(value);
        is_member.then_some(below)
    }

    /// The value that has `n` values below it, or `None` if there are not that many.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from([2, 3, 1 << 40]);
    /// assert_eq!(uproar::TreemapRankIndex::new(&set).select(1), Some(3));
    /// ```
    #[inline]
    #[must_use]
    pub fn select(&self, n: u64) -> Option<u64> {
        let index = partition(&self.before, |before| before <= n)
            .checked_sub(1)
            .filter(|_| n < self.len)?;
        let offset = match n - self.before[index] {
            rank @ ..=0xFFFF => self.chunks.select(index, rank as u32)?.into(),
            rank => rank,
        };
        Some((self.keys[index] << 16) + offset)
    }

    /// The bytes that the index holds from the allocator.
    ///
    /// ```
    /// let set = uproar::RoaringTreemap::from_iter(0..100);
    /// assert!(uproar::TreemapRankIndex::new(&set).heap_size() <= 48);
    /// ```
    #[must_use]
    pub fn heap_size(&self) -> usize {
        self.keys.heap_size() + self.before.heap_size() + self.chunks.heap_size()
    }
}

impl Debug for TreemapRankIndex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreemapRankIndex").field("len", &self.len).finish_non_exhaustive()
    }
}
