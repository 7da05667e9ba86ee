//! The NEON back end.

#![allow(unsafe_op_in_unsafe_fn, reason = "each method is intrinsics under its trait's contract")]

pub mod column;
mod runs;
mod scans;
pub mod search;
mod unaligned;

use core::arch::aarch64::*;

use self::unaligned::{load_8, load_16, load_word, store_16};
use crate::arch::decode::{Decoded, Stepper, WordDecoder};
use crate::arch::vector::tables::PACK_LANES;
use crate::arch::vector::unrolled::{StoreIndexes, Unrolled};
use crate::arch::vector::{self, Lanes};
use crate::arch::words::{self, Words};
use crate::arch::{Kernels, Le16, Le64, Operator, Tier, decode, scalar};

/// This module is built only for targets whose baseline has NEON, so there is nothing to detect.
pub const TIER: Tier =
    Tier { name: "neon", has_vectors: true, is_supported: || true, kernels: &KERNELS };

static KERNELS: Kernels = Kernels {
    count_value_runs: scans::count_value_runs,
    check_tables: scans::check_tables,
    skip_bits: |bits, from, count| scalar::bits::skip_bits_with(bits, from, count, load_word),
    ..kernel_table! {
        features: "neon",
        combine_bits: words::combine_bits::<Neon>,
        unite_bits: words::unite_bits::<Neon>,
        shift_words: words::shift_words::<Neon>,
        count_common_bits: words::count_common_bits::<Neon>,
        count_bits: words::count_bits::<Neon>,
        count_bit_runs: scans::count_bit_runs,
        select_bit: words::select_bit::<Neon>,
        extract_bits: decode::extract_bits::<Neon>,
        edit_bits: scans::edit_bits,
        edit_bit_runs: words::edit_bit_runs::<Neon>,
        filter_by_array: vector::filter::filter::<Neon, _>,
        filter_by_bits: scans::filter_by_bits,
        filter_by_runs: vector::filter::filter::<Neon, _>,
        merge_arrays: vector::arrays::merge_arrays::<Neon>,
        count_common_runs: vector::runs::count_common_runs::<Neon>,
        combine_runs: vector::runs::combine_runs::<Neon>,
        is_rising: vector::arrays::is_rising::<Neon>,
        summarize_runs: vector::runs::summarize_runs::<Neon>,
        decode_array: decode::decode_array::<Neon, FRONT>,
        decode_array_back: decode::decode_array::<Neon, BACK>,
        decode_bits: decode::decode_bits::<Neon, FRONT>,
        decode_bits_back: decode::decode_bits::<Neon, BACK>,
        decode_edges: decode::decode_edges::<Neon, FRONT>,
        decode_edges_back: decode::decode_edges::<Neon, BACK>,
        decode_runs: decode::decode_runs::<Neon, FRONT>,
        decode_runs_back: decode::decode_runs::<Neon, BACK>,
    }
};

/// Two registers used as one. Moving a mask to a general register is slow, so each move serves
/// sixteen lanes.
#[derive(Clone, Copy)]
struct Neon(uint16x8_t, uint16x8_t);

impl Neon {
    /// Goes through bytes, because the pointer may be odd.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load_bytes(from: *const u8) -> Self {
        Self(vreinterpretq_u16_u8(load_16(from)), vreinterpretq_u16_u8(load_16(from.add(16))))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_bytes(self, to: *mut u8) {
        store_16(to, vreinterpretq_u8_u16(self.0));
        store_16(to.add(16), vreinterpretq_u8_u16(self.1));
    }

    /// One bit per all-ones lane.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn mask(self) -> u32 {
        let weights = lane_weights();
        let bits =
            vorrq_u16(vandq_u16(self.0, weights), vandq_u16(self.1, vshlq_n_u16::<8>(weights)));
        vaddvq_u16(bits).into()
    }
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn lane_weights() -> uint16x8_t {
    vld1q_u16([1, 2, 4, 8, 16, 32, 64, 128].as_ptr())
}

impl Words for Neon {
    const WORDS: usize = 4;
    const COUNTS_NATIVELY: bool = true;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn zero() -> Self {
        Self::splat(0)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le64) -> Self {
        Self::load_bytes(from.cast())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le64) {
        self.store_bytes(to.cast());
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn apply(self, operator: Operator, other: Self) -> Self {
        match operator {
            Operator::And => Self(vandq_u16(self.0, other.0), vandq_u16(self.1, other.1)),
            Operator::Or => Self(vorrq_u16(self.0, other.0), vorrq_u16(self.1, other.1)),
            Operator::Xor => Self(veorq_u16(self.0, other.0), veorq_u16(self.1, other.1)),
            Operator::AndNot => Self(vbicq_u16(self.0, other.0), vbicq_u16(self.1, other.1)),
        }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn funnel(self, below: Self, count: u32) -> Self {
        let by = |lanes, count: i64| {
            vreinterpretq_u16_u64(vshlq_u64(vreinterpretq_u64_u16(lanes), vdupq_n_s64(count)))
        };
        let join =
            |words, below| vorrq_u16(by(words, count.into()), by(below, i64::from(count) - 64));
        Self(join(self.0, below.0), join(self.1, below.1))
    }

    /// Counts gather in the first register; a block adds at most 8192 to a lane.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add_ones(self, bits: Self) -> Self {
        let ones = vaddq_u8(
            vcntq_u8(vreinterpretq_u8_u16(bits.0)),
            vcntq_u8(vreinterpretq_u8_u16(bits.1)),
        );
        Self(vpadalq_u8(self.0, ones), self.1)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn total(self) -> u32 {
        vaddlvq_u16(self.0)
    }
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn reverse_half(half: uint16x8_t) -> uint16x8_t {
    let order: [u8; 16] = [14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1];
    vreinterpretq_u16_u8(vqtbl1q_u8(vreinterpretq_u8_u16(half), vld1q_u8(order.as_ptr())))
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn store_kept_half(half: uint16x8_t, mask: u8, to: *mut Le16) {
    let order = load_16(PACK_LANES[usize::from(mask)].as_ptr());
    store_16(to.cast(), vqtbl1q_u8(vreinterpretq_u8_u16(half), order));
}

/// Sixteen lanes as a lookup table. An index is kept as the two byte offsets of its lane.
struct Window(uint8x16x2_t);

impl Window {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(lanes: *const Le16) -> Self {
        Self(uint8x16x2_t(load_16(lanes.cast()), load_16(lanes.add(8).cast())))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn advance(indexes: uint16x8_t, step: u16) -> uint16x8_t {
        vorrq_u16(indexes, vdupq_n_u16(step * 0x0202))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at(&self, indexes: uint16x8_t) -> uint16x8_t {
        vreinterpretq_u16_u8(vqtbl2q_u8(self.0, vreinterpretq_u8_u16(indexes)))
    }

    /// For each value, the last lane that `steps` can reach and that is not above it.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn bisect<const N: usize>(&self, values: uint16x8_t, steps: [u16; N]) -> uint16x8_t {
        let mut indexes = vdupq_n_u16(0x0100);
        for step in steps {
            let probe = Self::advance(indexes, step);
            indexes = vbslq_u16(vcleq_u16(self.at(probe), values), probe, indexes);
        }
        indexes
    }
}

impl Lanes for Neon {
    const LANES: usize = 16;
    const WINDOW: usize = 16;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le16) -> Self {
        Self::load_bytes(from.cast())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le16) {
        self.store_bytes(to.cast());
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat(value: u16) -> Self {
        Self(vdupq_n_u16(value), vdupq_n_u16(value))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min(self, other: Self) -> Self {
        Self(vminq_u16(self.0, other.0), vminq_u16(self.1, other.1))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal(self, other: Self) -> u32 {
        Self(vceqq_u16(self.0, other.0), vceqq_u16(self.1, other.1)).mask()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at_most(self, other: Self) -> u32 {
        Self(vcleq_u16(self.0, other.0), vcleq_u16(self.1, other.1)).mask()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn reverse(self) -> Self {
        Self(reverse_half(self.1), reverse_half(self.0))
    }

    /// Batcher's network with a perfect shuffle between stages, so every stage is the same.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic(mut self) -> Self {
        for _ in 0..4 {
            let (low, high) = (vminq_u16(self.0, self.1), vmaxq_u16(self.0, self.1));
            self = Self(vzip1q_u16(low, high), vzip2q_u16(low, high));
        }
        self
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors(self, previous: Self) -> Self {
        Self(vextq_u16::<7>(previous.1, self.0), vextq_u16::<7>(self.0, self.1))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn found_in(self, window: *const Le16) -> u32 {
        let window = Window::load(window);
        let found = |values| vceqq_u16(window.at(window.bisect(values, [8, 4, 2, 1])), values);
        Self(found(self.0), found(self.1)).mask()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn covered_by(self, window: *const Le16) -> u32 {
        let window = Window::load(window);
        let covered = |values| {
            let start = window.bisect(values, [8, 4, 2]);
            vcleq_u16(vsubq_u16(values, window.at(start)), window.at(Window::advance(start, 1)))
        };
        Self(covered(self.0), covered(self.1)).mask()
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_kept(self, mask: u32, to: *mut Le16) {
        let (low, high) = (mask as u8, (mask >> 8) as u8);
        store_kept_half(self.0, low, to);
        store_kept_half(self.1, high, to.add(low.count_ones() as usize));
    }
}

impl StoreIndexes<Le16> for Neon {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut Le16) {
        let values = veorq_u16(vdupq_n_u16(base as u16), vmovl_u8(load_8(indexes.as_ptr())));
        store_16(out.cast(), vreinterpretq_u8_u16(values));
    }

    #[cfg_attr(inline_kernels, inline(always))]
    fn ones_before_bytes(word: u64) -> [usize; 8] {
        ones_before_bytes(word)
    }
}

impl StoreIndexes<u32> for Neon {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut u32) {
        let lows = veorq_u16(vdupq_n_u16(base as u16), vmovl_u8(load_8(indexes.as_ptr())));
        store_widened(lows, base, out);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    fn ones_before_bytes(word: u64) -> [usize; 8] {
        ones_before_bytes(word)
    }
}

/// One instruction counts all eight bytes, and a multiplication adds the counts up.
#[cfg_attr(inline_kernels, inline(always))]
fn ones_before_bytes(word: u64) -> [usize; 8] {
    // SAFETY: NEON is in the target's baseline.
    let counts = unsafe { vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(word)))) };
    counts.wrapping_mul(0x0101_0101_0101_0100).to_le_bytes().map(usize::from)
}

/// Stores eight values, which take their high halves from `high`.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn store_widened(lows: uint16x8_t, high: u32, to: *mut u32) {
    let highs = vdupq_n_u16((high >> 16) as u16);
    store_16(to.cast(), vreinterpretq_u8_u16(vzip1q_u16(lows, highs)));
    store_16(to.add(4).cast(), vreinterpretq_u8_u16(vzip2q_u16(lows, highs)));
}

impl Stepper for Neon {
    const STEP: usize = 16;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn widen<const BACK: bool>(from: *const Le16, high: u32, to: *mut u32) {
        let lows = <Self as Lanes>::load(from);
        let lows = if BACK { lows.reverse() } else { lows };
        store_widened(lows.0, high, to);
        store_widened(lows.1, high, to.add(8));
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn count<const BACK: bool>(first: u32, to: *mut u32) {
        for at in [0, 4, 8, 12] {
            let (first, lanes) =
                (vdupq_n_u32(first), vld1q_u32([at, at + 1, at + 2, at + 3].as_ptr()));
            let values = if BACK { vsubq_u32(first, lanes) } else { vaddq_u32(first, lanes) };
            store_16(to.add(at as usize).cast(), vreinterpretq_u8_u32(values));
        }
    }
}

impl<T: Decoded> WordDecoder<T> for Neon
where
    Self: StoreIndexes<T>,
{
    const OVERRUN: usize = <Unrolled<Self> as WordDecoder<T>>::OVERRUN;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn decode(word: u64, base: u32, out: *mut T) {
        Unrolled::<Self>::decode(word, base, out);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    fn read(word: &Le64) -> u64 {
        load_word(word)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    fn occupied_words(a: &[Le64; 64], b: &[Le64; 64]) -> u64 {
        // SAFETY: NEON is in the target's baseline.
        unsafe { scans::occupied_words(a, b) }
    }
}
