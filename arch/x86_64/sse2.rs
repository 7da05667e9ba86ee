//! What every x86_64 CPU has, for code that is inlined where no table is at hand.

use core::arch::x86_64::*;

use crate::arch::Le16;

/// How many of `size` sorted values are less than `target`; never more than `size`.
///
/// # Safety
/// `values` must be valid for `size` values, and `size` in `8..=16`.
#[inline(always)]
pub unsafe fn lower_bound(values: *const Le16, size: usize, target: u16) -> usize {
    // SAFETY: the two loads overlap within `size` values. This module is built only with SSE2.
    let below = unsafe {
        let target = _mm_set1_epi16(target as i16);
        let head = _mm_subs_epu16(target, _mm_loadu_si128(values.cast()));
        let tail = _mm_subs_epu16(target, _mm_loadu_si128(values.add(size - 8).cast()));
        let zero = _mm_setzero_si128();
        !_mm_movemask_epi8(_mm_packs_epi16(
            _mm_cmpeq_epi16(head, zero),
            _mm_cmpeq_epi16(tail, zero),
        )) as u32
    };
    (below & 0xFF | (below >> 8 & 0xFF) << (size - 8)).trailing_ones() as usize
}

/// The index of `target` among `size` values, if it is there.
///
/// # Safety
/// As for `lower_bound`.
#[inline(always)]
pub unsafe fn position(values: *const Le16, size: usize, target: u16) -> Option<usize> {
    // SAFETY: as in `lower_bound`.
    let equal = unsafe {
        let target = _mm_set1_epi16(target as i16);
        let head = _mm_cmpeq_epi16(target, _mm_loadu_si128(values.cast()));
        let tail = _mm_cmpeq_epi16(target, _mm_loadu_si128(values.add(size - 8).cast()));
        _mm_movemask_epi8(_mm_packs_epi16(head, tail)) as u32
    };
    (equal != 0).then(|| (equal & 0xFF | equal >> 8 << (size - 8)).trailing_zeros() as usize)
}
