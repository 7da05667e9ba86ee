//! The set operators: a walk over the buckets, which [`RoaringBitmap`] then combines.

use alloc::vec::Vec;

use super::RoaringTreemap;
use crate::RoaringBitmap;
use crate::container::Op;
use crate::memory::{self, AllocError, OrAbort};
use crate::set::{self, Source as _};
use crate::wide::compare::common_buckets;
use crate::wide::{BucketIter, Buckets, Source};

impl RoaringTreemap {
    /// An owned copy of any set.
    pub(crate) fn copy_of(source: impl Buckets) -> Result<Self, AllocError> {
        let mut all = Self::new();
        source.buckets().try_for_each(|(key, set)| all.add_copy(key, &set))?;
        Ok(all)
    }

    #[inline(always)]
    fn add_copy(&mut self, key: u32, set: &impl set::Source) -> Result<(), AllocError> {
        self.add_bucket(key, RoaringBitmap::copy_of(set.parts())?)
    }

    fn try_combine<O: Op>(a: impl Buckets, b: impl Buckets) -> Result<Self, AllocError> {
        let mut all = Self::new();
        if !O::IS.keeps_left() {
            for (key, left, right) in common_buckets(a, b) {
                all.add_bucket(key, RoaringBitmap::try_combine::<O>(left.parts(), right.parts())?)?;
            }
            return Ok(all);
        }
        let mut others = b.buckets();
        let mut other = others.next();
        for (key, left) in a.buckets() {
            while let Some((other_key, right)) = other.filter(|(other_key, _)| *other_key < key) {
                if O::IS.keeps_right() {
                    all.add_copy(other_key, &right)?
                } else {
                    others.skip_below(key)
                }
                other = others.next();
            }
            match other.filter(|(other_key, _)| *other_key == key) {
                Some((_, right)) => {
                    all.add_bucket(
                        key,
                        RoaringBitmap::try_combine::<O>(left.parts(), right.parts())?,
                    )?;
                    other = others.next();
                }
                None => all.add_copy(key, &left)?,
            }
        }
        if O::IS.keeps_right() {
            other
                .into_iter()
                .chain(others)
                .try_for_each(|(key, right)| all.add_copy(key, &right))?;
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
                match others.clone().next().filter(|(other_key, _)| *other_key == key) {
                    Some((_, right)) => set.assign::<O>(&right),
                    None => set.clear(),
                }
            });
        }
        for (key, right) in others {
            // A new bucket is added only once it is whole, since a corrupt view panics.
            if self.edit_bucket(key, |set| set.assign::<O>(&right)).is_none() && O::IS.keeps_right()
            {
                self.add_copy(key, &right).or_abort();
            }
        }
    }

    /// The `Or` or `Xor` of all the sets.
    pub(crate) fn merged<O: Op>(sets: &[impl Source]) -> Self {
        let mut buckets = Vec::new();
        for bucket in sets.iter().flat_map(|set| set.parts().buckets()) {
            memory::push(&mut buckets, bucket).or_abort();
        }
        buckets.sort_unstable_by_key(|(key, _)| *key);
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
