//! The values of some small buckets that follow each other, sorted, as one entry of the tree.
//!
//! A bucket takes 36 bytes and each of its chunks 18, where a pack takes 8 for a value. So a bucket is worth
//! packing at up to `6 + 3 * chunks` values, and stays packed at up to twice that. One that has runs never is.

use core::mem::MaybeUninit;
use core::ops::Deref;

use crate::RoaringBitmap;
use crate::arch::tuning::{ALWAYS_SPARSE, SMALL_MEMORY, SPARSE};
use crate::arch::{Writer, prefetch};
use crate::bitmap::{has_only_arrays, list_values};
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys};
use crate::borrowed::sparse::{BUCKET_BITS, CHUNK_BITS, are_grouped, count_groups, groups};
use crate::borrowed::treemap::{join, key_of};
use crate::bulk::Sorted;
use crate::memory::{AllocError, List, Once, OrAbort};

/// The most values in a pack.
pub const PACK_LIMIT: usize = 128;
/// The most values in a bucket that is put in a pack. Beyond that, its low halves are a sparse set that is
/// half the size and about as fast.
const BUCKET_LIMIT: usize = if SMALL_MEMORY { 16 } else { 48 };
/// A bucket that has no runs is worth packing at up to this many values, wherever they lie.
pub const SMALL_BUCKET: u64 = 9;

/// Room for the values of a bucket that is worth packing.
pub type BucketRoom = [MaybeUninit<u64>; if SPARSE { BUCKET_LIMIT } else { 0 }];
pub const BUCKET_ROOM: BucketRoom = [MaybeUninit::uninit(); if SPARSE { BUCKET_LIMIT } else { 0 }];

/// Whole buckets. In a set, a pack is not empty, and has the key of its first bucket.
pub struct Pack {
    values: Sorted<u64, 1, PACK_LIMIT>,
    /// The buckets as sets, from when `bitmaps()` lends them until the next edit.
    lent: Once<List<(u32, RoaringBitmap)>>,
}

/// The values of the bucket of `key`, if it is worth packing.
#[inline(always)]
pub fn packable<'r>(
    key: u32,
    bucket: &impl BitmapSource,
    room: &'r mut BucketRoom,
) -> Option<&'r [u64]> {
    let mut values = Writer::new(room);
    match bucket.parts() {
        _ if !SPARSE => return None,
        Form::Sparse(lows) if lows.len() <= BUCKET_LIMIT => {
            values.extend_with(lows.len(), |index| join(key, lows[index]))
        }
        Form::Chunked(set)
            if set.count() <= BUCKET_LIMIT
                && set.total() <= most_packed(1, set.count()).min(BUCKET_LIMIT) as u64 =>
        {
            match bucket.lone_value() {
                Some(low) => values.push(join(key, low)),
                None => list_arrays(key, set, &mut values)?,
            }
        }
        _ => return None,
    }
    Some(values.finish())
}

#[inline(never)]
fn list_arrays<'a>(key: u32, set: impl Chunks<'a>, values: &mut Writer<'_, u64>) -> Option<()> {
    has_only_arrays(set.confirmed()).then(|| {
        list_values(set, 0..set.count(), |index| set.valid_chunk(index), join(key, 0), values)
    })
}

/// How many values are worth packing, if they lie in that many buckets and chunks.
#[inline(always)]
fn most_packed(buckets: usize, chunks: usize) -> usize {
    if ALWAYS_SPARSE { PACK_LIMIT } else { (6 * buckets + 3 * chunks).min(32 * buckets + 16) }
}

fn stay_packed(values: &[u64]) -> bool {
    values.len()
        <= 2 * most_packed(count_groups(values, BUCKET_BITS), count_groups(values, CHUNK_BITS))
}

impl Pack {
    #[inline]
    pub fn of(values: &[u64]) -> Result<Self, AllocError> {
        debug_assert!((1..=PACK_LIMIT).contains(&values.len()));
        Sorted::copy_of(values).map(|values| Self { values, lent: Once::new() })
    }

    #[inline(always)]
    pub fn edit(&mut self) -> &mut Sorted<u64, 1, PACK_LIMIT> {
        self.lent.clear();
        &mut self.values
    }

    /// Where `value` is, or else where it would go.
    #[inline(always)]
    pub fn find(&self, value: u64) -> Result<usize, usize> {
        prefetch(self);
        self.values.find(value)
    }

    /// The key of a bucket that has outgrown it, if it has too many values as a whole.
    pub fn outgrown_bucket(&self) -> Option<u32> {
        // A few looks mostly show that it has several buckets and no crowded chunks, which spares the count.
        let is_crowded = |at: usize| are_grouped(self[at - 6], self[at], CHUNK_BITS);
        let is_suspect = are_grouped(self[0], self[self.len() - 1], BUCKET_BITS)
            || (6..self.len()).step_by(12).any(is_crowded);
        if !is_suspect || stay_packed(self) {
            return None;
        }
        groups::<BUCKET_BITS, _>(self)
            .find(|bucket| !stay_packed(bucket))
            .map(|bucket| key_of(bucket[0]))
    }

    /// The first value from `from` on whose chunk would be smallest as runs.
    pub fn find_runs(&self, from: u64) -> Option<u64> {
        self.values.find_runs(from)
    }

    /// Its buckets, which the first call builds. It aborts if memory runs out.
    pub fn lend(&self) -> &[(u32, RoaringBitmap)] {
        let build =
            |values: &[u64]| (key_of(values[0]), RoaringBitmap::of_bucket(values).or_abort());
        self.lent.get_or_init(|| {
            let mut buckets = List::with_capacity(count_groups(self, BUCKET_BITS)).or_abort();
            buckets.extend(groups::<BUCKET_BITS, _>(self).map(build)).or_abort();
            buckets
        })
    }

    pub fn check(&self, key: u32) -> Result<(), &'static str> {
        let is_sound =
            self.len() <= PACK_LIMIT && key_of(self[0]) == key && self.is_sorted_by(u64::lt);
        if is_sound {
            Ok(())
        } else {
            Err("a pack is too long, out of order or under the wrong key")
        }
    }

    pub fn heap_size(&self) -> usize {
        let lent = self.lent.get().map_or(0, |buckets| {
            let sets: usize = buckets.iter().map(|(_, set)| set.heap_size()).sum();
            size_of_val(buckets) + buckets.heap_size() + sets
        });
        self.values.heap_size() + lent
    }
}

impl Deref for Pack {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        &self.values
    }
}
