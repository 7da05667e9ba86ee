//! The upper tier of the AVX-512 back end, for CPUs that also have VBMI, VBMI2 and VPOPCNTDQ.

#![allow(unsafe_op_in_unsafe_fn, reason = "each method is intrinsics under its trait's contract")]

use core::arch::x86_64::*;

use super::avx512::{Avx512, probe};
use super::detect::{Level, reaches};
use crate::arch::decode::{self, WordDecoder};
use crate::arch::{Kernels, Le16, Tier, scalar, vector, words};

pub const TIER: Tier = Tier {
    name: "avx512-vbmi2",
    has_vectors: true,
    is_supported: || reaches(Level::Vbmi2),
    kernels: &KERNELS,
};

static KERNELS: Kernels = kernel_table! {
    features: "avx512f,avx512bw,avx512vl,avx512dq,avx512vbmi,avx512vbmi2,avx512vpopcntdq,popcnt,bmi1,bmi2,lzcnt",
    combine_bits: words::combine_bits::<Avx512<true>>,
    unite_bits: words::unite_bits::<Avx512<true>>,
    shift_words: words::shift_words::<Avx512<true>>,
    count_common_bits: words::count_common_bits::<Avx512<true>>,
    count_bits: words::count_bits::<Avx512<true>>,
    count_bit_runs: scalar::bits::count_bit_runs,
    select_bit: words::select_bit::<Avx512<true>>,
    extract_bits: decode::extract_bits::<Compress>,
    edit_bits: scalar::bits::edit_bits,
    edit_bit_runs: words::edit_bit_runs::<Avx512<true>>,
    filter_by_array: vector::filter::filter::<Avx512<true>, _>,
    filter_by_bits: probe::filter_by_bits::<true>,
    filter_by_runs: vector::filter::filter::<Avx512<true>, _>,
    merge_arrays: vector::arrays::merge_arrays::<Avx512<true>>,
    count_common_runs: vector::runs::count_common_runs::<Avx512<true>>,
    combine_runs: vector::runs::combine_runs::<Avx512<true>>,
    is_rising: vector::arrays::is_rising::<Avx512<true>>,
    summarize_runs: vector::runs::summarize_runs::<Avx512<true>>,
    decode_array: decode::decode_array::<Avx512<true>, FRONT>,
    decode_array_back: decode::decode_array::<Avx512<true>, BACK>,
    decode_bits: decode::decode_bits::<Compress, FRONT>,
    decode_bits_back: decode::decode_bits::<Compress, BACK>,
    decode_edges: decode::decode_edges::<Compress, FRONT>,
    decode_edges_back: decode::decode_edges::<Compress, BACK>,
    decode_runs: decode::decode_runs::<Avx512<true>, FRONT>,
    decode_runs_back: decode::decode_runs::<Avx512<true>, BACK>,
};

/// Decodes a word by using it as the mask that compresses the bytes 0 to 63.
struct Compress;

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn bit_indexes(word: u64) -> __m512i {
    const ALL: [u8; 64] = {
        let (mut indexes, mut index) = ([0; 64], 0);
        while index < 64 {
            indexes[index] = index as u8;
            index += 1;
        }
        indexes
    };
    // Merging, not zeroing: the zeroing form waits for its destination register on Zen 4 and 5.
    let all = _mm512_loadu_si512(ALL.as_ptr().cast());
    _mm512_mask_compress_epi8(all, word, all)
}

impl WordDecoder<Le16> for Compress {
    const OVERRUN: usize = 32;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn decode(word: u64, base: u32, out: *mut Le16) {
        let (indexes, base) = (bit_indexes(word), _mm512_set1_epi16(base as i16));
        let low = _mm512_cvtepu8_epi16(_mm512_castsi512_si256(indexes));
        _mm512_storeu_si512(out.cast(), _mm512_xor_si512(low, base));
        if word.count_ones() > 32 {
            let high = _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64::<1>(indexes));
            _mm512_storeu_si512(out.add(32).cast(), _mm512_xor_si512(high, base));
        }
    }
}

#[cfg_attr(inline_kernels, inline(always))]
unsafe fn store_quarter<const QUARTER: i32>(indexes: __m512i, base: __m512i, out: *mut u32) {
    let values =
        _mm512_xor_si512(_mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32::<QUARTER>(indexes)), base);
    _mm512_storeu_si512(out.add(16 * QUARTER as usize).cast(), values);
}

impl WordDecoder<u32> for Compress {
    const OVERRUN: usize = 32;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn decode(word: u64, base: u32, out: *mut u32) {
        let (indexes, base) = (bit_indexes(word), _mm512_set1_epi32(base as i32));
        store_quarter::<0>(indexes, base, out);
        if word.count_ones() > 16 {
            store_quarter::<1>(indexes, base, out);
            store_quarter::<2>(indexes, base, out);
            if word.count_ones() > 48 {
                store_quarter::<3>(indexes, base, out);
            }
        }
    }
}
