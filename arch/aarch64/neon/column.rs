//! Compares a column with a range.

use core::arch::aarch64::*;

use super::unaligned::load_16;
use crate::arch::Le64;
use crate::arch::column::{Lane, Window, keep_matching_by};

/// # Safety
/// The CPU must have NEON.
#[target_feature(enable = "neon")]
pub unsafe fn keep_matching<T: Lane, const FLOAT: bool>(
    values: &[T],
    window: Window,
    words: &mut [Le64],
) {
    let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    keep_matching_by::<T, FLOAT>(values, window, words, |values| {
        let bits = |quarter: usize| {
            vandq_u8(sixteen::<T, FLOAT>(values.as_ptr().add(16 * quarter).cast(), window), weights)
        };
        let sums = vpaddq_u8(vpaddq_u8(bits(0), bits(1)), vpaddq_u8(bits(2), bits(3)));
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)))
    });
}

/// A byte of ones for each of sixteen values that matches. Dropping every other byte halves the lanes.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn sixteen<T: Lane, const FLOAT: bool>(values: *const u8, window: Window) -> uint8x16_t {
    let mut vectors = [vdupq_n_u8(0); 8];
    let mut count = size_of::<T>();
    for (index, vector) in vectors[..count].iter_mut().enumerate() {
        *vector = within::<T, FLOAT>(load_16(values.add(16 * index)), window);
    }
    while count > 1 {
        count /= 2;
        for index in 0..count {
            vectors[index] = vuzp1q_u8(vectors[2 * index], vectors[2 * index + 1]);
        }
    }
    vectors[0]
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn within<T: Lane, const FLOAT: bool>(
    bytes: uint8x16_t,
    Window { first, span }: Window,
) -> uint8x16_t {
    match size_of::<T>() {
        1 => vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(first as u8)), vdupq_n_u8(span as u8)),
        2 => {
            let offsets = vsubq_u16(vreinterpretq_u16_u8(bytes), vdupq_n_u16(first as u16));
            vreinterpretq_u8_u16(vcleq_u16(offsets, vdupq_n_u16(span as u16)))
        }
        4 => {
            let mut lanes = vreinterpretq_u32_u8(bytes);
            if FLOAT {
                lanes = veorq_u32(lanes, vshrq_n_u32::<1>(vcltzq_s32(vreinterpretq_s32_u8(bytes))));
            }
            vreinterpretq_u8_u32(vcleq_u32(
                vsubq_u32(lanes, vdupq_n_u32(first as u32)),
                vdupq_n_u32(span as u32),
            ))
        }
        _ => {
            let mut lanes = vreinterpretq_u64_u8(bytes);
            if FLOAT {
                lanes = veorq_u64(lanes, vshrq_n_u64::<1>(vcltzq_s64(vreinterpretq_s64_u8(bytes))));
            }
            vreinterpretq_u8_u64(vcleq_u64(vsubq_u64(lanes, vdupq_n_u64(first)), vdupq_n_u64(span)))
        }
    }
}
