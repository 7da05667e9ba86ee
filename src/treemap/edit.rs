//! Adds and removes values and ranges.
//!
//! An edit within one bucket goes to that bucket's set, or to its pack. For a longer range, all that can fail is first done
//! for every bucket, and only then are any changed. The buckets that it fills share one set.

use super::pack::{PACK_LIMIT, SMALL_BUCKET};
use super::tree::{THIN_PACK, covering};
use super::{Bucket, RoaringTreemap};
use crate::arch::Operator;
use crate::arch::tuning::{SHARED_BUCKETS, SPARSE};
use crate::bitmap::RangeEdit;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::sparse;
use crate::borrowed::treemap::{BUCKET_VALUES, Buckets, clip, join, key_of, lookup, split};
use crate::memory::{AllocError, List, MOST_NEW_VALUES, bug};

/// All of a bucket, as `clip` gives it.
const WHOLE: (u32, u32) = (0, u32::MAX);

/// Removes what an entry has of `first..=last`.
#[inline]
fn remove_within(key: u32, entry: &mut Bucket, first: u64, last: u64) -> Result<(), AllocError> {
    match (entry, clip(key, first, last)) {
        (Bucket::Pack(pack), _) => match sparse::within(pack, first, last) {
            within if within.is_empty() => {}
            within => pack.edit().remove(within),
        },
        (bucket, WHOLE) => *bucket = Bucket::EMPTY,
        (bucket, (first, last)) => _ = bucket.make_mut()?.edit_range(first, last, false)?,
    }
    Ok(())
}

impl RoaringTreemap {
    #[cfg_attr(for_speed, inline)]
    pub(super) fn insert_value(&mut self, value: u64) -> Result<bool, AllocError> {
        if !SPARSE {
            return self.insert_in_bucket(value);
        }
        let (key, low) = split(value);
        let leaf = self.tree.leaf_mut(key);
        let added = match covering(leaf, key).map(|index| &mut leaf.slots_mut()[index]) {
            Ok(Bucket::Own(set)) if set.len() < BUCKET_VALUES - 1 => set.insert_value(low)?,
            Ok(Bucket::Pack(pack)) => match pack.find(value) {
                Ok(_) => false,
                // A pack that is about to double, or is full, has to be looked at.
                Err(_) if pack.len() >= PACK_LIMIT - 1 || pack.len() % 32 == 31 => {
                    return self.insert_in_pack(value);
                }
                Err(index) => pack.edit().insert_at(index, value).map(|()| true)?,
            },
            Ok(_) => return self.insert_in_bucket(value),
            Err(_) => return self.insert_in_pack(value),
        };
        self.len += u64::from(added);
        Ok(added)
    }

    #[inline(never)]
    fn insert_in_bucket(&mut self, value: u64) -> Result<bool, AllocError> {
        let insert = |bucket: &mut Bucket| bucket.edit_own(|set| set.insert_value(value as u32));
        Ok(self.edit_bucket(key_of(value), true, insert)? == Some(true))
    }

    /// The value must be absent.
    fn insert_in_pack(&mut self, value: u64) -> Result<bool, AllocError> {
        self.assign_values(Operator::Or, &[value]).map(|()| true)
    }

    /// Adds a value if it is above all others, and tells whether it was.
    #[inline]
    pub(super) fn push_value(&mut self, value: u64) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        match self.last() {
            Some((last, Bucket::Own(_))) if last == key => {
                let push = |bucket: &mut Bucket| bucket.edit_own(|set| set.push_value(low));
                Ok(self.edit_bucket(key, true, push)? == Some(true))
            }
            Some((_, Bucket::Pack(values))) if values.last() >= Some(&value) => Ok(false),
            Some((last, _)) if last > key => Ok(false),
            _ => self.insert_value(value),
        }
    }

    #[cfg_attr(for_speed, inline)]
    pub(super) fn remove_value(&mut self, value: u64) -> Result<bool, AllocError> {
        if !SPARSE {
            return self.remove_from_bucket(value);
        }
        let (key, low) = split(value);
        let leaf = self.tree.leaf_mut(key);
        let removed = match covering(leaf, key).map(|index| &mut leaf.slots_mut()[index]) {
            Ok(Bucket::Own(set)) if set.len() > SMALL_BUCKET + 1 => set.remove_value(low)?,
            Ok(Bucket::Pack(pack)) => {
                let Ok(index) = pack.find(value) else { return Ok(false) };
                pack.edit().remove(index..index + 1);
                if index == 0 || pack.len() < THIN_PACK && pack.len() % 8 == 7 {
                    self.tree.tidy(key, 0);
                }
                true
            }
            Ok(_) => return self.remove_from_bucket(value),
            Err(_) => false,
        };
        self.len -= u64::from(removed);
        Ok(removed)
    }

    #[inline(never)]
    fn remove_from_bucket(&mut self, value: u64) -> Result<bool, AllocError> {
        let remove = |bucket: &mut Bucket| bucket.make_mut()?.remove_value(value as u32);
        Ok(self.edit_bucket(key_of(value), false, remove)? == Some(true))
    }

    /// Makes all of `first..=last` present or absent, and returns how many values changed.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn edit_range(
        &mut self,
        first: u64,
        last: u64,
        present: bool,
    ) -> Result<u64, AllocError> {
        let (key, before) = (key_of(first), self.len);
        let is_short = key == key_of(last) && !(SHARED_BUCKETS && last - first == u32::MAX.into());
        let pack = (SPARSE && is_short && !present).then(|| self.tree.get_entry(key)?.pack());
        if let Some(values) = pack.flatten() {
            if sparse::next_value(values, first).is_some_and(|value| value <= last) {
                self.edit_buckets(key, key, |key, entry| remove_within(key, entry, first, last))?;
            }
        } else if is_short {
            self.edit_bucket(key, present, |bucket| match bucket {
                Bucket::Full(..) if present => Ok(0),
                _ => bucket.make_mut()?.edit_range(first as u32, last as u32, present),
            })?;
        } else if present {
            self.check_limit(first, last)?;
            self.insert_long_range(first, last)?;
        } else {
            self.remove_long_range(first, last)?;
        }
        Ok(self.len.abs_diff(before))
    }

    /// Refuses a range of which more values are absent than one call may add.
    fn check_limit(&self, first: u64, last: u64) -> Result<(), AllocError> {
        let is_past = (last - first)
            .checked_sub(MOST_NEW_VALUES)
            .is_some_and(|excess| lookup::range_cardinality(self, first, last) <= excess);
        if is_past { Err(AllocError::PAST_LIMIT) } else { Ok(()) }
    }

    /// All that can fail is done for every bucket before any changes.
    #[inline(never)]
    pub(crate) fn insert_long_range(&mut self, first: u64, last: u64) -> Result<(), AllocError> {
        let (keys, mut edits, mut full) = (key_of(first)..=key_of(last), List::new(), None);
        let prepared = keys.clone().try_for_each(|key| {
            let (first, last) = clip(key, first, last);
            if SHARED_BUCKETS && (first, last) == WHOLE {
                if full.is_none() {
                    full = Some(self.full_set_for(key)?);
                }
                return self.tree.bucket(key).map(drop);
            }
            let edit =
                self.tree.bucket(key)?.edit_own(|set| set.prepare_range_edit(first, last, true))?;
            edit.map_or(Ok(()), |edit| edits.push((key, edit)))
        });
        self.commit(first, last, prepared.map(|()| edits), &|key, bucket| {
            // A pack that comes before the range is visited too.
            if let Some(full) = full.as_ref().filter(|_| SHARED_BUCKETS && keys.contains(&key)) {
                *bucket = Bucket::full(full);
            }
            Ok(())
        })?;
        self.share_bucket(*keys.start());
        self.share_bucket(*keys.end());
        Ok(())
    }

    /// As `insert_long_range`.
    #[inline(never)]
    fn remove_long_range(&mut self, first: u64, last: u64) -> Result<(), AllocError> {
        // Whole chunks are removed with no memory left, so not even a list of edits is made.
        let (is_aligned, mut edits) = ((first as u16, last as u16) == (0, u16::MAX), List::new());
        for key in [key_of(first), key_of(last)] {
            let (first, last) = clip(key, first, last);
            if (first, last) != WHOLE && self.tree.get(key).is_some() {
                let set = self.tree.entry(key)?.make_mut()?;
                let edit =
                    if is_aligned { None } else { set.prepare_range_edit(first, last, false)? };
                edit.map_or(Ok(()), |edit| edits.push((key, edit)))?;
            }
        }
        self.commit(first, last, Ok(edits), &|key, entry| remove_within(key, entry, first, last))
    }

    /// Carries out the edits of a range, and calls `replace` with its other entries. If preparing the
    /// edits failed, it only drops the empty buckets that were added for them.
    fn commit(
        &mut self,
        first: u64,
        last: u64,
        mut edits: Result<List<(u32, RangeEdit)>, AllocError>,
        replace: &dyn Fn(u32, &mut Bucket) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        edits.iter_mut().for_each(|edits| edits.reverse());
        self.edit_buckets(key_of(first), key_of(last), |key, bucket| {
            match &mut edits {
                Ok(edits) if edits.last().is_some_and(|(next, _)| *next == key) => {
                    bucket.make_mut()?.commit(edits.pop().unwrap().1)
                }
                Ok(_) => replace(key, bucket)?,
                Err(_) => {}
            }
            bucket.give_back();
            Ok(())
        })?;
        edits.map(drop)
    }

    pub(super) fn flip(&mut self, first: u64, last: u64) -> Result<(), AllocError> {
        self.check_limit(first, last)?;
        (key_of(first)..=key_of(last)).try_for_each(|key| {
            let (first, last) = clip(key, first, last);
            let len = || lookup::range_cardinality(&*self, join(key, 0), join(key, u32::MAX));
            match (SHARED_BUCKETS && (first, last) == WHOLE).then(len) {
                Some(0) => self.put_bucket(key, Bucket::full(&self.full_set_for(key)?)),
                Some(BUCKET_VALUES) => self.put_bucket(key, Bucket::EMPTY),
                _ => self
                    .edit_bucket(key, true, |bucket| bucket.make_mut()?.flip(first, last))
                    .map(drop),
            }
        })
    }

    /// Removes the `count` least or greatest values.
    pub(super) fn remove_end<const BACK: bool>(&mut self, count: u64) -> Result<(), AllocError> {
        let (mut entries, mut whole, mut rest) = (self.buckets(), 0, count);
        let mut cut = None;
        while let Some((key, entry)) = if BACK { entries.next_back() } else { entries.next() } {
            let Some(more) = rest.checked_sub(entry.len()) else {
                cut = Some(key).filter(|_| rest > 0);
                break;
            };
            (whole, rest) = (whole + 1usize, more);
        }
        // The entry that is cut comes first, as only that can fail. It is tidied last, or it could join
        // one that has yet to go.
        let mut is_small = false;
        if let Some(key) = cut {
            let leaf = self.tree.leaf_mut(key);
            let index = covering(leaf, key).unwrap_or_else(|_| bug());
            match &mut leaf.slots_mut()[index] {
                Bucket::Pack(pack) => {
                    let (len, count) = (pack.len(), rest as usize);
                    pack.edit().remove(if BACK { len - count..len } else { 0..count })
                }
                bucket => bucket.make_mut()?.remove_end::<BACK>(rest)?,
            }
            let entry = &leaf.slots()[index];
            (self.len, is_small) =
                (self.len - rest, entry.is_pack() || entry.len() <= SMALL_BUCKET);
        }
        (0..whole).for_each(|_| drop(self.pop_bucket::<BACK>()));
        if whole > 0 {
            self.tree.rebalance(if BACK { u32::MAX } else { 0 });
        }
        if let Some(key) = cut.filter(|_| SPARSE && is_small) {
            self.tree.tidy(key, SMALL_BUCKET);
        }
        Ok(())
    }

    pub(super) fn keep_if(&mut self, mut keep: impl FnMut(u64) -> bool) -> Result<(), AllocError> {
        /// If `keep` panics, its bucket has lost values that the total still counts, and perhaps all.
        struct RecountOnPanic<'a>(&'a mut RoaringTreemap);

        impl Drop for RecountOnPanic<'_> {
            fn drop(&mut self) {
                _ = self.0.edit_buckets(0, u32::MAX, |_, _| Ok(()));
                self.0.len = self.0.buckets().map(|(_, set)| set.len()).sum();
            }
        }

        let guard = RecountOnPanic(self);
        let result = guard.0.edit_buckets(0, u32::MAX, |key, bucket| {
            let keep = &mut keep;
            if let Bucket::Pack(pack) = bucket {
                pack.edit().retain(keep);
                return Ok(());
            }
            bucket.make_mut()?.keep_if(move |low| keep(join(key, low)))
        });
        core::mem::forget(guard);
        result
    }
}
