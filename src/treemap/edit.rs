//! Adds and removes values and ranges.
//!
//! An edit within one bucket goes to that bucket's set. For a longer range, all that can fail is first done
//! for every bucket, and only then are any changed. The buckets that it fills share one set.

use super::{Bucket, RoaringTreemap};
use crate::arch::tuning::SHARED_BUCKETS;
use crate::bitmap::RangeEdit;
use crate::borrowed::treemap::{Buckets, clip, join, key_of, lookup, split};
use crate::memory::{AllocError, List, MOST_NEW_VALUES};

/// All of a bucket, as `clip` gives it.
const WHOLE: (u32, u32) = (0, u32::MAX);

impl RoaringTreemap {
    #[cfg_attr(for_speed, inline)]
    pub(super) fn insert_value(&mut self, value: u64) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        Ok(self.edit_bucket(key, true, |bucket| bucket.edit_own(|set| set.insert_value(low)))?
            == Some(true))
    }

    /// Adds a value if it is above all others, and tells whether it was.
    #[inline]
    pub(super) fn push_value(&mut self, value: u64) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        let may_fit = self.last().is_none_or(|(last, _)| last <= key);
        let push = |bucket: &mut Bucket| bucket.edit_own(|set| set.push_value(low));
        Ok(may_fit && self.edit_bucket(key, true, push)? == Some(true))
    }

    #[cfg_attr(for_speed, inline)]
    pub(super) fn remove_value(&mut self, value: u64) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        Ok(self.edit_bucket(key, false, |bucket| bucket.make_mut()?.remove_value(low))?
            == Some(true))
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
        if key == key_of(last) && !(SHARED_BUCKETS && last - first == u32::MAX.into()) {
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
                return self.tree.entry(key).map(drop);
            }
            self.tree
                .entry(key)?
                .edit_own(|set| edits.push((key, set.prepare_range_edit(first, last, true)?)))
        });
        self.commit(first, last, prepared.map(|()| edits), &|bucket| {
            if let Some(full) = full.as_ref().filter(|_| SHARED_BUCKETS) {
                *bucket = Bucket::full(full);
            }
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
                if !is_aligned {
                    edits.push((key, set.prepare_range_edit(first, last, false)?))?;
                }
            }
        }
        if !is_aligned {
            return self.commit(first, last, Ok(edits), &|bucket| *bucket = Bucket::EMPTY);
        }
        self.edit_buckets(key_of(first), key_of(last), |key, bucket| {
            match clip(key, first, last) {
                WHOLE => *bucket = Bucket::EMPTY,
                (first, last) => _ = bucket.make_mut()?.edit_range(first, last, false)?,
            }
            Ok(())
        })
    }

    /// Carries out the edits of a range, and calls `replace` with its other buckets. If preparing the
    /// edits failed, it only drops the empty buckets that were added for them.
    fn commit(
        &mut self,
        first: u64,
        last: u64,
        mut edits: Result<List<(u32, RangeEdit)>, AllocError>,
        replace: &dyn Fn(&mut Bucket),
    ) -> Result<(), AllocError> {
        edits.iter_mut().for_each(|edits| edits.reverse());
        self.edit_buckets(key_of(first), key_of(last), |key, bucket| {
            match &mut edits {
                Ok(edits) if edits.last().is_some_and(|(next, _)| *next == key) => {
                    _ = bucket.make_mut()?.commit(edits.pop().unwrap().1)
                }
                Ok(_) => replace(bucket),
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
            match (SHARED_BUCKETS && (first, last) == WHOLE).then(|| self.tree.get(key)) {
                Some(None) => self.put_bucket(key, Bucket::full(&self.full_set_for(key)?)),
                Some(Some(bucket)) if bucket.is_full() => self.put_bucket(key, Bucket::EMPTY),
                _ => self
                    .edit_bucket(key, true, |bucket| bucket.make_mut()?.flip(first, last))
                    .map(drop),
            }
        })
    }

    /// Removes the `count` least or greatest values.
    pub(super) fn remove_end<const BACK: bool>(&mut self, count: u64) -> Result<(), AllocError> {
        // The bucket that is cut comes first, as only that can fail.
        let (mut buckets, mut whole, mut rest) = (self.buckets(), 0, count);
        while let Some((key, set)) = if BACK { buckets.next_back() } else { buckets.next() } {
            let Some(more) = rest.checked_sub(set.len()) else {
                if rest > 0 {
                    self.edit_bucket(key, false, |bucket| {
                        bucket.make_mut()?.remove_end::<BACK>(rest)
                    })?;
                }
                break;
            };
            (whole, rest) = (whole + 1usize, more);
        }
        (0..whole).for_each(|_| drop(self.pop_bucket::<BACK>()));
        if whole > 0 {
            self.tree.rebalance(if BACK { u32::MAX } else { 0 });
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
            bucket.make_mut()?.keep_if(move |low| keep(join(key, low)))
        });
        core::mem::forget(guard);
        result
    }
}
