//! Operations on any number of sets.

use super::RoaringTreemap;
use crate::arch::Operator;
use crate::arch::sort::sort_by_key;
use crate::borrowed::bitmap::{BitmapSource, Chunks};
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

/// Moves the full buckets of a group to its end, and tells where they start.
#[inline]
fn put_full_last(group: &mut [(u32, impl BitmapSource)]) -> usize {
    let mut start = group.len();
    for index in (0..group.len()).rev() {
        if group[index].1.parts().is_known_full() {
            start -= 1;
            group.swap(index, start);
        }
    }
    start
}

impl RoaringTreemap {
    /// The `Or` or `Xor` of all the sets.
    pub(crate) fn fill_with_merged<'a, S: TreemapSource + 'a>(
        &mut self,
        operator: Operator,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<(), AllocError> {
        for group in sorted_buckets(sets)?.chunk_by_mut(|(a, _), (b, _)| a == b) {
            let start = if group.len() > 2 { put_full_last(group) } else { group.len() };
            // One full bucket is the whole of a union, and two cancel out in a symmetric difference.
            let merged = match group.len() - start {
                1.. if operator == Operator::Or => &group[start..=start],
                full => &group[..start + full % 2],
            };
            self.push_merged(operator, merged)?;
        }
        Ok(())
    }

    #[inline]
    fn push_merged(
        &mut self,
        operator: Operator,
        group: &[(u32, impl BitmapSource)],
    ) -> Result<(), AllocError> {
        match group {
            [] => Ok(()),
            [(key, only)] => self.push_copy(*key, only),
            [(key, a), (_, b)] => self.push_combined(*key, operator, a, b),
            [(key, _), ..] => self.push_bucket(*key, |set| {
                set.fill_with_merged(operator, group.iter().map(|(_, set)| set))
            }),
        }
    }

    /// The values that are in at least `k` of the sets, where `k` is at least 2.
    pub(super) fn fill_with_threshold<'a, S: TreemapSource + 'a>(
        &mut self,
        k: usize,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<(), AllocError> {
        let mut buckets = sorted_buckets(sets)?;
        for group in buckets.chunk_by_mut(|(a, _), (b, _)| a == b).filter(|group| group.len() >= k)
        {
            let (key, start) = (group[0].0, put_full_last(group));
            let (others, full) = group.split_at(start);
            match k.saturating_sub(full.len()) {
                0 => self.push_copy(key, &full[0].1),
                1 if !full.is_empty() => self.push_merged(Operator::Or, others),
                k => self.push_bucket(key, |set| {
                    set.fill_with_threshold(k, others.iter().map(|(_, set)| set))
                }),
            }?;
        }
        Ok(())
    }
}
