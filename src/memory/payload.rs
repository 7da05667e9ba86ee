//! A container's heap data: a small vector that large payloads share copy-on-write.

use core::mem::MaybeUninit;
use core::ops::{Deref, Range};
use core::ptr::{self, NonNull};
use core::slice;
use core::sync::atomic::{AtomicU32, Ordering, fence};

use bytemuck::Pod;

use super::raw::{self, ALIGN, AllocError};
use crate::arch::{BLOCK_WORDS, Block, Le64};

/// Payloads of at least this many bytes are shared; smaller ones are copied, so that threads do not
/// fight over counters. OR on census1881 is 3% faster at 64, 14% slower at 1024, and 2.5 times
/// slower with no sharing.
const SHARED_BYTES: usize = 256;

/// Bitsets start on a cache line, so that no vector access straddles two.
const BITSET_ALIGN: usize = if cfg!(any_vector) { 64 } else { ALIGN };

/// Stands just before the items.
#[repr(C, align(8))]
struct Header {
    owners: AtomicU32,
    /// How far the items are from the start of the allocation.
    lead: u32,
}

impl Header {
    /// Adds an owner, unless the target has no atomic way to or the count nears overflow.
    #[cfg_attr(for_speed, inline(always))]
    fn try_acquire(&self) -> bool {
        #[cfg(target_has_atomic = "32")]
        {
            if self.owners.fetch_add(1, Ordering::Relaxed) < u32::MAX / 2 {
                return true;
            }
            self.owners.fetch_sub(1, Ordering::Relaxed);
        }
        false
    }

    #[inline(always)]
    fn is_unique(&self) -> bool {
        self.owners.load(Ordering::Acquire) == 1
    }

    /// Removes an owner, and tells whether it was the last.
    #[cfg_attr(for_speed, inline(always))]
    fn release(&self) -> bool {
        #[cfg(target_has_atomic = "32")]
        if !self.is_unique() && self.owners.fetch_sub(1, Ordering::Release) != 1 {
            return false;
        }
        fence(Ordering::Acquire);
        true
    }
}

/// Up to 65535 items in one allocation. Twelve bytes, so that a slot has four to spare.
#[repr(C, packed(4))]
pub struct Payload<T: Pod> {
    len: u16,
    capacity: u16,
    items: NonNull<T>,
}

// SAFETY: the items are plain data, are written only by a sole owner, and the count is atomic.
unsafe impl<T: Pod> Send for Payload<T> {}
// SAFETY: as above.
unsafe impl<T: Pod> Sync for Payload<T> {}

impl<T: Pod> Payload<T> {
    const ITEM_ALIGN: usize =
        if size_of::<T>() == size_of::<Le64>() { BITSET_ALIGN } else { ALIGN };

    /// The header and any padding fit in `ITEM_ALIGN` bytes.
    #[inline(always)]
    fn block_size(capacity: u16) -> usize {
        Self::ITEM_ALIGN + usize::from(capacity) * size_of::<T>()
    }

    #[inline]
    fn with_capacity(capacity: usize) -> Result<Self, AllocError> {
        const { assert!(size_of::<Header>() == ALIGN && align_of::<T>() == 1) };
        let capacity = u16::try_from(capacity).expect("a payload has at most 65535 items");
        let block = raw::allocate(Self::block_size(capacity))?;
        let lead = Self::ITEM_ALIGN
            - if Self::ITEM_ALIGN > ALIGN { block.addr().get() % Self::ITEM_ALIGN } else { 0 };
        // SAFETY: the block is 8-aligned, so `lead` is a multiple of 8 in `8..=ITEM_ALIGN`.
        let items = unsafe {
            let items = block.add(lead);
            items
                .cast::<Header>()
                .sub(1)
                .write(Header { owners: AtomicU32::new(1), lead: lead as u32 });
            items
        };
        Ok(Self { len: 0, capacity, items: items.cast() })
    }

    /// The parts, end to end, with room for at least `capacity` items.
    #[inline]
    pub fn concat<const N: usize>(parts: [&[T]; N], capacity: usize) -> Result<Self, AllocError> {
        let mut payload =
            Self::with_capacity(capacity.max(parts.iter().map(|part| part.len()).sum()))?;
        for part in parts {
            // SAFETY: the new block has room for all the parts.
            unsafe {
                payload
                    .start()
                    .add(payload.len.into())
                    .copy_from_nonoverlapping(part.as_ptr(), part.len())
            };
            payload.len += part.len() as u16;
        }
        Ok(payload)
    }

    #[inline]
    pub fn copy_of(items: &[T]) -> Result<Self, AllocError> {
        Self::concat([items], 0)
    }

    #[inline(always)]
    fn start(&self) -> *mut T {
        { self.items }.as_ptr()
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: `with_capacity` wrote it there, and it lives as long as any owner.
        unsafe { &*self.start().cast::<Header>().sub(1) }
    }

    #[inline(always)]
    fn block(&self) -> NonNull<u8> {
        // SAFETY: `lead` leads back to the start of the allocation.
        unsafe { { self.items }.cast::<u8>().sub(self.header().lead as usize) }
    }

    #[inline(always)]
    pub fn is_unique(&self) -> bool {
        self.header().is_unique()
    }

    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.capacity.into()
    }

    pub fn heap_size(&self) -> usize {
        Self::block_size(self.capacity)
    }

    #[inline]
    pub fn try_clone(&self) -> Result<Self, AllocError> {
        if size_of_val::<[T]>(self) >= SHARED_BYTES && self.header().try_acquire() {
            Ok(Self { len: self.len, capacity: self.capacity, items: self.items })
        } else {
            Self::copy_of(self)
        }
    }

    /// The items, copied first if another owner has them too.
    #[inline]
    pub fn make_mut(&mut self) -> Result<&mut [T], AllocError> {
        if !self.is_unique() {
            *self = Self::copy_of(self)?;
        }
        // SAFETY: this is the only owner, and the first `len` items are initialized.
        Ok(unsafe { slice::from_raw_parts_mut(self.start(), self.len.into()) })
    }

    /// Moves the items to a block of another capacity, which this payload then owns alone.
    fn set_capacity(&mut self, capacity: u16) -> Result<(), AllocError> {
        assert!(capacity >= self.len);
        if Self::ITEM_ALIGN > ALIGN || !self.is_unique() {
            *self = Self::concat([self], capacity.into())?;
            return Ok(());
        }
        // SAFETY: this is the block's only owner. Without padding, the header moves along with it.
        self.items = unsafe {
            raw::resize(self.block(), self.heap_size(), Self::block_size(capacity))?
                .add(ALIGN)
                .cast()
        };
        self.capacity = capacity;
        Ok(())
    }

    /// Replaces `range` with `new`. Spare room is added for growth, up to `usual_limit` items.
    #[cfg_attr(for_speed, inline(always))]
    pub fn splice(
        &mut self,
        range: Range<usize>,
        new: &[T],
        usual_limit: usize,
    ) -> Result<(), AllocError> {
        let tail = self[range.end..].len();
        let len = self.len() - self[range.clone()].len() + new.len();
        if len > self.capacity() || !self.is_unique() {
            self.make_room(len, usual_limit)?;
        }
        // SAFETY: this is the only owner, with room for the old and the new length; `range` was
        // checked above, and `new` cannot borrow from a payload that is borrowed mutably.
        unsafe {
            let gap = self.start().add(range.start);
            if tail > 0 {
                ptr::copy(self.start().add(range.end), gap.add(new.len()), tail);
            }
            gap.copy_from_nonoverlapping(new.as_ptr(), new.len());
        }
        self.len = len as u16;
        Ok(())
    }

    #[inline(never)]
    fn make_room(&mut self, len: usize, usual_limit: usize) -> Result<(), AllocError> {
        let roomy = if len <= self.len() {
            self.len()
        } else if len < 128 {
            2 * len
        } else {
            len + len / 2
        };
        let capacity = roomy.min(usual_limit).max(len).max(self.len());
        self.set_capacity(u16::try_from(capacity).expect("a payload has at most 65535 items"))
    }

    /// Gives up spare room. A shared payload is left alone, as a copy would only add memory.
    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        if self.capacity > self.len && self.is_unique() {
            self.set_capacity(self.len)
        } else {
            Ok(())
        }
    }
}

impl Payload<Le64> {
    /// A bitset that `fill` writes. `fill` proves that it did by returning the same block.
    #[cfg_attr(for_speed, inline(always))]
    pub fn build_block<R>(
        fill: impl FnOnce(&mut MaybeUninit<Block>) -> (&mut Block, R),
    ) -> Result<(Self, R), AllocError> {
        let mut payload = Self::with_capacity(BLOCK_WORDS)?;
        // SAFETY: the new allocation has room for a block, and nothing else refers to it.
        let (filled, result) = fill(unsafe { &mut *payload.start().cast() });
        assert!(ptr::eq(filled.as_ptr(), payload.start()));
        payload.len = BLOCK_WORDS as u16;
        Ok((payload, result))
    }

    /// A bitset with no bit set.
    #[inline]
    pub fn zeroed_block() -> Result<Self, AllocError> {
        let mut payload = Self::with_capacity(BLOCK_WORDS)?;
        // SAFETY: the new allocation has room for a block, and zeros are valid words.
        unsafe { payload.start().write_bytes(0, BLOCK_WORDS) };
        payload.len = BLOCK_WORDS as u16;
        Ok(payload)
    }

    #[inline(always)]
    pub fn as_block(&self) -> &Block {
        self.first_chunk().expect("a bitset is a whole block")
    }

    #[inline(always)]
    pub fn block_mut(&mut self) -> Result<&mut Block, AllocError> {
        Ok(self.make_mut()?.first_chunk_mut().expect("a bitset is a whole block"))
    }
}

/// A payload's fields, for reading a slot without knowing what it holds.
#[repr(C, packed(4))]
pub struct RawPayload {
    pub len: u16,
    capacity: u16,
    pub items: *const u8,
}

impl<T: Pod> Deref for Payload<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items are initialized, and none is written while shared.
        unsafe { slice::from_raw_parts(self.start(), self.len.into()) }
    }
}

impl<T: Pod> Drop for Payload<T> {
    #[inline]
    fn drop(&mut self) {
        if self.header().release() {
            // SAFETY: this was the last owner, and all owners agree on the capacity.
            unsafe { raw::free(self.block(), self.heap_size()) }
        }
    }
}
