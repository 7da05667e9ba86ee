//! A value with several owners: `Arc`, except that making one can fail.

use core::marker::PhantomData;
use core::ops::Deref;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::raw::{self, ALIGN, AllocError};

struct Counted<T> {
    owners: AtomicUsize,
    value: T,
}

/// It cannot be cloned on a target that has no atomic way to count an owner.
pub struct Shared<T>(NonNull<Counted<T>>, PhantomData<T>);

// SAFETY: the count is atomic, and any thread may read the value or be the one to drop it.
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: as above.
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

impl<T> Shared<T> {
    /// The bytes that hold the value and its count.
    pub const HEAP_SIZE: usize = size_of::<Counted<T>>();

    /// `make` is called only once there is memory for its result.
    pub fn new(make: impl FnOnce() -> T) -> Result<Self, AllocError> {
        const { assert!(align_of::<Counted<T>>() <= ALIGN) };
        let block = raw::allocate(Self::HEAP_SIZE)?.cast();
        // SAFETY: the block is new, and has the size and alignment of a `Counted`.
        unsafe { block.write(Counted { owners: AtomicUsize::new(1), value: make() }) };
        Ok(Self(block, PhantomData))
    }

    /// Nothing may refer to the whole block: once an owner has given up its count, another thread
    /// may free it.
    fn owners(&self) -> &AtomicUsize {
        // SAFETY: the block lives as long as any owner.
        unsafe { &(*self.0.as_ptr()).owners }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the block lives as long as any owner, and its value is never written.
        unsafe { &(*self.0.as_ptr()).value }
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        // Only owners that were leaked can be that many.
        #[cfg(target_has_atomic = "ptr")]
        if self.owners().fetch_add(1, Ordering::Relaxed) < usize::MAX / 2 {
            return Self(self.0, PhantomData);
        } else {
            self.owners().fetch_sub(1, Ordering::Relaxed);
        }
        super::bug()
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        #[cfg(target_has_atomic = "ptr")]
        if self.owners().fetch_sub(1, Ordering::Release) != 1 {
            return;
        }
        // A fence would order as well as this load, but ThreadSanitizer does not understand fences.
        self.owners().load(Ordering::Acquire);
        // SAFETY: this was the last owner, and the block has this size.
        unsafe {
            self.0.drop_in_place();
            raw::free(self.0.cast(), Self::HEAP_SIZE);
        }
    }
}
