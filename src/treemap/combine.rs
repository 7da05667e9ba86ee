//! The four operators on whole sets: a walk over their pieces.
//!
//! Packs and small buckets are merged as whole values, and other buckets are left to `RoaringBitmap`. If
//! either bucket of a key is full, the result mostly follows without a look at its chunks.

use core::mem::MaybeUninit;

use super::pack::{BUCKET_ROOM, BucketRoom, packable};
use super::{Bucket, RoaringTreemap};
use crate::RoaringBitmap;
use crate::arch::tuning::SPARSE;
use crate::arch::{Operator, Writer};
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::treemap::lookup::next_value;
use crate::borrowed::treemap::pieces::{Piece, Side, zip};
use crate::borrowed::treemap::{BucketIter, Buckets, TreemapSource, join, key_of};
use crate::bulk::merged;
use crate::container::OnFailure;
use crate::memory::{AllocError, Scratch};

/// How many values of small buckets an operator in place takes at once. One by one, `-=` with a view of
/// hashes takes three times as long.
const HELD: usize = if SPARSE { 64 } else { 0 };

/// The values of a piece, unless it is a bucket that is not worth packing.
#[inline(always)]
fn values_of<'a>(
    key: u32,
    piece: &Piece<'a, impl BitmapSource>,
    room: &'a mut BucketRoom,
) -> Option<&'a [u64]> {
    match *piece {
        Piece::Bucket(bucket) => packable(key, bucket, room),
        Piece::Values(values) => Some(values).filter(|_| SPARSE),
    }
}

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
        let ([left, right], scratch) = (&mut [BUCKET_ROOM; 2], &mut Scratch::new());
        zip(operator, &mut a.buckets(), &mut b.buckets(), |key, a, b| {
            if let Some((a, b)) =
                values_of(key, &a, left).and_then(|a| Some((a, values_of(key, &b, right)?)))
            {
                return self.push_values(match (a, b) {
                    (only, []) if operator.keeps_left() => only,
                    ([], only) if operator.keeps_right() => only,
                    _ => merged(operator, a, b, scratch)?,
                });
            }
            match (a, b) {
                (Piece::Bucket(a), Piece::Bucket(b)) => self.push_combined(key, operator, a, b),
                (Piece::Bucket(a), Piece::Values(b)) if SPARSE && !b.is_empty() => {
                    self.push_mixed(key, operator, a, &RoaringBitmap::of_bucket(b)?)
                }
                (Piece::Values(a), Piece::Bucket(b)) if SPARSE && !a.is_empty() => {
                    self.push_mixed(key, operator, &RoaringBitmap::of_bucket(a)?, b)
                }
                (Piece::Bucket(a), _) => self.push_copy(key, a),
                (_, Piece::Bucket(b)) => self.push_copy(key, b),
                _ => Ok(()),
            }
        })
    }

    #[inline(never)]
    fn push_mixed(
        &mut self,
        key: u32,
        operator: Operator,
        a: &impl BitmapSource,
        b: &impl BitmapSource,
    ) -> Result<(), AllocError> {
        self.push_combined(key, operator, a, b)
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
        match decide(operator, a, b) {
            None => self.push_bucket(key, |set| set.fill_with_pair(operator, a, b)),
            Some(Decided::Left) => self.push_copy(key, a),
            Some(Decided::Right) => self.push_copy(key, b),
            Some(Decided::Empty) => Ok(()),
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
        // An intersection passes all of its left side anyway, and can reuse little of a pack.
        if SPARSE && !operator.keeps_left() && self.buckets().any(|(_, entry)| entry.is_pack()) {
            return Self::combine(operator, self, other).map(|result| *self = result);
        }
        self.assign_pieces(
            operator,
            &mut Side::new(&mut other.parts().confirmed().buckets()),
            on_failure,
        )
    }

    #[cfg_attr(small_flash, inline(never))]
    fn assign_pieces(
        &mut self,
        operator: Operator,
        other: &mut Side<'_, impl BucketIter>,
        on_failure: OnFailure,
    ) -> Result<(), AllocError> {
        if !operator.keeps_left() {
            return self.edit_buckets(0, u32::MAX, |key, set| {
                other.skip_below(key);
                match other.piece(u64::from(key) + 1) {
                    Piece::Bucket(right) => set.assign(operator, right, on_failure),
                    Piece::Values(values) if SPARSE && !values.is_empty() => {
                        set.assign(operator, &RoaringBitmap::of_bucket(values)?, on_failure)
                    }
                    Piece::Values(_) => {
                        *set = Bucket::EMPTY;
                        Ok(())
                    }
                }
            });
        }
        let (room, held) = (&mut { BUCKET_ROOM }, &mut [MaybeUninit::uninit(); HELD]);
        let mut held = Writer::new(held);
        while let Some(key) = other.key() {
            let piece = other.piece(u64::MAX);
            let (values, extent) = (values_of(key, &piece, room), piece.extent());
            if let Some(values) = values.filter(|values| values.len() < held.spare()) {
                held.extend_from_slice(values);
                other.pass(extent);
                continue;
            }
            self.assign_values(operator, held.written())?;
            held.truncate(0);
            let is_shared = match (values, piece) {
                (Some(values), _) => self.assign_values(operator, values).map(|()| false)?,
                (_, Piece::Bucket(right)) => {
                    self.assign_bucket(key, operator, right, on_failure)?
                }
                _ => false,
            };
            other.pass(extent);
            // Both sides leap, so the cost follows the smaller.
            if let Some(key) = other.key().filter(|_| !is_shared && !operator.keeps_right()) {
                let Some(next) = next_value(&*self, join(key, 0)) else { break };
                other.skip_below(key_of(next));
            }
        }
        self.assign_values(operator, held.written())
    }

    /// Tells whether this set had the bucket too.
    #[cfg_attr(small_flash, inline(never))]
    fn assign_bucket(
        &mut self,
        key: u32,
        operator: Operator,
        other: &impl BitmapSource,
        on_failure: OnFailure,
    ) -> Result<bool, AllocError> {
        let is_shared =
            self.edit_bucket(key, false, |set| set.assign(operator, other, on_failure))?.is_some();
        if !is_shared && operator.keeps_right() {
            // The bucket is added only once it is whole, since a corrupt view panics.
            self.put_bucket(key, Bucket::copy_of(other)?)?;
        }
        Ok(is_shared)
    }
}
