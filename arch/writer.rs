//! Fills uninitialized memory from safe code.

use crate::arch::shims::{assume_init_mut, write_copy};
use core::any::TypeId;
use core::mem::MaybeUninit;

/// Room for output that has not been written yet.
pub type Uninit<T> = [MaybeUninit<T>];

/// Appends to a slice of fixed capacity, and panics when that runs out.
pub struct Writer<'a, T> {
    room: &'a mut Uninit<T>,
    len: usize,
}

impl<'a, T: Copy> Writer<'a, T> {
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn new(room: &'a mut Uninit<T>) -> Self {
        Self { room, len: 0 }
    }

    /// Runs `fill` on a writer, and tells how many leading slots of `room` it initialized.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn fill(room: &'a mut Uninit<T>, fill: impl FnOnce(&mut Writer<'_, T>)) -> usize {
        let start = room.as_ptr();
        let mut writer = Self::new(room);
        fill(&mut writer);
        assert!(core::ptr::eq(writer.room.as_ptr(), start));
        writer.len
    }

    /// Overwrites items that exist.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn over(items: &'a mut [T]) -> Self {
        // SAFETY: the layout is the same, and a writer only stores initialized items.
        Self::new(unsafe { &mut *(core::ptr::from_mut(items) as *mut Uninit<T>) })
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn push(&mut self, item: T) {
        self.push_if(true, item);
    }

    /// Does not branch on `keep`, so it needs room for `item` either way.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn push_if(&mut self, keep: bool, item: T) {
        self.room[self.len].write(item);
        self.len += usize::from(keep);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        write_copy(&mut self.room[self.len..][..items.len()], items);
        self.len += items.len();
    }

    /// Appends the items that `keep` accepts, without a branch. It needs room for all.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn extend_filtered(&mut self, items: &[T], mut keep: impl FnMut(T) -> bool) {
        let (room, mut count) = (&mut self.room[self.len..][..items.len()], 0);
        for &item in items {
            // SAFETY: `count` is at most the index of `item`.
            unsafe { room.get_unchecked_mut(count) }.write(item);
            count += usize::from(keep(item));
        }
        self.len += count;
    }

    /// Appends `item(0)`, `item(1)` and so on, in a loop that the compiler can vectorize.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn extend_with(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        for (index, slot) in self.room[self.len..][..count].iter_mut().enumerate() {
            slot.write(item(index));
        }
        self.len += count;
    }

    /// As `extend_with`, for `count` groups of `N` items.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn extend_with_groups<const N: usize>(
        &mut self,
        count: usize,
        mut group: impl FnMut(usize) -> [T; N],
    ) {
        for (index, slots) in self.room[self.len..][..count * N].chunks_exact_mut(N).enumerate() {
            write_copy(slots, &group(index));
        }
        self.len += count * N;
    }

    /// The same, until `group` gives none. Returns how many it gave.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn extend_while<const N: usize>(
        &mut self,
        most: usize,
        mut group: impl FnMut(usize) -> Option<[T; N]>,
    ) -> usize {
        let (room, mut count) = (&mut self.room[self.len..][..most * N], 0);
        for (index, slots) in (0..most).zip(room.chunks_exact_mut(N)) {
            let Some(items) = group(index) else { break };
            write_copy(slots, &items);
            count += 1;
        }
        self.len += count * N;
        count
    }

    /// Writes all of `items`, which takes no loop, and keeps the first `count`.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn extend_from_prefix<const N: usize>(&mut self, items: [T; N], count: usize) {
        write_copy(&mut self.room[self.len..][..N], &items);
        self.len += count.min(N);
    }

    /// Lets a kernel append.
    ///
    /// # Safety
    /// `fill` must initialize as many leading slots as it returns, and write nothing uninitialized.
    #[cfg_attr(inline_kernels, inline(always))]
    pub unsafe fn extend_by(&mut self, fill: impl FnOnce(&mut Uninit<T>) -> usize) {
        self.len += fill(self.room.get_mut(self.len..).unwrap_or_default());
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn written(&mut self) -> &mut [T] {
        // SAFETY: `len` only ever grows over slots that were just written.
        unsafe { assume_init_mut(self.room.get_unchecked_mut(..self.len)) }
    }

    /// This writer, if its items are of type `U`.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn as_writer_of<U: 'static>(&mut self) -> Option<&mut Writer<'a, U>>
    where
        T: 'static,
    {
        // SAFETY: the two types are the same.
        (TypeId::of::<T>() == TypeId::of::<U>())
            .then(|| unsafe { &mut *core::ptr::from_mut(self).cast() })
    }

    /// How many more items fit.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn spare(&self) -> usize {
        self.room.len() - self.len
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn len(&self) -> usize {
        self.len
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn is_full(&self) -> bool {
        self.len >= self.room.len()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn finish(self) -> &'a mut [T] {
        // SAFETY: `len` only ever grows over slots that were just written.
        unsafe { assume_init_mut(&mut self.room[..self.len]) }
    }
}
