//! Compares a column with a range. The AVX-512 tiers use this too.

use core::arch::x86_64::*;

use crate::arch::Le64;
use crate::arch::column::{Lane, Window, keep_matching_by};

/// # Safety
/// The CPU must have AVX2.
#[target_feature(enable = "avx2")]
pub unsafe fn keep_matching<T: Lane, const FLOAT: bool>(
    values: &[T],
    window: Window,
    words: &mut [Le64],
) {
    // There is only a signed comparison, so both of its sides are moved by half the range.
    let half = 1 << (T::BITS - 1);
    let (first, span) = (splat::<T>(window.first ^ half), splat::<T>(window.span ^ half));
    keep_matching_by::<T, FLOAT>(values, window, words, |values| {
        let outside = |index: usize| {
            let vector = _mm256_loadu_si256(values.as_ptr().cast::<__m256i>().add(index));
            let vector = if FLOAT { sortable::<T>(vector) } else { vector };
            greater::<T>(subtract::<T>(vector, first), span)
        };
        !(u64::from(half_mask::<T>(&outside, 0))
            | u64::from(half_mask::<T>(&outside, size_of::<T>())) << 32)
    });
}

/// A bit for each of the 32 lanes that the vectors from `at` on hold.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn half_mask<T: Lane>(vector: &impl Fn(usize) -> __m256i, at: usize) -> u32 {
    // Packing works within each half of a register, which the permutations undo.
    let bytes = match size_of::<T>() {
        1 => vector(at),
        2 => _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(
            vector(at),
            vector(at + 1),
        )),
        4 => {
            let low = _mm256_packs_epi32(vector(at), vector(at + 1));
            let high = _mm256_packs_epi32(vector(at + 2), vector(at + 3));
            _mm256_permutevar8x32_epi32(
                _mm256_packs_epi16(low, high),
                _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7),
            )
        }
        _ => {
            let mut mask = 0;
            for index in 0..8 {
                mask |= (_mm256_movemask_pd(_mm256_castsi256_pd(vector(at + index))) as u32)
                    << (4 * index);
            }
            return mask;
        }
    };
    _mm256_movemask_epi8(bytes) as u32
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn splat<T: Lane>(value: u64) -> __m256i {
    match size_of::<T>() {
        1 => _mm256_set1_epi8(value as i8),
        2 => _mm256_set1_epi16(value as i16),
        4 => _mm256_set1_epi32(value as i32),
        _ => _mm256_set1_epi64x(value as i64),
    }
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn subtract<T: Lane>(a: __m256i, b: __m256i) -> __m256i {
    match size_of::<T>() {
        1 => _mm256_sub_epi8(a, b),
        2 => _mm256_sub_epi16(a, b),
        4 => _mm256_sub_epi32(a, b),
        _ => _mm256_sub_epi64(a, b),
    }
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn greater<T: Lane>(a: __m256i, b: __m256i) -> __m256i {
    match size_of::<T>() {
        1 => _mm256_cmpgt_epi8(a, b),
        2 => _mm256_cmpgt_epi16(a, b),
        4 => _mm256_cmpgt_epi32(a, b),
        _ => _mm256_cmpgt_epi64(a, b),
    }
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn sortable<T: Lane>(vector: __m256i) -> __m256i {
    let is_negative = greater::<T>(_mm256_setzero_si256(), vector);
    _mm256_xor_si256(vector, _mm256_and_si256(is_negative, splat::<T>(u64::MAX >> (65 - T::BITS))))
}
