//! The registers as 32-bit lanes, for lists of runs.

use core::arch::wasm32::*;

use super::Pair;
use crate::arch::vector::RunLanes;

#[cfg_attr(inline_kernels, inline(always))]
pub fn sum_lanes(lanes: v128) -> u32 {
    let pairs = u32x4_add(lanes, u32x4_shuffle::<2, 3, 0, 1>(lanes, lanes));
    u32x4_extract_lane::<0>(pairs).wrapping_add(u32x4_extract_lane::<1>(pairs))
}

impl RunLanes for Pair {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat32(value: u32) -> Self {
        Self(u32x4_splat(value), u32x4_splat(value))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn and(self, other: Self) -> Self {
        self.zip(other, v128_and)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add32(self, other: Self) -> Self {
        self.zip(other, u32x4_add)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sub32(self, other: Self) -> Self {
        self.zip(other, u32x4_sub)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min32(self, other: Self) -> Self {
        self.zip(other, u32x4_min)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn max32(self, other: Self) -> Self {
        self.zip(other, u32x4_max)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn less32(self, other: Self) -> Self {
        self.zip(other, i32x4_lt)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal32(self, other: Self) -> u32 {
        self.zip(other, u32x4_eq).mask32()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn mask32(self) -> u32 {
        i16x8_bitmask(i16x8_narrow_i32x4(self.0, self.1)).into()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn swap_halves(self) -> Self {
        self.zip(self, u16x8_shuffle::<1, 0, 3, 2, 5, 4, 7, 6>)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn high_halves(self) -> Self {
        self.map(|lanes| u32x4_shr(lanes, 16))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn with_high_halves(self, high: Self) -> Self {
        self.zip(high, |low, high| v128_or(low, u32x4_shl(high, 16)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic32(mut self) -> Self {
        for _ in 0..3 {
            let (a, b) = (u32x4_min(self.0, self.1), u32x4_max(self.0, self.1));
            self = Self(u32x4_shuffle::<0, 4, 1, 5>(a, b), u32x4_shuffle::<2, 6, 3, 7>(a, b));
        }
        self
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn prefix_max32(self) -> Self {
        let pairs = self.max32(self.zip(self, u32x4_shuffle::<0, 0, 1, 2>));
        let Self(low, high) = pairs.max32(pairs.zip(pairs, u32x4_shuffle::<0, 1, 0, 1>));
        Self(low, u32x4_max(high, u32x4_shuffle::<3, 3, 3, 3>(low, low)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors32(self, previous: Self) -> Self {
        Self(previous.1, self.0).zip(self, u32x4_shuffle::<3, 4, 5, 6>)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn broadcast_last32(self) -> Self {
        Self::splat32(self.last32())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn last32(self) -> u32 {
        u32x4_extract_lane::<3>(self.1)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sum32(self) -> u32 {
        sum_lanes(u32x4_add(self.0, self.1))
    }
}
