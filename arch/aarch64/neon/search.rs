//! The last steps of a search, for code that is inlined where no table is at hand.

use core::arch::aarch64::*;

use super::unaligned::load_16;
use crate::arch::Le16;

/// How many of `size` sorted values are less than `target`; never more than `size`.
///
/// # Safety
/// `values` must be valid for `size` values, and `size` in `8..=16`.
#[inline(always)]
pub unsafe fn lower_bound(values: *const Le16, size: usize, target: u16) -> usize {
    let start = if (*values.add(7)).get() < target { size - 8 } else { 0 };
    let lanes = vreinterpretq_u16_u8(load_16(values.add(start).cast()));
    start + usize::from(vaddvq_u16(vshrq_n_u16::<15>(vcltq_u16(lanes, vdupq_n_u16(target)))))
}

/// The index of `target` among `size` sorted values, if it is there.
///
/// # Safety
/// As for `lower_bound`.
#[inline(always)]
pub unsafe fn position(values: *const Le16, size: usize, target: u16) -> Option<usize> {
    let index = lower_bound(values, size, target).min(size - 1);
    ((*values.add(index)).get() == target).then_some(index)
}
