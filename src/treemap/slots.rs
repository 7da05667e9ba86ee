//! Lends an owned set's buckets, and keeps its tree and its total in step.
//!
//! Every change to a bucket goes through a method here, which corrects the total, drops the bucket if it is
//! left empty, packs it if it is left small, and has it shared if it is left full.

use super::iter::LentBuckets;
use super::pack::{BUCKET_ROOM, PACK_LIMIT, SMALL_BUCKET, packable};
use super::tree::{Entries, Tree, covering, find, is_thin, tidy};
use super::{Bucket, RoaringTreemap};
use crate::RoaringBitmap;
use crate::arch::tuning::{FAST_PATHS, SHARED_BUCKETS, SHARED_CODE, SPARSE};
use crate::bitmap::Chunked;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::treemap::{
    BUCKET_VALUES, Buckets, TreemapSource, find_rank, join, key_of, last_key,
};
use crate::borrowed::{BACK, FRONT, sparse};
use crate::memory::{AllocError, bug};

#[inline]
fn total_of(sets: &[Bucket]) -> u64 {
    sets.iter().map(Bucket::len).sum()
}

fn has_bucket(values: &[u64], key: u32) -> bool {
    sparse::next_value(values, join(key, 0)).is_some_and(|value| key_of(value) == key)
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
        self.tree.get_entry(key)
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
        for entries in self.tree.leaves_from(0) {
            let reaches = entries.keys.last() >= Some(&key)
                || entries.sets.last().is_some_and(Bucket::is_pack);
            let Some(Entries { keys, sets }) =
                reaches.then(|| entries.starting_at::<FRONT>(key)).flatten()
            else {
                before += total_of(entries.sets);
                continue;
            };
            let passed = &entries.sets[..entries.sets.len() - sets.len()];
            return (before + total_of(passed), Some(&sets[0]).filter(|_| keys[0] <= key));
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

    /// Has `push` add containers above all others to the bucket of `key`, which is the last or a new one.
    #[inline(always)]
    pub(crate) fn extend_bucket(
        &mut self,
        key: u32,
        push: impl FnOnce(&mut Chunked) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        let set = self.tree.open_last_bucket(key)?;
        let before = set.len();
        push(set).map(|()| self.len += set.len() - before)
    }

    #[inline]
    pub(crate) fn close_last_bucket(&mut self) {
        self.tree.close_last_bucket();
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
        let leaf = self.tree.last_leaf();
        let Some(Bucket::Own(set)) = leaf.slots_mut().last_mut() else { bug() };
        let (result, len) = (fill(set), set.len());
        self.len += len;
        set.give_back();
        if len == 0 {
            self.tree.tidy(key, 0);
        } else if SPARSE && len <= PACK_LIMIT as u64 {
            tidy(leaf, leaf.len() - 1, len);
        } else if SHARED_BUCKETS && len == BUCKET_VALUES {
            self.share_bucket(key);
        }
        result
    }

    /// As `push_bucket`, with a copy of another set's entry.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn push_copy(
        &mut self,
        key: u32,
        entry: &impl BitmapSource,
    ) -> Result<(), AllocError> {
        let room = &mut { BUCKET_ROOM };
        match entry.pack().or_else(|| packable(key, entry, room)) {
            Some(values) => self.push_values(values),
            None if entry.full_set().is_some() => self.put_bucket(key, Bucket::copy_of(entry)?),
            None => self.push_bucket(key, |set| set.fill_with_copy(entry.parts())),
        }
    }

    /// Makes `set` the bucket of `key`.
    #[inline]
    pub(crate) fn set_bucket(&mut self, key: u32, set: RoaringBitmap) -> Result<(), AllocError> {
        let is_above =
            |all: &Self| all.last().is_none_or(|(last, entry)| last_key(last, entry) < key);
        if let Some(values) = packable(key, &set, &mut { BUCKET_ROOM }).filter(|_| is_above(self)) {
            return self.push_values(values);
        }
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

    /// Edits a bucket, which is first taken out of its pack if it is in one, and may end up empty. One that is
    /// missing is first added if `adds`.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn edit_bucket<T>(
        &mut self,
        key: u32,
        adds: bool,
        edit: impl FnOnce(&mut Bucket) -> Result<T, AllocError>,
    ) -> Result<Option<T>, AllocError> {
        let leaf = self.tree.leaf_mut(key);
        let set = match covering(leaf, key).map(|index| (index, leaf.slots()[index].pack())) {
            Ok((index, None)) => &mut leaf.slots_mut()[index],
            Ok((_, Some(values))) if adds || has_bucket(values, key) => {
                self.tree.take_from_pack(key)?
            }
            Err(_) if adds => self.tree.entry(key)?,
            _ => return Ok(None),
        };
        let (before, result, after) = (set.len(), edit(set), set.len());
        self.len = self.len - before + after;
        // One test finds a bucket that is empty, small or full.
        if after % BUCKET_VALUES <= if SPARSE { SMALL_BUCKET } else { 0 } {
            if after < BUCKET_VALUES {
                self.tree.tidy(key, SMALL_BUCKET);
            } else if SHARED_BUCKETS && before < after {
                self.note_full_bucket(key);
            }
        }
        result.map(Some)
    }

    /// Edits each entry that may have values from key `first` to key `last`, until an edit fails.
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
            // If this leaf has joined the last, a pack before `from` has had its turn.
            let (Ok(mut index) | Err(mut index)) =
                if from == first { covering(leaf, from) } else { find(leaf.keys(), from) };
            while let Some(&key) =
                leaf.keys().get(index).filter(|&&key| key <= last && result.is_ok())
            {
                let set = &mut leaf.slots_mut()[index];
                let before = set.len();
                result = edit(key, set);
                self.len = self.len - before + set.len();
                index = tidy(leaf, index, SMALL_BUCKET);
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

impl Tree {
    /// The chunks of the bucket of `key`, which is the last or a new one.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    fn open_last_bucket(&mut self, key: u32) -> Result<&mut Chunked, AllocError> {
        if self.last_leaf().keys().last() != Some(&key) {
            self.close_last_bucket();
            self.push(key, || Bucket::EMPTY)?;
        }
        let Some(Bucket::Own(set)) = self.last_leaf().slots_mut().last_mut() else { bug() };
        set.make_chunked()
    }

    /// Gives the last bucket its form, once nothing more will be added to it.
    #[inline]
    fn close_last_bucket(&mut self) {
        let leaf = self.last_leaf();
        if let (true, Some(last)) = (SPARSE, leaf.len().checked_sub(1)) {
            tidy(leaf, last, BUCKET_VALUES);
        }
        if let Some(Bucket::Own(set)) = leaf.slots_mut().last_mut() {
            set.choose_form();
            set.give_back();
        }
    }
}
