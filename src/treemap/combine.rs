//! The four operators on whole sets: a walk over the buckets, which [`RoaringBitmap`] then combines.

use super::RoaringTreemap;
use crate::RoaringBitmap;
use crate::arch::Operator;
use crate::borrowed::treemap::compare::align;
use crate::borrowed::treemap::{BucketIter, Buckets, TreemapSource};
use crate::container::OnFailure;
use crate::memory::AllocError;

impl RoaringTreemap {
    /// `a operator b`, as a new set.
    #[inline]
    pub(crate) fn combine(
        operator: Operator,
        a: &impl TreemapSource,
        b: &impl TreemapSource,
    ) -> Result<Self, AllocError> {
        let mut all = Self::new();
        all.fill_with_pair(operator, &mut a.parts().buckets(), &mut b.parts().buckets())
            .map(|()| all)
    }

    #[cfg_attr(small_flash, inline(never))]
    fn fill_with_pair(
        &mut self,
        operator: Operator,
        a: &mut impl BucketIter,
        b: &mut impl BucketIter,
    ) -> Result<(), AllocError> {
        while operator.keeps_left() || align(a, b) {
            let left = a.next_key();
            if !operator.keeps_right() {
                let Some(left) = left else { break };
                b.skip_below(left);
            }
            match (left, b.next_key()) {
                (Some(left), Some(right)) if left == right => {
                    let set = RoaringBitmap::combine(
                        operator,
                        &a.next().unwrap().1,
                        &b.next().unwrap().1,
                    )?;
                    if !set.is_empty() {
                        self.set_bucket(left, set)?;
                    }
                }
                (Some(left), right) if right.is_none_or(|right| left < right) => {
                    self.copy_next(left, a)?
                }
                (_, Some(right)) => self.copy_next(right, b)?,
                _ => break,
            }
        }
        Ok(())
    }

    /// `self operator= other`. The set stays valid whatever fails.
    #[inline]
    pub(super) fn assign(
        &mut self,
        operator: Operator,
        other: &impl TreemapSource,
        on_failure: OnFailure,
    ) -> Result<(), AllocError> {
        self.assign_buckets(operator, &mut other.parts().buckets(), on_failure)
    }

    #[cfg_attr(small_flash, inline(never))]
    fn assign_buckets(
        &mut self,
        operator: Operator,
        others: &mut impl BucketIter,
        on_failure: OnFailure,
    ) -> Result<(), AllocError> {
        if !operator.keeps_left() {
            return self.edit_buckets(0, u32::MAX, |key, set| match others.take_key(key) {
                Some(right) => set.assign(operator, &right, on_failure),
                None => {
                    set.clear();
                    Ok(())
                }
            });
        }
        while let Some(key) = others.next_key() {
            let edit = |set: &mut RoaringBitmap| {
                set.assign(operator, &others.next().unwrap().1, on_failure)
            };
            if self.edit_bucket(key, false, edit)?.is_some() {
                continue;
            } else if operator.keeps_right() {
                self.copy_next(key, others)?;
            } else {
                // Both sides leap, so the cost follows the smaller.
                let Some((keys, _)) = self.tree.leaf_from(key) else { break };
                others.skip_below(keys[0]);
            }
        }
        Ok(())
    }
}
