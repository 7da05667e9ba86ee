//! Keys and their slots: two parallel arrays in one allocation.

use core::mem::{self, ManuallyDrop};
use core::ops::Range;
use core::ptr::{self, NonNull};
use core::slice;

use super::raw::{self, ALIGN, AllocError};
use super::require;
use crate::arch::tuning::{ROOM_IN_FRONT, SPARSE};

/// Shorter spines keep their spare room at the back, as either side takes the same time to move.
const TWO_ENDED_FROM: usize = 16;

/// Shorter spines use up the room at both ends before they grow, and then grow by only half, as a
/// sparse 64-bit set has very many of them.
const SHORT: usize = 65;

/// What a spine holds.
pub trait Slot {
    /// Whether dropping it does anything. Asking costs less than the call.
    fn owns_memory(&self) -> bool;
}

/// A vector of `(key, slot)` whose keys are contiguous.
///
/// A lone entry needs no allocation.
/// There can be spare room at both ends, so an edit moves only the shorter side.
// In this order its owner's enums find 30 bytes for their other variants before `on_heap`.
#[repr(C)]
pub struct Spine<K: Copy, T: Slot> {
    storage: Storage<T>,
    len: u32,
    extra: Extra<K>,
    on_heap: bool,
    /// A byte that would be padding, which a set uses to time its choice of form. It is 0 at first.
    note: [u8; SPARSE as usize],
}

#[repr(C)]
union Storage<T> {
    /// Initialized while the spine is not on the heap and has an entry.
    lone_slot: ManuallyDrop<T>,
    /// The first key and the first slot. The block has room for some slots, then for as many keys.
    heap: (NonNull<u8>, NonNull<u8>),
}

#[repr(C)]
union Extra<K: Copy> {
    lone_key: K,
    /// On the heap: how many entries fit before the first.
    front: u16,
}

/// # Safety
/// The slots must not be used again.
#[inline]
unsafe fn drop_slots<T: Slot>(slots: &mut [T]) {
    for slot in slots {
        if slot.owns_memory() {
            // SAFETY: the caller gives the slot up.
            unsafe { ptr::drop_in_place(slot) }
        }
    }
}

// SAFETY: a spine owns its entries, as a `Vec` does.
unsafe impl<K: Copy + Send, T: Slot + Send> Send for Spine<K, T> {}
// SAFETY: as above.
unsafe impl<K: Copy + Sync, T: Slot + Sync> Sync for Spine<K, T> {}

impl<K: Copy, T: Slot> Spine<K, T> {
    const ENTRY_SIZE: usize = size_of::<T>() + size_of::<K>();

    #[inline]
    pub const fn new() -> Self {
        const { assert!(align_of::<T>() <= ALIGN && size_of::<T>() % align_of::<K>() == 0) };
        let heap = (NonNull::dangling(), NonNull::dangling());
        Self {
            storage: Storage { heap },
            len: 0,
            extra: Extra { front: 0 },
            on_heap: false,
            note: [0; SPARSE as usize],
        }
    }

    /// The only entry, if it is held inline.
    #[inline(always)]
    pub fn lone(&self) -> Option<(K, &T)> {
        // SAFETY: a spine that is not on the heap and has an entry has initialized these fields.
        (!self.on_heap && self.len > 0)
            .then(|| unsafe { (self.extra.lone_key, &*self.storage.lone_slot) })
    }

    #[inline]
    pub fn note(&self) -> u8 {
        self.note.first().copied().unwrap_or(0)
    }

    #[inline]
    pub fn set_note(&mut self, note: u8) {
        self.note.fill(note);
    }

    #[inline(always)]
    pub fn is_on_heap(&self) -> bool {
        self.on_heap
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    #[inline]
    fn front(&self) -> usize {
        // SAFETY: `on_heap` says which field is in use.
        if self.on_heap && ROOM_IN_FRONT { unsafe { self.extra.front }.into() } else { 0 }
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        if !self.on_heap {
            return 1;
        }
        // SAFETY: `on_heap` says which field is in use.
        let (keys, slots) = unsafe { self.storage.heap };
        (keys.addr().get() - self.front() * size_of::<K>() - slots.addr().get()) / size_of::<T>()
            + self.front()
    }

    /// How many entries can be pushed.
    #[inline]
    pub fn spare(&self) -> usize {
        self.capacity() - self.front() - self.len()
    }

    pub fn heap_size(&self) -> usize {
        if self.on_heap { self.capacity() * Self::ENTRY_SIZE } else { 0 }
    }

    #[inline(always)]
    fn arrays_mut(&mut self) -> (*mut K, *mut T) {
        if !self.on_heap {
            return ((&raw mut self.extra).cast(), (&raw mut self.storage).cast());
        }
        // SAFETY: `on_heap` says which field is in use.
        let (keys, slots) = unsafe { self.storage.heap };
        (keys.as_ptr() as *mut K, slots.as_ptr() as *mut T)
    }

    #[inline]
    pub fn entries(&self) -> (&[K], &[T]) {
        // SAFETY: `on_heap` says which fields are in use, and the first `len` entries are initialized.
        unsafe {
            let (keys, slots): (*const K, *const T) = if self.on_heap {
                let (keys, slots) = self.storage.heap;
                (keys.as_ptr().cast(), slots.as_ptr().cast())
            } else {
                (&raw const self.extra.lone_key, (&raw const self.storage.lone_slot).cast())
            };
            (
                &*ptr::slice_from_raw_parts(keys, self.len()),
                &*ptr::slice_from_raw_parts(slots, self.len()),
            )
        }
    }

    #[inline(always)]
    pub fn keys(&self) -> &[K] {
        self.entries().0
    }

    #[inline(always)]
    pub fn slots(&self) -> &[T] {
        self.entries().1
    }

    #[inline(always)]
    pub fn slots_mut(&mut self) -> &mut [T] {
        self.entries_mut().1
    }

    #[inline(always)]
    pub fn entries_mut(&mut self) -> (&mut [K], &mut [T]) {
        let (len, (keys, slots)) = (self.len as usize, self.arrays_mut());
        // SAFETY: the first `len` keys and slots are initialized, and the two do not overlap.
        unsafe {
            (
                &mut *ptr::slice_from_raw_parts_mut(keys, len),
                &mut *ptr::slice_from_raw_parts_mut(slots, len),
            )
        }
    }

    /// Gives a new spine a block for `capacity` entries, which will start `front` from its start.
    #[inline(always)]
    fn allocate(&mut self, capacity: usize, front: usize) -> Result<(), AllocError> {
        require(self.len == 0 && !self.on_heap && front <= u16::MAX.into());
        require(front <= capacity && capacity <= 1 << 20);
        if capacity > 1 {
            let block = raw::allocate(capacity * Self::ENTRY_SIZE)?;
            let keys = capacity * size_of::<T>() + front * size_of::<K>();
            // SAFETY: both offsets are within the block.
            self.storage.heap = unsafe { (block.add(keys), block.add(front * size_of::<T>())) };
            (self.extra.front, self.on_heap) = (front as u16, true);
        }
        Ok(())
    }

    /// Moves the entries to a block for `capacity` of them, `front` from its start.
    fn reshape(&mut self, capacity: usize, front: usize) -> Result<(), AllocError> {
        let (len, front) = (self.len(), front.min(u16::MAX.into()));
        require(front + len <= capacity);
        if capacity == self.capacity() && self.on_heap && ROOM_IN_FRONT {
            // SAFETY: the entries fit in their new place.
            unsafe { self.move_head(len, front as isize - self.front() as isize) };
            return Ok(());
        }
        let mut moved = Self::new();
        moved.allocate(capacity, front)?;
        self.move_to(0, &mut moved);
        moved.note = self.note;
        *self = moved;
        Ok(())
    }

    /// Moves the entries from `at` on to the end of `other`, into room that was reserved.
    pub fn move_to(&mut self, at: usize, other: &mut Self) {
        require(at <= self.len() && self.len() - at <= other.spare());
        let (count, end) = (self.len() - at, other.len());
        let ((keys, slots), (other_keys, other_slots)) = (self.arrays_mut(), other.arrays_mut());
        // SAFETY: the room was just checked, and the old entries are forgotten below.
        unsafe {
            other_keys.add(end).copy_from_nonoverlapping(keys.add(at), count);
            other_slots.add(end).copy_from_nonoverlapping(slots.add(at), count);
        }
        (self.len, other.len) = (at as u32, (end + count) as u32);
    }

    /// Makes room to push `additional` more entries.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), AllocError> {
        if additional <= self.spare() { Ok(()) } else { self.make_room(0, additional) }
    }

    /// Makes at least that much room at each end: by centring the entries while an eighth is
    /// spare, and else by growing.
    #[inline(never)]
    fn make_room(&mut self, front: usize, back: usize) -> Result<(), AllocError> {
        let (len, needed) = (self.len(), front + self.len() + back);
        let is_centred = ROOM_IN_FRONT && (front > 0 || self.front() > 0);
        let is_roomy = is_centred && needed + len / 8 <= self.capacity();
        let grown = if (8..SHORT).contains(&len) { len + len / 2 } else { 2 * len };
        let capacity = if is_roomy { self.capacity() } else { needed.max(grown) };
        self.reshape(capacity, if is_centred { front + (capacity - needed) / 2 } else { 0 })
    }

    /// Moves the entries to the middle of a block for `capacity` of them, which must hold them.
    pub fn set_capacity(&mut self, capacity: usize) -> Result<(), AllocError> {
        self.reshape(capacity, if ROOM_IN_FRONT { (capacity - self.len()) / 2 } else { 0 })
    }

    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        if self.capacity() > self.len().max(1) { self.reshape(self.len(), 0) } else { Ok(()) }
    }

    /// Appends into room that was reserved.
    #[cfg_attr(for_speed, inline(always))]
    pub fn push(&mut self, key: K, slot: T) {
        self.push_with(key, || slot);
    }

    /// The same for a slot that is made in place. One that is passed goes through the stack, where
    /// it is stored in pieces, and the load that follows has to wait for those.
    #[inline(always)]
    pub fn push_with(&mut self, key: K, slot: impl FnOnce() -> T) {
        require(self.spare() > 0);
        let (len, (keys, slots)) = (self.len(), self.arrays_mut());
        // SAFETY: there is room, and the entry is written before `len` covers it.
        unsafe {
            keys.add(len).write(key);
            slots.add(len).write(slot());
        }
        self.len += 1;
    }

    /// Adds the entry at `index`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn insert(&mut self, index: usize, key: K, slot: T) -> Result<(), AllocError> {
        let len = self.len();
        require(index <= len);
        let moves_head = match (self.front(), self.spare()) {
            (1.., 0) if len < SHORT => true,
            (0, 1..) if len < SHORT => false,
            _ => ROOM_IN_FRONT && len >= TWO_ENDED_FROM && index < len / 2,
        };
        // SAFETY: each side is given room before it moves, and the hole is filled at once.
        unsafe {
            if moves_head {
                if self.front() == 0 {
                    self.make_room(1, 0)?;
                }
                self.move_head(index, -1);
                self.len += 1;
            } else {
                self.reserve(1)?;
                self.move_tail(index, index + 1);
            }
            self.write(index, key, slot);
        }
        Ok(())
    }

    /// Adds `count` default slots at `index`, into room that was reserved.
    pub fn insert_blanks(&mut self, index: usize, count: usize, key: K)
    where
        T: Default,
    {
        require(index <= self.len() && count <= self.spare());
        // SAFETY: the room was just checked, and the hole is filled at once.
        unsafe {
            self.move_tail(index, index + count);
            (index..index + count).for_each(|index| self.write(index, key, T::default()));
        }
    }

    /// Whether more than half of its block is spare.
    #[inline]
    pub fn is_roomy(&self) -> bool {
        self.on_heap && self.capacity() > 2 * self.len()
    }

    /// Moves to a smaller block if this one is roomy, and memory allows. It leaves room for half as
    /// many entries again, so that growing and shrinking cannot follow each other closely for long.
    #[inline]
    pub fn give_back(&mut self) {
        if self.is_roomy() {
            _ = self.reshape(self.len() + self.len() / 2, 0);
        }
    }

    /// Drops the entries in `range`, and gives room back.
    #[cfg_attr(for_speed, inline)]
    pub fn remove(&mut self, range: Range<usize>) {
        self.discard(range);
        self.give_back();
    }

    /// The same for the last entry.
    #[inline]
    pub fn remove_last(&mut self) {
        require(self.len > 0);
        self.len -= 1;
        // SAFETY: the slot is dropped once, as `len` now hides it.
        unsafe { drop_slots(slice::from_raw_parts_mut(self.arrays_mut().1.add(self.len()), 1)) };
        self.give_back();
    }

    /// Drops the entries in `range`, and keeps their room.
    #[cfg_attr(for_speed, inline)]
    pub fn discard(&mut self, range: Range<usize>) {
        require(range.start <= range.end && range.end <= self.len());
        let (len, count) = (mem::take(&mut self.len) as usize, range.end - range.start);
        let moves_head = ROOM_IN_FRONT && len >= TWO_ENDED_FROM && range.start < len - range.end;
        // SAFETY: the slots are dropped once, while `len` hides them, and then closed over.
        unsafe {
            let (_, slots) = self.arrays_mut();
            drop_slots(slice::from_raw_parts_mut(slots.add(range.start), count));
            if moves_head && self.front() + count <= u16::MAX.into() {
                self.move_head(range.start, count as isize);
                self.len = (len - count) as u32;
            } else {
                self.len = len as u32;
                self.move_tail(range.end, range.start);
            }
        }
    }

    /// # Safety
    /// There must be room at `index`. What was there is not dropped.
    #[inline]
    unsafe fn write(&mut self, index: usize, key: K, slot: T) {
        let (keys, slots) = self.arrays_mut();
        // SAFETY: the caller vouches for the room.
        unsafe {
            keys.add(index).write(key);
            slots.add(index).write(slot);
        }
    }

    /// Moves the start of the spine, and the first `count` entries with it, `by` places.
    ///
    /// # Safety
    /// The spine must be on the heap and the entries must fit. The caller corrects `len`.
    #[inline]
    unsafe fn move_head(&mut self, count: usize, by: isize) {
        let (keys, slots) = self.arrays_mut();
        // SAFETY: the caller vouches for the room.
        unsafe {
            if count > 0 {
                ptr::copy(keys, keys.offset(by), count);
                ptr::copy(slots, slots.offset(by), count);
            }
            self.storage.heap = (
                NonNull::new_unchecked(keys.offset(by).cast()),
                NonNull::new_unchecked(slots.offset(by).cast()),
            );
            self.extra.front = (self.extra.front as isize + by) as u16;
        }
    }

    /// Moves the entries from `from` on so that they start at `to`.
    ///
    /// # Safety
    /// They must fit, and any hole must be filled before the spine is used again.
    #[cfg_attr(for_speed, inline)]
    unsafe fn move_tail(&mut self, from: usize, to: usize) {
        let tail = self.len() - from;
        if tail > 0 && from != to {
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

impl<K: Copy, T: Slot> Drop for Spine<K, T> {
    #[cfg_attr(for_speed, inline)]
    fn drop(&mut self) {
        // SAFETY: the slots are initialized and not used again, and the block has this size.
        unsafe {
            drop_slots(self.slots_mut());
            if self.on_heap {
                let (_, slots) = self.storage.heap;
                raw::free(slots.sub(self.front() * size_of::<T>()), self.heap_size());
            }
        }
    }
}
