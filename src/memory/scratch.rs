//! Working room for one operation, so that results can be allocated at their exact size.

use core::mem::MaybeUninit;
use core::ptr::NonNull;

use bytemuck::Pod;

use super::raw::{self, AllocError};
use crate::arch::Uninit;
use crate::arch::tuning::SMALL_MEMORY;

/// Unoptimized code keeps several copies of a value in one frame.
const STACK_BYTES: usize = if SMALL_MEMORY || !cfg!(optimized) { 16 } else { 2048 };
/// Where memory is plentiful, enough for any array result, so that one operation seldom allocates twice.
const FIRST_HEAP_BYTES: usize = if SMALL_MEMORY { 64 } else { 8192 + 128 };

/// Lends uninitialized memory: from the stack if little is asked for, else from one heap block.
// In this order no zero borders `stack`, which LLVM would otherwise clear along with it.
#[repr(C)]
#[cfg_attr(sparse, repr(align(8)))]
pub struct Scratch {
    stack: MaybeUninit<[u8; STACK_BYTES]>,
    heap: NonNull<u8>,
    /// Zero while there is no block.
    heap_size: usize,
}

impl Scratch {
    #[inline]
    pub fn new() -> Self {
        Self { stack: MaybeUninit::uninit(), heap: NonNull::dangling(), heap_size: 0 }
    }

    #[cfg_attr(for_speed, inline)]
    pub fn room<T: Pod>(&mut self, len: usize) -> Result<&mut Uninit<T>, AllocError> {
        super::require(align_of::<T>() <= align_of::<Self>());
        let size = len.saturating_mul(size_of::<T>());
        let start = if size <= STACK_BYTES {
            self.stack.as_mut_ptr().cast::<u8>()
        } else {
            if size > self.heap_size {
                self.grow(size)?;
            }
            self.heap.as_ptr()
        };
        // SAFETY: `start` has `size` bytes that only this borrow can reach. A heap block is as aligned
        // as `Self`, which `stack` starts.
        Ok(unsafe { core::slice::from_raw_parts_mut(start.cast(), len) })
    }

    fn grow(&mut self, size: usize) -> Result<(), AllocError> {
        // Freed first, so that a small heap need not hold both.
        self.free();
        let size = size.max(FIRST_HEAP_BYTES);
        (self.heap, self.heap_size) = (raw::allocate(size)?, size);
        Ok(())
    }

    #[inline]
    fn free(&mut self) {
        if let size @ 1.. = core::mem::take(&mut self.heap_size) {
            // SAFETY: `grow` allocated the block with this size, and it is now forgotten.
            unsafe { raw::free(self.heap, size) }
        }
    }
}

impl Drop for Scratch {
    #[inline]
    fn drop(&mut self) {
        self.free();
    }
}
