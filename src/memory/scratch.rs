//! Working room for one operation, so that results can be allocated at their exact size.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use bytemuck::Pod;

use super::{AllocError, with_capacity};
use crate::arch::Uninit;

const STACK_BYTES: usize = if cfg!(small_stack) { 96 } else { 2048 };
/// Enough for any array result, so that one operation seldom allocates twice.
const FIRST_HEAP_BYTES: usize = if cfg!(small_stack) { 0 } else { 8192 + 128 };

/// Lends uninitialized memory: from the stack if little is asked for, else from one heap block.
pub struct Scratch {
    stack: MaybeUninit<[u8; STACK_BYTES]>,
    heap: Vec<u8>,
}

impl Scratch {
    #[inline(always)]
    pub fn new() -> Self {
        Self { stack: MaybeUninit::uninit(), heap: Vec::new() }
    }

    #[inline(always)]
    pub fn room<T: Pod>(&mut self, len: usize) -> Result<&mut Uninit<T>, AllocError> {
        const { assert!(align_of::<T>() == 1) };
        let size = len.saturating_mul(size_of::<T>());
        let start = if size <= STACK_BYTES {
            self.stack.as_mut_ptr().cast::<u8>()
        } else {
            if size > self.heap.capacity() {
                self.grow(size)?;
            }
            self.heap.as_mut_ptr()
        };
        // SAFETY: `start` has `size` bytes that only this borrow can reach; `T` needs no alignment.
        Ok(unsafe { core::slice::from_raw_parts_mut(start.cast(), len) })
    }

    fn grow(&mut self, size: usize) -> Result<(), AllocError> {
        // Freed first, so that a small heap need not hold both.
        self.heap = Vec::new();
        self.heap = with_capacity(if size < FIRST_HEAP_BYTES { FIRST_HEAP_BYTES } else { size })?;
        Ok(())
    }
}
