//! Has all the full buckets of a set share one [`FullSet`].
//!
//! The set keeps no pointer to it, so that it is freed with the last of them. A bucket that fills up
//! looks for another among its neighbours. Only buckets of runs are shared, as sharing one of bitsets
//! would change the bytes that it is written as.

use core::mem;

use super::RoaringTreemap;
use super::bucket::{Bucket, FullSet};
use super::tree::{Entries, find};
use crate::RoaringBitmap;
use crate::arch::tuning::SHARED_BUCKETS;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys};
use crate::borrowed::treemap::{BUCKET_VALUES, BucketIter, Buckets, last_key};
use crate::borrowed::{BACK, FRONT};
use crate::memory::{AllocError, Shared};

fn is_full_of_runs(set: &RoaringBitmap) -> bool {
    let Form::Chunked(chunks) = set.parts() else { return false };
    set.is_full() && (0..chunks.count()).all(|index| chunks.footprint(index).is_runs)
}

impl RoaringTreemap {
    /// What the full buckets share, apart from that of `key`. The search goes outwards from there.
    pub(super) fn nearest_full_set(&self, key: u32) -> Option<&FullSet> {
        let others = self.len - self.tree.get(key).map_or(0, Bucket::len);
        let (mut below, mut above) = (key.checked_sub(1), key.checked_add(1));
        while others >= BUCKET_VALUES && below.or(above).is_some() {
            let Entries { keys, sets } =
                below.and_then(|key| self.tree.leaf_from::<BACK>(key)).unwrap_or_default();
            if let Some(set) = sets.iter().rev().find_map(Bucket::shared) {
                return Some(set);
            }
            below = keys.first().and_then(|key| key.checked_sub(1));
            let Entries { keys, sets } =
                above.and_then(|key| self.tree.leaf_from::<FRONT>(key)).unwrap_or_default();
            if let Some(set) = sets.iter().find_map(Bucket::shared) {
                return Some(set);
            }
            above = keys
                .last()
                .zip(sets.last())
                .and_then(|(&key, entry)| last_key(key, entry).checked_add(1));
        }
        None
    }

    /// What the buckets around `key` are to share if they fill up.
    pub(super) fn full_set_for(&self, key: u32) -> Result<FullSet, AllocError> {
        let own = self.tree.get(key).and_then(Bucket::shared);
        if let Some(set) = own.or_else(|| self.nearest_full_set(key)) {
            return Ok(set.clone());
        }
        let mut set = RoaringBitmap::new();
        set.edit_range(0, u32::MAX, true)?;
        Shared::new(|| set)
    }

    /// If the bucket of `key` is full, has it share what the others do. Without memory for that, it
    /// stays as it is.
    #[cold]
    pub(super) fn share_bucket(&mut self, key: u32) {
        let can_share = |bucket: &Bucket| bucket.shared().is_some() || is_full_of_runs(bucket);
        if !SHARED_BUCKETS || !self.tree.get(key).is_some_and(can_share) {
            return;
        }
        let others = self.nearest_full_set(key).map(Bucket::full);
        let leaf = self.tree.leaf_mut(key);
        let Ok(index) = find(leaf.keys(), key) else { return };
        match (&mut leaf.slots_mut()[index], others) {
            (bucket, Some(full)) => *bucket = full,
            (Bucket::Full(..), None) => {}
            (bucket, None) => {
                _ = bucket.edit_own(RoaringBitmap::shrink);
                let take = || bucket.make_mut().map(mem::take).unwrap_or_default();
                if let Ok(set) = Shared::new(take) {
                    *bucket = Bucket::full(&set);
                }
            }
        }
    }

    /// Follows an edit that has filled the bucket of `key`.
    ///
    /// One that has containers of its own keeps them until the next fills up. Otherwise an allocator
    /// that takes a value and gives it back would copy 1.2 MB each time.
    #[cold]
    pub(super) fn note_full_bucket(&mut self, key: u32) {
        if self.tree.get(key).and_then(Bucket::shared).is_some() {
            self.share_bucket(key);
        } else if key != self.last_filled {
            let earlier = mem::replace(&mut self.last_filled, key);
            self.share_bucket(earlier);
        }
    }

    /// Shares every bucket that can be.
    pub(super) fn share_buckets(&mut self) {
        let mut from = Some(0).filter(|_| SHARED_BUCKETS && self.len >= BUCKET_VALUES);
        while let Some(key) = from {
            let mut buckets = self.buckets();
            buckets.skip_below(key);
            let found =
                buckets.find(|(_, set)| set.len() == BUCKET_VALUES && set.shared().is_none());
            let Some((key, _)) = found else { return };
            self.share_bucket(key);
            from = key.checked_add(1);
        }
    }
}
