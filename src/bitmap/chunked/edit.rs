//! Adds and removes values and ranges.
//!
//! An edit within one chunk finds the container and leaves the rest to it. A range over several chunks is
//! done in two steps: all that can fail is prepared on copies of its two end containers, and only then is
//! the set changed.

use core::ops::Range;

use super::Chunked;
use crate::arch::tuning::{FAST_PATHS, SHARED_CODE};
use crate::arch::{CHUNK_VALUES, Le16};
use crate::borrowed::bitmap::{Chunks, Keys, chunked, clip, key_of, split};
use crate::container::Container;
use crate::memory::{AllocError, Scratch, bug};

/// Among more keys than this, a removal looks at the first before it searches, as queues and
/// allocators take the least value. Among fewer, random removals would mispredict that.
/// Without the look, removing the least value takes a tenth longer.
const MANY_KEYS: usize = 16;

/// A range edit for which all that can fail has been done: its two ends are edited copies, and the
/// spine has room.
pub struct RangeEdit {
    replaced: Range<usize>,
    ends: [(u16, Container); 2],
    /// The keys between the ends that get a full container.
    filled: Range<u16>,
}

#[inline]
fn edit_chunk(
    container: &mut Container,
    (start, end): (u32, u32),
    present: bool,
) -> Result<u32, AllocError> {
    if present {
        container.insert_range(start, end)
    } else {
        container.edit_range(start, end, false)
    }
}

impl Chunked {
    #[inline]
    pub fn insert_value(&mut self, value: u32) -> Result<bool, AllocError> {
        match self.spine.keys().find(key_of(value)) {
            Ok(index) => self.insert_in_chunk(index, value as u16),
            Err(index) => self.insert_chunk(index, value),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn insert_in_chunk(&mut self, index: usize, low: u16) -> Result<bool, AllocError> {
        match self.spine.slots_mut().get_mut(index).unwrap_or_else(|| bug()).insert(low) {
            Ok(added) => {
                self.len += added as u64;
                Ok(added)
            }
            failure => failure,
        }
    }

    /// Adds the first value of a chunk, whose place is at `index`.
    #[inline]
    pub fn insert_chunk(&mut self, index: usize, value: u32) -> Result<bool, AllocError> {
        self.insert_container(index, key_of(value), Container::single(value as u16)).map(|()| true)
    }

    /// Adds a value to the last chunk if it is above all others, or else tells where its chunk would go.
    #[cfg_attr(for_speed, inline(always))]
    pub fn push_in_chunk(&mut self, value: u32) -> Result<Result<bool, AllocError>, usize> {
        let (key, low) = split(value);
        let outcome =
            match self.spine.entries_mut() {
                ([.., last], [.., container]) if last.get() == key => {
                    if container.push_in_place(low) { Ok(true) } else { container.push(low) }
                }
                ([.., last], _) if last.get() > key => Ok(false),
                _ => return Err(self.spine.len()),
            };
        if let Ok(pushed) = outcome {
            self.len += u64::from(pushed);
        }
        Ok(outcome)
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn remove_value(&mut self, value: u32) -> Result<bool, AllocError> {
        let ((key, low), (keys, containers)) = (split(value), self.spine.entries_mut());
        let is_first = FAST_PATHS && keys.len() > MANY_KEYS && keys[0].get() == key;
        let position = if is_first { Some(0) } else { (&*keys).position(key) };
        let Some(index) = position else { return Ok(false) };
        let container = containers.get_mut(index).unwrap_or_else(|| bug());
        let removed = container.remove(low)?;
        self.len -= u64::from(removed);
        if container.is_empty() {
            self.drop_container(index);
        }
        Ok(removed)
    }

    #[inline(never)]
    fn drop_container(&mut self, index: usize) {
        self.spine.remove(index..index + 1);
    }

    /// Makes all of `first..=last` present or absent, and returns how many values changed.
    #[inline(always)]
    pub fn edit_range(&mut self, first: u32, last: u32, present: bool) -> Result<u64, AllocError> {
        // Without this, `remove_range` takes 1.26 times as long.
        if FAST_PATHS && !present && key_of(first) == key_of(last) {
            let Some(index) = self.spine.keys().position(key_of(first)) else { return Ok(0) };
            let (start, end) = clip(first & !0xFFFF, first, last);
            let remove = |container: &mut Container| container.edit_range(start, end, false);
            return self.edit_container(index, remove).map(u64::from);
        }
        self.edit_chunks(first, last, present)
    }

    fn edit_chunks(&mut self, first: u32, last: u32, present: bool) -> Result<u64, AllocError> {
        let key = key_of(first);
        if key != key_of(last) {
            return self.edit_long_range(first, last, present);
        }
        let (start, end) = clip(u32::from(key) << 16, first, last);
        let changed = match self.parts().find(key) {
            Ok(index) => self
                .edit_container(index, |container| edit_chunk(container, (start, end), present))?,
            Err(index) if present => self
                .insert_container(index, key, Container::range(start, end))
                .map(|()| end - start)?,
            Err(_) => 0,
        };
        Ok(changed.into())
    }

    #[inline(never)]
    fn edit_long_range(&mut self, first: u32, last: u32, present: bool) -> Result<u64, AllocError> {
        self.prepare_range_edit(first, last, present).map(|edit| self.commit(edit))
    }

    /// Changes no value.
    pub fn prepare_range_edit(
        &mut self,
        first: u32,
        last: u32,
        present: bool,
    ) -> Result<RangeEdit, AllocError> {
        let (first_key, last_key) = (key_of(first), key_of(last));
        let mut edit = RangeEdit {
            replaced: chunked::indexes_within(self.parts(), first, last),
            ends: [(first_key, Container::EMPTY), (last_key, Container::EMPTY)],
            filled: if present { first_key.saturating_add(1)..last_key } else { 0..0 },
        };
        let mut count = edit.filled.len();
        for (key, container) in &mut edit.ends[..1 + usize::from(last_key > first_key)] {
            let part = clip(u32::from(*key) << 16, first, last);
            // What the range covers wholly need not be copied, so it can be freed with no memory left.
            if let Some(index) = self.parts().position(*key).filter(|_| part != (0, CHUNK_VALUES)) {
                *container = self.parts().container(index)?;
            }
            edit_chunk(container, part, present)?;
            count += usize::from(!container.is_empty());
        }
        self.spine.reserve(count.saturating_sub(edit.replaced.len())).map(|()| edit)
    }

    /// Carries out an edit that was prepared on this set, and returns how many values changed.
    pub fn commit(&mut self, RangeEdit { replaced, ends: [head, tail], filled }: RangeEdit) -> u64 {
        let is_kept = |(_, container): &(u16, Container)| usize::from(!container.is_empty());
        let count = is_kept(&head) + filled.len() + is_kept(&tail);
        let (before, mut index) = (self.len, replaced.start);
        self.len -= chunked::total_of(self.parts(), replaced.clone());
        match count.checked_sub(replaced.len()) {
            Some(more) => self.spine.insert_blanks(replaced.end, more, Le16::new(0)),
            None => self.spine.remove(replaced.start + count..replaced.end),
        }
        let (keys, containers) = self.spine.entries_mut();
        let mut put = |(key, container): (u16, Container)| {
            if !container.is_empty() {
                self.len += u64::from(container.len());
                (keys[index], containers[index]) = (Le16::new(key), container);
                index += 1;
            }
        };
        put(head);
        filled.for_each(|key| put((key, Container::range(0, CHUNK_VALUES))));
        put(tail);
        self.len.abs_diff(before)
    }

    /// Removes the `count` least or greatest values.
    #[inline]
    pub fn remove_end<const BACK: bool>(&mut self, count: u64) -> Result<(), AllocError> {
        let containers = self.spine.slots_mut();
        match if BACK { containers.last_mut() } else { containers.first_mut() } {
            Some(container) if (1..container.len().into()).contains(&count) => {
                container.remove_end::<BACK>(count as u32).map(|()| self.len -= count)
            }
            _ => self.remove_containers::<BACK>(count),
        }
    }

    #[inline(never)]
    fn remove_containers<const BACK: bool>(&mut self, count: u64) -> Result<(), AllocError> {
        let containers = self.spine.slots_mut();
        // Without this, `remove_biggest` takes 1.13 times as long.
        if FAST_PATHS && BACK && containers.last().is_some_and(|last| count == last.len().into()) {
            self.len -= count;
            self.spine.remove_last();
            return Ok(());
        }
        let (len, mut whole, mut rest) = (containers.len(), 0, count);
        while rest > 0 && whole < len {
            let container = &mut containers[if BACK { len - 1 - whole } else { whole }];
            let Some(more) = rest.checked_sub(container.len().into()) else {
                container.remove_end::<BACK>(rest as u32)?;
                break;
            };
            (whole, rest) = (whole + 1, more);
        }
        if whole > 0 {
            self.spine.remove(if BACK { len - whole..len } else { 0..whole });
        }
        self.len = self.len.saturating_sub(count);
        Ok(())
    }

    pub fn keep_if(&mut self, keep: impl FnMut(u32) -> bool) -> Result<(), AllocError> {
        if SHARED_CODE {
            self.filter_containers(&mut { keep } as &mut dyn FnMut(u32) -> bool)
        } else {
            self.filter_containers(keep)
        }
    }

    fn filter_containers(&mut self, mut keep: impl FnMut(u32) -> bool) -> Result<(), AllocError> {
        /// Leaves the set valid even if `keep` panics.
        struct Tidy<'a> {
            set: &'a mut Chunked,
            any_emptied: bool,
        }

        impl Drop for Tidy<'_> {
            fn drop(&mut self) {
                if self.any_emptied {
                    self.set.drop_empty_containers(0..self.set.spine.len());
                }
            }
        }

        let Tidy { set, any_emptied } = &mut Tidy { set: self, any_emptied: false };
        let scratch = &mut Scratch::new();
        let (keys, containers) = set.spine.entries_mut();
        for (key, container) in keys.iter().zip(containers) {
            let (high, before) = (u32::from(key.get()) << 16, container.len());
            let mut keep = |low: u32| keep(high | low);
            if !container.retain_in_place(&mut keep, scratch)? {
                *container = container.filtered(keep, scratch)?;
            }
            set.len -= u64::from(before - container.len());
            *any_emptied |= container.is_empty();
        }
        Ok(())
    }
}
