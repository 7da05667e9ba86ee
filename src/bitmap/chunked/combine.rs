//! The four operators on whole sets: a walk over the keys.
//!
//! Where both sets have a key, the two chunks go to `container::combine`. Where only one has it, its
//! container is copied or shared, if the operator keeps that side. An operator in place first edits the
//! containers of the common keys, then adds those that are missing, and last drops any that it has emptied.

use core::ops::Range;

use super::Chunked;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{CHUNK_VALUES, Le16, Operator};
use crate::borrowed::FRONT;
use crate::borrowed::bitmap::compare::{CommonKeys, look_ahead, next_common_key};
use crate::borrowed::bitmap::{Chunks, Keys};
use crate::chunk::Chunk;
use crate::container::{Container, OnFailure, Outcome, combine};
use crate::memory::{AllocError, Scratch};

/// Up to this many new containers are inserted one by one, since a block of slots moves about that
/// many times faster than single ones. At 0, 30,000 unions with one value each take 36 times as long.
const SINGLE_INSERTS: usize = 8;

/// Validating a chunk this many times the size of an array takes longer than looking the array up in it.
const FAR_LARGER: usize = 16;

/// Whether `b[j]`, which was not validated, is far larger than the array `a[i]` that is looked up in
/// it. The result is then a part of that array, which is valid whatever `b[j]` holds.
#[inline]
fn is_only_probed<'a, 'b>(a: impl Chunks<'a>, i: usize, b: impl Chunks<'b>, j: usize) -> bool {
    !b.is_validated()
        && matches!(a.chunk(i), Chunk::Array(values) if FAR_LARGER * size_of_val(values) < b.footprint(j).size)
}

/// Empties some containers, widens `emptied` to include them, and tells how many values they had.
#[cfg_attr(for_speed, inline)]
fn clear_containers(
    containers: &mut [Container],
    range: Range<usize>,
    emptied: &mut Range<usize>,
) -> u64 {
    *emptied = if Range::is_empty(emptied) { range.start } else { emptied.start }..range.end;
    containers[range].iter_mut().map(|container| u64::from(core::mem::take(container).len())).sum()
}

impl Chunked {
    #[inline(always)]
    pub fn fill_with_pair<'a, 'b>(
        &mut self,
        operator: Operator,
        a: impl Chunks<'a>,
        b: impl Chunks<'b>,
    ) -> Result<(), AllocError> {
        let (a, b) = (a.confirmed(), b.confirmed());
        debug_assert!(self.is_empty());
        match operator {
            Operator::And => self.intersect(a, b),
            _ => self.merge_pair(operator, a, b),
        }
    }

    #[cfg_attr(small_flash, inline(never))]
    fn intersect<'a, 'b>(
        &mut self,
        a: impl Chunks<'a>,
        b: impl Chunks<'b>,
    ) -> Result<(), AllocError> {
        let (mut scratch, mut next) = (Scratch::new(), (0, 0));
        while let Some((i, j)) = next_common_key(a, b, &mut next) {
            let expected = (a.count() - i).min(b.count() - j);
            self.push_combined(Operator::And, (a, i), (b, j), expected, &mut scratch)?;
        }
        Ok(())
    }

    #[cfg_attr(small_flash, inline(never))]
    fn merge_pair<'a, 'b>(
        &mut self,
        operator: Operator,
        a: impl Chunks<'a>,
        b: impl Chunks<'b>,
    ) -> Result<(), AllocError> {
        let (mut scratch, mut i, mut j) = (Scratch::new(), 0, 0);
        let keeps_right = operator.keeps_right();
        let ahead =
            |i: usize, j: usize| a.count() - i + if keeps_right { b.count() - j } else { 0 };
        while i < a.count() && j < b.count() {
            let (left, right) = (a.key(i), b.key(j));
            if left < right {
                self.push_copy(a, i, ahead(i, j))?;
                i += 1;
            } else if left == right {
                self.push_combined(operator, (a, i), (b, j), ahead(i, j), &mut scratch)?;
                (i, j) = (i + 1, j + 1);
            } else if keeps_right {
                self.push_copy(b, j, ahead(i, j))?;
                j += 1;
            } else {
                j = b.keys_before::<FRONT>(j + 1, left);
            }
        }
        self.push_rest(a, i)?;
        if keeps_right {
            self.push_rest(b, j)?;
        }
        Ok(())
    }

    /// As `push_container`, with `a[i] operator b[j]`.
    #[inline(always)]
    fn push_combined<'a, 'b>(
        &mut self,
        operator: Operator,
        (a, i): (impl Chunks<'a>, usize),
        (b, j): (impl Chunks<'b>, usize),
        expected: usize,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        // In sparse views, two chunks of one key mostly hold a value each. Without this, AND on views takes
        // 1.15 times as long.
        if let (Some(x), Some(y), false) =
            (a.only_value(i), b.only_value(j), operator.keeps_right())
        {
            let is_kept = (x == y) == operator.keeps_common();
            return if is_kept {
                self.push_container(a.key(i), Container::single(x), expected)
            } else {
                Ok(())
            };
        }
        look_ahead(a, i, b, j);
        let is_probed = operator == Operator::And && is_only_probed(b, j, a, i);
        let left = if is_probed { a.chunk(i) } else { a.valid_chunk(i) };
        let is_probed = !operator.keeps_right() && is_only_probed(a, i, b, j);
        let right = if is_probed { b.chunk(j) } else { b.valid_chunk(j) };
        match combine(operator, left, right, scratch)? {
            Outcome::Values([]) => Ok(()),
            Outcome::Left => self.push_copy(a, i, expected),
            Outcome::Right => self.push_copy(b, j, expected),
            outcome => self.push_container(a.key(i), outcome.store()?, expected),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn push_rest<'a>(&mut self, source: impl Chunks<'a>, from: usize) -> Result<(), AllocError> {
        self.spine.reserve(source.count() - from)?;
        (from..source.count()).try_for_each(|index| self.push_copy(source, index, 1))
    }

    /// `self operator= other`. The set stays valid whatever fails.
    #[cfg_attr(small_flash, inline(never))]
    pub fn assign<'a>(
        &mut self,
        operator: Operator,
        other: impl Chunks<'a>,
        on_failure: OnFailure,
    ) -> Result<(), AllocError> {
        // A corrupt view panics, which it must do before this set is touched.
        if !other.confirmed().is_validated() {
            match operator.keeps_right() {
                true => (0..other.count()).for_each(|j| _ = other.valid_chunk(j)),
                false => CommonKeys::new(self.spine.keys(), other)
                    .filter(|&(i, j)| !is_only_probed(self.parts(), i, other, j))
                    .for_each(|(_, j)| _ = other.valid_chunk(j)),
            }
        }
        let mut emptied = 0..0;
        let common = self.assign_common(operator, other, on_failure, &mut emptied);
        let result = common.and_then(|common| match other.count() - common {
            missing @ 1.. if operator.keeps_right() => {
                self.add_missing(other, missing, &mut emptied)
            }
            _ => Ok(()),
        });
        if !emptied.is_empty() {
            self.drop_empty_containers(emptied);
        }
        result
    }

    /// Combines the containers whose keys both sets have, and tells how many those are. Any that
    /// it leaves empty are within `emptied`.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    fn assign_common<'a>(
        &mut self,
        operator: Operator,
        other: impl Chunks<'a>,
        on_failure: OnFailure,
        emptied: &mut Range<usize>,
    ) -> Result<usize, AllocError> {
        let (keys, containers) = self.spine.entries_mut();
        let (mut scratch, mut common, mut passed) = (Scratch::new(), 0, 0);
        let mut clear = |containers: &mut [Container], range: Range<usize>, len: &mut u64| {
            if !range.is_empty() {
                *len -= clear_containers(containers, range, emptied);
            }
        };
        for (i, j) in CommonKeys::new(&*keys, other) {
            if !operator.keeps_left() {
                clear(containers, core::mem::replace(&mut passed, i + 1)..i, &mut self.len);
            }
            let before = containers[i].len();
            common += 1;
            // A union of many sets of long runs mostly meets chunks that are full, and takes over 1.4 times as
            // long if each is combined.
            if FAST_PATHS && operator == Operator::Or && before == CHUNK_VALUES {
                continue;
            }
            let result = containers[i].assign(
                operator,
                other.chunk(j),
                || other.container(j),
                on_failure,
                &mut scratch,
            );
            self.len = self.len - u64::from(before) + u64::from(containers[i].len());
            if containers[i].is_empty() {
                clear(containers, i..i + 1, &mut self.len);
            }
            result?;
        }
        if !operator.keeps_left() {
            clear(containers, passed..keys.len(), &mut self.len);
        }
        Ok(common)
    }

    /// Adds the `missing` containers whose keys only `other` has. Many are merged in from the
    /// back, so that each slot moves once.
    #[inline(never)]
    fn add_missing<'a>(
        &mut self,
        other: impl Chunks<'a>,
        mut missing: usize,
        emptied: &mut Range<usize>,
    ) -> Result<(), AllocError> {
        if !Range::is_empty(emptied) {
            emptied.end += missing;
        }
        let result = if missing <= SINGLE_INSERTS {
            (0..other.count()).try_for_each(|j| match self.parts().find(other.key(j)) {
                Ok(_) => Ok(()),
                Err(index) => self.insert_container(index, other.key(j), other.container(j)?),
            })
        } else {
            let (mut i, mut j) = (self.spine.len(), other.count());
            self.spine.reserve(missing).and_then(|()| {
                self.spine.insert_blanks(i, missing, Le16::new(0));
                let (keys, containers) = self.spine.entries_mut();
                while missing > 0 {
                    let (key, to) = (other.key(j - 1), i + missing - 1);
                    if i > 0 && keys[i - 1].get() >= key {
                        i -= 1;
                        j -= usize::from(keys[i].get() == key);
                        keys[to] = keys[i];
                        containers.swap(to, i);
                    } else {
                        (j, missing) = (j - 1, missing - 1);
                        keys[to] = Le16::new(key);
                        other.with_container(j, |copy| containers[to] = copy)?;
                        self.len += u64::from(other.chunk_len(j));
                    }
                }
                Ok(())
            })
        };
        // A failure leaves blanks.
        if result.is_err() {
            *emptied = 0..self.spine.len();
        }
        result
    }
}
