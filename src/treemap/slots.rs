//! Lends an owned set's buckets, and keeps its tree and its total in step.
//!
//! Every change to a bucket goes through a method here, which corrects the total, drops the bucket if it is
//! left empty, and has it shared if it is left full.

use super::iter::LentBuckets;
use super::tree::{Entries, WIDTH, find, is_thin};
use super::{Bucket, RoaringTreemap};
use crate::RoaringBitmap;
use crate::arch::tuning::{FAST_PATHS, SHARED_BUCKETS, SHARED_CODE};
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::treemap::{BUCKET_VALUES, Buckets, TreemapSource, find_rank};
use crate::borrowed::{BACK, FRONT};
use crate::memory::{AllocError, bug};

#[inline]
fn total_of(sets: &[Bucket]) -> u64 {
    sets.iter().map(Bucket::len).sum()
}

impl<'a> Buckets for &'a RoaringTreemap {
    type Set = &'a Bucket;
    type Iter = LentBuckets<'a>;

    const IS_INDEXED: bool = true;

    #[inline]
    fn total(self) -> u64 {
        self.len
    }

    #[inline]
    fn buckets(self) -> LentBuckets<'a> {
        LentBuckets::new(&self.tree)
    }

    #[cfg_attr(for_speed, inline)]
    fn get(self, key: u32) -> Option<Self::Set> {
        self.tree.get(key)
    }

    #[cfg_attr(for_speed, inline)]
    fn first(self) -> Option<(u32, Self::Set)> {
        let Entries { keys, sets } = self.tree.edge::<FRONT>();
        keys.first().copied().zip(sets.first())
    }

    #[inline]
    fn last(self) -> Option<(u32, Self::Set)> {
        let Entries { keys, sets } = self.tree.edge::<BACK>();
        keys.last().copied().zip(sets.last())
    }

    #[cfg_attr(for_speed, inline)]
    fn total_below(self, key: u32) -> (u64, Option<Self::Set>) {
        let mut before = 0;
        for Entries { keys, sets } in self.tree.leaves_from(0) {
            match find(keys, key) {
                Err(index) if index == keys.len() => before += total_of(sets),
                Err(index) => return (before + total_of(&sets[..index]), None),
                Ok(index) => return (before + total_of(&sets[..index]), Some(&sets[index])),
            }
        }
        (before, None)
    }

    #[cfg_attr(for_speed, inline)]
    fn bucket_of_rank(self, mut rank: u64) -> Option<(u32, Self::Set, u32)> {
        // Most sets have one bucket. Without this, `select` takes 1.18 times as long.
        if let Some((key, set)) = self.first().filter(|(_, set)| FAST_PATHS && rank < set.len()) {
            return Some((key, set, rank as u32));
        }
        self.tree.leaves_from(0).find_map(|Entries { keys, sets }| {
            match rank.checked_sub(total_of(sets)) {
                Some(rest) => {
                    rank = rest;
                    None
                }
                None => find_rank(keys.iter().copied().zip(sets), rank),
            }
        })
    }
}

impl TreemapSource for RoaringTreemap {
    type Parts<'s> = &'s Self;

    #[inline]
    fn parts(&self) -> &Self {
        self
    }
}

impl RoaringTreemap {
    /// An owned copy of any set.
    pub(crate) fn copy_of(source: impl Buckets) -> Result<Self, AllocError> {
        let mut all = Self::new();
        for (key, bucket) in source.confirmed().buckets() {
            all.push_copy(key, &bucket)?;
        }
        Ok(all)
    }

    /// Has `push` add values above all others to the bucket of `key`, which is the last or a new one.
    #[inline(always)]
    pub(crate) fn extend_bucket(
        &mut self,
        key: u32,
        push: impl FnOnce(&mut RoaringBitmap) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        if self.tree.last_leaf().keys().last() != Some(&key) {
            self.trim_last_bucket();
            self.tree.push(key, || Bucket::EMPTY)?;
        }
        let Some(Bucket::Own(set)) = self.tree.last_leaf().slots_mut().last_mut() else { bug() };
        let before = set.len();
        push(set).map(|()| self.len += set.len() - before)
    }

    #[inline]
    pub(crate) fn trim_last_bucket(&mut self) {
        if let Some(bucket) = self.tree.last_leaf().slots_mut().last_mut() {
            bucket.give_back();
        }
    }

    /// Adds a bucket above all others, unless `fill` leaves it empty. It is built where it stays, as
    /// moving a set that has just been written stalls the CPU, and takes stack.
    #[inline(always)]
    pub(super) fn push_bucket(
        &mut self,
        key: u32,
        fill: impl FnOnce(&mut RoaringBitmap) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        self.tree.push(key, || Bucket::EMPTY)?;
        let Some(Bucket::Own(set)) = self.tree.last_leaf().slots_mut().last_mut() else { bug() };
        let (result, len) = (fill(set), set.len());
        self.len += len;
        set.give_back();
        if len == 0 {
            self.drop_bucket(key);
        } else if SHARED_BUCKETS && len == BUCKET_VALUES {
            self.share_bucket(key);
        }
        result
    }

    /// As `push_bucket`, with the low halves of rising values, each of which has a chunk of its own.
    #[inline(always)]
    pub(super) fn push_bucket_of_singles(
        &mut self,
        key: u32,
        values: &[u64],
    ) -> Result<(), AllocError> {
        match values {
            [] => Ok(()),
            [value] => self.push_lone(key, *value as u32),
            _ => self.push_bucket(key, |set| set.fill_with_singles(values)),
        }
    }

    /// As `push_bucket`, for one value.
    #[inline(always)]
    pub(super) fn push_lone(&mut self, key: u32, low: u32) -> Result<(), AllocError> {
        self.tree.push(key, || Bucket::Own(RoaringBitmap::of_value(low))).map(|()| self.len += 1)
    }

    /// As `push_bucket`, with a copy of another set's.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn push_copy(
        &mut self,
        key: u32,
        bucket: &impl BitmapSource,
    ) -> Result<(), AllocError> {
        // Without a route for one value, `clone` takes 1.12 times as long, and `to_treemap` 1.3 times.
        match bucket.lone_value().filter(|_| FAST_PATHS) {
            Some(low) => self.push_lone(key, low),
            None if bucket.full_set().is_some() => self.put_bucket(key, Bucket::copy_of(bucket)?),
            None => self.push_bucket(key, |set| set.fill_with_copy(bucket.parts())),
        }
    }

    /// Makes `set` the bucket of `key`.
    #[inline]
    pub(crate) fn set_bucket(&mut self, key: u32, set: RoaringBitmap) -> Result<(), AllocError> {
        let is_full = set.is_full();
        self.put_bucket(key, Bucket::Own(set))?;
        if SHARED_BUCKETS && is_full {
            self.share_bucket(key);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn put_bucket(&mut self, key: u32, bucket: Bucket) -> Result<(), AllocError> {
        self.edit_bucket(key, !bucket.is_empty(), |slot| {
            *slot = bucket;
            slot.give_back();
            Ok(())
        })
        .map(drop)
    }

    /// Edits a bucket, which may end up empty. One that is missing is first added if `adds`.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn edit_bucket<T>(
        &mut self,
        key: u32,
        adds: bool,
        edit: impl FnOnce(&mut Bucket) -> Result<T, AllocError>,
    ) -> Result<Option<T>, AllocError> {
        let leaf = self.tree.leaf_mut(key);
        let set = match find(leaf.keys(), key) {
            Ok(index) => &mut leaf.slots_mut()[index],
            Err(_) if !adds => return Ok(None),
            // With a second descent, `insert` takes 1.1 to 1.2 times as long.
            Err(index) if leaf.len() < leaf.capacity().min(WIDTH) && FAST_PATHS => {
                leaf.insert(index, key, Bucket::EMPTY)?;
                &mut leaf.slots_mut()[index]
            }
            Err(_) => self.tree.entry(key)?,
        };
        let (before, result, after) = (set.len(), edit(set), set.len());
        self.len = self.len - before + after;
        // One test finds a bucket that is empty or full.
        if after % BUCKET_VALUES == 0 {
            if after == 0 {
                self.drop_bucket(key);
            } else if SHARED_BUCKETS && before < after {
                self.note_full_bucket(key);
            }
        }
        result.map(Some)
    }

    /// Removes a bucket that exists, without changing the total.
    #[inline(never)]
    pub(super) fn drop_bucket(&mut self, key: u32) {
        let leaf = self.tree.leaf_mut(key);
        if let Ok(index) = find(leaf.keys(), key) {
            debug_assert!(leaf.slots()[index].is_empty());
            leaf.discard(index..index + 1);
        }
        if is_thin(leaf) {
            self.tree.rebalance(key);
        }
    }

    /// Edits each bucket that exists from key `first` to key `last`, until an edit fails.
    #[inline]
    pub(super) fn edit_buckets(
        &mut self,
        first: u32,
        last: u32,
        edit: impl FnMut(u32, &mut Bucket) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        if SHARED_CODE {
            let edit: &mut dyn FnMut(u32, &mut Bucket) -> _ = &mut { edit };
            self.edit_leaves(first, last, edit)
        } else {
            self.edit_leaves(first, last, edit)
        }
    }

    #[cfg_attr(small_flash, inline(never))]
    fn edit_leaves(
        &mut self,
        first: u32,
        last: u32,
        mut edit: impl FnMut(u32, &mut Bucket) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        let mut next = Some(first);
        while let Some(from) = next.filter(|&from| from <= last) {
            let (leaf, mut result);
            ((leaf, next), result) = (self.tree.leaf_mut_and_next(from), Ok(()));
            let (Ok(mut index) | Err(mut index)) = find(leaf.keys(), from);
            while let Some(&key) =
                leaf.keys().get(index).filter(|&&key| key <= last && result.is_ok())
            {
                let set = &mut leaf.slots_mut()[index];
                let before = set.len();
                result = edit(key, set);
                self.len = self.len - before + set.len();
                if set.is_empty() { leaf.discard(index..index + 1) } else { index += 1 }
            }
            if is_thin(leaf) {
                self.tree.rebalance(from);
            }
            result?;
        }
        Ok(())
    }

    /// Removes the first or the last bucket, but keeps its room, as a set that is consumed may.
    pub(super) fn pop_bucket<const BACK: bool>(&mut self) -> Option<(u32, Bucket)> {
        let leaf = self.tree.leaf_mut(if BACK { u32::MAX } else { 0 });
        let index = if BACK { leaf.len().checked_sub(1)? } else { 0 };
        let (key, set) = (
            *leaf.keys().get(index)?,
            core::mem::replace(&mut leaf.slots_mut()[index], Bucket::EMPTY),
        );
        leaf.discard(index..index + 1);
        if leaf.len() == 0 {
            self.tree.prune(key);
        }
        self.len -= set.len();
        Some((key, set))
    }
}
