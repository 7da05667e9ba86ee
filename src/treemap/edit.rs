//! Adds and removes values and ranges.

use super::RoaringTreemap;
use crate::bitmap::RangeEdit;
use crate::borrowed::treemap::{Buckets, clip, join, key_of, split};
use crate::memory::{AllocError, List};

impl RoaringTreemap {
    #[cfg_attr(for_speed, inline)]
    pub(super) fn insert_value(&mut self, value: u64) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        Ok(self.edit_bucket(key, true, |set| set.insert_value(low))? == Some(true))
    }

    /// Adds a value if it is above all others, and tells whether it was.
    #[inline]
    pub(super) fn push_value(&mut self, value: u64) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        let may_fit = self.last().is_none_or(|(last, _)| last <= key);
        Ok(may_fit && self.edit_bucket(key, true, |set| set.push_value(low))? == Some(true))
    }

    #[cfg_attr(for_speed, inline)]
    pub(super) fn remove_value(&mut self, value: u64) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        Ok(self.edit_bucket(key, false, |set| set.remove_value(low))? == Some(true))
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
        if key == key_of(last) {
            self.edit_bucket(key, present, |set| {
                set.edit_range(first as u32, last as u32, present)
            })?;
        } else {
            self.edit_long_range(first, last, present)?;
        }
        Ok(self.len.abs_diff(before))
    }

    /// All that can fail is done for every bucket before any changes.
    #[inline(never)]
    fn edit_long_range(&mut self, first: u64, last: u64, present: bool) -> Result<(), AllocError> {
        let (first_key, last_key, mut edits) = (key_of(first), key_of(last), List::new());
        // Whole chunks are removed with no memory left, so not even a list of edits is made.
        if !present && (first as u16, last as u16) == (0, u16::MAX) {
            return self.edit_buckets(first_key, last_key, |key, set| {
                let (first, last) = clip(key, first, last);
                set.edit_range(first, last, false).map(drop)
            });
        }
        let prepared = match present {
            true => (first_key..=last_key)
                .try_for_each(|key| self.prepare(key, first, last, true, &mut edits)),
            false => [first_key, last_key]
                .iter()
                .try_for_each(|&key| self.prepare(key, first, last, false, &mut edits)),
        };
        if prepared.is_err() {
            edits.truncate(0);
        }
        edits.reverse();
        self.edit_buckets(first_key, last_key, |key, set| {
            if edits.last().is_some_and(|(next, _)| *next == key) {
                set.commit(edits.pop().unwrap().1);
            } else if prepared.is_ok() {
                set.clear();
            }
            set.give_back();
            Ok(())
        })?;
        prepared
    }

    /// May leave an empty bucket. One that is to be removed wholly needs no edit.
    #[inline(never)]
    fn prepare(
        &mut self,
        key: u32,
        first: u64,
        last: u64,
        present: bool,
        edits: &mut List<(u32, RangeEdit)>,
    ) -> Result<(), AllocError> {
        let (first, last) = clip(key, first, last);
        if !present && (self.tree.get(key).is_none() || (first, last) == (0, u32::MAX)) {
            return Ok(());
        }
        edits.push((key, self.tree.entry(key)?.prepare_range_edit(first, last, present)?))
    }

    pub(super) fn flip(&mut self, first: u64, last: u64) -> Result<(), AllocError> {
        (key_of(first)..=key_of(last)).try_for_each(|key| {
            let (first, last) = clip(key, first, last);
            self.edit_bucket(key, true, |set| set.flip(first, last)).map(drop)
        })
    }

    /// Removes the `count` least or greatest values.
    pub(super) fn remove_end<const BACK: bool>(&mut self, count: u64) -> Result<(), AllocError> {
        // The bucket that is cut comes first, as only that can fail.
        let (mut buckets, mut whole, mut rest) = (self.bitmaps(), 0, count);
        while let Some((key, set)) = if BACK { buckets.next_back() } else { buckets.next() } {
            let Some(more) = rest.checked_sub(set.len()) else {
                self.edit_bucket(key, false, |set| set.remove_end::<BACK>(rest))?;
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
                self.0.len = self.0.bitmaps().map(|(_, set)| set.len()).sum();
            }
        }

        let guard = RecountOnPanic(self);
        let result = guard.0.edit_buckets(0, u32::MAX, |key, set| {
            let keep = &mut keep;
            set.keep_if(move |low| keep(join(key, low)))
        });
        core::mem::forget(guard);
        result
    }
}
