//! Operations on any number of sets.

use alloc::vec::Vec;

use super::RoaringBitmap;
use super::groups::for_each_group;
use crate::chunk::PREFETCH_BYTES;
use crate::container::{Accumulator, Op, Or, Threshold};
use crate::memory::{self, AllocError, OrAbort, Scratch};
use crate::set::{BitmapOperand, Chunks, Source};

fn collect<S>(sets: impl IntoIterator<Item = S>) -> Result<Vec<S>, AllocError> {
    let mut sets = sets.into_iter();
    let mut all = memory::with_capacity(sets.size_hint().0)?;
    sets.try_for_each(|set| memory::push(&mut all, set))?;
    Ok(all)
}

impl RoaringBitmap {
    /// The `Or` or `Xor` of all the sets.
    #[cfg_attr(not(for_speed), inline(never))]
    pub(crate) fn try_merge<'a, O: Op>(
        sets: impl ExactSizeIterator<Item = impl Chunks<'a>>,
    ) -> Result<Self, AllocError> {
        let (mut merged, mut scratch) = (Self::new(), Scratch::new());
        for_each_group(sets, |group| {
            let mut members = group.members().peekable();
            let (set, index) = members.next().expect("a group has a member");
            if members.peek().is_none() {
                return merged.push_copy(set, index, 16);
            }
            let mut result =
                Accumulator::new::<O>(&group.tally(), set.chunk(index), || set.container(index))?;
            while let Some((set, index)) = members.next() {
                if let Some((set, index)) = members.peek() {
                    set.chunk(*index).prefetch(PREFETCH_BYTES);
                }
                result.add::<O>(set.chunk(index), || set.container(index), &mut scratch)?;
            }
            merged.push_container(group.key, result.finish(&mut scratch)?, 16)
        })?;
        merged.trim()?;
        Ok(merged)
    }

    /// The union of any number of sets, or of views, as [`MultiOps::union`](crate::MultiOps::union)
    /// gives it.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_union_many<I>(sets: I) -> Result<Self, AllocError>
    where
        I: IntoIterator<Item: BitmapOperand>,
    {
        Self::try_merge::<Or>(collect(sets)?.iter().map(Source::parts))
    }

    /// The values that are in at least `k` of the sets, or views.
    ///
    /// With `k` of 1 that is their union, and with `k` of 0 it is every `u32`. It counts chunk by
    /// chunk, in time linear in the size of the input, times log `k`.
    ///
    /// ```
    /// use uproar::RoaringBitmap;
    ///
    /// let votes: [RoaringBitmap; 3] = [[1, 2, 3].into(), [2, 3].into(), [3, 4].into()];
    /// assert_eq!(RoaringBitmap::at_least(2, &votes).to_vec(), [2, 3]);
    /// ```
    pub fn at_least<I>(k: usize, sets: I) -> Self
    where
        I: IntoIterator<Item: BitmapOperand>,
    {
        match k {
            0 => Self::full(),
            1 => Self::try_union_many(sets).or_abort(),
            _ => Self::try_threshold(k, &collect(sets).or_abort()).or_abort(),
        }
    }

    fn try_threshold(k: usize, sets: &[impl Source]) -> Result<Self, AllocError> {
        let (mut result, mut threshold, mut scratch) =
            (Self::new(), Threshold::new(k), Scratch::new());
        for_each_group(sets.iter().map(Source::parts), |group| {
            if group.members().nth(k - 1).is_none() {
                return Ok(());
            }
            let chunks = group.members().map(|(set, index)| set.chunk(index));
            result.push_container(
                group.key,
                threshold.apply(&group.tally(), chunks, &mut scratch)?,
                1,
            )
        })?;
        result.trim()?;
        Ok(result)
    }
}
