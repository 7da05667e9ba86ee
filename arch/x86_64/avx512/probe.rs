//! Looks an array's values up in a bitset, 32 at a time, without a gather.

use core::arch::x86_64::*;

use super::Avx512;
use crate::arch::scalar;
use crate::arch::vector::Lanes;
use crate::arch::vector::lanes::first_lanes;
use crate::arch::{Block, Filtered, Keep, Le16, SLACK, Uninit};

/// How many of the bitset's 16-bit words eight registers hold.
const WINDOW: u16 = 256;
const WORDS: u16 = 4096;

/// With fewer values, one register of them spans so many windows that single probes win. On the
/// dense sets, counting takes up to 10% longer at 32, 6% at 256, and 50% with single probes alone.
const DENSE_ENOUGH: usize = 128;

/// Each lane's word, for `offsets` below `WINDOW`.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn look_up(window: *const __m512i, offsets: __m512i) -> __m512i {
    let mut quarters = [offsets; 4];
    for (index, quarter) in quarters.iter_mut().enumerate() {
        let (low, high) = (
            _mm512_loadu_si512(window.add(2 * index)),
            _mm512_loadu_si512(window.add(2 * index + 1)),
        );
        *quarter = _mm512_permutex2var_epi16(low, offsets, high);
    }
    let odd = _mm512_test_epi16_mask(offsets, _mm512_set1_epi16(64));
    let (low, high) = (
        _mm512_mask_mov_epi16(quarters[0], odd, quarters[1]),
        _mm512_mask_mov_epi16(quarters[2], odd, quarters[3]),
    );
    _mm512_mask_mov_epi16(low, _mm512_test_epi16_mask(offsets, _mm512_set1_epi16(128)), high)
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn filter_by_bits<'a, const VBMI2: bool>(
    keep: Keep,
    a: &[Le16],
    b: &Block,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    if a.len() < DENSE_ENOUGH {
        return scalar::bits::filter_by_bits(keep, a, b, out);
    }
    assert!(!keep.writes() || out.len() >= a.len() + SLACK);
    let (inverted, mut len) = (if keep == Keep::Absent { u32::MAX } else { 0 }, 0);
    for group in a.chunks(32) {
        let values = Avx512::<VBMI2>::load_padded(group, Avx512::splat(0));
        let (indexes, mut words) = (_mm512_srli_epi16::<4>(values.0), _mm512_setzero_si512());
        // Windows start on a cache line, and the last is moved back to end with the bitset.
        let (mut next, last) = (group[0].get() / 512 * 32, group[group.len() - 1].get() / 16);
        while next <= last {
            let start = next.min(WORDS - WINDOW);
            let offsets = _mm512_sub_epi16(indexes, _mm512_set1_epi16(start as i16));
            let within = _mm512_cmplt_epu16_mask(offsets, _mm512_set1_epi16(WINDOW as i16));
            words = _mm512_mask_mov_epi16(
                words,
                within,
                look_up(b.as_ptr().cast::<Le16>().add(start.into()).cast(), offsets),
            );
            next = start + WINDOW;
        }
        let bits = _mm512_sllv_epi16(
            _mm512_set1_epi16(1),
            _mm512_and_si512(values.0, _mm512_set1_epi16(15)),
        );
        let kept = (_mm512_test_epi16_mask(words, bits) ^ inverted) & first_lanes(group.len());
        if keep.writes() {
            values.store_kept(kept, out.as_mut_ptr().add(len).cast());
        }
        len += kept.count_ones() as usize;
    }
    Filtered::new(keep, len, out)
}
