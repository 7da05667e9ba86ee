//! Container forms, memory use and self-checks.

use super::RoaringTreemap;
use super::tree::Tree;
use crate::RoaringBitmap;
use crate::arch::tuning::SHARED_CODE;
use crate::container::Container;
use crate::memory::AllocError;

impl RoaringTreemap {
    /// As `edit_buckets`, for a change that keeps all values, so that nothing is recounted or rebalanced.
    #[inline]
    fn reshape_buckets(
        &mut self,
        mut reshape: impl FnMut(&mut RoaringBitmap) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        if SHARED_CODE {
            return self.edit_buckets(0, u32::MAX, |_, set| reshape(set));
        }
        let mut next = Some(0);
        while let Some(key) = next {
            let leaf;
            (leaf, next) = self.tree.leaf_mut_and_next(key);
            leaf.slots_mut().iter_mut().try_for_each(&mut reshape)?;
        }
        Ok(())
    }

    /// Calls `convert` on each container, and tells whether it changed any.
    pub(super) fn convert_each(
        &mut self,
        convert: impl Fn(&mut Container) -> Result<bool, AllocError> + Copy,
    ) -> Result<bool, AllocError> {
        let mut changed = false;
        self.reshape_buckets(|set| set.convert_each(convert).map(|any| changed |= any))?;
        Ok(changed)
    }

    pub(super) fn shrink(&mut self) -> Result<(), AllocError> {
        self.reshape_buckets(RoaringBitmap::shrink)?;
        if self.tree.is_sparse() {
            self.repack()?;
        }
        self.tree.shrink_to_fit()
    }

    /// Moves the buckets to a tree whose leaves are full. It is built first, so a failure loses none.
    #[inline(never)]
    fn repack(&mut self) -> Result<(), AllocError> {
        let mut packed = Tree::new();
        self.bitmaps().try_for_each(|(key, _)| packed.entry(key).map(drop))?;
        let len = self.len;
        while let Some((key, set)) = self.pop_bucket::<false>() {
            *packed.entry(key)? = set;
        }
        *self = Self { tree: packed, len };
        Ok(())
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        self.tree.heap_size()
    }

    pub(super) fn check_invariants(&self) -> Result<(), &'static str> {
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
