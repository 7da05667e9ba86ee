//! Builds sets in bulk.

use super::RoaringTreemap;
use crate::RoaringBitmap;
use crate::arch::Operator;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::treemap::{Buckets, TreemapSource, clip, join, key_of, lookup};
use crate::container::OnFailure;
use crate::memory::AllocError;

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
        lookup::within(source.confirmed(), first, last).try_for_each(|(key, bucket)| {
            match clip(key, first, last) {
                (0, u32::MAX) => self.push_copy(key, &bucket),
                (first, last) => {
                    self.push_bucket(key, |set| set.fill_with_subset(bucket.parts(), first, last))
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
        for (key, bucket) in lookup::within(source.parts().confirmed(), first, last) {
            // A bucket lands on one key, and what it overflows on the next.
            for overflow in 0..=i64::from(lows_by > 0) {
                let Ok(key) = u32::try_from(i64::from(key) + keys_by + overflow) else { continue };
                let part = RoaringBitmap::shift(&bucket, lows_by - (overflow << 32))?;
                all.edit_bucket(key, !part.is_empty(), |set| match set.is_empty() {
                    true => {
                        *set = part;
                        set.give_back();
                        Ok(())
                    }
                    false => set.assign(Operator::Or, &part, OnFailure::Discard),
                })?;
            }
        }
        Ok(all)
    }
}
