//! The only calls into the global allocator.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use core::fmt::{self, Display, Formatter};
use core::num::NonZeroUsize;
use core::ptr::NonNull;

/// Every block has this alignment, which allocators give without a slow path.
pub const ALIGN: usize = 8;

/// The allocator had no memory to give. Unless the method says otherwise, the set holds the values
/// that it held before the call. Needs the `alloc` feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AllocError {
    size: NonZeroUsize,
}

impl AllocError {
    #[cold]
    pub(super) fn new(size: usize) -> Self {
        Self { size: NonZeroUsize::new(size).unwrap_or(NonZeroUsize::MIN) }
    }
}

impl Display for AllocError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "out of memory: could not allocate {} bytes", self.size)
    }
}

impl core::error::Error for AllocError {}

/// How the ordinary API wraps the fallible one.
pub trait OrAbort<T> {
    fn or_abort(self) -> T;
}

impl<T> OrAbort<T> for Result<T, AllocError> {
    #[inline]
    fn or_abort(self) -> T {
        #[cold]
        fn abort(error: AllocError) -> ! {
            let Ok(layout) = layout(error.size.get()) else { panic!("capacity overflow") };
            handle_alloc_error(layout)
        }
        self.unwrap_or_else(|error| abort(error))
    }
}

#[inline]
fn layout(size: usize) -> Result<Layout, AllocError> {
    Layout::from_size_align(size, ALIGN)
        .ok()
        .filter(|_| size > 0)
        .ok_or_else(|| AllocError::new(size))
}

/// A new, uninitialized block.
#[inline]
pub fn allocate(size: usize) -> Result<NonNull<u8>, AllocError> {
    // SAFETY: `layout` refuses a size of zero.
    NonNull::new(unsafe { alloc(layout(size)?) }).ok_or_else(|| AllocError::new(size))
}

/// Resizes a block, keeping its contents. On failure the block is untouched.
///
/// # Safety
/// `block` must be live, from this module, and `old_size` bytes long.
#[inline]
pub unsafe fn resize(
    block: NonNull<u8>,
    old_size: usize,
    new_size: usize,
) -> Result<NonNull<u8>, AllocError> {
    // SAFETY: the caller vouches for the block, and `layout` checks the new size.
    let resized = unsafe { realloc(block.as_ptr(), layout(old_size)?, layout(new_size)?.size()) };
    NonNull::new(resized).ok_or_else(|| AllocError::new(new_size))
}

/// # Safety
/// `block` must be live, from this module, and `size` bytes long.
#[inline]
pub unsafe fn free(block: NonNull<u8>, size: usize) {
    // SAFETY: this is the layout that the block was allocated with.
    unsafe { dealloc(block.as_ptr(), Layout::from_size_align_unchecked(size, ALIGN)) }
}
