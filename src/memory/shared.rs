//! A value with several owners: `Arc`, except that making one can fail.

use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop};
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

/// A [`Shared`] whose type is forgotten. It only keeps a value alive, for references to it that lie beside it.
pub struct Owner {
    block: NonNull<()>,
    /// Adds an owner to the block's count, or else gives one up.
    count: unsafe fn(NonNull<()>, adds: bool),
}

// SAFETY: it stands for a `Shared` of a value that is `Send` and `Sync`.
unsafe impl Send for Owner {}
// SAFETY: as above.
unsafe impl Sync for Owner {}

impl Owner {
    /// Moves `value` to the heap.
    ///
    /// # Safety
    /// The reference, and all that is borrowed from it, may be used only while the owner or a clone of it lives.
    #[cfg_attr(not(target_has_atomic = "ptr"), expect(dead_code))]
    pub unsafe fn new<T: Send + Sync + 'static>(
        value: T,
    ) -> Result<(Self, &'static T), AllocError> {
        unsafe fn count<T>(block: NonNull<()>, adds: bool) {
            let shared = ManuallyDrop::new(Shared::<T>(block.cast(), PhantomData));
            if adds {
                mem::forget(Shared::clone(&shared))
            } else {
                drop(ManuallyDrop::into_inner(shared))
            }
        }
        let block = ManuallyDrop::new(Shared::new(|| value)?).0;
        // SAFETY: the value neither moves nor changes while it has an owner, which the caller vouches for.
        Ok((Self { block: block.cast(), count: count::<T> }, unsafe { &(*block.as_ptr()).value }))
    }
}

impl Clone for Owner {
    fn clone(&self) -> Self {
        // SAFETY: the function is that of the block's type, and this owner keeps the block alive.
        unsafe { (self.count)(self.block, true) };
        Self { ..*self }
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        // SAFETY: as in `clone`, and this owner's count is given up only once.
        unsafe { (self.count)(self.block, false) }
    }
}
