//! Operations on any number of sets.

use super::RoaringTreemap;
use crate::RoaringBitmap;
use crate::arch::Operator;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::treemap::{Buckets, TreemapSource};
use crate::memory::{AllocError, List};
use crate::sort::sort_by_key;

type Bucket<'a, S> = (u32, <<S as TreemapSource>::Parts<'a> as Buckets>::Set);

#[cfg_attr(small_flash, inline(never))]
fn sorted_buckets<'a, S: TreemapSource + 'a>(
    sets: impl Iterator<Item = &'a S>,
) -> Result<List<Bucket<'a, S>>, AllocError> {
    let mut buckets = List::new();
    for set in sets {
        buckets.extend(set.parts().buckets())?;
    }
    sort_by_key(&mut buckets, |(key, _)| *key);
    Ok(buckets)
}

impl RoaringTreemap {
    /// Makes a bucket of each group of buckets that have the same key.
    #[inline]
    fn from_groups<B>(
        buckets: &[(u32, B)],
        combine: impl Fn(&[(u32, B)]) -> Result<RoaringBitmap, AllocError>,
    ) -> Result<Self, AllocError> {
        let mut all = Self::new();
        for group in buckets.chunk_by(|a, b| a.0 == b.0) {
            all.set_bucket(group[0].0, combine(group)?)?;
        }
        Ok(all)
    }

    /// The `Or` or `Xor` of all the sets.
    pub(crate) fn merge<'a, S: TreemapSource + 'a>(
        operator: Operator,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<Self, AllocError> {
        Self::from_groups(&sorted_buckets(sets)?, |group| match group {
            [(_, only)] => RoaringBitmap::copy_of(only.parts()),
            [(_, a), (_, b)] => RoaringBitmap::combine(operator, a, b),
            _ => RoaringBitmap::merge(operator, group.iter().map(|(_, set)| set)),
        })
    }

    /// The values that are in at least `k` of the sets, where `k` is at least 2.
    pub(super) fn threshold<'a, S: TreemapSource + 'a>(
        k: usize,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<Self, AllocError> {
        Self::from_groups(&sorted_buckets(sets)?, |group| match group.len() < k {
            true => Ok(RoaringBitmap::new()),
            false => RoaringBitmap::threshold(k, group.iter().map(|(_, set)| set)),
        })
    }
}
