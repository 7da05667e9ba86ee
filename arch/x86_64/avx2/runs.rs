//! The register as 32-bit lanes, for lists of runs.

use core::arch::x86_64::*;

use super::{Avx2, swap_neighbours};
use crate::arch::Le16;
use crate::arch::vector::RunLanes;
use crate::arch::vector::tables::BIT_INDEXES;
use crate::arch::words::Words;

/// One sorting stage: the lanes in `UPPER` take the greater of each value and its partner.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn exchange<const UPPER: i32>(lanes: __m256i, partners: __m256i) -> __m256i {
    _mm256_blend_epi32::<UPPER>(
        _mm256_min_epu32(lanes, partners),
        _mm256_max_epu32(lanes, partners),
    )
}

impl RunLanes for Avx2 {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat32(value: u32) -> Self {
        Self(_mm256_set1_epi32(value as i32))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn and(self, other: Self) -> Self {
        Self(_mm256_and_si256(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add32(self, other: Self) -> Self {
        Self(_mm256_add_epi32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sub32(self, other: Self) -> Self {
        Self(_mm256_sub_epi32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min32(self, other: Self) -> Self {
        Self(_mm256_min_epu32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn max32(self, other: Self) -> Self {
        Self(_mm256_max_epu32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn high_halves(self) -> Self {
        Self(_mm256_srli_epi32::<16>(self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn with_high_halves(self, high: Self) -> Self {
        Self(_mm256_or_si256(self.0, _mm256_slli_epi32::<16>(high.0)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal32(self, other: Self) -> u32 {
        Self(_mm256_cmpeq_epi32(self.0, other.0)).mask32()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn less32(self, other: Self) -> Self {
        Self(_mm256_cmpgt_epi32(other.0, self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn mask32(self) -> u32 {
        _mm256_movemask_ps(_mm256_castsi256_ps(self.0)) as u32
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn swap_halves(self) -> Self {
        Self(swap_neighbours(self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic32(self) -> Self {
        let v = self.0;
        let v = exchange::<0xF0>(v, _mm256_permute2x128_si256::<1>(v, v));
        let v = exchange::<0xCC>(v, _mm256_shuffle_epi32::<0x4E>(v));
        Self(exchange::<0xAA>(v, _mm256_shuffle_epi32::<0xB1>(v)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn prefix_max32(self) -> Self {
        let v = _mm256_max_epu32(self.0, _mm256_bslli_epi128::<4>(self.0));
        let v = _mm256_max_epu32(v, _mm256_bslli_epi128::<8>(v));
        Self(_mm256_max_epu32(
            v,
            _mm256_permutevar8x32_epi32(v, _mm256_setr_epi32(0, 1, 2, 3, 3, 3, 3, 3)),
        ))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors32(self, previous: Self) -> Self {
        Self(_mm256_alignr_epi8::<12>(
            self.0,
            _mm256_permute2x128_si256::<0x21>(previous.0, self.0),
        ))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn broadcast_last32(self) -> Self {
        Self(_mm256_permutevar8x32_epi32(self.0, _mm256_set1_epi32(7)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn last32(self) -> u32 {
        _mm256_extract_epi32::<7>(self.0) as u32
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sum32(self) -> u32 {
        Self(_mm256_add_epi32(self.0, _mm256_srli_epi64::<32>(self.0))).total()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_kept32(self, mask: u32, to: *mut Le16) {
        let order =
            _mm256_cvtepu8_epi32(_mm_loadl_epi64(BIT_INDEXES[mask as usize % 256].as_ptr().cast()));
        _mm256_storeu_si256(to.cast(), _mm256_permutevar8x32_epi32(self.0, order));
    }
}
