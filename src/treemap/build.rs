//! Builds sets in bulk.

use super::RoaringTreemap;
use super::pack::{BUCKET_ROOM, packable};
use crate::RoaringBitmap;
use crate::arch::{Operator, Writer};
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::sparse;
use crate::borrowed::treemap::{Buckets, TreemapSource, clip, join, key_of, lookup};
use crate::container::OnFailure;
use crate::memory::{AllocError, Scratch};

impl RoaringTreemap {
    /// The values `first..=last` whose bits are set in `bytes`.
    pub(super) fn of_lsb0_bytes(bytes: &[u8], first: u64, last: u64) -> Result<Self, AllocError> {
        let mut all = Self::new();
        for key in key_of(first)..=key_of(last) {
            let (offset, (first, last)) =
                (first.wrapping_sub(join(key, 0)) as i64, clip(key, first, last));
            all.set_bucket(key, RoaringBitmap::from_mask(bytes, offset, first, last)?)?;
        }
        Ok(all)
    }

    /// The values `first..=last` of `source`.
    pub(crate) fn fill_with_subset(
        &mut self,
        source: impl Buckets,
        first: u64,
        last: u64,
    ) -> Result<(), AllocError> {
        let room = &mut { BUCKET_ROOM };
        lookup::within(source.confirmed(), first, last).try_for_each(|(key, bucket)| {
            let (low, high) = clip(key, first, last);
            if (low, high) == (0, u32::MAX) && bucket.pack().is_none() {
                return self.push_copy(key, &bucket);
            }
            match bucket.pack().or_else(|| packable(key, &bucket, room)) {
                Some(values) => self.push_values(&values[sparse::within(values, first, last)]),
                None => {
                    self.push_bucket(key, |set| set.fill_with_subset(bucket.parts(), low, high))
                }
            }
        })
    }

    /// The values `value + by` that are still a `u64`.
    pub(crate) fn shift(source: &impl TreemapSource, by: i128) -> Result<Self, AllocError> {
        let mut all = Self::new();
        let Ok(distance) = u64::try_from(by.unsigned_abs()) else { return Ok(all) };
        let (first, last) = if by < 0 { (distance, u64::MAX) } else { (0, u64::MAX - distance) };
        let (keys_by, lows_by) = ((by >> 32) as i64, i64::from(by as u32));
        let (source, room, scratch) =
            (source.parts().confirmed(), &mut { BUCKET_ROOM }, &mut Scratch::new());
        let is_shared = |key: Option<u32>| {
            key.and_then(|key| source.get(key)).is_some_and(|set| set.full_set().is_some())
        };
        for (from, bucket) in lookup::within(source, first, last) {
            if let Some(values) = bucket.pack().or_else(|| packable(from, &bucket, room)) {
                let kept = &values[sparse::within(values, first, last)];
                let mut shifted = Writer::new(scratch.room(kept.len())?);
                shifted.extend_with(kept.len(), |index| kept[index].wrapping_add(by as u64));
                all.assign_values(Operator::Or, shifted.finish())?;
                continue;
            }
            // A bucket lands on one key, and what it overflows on the next.
            for overflow in 0..=i64::from(lows_by > 0) {
                let Ok(key) = u32::try_from(i64::from(from) + keys_by + overflow) else { continue };
                // Two full neighbours fill the bucket that they both land on.
                let neighbour =
                    if overflow == 0 { from.checked_sub(1) } else { from.checked_add(1) };
                if bucket.full_set().is_some() && (lows_by == 0 || is_shared(neighbour)) {
                    if overflow == 0 {
                        all.push_copy(key, &bucket)?;
                    }
                    continue;
                }
                let part = RoaringBitmap::shift(&bucket, lows_by - (overflow << 32))?;
                all.edit_bucket(key, !part.is_empty(), |bucket| match bucket.make_mut()? {
                    set if set.is_empty() => {
                        *set = part;
                        set.give_back();
                        Ok(())
                    }
                    set => set.assign(Operator::Or, &part, OnFailure::Discard),
                })?;
            }
        }
        Ok(all)
    }
}
