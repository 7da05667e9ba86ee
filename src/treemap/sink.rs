//! Takes the values of bulk construction.
//!
//! Sparse identifiers are each alone in their chunk. While they rise they are held back, so that a
//! bucket of them takes one allocation of the right size, and a leaf of buckets one way down the tree.

use super::tree::WIDTH;
use super::{Bucket, RoaringTreemap};
use crate::RoaringBitmap;
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{Le16, Writer, prefetch_from};
use crate::borrowed::treemap::{Buckets, key_of, lookup, split};
use crate::bulk::values::Sink;
use crate::chunk::ARRAY_LIMIT;
use crate::memory::AllocError;

/// The most values that are held back. A bucket that they end in the middle of has to grow.
const HELD: usize = if SMALL_MEMORY { 0 } else { 256 };

pub struct Gathering<'a> {
    set: &'a mut RoaringTreemap,
    /// Rising values, each in a chunk above the set's and of its own.
    held: Writer<'a, u64>,
    /// No value from this chunk on has been added or held.
    free_chunk: u64,
}

impl RoaringTreemap {
    /// What `add` has added before it fails is kept, memory allowing.
    #[cfg_attr(for_speed, inline)]
    pub(super) fn with_sink<T>(
        &mut self,
        add: impl FnOnce(&mut Gathering<'_>) -> Result<T, AllocError>,
    ) -> Result<T, AllocError> {
        let mut room = [const { core::mem::MaybeUninit::uninit() }; HELD];
        let free_chunk =
            if HELD != 0 { lookup::max(&*self).map_or(0, |max| (max >> 16) + 1) } else { 0 };
        let mut sink = Gathering { set: self, held: Writer::new(&mut room), free_chunk };
        let result = add(&mut sink);
        sink.hand_over().and(result)
    }

    /// Adds rising values, each in a chunk above the set's and of its own.
    #[inline(never)]
    fn push_singles(&mut self, mut values: &[u64]) -> Result<(), AllocError> {
        let key_of = |value: &u64| key_of(*value);
        let mut is_new = values.first().map(key_of) > Buckets::last(&*self).map(|(key, _)| key);
        while let Some(key) = values.first().map(key_of) {
            let len = values.iter().take_while(|value| key_of(value) == key).count();
            let (bucket, rest) = values.split_at(len);
            if is_new {
                self.push_bucket_of_singles(key, bucket)?;
            } else {
                self.edit_bucket(key, false, |last| last.edit_own(|set| set.push_singles(bucket)))?;
            }
            (values, is_new) = (if len == 1 { self.fill_last_leaf(rest) } else { rest }, true);
        }
        Ok(())
    }

    /// Adds the leading values that have a bucket each and fit the last leaf. Returns the others.
    #[inline]
    fn fill_last_leaf<'v>(&mut self, values: &'v [u64]) -> &'v [u64] {
        let leaf = self.tree.last_leaf();
        let pairs = values.windows(2).take(leaf.spare().min(WIDTH - leaf.len()));
        let count = pairs.take_while(|pair| key_of(pair[0]) != key_of(pair[1])).count();
        // Leaves that are made in a row mostly lie in a row. A wrong guess costs nothing.
        let later = leaf.slots().as_ptr_range().end.wrapping_add(2 * WIDTH);
        leaf.extend_with(count, |index| {
            prefetch_from::<1>(later.wrapping_add(index).cast());
            let (key, low) = split(values[index]);
            (key, Bucket::Own(RoaringBitmap::of_value(low)))
        });
        self.len += count as u64;
        &values[count..]
    }
}

impl Gathering<'_> {
    #[inline]
    fn hand_over(&mut self) -> Result<(), AllocError> {
        if HELD == 0 || self.held.len() == 0 {
            return Ok(());
        }
        let result = self.set.push_singles(self.held.written());
        self.held.truncate(0);
        result
    }
}

/// Keeps what was held back when the caller's iterator panics.
impl Drop for Gathering<'_> {
    #[cfg_attr(for_speed, inline)]
    fn drop(&mut self) {
        _ = self.hand_over();
    }
}

impl Sink<u64> for Gathering<'_> {
    #[cfg_attr(for_speed, inline(always))]
    fn insert_lows(&mut self, first: u64, lows: &[Le16]) -> Result<(), AllocError> {
        let is_held = HELD != 0 && lows.len() == 1 && first >> 16 >= self.free_chunk;
        self.free_chunk = self.free_chunk.max((first >> 16) + 1);
        if !is_held || self.held.is_full() {
            self.hand_over()?;
        }
        if is_held {
            self.held.push(first);
            return Ok(());
        }
        self.set
            .edit_bucket(key_of(first), true, |bucket| {
                bucket.edit_own(|set| set.insert_lows(first as u32, lows))
            })
            .map(drop)
    }

    /// Only where buckets are large is a bitset likely enough to be worth the search.
    #[inline]
    fn insert_bit(&mut self, value: u64) -> bool {
        let (key, low) = split(value);
        Buckets::first(&*self.set).is_some_and(|(_, set)| set.len() > ARRAY_LIMIT.into())
            && self
                .set
                .edit_bucket(key, false, |bucket| bucket.edit_own(|set| Ok(set.insert_bit(low))))
                == Ok(Some(true))
    }
}
