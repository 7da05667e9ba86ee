//! Operations on any number of sets.

use super::RoaringTreemap;
use crate::arch::Operator;
use crate::arch::sort::sort_by_key;
use crate::borrowed::treemap::{Buckets, TreemapSource};
use crate::memory::{AllocError, List};

type Bucket<'a, S> = (u32, <<S as TreemapSource>::Parts<'a> as Buckets>::Set);

#[cfg_attr(small_flash, inline(never))]
fn sorted_buckets<'a, S: TreemapSource + 'a>(
    sets: impl Iterator<Item = &'a S>,
) -> Result<List<Bucket<'a, S>>, AllocError> {
    let mut buckets = List::new();
    for set in sets {
        buckets.extend(set.parts().confirmed().buckets())?;
    }
    sort_by_key(&mut buckets, |(key, _)| *key);
    Ok(buckets)
}

impl RoaringTreemap {
    /// The `Or` or `Xor` of all the sets.
    pub(crate) fn fill_with_merged<'a, S: TreemapSource + 'a>(
        &mut self,
        operator: Operator,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<(), AllocError> {
        for group in sorted_buckets(sets)?.chunk_by(|(a, _), (b, _)| a == b) {
            let (key, _) = group[0];
            match group {
                [(_, only)] => self.push_copy(key, only),
                [(_, a), (_, b)] => self.push_combined(key, operator, a, b),
                _ => self.push_bucket(key, |set| {
                    set.fill_with_merged(operator, group.iter().map(|(_, set)| set))
                }),
            }?;
        }
        Ok(())
    }

    /// The values that are in at least `k` of the sets, where `k` is at least 2.
    pub(super) fn fill_with_threshold<'a, S: TreemapSource + 'a>(
        &mut self,
        k: usize,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<(), AllocError> {
        for group in
            sorted_buckets(sets)?.chunk_by(|(a, _), (b, _)| a == b).filter(|group| group.len() >= k)
        {
            let (key, _) = group[0];
            self.push_bucket(key, |set| {
                set.fill_with_threshold(k, group.iter().map(|(_, set)| set))
            })?;
        }
        Ok(())
    }
}
