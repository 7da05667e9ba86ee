//! The four operators on whole sets: a walk over the buckets, which `RoaringBitmap` then combines.
//!
//! A bucket that only one side has is copied or passed over, and a side that is passed over leaps. If
//! either bucket of a key is full, the result mostly follows without a look at its chunks.

use core::cmp::Ordering;

use super::{Bucket, RoaringTreemap};
use crate::arch::Operator;
use crate::arch::tuning::FAST_PATHS;
use crate::borrowed::FRONT;
use crate::borrowed::bitmap::{BitmapSource, Chunks};
use crate::borrowed::treemap::{BucketIter, Buckets, TreemapSource};
use crate::container::OnFailure;
use crate::memory::AllocError;

/// The result of an operator on two buckets, where it takes no look at their chunks.
enum Decided {
    Left,
    Right,
    Empty,
}

/// `a operator b`, if it follows from either being full.
#[inline(always)]
fn decide(operator: Operator, a: &impl BitmapSource, b: &impl BitmapSource) -> Option<Decided> {
    use Operator::{And, AndNot, Or, Xor};
    match (operator, a.parts().is_known_full(), b.parts().is_known_full()) {
        (And, _, true) | (Or, true, _) => Some(Decided::Left),
        (And, true, _) | (Or, _, true) => Some(Decided::Right),
        (AndNot, _, true) | (Xor, true, true) => Some(Decided::Empty),
        _ => None,
    }
}

impl Bucket {
    /// `self operator= other`.
    #[inline]
    fn assign(
        &mut self,
        operator: Operator,
        other: &impl BitmapSource,
        on_failure: OnFailure,
    ) -> Result<(), AllocError> {
        match decide(operator, self, other) {
            None => self.make_mut()?.assign(operator, other, on_failure)?,
            Some(Decided::Left) => {}
            Some(Decided::Right) => *self = Self::copy_of(other)?,
            Some(Decided::Empty) => *self = Self::EMPTY,
        }
        Ok(())
    }
}

impl RoaringTreemap {
    /// `a operator b`, as a new set.
    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(small_flash, inline(never))]
    pub(crate) fn combine(
        operator: Operator,
        a: &impl TreemapSource,
        b: &impl TreemapSource,
    ) -> Result<Self, AllocError> {
        let mut all = Self::new();
        all.fill_with_pair(operator, a, b).map(|()| all)
    }

    #[inline]
    pub(crate) fn fill_with_pair(
        &mut self,
        operator: Operator,
        a: &impl TreemapSource,
        b: &impl TreemapSource,
    ) -> Result<(), AllocError> {
        self.merge_pair(operator, a.parts().confirmed(), b.parts().confirmed())
    }

    #[inline(never)]
    fn merge_pair(
        &mut self,
        operator: Operator,
        a: impl Buckets,
        b: impl Buckets,
    ) -> Result<(), AllocError> {
        let (mut a, mut b) = (a.buckets(), b.buckets());
        let (mut left, mut right) = (a.next(), b.next());
        loop {
            // A side that has ended comes after every key.
            let left_key = left.as_ref().map_or(u64::MAX, |(key, _)| (*key).into());
            let order = match (&left, &right) {
                (Some((key, x)), Some((other, y))) if key == other => {
                    self.push_combined(*key, operator, x, y)?;
                    Ordering::Equal
                }
                (_, Some((key, bucket))) if u64::from(*key) < left_key => {
                    if operator.keeps_right() {
                        self.push_copy(*key, bucket)?;
                    } else {
                        let Ok(left_key) = left_key.try_into() else { break };
                        b.skip_below(left_key);
                    }
                    Ordering::Greater
                }
                (Some((key, bucket)), _) => {
                    if operator.keeps_left() {
                        self.push_copy(*key, bucket)?;
                    } else {
                        let Some((right_key, _)) = right else { break };
                        a.skip_below(right_key);
                    }
                    Ordering::Less
                }
                _ => break,
            };
            if order.is_le() {
                left = a.next();
            }
            if order.is_ge() {
                right = b.next();
            }
        }
        Ok(())
    }

    /// As `push_bucket`, with `a operator b`.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    pub(super) fn push_combined(
        &mut self,
        key: u32,
        operator: Operator,
        a: &impl BitmapSource,
        b: &impl BitmapSource,
    ) -> Result<(), AllocError> {
        match a.lone_value().filter(|&low| FAST_PATHS && b.lone_value() == Some(low)) {
            Some(low) if operator.keeps_common() => self.push_lone(key, low),
            Some(_) => Ok(()),
            None if FAST_PATHS && self.push_combined_singles(key, operator, a, b)? => Ok(()),
            None => match decide(operator, a, b) {
                None => self.push_bucket(key, |set| set.fill_with_pair(operator, a, b)),
                Some(Decided::Left) => self.push_copy(key, a),
                Some(Decided::Right) => self.push_copy(key, b),
                Some(Decided::Empty) => Ok(()),
            },
        }
    }

    /// `self operator= other`. The set stays valid whatever fails.
    #[cfg_attr(for_speed, inline)]
    pub(super) fn assign(
        &mut self,
        operator: Operator,
        other: &impl TreemapSource,
        on_failure: OnFailure,
    ) -> Result<(), AllocError> {
        self.assign_buckets(operator, &mut other.parts().confirmed().buckets(), on_failure)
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
                    *set = Bucket::EMPTY;
                    Ok(())
                }
            });
        }
        while let Some(key) = others.next_key() {
            let edit =
                |set: &mut Bucket| set.assign(operator, &others.next().unwrap().1, on_failure);
            if self.edit_bucket(key, false, edit)?.is_some() {
                continue;
            } else if operator.keeps_right() {
                self.copy_next(key, others)?;
            } else {
                // Both sides leap, so the cost follows the smaller.
                let Some(keys) = self.tree.leaf_from::<FRONT>(key).map(|leaf| leaf.keys) else {
                    break;
                };
                others.skip_below(keys[0]);
            }
        }
        Ok(())
    }

    /// Adds a copy of the next bucket, whose `key` is not yet in use.
    #[cfg_attr(small_flash, inline(never))]
    fn copy_next(&mut self, key: u32, buckets: &mut impl BucketIter) -> Result<(), AllocError> {
        // The bucket is added only once it is whole, since a corrupt view panics.
        self.put_bucket(key, Bucket::copy_of(&buckets.next().unwrap().1)?)
    }
}
