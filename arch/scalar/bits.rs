//! Bitsets, a word or a byte at a time.

use super::arrays::filter_with;
use crate::arch::decode::{Decoded, WordDecoder, for_each_bit};
use crate::arch::shims::{groups, select_unpredictable};
use crate::arch::tuning::CHEAP_BRANCHES;
use crate::arch::words::Words;
use crate::arch::{
    Block, Filtered, Keep, LIMB_BITS, LINE_WORDS, Le16, Le64, Limb, Line, Operator, Skip, Uninit,
    limbs, limbs_mut,
};

/// A general register. `POPCNT` says that one instruction counts its bits.
#[derive(Clone, Copy)]
pub struct Word<const POPCNT: bool>(u64);

impl<const POPCNT: bool> Words for Word<POPCNT> {
    const WORDS: usize = 1;
    // A 32-bit CPU has too few registers for the adders.
    const COUNTS_NATIVELY: bool = POPCNT || usize::BITS < 64;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn zero() -> Self {
        Self(0)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load(from: *const Le64) -> Self {
        // SAFETY: the caller vouches for the pointer.
        Self(unsafe { from.read() }.get())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store(self, to: *mut Le64) {
        // SAFETY: the caller vouches for the pointer.
        unsafe { to.write(Le64::new(self.0)) }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn apply(self, operator: Operator, other: Self) -> Self {
        Self(operator.on_bits(self.0, other.0))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn funnel(self, below: Self, count: u32) -> Self {
        Self(self.0 << count | below.0 >> (64 - count))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add_ones(self, bits: Self) -> Self {
        Self((self.0 as usize + count_ones(bits.0) as usize) as u64)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn total(self) -> u32 {
        self.0 as u32
    }
}

/// A 32-bit CPU counts the halves of a word together from their third step on.
#[inline(always)]
pub fn count_ones(word: u64) -> u32 {
    if usize::BITS == 64
        || cfg!(any(target_feature = "popcnt", target_family = "wasm", target_feature = "zbb"))
    {
        return word.count_ones();
    }
    let by_nibbles = |half: u32| {
        let pairs = half - (half >> 1 & 0x5555_5555);
        (pairs & 0x3333_3333) + (pairs >> 2 & 0x3333_3333)
    };
    let nibbles = by_nibbles(word as u32) + by_nibbles((word >> 32) as u32);
    ((nibbles & 0x0F0F_0F0F) + (nibbles >> 4 & 0x0F0F_0F0F)).wrapping_mul(0x0101_0101) >> 24
}

#[inline(always)]
pub fn has_bit(bits: &Block, low: u16) -> bool {
    limbs(bits)[usize::from(low) / LIMB_BITS].get() >> (usize::from(low) % LIMB_BITS) & 1 != 0
}

/// Applies `operator` to one bit and a one, and tells whether the bit was set before.
#[inline(always)]
pub fn edit_bit(operator: Operator, bits: &mut Block, low: u16) -> bool {
    let limb = &mut limbs_mut(bits)[usize::from(low) / LIMB_BITS];
    let (before, bit) = (limb.get(), 1 << (usize::from(low) % LIMB_BITS));
    *limb = Limb::new(operator.on_bits(before, bit));
    before & bit != 0
}

/// Finds each bit by counting trailing zeros.
pub struct TrailingZeros;

impl<T: Decoded> WordDecoder<T> for TrailingZeros {
    const OVERRUN: usize = 0;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn decode(word: u64, base: u32, mut out: *mut T) {
        // SAFETY: the caller gives room for one value per set bit.
        for_each_bit(word, |bit| unsafe {
            out.write(T::from_index(base ^ bit));
            out = out.add(1);
        });
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn count_bit_runs(bits: &Block) -> u32 {
    let starts = |below: u64, word: u64| count_ones(word & !(word << 1 | below >> 63));
    let mut count = starts(0, bits[0].get());
    for (below, word) in bits.iter().zip(&bits[1..]) {
        count += starts(below.get(), word.get());
    }
    count
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn filter_by_bits<'a>(
    keep: Keep,
    a: &[Le16],
    b: &Block,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    probe_each(keep, a, |low| has_bit(b, low), out)
}

/// Filters `a` with a test so short that the loop around it counts, which is therefore unrolled.
#[cfg_attr(inline_kernels, inline(always))]
pub fn probe_each<'a>(
    keep: Keep,
    a: &[Le16],
    has: impl Fn(u16) -> bool,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    if CHEAP_BRANCHES {
        return filter_with(keep, a, has, out);
    }
    assert!(!keep.writes() || out.len() >= a.len());
    let (mut len, (fours, rest)) = (0, (groups::<_, 4>(a), &a[a.len() & !3..]));
    specialize!(keep: Keep::Present | Keep::Absent | Keep::CountOnly => {
        let mut offer = |value: Le16| {
            if keep.writes() {
                // SAFETY: fewer values have been kept than `a` has, and `out` has room for those.
                unsafe { out.get_unchecked_mut(len).write(value) };
            }
            len += usize::from(keep.wants(has(value.get())));
        };
        for &[p, q, r, s] in fours {
            offer(p);
            offer(q);
            offer(r);
            offer(s);
        }
        rest.iter().for_each(|&value| offer(value));
    });
    // SAFETY: a filter that writes has stored every value that it counted.
    unsafe { Filtered::new(keep, len, out) }
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn edit_bits(operator: Operator, bits: &mut Block, values: &[Le16]) {
    use Operator::{AndNot, Or, Xor};
    // Neighbouring values often share a word, and each would wait for the store before it. Taking
    // turns among the array's quarters is 20% faster on 1500 values.
    let quarter = if CHEAP_BRANCHES { 0 } else { values.len() / 4 };
    let parts: [&[Le16]; 4] = core::array::from_fn(|part| &values[part * quarter..][..quarter]);
    specialize!(always operator: Or | Xor | AndNot => {
        let mut edit = |value: Le16| _ = edit_bit(operator, bits, value.get());
        for index in 0..quarter {
            parts.iter().for_each(|part| edit(part[index]));
        }
        values[4 * quarter..].iter().copied().for_each(edit);
    })
}

/// Calls `visit` with the index and the mask of each word that the non-empty `start..end` covers.
#[cfg_attr(inline_kernels, inline(always))]
pub fn for_each_mask(start: u32, end: u32, mut visit: impl FnMut(usize, u64)) {
    let (first, last) = (start as usize / 64, (end as usize - 1) / 64);
    let (head, tail) = (u64::MAX << (start % 64), u64::MAX >> (end.wrapping_neg() % 64));
    let mask = |index: usize, end: usize, mask: u64| if index == end { mask } else { u64::MAX };
    (first..last + 1)
        .for_each(|index| visit(index, mask(index, first, head) & mask(index, last, tail)));
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn edit_whole_limbs(operator: Operator, limbs: &mut [Limb]) {
    limbs.iter_mut().for_each(|limb| *limb = Limb::new(operator.on_bits(limb.get(), usize::MAX)));
}

/// Applies `operator` to the bits of the non-empty `start..end` and ones, but only in its first and
/// its last limb. Returns those between, if there are any.
#[inline(always)]
pub fn edit_range_ends(
    operator: Operator,
    bits: &mut Block,
    start: u32,
    end: u32,
) -> Option<&mut [Limb]> {
    let (start, top) = (usize::from(start as u16), usize::from((end - 1) as u16));
    let (limbs, first, last) = (limbs_mut(bits), start / LIMB_BITS, top / LIMB_BITS);
    let (head, tail) = (usize::MAX << (start % LIMB_BITS), usize::MAX >> (!top % LIMB_BITS));
    let edit = |limb: &mut Limb, mask: usize| *limb = Limb::new(operator.on_bits(limb.get(), mask));
    if CHEAP_BRANCHES && first == last {
        edit(&mut limbs[first], head & tail);
        return None;
    }
    // Whether a short run crosses into the next limb is a coin toss, so both get a mask.
    let (head, tail) = select_unpredictable(first == last, (head & tail, 0), (head, tail));
    edit(&mut limbs[first], head);
    edit(&mut limbs[last], tail);
    (last > first + 1).then(|| &mut limbs[first + 1..last])
}

/// The set bit of `word` that has `rank` of them below it. It takes no `pdep`, which is slow on Zen 1 and 2.
#[cfg_attr(inline_kernels, inline(always))]
pub fn select_in_word(mut word: u64, mut rank: u32) -> u32 {
    if CHEAP_BRANCHES {
        return (0..rank).fold(word, |word, _| word & word.wrapping_sub(1)).trailing_zeros();
    }
    let mut bit = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let ones = (word & ((1 << width) - 1)).count_ones();
        let (skipped, shift) = select_unpredictable(rank >= ones, (ones, width), (0, 0));
        rank -= skipped;
        word >>= shift;
        bit += shift;
    }
    bit
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn count_in_line(line: &Line, end: u32) -> u32 {
    let last = end as usize / 64 % LINE_WORDS;
    let mut count = (line[last].get() & !(u64::MAX << (end % 64))).count_ones();
    for (index, word) in line.iter().enumerate() {
        count += word.get().count_ones() & u32::from(index < last).wrapping_neg();
    }
    count
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn select_in_line(line: &Line, rank: u32) -> u32 {
    let (mut through, mut index, mut below) = (0, 0, 0);
    for word in &line[..LINE_WORDS - 1] {
        through += word.get().count_ones();
        index += usize::from(through <= rank);
        below = select_unpredictable(through <= rank, through, below);
    }
    64 * index as u32 + select_in_word(line[index].get(), rank - below)
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn skip_bits(bits: &Block, from: u32, count: u32) -> Skip {
    skip_bits_with(bits, from, count, |word| word.get())
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn skip_bits_with(bits: &Block, from: u32, count: u32, read: impl Fn(&Le64) -> u64) -> Skip {
    let (mut rest, mut unread) = (count, u64::MAX << (from % 64));
    for (index, word) in bits.iter().enumerate().skip(from as usize / 64) {
        let word = read(word) & core::mem::replace(&mut unread, u64::MAX);
        match rest.checked_sub(count_ones(word)) {
            Some(more) => rest = more,
            None => return Skip::Found(64 * index as u32 + select_in_word(word, rest)),
        }
    }
    Skip::Ended(count - rest)
}
