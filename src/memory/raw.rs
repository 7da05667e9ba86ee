//! The only calls into the global allocator.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};
use core::num::NonZeroUsize;
use core::ptr::NonNull;

/// Every block has this alignment, which allocators give without a slow path.
pub const ALIGN: usize = 8;

/// The allocator had no memory to give. The set holds the values that it held before the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AllocError {
    size: NonZeroUsize,
}

impl AllocError {
    #[cold]
    fn new(size: usize) -> Self {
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
    #[cfg_attr(for_speed, inline(always))]
    fn or_abort(self) -> T {
        #[cold]
        fn abort(error: AllocError) -> ! {
            handle_alloc_error(layout(error.size.get()).expect("capacity overflow"))
        }
        self.unwrap_or_else(|error| abort(error))
    }
}

#[cfg_attr(for_speed, inline(always))]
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

fn vec_error<T>(len: usize) -> AllocError {
    AllocError::new(len.saturating_mul(size_of::<T>()))
}

/// An empty vector with room for exactly `capacity` items.
pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, AllocError> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| vec_error::<T>(capacity))?;
    Ok(items)
}

/// Makes room for `additional` more items, with amortized growth.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<(), AllocError> {
    items
        .try_reserve(additional)
        .map_err(|_| vec_error::<T>(items.len().saturating_add(additional)))
}

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), AllocError> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}
