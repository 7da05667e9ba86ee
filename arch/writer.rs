//! Fills uninitialized memory from safe code.

use core::mem::MaybeUninit;

/// Room for output that has not been written yet.
pub type Uninit<T> = [MaybeUninit<T>];

/// Appends to a slice of fixed capacity, and panics when that runs out.
pub struct Writer<'a, T> {
    room: &'a mut Uninit<T>,
    len: usize,
}

impl<'a, T: Copy> Writer<'a, T> {
    #[inline(always)]
    pub fn new(room: &'a mut Uninit<T>) -> Self {
        Self { room, len: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.push_if(true, item);
    }

    /// Does not branch on `keep`, so it needs room for `item` either way.
    #[inline(always)]
    pub fn push_if(&mut self, keep: bool, item: T) {
        self.room[self.len].write(item);
        self.len += usize::from(keep);
    }

    #[inline(always)]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.room[self.len..][..items.len()].write_copy_of_slice(items);
        self.len += items.len();
    }

    /// Appends `item(0)`, `item(1)` and so on, in a loop that the compiler can vectorize.
    #[inline(always)]
    pub fn extend_with(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        for (index, slot) in self.room[self.len..][..count].iter_mut().enumerate() {
            slot.write(item(index));
        }
        self.len += count;
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.len >= self.room.len()
    }

    #[inline(always)]
    pub fn finish(self) -> &'a mut [T] {
        // SAFETY: `len` only ever grows over slots that were just written.
        unsafe { self.room[..self.len].assume_init_mut() }
    }
}
