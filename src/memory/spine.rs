//! A set's keys and slots: two parallel arrays in one allocation.

use core::mem::{self, ManuallyDrop};
use core::ops::Range;
use core::ptr::{self, NonNull};
use core::slice;

use super::raw::{self, ALIGN, AllocError};
use crate::arch::Le16;

/// There is one entry per key, at most.
const MAX_ENTRIES: usize = 1 << 16;

/// A vector of `(key, slot)` whose keys are contiguous. A lone entry needs no allocation, which
/// is what the buckets of a sparse 64-bit set mostly hold.
pub struct Spine<T> {
    storage: Storage<T>,
    len: u32,
    lone_key: Le16,
    on_heap: bool,
}

union Storage<T> {
    /// Initialized while the spine is not on the heap and has an entry.
    lone_slot: ManuallyDrop<T>,
    heap: Heap,
}

/// One block: room for some slots, then for as many keys.
#[derive(Clone, Copy)]
struct Heap {
    block: NonNull<u8>,
    keys: NonNull<Le16>,
}

// SAFETY: a spine owns its slots, as a `Vec` does.
unsafe impl<T: Send> Send for Spine<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Spine<T> {}

impl Heap {
    #[inline(always)]
    fn size<T>(capacity: usize) -> usize {
        capacity * (size_of::<T>() + size_of::<Le16>())
    }

    #[inline(always)]
    fn arrays<T>(self) -> (*mut Le16, *mut T) {
        (self.keys.as_ptr(), self.block.as_ptr().cast())
    }

    #[inline(always)]
    fn capacity<T>(self) -> usize {
        (self.keys.addr().get() - self.block.addr().get()) / size_of::<T>()
    }
}

impl<T> Spine<T> {
    #[cfg_attr(for_speed, inline(always))]
    pub const fn new() -> Self {
        const { assert!(align_of::<T>() <= ALIGN) };
        let heap = Heap { block: NonNull::dangling(), keys: NonNull::dangling() };
        Self { storage: Storage { heap }, len: 0, lone_key: Le16::new(0), on_heap: false }
    }

    #[inline(always)]
    fn heap(&self) -> Option<Heap> {
        if !self.on_heap {
            return None;
        }
        // SAFETY: `on_heap` says which field is in use.
        Some(unsafe { self.storage.heap })
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.heap().map_or(1, Heap::capacity::<T>)
    }

    pub fn heap_size(&self) -> usize {
        self.heap().map_or(0, |heap| Heap::size::<T>(heap.capacity::<T>()))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn arrays_mut(&mut self) -> (*mut Le16, *mut T) {
        match self.heap() {
            Some(heap) => heap.arrays(),
            None => (&raw mut self.lone_key, (&raw mut self.storage.lone_slot).cast()),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn entries(&self) -> (&[Le16], &[T]) {
        let (keys, slots) = match self.heap().map(Heap::arrays::<T>) {
            Some((keys, slots)) => (keys.cast_const(), slots.cast_const()),
            None => (&raw const self.lone_key, (&raw const self.storage.lone_slot).cast()),
        };
        // SAFETY: the first `len` keys and slots are initialized.
        unsafe {
            (slice::from_raw_parts(keys, self.len()), slice::from_raw_parts(slots, self.len()))
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn entries_mut(&mut self) -> (&mut [Le16], &mut [T]) {
        let len = self.len();
        let (keys, slots) = self.arrays_mut();
        // SAFETY: the first `len` keys and slots are initialized, and the two do not overlap.
        unsafe { (slice::from_raw_parts_mut(keys, len), slice::from_raw_parts_mut(slots, len)) }
    }

    fn set_capacity(&mut self, capacity: usize) -> Result<(), AllocError> {
        let len = self.len();
        assert!(len <= capacity && capacity <= 2 * MAX_ENTRIES);
        let mut moved = Self::new();
        if capacity > 1 {
            let block = raw::allocate(Heap::size::<T>(capacity))?;
            // SAFETY: the keys are within the block.
            let keys = unsafe { block.cast::<T>().add(capacity).cast() };
            moved.storage.heap = Heap { block, keys };
            moved.on_heap = true;
        }
        if len > 0 {
            let (from, to) = (self.arrays_mut(), moved.arrays_mut());
            // SAFETY: both have room for `len` entries, and the old ones are forgotten below.
            unsafe {
                to.0.copy_from_nonoverlapping(from.0, len);
                to.1.copy_from_nonoverlapping(from.1, len);
            }
            moved.len = mem::take(&mut self.len);
        }
        *self = moved;
        Ok(())
    }

    /// Makes room for `additional` more entries, at least doubling if it has to grow.
    #[cfg_attr(for_speed, inline(always))]
    pub fn reserve(&mut self, additional: usize) -> Result<(), AllocError> {
        let needed = self.len() + additional;
        if needed <= self.capacity() {
            return Ok(());
        }
        self.set_capacity(needed.max((2 * self.len()).min(MAX_ENTRIES)))
    }

    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        if self.capacity() > self.len().max(1) { self.set_capacity(self.len()) } else { Ok(()) }
    }

    /// Appends into room that was reserved.
    #[inline(always)]
    pub fn push(&mut self, key: u16, slot: T) {
        self.insert(self.len(), key, slot);
    }

    /// Inserts into room that was reserved.
    #[cfg_attr(for_speed, inline(always))]
    pub fn insert(&mut self, index: usize, key: u16, slot: T) {
        let len = self.len();
        assert!(index <= len && len < self.capacity());
        // SAFETY: there is room for one more, and the hole is filled at once.
        unsafe {
            self.move_tail(index, index + 1);
            let (keys, slots) = self.arrays_mut();
            keys.add(index).write(Le16::new(key));
            slots.add(index).write(slot);
        }
    }

    /// Replaces `range` with `count` default entries, in room that was reserved.
    pub fn splice(&mut self, range: Range<usize>, count: usize)
    where
        T: Default,
    {
        self.entries_mut().1[range.clone()].fill_with(T::default);
        assert!(self.len() - range.len() + count <= self.capacity());
        // SAFETY: the room was just checked, and the hole is filled at once. The slots that are
        // overwritten are defaults, and at worst leak.
        unsafe {
            self.move_tail(range.end, range.start + count);
            let (keys, slots) = self.arrays_mut();
            for index in range.start..range.start + count {
                keys.add(index).write(Le16::new(0));
                slots.add(index).write(T::default());
            }
        }
    }

    /// Moves the entries from `from` on so that they start at `to`.
    ///
    /// # Safety
    /// They must fit, and any hole must be filled before the spine is used again.
    #[cfg_attr(for_speed, inline(always))]
    unsafe fn move_tail(&mut self, from: usize, to: usize) {
        let tail = self.len() - from;
        if tail > 0 {
            let (keys, slots) = self.arrays_mut();
            // SAFETY: the caller vouches for the room.
            unsafe {
                ptr::copy(keys.add(from), keys.add(to), tail);
                ptr::copy(slots.add(from), slots.add(to), tail);
            }
        }
        self.len = (to + tail) as u32;
    }
}

impl<T> Drop for Spine<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the slots are initialized and not used again, and the block has this size.
        unsafe {
            ptr::drop_in_place(self.entries_mut().1);
            if let Some(heap) = self.heap() {
                raw::free(heap.block, self.heap_size());
            }
        }
    }
}
