//! Takes blocks of raw memory from the global allocator, and gives them back.
//!
//! `AllocError` is here too. It says that a block was refused, or that a call would add more values than
//! one may.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use core::fmt::{self, Display, Formatter};
use core::num::NonZeroUsize;
use core::ptr::NonNull;

/// Every block has this alignment, which allocators give without a slow path.
pub const ALIGN: usize = 8;

/// One call adds no more values than this to a set. They take 600 MB.
pub const MOST_NEW_VALUES: u64 = 1 << 56;

/// The allocator had no memory to give, or the call [would have taken too much](Self::exceeds_limit).
/// Unless the method says otherwise, the set holds the values that it held before the call. Needs the
/// `alloc` feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AllocError {
    size: NonZeroUsize,
}

impl AllocError {
    pub(crate) const PAST_LIMIT: Self = Self { size: NonZeroUsize::MAX };

    /// Whether the call was refused because it would have added more than 2^56 values to a
    /// [`RoaringTreemap`](crate::RoaringTreemap). More memory would not help.
    ///
    /// ```
    /// let mut set = uproar::RoaringTreemap::new();
    /// assert!(set.try_insert_range(..).unwrap_err().exceeds_limit());
    /// ```
    #[inline]
    #[must_use]
    pub fn exceeds_limit(&self) -> bool {
        *self == Self::PAST_LIMIT
    }

    /// For the ordinary form of a call that has the limit. It is no part of `or_abort`, so that
    /// programs without such a call do not link the message.
    #[inline]
    pub(crate) fn panic_if_past_limit(self) -> Self {
        assert!(!self.exceeds_limit(), "{}", PAST_LIMIT);
        self
    }

    #[cold]
    pub(super) fn new(size: usize) -> Self {
        Self { size: NonZeroUsize::new(size).unwrap_or(NonZeroUsize::MIN) }
    }
}

const PAST_LIMIT: &str = "one call may add at most 2^56 values to a set";

impl Display for AllocError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.exceeds_limit() {
            return f.write_str(PAST_LIMIT);
        }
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

/// # Safety
/// `block` must be live, from this module, and `size` bytes long.
#[inline]
pub unsafe fn free(block: NonNull<u8>, size: usize) {
    // SAFETY: this is the layout that the block was allocated with.
    unsafe { dealloc(block.as_ptr(), Layout::from_size_align_unchecked(size, ALIGN)) }
}
