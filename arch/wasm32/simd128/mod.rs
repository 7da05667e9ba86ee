//! The `simd128` back end.

#![allow(unsafe_op_in_unsafe_fn, reason = "each method is intrinsics under its trait's contract")]

pub mod column;
mod runs;
pub mod search;

use core::arch::wasm32::*;

use crate::arch::decode::{self, Stepper};
use crate::arch::scalar::bits;
use crate::arch::vector::tables::PACK_LANES;
use crate::arch::vector::unrolled::{StoreIndexes, Unrolled};
use crate::arch::vector::{self, Lanes, RunLanes};
use crate::arch::words::{self, Words};
use crate::arch::{Kernels, Le16, Le64, Operator, Tier};

/// An engine without these instructions refuses the whole module, so there is nothing to detect.
pub const TIER: Tier =
    Tier { name: "simd128", has_vectors: true, is_supported: || true, kernels: &KERNELS };

static KERNELS: Kernels = kernel_table! {
    combine_bits: words::combine_bits::<Pair>,
    unite_bits: words::unite_bits::<Pair>,
    shift_words: words::shift_words::<Pair>,
    count_common_bits: words::count_common_bits::<Pair>,
    count_bits: words::count_bits::<Pair>,
    count_bit_runs: bits::count_bit_runs,
    select_bit: words::select_bit::<bits::Word<true>>,
    extract_bits: decode::extract_bits::<Unrolled<Pair>>,
    edit_bits: bits::edit_bits,
    edit_bit_runs: words::edit_bit_runs::<Pair>,
    filter_by_array: vector::filter::filter::<Pair, _>,
    filter_by_bits: bits::filter_by_bits,
    filter_by_runs: vector::filter::filter::<Pair, _>,
    merge_arrays: vector::arrays::merge_arrays::<Pair>,
    count_common_runs: vector::runs::count_common_runs::<Pair>,
    combine_runs: vector::runs::combine_runs::<Pair>,
    is_rising: vector::arrays::is_rising::<Pair>,
    summarize_runs: vector::runs::summarize_runs::<Pair>,
    decode_array: decode::decode_array::<Pair, FRONT>,
    decode_array_back: decode::decode_array::<Pair, BACK>,
    decode_bits: decode::decode_bits::<Unrolled<Pair>, FRONT>,
    decode_bits_back: decode::decode_bits::<Unrolled<Pair>, BACK>,
    decode_edges: decode::decode_edges::<Unrolled<Pair>, FRONT>,
    decode_edges_back: decode::decode_edges::<Unrolled<Pair>, BACK>,
    decode_runs: decode::decode_runs::<Pair, FRONT>,
    decode_runs_back: decode::decode_runs::<Pair, BACK>,
};

/// Two registers used as one. A step of a merge waits for the one before, so it should be long.
#[derive(Clone, Copy)]
struct Pair(v128, v128);

impl Pair {
    #[cfg_attr(inline_kernels, inline(always))]
    fn zip(self, other: Self, apply: fn(v128, v128) -> v128) -> Self {
        Self(apply(self.0, other.0), apply(self.1, other.1))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    fn map(self, apply: impl Fn(v128) -> v128) -> Self {
        Self(apply(self.0), apply(self.1))
    }

    /// One bit per all-ones lane.
    #[cfg_attr(inline_kernels, inline(always))]
    fn mask(self) -> u32 {
        i8x16_bitmask(i8x16_narrow_i16x8(self.0, self.1)).into()
    }

    /// Looks each lane up among eight sorted pairs. `test` gets the lanes, and both items of the last
    /// pair that does not start above them. An index is kept as the two byte offsets of its lane.
    #[cfg_attr(inline_kernels, inline(always))]
    fn look_up(self, Self(low, high): Self, test: impl Fn(v128, v128, v128) -> v128) -> u32 {
        let firsts = u16x8_shuffle::<0, 2, 4, 6, 8, 10, 12, 14>(low, high);
        let seconds = u16x8_shuffle::<1, 3, 5, 7, 9, 11, 13, 15>(low, high);
        let found = self.map(|values| {
            let mut at = u16x8_splat(0x0100);
            for step in [u16x8_splat(0x0808), u16x8_splat(0x0404), u16x8_splat(0x0202)] {
                let is_reached = u16x8_le(u8x16_swizzle(firsts, v128_or(at, step)), values);
                at = v128_or(at, v128_and(step, is_reached));
            }
            test(values, u8x16_swizzle(firsts, at), u8x16_swizzle(seconds, at))
        });
        found.mask()
    }
}

impl Words for Pair {
    const WORDS: usize = 4;
    const COUNTS_NATIVELY: bool = false;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn zero() -> Self {
        Self::splat(0)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le64) -> Self {
        Lanes::load(from.cast())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le64) {
        Lanes::store(self, to.cast());
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn apply(self, operator: Operator, other: Self) -> Self {
        match operator {
            Operator::And => self.zip(other, v128_and),
            Operator::Or => self.zip(other, v128_or),
            Operator::Xor => self.zip(other, v128_xor),
            Operator::AndNot => self.zip(other, v128_andnot),
        }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn funnel(self, below: Self, count: u32) -> Self {
        self.map(|a| u64x2_shl(a, count)).zip(below.map(|b| u64x2_shr(b, 64 - count)), v128_or)
    }

    /// Counts gather in the first register; a block adds at most 8192 to a lane.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add_ones(self, bits: Self) -> Self {
        let ones = u8x16_add(u8x16_popcnt(bits.0), u8x16_popcnt(bits.1));
        Self(u16x8_add(self.0, u16x8_extadd_pairwise_u8x16(ones)), self.1)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn total(self) -> u32 {
        runs::sum_lanes(u32x4_extadd_pairwise_u16x8(self.0))
    }
}

impl Lanes for Pair {
    const LANES: usize = 16;
    const WINDOW: usize = 16;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le16) -> Self {
        Self(v128_load(from.cast()), v128_load(from.add(8).cast()))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le16) {
        v128_store(to.cast(), self.0);
        v128_store(to.add(8).cast(), self.1);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat(value: u16) -> Self {
        Self(u16x8_splat(value), u16x8_splat(value))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min(self, other: Self) -> Self {
        self.zip(other, u16x8_min)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal(self, other: Self) -> u32 {
        self.zip(other, u16x8_eq).mask()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at_most(self, other: Self) -> u32 {
        self.zip(other, u16x8_le).mask()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn reverse(self) -> Self {
        Self(self.1, self.0).map(|half| u16x8_shuffle::<7, 6, 5, 4, 3, 2, 1, 0>(half, half))
    }

    /// Batcher's network with a perfect shuffle between stages, so every stage is the same.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic(mut self) -> Self {
        for _ in 0..4 {
            self = interleave(u16x8_min(self.0, self.1), u16x8_max(self.0, self.1));
        }
        self
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors(self, previous: Self) -> Self {
        Self(previous.1, self.0).zip(self, u16x8_shuffle::<7, 8, 9, 10, 11, 12, 13, 14>)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn found_in(self, window: *const Le16) -> u32 {
        self.look_up(Lanes::load(window), |values, a, b| {
            v128_or(u16x8_eq(values, a), u16x8_eq(values, b))
        })
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn covered_by(self, window: *const Le16) -> u32 {
        self.look_up(Lanes::load(window), |values, start, more| {
            u16x8_le(u16x8_sub(values, start), more)
        })
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_kept(self, mask: u32, to: *mut Le16) {
        let order = |mask: u32| v128_load(PACK_LANES[mask as usize % 256].as_ptr().cast());
        let second = to.add((mask % 256).count_ones() as usize);
        v128_store(to.cast(), u8x16_swizzle(self.0, order(mask)));
        v128_store(second.cast(), u8x16_swizzle(self.1, order(mask >> 8)));
    }
}

#[cfg_attr(inline_kernels, inline(always))]
fn interleave(a: v128, b: v128) -> Pair {
    Pair(
        u16x8_shuffle::<0, 8, 1, 9, 2, 10, 3, 11>(a, b),
        u16x8_shuffle::<4, 12, 5, 13, 6, 14, 7, 15>(a, b),
    )
}

/// Stores eight values, which take their high halves from `high`.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn store_widened(lows: v128, high: u32, to: *mut u32) {
    let wide = Pair(u32x4_extend_low_u16x8(lows), u32x4_extend_high_u16x8(lows));
    Lanes::store(wide.zip(Pair::splat32(high & !0xFFFF), v128_or), to.cast());
}

impl StoreIndexes<Le16> for Pair {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut Le16) {
        let lows = u16x8_load_extend_u8x8(indexes.as_ptr());
        v128_store(out.cast(), v128_xor(lows, u16x8_splat(base as u16)));
    }
}

impl StoreIndexes<u32> for Pair {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut u32) {
        let lows = u16x8_load_extend_u8x8(indexes.as_ptr());
        store_widened(v128_xor(lows, u16x8_splat(base as u16)), base, out);
    }
}

impl Stepper for Pair {
    const STEP: usize = 16;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn widen<const BACK: bool>(from: *const Le16, high: u32, to: *mut u32) {
        let lows: Self = Lanes::load(from);
        let lows = if BACK { lows.reverse() } else { lows };
        store_widened(lows.0, high, to);
        store_widened(lows.1, high, to.add(8));
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn count<const BACK: bool>(first: u32, to: *mut u32) {
        for at in [0, 4, 8, 12] {
            let step = if BACK { u32x4_sub } else { u32x4_add };
            let values = step(u32x4_splat(first), u32x4(at, at + 1, at + 2, at + 3));
            v128_store(to.add(at as usize).cast(), values);
        }
    }
}
