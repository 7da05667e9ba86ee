//! The set operators: a walk over the buckets, which [`RoaringBitmap`] then combines.

use alloc::vec::Vec;

use super::RoaringTreemap;
use crate::RoaringBitmap;
use crate::container::Op;
use crate::memory::{self, AllocError, OrAbort};
use crate::set::{self, Source as _};
use crate::sort::sort_by_key;
use crate::wide::compare::align;
use crate::wide::{BucketIter, Buckets, Source};

/// Hands `take` the next bucket, which must exist.
#[inline(always)]
fn with_next<S, T>(buckets: &mut impl BucketIter<S>, take: impl FnOnce(&S) -> T) -> T {
    take(&buckets.next().expect("its key was seen").1)
}

#[inline]
fn copy_next<S: set::Source>(
    buckets: &mut impl BucketIter<S>,
) -> Result<RoaringBitmap, AllocError> {
    with_next(buckets, |set| RoaringBitmap::copy_of(set.parts()))
}

#[cfg_attr(not(for_speed), inline(never))]
fn sorted_buckets<S: Source>(sets: &[S]) -> Vec<(u32, <S::Parts<'_> as Buckets>::Set)> {
    let mut buckets = Vec::new();
    for set in sets {
        set.parts().buckets().try_for_each(|bucket| memory::push(&mut buckets, bucket)).or_abort();
    }
    sort_by_key(&mut buckets, |(key, _)| *key);
    buckets
}

impl RoaringTreemap {
    /// An owned copy of any set.
    pub(crate) fn copy_of(source: impl Buckets) -> Result<Self, AllocError> {
        let (mut all, mut buckets) = (Self::new(), source.buckets());
        while let Some(key) = buckets.next_key() {
            all.add_bucket(key, copy_next(&mut buckets)?)?;
        }
        Ok(all)
    }

    #[cfg_attr(not(for_speed), inline(never))]
    fn try_combine<O: Op>(a: impl Buckets, b: impl Buckets) -> Result<Self, AllocError> {
        let (mut all, mut a, mut b) = (Self::new(), a.buckets(), b.buckets());
        while O::IS.keeps_left() || align(&mut a, &mut b) {
            let left = a.next_key();
            if !O::IS.keeps_right() {
                let Some(left) = left else { break };
                b.skip_below(left);
            }
            let right = b.next_key();
            let Some(key) = left.into_iter().chain(right).min() else { break };
            let set = if left == right {
                with_next(&mut a, |a| {
                    with_next(&mut b, |b| RoaringBitmap::try_combine::<O>(a.parts(), b.parts()))
                })
            } else if left == Some(key) {
                copy_next(&mut a)
            } else {
                copy_next(&mut b)
            };
            all.add_bucket(key, set?)?;
        }
        Ok(all)
    }

    pub(crate) fn combined<O: Op>(a: &impl Source, b: &impl Source) -> Self {
        Self::try_combine::<O>(a.parts(), b.parts()).or_abort()
    }

    pub(crate) fn assign<O: Op>(&mut self, other: &impl Source) {
        let mut others = other.parts().buckets();
        if !O::IS.keeps_left() {
            return self.edit_buckets(0, u32::MAX, |key, set| {
                others.skip_below(key);
                if others.next_key() == Some(key) {
                    with_next(&mut others, |right| set.assign::<O>(right))
                } else {
                    set.clear()
                }
            });
        }
        while let Some(key) = others.next_key() {
            if self
                .edit_bucket(key, |set| with_next(&mut others, |right| set.assign::<O>(right)))
                .is_some()
            {
                continue;
            } else if O::IS.keeps_right() {
                // A new bucket is added only once it is whole, since a corrupt view panics.
                self.add_bucket(key, copy_next(&mut others).or_abort()).or_abort();
            } else {
                with_next(&mut others, |_| ());
            }
        }
    }

    /// The `Or` or `Xor` of all the sets.
    pub(crate) fn merged<O: Op>(sets: &[impl Source]) -> Self {
        let buckets = sorted_buckets(sets);
        let mut all = Self::new();
        for group in buckets.chunk_by(|a, b| a.0 == b.0) {
            let set = match group {
                [(_, only)] => RoaringBitmap::copy_of(only.parts()),
                [(_, a), (_, b)] => RoaringBitmap::try_combine::<O>(a.parts(), b.parts()),
                _ => RoaringBitmap::try_merge::<O>(group.iter().map(|(_, set)| set.parts())),
            };
            all.add_bucket(group[0].0, set.or_abort()).or_abort();
        }
        all
    }
}
