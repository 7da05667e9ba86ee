//! Whole-bitset operations fused with their count, written once for every register width.

use super::scalar::bits::{Word, edit_range_ends, edit_whole_limbs, select_in_word};
use super::{BLOCK_WORDS, Block, Le64, Limb, Operator, Run, Span, Uninit};
use crate::arch::shims::select_unpredictable;
use crate::arch::tuning::CHEAP_BRANCHES;

/// A register of 64-bit words.
///
/// # Safety
/// Every method needs a CPU that has the implementor's instructions. Pointers may be unaligned,
/// and must be valid for `WORDS` words.
pub trait Words: Copy {
    const WORDS: usize;
    /// Whether `add_ones` is so cheap that carry-save adders would not pay.
    const COUNTS_NATIVELY: bool;

    unsafe fn zero() -> Self;
    unsafe fn load(from: *const Le64) -> Self;
    unsafe fn store(self, to: *mut Le64);
    unsafe fn apply(self, operator: Operator, other: Self) -> Self;
    /// Each word shifted left by `count`, which is in `1..64`, and filled from the top of `below`.
    unsafe fn funnel(self, below: Self, count: u32) -> Self;
    /// Adds the set bits of `bits` to the running counts in `self`, which hold a whole block's.
    unsafe fn add_ones(self, bits: Self) -> Self;
    /// Totals the running counts.
    unsafe fn total(self) -> u32;

    /// Adds three registers bit by bit, into `(carries, sums)`.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn full_add(self, b: Self, c: Self) -> (Self, Self) {
        use Operator::{And, Or, Xor};
        // SAFETY: the caller vouches for the CPU.
        unsafe {
            // `self` is the loop-carried sum, so it joins last.
            let odd = b.apply(Xor, c);
            (b.apply(And, c).apply(Or, odd.apply(And, self)), odd.apply(Xor, self))
        }
    }
}

/// Yields the register that starts at a word index.
trait Stream<V> {
    unsafe fn at(&self, word: usize) -> V;
}

impl<V: Words> Stream<V> for *const Le64 {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at(&self, word: usize) -> V {
        // SAFETY: the caller keeps `word` within the stream.
        unsafe { V::load(self.add(word)) }
    }
}

/// `a operator b`, also stored to `out` if there is one.
struct Combined {
    operator: Operator,
    a: *const Le64,
    b: *const Le64,
    out: Option<*mut Le64>,
}

impl<V: Words> Stream<V> for Combined {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at(&self, word: usize) -> V {
        // SAFETY: the caller keeps `word` within the three blocks.
        unsafe {
            let result = V::load(self.a.add(word)).apply(self.operator, V::load(self.b.add(word)));
            if let Some(out) = self.out {
                result.store(out.add(word));
            }
            result
        }
    }
}

/// Words shifted left by `count`, each filled from the one before it, and stored to `out`.
struct Shifted {
    below: *const Le64,
    count: u32,
    out: *mut Le64,
}

impl<V: Words> Stream<V> for Shifted {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn at(&self, word: usize) -> V {
        // SAFETY: the caller keeps `word` within `out`, and there is one more to read.
        unsafe {
            let shifted =
                V::load(self.below.add(word + 1)).funnel(V::load(self.below.add(word)), self.count);
            shifted.store(self.out.add(word));
            shifted
        }
    }
}

/// Harley-Seal counting: `self.0[k]` holds the bits of weight `2^k` that are not yet counted.
struct Adders<V>([V; 4]);

impl<V: Words> Adders<V> {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add(&mut self, level: usize, a: V, b: V) -> V {
        // SAFETY: the caller vouches for the CPU.
        let (carries, sums) = unsafe { self.0[level].full_add(a, b) };
        self.0[level] = sums;
        carries
    }

    /// Takes in eight registers and returns the bits of weight 8 that overflow.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn add_eight(&mut self, stream: &impl Stream<V>, word: usize) -> V {
        // SAFETY: the caller has eight registers left in the stream.
        unsafe {
            let mut fours = [V::zero(); 2];
            for (half, four) in fours.iter_mut().enumerate() {
                let at = word + half * 4 * V::WORDS;
                let low = self.add(0, stream.at(at), stream.at(at + V::WORDS));
                let high = self.add(0, stream.at(at + 2 * V::WORDS), stream.at(at + 3 * V::WORDS));
                *four = self.add(1, low, high);
            }
            self.add(2, fours[0], fours[1])
        }
    }
}

/// Counts the bits in the first `words` words of a stream: whole registers, a block at most.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn count_stream<V: Words>(stream: impl Stream<V>, words: usize) -> u32 {
    let (mut word, mut count) = (0, 0);
    // SAFETY: each loop's condition keeps its reads below `words`.
    unsafe {
        if !V::COUNTS_NATIVELY && words >= 32 * V::WORDS {
            let (mut adders, mut sixteens) = (Adders([V::zero(); 4]), V::zero());
            while word + 16 * V::WORDS <= words {
                let low = adders.add_eight(&stream, word);
                let high = adders.add_eight(&stream, word + 8 * V::WORDS);
                sixteens = sixteens.add_ones(adders.add(3, low, high));
                word += 16 * V::WORDS;
            }
            count = sixteens.total();
            for rest in adders.0.into_iter().rev() {
                count = 2 * count + V::zero().add_ones(rest).total();
            }
        }
        let (mut even, mut odd) = (V::zero(), V::zero());
        while CHEAP_BRANCHES && word < words {
            even = even.add_ones(stream.at(word));
            word += V::WORDS;
        }
        while word + 2 * V::WORDS <= words && !CHEAP_BRANCHES {
            even = even.add_ones(stream.at(word));
            odd = odd.add_ones(stream.at(word + V::WORDS));
            word += 2 * V::WORDS;
        }
        if word < words && !CHEAP_BRANCHES {
            even = even.add_ones(stream.at(word));
        }
        count + even.total() + odd.total()
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn combine_bits<V: Words>(
    operator: Operator,
    a: *const Block,
    b: &Block,
    out: *mut Block,
) -> u32 {
    use Operator::{And, AndNot, Or, Xor};
    specialize!(always operator: And | Or | Xor | AndNot => {
        let stream = Combined { operator, a: a.cast(), b: b.as_ptr(), out: Some(out.cast()) };
        // SAFETY: the caller vouches for the CPU, and for `a` and `out` as whole blocks.
        unsafe { count_stream::<V>(stream, BLOCK_WORDS) }
    })
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn unite_bits<V: Words>(a: &mut Block, b: &Block) {
    let a = a.as_mut_ptr();
    let stream = Combined { operator: Operator::Or, a, b: b.as_ptr(), out: Some(a) };
    for word in (0..BLOCK_WORDS).step_by(2 * V::WORDS) {
        // SAFETY: both are whole blocks, and the caller vouches for the CPU.
        let _: [V; 2] = unsafe { [stream.at(word), stream.at(word + V::WORDS)] };
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn shift_words<V: Words>(words: &[Le64], count: u32, out: &mut Uninit<Le64>) -> u32 {
    let len = words.len().saturating_sub(1);
    assert!(len <= out.len().min(BLOCK_WORDS) && (1..64).contains(&count));
    let stream = Shifted { below: words.as_ptr(), count, out: out.as_mut_ptr().cast() };
    let whole = len - len % V::WORDS;
    // SAFETY: `len` words fit `out`, `words` has one more, and the caller vouches for the CPU.
    unsafe {
        let rest = (whole..len)
            .map(|word| Word::<false>::zero().add_ones(stream.at(word)).total())
            .sum::<u32>();
        rest + count_stream::<V>(stream, whole)
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn edit_bit_runs<V: Words>(operator: Operator, bits: &mut Block, runs: &[Run]) {
    use Operator::{AndNot, Or, Xor};
    const ONES: &[Le64; 8] = &[Le64::new(u64::MAX); 8];
    let step = size_of::<Le64>() * V::WORDS / size_of::<Limb>();
    specialize!(always operator: Or | Xor | AndNot => {
        for run in runs {
            let Some(mut between) = edit_range_ends(operator, bits, run.start(), run.end()) else { continue };
            while V::WORDS > 1 && between.len() >= step {
                let words = between.as_mut_ptr().cast::<Le64>();
                // SAFETY: a register's worth is left, and the caller vouches for the CPU.
                unsafe { V::load(words).apply(operator, V::load(ONES.as_ptr())).store(words) };
                between = &mut between[step..];
            }
            edit_whole_limbs(operator, between);
        }
    })
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn count_common_bits<V: Words>(a: &Block, b: &Block) -> u32 {
    let stream = Combined { operator: Operator::And, a: a.as_ptr(), b: b.as_ptr(), out: None };
    // SAFETY: both are whole blocks, and the caller vouches for the CPU.
    unsafe { count_stream::<V>(stream, BLOCK_WORDS) }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn count_bits<V: Words>(words: &[Le64]) -> u32 {
    let (registers, rest) = words.split_at(words.len() - words.len() % V::WORDS);
    // SAFETY: `registers` is a whole number of registers, and the caller vouches for the CPU.
    let mut count = unsafe { count_stream::<V>(registers.as_ptr(), registers.len()) };
    for word in rest.iter().take(V::WORDS - 1) {
        count += word.get().count_ones();
    }
    count
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn select_bit<V: Words>(bits: &Block, len: u32, mut rank: u32) -> Option<u16> {
    const STRIDE: usize = 64;
    if rank >= len {
        return None;
    }
    // Long strides from the nearer end, as each costs one horizontal sum; then ever shorter ones.
    let (mut word, mut below) = (0usize, 0);
    // SAFETY: the caller vouches for the CPU.
    unsafe {
        if rank > len / 2 {
            (word, below) = (BLOCK_WORDS, len);
            while below > rank {
                word = word.checked_sub(STRIDE)?;
                below = below.saturating_sub(count_bits::<V>(&bits[word..word + STRIDE]));
            }
        } else {
            loop {
                let through = below + count_bits::<V>(bits.get(word..word + STRIDE)?);
                if through > rank {
                    break;
                }
                (word, below) = (word + STRIDE, through);
            }
        }
        rank -= below;
        for width in [32, 16, 8, 4, 2, 1] {
            let ones = count_bits::<V>(bits.get(word..word + width)?);
            (word, rank) = select_unpredictable(
                rank >= ones,
                (word + width, rank.wrapping_sub(ones)),
                (word, rank),
            );
        }
    }
    Some((word as u32 * 64 + select_in_word(bits.get(word)?.get(), rank)) as u16)
}
