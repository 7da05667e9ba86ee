//! Makes a set of either width from containers that come in rising order of key.
//!
//! An operand's container that passes through unchanged is shared with the result. Chunks that are one full
//! run are held back while they follow each other, and added as a range.

use core::mem;
use core::ops::Range;

use super::{AnySet, Cursor};
use crate::arch::{CHUNK_VALUES, Operator};
use crate::bitmap::{Chunked, list_values, sparse_len};
use crate::borrowed::Value;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys};
use crate::borrowed::treemap::Buckets;
use crate::bulk::sets::Fold;
use crate::container::{Accumulator, Container};
use crate::format::bitmap::{PackedDirectory, changed};
use crate::format::payload::{Spelling, validate};
use crate::format::treemap::Walk;
use crate::memory::{AllocError, List};
use crate::treemap::{BUCKET_ROOM, packable};
use crate::{RoaringBitmap, RoaringTreemap};

/// An owned set, to which chunks are added above all that it has.
pub trait Collect: Fold<Self> {
    type Value: Value;

    /// A bucket that has no room for another container is given room for this many.
    const EXPECTED: usize;

    /// Appends the values of an operand if it is sparse, or a copy of it would be, and tells whether it is.
    /// Of an owned 64-bit set it appends those of the packs in any case.
    fn gather(set: AnySet<'_>, values: &mut List<Self::Value>) -> Result<bool, AllocError>;

    /// Fills an empty set with rising values that come of such operands.
    fn fill_with_gathered(&mut self, values: &[Self::Value]) -> Fallible;

    /// Has `push` add a container to the bucket of `key`, which is the last or a new one.
    fn push(&mut self, key: u64, push: impl FnOnce(&mut Chunked) -> Fallible) -> Fallible;
    /// Adds a run of all values for each key, of which there is at least one.
    fn push_full(&mut self, keys: Range<u64>) -> Fallible;
    /// Gives the set its form, and gives up the room that was reserved for more.
    fn close(&mut self) -> Fallible;
}

type Fallible = Result<(), AllocError>;

impl Collect for RoaringBitmap {
    type Value = u32;

    const EXPECTED: usize = 16;

    #[inline]
    fn gather(set: AnySet<'_>, values: &mut List<u32>) -> Result<bool, AllocError> {
        match set {
            AnySet::Bitmap(set) => match set.parts() {
                Form::Sparse(own) => values.extend_from_slice(own).map(|()| true),
                Form::Chunked(_) => Ok(false),
            },
            AnySet::View(trust, bytes) if !set.is_unchecked() => {
                let set = &PackedDirectory { bytes, trust }.unpack();
                let Some(len) = sparse_len(set, 0..set.count()) else { return Ok(false) };
                values.reserve(len)?;
                let chunk = |index| set.valid_chunk(index);
                values.append_with(|out| list_values(set, 0..set.count(), chunk, 0, out));
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    fn fill_with_gathered(&mut self, values: &[u32]) -> Fallible {
        self.fill_with_values(values)
    }

    #[inline(always)]
    fn push(&mut self, _: u64, push: impl FnOnce(&mut Chunked) -> Fallible) -> Fallible {
        push(self.make_chunked()?)
    }

    fn push_full(&mut self, mut keys: Range<u64>) -> Fallible {
        keys.try_for_each(|key| {
            self.make_chunked()?.push_container(key as u16, Container::range(0, CHUNK_VALUES), 1)
        })
    }

    #[inline]
    fn close(&mut self) -> Fallible {
        RoaringBitmap::close(self)
    }
}

impl Collect for RoaringTreemap {
    type Value = u64;

    const EXPECTED: usize = 15;

    #[inline]
    fn gather(set: AnySet<'_>, values: &mut List<u64>) -> Result<bool, AllocError> {
        match set {
            AnySet::Treemap(set) => set.buckets().try_fold(true, |is_packed, (_, entry)| {
                entry
                    .pack()
                    .map_or(Ok(false), |own| values.extend_from_slice(own).map(|()| is_packed))
            }),
            AnySet::TreemapView(trust, buckets) if !set.is_unchecked() => {
                let (before, room) = (values.len(), &mut { BUCKET_ROOM });
                for (key, bucket) in Walk::over(buckets, trust) {
                    let Some(own) = packable(key, &bucket, room) else {
                        values.truncate(before);
                        return Ok(false);
                    };
                    values.extend_from_slice(own)?;
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    fn fill_with_gathered(&mut self, values: &[u64]) -> Fallible {
        self.assign_values(Operator::Or, values)
    }

    #[inline(always)]
    fn push(&mut self, key: u64, push: impl FnOnce(&mut Chunked) -> Fallible) -> Fallible {
        self.extend_bucket((key >> 16) as u32, push)
    }

    fn push_full(&mut self, keys: Range<u64>) -> Fallible {
        self.insert_long_range(keys.start << 16, (keys.end << 16).wrapping_sub(1))
    }

    fn close(&mut self) -> Fallible {
        self.close_last_bucket();
        Ok(())
    }
}

pub struct Collector<'s, S> {
    set: &'s mut S,
    /// The latest keys, if each has one run of all values. They are added together, so that the buckets
    /// which they fill share their containers from the start.
    full: Range<u64>,
    /// Whether the containers are made of stored sets, whose bytes may have changed.
    validates: bool,
}

impl<'s, S: Collect> Collector<'s, S> {
    /// The set must be empty. After a failure or a panic, it may only be dropped.
    pub fn new(set: &'s mut S, validates: bool) -> Self {
        Self { set, full: 0..0, validates }
    }

    /// Gives each of the keys the values of `result`. For several keys, it is empty or full runs.
    /// `cursor_of` finds the operand whose chunk it may have borrowed.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    pub fn push<'c>(
        &mut self,
        keys: Range<u64>,
        result: &mut Accumulator<'_>,
        cursor_of: impl Fn(usize) -> &'c Cursor<'c>,
    ) -> Fallible {
        let (len, key) = (result.len(), keys.start);
        let is_full = len == CHUNK_VALUES && result.chunk().is_runs();
        debug_assert!(is_full || len == 0 || keys.end == key + 1, "only runs fill many keys");
        if !is_full || self.full.end != key {
            self.flush(key)?;
        }
        if is_full {
            self.full.end = keys.end;
            return Ok(());
        } else if len == 0 {
            return Ok(());
        }
        if let Accumulator::Borrowed(_, Some(operand)) = *result {
            if let Some((source, index)) = cursor_of(operand).owned_slot() {
                return self.set.push(key, |set| set.push_copy(source, index, S::EXPECTED));
            }
        }
        let container = result.make_owned(|operand| cursor_of(operand).container())?;
        if self.validates {
            require_valid(container);
        }
        self.set.push(key, |set| set.push_taken(key as u16, container, S::EXPECTED))
    }

    /// Adds the full chunks that were held back, and starts again at `key`.
    #[inline(always)]
    fn flush(&mut self, key: u64) -> Fallible {
        match mem::replace(&mut self.full, key..key) {
            keys if keys.is_empty() => Ok(()),
            keys => self.set.push_full(keys),
        }
    }

    pub fn finish(mut self) -> Fallible {
        self.flush(0)?;
        self.set.close()
    }
}

#[inline(never)]
fn require_valid(container: &Container) {
    if validate(container.chunk(), 0) != Ok(Spelling::Canonical) || container.check_form().is_err()
    {
        changed();
    }
}
