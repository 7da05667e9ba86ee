//! The portable back end, and the algorithms that other tiers inherit.

pub mod arrays;
pub mod bits;
pub mod lists;
pub mod runs;
pub mod tables;

use super::{Kernels, Tier, decode, words};
use bits::{TrailingZeros, Word};
use lists::{ByFours, decode_limbs};

pub const TIER: Tier =
    Tier { name: "scalar", has_vectors: false, is_supported: || true, kernels: &KERNELS };

static KERNELS: Kernels = kernel_table! {
    combine_bits: words::combine_bits::<Word<false>>,
    unite_bits: words::unite_bits::<Word<false>>,
    shift_words: words::shift_words::<Word<false>>,
    count_common_bits: words::count_common_bits::<Word<false>>,
    count_bits: words::count_bits::<Word<false>>,
    count_bit_runs: bits::count_bit_runs,
    select_bit: words::select_bit::<Word<false>>,
    extract_bits: decode::extract_bits::<TrailingZeros>,
    edit_bits: bits::edit_bits,
    edit_bit_runs: words::edit_bit_runs::<Word<false>>,
    filter_by_array: arrays::filter_by_array,
    filter_by_bits: bits::filter_by_bits,
    filter_by_runs: runs::filter_by_runs,
    merge_arrays: arrays::merge_arrays,
    count_common_runs: runs::count_common_runs,
    combine_runs: runs::combine_runs,
    is_rising: arrays::is_rising,
    summarize_runs: runs::summarize_runs,
    decode_array: decode::decode_array::<ByFours, FRONT>,
    decode_array_back: decode::decode_array::<ByFours, BACK>,
    decode_bits: decode_limbs::<FRONT, false>,
    decode_bits_back: decode_limbs::<BACK, false>,
    decode_edges: decode_limbs::<FRONT, true>,
    decode_edges_back: decode_limbs::<BACK, true>,
    decode_runs: decode::decode_runs::<ByFours, FRONT>,
    decode_runs_back: decode::decode_runs::<ByFours, BACK>,
};
