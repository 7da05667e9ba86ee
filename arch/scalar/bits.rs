//! Bitsets, a word or a byte at a time.

use core::hint::select_unpredictable;

use crate::arch::decode::{Decoded, WordDecoder, for_each_bit};
use crate::arch::words::Words;
use crate::arch::{Block, Le16, Le64, Operator, Run, Span};

/// A general register. `POPCNT` says that one instruction counts its bits.
#[derive(Clone, Copy)]
pub struct Word<const POPCNT: bool>(u64);

impl<const POPCNT: bool> Words for Word<POPCNT> {
    const WORDS: usize = 1;
    // A 32-bit CPU has too few registers for the adders.
    const COUNTS_NATIVELY: bool = POPCNT || usize::BITS < 64;

    #[inline(always)]
    unsafe fn zero() -> Self {
        Self(0)
    }

    #[inline(always)]
    unsafe fn load(from: *const Le64) -> Self {
        // SAFETY: the caller vouches for the pointer.
        Self(unsafe { from.read() }.get())
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut Le64) {
        // SAFETY: the caller vouches for the pointer.
        unsafe { to.write(Le64::new(self.0)) }
    }

    #[inline(always)]
    unsafe fn apply(self, operator: Operator, other: Self) -> Self {
        Self(operator.on_bits(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn add_ones(self, bits: Self) -> Self {
        Self(self.0 + u64::from(bits.0.count_ones()))
    }

    #[inline(always)]
    unsafe fn total(self) -> u32 {
        self.0 as u32
    }
}

/// Finds each bit by counting trailing zeros.
pub struct TrailingZeros;

impl<T: Decoded> WordDecoder<T> for TrailingZeros {
    const OVERRUN: usize = 0;

    #[inline(always)]
    unsafe fn decode(word: u64, base: u32, mut out: *mut T) {
        // SAFETY: the caller gives room for one value per set bit.
        for_each_bit(word, |bit| unsafe {
            out.write(T::from_index(base + bit));
            out = out.add(1);
        });
    }
}

#[inline(always)]
pub fn unite_bits(a: &mut Block, b: &Block) {
    for (a, b) in a.iter_mut().zip(b) {
        *a = Le64::new(a.get() | b.get());
    }
}

#[inline(always)]
pub fn count_bit_runs(bits: &Block) -> u32 {
    let starts = |below: u64, word: u64| (word & !(word << 1 | below >> 63)).count_ones();
    let mut count = starts(0, bits[0].get());
    for (below, word) in bits.iter().zip(&bits[1..]) {
        count += starts(below.get(), word.get());
    }
    count
}

#[inline(always)]
pub fn edit_bits(operator: Operator, bits: &mut Block, values: &[Le16]) {
    use Operator::{AndNot, Or, Xor};
    // Neighbouring values often share a word, and each would wait for the store before it. Taking
    // turns among the array's quarters is 20% faster on 1500 values.
    let quarter = values.len() / 4;
    let parts: [&[Le16]; 4] = core::array::from_fn(|part| &values[part * quarter..][..quarter]);
    specialize!(operator: Or | Xor | AndNot => {
        let mut edit = |value: Le16| {
            let word = &mut bits[usize::from(value.get()) / 64];
            *word = Le64::new(operator.on_bits(word.get(), 1 << (value.get() % 64)));
        };
        for index in 0..quarter {
            parts.iter().for_each(|part| edit(part[index]));
        }
        values[4 * quarter..].iter().copied().for_each(edit);
    })
}

/// Calls `visit` with the index and the mask of each word that the non-empty `start..end` covers.
#[inline(always)]
pub fn for_each_mask(start: u32, end: u32, mut visit: impl FnMut(usize, u64)) {
    let (first, last) = (start as usize / 64, (end as usize - 1) / 64);
    let (head, tail) = (u64::MAX << (start % 64), u64::MAX >> (end.wrapping_neg() % 64));
    if first == last {
        return visit(first, head & tail);
    }
    visit(first, head);
    for index in first + 1..last {
        visit(index, u64::MAX);
    }
    visit(last, tail);
}

#[inline(always)]
pub fn edit_bit_runs(operator: Operator, bits: &mut Block, runs: &[Run]) {
    use Operator::{AndNot, Or, Xor};
    specialize!(operator: Or | Xor | AndNot => {
        for run in runs {
            let (first, last) = (run.start() as usize / 64, (run.end() as usize - 1) / 64);
            let (head, tail) = (u64::MAX << (run.start() % 64), u64::MAX >> (run.end().wrapping_neg() % 64));
            // Whether a short run crosses into the next word is a coin toss, so both get a mask.
            let (head, tail) = select_unpredictable(first == last, (head & tail, 0), (head, tail));
            let edit = |word: &mut Le64, mask: u64| *word = Le64::new(operator.on_bits(word.get(), mask));
            edit(&mut bits[first], head);
            edit(&mut bits[last], tail);
            if last > first + 1 {
                bits[first + 1..last].iter_mut().for_each(|word| edit(word, u64::MAX));
            }
        }
    })
}
