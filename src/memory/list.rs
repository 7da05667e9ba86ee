//! A vector that only grows fallibly.
//!
//! `Vec::push` links a path to `handle_alloc_error` even where its room was reserved.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use super::AllocError;
use crate::arch::Writer;

#[derive(Clone)]
pub struct List<T>(Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> List<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    fn error(len: usize) -> AllocError {
        // The very largest size stands for another error.
        AllocError::new(len.saturating_mul(size_of::<T>()).min(usize::MAX - 1))
    }

    /// An empty list with room for exactly `capacity` items.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Result<Self, AllocError> {
        let mut items = Vec::new();
        items.try_reserve_exact(capacity).map_err(|_| Self::error(capacity))?;
        Ok(Self(items))
    }

    #[inline]
    pub fn collect(items: impl IntoIterator<Item = T>) -> Result<Self, AllocError> {
        let mut list = Self::new();
        list.extend(items).map(|()| list)
    }

    /// Makes room for `additional` more items, with amortized growth.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), AllocError> {
        if additional <= self.0.capacity() - self.len() { Ok(()) } else { self.grow(additional) }
    }

    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Result<(), AllocError> {
        self.0
            .try_reserve(additional)
            .map_err(|_| Self::error(self.len().saturating_add(additional)))
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn push(&mut self, item: T) -> Result<(), AllocError> {
        self.push_with(|| item)
    }

    /// As `push`. A large item is made where it stays, as copying what was just written stalls the CPU.
    #[cfg_attr(for_speed, inline(always))]
    pub fn push_with(&mut self, item: impl FnOnce() -> T) -> Result<(), AllocError> {
        self.reserve(1)?;
        let slot = &mut self.0.spare_capacity_mut()[0];
        slot.write(item());
        // SAFETY: the next slot was just written.
        unsafe { self.0.set_len(self.0.len() + 1) };
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<(), AllocError> {
        let mut items = items.into_iter();
        self.reserve(items.size_hint().0)?;
        items.try_for_each(|item| self.push(item))
    }

    pub fn insert(&mut self, index: usize, item: T) -> Result<(), AllocError> {
        self.push(item)?;
        (index + 1..self.len()).rev().for_each(|at| self.swap(at, at - 1));
        Ok(())
    }

    /// Moves the items from `at` on to a new list with room for `capacity`.
    pub fn split_off(&mut self, at: usize, capacity: usize) -> Result<Self, AllocError> {
        let mut tail = Self::with_capacity(capacity.max(self.len() - at))?;
        tail.take_from(self, at).map(|()| tail)
    }

    /// Moves the items of `other` from `at` on to the end of this list.
    pub fn take_from(&mut self, other: &mut Self, at: usize) -> Result<(), AllocError> {
        let moved = &other[at..];
        self.reserve(moved.len())?;
        // SAFETY: there is room for the items, which then belong to this list alone.
        unsafe {
            self.0
                .as_mut_ptr()
                .add(self.0.len())
                .copy_from_nonoverlapping(moved.as_ptr(), moved.len());
            self.0.set_len(self.0.len() + moved.len());
            other.0.set_len(at);
        }
        Ok(())
    }

    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        if self.0.capacity() > self.len() {
            *self = self.split_off(0, 0)?;
        }
        Ok(())
    }

    /// Gives up spare room once two thirds are spare, if memory allows.
    pub fn give_back(&mut self) {
        if self.0.capacity() > 3 * self.len() {
            _ = self.shrink_to_fit();
        }
    }

    pub fn remove(&mut self, index: usize) -> T {
        self.0.remove(index)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn heap_size(&self) -> usize {
        self.0.capacity() * size_of::<T>()
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T: Copy> List<T> {
    /// Appends what `fill` writes to the room that is spare.
    #[inline(always)]
    pub fn append_with(&mut self, fill: impl FnOnce(&mut Writer<'_, T>)) {
        let count = Writer::fill(self.0.spare_capacity_mut(), fill);
        // SAFETY: that many more slots were just written.
        unsafe { self.0.set_len(self.0.len() + count) };
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<(), AllocError> {
        self.reserve(items.len()).map(|()| self.append_with(|room| room.extend_from_slice(items)))
    }

    /// Appends copies of `item` until there are `len` items.
    pub fn fill_to(&mut self, len: usize, item: T) -> Result<(), AllocError> {
        let count = len.saturating_sub(self.len());
        self.reserve(count).map(|()| self.append_with(|room| room.extend_with(count, |_| item)))
    }

    /// A list of up to `capacity` items, which `fill` writes.
    #[inline]
    pub fn build(
        capacity: usize,
        fill: impl FnOnce(&mut Writer<'_, T>),
    ) -> Result<Self, AllocError> {
        let mut list = Self::with_capacity(capacity)?;
        let len = Writer::fill(&mut list.0.spare_capacity_mut()[..capacity], fill);
        // SAFETY: that many leading slots were written.
        unsafe { list.0.set_len(len) };
        Ok(list)
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
