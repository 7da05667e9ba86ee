//! The allocation behind a payload, in bytes, so that all item types share one copy of this code.
//!
//! A block is `| spare | header | items | spare |`. With room at both ends, an edit moves only the
//! shorter side.

use core::ops::Range;
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicU32, Ordering};

use super::raw::{self, ALIGN, AllocError};
use super::require;
use crate::arch::tuning::{ROOM_IN_FRONT, SPARSE};

/// Bitsets start on a cache line, so that no vector access straddles two.
const BITSET_ALIGN: usize = if cfg!(any_vector) { 64 } else { ALIGN };

/// Shorter payloads keep their spare room at the back, as either side takes the same time to move.
const TWO_ENDED_FROM: usize = if ROOM_IN_FRONT { 128 } else { usize::MAX };

/// Payloads shrink no further than this many bytes, which is one item more than a slot holds.
const LEAST_ROOM: usize = 16;

/// What a block needs to know of its items' type: the size, and whether they are a bitset's words.
#[derive(Clone, Copy)]
pub struct Item(usize);

impl Item {
    const WORD_SIZE: usize = 8;
    /// Marks a sparse set's values, which can be as large as words.
    const ALIGNED: usize = 16;

    pub const fn of<T>() -> Self {
        assert!(size_of::<T>() <= Self::WORD_SIZE);
        Self(size_of::<T>() + if align_of::<T>() > 1 && SPARSE { Self::ALIGNED } else { 0 })
    }

    #[inline(always)]
    fn size(self) -> usize {
        if SPARSE { self.0 % Self::ALIGNED } else { self.0 }
    }

    #[inline(always)]
    fn is_word(self) -> bool {
        self.0 == Self::WORD_SIZE
    }
}

/// Stands at the last multiple of its alignment that leaves it before the items.
///
/// Nothing may refer to a whole header: once an owner has given up its count, another thread may
/// free it, and only a reference to the atomic itself may still be alive then.
#[repr(C, align(8))]
struct Header {
    owners: AtomicU32,
    /// How far the items are from the start of the allocation.
    lead: u32,
}

/// A payload without its item type. Twelve bytes, so that a slot has four to spare. The slot reads
/// these fields directly, so their order is fixed.
///
/// # Safety
/// Each method that takes an `item` needs the one that `allocate` got, and every method
/// needs a count that has not been released.
#[repr(C, packed(4))]
pub struct RawPayload {
    pub(super) len: u16,
    /// Counted from the first item.
    pub(super) capacity: u16,
    pub(super) items: NonNull<u8>,
}

impl RawPayload {
    /// A block for `capacity` items, with room for `front` more before them.
    #[cfg_attr(for_speed, inline)]
    pub(super) fn allocate(item: Item, front: usize, capacity: usize) -> Result<Self, AllocError> {
        const { assert!(size_of::<Header>() == ALIGN) };
        require(front + capacity <= u16::MAX.into());
        let is_bitset = item.is_word();
        let mut lead = if is_bitset { BITSET_ALIGN } else { ALIGN + front * item.size() };
        let block = raw::allocate(lead + capacity * item.size())?;
        if is_bitset {
            lead -= block.addr().get() % BITSET_ALIGN;
        }
        // SAFETY: the block is 8-aligned and `lead` is at least 8, so the header lies within it.
        unsafe {
            let payload = Self { len: 0, capacity: capacity as u16, items: block.add(lead) };
            payload.write_header(lead);
            Ok(payload)
        }
    }

    #[inline(always)]
    fn header(&self) -> *mut Header {
        let items = { self.items }.as_ptr();
        let padding = if ROOM_IN_FRONT { items as usize % ALIGN } else { 0 };
        items.wrapping_sub(ALIGN + padding).cast()
    }

    #[inline]
    unsafe fn write_header(&self, lead: usize) {
        // SAFETY: the caller is the only owner, and leaves room for a header before the items.
        unsafe { self.header().write(Header { owners: AtomicU32::new(1), lead: lead as u32 }) }
    }

    #[inline]
    fn lead(&self) -> usize {
        // SAFETY: the header lives as long as any owner, and only a sole owner writes `lead`.
        unsafe { (*self.header()).lead as usize }
    }

    #[inline(always)]
    pub(super) fn is_unique(&self) -> bool {
        // SAFETY: the header lives as long as any owner.
        unsafe { (*self.header()).owners.load(Ordering::Acquire) == 1 }
    }

    #[inline]
    pub(super) fn heap_size(&self, item: Item) -> usize {
        let lead = if item.is_word() { BITSET_ALIGN } else { self.lead() };
        lead + usize::from(self.capacity) * item.size()
    }

    /// How many more items fit before the first.
    #[inline]
    pub(super) fn front_room(&self, item: Item) -> usize {
        if !ROOM_IN_FRONT || item.is_word() { 0 } else { (self.lead() - ALIGN) / item.size() }
    }

    /// Another owner, unless the target has no atomic way to count one or the count nears overflow.
    #[inline]
    pub(super) fn share(&self) -> Option<Self> {
        #[cfg(target_has_atomic = "32")]
        {
            // SAFETY: the header lives as long as any owner.
            let owners = unsafe { &(*self.header()).owners };
            if owners.fetch_add(1, Ordering::Relaxed) < u32::MAX / 2 {
                return Some(Self { ..*self });
            }
            owners.fetch_sub(1, Ordering::Relaxed);
        }
        None
    }

    /// Gives up this owner's count, and frees the block if it was the last.
    #[cfg_attr(for_speed, inline)]
    pub(super) unsafe fn release(&mut self, item: Item) {
        #[cfg(target_has_atomic = "32")]
        if !self.is_unique() {
            // SAFETY: the count is held until this very operation, and no reference outlives it.
            if unsafe { (*self.header()).owners.fetch_sub(1, Ordering::Release) } != 1 {
                return;
            }
            // SAFETY: this was the last owner. A fence would order as well as this load, but
            // ThreadSanitizer does not understand fences.
            unsafe { (*self.header()).owners.load(Ordering::Acquire) };
        }
        // SAFETY: no other owner is left, and `lead` leads back to the start of the allocation.
        unsafe { raw::free({ self.items }.sub(self.lead()), self.heap_size(item)) }
    }

    /// Moves the items to a block of another shape, which this payload then owns alone.
    pub(super) unsafe fn reshape(
        &mut self,
        item: Item,
        front: usize,
        capacity: usize,
    ) -> Result<(), AllocError> {
        require(usize::from(self.len) <= capacity && capacity <= u16::MAX.into());
        // SAFETY: the new block has room for the items, and the old count is released once.
        unsafe {
            let moved = Self { len: self.len, ..Self::allocate(item, front, capacity)? };
            { moved.items }
                .copy_from_nonoverlapping(self.items, usize::from(self.len) * item.size());
            core::mem::replace(self, moved).release(item);
        }
        Ok(())
    }

    /// Moves the items to a smaller block if two thirds of this one are spare, and memory allows. It
    /// leaves room for half as many again, so the next move is as many edits away.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    pub(super) unsafe fn give_back(&mut self, item: Item) {
        let used = usize::from(self.len) * item.size();
        let (most, room) =
            if used < LEAST_ROOM { (LEAST_ROOM, LEAST_ROOM) } else { (3 * used, used + used / 2) };
        if self.lead() + usize::from(self.capacity) * item.size() > ALIGN + most {
            // SAFETY: the caller's contract is the same.
            _ = unsafe { self.reshape(item, 0, room / item.size()) };
        }
    }

    /// Replaces `range`, which must lie within the items, with `count` uninitialized ones, and
    /// returns the first. Spare room is added for growth, up to `usual_limit` items.
    #[cfg_attr(small_flash, inline(never))]
    #[cfg_attr(for_speed, inline(always))]
    pub(super) unsafe fn open_gap(
        &mut self,
        item: Item,
        range: Range<usize>,
        count: usize,
        usual_limit: usize,
    ) -> Result<*mut u8, AllocError> {
        let (old_len, head) = (self.len as usize, range.start);
        let (tail, len) = (old_len - range.end, old_len - (range.end - head) + count);
        // SAFETY: a side is moved only by a sole owner, and only as far as there is room for it.
        // The header is rewritten after the head has moved, below the head's new place.
        unsafe {
            let fits = |this: &Self| len <= this.capacity as usize;
            let fits_in_front = |this: &Self| len <= old_len + this.front_room(item);
            if !(self.is_unique() && (fits(self) || fits_in_front(self))) {
                self.make_room(item, len, head, usual_limit)?;
            }
            let mut items = { self.items }.as_ptr();
            let prefers_front = old_len * item.size() >= TWO_ENDED_FROM && head < tail;
            if ROOM_IN_FRONT && (!fits(self) || (prefers_front && fits_in_front(self))) {
                let shift = old_len as isize - len as isize;
                let lead = self.lead().wrapping_add_signed(shift * item.size() as isize);
                let moved = items.offset(shift * item.size() as isize);
                if head > 0 {
                    ptr::copy(items, moved, head * item.size());
                }
                (items, self.items) = (moved, NonNull::new_unchecked(moved));
                self.capacity = (self.capacity as isize - shift) as u16;
                self.write_header(lead);
            } else if tail > 0 && len != old_len {
                ptr::copy(
                    items.add(range.end * item.size()),
                    items.add((head + count) * item.size()),
                    tail * item.size(),
                );
            }
            self.len = len as u16;
            Ok(items.add(head * item.size()))
        }
    }

    /// Makes `len` items fit, with the spare room at the end where the edit at `index` suggests
    /// that more will come.
    #[inline(never)]
    unsafe fn make_room(
        &mut self,
        item: Item,
        len: usize,
        index: usize,
        usual_limit: usize,
    ) -> Result<(), AllocError> {
        let old_len = usize::from(self.len);
        let needed = len.max(old_len);
        let growth = match len {
            _ if len <= old_len => 0,
            ..128 => len,
            _ => len / 2,
        };
        let spare = growth.min(usual_limit.saturating_sub(needed));
        let front = match index {
            _ if old_len * item.size() < TWO_ENDED_FROM || index == old_len => 0,
            0 => spare,
            _ => spare / 2,
        };
        // SAFETY: the caller's contract is the same.
        unsafe { self.reshape(item, front, needed + spare - front) }
    }
}
