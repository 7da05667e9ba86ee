//! Container forms, memory use and self-checks.

use core::mem;

use super::RoaringTreemap;
use crate::RoaringBitmap;
use crate::memory::OrAbort;

impl RoaringTreemap {
    /// Gives every container its smallest form, which may be runs, and frees spare room. Tells
    /// whether any form changed. Linear in the size of the set.
    pub fn optimize(&mut self) -> bool {
        let mut changed = false;
        self.repack(|set| changed |= set.optimize());
        changed
    }

    /// Frees spare room, except in containers that are shared with another set.
    pub fn shrink_to_fit(&mut self) {
        self.repack(RoaringBitmap::shrink_to_fit);
    }

    /// Moves every bucket, after `tidy`, to a tree whose nodes are full.
    fn repack(&mut self, mut tidy: impl FnMut(&mut RoaringBitmap)) {
        mem::take(self).tree.drain(&mut |key, mut set| {
            tidy(&mut set);
            self.add_bucket(key, set).or_abort();
        });
        self.tree.shrink_to_fit().or_abort();
    }

    /// The bytes that the set holds from the allocator, spare room included. A container that is
    /// shared counts in full for each set that has it. Linear in the number of containers.
    pub fn heap_size(&self) -> usize {
        self.tree.heap_size()
    }

    /// Checks the set's invariants, for tests. No use of the safe API can break them.
    ///
    /// # Errors
    /// Names the first that is broken.
    pub fn internal_validate(&self) -> Result<(), &'static str> {
        let (mut total, mut previous) = (0, None);
        for (key, set) in self.bitmaps() {
            if previous.replace(key) >= Some(key)
                || !self.tree.get(key).is_some_and(|found| core::ptr::eq(found, set))
            {
                return Err("a bucket is out of place");
            } else if set.is_empty() {
                return Err("a bucket is empty");
            }
            set.internal_validate()?;
            total += set.len();
        }
        if total == self.len { Ok(()) } else { Err("the cached length is wrong") }
    }
}
