//! Operations on any number of sets.

use super::RoaringBitmap;
use super::groups::{Group, Lane, for_each_group, lanes};
use crate::arch::Operator;
use crate::borrowed::bitmap::{BitmapSource, Chunks};
use crate::chunk::PREFETCH_BYTES;
use crate::container::{Accumulator, Container, MergeMethod, Threshold};
use crate::memory::{AllocError, Scratch};

/// A result that has no room for another container is given room for this many.
const EXPECTED: usize = 16;

/// A member that is full, of which there must be one.
fn full_member<'a>(group: &Group<'_, impl Chunks<'a>>) -> Result<Container, AllocError> {
    let (set, index) = group.members().find(|(set, index)| set.chunk(*index).is_full()).unwrap();
    set.container(index)
}

/// Adds all members but the first.
fn accumulate<'a>(
    result: &mut Accumulator,
    operator: Operator,
    group: &Group<'_, impl Chunks<'a>>,
    scratch: &mut Scratch,
) -> Result<(), AllocError> {
    let mut members = group.members().skip(1);
    let mut next = members.next();
    while let Some((set, index)) = next {
        next = members.next();
        if let Some((set, index)) = next.filter(|_| cfg!(any_vector)) {
            set.chunk(index).prefetch(PREFETCH_BYTES);
        }
        if result.add(operator, set.chunk(index), || set.container(index), scratch)? {
            break;
        }
    }
    Ok(())
}

impl RoaringBitmap {
    /// The `Or` or `Xor` of all the sets.
    #[inline]
    pub(crate) fn fill_with_merged<'a, S: BitmapSource + 'a>(
        &mut self,
        operator: Operator,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<(), AllocError> {
        self.merge_lanes(operator, &mut lanes(sets)?)
    }

    fn merge_lanes<'a>(
        &mut self,
        operator: Operator,
        lanes: &mut [Lane<impl Chunks<'a>>],
    ) -> Result<(), AllocError> {
        let mut scratch = Scratch::new();
        for_each_group(lanes, |group| self.push_merged(operator, &group, &mut scratch))?;
        self.trim()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn push_merged<'a>(
        &mut self,
        operator: Operator,
        group: &Group<'_, impl Chunks<'a>>,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        if let Some(mut result) = self.start_merging(operator, group)? {
            accumulate(&mut result, operator, group, scratch)?;
            self.push_accumulated(group.key, result)?;
        }
        Ok(())
    }

    /// An accumulator that has the first member, unless one member is the result, which it pushes.
    // This and the next are out of line in firmware, so that their frames do not add up.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    fn start_merging<'a>(
        &mut self,
        operator: Operator,
        group: &Group<'_, impl Chunks<'a>>,
    ) -> Result<Option<Accumulator>, AllocError> {
        let mut members = group.members();
        let (set, index) = members.next().unwrap();
        if members.next().is_none() {
            return self.push_copy(set, index, EXPECTED).map(|()| None);
        }
        let method = group.tally().method(operator);
        if method == MergeMethod::TakeFull {
            return self.push_container(group.key, full_member(group)?, EXPECTED).map(|()| None);
        }
        Accumulator::new(method, set.chunk(index), || set.container(index)).map(Some)
    }

    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    fn push_accumulated(&mut self, key: u16, result: Accumulator) -> Result<(), AllocError> {
        self.push_container(key, result.finish()?, EXPECTED)
    }

    /// The values that are in at least `k` of the sets, where `k` is at least 2.
    pub(crate) fn fill_with_threshold<'a, S: BitmapSource + 'a>(
        &mut self,
        k: usize,
        sets: impl ExactSizeIterator<Item = &'a S>,
    ) -> Result<(), AllocError> {
        self.count_lanes(k, &mut lanes(sets)?)
    }

    #[cfg_attr(small_flash, inline(never))]
    fn count_lanes<'a>(
        &mut self,
        k: usize,
        lanes: &mut [Lane<impl Chunks<'a>>],
    ) -> Result<(), AllocError> {
        let (mut threshold, mut scratch) = (Threshold::default(), Scratch::new());
        for_each_group(lanes, |group| {
            if group.members().nth(k - 1).is_none() {
                return Ok(());
            }
            let tally = group.tally();
            let container = if tally.is_filled(k) {
                full_member(&group)?
            } else {
                let chunks = group.members().map(|(set, index)| set.chunk(index));
                threshold.apply(k, &tally, chunks, &mut scratch)?
            };
            self.push_container(group.key, container, 1)
        })?;
        self.trim()
    }
}
