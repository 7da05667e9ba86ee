//! Lends an owned set's chunks, and keeps its keys, slots and total in step.

use super::RoaringBitmap;
use crate::arch::Le16;
use crate::chunk::{Chunk, FEW_VALUES};
use crate::container::Container;
use crate::memory::AllocError;
use crate::set::{BitmapOperand, Chunks, Keys, Source};

/// A borrowed [`RoaringBitmap`].
#[derive(Clone, Copy)]
pub struct Slots<'a> {
    set: &'a RoaringBitmap,
    /// Looked up once, which makes AND on tiny sets 50% faster. Compact builds save the stack.
    #[cfg(for_speed)]
    entries: (&'a [Le16], &'a [Container]),
}

impl<'a> Slots<'a> {
    #[inline(always)]
    fn entries(self) -> (&'a [Le16], &'a [Container]) {
        #[cfg(for_speed)]
        return self.entries;
        #[cfg(not(for_speed))]
        self.set.spine.entries()
    }
}

impl Keys for Slots<'_> {
    #[inline(always)]
    fn count(self) -> usize {
        self.entries().0.len()
    }

    #[inline(always)]
    fn key(self, index: usize) -> u16 {
        self.entries().0.key(index)
    }

    #[inline(always)]
    fn keys_below(self, key: u16) -> usize {
        self.entries().0.keys_below(key)
    }

    #[inline(always)]
    fn search(self, key: u16) -> Option<usize> {
        self.entries().0.search(key)
    }
}

impl<'a> Chunks<'a> for Slots<'a> {
    #[inline(always)]
    fn total(self) -> u64 {
        self.set.len
    }

    #[inline(always)]
    fn chunk(self, index: usize) -> Chunk<'a> {
        self.entries().1[index].chunk()
    }

    #[inline(always)]
    fn chunk_len(self, index: usize) -> u32 {
        self.entries().1[index].len()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn few_values(self, index: usize) -> Option<(&'a [Le16; FEW_VALUES], usize)> {
        match &self.entries().1[index] {
            Container::FewValues { len, values } => Some((values, usize::from(*len))),
            _ => None,
        }
    }

    fn is_validated(self) -> bool {
        true
    }

    #[inline(always)]
    fn valid_chunk(self, index: usize) -> Chunk<'a> {
        self.chunk(index)
    }

    #[inline(always)]
    fn container(self, index: usize) -> Result<Container, AllocError> {
        self.entries().1[index].try_clone()
    }

    #[inline(always)]
    fn with_container(self, index: usize, take: impl FnOnce(Container)) -> Result<(), AllocError> {
        self.entries().1[index].with_clone(take)
    }
}

impl Source for RoaringBitmap {
    type Parts<'s> = Slots<'s>;

    #[inline(always)]
    fn parts(&self) -> Slots<'_> {
        Slots {
            set: self,
            #[cfg(for_speed)]
            entries: self.spine.entries(),
        }
    }
}

impl BitmapOperand for RoaringBitmap {}

impl RoaringBitmap {
    /// An owned copy of any set.
    pub(crate) fn copy_of<'a>(source: impl Chunks<'a>) -> Result<Self, AllocError> {
        let mut set = Self::new();
        set.spine.reserve(source.count())?;
        for index in 0..source.count() {
            source.with_container(index, |copy| set.spine.push(source.key(index), copy))?;
        }
        set.len = source.total();
        Ok(set)
    }

    /// If there is no room for another container, makes room for `expected` of them.
    #[inline(always)]
    fn make_room(&mut self, expected: usize) -> Result<(), AllocError> {
        let is_full = self.spine.len() == self.spine.capacity();
        if is_full { self.spine.reserve(expected.max(1)) } else { Ok(()) }
    }

    /// Adds a container above all others, unless it is empty. About `expected` will be added in all.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn push_container(
        &mut self,
        key: u16,
        container: Container,
        expected: usize,
    ) -> Result<(), AllocError> {
        if !container.is_empty() {
            self.make_room(expected)?;
            self.len += u64::from(container.len());
            self.spine.push(key, container);
        }
        Ok(())
    }

    /// As `push_container`, with a copy of another set's.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(not(for_speed), inline(never))]
    pub(super) fn push_copy<'a>(
        &mut self,
        source: impl Chunks<'a>,
        index: usize,
        expected: usize,
    ) -> Result<(), AllocError> {
        self.make_room(expected)?;
        let key = source.key(index);
        source.with_container(
            index,
            #[inline(always)]
            |copy| self.spine.push(key, copy),
        )?;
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
        self.spine.reserve(1)?;
        self.len += u64::from(container.len());
        self.spine.insert(index, key, container);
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
            self.spine.splice(index..index + 1, 0);
        }
        result
    }

    /// Drops the containers that an operation left empty.
    pub(super) fn drop_empty_containers(&mut self) {
        let (keys, containers) = self.spine.entries_mut();
        let mut kept = 0;
        for index in 0..keys.len() {
            if !containers[index].is_empty() {
                keys[kept] = keys[index];
                containers.swap(kept, index);
                kept += 1;
            }
        }
        self.spine.splice(kept..self.spine.len(), 0);
    }

    /// Gives up room that was reserved for a worst case, unless it is too little to be worth a move.
    #[inline(always)]
    pub(super) fn trim(&mut self) -> Result<(), AllocError> {
        let spare = self.spine.capacity() - self.spine.len();
        if spare > 8 + self.spine.len() / 4 { self.spine.shrink_to_fit() } else { Ok(()) }
    }
}
