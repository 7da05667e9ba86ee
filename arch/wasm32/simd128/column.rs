//! Compares a column with a range.

use core::arch::wasm32::*;

use crate::arch::Le64;
use crate::arch::column::{Lane, Window, keep_matching_by};

/// # Safety
/// It asks for nothing, and is `unsafe` only as its twins in the other back ends are.
pub unsafe fn keep_matching<T: Lane, const FLOAT: bool>(
    values: &[T],
    window: Window,
    words: &mut [Le64],
) {
    keep_matching_by::<T, FLOAT>(values, window, words, |values| {
        values.chunks_exact(16 / size_of::<T>()).rev().fold(0, |mask, lanes| {
            mask << lanes.len() | within::<T, FLOAT>(v128_load(lanes.as_ptr().cast()), window)
        })
    });
}

/// A bit for each lane that matches.
#[cfg_attr(inline_kernels, inline(always))]
fn within<T: Lane, const FLOAT: bool>(mut lanes: v128, Window { first, span }: Window) -> u64 {
    if FLOAT && size_of::<T>() == 4 {
        lanes = v128_xor(lanes, u32x4_shr(i32x4_shr(lanes, 31), 1));
    } else if FLOAT {
        lanes = v128_xor(lanes, u64x2_shr(i64x2_shr(lanes, 63), 1));
    }
    // There is no unsigned comparison of 64 bits, so both sides get their top bit flipped.
    let flipped = |value: u64| u64x2_splat(value ^ 1 << 63);
    match size_of::<T>() {
        1 => u8x16_bitmask(u8x16_le(
            u8x16_sub(lanes, u8x16_splat(first as u8)),
            u8x16_splat(span as u8),
        ))
        .into(),
        2 => u16x8_bitmask(u16x8_le(
            u16x8_sub(lanes, u16x8_splat(first as u16)),
            u16x8_splat(span as u16),
        ))
        .into(),
        4 => u32x4_bitmask(u32x4_le(
            u32x4_sub(lanes, u32x4_splat(first as u32)),
            u32x4_splat(span as u32),
        ))
        .into(),
        _ => u64x2_bitmask(i64x2_le(u64x2_sub(lanes, flipped(first)), flipped(span))).into(),
    }
}
