//! The last steps of a search, for code that is inlined where no table is at hand.

use core::arch::wasm32::*;

use super::Pair;
use crate::arch::Le16;

/// A bit for each of the first eight of `size` values that passes the test, and of the last eight.
#[inline(always)]
unsafe fn test_each(values: *const Le16, size: usize, test: impl Fn(v128) -> v128) -> u32 {
    let passed =
        Pair(v128_load(values.cast()), v128_load(values.add(size - 8).cast())).map(test).mask();
    passed & 0xFF | passed >> 8 << (size - 8)
}

/// How many of `size` sorted values are less than `target`; never more than `size`.
///
/// # Safety
/// `values` must be valid for `size` values, and `size` in `8..=16`.
#[inline(always)]
pub unsafe fn lower_bound(values: *const Le16, size: usize, target: u16) -> usize {
    test_each(values, size, |lanes| u16x8_lt(lanes, u16x8_splat(target))).trailing_ones() as usize
}

/// The index of `target` among `size` values, if it is there.
///
/// # Safety
/// As for `lower_bound`.
#[inline(always)]
pub unsafe fn position(values: *const Le16, size: usize, target: u16) -> Option<usize> {
    let equal = test_each(values, size, |lanes| u16x8_eq(lanes, u16x8_splat(target)));
    (equal != 0).then(|| equal.trailing_zeros() as usize)
}
