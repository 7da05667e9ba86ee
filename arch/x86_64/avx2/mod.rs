//! The AVX2 back end.

#![allow(unsafe_op_in_unsafe_fn, reason = "each method is intrinsics under its trait's contract")]

pub mod column;
#[cfg(backend_avx2)]
mod probe;
mod runs;

use core::arch::x86_64::*;

use crate::arch::decode::Stepper;
use crate::arch::vector::Lanes;
use crate::arch::vector::tables::PACK_LANES;
use crate::arch::vector::unrolled::StoreIndexes;
use crate::arch::words::Words;
use crate::arch::{Le16, Le64, Operator};

#[cfg(backend_avx2)]
pub const TIER: crate::arch::Tier = {
    use super::detect::{Level, reaches};
    use crate::arch::vector::{self, unrolled::Unrolled};
    use crate::arch::{Kernels, Tier, decode, scalar, words};

    static KERNELS: Kernels = kernel_table! {
        features: "avx2,popcnt,bmi1,bmi2,lzcnt",
        combine_bits: words::combine_bits::<Avx2>,
        unite_bits: words::unite_bits::<Avx2>,
        shift_words: words::shift_words::<Avx2>,
        count_common_bits: words::count_common_bits::<Avx2>,
        count_bits: words::count_bits::<Avx2>,
        count_bit_runs: scalar::bits::count_bit_runs,
        select_bit: words::select_bit::<Avx2>,
        extract_bits: decode::extract_bits::<Unrolled<Avx2>>,
        edit_bits: scalar::bits::edit_bits,
        edit_bit_runs: words::edit_bit_runs::<Avx2>,
        filter_by_array: vector::filter::filter::<Avx2, _>,
        filter_by_bits: probe::filter_by_bits,
        filter_by_runs: vector::filter::filter::<Avx2, _>,
        merge_arrays: vector::arrays::merge_arrays::<Avx2>,
        count_common_runs: vector::runs::count_common_runs::<Avx2>,
        combine_runs: vector::runs::combine_runs::<Avx2>,
        is_rising: vector::arrays::is_rising::<Avx2>,
        summarize_runs: vector::runs::summarize_runs::<Avx2>,
        decode_array: decode::decode_array::<Avx2, FRONT>,
        decode_array_back: decode::decode_array::<Avx2, BACK>,
        decode_bits: decode::decode_bits::<Unrolled<Avx2>, FRONT>,
        decode_bits_back: decode::decode_bits::<Unrolled<Avx2>, BACK>,
        decode_edges: decode::decode_edges::<Unrolled<Avx2>, FRONT>,
        decode_edges_back: decode::decode_edges::<Unrolled<Avx2>, BACK>,
        decode_runs: decode::decode_runs::<Avx2, FRONT>,
        decode_runs_back: decode::decode_runs::<Avx2, BACK>,
    };
    Tier {
        name: "avx2",
        has_vectors: true,
        is_supported: || reaches(Level::Avx2),
        kernels: &KERNELS,
    }
};

#[derive(Clone, Copy)]
pub struct Avx2(__m256i);

/// The number of set bits in each 4-bit value.
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn nibble_ones() -> __m128i {
    _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4)
}

impl Words for Avx2 {
    const WORDS: usize = 4;
    const COUNTS_NATIVELY: bool = false;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn zero() -> Self {
        Self(_mm256_setzero_si256())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le64) -> Self {
        Self(_mm256_loadu_si256(from.cast()))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le64) {
        _mm256_storeu_si256(to.cast(), self.0);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn apply(self, operator: Operator, other: Self) -> Self {
        Self(match operator {
            Operator::And => _mm256_and_si256(self.0, other.0),
            Operator::Or => _mm256_or_si256(self.0, other.0),
            Operator::Xor => _mm256_xor_si256(self.0, other.0),
            Operator::AndNot => _mm256_andnot_si256(other.0, self.0),
        })
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn funnel(self, below: Self, count: u32) -> Self {
        let (left, right) = (_mm_cvtsi32_si128(count as i32), _mm_cvtsi32_si128(64 - count as i32));
        Self(_mm256_or_si256(_mm256_sll_epi64(self.0, left), _mm256_srl_epi64(below.0, right)))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add_ones(self, bits: Self) -> Self {
        let (table, nibble) = (_mm256_broadcastsi128_si256(nibble_ones()), _mm256_set1_epi8(15));
        let low = _mm256_shuffle_epi8(table, _mm256_and_si256(bits.0, nibble));
        let high =
            _mm256_shuffle_epi8(table, _mm256_and_si256(_mm256_srli_epi16::<4>(bits.0), nibble));
        let ones = _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
        Self(_mm256_add_epi64(self.0, ones))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn total(self) -> u32 {
        let halves =
            _mm_add_epi64(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
        _mm_cvtsi128_si32(_mm_add_epi64(halves, _mm_unpackhi_epi64(halves, halves))) as u32
    }
}

/// One bit per all-ones lane. Packing doubles each half, so the middle 16 bits hold both.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn mask_of(lanes: __m256i) -> u32 {
    _mm256_movemask_epi8(_mm256_packs_epi16(lanes, lanes)) as u32 >> 8 & 0xFFFF
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn swap_neighbours(lanes: __m256i) -> __m256i {
    let order = _mm_setr_epi8(2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13);
    _mm256_shuffle_epi8(lanes, _mm256_broadcastsi128_si256(order))
}

/// One sorting stage: the 32-bit lanes in `UPPER` take the greater of each value and its partner.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn exchange<const UPPER: i32>(lanes: __m256i, partners: __m256i) -> __m256i {
    _mm256_blend_epi32::<UPPER>(
        _mm256_min_epu16(lanes, partners),
        _mm256_max_epu16(lanes, partners),
    )
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn store_kept_half(half: __m128i, mask: u8, to: *mut Le16) {
    let order = _mm_loadu_si128(PACK_LANES[usize::from(mask)].as_ptr().cast());
    _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(half, order));
}

/// For each of `values`, the group of four where it belongs among the 32 lanes at `window`.
///
/// A byte shuffle can look up eight lanes, so the window is dealt into four tables, and each value
/// bisects the first. An index is kept as the two byte offsets of its lane.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn nearest_four(window: *const Le16, values: __m256i) -> [__m256i; 4] {
    let mut rows = [values; 4];
    for (index, row) in rows.iter_mut().enumerate() {
        *row = _mm256_broadcastsi128_si256(_mm_loadu_si128(window.add(8 * index).cast()));
    }
    for _ in 0..3 {
        let [a, b, c, d] = rows;
        rows = [
            _mm256_unpacklo_epi16(a, c),
            _mm256_unpackhi_epi16(a, c),
            _mm256_unpacklo_epi16(b, d),
            _mm256_unpackhi_epi16(b, d),
        ];
    }
    let mut indexes = _mm256_set1_epi16(0x0100);
    for step in [4, 2, 1] {
        let step = _mm256_set1_epi16(step * 0x0202);
        let firsts = _mm256_shuffle_epi8(rows[0], _mm256_or_si256(indexes, step));
        let reached = _mm256_cmpeq_epi16(_mm256_min_epu16(firsts, values), firsts);
        indexes = _mm256_or_si256(indexes, _mm256_and_si256(reached, step));
    }
    for row in &mut rows {
        *row = _mm256_shuffle_epi8(*row, indexes);
    }
    rows
}

impl Lanes for Avx2 {
    const LANES: usize = 16;
    const WINDOW: usize = 32;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le16) -> Self {
        Self(_mm256_loadu_si256(from.cast()))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le16) {
        _mm256_storeu_si256(to.cast(), self.0);
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat(value: u16) -> Self {
        Self(_mm256_set1_epi16(value as i16))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn min(self, other: Self) -> Self {
        Self(_mm256_min_epu16(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn equal(self, other: Self) -> u32 {
        mask_of(_mm256_cmpeq_epi16(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at_most(self, other: Self) -> u32 {
        self.equal(self.min(other))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn reverse(self) -> Self {
        let order = _mm_setr_epi8(14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1);
        let halves = _mm256_shuffle_epi8(self.0, _mm256_broadcastsi128_si256(order));
        Self(_mm256_permute2x128_si256::<1>(halves, halves))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn sort_bitonic(self) -> Self {
        let v = self.0;
        let v = exchange::<0xF0>(v, _mm256_permute2x128_si256::<1>(v, v));
        let v = exchange::<0xCC>(v, _mm256_shuffle_epi32::<0x4E>(v));
        let v = exchange::<0xAA>(v, _mm256_shuffle_epi32::<0xB1>(v));
        let partners = swap_neighbours(v);
        Self(_mm256_blend_epi16::<0xAA>(
            _mm256_min_epu16(v, partners),
            _mm256_max_epu16(v, partners),
        ))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn predecessors(self, previous: Self) -> Self {
        Self(_mm256_alignr_epi8::<14>(
            self.0,
            _mm256_permute2x128_si256::<0x21>(previous.0, self.0),
        ))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn found_in(self, window: *const Le16) -> u32 {
        let mut found = _mm256_setzero_si256();
        for candidates in nearest_four(window, self.0) {
            found = _mm256_or_si256(found, _mm256_cmpeq_epi16(candidates, self.0));
        }
        mask_of(found)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn covered_by(self, window: *const Le16) -> u32 {
        let [start, extent, next_start, next_extent] = nearest_four(window, self.0);
        let past = _mm256_subs_epu16(_mm256_sub_epi16(self.0, start), extent);
        let past_next = _mm256_subs_epu16(_mm256_sub_epi16(self.0, next_start), next_extent);
        Self(_mm256_min_epu16(past, past_next)).equal(Self::splat(0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_kept(self, mask: u32, to: *mut Le16) {
        let (low, high) = (mask as u8, (mask >> 8) as u8);
        store_kept_half(_mm256_castsi256_si128(self.0), low, to);
        store_kept_half(
            _mm256_extracti128_si256::<1>(self.0),
            high,
            to.add(low.count_ones() as usize),
        );
    }
}

impl StoreIndexes<Le16> for Avx2 {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut Le16) {
        let indexes = _mm_cvtepu8_epi16(_mm_loadl_epi64(indexes.as_ptr().cast()));
        _mm_storeu_si128(out.cast(), _mm_xor_si128(indexes, _mm_set1_epi16(base as i16)));
    }
}

impl StoreIndexes<u32> for Avx2 {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut u32) {
        let indexes = _mm256_cvtepu8_epi32(_mm_loadl_epi64(indexes.as_ptr().cast()));
        _mm256_storeu_si256(out.cast(), _mm256_xor_si256(indexes, _mm256_set1_epi32(base as i32)));
    }
}

impl Stepper for Avx2 {
    const STEP: usize = 16;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn widen<const BACK: bool>(from: *const Le16, high: u32, to: *mut u32) {
        let (high, falling) =
            (_mm256_set1_epi32(high as i32), _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        for at in [0, 8] {
            let lows = _mm256_cvtepu16_epi32(_mm_loadu_si128(
                from.add(if BACK { 8 - at } else { at }).cast(),
            ));
            let lows = if BACK { _mm256_permutevar8x32_epi32(lows, falling) } else { lows };
            _mm256_storeu_si256(to.add(at).cast(), _mm256_or_si256(lows, high));
        }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn count<const BACK: bool>(first: u32, to: *mut u32) {
        let first = _mm256_set1_epi32(first as i32);
        let (low, high) = (
            _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
            _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15),
        );
        for (at, lanes) in [(0, low), (8, high)] {
            let values =
                if BACK { _mm256_sub_epi32(first, lanes) } else { _mm256_add_epi32(first, lanes) };
            _mm256_storeu_si256(to.add(at).cast(), values);
        }
    }
}
