//! Container forms, memory use and self-checks.

use super::bucket::FullSet;
use super::tree::Tree;
use super::{Bucket, RoaringTreemap};
use crate::RoaringBitmap;
use crate::arch::CHUNK_VALUES;
use crate::arch::tuning::{SHARED_CODE, SPARSE};
use crate::borrowed::treemap::{Buckets, join, key_of, last_key, lookup};
use crate::container::Container;
use crate::memory::AllocError;

impl RoaringTreemap {
    /// As `edit_buckets`, for a change that keeps all values, so that nothing is recounted or rebalanced.
    #[inline]
    fn reshape_buckets(
        &mut self,
        mut reshape: impl FnMut(&mut Bucket) -> Result<(), AllocError>,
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

    /// Makes containers of the values of each bucket in which some would be smaller as runs.
    pub(super) fn prepare_for_runs(&mut self) -> Result<(), AllocError> {
        let mut next = Some(0).filter(|_| SPARSE);
        while let Some(from) = next {
            let found =
                lookup::within(&*self, join(from, 0), u64::MAX).find_map(
                    |(_, entry)| match entry {
                        Bucket::Pack(pack) => pack.find_runs(join(from, 0)).map(key_of),
                        _ => None,
                    },
                );
            found.map(|key| self.tree.bucket(key).map(drop)).transpose()?;
            next = found.and_then(|key| key.checked_add(1));
        }
        if SPARSE {
            self.reshape_buckets(|bucket| bucket.edit_own(RoaringBitmap::prepare_for_runs))
        } else {
            Ok(())
        }
    }

    /// Calls `convert` on each container, and tells whether it changed any.
    pub(super) fn convert_each(
        &mut self,
        convert: impl Fn(&mut Container) -> Result<bool, AllocError> + Copy,
    ) -> Result<bool, AllocError> {
        let mut changed = false;
        self.reshape_buckets(|bucket| {
            let may_change = match bucket {
                Bucket::Own(_) => true,
                // The containers of a shared bucket are all alike, so one shows whether any would change.
                Bucket::Full(..) => convert(&mut Container::range(0, CHUNK_VALUES))?,
                Bucket::Pack(_) => false,
            };
            if may_change {
                changed |= bucket.make_mut()?.convert_each(convert)?;
            }
            Ok(())
        })?;
        Ok(changed)
    }

    pub(super) fn shrink(&mut self) -> Result<(), AllocError> {
        if SPARSE {
            // This packs small buckets, and joins thin packs.
            self.edit_buckets(0, u32::MAX, |_, _| Ok(()))?;
        }
        self.reshape_buckets(|entry| match entry {
            Bucket::Pack(pack) => pack.edit().shrink_to_fit(),
            bucket => bucket.edit_own(RoaringBitmap::shrink),
        })?;
        self.share_buckets();
        if self.tree.is_sparse() {
            self.repack()?;
        }
        self.tree.shrink_to_fit()
    }

    /// Moves the buckets to a tree whose leaves are full. It is built first, so a failure loses none.
    #[inline(never)]
    fn repack(&mut self) -> Result<(), AllocError> {
        let mut packed = Tree::new();
        self.buckets().try_for_each(|(key, _)| packed.entry(key).map(drop))?;
        let len = self.len;
        while let Some((key, set)) = self.pop_bucket::<false>() {
            *packed.entry(key)? = set;
        }
        (self.tree, self.len) = (packed, len);
        Ok(())
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        let shared = self.buckets().find_map(|(_, bucket)| bucket.shared());
        self.tree.heap_size() + shared.map_or(0, |set| FullSet::HEAP_SIZE + set.heap_size())
    }

    pub(super) fn check_invariants(&self) -> Result<(), &'static str> {
        let (mut total, mut previous, mut full_set) = (0, None, None);
        for (key, set) in self.buckets() {
            let is_found =
                |key| self.tree.get_entry(key).is_some_and(|found| core::ptr::eq(found, set));
            let last = last_key(key, set);
            if previous.replace(last) >= Some(key) || !is_found(key) || !is_found(last) {
                return Err("a bucket is out of place");
            } else if set.is_empty() {
                return Err("a bucket is empty");
            }
            match set.shared().and_then(|shared| full_set.replace(&**shared)) {
                None => match set {
                    Bucket::Pack(values) => values.check(key)?,
                    set => set.internal_validate()?,
                },
                Some(earlier) if core::ptr::eq(earlier, &**set) => {}
                Some(_) => return Err("full buckets do not share one set"),
            }
            total += set.len();
        }
        if total == self.len { Ok(()) } else { Err("the cached length is wrong") }
    }
}
