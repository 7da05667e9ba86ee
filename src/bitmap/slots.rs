//! Lends an owned set's chunks, and keeps its keys, slots and total in step.

use core::ops::Range;

use super::RoaringBitmap;
use crate::arch::Le16;
use crate::borrowed::bitmap::{BitmapOperand, BitmapSource, Chunks, Keys};
use crate::chunk::{Chunk, FEW_VALUES};
use crate::container::Container;
use crate::memory::AllocError;

/// A borrowed [`RoaringBitmap`].
#[derive(Clone, Copy)]
pub struct Slots<'a> {
    set: &'a RoaringBitmap,
    /// Looked up once, which makes AND on tiny sets 50% faster.
    keys: &'a [Le16],
    containers: &'a [Container],
}

impl Keys for Slots<'_> {
    #[inline]
    fn count(self) -> usize {
        self.keys.len()
    }

    #[inline]
    fn key(self, index: usize) -> u16 {
        self.keys.key(index)
    }

    #[inline]
    fn keys_below(self, key: u16) -> usize {
        self.keys.keys_below(key)
    }

    #[inline]
    fn search(self, key: u16) -> Option<usize> {
        self.keys.search(key)
    }
}

impl<'a> Chunks<'a> for Slots<'a> {
    #[inline]
    fn total(self) -> u64 {
        self.set.len
    }

    #[inline(always)]
    fn chunk(self, index: usize) -> Chunk<'a> {
        self.containers[index].chunk()
    }

    #[inline]
    fn chunk_len(self, index: usize) -> u32 {
        self.containers[index].len()
    }

    #[inline(always)]
    fn end<const BACK: bool>(self, index: usize) -> u16 {
        self.containers[index].end::<BACK>()
    }

    #[inline]
    fn is_array(self, index: usize) -> bool {
        self.containers[index].is_array()
    }

    #[inline]
    fn footprint(self, index: usize) -> (usize, bool) {
        self.containers[index].footprint()
    }

    #[inline]
    fn few_values(self, index: usize) -> Option<(&'a [Le16; FEW_VALUES], usize)> {
        match &self.containers[index] {
            Container::FewValues { len, values } => Some((values, usize::from(*len))),
            _ => None,
        }
    }

    fn is_validated(self) -> bool {
        true
    }

    #[inline]
    fn valid_chunk(self, index: usize) -> Chunk<'a> {
        self.chunk(index)
    }

    #[inline]
    fn container(self, index: usize) -> Result<Container, AllocError> {
        self.containers[index].try_clone()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn with_container(self, index: usize, take: impl FnOnce(Container)) -> Result<(), AllocError> {
        self.containers[index].with_clone(take)
    }
}

impl BitmapSource for RoaringBitmap {
    type Parts<'s> = Slots<'s>;

    #[inline]
    fn parts(&self) -> Slots<'_> {
        let (keys, containers) = self.spine.entries();
        Slots { set: self, keys, containers }
    }
}

impl BitmapOperand for RoaringBitmap {}

impl RoaringBitmap {
    /// An owned copy of any set.
    pub(crate) fn copy_of<'a>(source: impl Chunks<'a>) -> Result<Self, AllocError> {
        let mut set = Self::new();
        set.spine.reserve(source.count())?;
        for index in 0..source.count() {
            source
                .with_container(index, |copy| set.spine.push(Le16::new(source.key(index)), copy))?;
        }
        set.len = source.total();
        Ok(set)
    }

    /// If there is no room for another container, makes room for `expected` of them.
    #[inline]
    fn make_room(&mut self, expected: usize) -> Result<(), AllocError> {
        if self.spine.spare() == 0 { self.spine.reserve(expected.max(1)) } else { Ok(()) }
    }

    /// Adds a container above all others, unless it is empty. About `expected` will be added in all.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn push_container(
        &mut self,
        key: u16,
        container: Container,
        expected: usize,
    ) -> Result<(), AllocError> {
        if !container.is_empty() {
            self.make_room(expected)?;
            self.len += u64::from(container.len());
            self.spine.push(Le16::new(key), container);
        }
        Ok(())
    }

    /// As `push_container`, with a copy of another set's.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    pub(super) fn push_copy<'a>(
        &mut self,
        source: impl Chunks<'a>,
        index: usize,
        expected: usize,
    ) -> Result<(), AllocError> {
        self.make_room(expected)?;
        let key = source.key(index);
        source.with_container(index, |copy| self.spine.push(Le16::new(key), copy))?;
        self.len += u64::from(source.chunk_len(index));
        Ok(())
    }

    /// Adds a non-empty container at `index`.
    #[inline]
    pub(super) fn insert_container(
        &mut self,
        index: usize,
        key: u16,
        container: Container,
    ) -> Result<(), AllocError> {
        let len = container.len();
        self.spine.insert(index, Le16::new(key), container)?;
        self.len += u64::from(len);
        Ok(())
    }

    /// Edits the container at `index`, and drops it if that leaves it empty.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn edit_container<T>(
        &mut self,
        index: usize,
        edit: impl FnOnce(&mut Container) -> Result<T, AllocError>,
    ) -> Result<T, AllocError> {
        let container = &mut self.spine.entries_mut().1[index];
        let before = container.len();
        let result = edit(container);
        let after = container.len();
        self.len = self.len - u64::from(before) + u64::from(after);
        if after == 0 {
            self.spine.remove(index..index + 1);
        }
        result
    }

    /// Drops the containers that an operation left empty, all of which are `within` a range.
    pub(super) fn drop_empty_containers(&mut self, within: Range<usize>) {
        let (keys, containers) = self.spine.entries_mut();
        let mut kept = within.start;
        for index in within.clone() {
            if !containers[index].is_empty() {
                keys[kept] = keys[index];
                containers.swap(kept, index);
                kept += 1;
            }
        }
        self.spine.remove(kept..within.end);
    }

    /// Gives up room that was reserved for a worst case, unless it is too little to be worth a move.
    #[inline]
    pub(crate) fn trim(&mut self) -> Result<(), AllocError> {
        let spare = self.spine.capacity() - self.spine.len();
        if spare > 8 + self.spine.len() / 4 { self.spine.shrink_to_fit() } else { Ok(()) }
    }
}
