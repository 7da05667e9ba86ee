//! Looks a dense array's values up in a bitset, 16 at a time, without a gather.
//!
//! Each half of a register has eight neighbouring values, and shuffles pick their bytes out of the
//! stretch of the bitset that starts at the first.

use core::arch::x86_64::*;

use super::{Avx2, mask_of};
use crate::arch::scalar::bits::{self, has_bit};
use crate::arch::shims::groups;
use crate::arch::vector::Lanes;
use crate::arch::{Block, Filtered, Keep, Le16, SLACK, Uninit};

/// How many bytes of the bitset eight values may span.
const WINDOW: usize = 64;
const LAST_START: usize = size_of::<Block>() - WINDOW;

/// Values that lie further apart than this, on average, too often span more than a window. On dense
/// sets, counting takes 1.5 times as long with single probes alone.
const WIDEST_GAP: usize = 48;

/// One bit for each of the values that is in the bitset.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn present(group: &[Le16; 16], bits: &Block) -> u32 {
    let values = _mm256_loadu_si256(group.as_ptr().cast());
    let bytes = _mm256_srli_epi16::<3>(values);
    let firsts = _mm256_shuffle_epi8(bytes, _mm256_set1_epi16(0x0100));
    let offsets =
        _mm256_sub_epi16(bytes, _mm256_min_epu16(firsts, _mm256_set1_epi16(LAST_START as i16)));
    if _mm256_testz_si256(offsets, _mm256_set1_epi16(-(WINDOW as i16))) == 0 {
        return group.iter().rfold(0, |mask, low| mask << 1 | u32::from(has_bit(bits, low.get())));
    }
    let window = |first: Le16| {
        bits.as_ptr()
            .cast::<u8>()
            .add(LAST_START.min(usize::from(first.get()) / 8))
            .cast::<__m128i>()
    };
    let (low, high, mut found) = (window(group[0]), window(group[8]), _mm256_setzero_si256());
    for part in 0..WINDOW / 16 {
        // An offset outside this part gets its top bit set, for which a shuffle gives zero.
        let within = _mm256_sub_epi8(offsets, _mm256_set1_epi8(16 * part as i8));
        let picked = _mm256_shuffle_epi8(
            _mm256_loadu2_m128i(high.add(part), low.add(part)),
            _mm256_adds_epu8(within, _mm256_set1_epi8(0x70)),
        );
        found = _mm256_or_si256(found, picked);
    }
    let powers = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    let wanted = _mm256_and_si256(
        _mm256_shuffle_epi8(powers, _mm256_and_si256(values, _mm256_set1_epi16(7))),
        _mm256_set1_epi16(0xFF),
    );
    mask_of(_mm256_cmpeq_epi16(_mm256_and_si256(found, wanted), wanted))
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn filter_by_bits<'a>(
    keep: Keep,
    a: &[Le16],
    b: &Block,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    let dense = a.first().zip(a.last_chunk::<16>()).filter(|(first, last)| {
        usize::from(last[15].get().wrapping_sub(first.get())) <= WIDEST_GAP * a.len()
    });
    let Some((_, last)) = dense else { return bits::filter_by_bits(keep, a, b, out) };
    assert!(!keep.writes() || out.len() >= a.len() + SLACK);
    let (inverted, mut len) = (if keep == Keep::Absent { 0xFFFF } else { 0 }, 0);
    // The last group overlaps the one before, and its repeated values are left out.
    let unseen = !(0xFFFF >> (a.len() % 16));
    for (group, lanes) in groups(a).iter().map(|group| (group, 0xFFFF)).chain([(last, unseen)]) {
        let kept = (present(group, b) ^ inverted) & lanes;
        if keep.writes() {
            <Avx2 as Lanes>::load(group.as_ptr())
                .store_kept(kept, out.as_mut_ptr().add(len).cast());
        }
        len += kept.count_ones() as usize;
    }
    Filtered::new(keep, len, out)
}
