//! Adds and removes values, ranges and buckets.

use core::ops::RangeBounds;

use super::RoaringTreemap;
use crate::api::bounds::inclusive;
use crate::bitmap::{Order, gather};
use crate::memory::{AllocError, OrAbort};
use crate::wide::{clip, join, split};
use crate::{NonSortedIntegers, RoaringBitmap};

impl RoaringTreemap {
    /// Edits a bucket that may be new, or may end up empty.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn edit_any_bucket<T>(
        &mut self,
        key: u32,
        edit: impl FnOnce(&mut RoaringBitmap) -> T,
    ) -> Result<T, AllocError> {
        let set = self.tree.entry(key)?;
        let (before, result, after) = (set.len(), edit(set), set.len());
        self.len = self.len - before + after;
        if after == 0 {
            self.tree.edit(key, |_| ());
        }
        Ok(result)
    }

    /// Edits a bucket if it exists. It may end up empty.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn edit_bucket<T>(
        &mut self,
        key: u32,
        edit: impl FnOnce(&mut RoaringBitmap) -> T,
    ) -> Option<T> {
        let (before, result, after) =
            self.tree.edit(key, |set| (set.len(), edit(set), set.len()))?;
        self.len = self.len - before + after;
        Some(result)
    }

    /// Adds a bucket whose key is not yet in use, unless it is empty.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(not(for_speed), inline(never))]
    pub(super) fn add_bucket(&mut self, key: u32, set: RoaringBitmap) -> Result<(), AllocError> {
        if set.is_empty() { Ok(()) } else { self.edit_any_bucket(key, |slot| *slot = set) }
    }

    /// Builds a set from buckets: the high 32 bits, and the set of the low 32. Of those that have
    /// the same key, the last counts.
    pub fn from_bitmaps<I: IntoIterator<Item = (u32, RoaringBitmap)>>(iterator: I) -> Self {
        let mut all = Self::new();
        iterator
            .into_iter()
            .for_each(|(key, set)| all.edit_any_bucket(key, |slot| *slot = set).or_abort());
        all
    }

    /// Adds a value, and tells whether it was absent.
    pub fn insert(&mut self, value: u64) -> bool {
        let (key, low) = split(value);
        self.edit_any_bucket(key, |set| set.insert(low)).or_abort()
    }

    /// Removes a value, and tells whether it was present.
    pub fn remove(&mut self, value: u64) -> bool {
        let (key, low) = split(value);
        self.edit_bucket(key, |set| set.remove(low)).unwrap_or(false)
    }

    /// Calls `edit` on every bucket that `range` reaches, existing or not, with its part of the range.
    fn edit_range(&mut self, range: impl RangeBounds<u64>, edit: fn(&mut RoaringBitmap, u32, u32)) {
        let Some((first, last)) = inclusive(range, u64::MAX) else { return };
        for key in split(first).0..=split(last).0 {
            let (first, last) = clip(key, first, last);
            self.edit_any_bucket(key, |set| edit(set, first, last)).or_abort();
        }
    }

    /// Adds every value of `range`, and returns how many were absent. An empty or reversed range
    /// adds none. See [the cost of a huge range](Self#the-cost-of-a-huge-range).
    pub fn insert_range<R: RangeBounds<u64>>(&mut self, range: R) -> u64 {
        let before = self.len;
        self.edit_range(range, |set, first, last| _ = set.insert_range(first..=last));
        self.len - before
    }

    /// Adds the values of `range` that are absent and removes those that are present. An empty or
    /// reversed range changes nothing. See [the cost of a huge range](Self#the-cost-of-a-huge-range).
    pub fn flip_range<R: RangeBounds<u64>>(&mut self, range: R) {
        self.edit_range(range, |set, first, last| set.flip_range(first..=last));
    }

    /// Removes every value of `range`, and returns how many were present. An empty or reversed
    /// range removes none. It visits only the buckets that exist.
    pub fn remove_range<R>(&mut self, range: R) -> u64
    where
        R: RangeBounds<u64>,
    {
        let Some((first, last)) = inclusive(range, u64::MAX) else { return 0 };
        let before = self.len;
        self.edit_buckets(split(first).0, split(last).0, |key, set| {
            let (first, last) = clip(key, first, last);
            set.remove_range(first..=last);
        });
        before - self.len
    }

    /// Edits each bucket that exists from key `first` to key `last`.
    pub(super) fn edit_buckets(
        &mut self,
        first: u32,
        last: u32,
        mut edit: impl FnMut(u32, &mut RoaringBitmap),
    ) {
        let mut from = Some(first);
        while let Some(key) =
            from.and_then(|from| Some(self.tree.leaf_from(from)?.0[0])).filter(|&key| key <= last)
        {
            self.edit_bucket(key, |set| edit(key, set));
            from = key.checked_add(1);
        }
    }

    /// Keeps only the values for which `f` is true. It sees each value once, in rising order.
    pub fn retain(&mut self, mut f: impl FnMut(u64) -> bool) {
        self.edit_buckets(0, u32::MAX, |key, set| set.retain(|low| f(join(key, low))));
    }

    /// Removes all values, and frees their memory.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    #[inline]
    pub(super) fn extend_with(
        &mut self,
        values: impl Iterator<Item = u64>,
        order: Order,
    ) -> Result<u64, NonSortedIntegers> {
        gather(values, order, |high, lows, scratch| {
            self.edit_any_bucket((high >> 16) as u32, |set| {
                set.insert_lows(high as u16, lows, scratch)
            })?
        })
    }
}

impl FromIterator<(u32, RoaringBitmap)> for RoaringTreemap {
    fn from_iter<I: IntoIterator<Item = (u32, RoaringBitmap)>>(buckets: I) -> Self {
        Self::from_bitmaps(buckets)
    }
}
