//! The register as 32-bit lanes, for lists of runs.

use core::arch::aarch64::*;

use super::{Neon, lane_weights};
use crate::arch::Operator;
use crate::arch::vector::Lanes;
use crate::arch::vector::RunLanes;
use crate::arch::words::Words;

impl Neon {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn words(self) -> (uint32x4_t, uint32x4_t) {
        (vreinterpretq_u32_u16(self.0), vreinterpretq_u32_u16(self.1))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn from_words(low: uint32x4_t, high: uint32x4_t) -> Self {
        Self(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(high))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn zip_words(
        self,
        other: Self,
        apply: impl Fn(uint32x4_t, uint32x4_t) -> uint32x4_t,
    ) -> Self {
        let (a, b) = (self.words(), other.words());
        Self::from_words(apply(a.0, b.0), apply(a.1, b.1))
    }
}

impl RunLanes for Neon {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat32(value: u32) -> Self {
        Self::from_words(vdupq_n_u32(value), vdupq_n_u32(value))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn and(self, other: Self) -> Self {
        self.apply(Operator::And, other)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add32(self, other: Self) -> Self {
        self.zip_words(other, |a, b| vaddq_u32(a, b))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sub32(self, other: Self) -> Self {
        self.zip_words(other, |a, b| vsubq_u32(a, b))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min32(self, other: Self) -> Self {
        self.zip_words(other, |a, b| vminq_u32(a, b))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn max32(self, other: Self) -> Self {
        self.zip_words(other, |a, b| vmaxq_u32(a, b))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn less32(self, other: Self) -> Self {
        self.zip_words(other, |a, b| vcltq_u32(a, b))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal32(self, other: Self) -> u32 {
        self.zip_words(other, |a, b| vceqq_u32(a, b)).mask32()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn mask32(self) -> u32 {
        vaddvq_u16(vandq_u16(vuzp1q_u16(self.0, self.1), lane_weights())).into()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn swap_halves(self) -> Self {
        Self(vrev32q_u16(self.0), vrev32q_u16(self.1))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn high_halves(self) -> Self {
        self.zip_words(self, |a, _| vshrq_n_u32::<16>(a))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn with_high_halves(self, high: Self) -> Self {
        self.zip_words(high, |low, high| vsliq_n_u32::<16>(low, high))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic32(self) -> Self {
        let (mut a, mut b) = self.words();
        for _ in 0..3 {
            let (low, high) = (vminq_u32(a, b), vmaxq_u32(a, b));
            (a, b) = (vzip1q_u32(low, high), vzip2q_u32(low, high));
        }
        Self::from_words(a, b)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn prefix_max32(self) -> Self {
        let pairs = self.zip_words(Self::splat(0), |v, zero| vmaxq_u32(v, vextq_u32::<3>(zero, v)));
        let (low, high) = pairs
            .zip_words(Self::splat(0), |v, zero| vmaxq_u32(v, vextq_u32::<2>(zero, v)))
            .words();
        Self::from_words(low, vmaxq_u32(high, vdupq_laneq_u32::<3>(low)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors32(self, previous: Self) -> Self {
        Self(vextq_u16::<6>(previous.1, self.0), vextq_u16::<6>(self.0, self.1))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn broadcast_last32(self) -> Self {
        let last = vdupq_laneq_u32::<3>(self.words().1);
        Self::from_words(last, last)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn last32(self) -> u32 {
        vgetq_lane_u32::<3>(self.words().1)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sum32(self) -> u32 {
        vaddvq_u32(vaddq_u32(self.words().0, self.words().1))
    }
}
