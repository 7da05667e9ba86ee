//! The four operators on whole sets: a walk over the keys.

use super::RoaringBitmap;
use crate::arch::Le16;
use crate::container::{And, AndNot, Container, Op, Or, Xor, combine};
use crate::memory::{AllocError, OrAbort, Scratch};
use crate::set::compare::{CommonKeys, look_ahead};
use crate::set::{BitmapOperand, Chunks, Source};

/// `a[i] O b[j]`, which may be empty.
#[cfg_attr(for_speed, inline(always))]
fn combine_at<'a, 'b, O: Op>(
    a: impl Chunks<'a>,
    i: usize,
    b: impl Chunks<'b>,
    j: usize,
    scratch: &mut Scratch,
) -> Result<Container, AllocError> {
    look_ahead(a, i, b, j);
    combine::<O>(a.valid_chunk(i), b.valid_chunk(j), scratch)?
        .into_container(|| a.container(i), || b.container(j))
}

impl RoaringBitmap {
    /// `a O b`, as a new set.
    #[cfg_attr(not(for_speed), inline(never))]
    pub(crate) fn try_combine<'a, 'b, O: Op>(
        a: impl Chunks<'a>,
        b: impl Chunks<'b>,
    ) -> Result<Self, AllocError> {
        let (mut set, mut scratch) = (Self::new(), Scratch::new());
        if !O::IS.keeps_left() {
            for (i, j) in CommonKeys::new(a, b) {
                let container = combine_at::<O>(a, i, b, j, &mut scratch)?;
                set.push_container(a.key(i), container, (a.count() - i).min(b.count() - j))?;
            }
        } else {
            let (mut i, mut j) = (0, 0);
            let ahead = |i: usize, j: usize| {
                a.count() - i + if O::IS.keeps_right() { b.count() - j } else { 0 }
            };
            while i < a.count() && j < b.count() {
                let (left, right) = (a.key(i), b.key(j));
                if left < right {
                    set.push_copy(a, i, ahead(i, j))?;
                    i += 1;
                } else if left > right {
                    if O::IS.keeps_right() {
                        set.push_copy(b, j, ahead(i, j))?;
                    }
                    j += 1;
                } else {
                    set.push_container(
                        left,
                        combine_at::<O>(a, i, b, j, &mut scratch)?,
                        ahead(i, j),
                    )?;
                    (i, j) = (i + 1, j + 1);
                }
            }
            set.push_rest(a, i)?;
            if O::IS.keeps_right() {
                set.push_rest(b, j)?;
            }
        }
        set.trim()?;
        Ok(set)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn push_rest<'a>(&mut self, source: impl Chunks<'a>, from: usize) -> Result<(), AllocError> {
        self.spine.reserve(source.count() - from)?;
        (from..source.count()).try_for_each(|index| self.push_copy(source, index, 1))
    }

    /// `self O= other`. After a failure the set is fit only to be dropped.
    pub(crate) fn try_assign<'a, O: Op>(
        &mut self,
        other: impl Chunks<'a>,
    ) -> Result<(), AllocError> {
        // A corrupt view panics part of the way through, which must not leave this set half done.
        if !other.is_validated() || self.is_empty() {
            Self::try_combine::<O>(self.parts(), other).map(|result| *self = result)
        } else {
            self.assign_in_place::<O>(other)
        }
    }

    #[cfg_attr(not(for_speed), inline(never))]
    fn assign_in_place<'a, O: Op>(&mut self, other: impl Chunks<'a>) -> Result<(), AllocError> {
        let (keys, containers) = self.spine.entries_mut();
        let (mut scratch, mut common, mut emptied) = (Scratch::new(), 0, false);
        let (mut passed, mut common_before, mut common_after) = (0, 0, 0);
        for (i, j) in CommonKeys::new(&*keys, other) {
            if !O::IS.keeps_left() {
                containers[passed..i].fill_with(Container::default);
                passed = i + 1;
            }

            let container = &mut containers[i];
            common_before += u64::from(container.len());
            container.assign::<O>(other.chunk(j), || other.container(j), &mut scratch)?;
            common_after += u64::from(container.len());
            emptied |= container.is_empty();
            common += 1;
        }
        if O::IS.keeps_left() {
            self.len = self.len - common_before + common_after;
        } else {
            containers[passed..].fill_with(Container::default);
            emptied |= common < keys.len();
            self.len = common_after;
        }
        if O::IS.keeps_right() && common < other.count() {
            self.merge_missing(other, other.count() - common)?;
        }
        if emptied {
            self.drop_empty_containers();
            self.trim()?;
        }
        Ok(())
    }

    /// Adds the `missing` containers whose keys only `other` has. It merges from the back, so each
    /// slot moves once.
    #[cfg_attr(not(for_speed), inline(never))]
    fn merge_missing<'a>(
        &mut self,
        other: impl Chunks<'a>,
        mut missing: usize,
    ) -> Result<(), AllocError> {
        let (mut i, mut j) = (self.spine.len(), other.count());
        self.spine.reserve(missing)?;
        self.spine.splice(i..i, missing);
        let (keys, containers) = self.spine.entries_mut();
        while missing > 0 {
            let (key, to) = (other.key(j - 1), i + missing - 1);
            if i > 0 && keys[i - 1].get() >= key {
                i -= 1;
                j -= usize::from(keys[i].get() == key);
                keys[to] = keys[i];
                containers.swap(to, i);
            } else {
                (j, missing) = (j - 1, missing - 1);
                (keys[to], containers[to]) = (Le16::new(key), other.container(j)?);
                self.len += u64::from(other.chunk_len(j));
            }
        }
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn combined<O: Op>(a: &impl Source, b: &impl Source) -> Self {
        Self::try_combine::<O>(a.parts(), b.parts()).or_abort()
    }

    #[inline(always)]
    pub(crate) fn assign<O: Op>(&mut self, other: &impl Source) {
        self.try_assign::<O>(other.parts()).or_abort();
    }

    /// `self | other`, where `other` is a set or a view.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_union(&self, other: &impl BitmapOperand) -> Result<Self, AllocError> {
        Self::try_combine::<Or>(self.parts(), other.parts())
    }

    /// `self & other`, where `other` is a set or a view.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_intersection(&self, other: &impl BitmapOperand) -> Result<Self, AllocError> {
        Self::try_combine::<And>(self.parts(), other.parts())
    }

    /// `self - other`, where `other` is a set or a view.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_difference(&self, other: &impl BitmapOperand) -> Result<Self, AllocError> {
        Self::try_combine::<AndNot>(self.parts(), other.parts())
    }

    /// `self ^ other`, where `other` is a set or a view.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_symmetric_difference(&self, other: &impl BitmapOperand) -> Result<Self, AllocError> {
        Self::try_combine::<Xor>(self.parts(), other.parts())
    }
}
