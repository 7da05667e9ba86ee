//! Lends an owned set's chunks, and keeps its keys, slots and total in step.
//!
//! `Slots` is how the read-only algorithms see an owned set. The methods below it are how results are
//! built: each adds a container and its length together.

use core::ops::Range;

use super::Chunked;
use crate::arch::tuning::CHEAP_BRANCHES;
use crate::arch::{Le16, prefetch_from};
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys};
use crate::chunk::{Chunk, Few, Footprint};
use crate::container::Container;
use crate::memory::{AllocError, Slot, bug};

/// A borrowed [`Chunked`].
#[derive(Clone, Copy, Default)]
pub struct Slots<'a> {
    total: u64,
    /// They are found once, as asking the spine at each use makes AND on tiny sets take 1.5 times as long.
    keys: &'a [Le16],
    containers: &'a [Container],
}

impl Slots<'_> {
    /// Starts to load a key and a slot into the cache.
    #[inline]
    pub fn prefetch(self, index: usize) {
        prefetch_from::<1>(self.keys.as_ptr().wrapping_add(index).cast());
        prefetch_from::<1>(self.containers.as_ptr().wrapping_add(index).cast());
    }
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

    #[inline(always)]
    fn find(self, key: u16) -> Result<usize, usize> {
        self.keys.find(key)
    }
}

impl<'a> Chunks<'a> for Slots<'a> {
    #[inline]
    fn total(self) -> u64 {
        self.total
    }

    #[inline(always)]
    fn chunk(self, index: usize) -> Chunk<'a> {
        self.containers.get(index).unwrap_or_else(|| bug()).chunk()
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
    fn footprint(self, index: usize) -> Footprint {
        self.containers[index].footprint()
    }

    #[inline(always)]
    fn few_values(self, index: usize) -> Option<Few<'a>> {
        match (!CHEAP_BRANCHES).then(|| &self.containers[index])? {
            Container::FewValues { len, values } => Some(Few { values, len: usize::from(*len) }),
            _ => None,
        }
    }

    #[inline]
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

/// A container is the set of its low bits, so that a query's result can be read as any set is.
impl BitmapSource for Container {
    type Parts<'s> = Slots<'s>;

    #[inline(always)]
    fn parts(&self) -> Form<'_, Slots<'_>> {
        let (keys, containers) = (&[const { Le16::new(0) }], core::slice::from_ref(self));
        let count = usize::from(!self.is_empty());
        Form::Chunked(Slots {
            total: self.len().into(),
            keys: &keys[..count],
            containers: &containers[..count],
        })
    }
}

impl Slot for Chunked {
    #[inline]
    fn owns_memory(&self) -> bool {
        self.spine.is_on_heap() || self.spine.lone().is_some_and(|(_, only)| only.owns_memory())
    }
}

impl Chunked {
    #[inline(always)]
    pub fn parts(&self) -> Slots<'_> {
        let (keys, containers) = self.spine.entries();
        Slots { total: self.len, keys, containers }
    }

    /// Methods named `fill_with` build a result where it is to stay, in an empty set. After a
    /// failure or a panic, that may only be dropped.
    pub fn fill_with_copy<'a>(&mut self, source: impl Chunks<'a>) -> Result<(), AllocError> {
        debug_assert!(self.is_empty());
        self.spine.reserve(source.count())?;
        for index in 0..source.count() {
            source.with_container(index, |copy| {
                self.spine.push(Le16::new(source.key(index)), copy)
            })?;
        }
        self.len = source.total();
        Ok(())
    }

    /// Starts to load the first keys and slots into the cache.
    #[inline]
    pub fn prefetch(&self) {
        if self.spine.is_on_heap() {
            let (keys, containers) = self.spine.entries();
            prefetch_from::<1>(keys.as_ptr().cast());
            prefetch_from::<4>(containers.as_ptr().cast());
        }
    }

    /// Whether a container of `key` would be the last.
    #[inline]
    fn is_above(&self, key: u16) -> bool {
        self.spine.keys().last().is_none_or(|last| last.get() < key)
    }

    /// If there is no room for another container, makes room for `expected` of them.
    #[inline]
    fn make_room(&mut self, expected: usize) -> Result<(), AllocError> {
        if self.spine.spare() == 0 { self.spine.reserve(expected.max(1)) } else { Ok(()) }
    }

    /// Adds a container above all others, unless it is empty. About `expected` will be added in all.
    #[cfg_attr(for_speed, inline(always))]
    pub fn push_container(
        &mut self,
        key: u16,
        container: Container,
        expected: usize,
    ) -> Result<(), AllocError> {
        if !container.is_empty() {
            debug_assert!(self.is_above(key));
            self.make_room(expected)?;
            self.len += u64::from(container.len());
            self.spine.push(Le16::new(key), container);
        }
        Ok(())
    }

    /// As `push_container`, for one that is not empty, and is best copied only once.
    #[inline(always)]
    pub fn push_taken(
        &mut self,
        key: u16,
        container: &mut Container,
        expected: usize,
    ) -> Result<(), AllocError> {
        debug_assert!(self.is_above(key) && !container.is_empty());
        self.make_room(expected)?;
        self.len += u64::from(container.len());
        self.spine.push_with(Le16::new(key), || core::mem::take(container));
        Ok(())
    }

    /// As `push_container`, with a copy of another set's.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    pub fn push_copy<'a>(
        &mut self,
        source: impl Chunks<'a>,
        index: usize,
        expected: usize,
    ) -> Result<(), AllocError> {
        self.make_room(expected)?;
        let key = source.key(index);
        debug_assert!(self.is_above(key));
        source.with_container(index, |copy| self.spine.push(Le16::new(key), copy))?;
        self.len += u64::from(source.chunk_len(index));
        Ok(())
    }

    /// Adds a non-empty container at `index`.
    #[cfg_attr(for_speed, inline)]
    pub fn insert_container(
        &mut self,
        index: usize,
        key: u16,
        container: Container,
    ) -> Result<(), AllocError> {
        let len = container.len();
        debug_assert!(len > 0 && self.parts().find(key) == Err(index));
        self.spine.insert(index, Le16::new(key), container)?;
        self.len += u64::from(len);
        Ok(())
    }

    /// Edits the container at `index`, and drops it if that leaves it empty.
    #[cfg_attr(for_speed, inline(always))]
    pub fn edit_container<T>(
        &mut self,
        index: usize,
        edit: impl FnOnce(&mut Container) -> Result<T, AllocError>,
    ) -> Result<T, AllocError> {
        let container = &mut self.spine.slots_mut()[index];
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
    pub fn drop_empty_containers(&mut self, within: Range<usize>) {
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
    #[cfg_attr(for_speed, inline)]
    pub fn trim(&mut self) -> Result<(), AllocError> {
        let spare = self.spine.capacity() - self.spine.len();
        if spare > 8 + self.spine.len() / 4 { self.spine.shrink_to_fit() } else { Ok(()) }
    }
}
