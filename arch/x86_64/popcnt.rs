//! The POPCNT back end. It needs only general registers, so operating system kernels can use it.

use super::detect::{Level, reaches};
use crate::arch::decode::{self, Decoded, WordDecoder};
use crate::arch::scalar::bits::{self, Word};
use crate::arch::scalar::lists::ByFours;
use crate::arch::scalar::{arrays, runs};
use crate::arch::tuning::CHEAP_BRANCHES;
use crate::arch::{Kernels, Tier, words};

pub const TIER: Tier = Tier {
    name: "popcnt",
    has_vectors: false,
    is_supported: || reaches(Level::Popcnt),
    kernels: &KERNELS,
};

static KERNELS: Kernels = kernel_table! {
    features: "popcnt",
    combine_bits: words::combine_bits::<Word<true>>,
    unite_bits: words::unite_bits::<Word<true>>,
    shift_words: words::shift_words::<Word<true>>,
    count_common_bits: words::count_common_bits::<Word<true>>,
    count_bits: words::count_bits::<Word<true>>,
    count_bit_runs: bits::count_bit_runs,
    select_bit: words::select_bit::<Word<true>>,
    extract_bits: decode::extract_bits::<OnesBelow>,
    edit_bits: bits::edit_bits,
    edit_bit_runs: words::edit_bit_runs::<Word<true>>,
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
    decode_bits: decode::decode_bits::<OnesBelow, FRONT>,
    decode_bits_back: decode::decode_bits::<OnesBelow, BACK>,
    decode_edges: decode::decode_edges::<OnesBelow, FRONT>,
    decode_edges_back: decode::decode_edges::<OnesBelow, BACK>,
    decode_runs: decode::decode_runs::<ByFours, FRONT>,
    decode_runs_back: decode::decode_runs::<ByFours, BACK>,
};

/// This many bits are decoded between two branches, whether or not the word has them. One at a time,
/// `next_many` on bitsets takes 1.4 times as long, as the end of each word is mispredicted.
const GROUP: usize = if CHEAP_BRANCHES { 1 } else { 4 };

/// The paper's method: isolate the lowest set bit and count the positions below it.
struct OnesBelow;

impl<T: Decoded> WordDecoder<T> for OnesBelow {
    const OVERRUN: usize = GROUP - 1;

    #[inline(always)]
    unsafe fn decode(mut word: u64, base: u32, out: *mut T) {
        for group in 0..(word.count_ones() as usize).div_ceil(GROUP) {
            for slot in group * GROUP..(group + 1) * GROUP {
                let below = (word & word.wrapping_neg()).wrapping_sub(1);
                // SAFETY: the caller gives room for one value per set bit, and for the rest of a group.
                unsafe { out.add(slot).write(T::from_index(base ^ below.count_ones())) };
                word &= word.wrapping_sub(1);
            }
        }
    }
}
