//! The register as 32-bit lanes, for lists of runs.

use core::arch::x86_64::*;

use super::Avx512;
use crate::arch::Le16;
use crate::arch::vector::RunLanes;

/// One sorting stage: the lanes in `upper` take the greater of each value and its partner.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn exchange(lanes: __m512i, partners: __m512i, upper: u16) -> __m512i {
    _mm512_mask_max_epu32(_mm512_min_epu32(lanes, partners), upper, lanes, partners)
}

impl<const VBMI2: bool> RunLanes for Avx512<VBMI2> {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat32(value: u32) -> Self {
        Self(_mm512_set1_epi32(value as i32))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn and(self, other: Self) -> Self {
        Self(_mm512_and_si512(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add32(self, other: Self) -> Self {
        Self(_mm512_add_epi32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sub32(self, other: Self) -> Self {
        Self(_mm512_sub_epi32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min32(self, other: Self) -> Self {
        Self(_mm512_min_epu32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn max32(self, other: Self) -> Self {
        Self(_mm512_max_epu32(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn high_halves(self) -> Self {
        Self(_mm512_srli_epi32::<16>(self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn with_high_halves(self, high: Self) -> Self {
        Self(_mm512_or_si512(self.0, _mm512_slli_epi32::<16>(high.0)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal32(self, other: Self) -> u32 {
        _mm512_cmpeq_epi32_mask(self.0, other.0).into()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn less32(self, other: Self) -> Self {
        Self(_mm512_movm_epi32(_mm512_cmplt_epi32_mask(self.0, other.0)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn mask32(self) -> u32 {
        _mm512_movepi32_mask(self.0).into()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn swap_halves(self) -> Self {
        Self(_mm512_rol_epi32::<16>(self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic32(self) -> Self {
        let v = self.0;
        let v = exchange(v, _mm512_shuffle_i64x2::<0x4E>(v, v), 0xFF00);
        let v = exchange(v, _mm512_shuffle_i64x2::<0xB1>(v, v), 0xF0F0);
        let v = exchange(v, _mm512_shuffle_epi32::<0x4E>(v), 0xCCCC);
        Self(exchange(v, _mm512_shuffle_epi32::<0xB1>(v), 0xAAAA))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn prefix_max32(self) -> Self {
        let (v, zero) = (self.0, _mm512_setzero_si512());
        let v = _mm512_max_epu32(v, _mm512_alignr_epi32::<15>(v, zero));
        let v = _mm512_max_epu32(v, _mm512_alignr_epi32::<14>(v, zero));
        let v = _mm512_max_epu32(v, _mm512_alignr_epi32::<12>(v, zero));
        Self(_mm512_max_epu32(v, _mm512_alignr_epi32::<8>(v, zero)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors32(self, previous: Self) -> Self {
        Self(_mm512_alignr_epi32::<15>(self.0, previous.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn broadcast_last32(self) -> Self {
        Self(_mm512_permutexvar_epi32(_mm512_set1_epi32(15), self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn last32(self) -> u32 {
        _mm512_cvtsi512_si32(self.broadcast_last32().0) as u32
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sum32(self) -> u32 {
        _mm512_reduce_add_epi32(self.0) as u32
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_kept32(self, mask: u32, to: *mut Le16) {
        _mm512_storeu_si512(to.cast(), _mm512_mask_compress_epi32(self.0, mask as u16, self.0));
    }
}
