//! A container's heap data: a small vector that large payloads share copy-on-write.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, Range};
use core::{ptr, slice};

use bytemuck::Pod;

use super::{AllocError, Item, RawPayload};
use super::{bug, require};
use crate::arch::{BLOCK_WORDS, Block, Le64, Writer};

/// Payloads of at least this many bytes are shared; smaller ones are copied, so that threads do not
/// fight over counters. OR on census1881 is 3% faster at 64, 14% slower at 1024, and 2.5 times
/// slower with no sharing.
const SHARED_BYTES: usize = 256;

/// Up to 65535 items in one allocation. The first `len` are initialized. Items lie at a multiple of
/// their size from the start of an aligned block, and so are aligned too.
#[repr(transparent)]
pub struct Payload<T: Pod>(RawPayload, PhantomData<T>);

// SAFETY: the items are plain data, are written only by a sole owner, and the count is atomic.
unsafe impl<T: Pod> Send for Payload<T> {}
// SAFETY: as above.
unsafe impl<T: Pod> Sync for Payload<T> {}

impl<T: Pod> Payload<T> {
    const ITEM: Item = Item::of::<T>();

    #[inline]
    fn with_capacity(capacity: usize) -> Result<Self, AllocError> {
        Ok(Self(RawPayload::allocate(Self::ITEM, 0, capacity)?, PhantomData))
    }

    /// A copy of `items`, with room for at least `capacity`.
    #[inline]
    pub fn with_room(items: &[T], capacity: usize) -> Result<Self, AllocError> {
        let mut payload = Self::with_capacity(capacity.max(items.len()))?;
        // SAFETY: the new block has room for the items.
        unsafe { payload.start().copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        payload.0.len = items.len() as u16;
        Ok(payload)
    }

    #[inline]
    pub fn copy_of(items: &[T]) -> Result<Self, AllocError> {
        Self::with_room(items, 0)
    }

    /// Up to `capacity` items, which `fill` writes.
    #[inline]
    pub fn build(
        capacity: usize,
        fill: impl FnOnce(&mut Writer<'_, T>),
    ) -> Result<Self, AllocError> {
        let mut payload = Self::with_capacity(capacity)?;
        // SAFETY: the new block has that much room, and nothing else refers to it.
        let room = unsafe { slice::from_raw_parts_mut(payload.start().cast(), capacity) };
        payload.0.len = Writer::fill(room, fill) as u16;
        Ok(payload)
    }

    #[inline(always)]
    fn start(&self) -> *mut T {
        { self.0.items }.as_ptr() as *mut T
    }

    #[inline]
    pub fn is_unique(&self) -> bool {
        self.0.is_unique()
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.0.capacity.into()
    }

    /// Makes sure that `count` more items fit before the first, or else after the last. If they do not,
    /// both ends get room for that many and an eighth of the items.
    #[inline]
    pub fn reserve_at(&mut self, is_front: bool, count: usize) -> Result<(), AllocError> {
        let (len, spare) = (self.len(), self.len() / 8 + count);
        if count <= if is_front { self.0.front_room(Self::ITEM) } else { self.capacity() - len } {
            return Ok(());
        }
        // SAFETY: the item is this payload's own.
        unsafe { self.0.reshape(Self::ITEM, spare, len + spare) }
    }

    pub fn heap_size(&self) -> usize {
        self.0.heap_size(Self::ITEM)
    }

    #[inline]
    pub fn try_clone(&self) -> Result<Self, AllocError> {
        match (size_of_val::<[T]>(self) >= SHARED_BYTES).then(|| self.0.share()).flatten() {
            Some(shared) => Ok(Self(shared, PhantomData)),
            None => Self::copy_of(self),
        }
    }

    /// The items, unless another owner has them too.
    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut [T]> {
        if !self.0.is_unique() {
            return None;
        }
        // SAFETY: this is the only owner.
        Some(unsafe { &mut *ptr::slice_from_raw_parts_mut(self.start(), self.0.len as usize) })
    }

    /// The items, copied first if another owner has them too.
    #[inline]
    pub fn make_mut(&mut self) -> Result<&mut [T], AllocError> {
        // SAFETY: the item is this payload's own, and afterwards this is the only owner.
        unsafe {
            if !self.is_unique() {
                self.0.reshape(Self::ITEM, 0, self.len())?;
            }
            Ok(slice::from_raw_parts_mut(self.start(), self.len()))
        }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.0.len = self.len().min(len) as u16;
    }

    /// Appends `item`, if that takes no allocation.
    #[inline(always)]
    pub fn push_in_place(&mut self, item: T) -> bool {
        let fits = self.0.len < self.0.capacity && self.0.is_unique();
        if fits {
            // SAFETY: this is the only owner, and there is room.
            unsafe { *self.start().wrapping_add(self.0.len as usize) = item };
            self.0.len += 1;
        }
        fits
    }

    /// Replaces `range` with `item(0)` to `item(count - 1)`. Spare room is added for growth, up to
    /// `usual_limit` items.
    #[cfg_attr(for_speed, inline(always))]
    pub fn splice_with(
        &mut self,
        range: Range<usize>,
        count: usize,
        usual_limit: usize,
        item: impl Fn(usize) -> T,
    ) -> Result<(), AllocError> {
        require(range.start <= range.end && range.end <= self.0.len as usize && count <= 1 << 16);
        // SAFETY: the range was just checked. The gap is filled before `len` covers it again.
        unsafe {
            let gap = self.0.open_gap(Self::ITEM, range, count, usual_limit)? as *mut T;
            let (len, mut index) = (self.0.len, 0);
            self.0.len = 0;
            while index < count {
                *gap.add(index) = item(index);
                index += 1;
            }
            self.0.len = len;
        }
        Ok(())
    }

    /// As `splice_with`, with a copy of `new`.
    pub fn splice(
        &mut self,
        range: Range<usize>,
        new: &[T],
        usual_limit: usize,
    ) -> Result<(), AllocError> {
        require(self.get(range.clone()).is_some());
        // SAFETY: the range was just checked, and `new` cannot borrow from a sole owner that is
        // borrowed mutably.
        unsafe {
            let gap = self.0.open_gap(Self::ITEM, range, new.len(), usual_limit)?;
            gap.cast::<T>().copy_from_nonoverlapping(new.as_ptr(), new.len());
        }
        Ok(())
    }

    /// Gives up spare room once most is spare. It is not for bitsets, and cannot fail.
    #[inline(always)]
    pub fn give_back(&mut self) {
        // SAFETY: the item is this payload's own.
        unsafe { self.0.give_back(Self::ITEM) }
    }

    /// Gives up spare room. A shared payload is left alone, as a copy would only add memory.
    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        if self.capacity() + self.0.front_room(Self::ITEM) == self.len() || !self.is_unique() {
            return Ok(());
        }
        // SAFETY: the item is this payload's own.
        unsafe { self.0.reshape(Self::ITEM, 0, self.len()) }
    }
}

impl Payload<Le64> {
    /// A bitset that `fill` writes. `fill` proves that it did by returning the same block.
    #[inline]
    pub fn build_block<R>(
        fill: impl FnOnce(&mut MaybeUninit<Block>) -> (&mut Block, R),
    ) -> Result<(Self, R), AllocError> {
        let mut payload = Self::with_capacity(BLOCK_WORDS)?;
        // SAFETY: the new allocation has room for a block, and nothing else refers to it.
        let (filled, result) = fill(unsafe { &mut *payload.start().cast() });
        require(ptr::eq(filled.as_ptr(), payload.start()));
        payload.0.len = BLOCK_WORDS as u16;
        Ok((payload, result))
    }

    /// A bitset with no bit set.
    #[inline]
    pub fn zeroed_block() -> Result<Self, AllocError> {
        let mut payload = Self::with_capacity(BLOCK_WORDS)?;
        // SAFETY: the new allocation has room for a block, and zeros are valid words.
        unsafe { payload.start().write_bytes(0, BLOCK_WORDS) };
        payload.0.len = BLOCK_WORDS as u16;
        Ok(payload)
    }

    #[inline]
    pub fn as_block(&self) -> &Block {
        self.first_chunk().unwrap_or_else(|| bug())
    }

    #[inline]
    pub fn block_mut(&mut self) -> Result<&mut Block, AllocError> {
        Ok(self.make_mut()?.first_chunk_mut().unwrap_or_else(|| bug()))
    }
}

impl<T: Pod> Deref for Payload<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items are initialized, and none is written while shared.
        unsafe { &*ptr::slice_from_raw_parts(self.start(), self.0.len as usize) }
    }
}

impl<T: Pod> Drop for Payload<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the item is this payload's own, and it is not used again.
        unsafe { self.0.release(Self::ITEM) }
    }
}
