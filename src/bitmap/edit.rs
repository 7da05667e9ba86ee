//! Adds and removes values and ranges.

use core::ops::{Range, RangeBounds};

use super::RoaringBitmap;
use crate::api::bounds::inclusive;
use crate::arch::{CHUNK_VALUES, Le16};
use crate::container::{Container, Xor};
use crate::memory::{AllocError, OrAbort, Scratch};
use crate::set::{Chunks, Keys, Source, clip, query, split};

impl RoaringBitmap {
    /// Adds a value, and tells whether it was absent.
    ///
    /// It moves up to 8 KiB within an array, or the later slots if the value needs a new container.
    #[inline]
    pub fn insert(&mut self, value: u32) -> bool {
        self.try_insert(value).or_abort()
    }

    /// As [`insert`](Self::insert).
    ///
    /// ```
    /// let mut set = uproar::RoaringBitmap::new();
    /// assert_eq!(set.try_insert(7), Ok(true));
    /// assert_eq!(set.try_insert(7), Ok(false));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    #[inline]
    pub fn try_insert(&mut self, value: u32) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        match self.parts().position(key) {
            Some(index) => {
                let added = self.spine.entries_mut().1[index].insert(low)?;
                self.len += u64::from(added);
                Ok(added)
            }
            None => self
                .insert_container(self.parts().keys_below(key), key, Container::single(low))
                .map(|()| true),
        }
    }

    /// Removes a value, and tells whether it was present.
    #[inline]
    pub fn remove(&mut self, value: u32) -> bool {
        self.try_remove(value).or_abort()
    }

    /// As [`remove`](Self::remove), which allocates to split a run, to turn a bitset into an array
    /// or to edit a shared container.
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    pub fn try_remove(&mut self, value: u32) -> Result<bool, AllocError> {
        let (key, low) = split(value);
        self.parts().position(key).map_or(Ok(false), |index| {
            self.edit_container(index, |container| container.remove(low))
        })
    }

    /// Adds every value of `range`, and returns how many were absent. An empty or reversed range
    /// adds none. Linear in the number of containers, not of values.
    pub fn insert_range<R>(&mut self, range: R) -> u64
    where
        R: RangeBounds<u32>,
    {
        self.try_insert_range(range).or_abort()
    }

    /// As [`insert_range`](Self::insert_range).
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    pub fn try_insert_range<R>(&mut self, range: R) -> Result<u64, AllocError>
    where
        R: RangeBounds<u32>,
    {
        inclusive(range, u32::MAX).map_or(Ok(0), |(first, last)| self.edit_range(first, last, true))
    }

    /// Removes every value of `range`, and returns how many were present. An empty or reversed
    /// range removes none. Linear in the number of containers, not of values.
    pub fn remove_range<R>(&mut self, range: R) -> u64
    where
        R: RangeBounds<u32>,
    {
        self.try_remove_range(range).or_abort()
    }

    /// As [`remove_range`](Self::remove_range). It cannot fail if the range starts and ends at
    /// multiples of 65536.
    ///
    /// # Errors
    /// If memory runs out. The set is then unchanged.
    pub fn try_remove_range<R>(&mut self, range: R) -> Result<u64, AllocError>
    where
        R: RangeBounds<u32>,
    {
        inclusive(range, u32::MAX)
            .map_or(Ok(0), |(first, last)| self.edit_range(first, last, false))
    }

    /// Makes all of `first..=last` present or absent, and returns how many values changed.
    fn edit_range(&mut self, first: u32, last: u32, present: bool) -> Result<u64, AllocError> {
        let edit = |container: &mut Container, key: u16| {
            let (start, end) = clip(u32::from(key) << 16, first, last);
            if present {
                container.insert_range(start, end)
            } else {
                container.remove_range(start, end)
            }
        };
        let (first_key, last_key) = (split(first).0, split(last).0);
        let replaced = query::indexes_within(self.parts(), first, last);
        if first_key == last_key && !replaced.is_empty() {
            return self
                .edit_container(replaced.start, |container| edit(container, first_key))
                .map(u64::from);
        }

        // All that can fail comes first: the two ends are edited as copies.
        let edited_copy = |key: u16| {
            // What the range covers wholly need not be copied, so it can be freed with no memory left.
            let survives = clip(u32::from(key) << 16, first, last) != (0, CHUNK_VALUES);
            let index = self.parts().position(key).filter(|_| survives);
            let mut container =
                index.map_or(Ok(Container::EMPTY), |index| self.parts().container(index))?;
            edit(&mut container, key)
                .map(|_| Some((key, container)).filter(|(_, container)| !container.is_empty()))
        };
        let head = edited_copy(first_key)?;
        let tail = if last_key > first_key { edited_copy(last_key)? } else { None };
        self.replace_containers(
            replaced,
            head,
            if present { first_key.saturating_add(1)..last_key } else { 0..0 },
            tail,
        )
    }

    /// Puts `head`, a full container for each key of `middle`, and `tail` in place of the `replaced`
    /// ones. Returns by how much the number of values changed.
    #[cfg_attr(not(for_speed), inline(never))]
    fn replace_containers(
        &mut self,
        replaced: Range<usize>,
        head: Option<(u16, Container)>,
        middle: Range<u16>,
        tail: Option<(u16, Container)>,
    ) -> Result<u64, AllocError> {
        let count = usize::from(head.is_some()) + middle.len() + usize::from(tail.is_some());
        self.spine.reserve(count.saturating_sub(replaced.len()))?;

        let before = self.len;
        self.len -= query::total_of(self.parts(), replaced.clone());
        self.spine.splice(replaced.clone(), count);
        let (keys, containers) = self.spine.entries_mut();
        let new = head
            .into_iter()
            .chain(middle.map(|key| (key, Container::range(0, CHUNK_VALUES))))
            .chain(tail);
        for (index, (key, container)) in (replaced.start..).zip(new) {
            self.len += u64::from(container.len());
            (keys[index], containers[index]) = (Le16::new(key), container);
        }
        Ok(self.len.abs_diff(before))
    }

    /// Adds the values of `range` that are absent and removes those that are present. An empty or
    /// reversed range changes nothing. Linear in the number of containers, not of values.
    ///
    /// ```
    /// let mut set = uproar::RoaringBitmap::from([1, 3, 9]);
    /// set.flip_range(0..5);
    /// assert_eq!(set.to_vec(), [0, 2, 4, 9]);
    /// ```
    pub fn flip_range<R>(&mut self, range: R)
    where
        R: RangeBounds<u32>,
    {
        let mut flipped = Self::new();
        flipped.insert_range(range);
        self.assign::<Xor>(&flipped);
    }

    /// Removes the `n` least values, or all if there are fewer.
    pub fn remove_smallest(&mut self, n: u64) {
        match u32::try_from(n).ok().and_then(|n| self.select(n)) {
            Some(least_kept) => _ = self.remove_range(..least_kept),
            None => self.clear(),
        }
    }

    /// Removes the `n` greatest values, or all if there are fewer.
    pub fn remove_biggest(&mut self, n: u64) {
        let kept = u32::try_from(self.len.saturating_sub(n)).ok();
        if let Some(least_removed) = kept.and_then(|kept| self.select(kept)) {
            self.remove_range(least_removed..);
        }
    }

    /// Keeps only the values for which `f` is true. It sees each value once, in rising order.
    pub fn retain(&mut self, mut f: impl FnMut(u32) -> bool) {
        // A new set is built, so a panic in `f` leaves this one whole.
        let (source, mut kept, mut scratch) = (self.parts(), Self::new(), Scratch::new());
        for (index, container) in self.spine.entries().1.iter().enumerate() {
            let filtered = container.filtered(|low| f(source.high(index) | low), &mut scratch);
            filtered
                .and_then(|container| kept.push_container(source.key(index), container, 1))
                .or_abort();
        }
        *self = kept;
    }

    /// Removes all values, and frees their memory.
    pub fn clear(&mut self) {
        *self = Self::new();
    }
}
