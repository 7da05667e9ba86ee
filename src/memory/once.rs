//! A value that is made when it is first asked for: `OnceLock`, without `std` and in one word.

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering};

/// Holds null, or a box that it owns.
pub struct Once<T: Send + Sync>(AtomicPtr<T>, PhantomData<Box<T>>);

impl<T: Send + Sync> Once<T> {
    pub const fn new() -> Self {
        Self(AtomicPtr::new(ptr::null_mut()), PhantomData)
    }

    #[inline]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: a box that was stored is freed only through a mutable borrow.
        unsafe { self.0.load(Ordering::Acquire).as_ref() }
    }

    /// Threads that ask at once may each call `make`, but all get the same value. It aborts if memory
    /// runs out, and may be called only on a target that has compare-and-swap.
    #[cfg_attr(not(target_has_atomic = "ptr"), allow(unused_variables))]
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        #[cfg(target_has_atomic = "ptr")]
        if self.get().is_none() {
            let (null, made) = (ptr::null_mut(), Box::into_raw(Box::new(make())));
            if self.0.compare_exchange(null, made, Ordering::Release, Ordering::Acquire).is_err() {
                // SAFETY: the box was never shared.
                drop(unsafe { Box::from_raw(made) });
            }
        }
        self.get().unwrap_or_else(|| super::bug())
    }

    #[inline]
    pub fn clear(&mut self) {
        if !self.0.get_mut().is_null() {
            // SAFETY: the box is owned, and is now forgotten.
            drop(unsafe { Box::from_raw(core::mem::take(&mut self.0).into_inner()) });
        }
    }
}

impl<T: Send + Sync> Drop for Once<T> {
    #[inline]
    fn drop(&mut self) {
        self.clear();
    }
}
