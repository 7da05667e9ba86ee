//! The AVX-512 back end, for CPUs with F, BW, VL and DQ.

#![allow(unsafe_op_in_unsafe_fn, reason = "each method is intrinsics under its trait's contract")]

pub mod probe;
mod runs;

use core::arch::x86_64::*;

use super::avx2::{Avx2, nibble_ones};
use super::detect::{Level, reaches};
use crate::arch::decode::Stepper;
use crate::arch::vector::lanes::first_lanes;
use crate::arch::vector::{self, Lanes, unrolled::Unrolled};
use crate::arch::words::{self, Words};
use crate::arch::{Kernels, Le16, Le64, Operator, Tier, decode, scalar};

pub const TIER: Tier = Tier {
    name: "avx512",
    has_vectors: true,
    is_supported: || reaches(Level::Avx512),
    kernels: &KERNELS,
};

static KERNELS: Kernels = kernel_table! {
    features: "avx512f,avx512bw,avx512vl,avx512dq,popcnt,bmi1,bmi2,lzcnt",
    combine_bits: words::combine_bits::<Avx512<false>>,
    unite_bits: words::unite_bits::<Avx512<false>>,
    shift_words: words::shift_words::<Avx512<false>>,
    count_common_bits: words::count_common_bits::<Avx512<false>>,
    count_bits: words::count_bits::<Avx512<false>>,
    count_bit_runs: scalar::bits::count_bit_runs,
    select_bit: words::select_bit::<Avx512<false>>,
    extract_bits: decode::extract_bits::<Unrolled<Avx2>>,
    edit_bits: scalar::bits::edit_bits,
    edit_bit_runs: words::edit_bit_runs::<Avx512<false>>,
    filter_by_array: vector::filter::filter::<Avx512<false>, _>,
    filter_by_bits: probe::filter_by_bits::<false>,
    filter_by_runs: vector::filter::filter::<Avx512<false>, _>,
    merge_arrays: vector::arrays::merge_arrays::<Avx512<false>>,
    count_common_runs: vector::runs::count_common_runs::<Avx512<false>>,
    combine_runs: vector::runs::combine_runs::<Avx512<false>>,
    is_rising: vector::arrays::is_rising::<Avx512<false>>,
    summarize_runs: vector::runs::summarize_runs::<Avx512<false>>,
    decode_array: decode::decode_array::<Avx512<false>, FRONT>,
    decode_array_back: decode::decode_array::<Avx512<false>, BACK>,
    decode_bits: decode::decode_bits::<Unrolled<Avx2>, FRONT>,
    decode_bits_back: decode::decode_bits::<Unrolled<Avx2>, BACK>,
    decode_edges: decode::decode_edges::<Unrolled<Avx2>, FRONT>,
    decode_edges_back: decode::decode_edges::<Unrolled<Avx2>, BACK>,
    decode_runs: decode::decode_runs::<Avx512<false>, FRONT>,
    decode_runs_back: decode::decode_runs::<Avx512<false>, BACK>,
};

/// A 512-bit register. With `VBMI2` it also uses that extension and VPOPCNTDQ.
#[derive(Clone, Copy)]
pub struct Avx512<const VBMI2: bool>(__m512i);

impl<const VBMI2: bool> Words for Avx512<VBMI2> {
    const WORDS: usize = 8;
    const COUNTS_NATIVELY: bool = VBMI2;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn zero() -> Self {
        Self(_mm512_setzero_si512())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le64) -> Self {
        Self(_mm512_loadu_si512(from.cast()))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le64) {
        _mm512_storeu_si512(to.cast(), self.0);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn apply(self, operator: Operator, other: Self) -> Self {
        Self(match operator {
            Operator::And => _mm512_and_si512(self.0, other.0),
            Operator::Or => _mm512_or_si512(self.0, other.0),
            Operator::Xor => _mm512_xor_si512(self.0, other.0),
            Operator::AndNot => _mm512_andnot_si512(other.0, self.0),
        })
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn funnel(self, below: Self, count: u32) -> Self {
        let (left, right) = (_mm_cvtsi32_si128(count as i32), _mm_cvtsi32_si128(64 - count as i32));
        Self(_mm512_or_si512(_mm512_sll_epi64(self.0, left), _mm512_srl_epi64(below.0, right)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add_ones(self, bits: Self) -> Self {
        let ones = if VBMI2 {
            _mm512_popcnt_epi64(bits.0)
        } else {
            let (table, nibble) = (_mm512_broadcast_i32x4(nibble_ones()), _mm512_set1_epi8(15));
            let low = _mm512_shuffle_epi8(table, _mm512_and_si512(bits.0, nibble));
            let high = _mm512_shuffle_epi8(
                table,
                _mm512_and_si512(_mm512_srli_epi16::<4>(bits.0), nibble),
            );
            _mm512_sad_epu8(_mm512_add_epi8(low, high), _mm512_setzero_si512())
        };
        Self(_mm512_add_epi64(self.0, ones))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn total(self) -> u32 {
        _mm512_reduce_add_epi64(self.0) as u32
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn full_add(self, b: Self, c: Self) -> (Self, Self) {
        const MAJORITY: i32 = 0xE8;
        const PARITY: i32 = 0x96;
        (
            Self(_mm512_ternarylogic_epi64::<MAJORITY>(self.0, b.0, c.0)),
            Self(_mm512_ternarylogic_epi64::<PARITY>(self.0, b.0, c.0)),
        )
    }
}

/// The lanes `first`, `first + step`, `first + 2 * step` and so on.
const fn progression(first: i16, step: i16) -> __m512i {
    let mut lanes = [0; 32];
    let mut lane = 0;
    while lane < 32 {
        lanes[lane] = first + step * lane as i16;
        lane += 1;
    }
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { core::mem::transmute::<[i16; 32], __m512i>(lanes) }
}

/// One sorting stage: the lanes in `upper` take the greater of each value and its partner.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn exchange(lanes: __m512i, partners: __m512i, upper: u32) -> __m512i {
    _mm512_mask_max_epu16(_mm512_min_epu16(lanes, partners), upper, lanes, partners)
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn store_kept_half(half: __m256i, mask: u16, to: *mut Le16) {
    let kept = _mm512_maskz_compress_epi32(mask, _mm512_cvtepu16_epi32(half));
    _mm256_storeu_si256(to.cast(), _mm512_cvtepi32_epi16(kept));
}

/// Sixty-four lanes, and for each lane of some register, the group of four where it belongs.
struct Window {
    halves: [__m512i; 2],
    groups: __m512i,
}

impl Window {
    /// Compares only with every fourth lane, so it serves runs too. Four-way steps make the
    /// filter 25% faster than halvings, whose latencies add up.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn search<const VBMI2: bool>(lanes: *const Le16, values: Avx512<VBMI2>) -> Self {
        let halves = [_mm512_loadu_si512(lanes.cast()), _mm512_loadu_si512(lanes.add(32).cast())];
        let mut coarse = Self { halves, groups: _mm512_setzero_si512() };
        for index in [16, 32, 48] {
            let reached = Avx512::splat((*lanes.add(index)).get()).at_most(values);
            coarse.groups =
                _mm512_mask_mov_epi16(coarse.groups, reached, _mm512_set1_epi16(index as i16));
        }
        let mut groups = coarse.groups;
        for offset in [4, 8, 12] {
            groups = _mm512_mask_mov_epi16(
                groups,
                Avx512(coarse.near(offset)).at_most(values),
                coarse.indexes(offset),
            );
        }
        Self { halves, groups }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn indexes(&self, offset: i16) -> __m512i {
        _mm512_or_si512(self.groups, _mm512_set1_epi16(offset))
    }

    /// What lies `offset` lanes into each group.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn near(&self, offset: i16) -> __m512i {
        _mm512_permutex2var_epi16(self.halves[0], self.indexes(offset), self.halves[1])
    }
}

impl<const VBMI2: bool> Lanes for Avx512<VBMI2> {
    const LANES: usize = 32;
    const WINDOW: usize = 64;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le16) -> Self {
        Self(_mm512_loadu_si512(from.cast()))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le16) {
        _mm512_storeu_si512(to.cast(), self.0);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat(value: u16) -> Self {
        Self(_mm512_set1_epi16(value as i16))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min(self, other: Self) -> Self {
        Self(_mm512_min_epu16(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal(self, other: Self) -> u32 {
        _mm512_cmpeq_epi16_mask(self.0, other.0)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at_most(self, other: Self) -> u32 {
        _mm512_cmple_epu16_mask(self.0, other.0)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn reverse(self) -> Self {
        Self(_mm512_permutexvar_epi16(const { progression(31, -1) }, self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic(self) -> Self {
        let v = self.0;
        let v = exchange(v, _mm512_shuffle_i64x2::<0x4E>(v, v), 0xFFFF_0000);
        let v = exchange(v, _mm512_shuffle_i64x2::<0xB1>(v, v), 0xFF00_FF00);
        let v = exchange(v, _mm512_shuffle_epi32::<0x4E>(v), 0xF0F0_F0F0);
        let v = exchange(v, _mm512_shuffle_epi32::<0xB1>(v), 0xCCCC_CCCC);
        Self(exchange(v, _mm512_rol_epi32::<16>(v), 0xAAAA_AAAA))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors(self, previous: Self) -> Self {
        Self(_mm512_permutex2var_epi16(previous.0, const { progression(31, 1) }, self.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn found_in(self, window: *const Le16) -> u32 {
        let (window, mut different) = (Window::search(window, self), u32::MAX);
        for offset in 0..4 {
            different = _mm512_mask_cmpneq_epi16_mask(different, window.near(offset), self.0);
        }
        !different
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn covered_by(self, window: *const Le16) -> u32 {
        let (window, mut outside) = (Window::search(window, self), u32::MAX);
        for start in [0, 2] {
            outside = _mm512_mask_cmpgt_epu16_mask(
                outside,
                _mm512_sub_epi16(self.0, window.near(start)),
                window.near(start + 1),
            );
        }
        !outside
    }

    /// Compresses in a register: compressing to memory is microcoded on Zen 4.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_kept(self, mask: u32, to: *mut Le16) {
        if VBMI2 {
            _mm512_storeu_si512(to.cast(), _mm512_mask_compress_epi16(self.0, mask, self.0));
        } else {
            let (low, high) = (mask as u16, (mask >> 16) as u16);
            store_kept_half(_mm512_castsi512_si256(self.0), low, to);
            store_kept_half(
                _mm512_extracti64x4_epi64::<1>(self.0),
                high,
                to.add(low.count_ones() as usize),
            );
        }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load_padded(values: &[Le16], fill: Self) -> Self {
        Self(_mm512_mask_loadu_epi16(fill.0, first_lanes(values.len()), values.as_ptr().cast()))
    }
}

impl<const VBMI2: bool> Stepper for Avx512<VBMI2> {
    const STEP: usize = 16;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn widen<const BACK: bool>(from: *const Le16, high: u32, to: *mut u32) {
        let lows = _mm512_cvtepu16_epi32(_mm256_loadu_si256(from.cast()));
        let falling = _mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let lows = if BACK { _mm512_permutexvar_epi32(falling, lows) } else { lows };
        _mm512_storeu_si512(to.cast(), _mm512_or_si512(lows, _mm512_set1_epi32(high as i32)));
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn count<const BACK: bool>(first: u32, to: *mut u32) {
        let first = _mm512_set1_epi32(first as i32);
        let lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let values =
            if BACK { _mm512_sub_epi32(first, lanes) } else { _mm512_add_epi32(first, lanes) };
        _mm512_storeu_si512(to.cast(), values);
    }
}
