//! A list whose first few items take no allocation.

use core::mem::MaybeUninit;
use core::ops::Deref;

use super::{AllocError, List};
use crate::arch::shims::{assume_init, write_copy};

/// Allocators keep blocks of up to about this size at hand.
const QUICK_BYTES: usize = 1024;

#[derive(Clone)]
pub struct ShortList<T: Copy, const N: usize> {
    /// All the items, once they have outgrown `inline`. Until then it is empty.
    heap: List<T>,
    /// That many of `inline` are initialized. It is `N` once they are on the heap.
    inline_len: usize,
    inline: [MaybeUninit<T>; N],
}

impl<T: Copy, const N: usize> ShortList<T, N> {
    #[inline(always)]
    pub fn of(item: T) -> Self {
        let mut list =
            Self { heap: List::new(), inline_len: 1, inline: [MaybeUninit::uninit(); N] };
        list.inline[0].write(item);
        list
    }

    /// Makes room for `additional` more items.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), AllocError> {
        if additional <= N - self.inline_len { Ok(()) } else { self.reserve_on_heap(additional) }
    }

    #[inline(never)]
    fn reserve_on_heap(&mut self, additional: usize) -> Result<(), AllocError> {
        if self.heap.is_empty() {
            let least = (3 * N).min(QUICK_BYTES / size_of::<T>());
            let mut heap = List::with_capacity(self.len().saturating_add(additional).max(least))?;
            heap.extend_from_slice(self)?;
            (self.heap, self.inline_len) = (heap, N);
        }
        self.heap.reserve(additional)
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<(), AllocError> {
        self.reserve(items.len())?;
        if !self.heap.is_empty() {
            return self.heap.extend_from_slice(items);
        }
        write_copy(&mut self.inline[self.inline_len..][..items.len()], items);
        self.inline_len += items.len();
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<(), AllocError> {
        if let Some(slot) = self.inline.get_mut(self.inline_len) {
            slot.write(item);
            self.inline_len += 1;
            return Ok(());
        } else if self.heap.is_empty() {
            self.reserve_on_heap(1)?;
        }
        self.heap.push(item)
    }
}

impl<T: Copy, const N: usize> Deref for ShortList<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        if !self.heap.is_empty() {
            return &self.heap;
        }
        // SAFETY: a list always has an item, so these have not moved, and that many are initialized.
        unsafe { assume_init(&self.inline[..self.inline_len]) }
    }
}
