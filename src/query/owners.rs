//! What keeps a query's own operands alive.
//!
//! Most queries have none. So all that deals with some is out of line, and leaves the others one test.

use core::mem::{self, ManuallyDrop};

use crate::memory::{AllocError, List, OrAbort, Owner};

#[derive(Default)]
pub struct Owners(ManuallyDrop<List<Owner>>);

impl Owners {
    #[cfg(target_has_atomic = "ptr")]
    pub fn of(owner: Owner) -> Result<Self, AllocError> {
        List::collect([owner]).map(|list| Self(ManuallyDrop::new(list)))
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub fn try_clone(&self) -> Result<Self, AllocError> {
        #[cold]
        fn copy(owners: &[Owner]) -> Result<Owners, AllocError> {
            List::collect(owners.iter().cloned()).map(|list| Owners(ManuallyDrop::new(list)))
        }
        if self.is_empty() { Ok(Self::default()) } else { copy(&self.0) }
    }

    /// The shorter list moves, so that joining n operands takes O(n log n) in all. After a failure, this one
    /// has what it had.
    #[cold]
    pub fn absorb(&mut self, mut other: Self) -> Result<(), AllocError> {
        if other.0.len() > self.0.len() {
            return other.0.take_from(&mut self.0, 0).map(|()| *self = other);
        }
        self.0.take_from(&mut other.0, 0)
    }
}

impl Clone for Owners {
    #[inline]
    fn clone(&self) -> Self {
        self.try_clone().or_abort()
    }
}

impl Drop for Owners {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn release(_: List<Owner>) {}
        if self.0.heap_size() > 0 {
            release(mem::take(&mut self.0));
        }
    }
}
