//! Turns payloads into lists of values, from either end. The loops are written once, over a way
//! to decode one word and a way to write a group of values.

use super::facing;
use super::shims::{assume_init_mut, groups};
use super::{Block, Le16, Le64, Run, Span, Uninit, Writer};
use crate::arch::tuning::CHEAP_BRANCHES;

/// What a set bit's index is written as.
pub trait Decoded: Copy {
    fn from_index(index: u32) -> Self;
}

impl Decoded for u32 {
    #[cfg_attr(inline_kernels, inline(always))]
    fn from_index(index: u32) -> Self {
        index
    }
}

impl Decoded for Le16 {
    #[cfg_attr(inline_kernels, inline(always))]
    fn from_index(index: u32) -> Self {
        Le16::new(index as u16)
    }
}

/// Lists the set bits of single words.
///
/// # Safety
/// `decode` needs a CPU that has the implementor's instructions.
pub trait WordDecoder<T> {
    /// How many slots past the word's bits `decode` may overwrite.
    const OVERRUN: usize;

    /// Writes `base ^ index` for each set bit. `out` must be valid for as many, plus `OVERRUN`.
    unsafe fn decode(word: u64, base: u32, out: *mut T);

    #[cfg_attr(inline_kernels, inline(always))]
    fn read(word: &Le64) -> u64 {
        word.get()
    }

    /// Bit `k` tells whether word `k` of `a & b` is non-zero.
    #[cfg_attr(inline_kernels, inline(always))]
    fn occupied_words(a: &[Le64; 64], b: &[Le64; 64]) -> u64 {
        let mut occupied = 0;
        for (index, (a, b)) in a.iter().zip(b).enumerate() {
            occupied |= u64::from(a.get() & b.get() != 0) << index;
        }
        occupied
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn extract_bits<'a, D: WordDecoder<Le16>>(
    a: &Block,
    b: &Block,
    out: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    if CHEAP_BRANCHES && D::OVERRUN == 0 {
        return super::scalar::lists::extract_limbs(a, b, out);
    }
    let mut len = 0;
    for (group, (a, b)) in groups(a).iter().zip(groups(b)).enumerate() {
        let mut occupied = D::occupied_words(a, b);
        while occupied != 0 {
            let index = occupied.trailing_zeros() as usize;
            occupied &= occupied - 1;
            let word = D::read(&a[index]) & D::read(&b[index]);
            let base = (group * 64 + index) as u32 * 64;
            let end = len + word.count_ones() as usize;
            if end + D::OVERRUN <= out.len() {
                // SAFETY: the room was just checked, and the caller vouches for the CPU.
                unsafe { D::decode(word, base, out.as_mut_ptr().add(len).cast()) };
            } else {
                let mut rest = Writer::new(&mut out[len..end]);
                for_each_bit(word, |bit| rest.push(Le16::from_index(base + bit)));
            }
            len = end;
        }
    }
    // SAFETY: each word filled the slots from the old `len` to the new.
    unsafe { assume_init_mut(&mut out[..len]) }
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn for_each_bit(word: u64, mut visit: impl FnMut(u32)) {
    let (mut rest, mut base) = (word, 0);
    while rest != 0 {
        let mut limb = rest as usize;
        while limb != 0 {
            visit(base + limb.trailing_zeros());
            limb &= limb - 1;
        }
        (rest, base) = (rest.checked_shr(usize::BITS).unwrap_or(0), base + usize::BITS);
    }
}

/// The word that has `passed` others between itself and the end, as seen from there.
#[cfg(any(any_x86, any_vector))]
#[cfg_attr(inline_kernels, inline(always))]
fn word_at<D: WordDecoder<u32>, const BACK: bool>(words: &[Le64], passed: usize) -> Option<u64> {
    let word = D::read(facing::item::<BACK, _>(words, passed)?);
    Some(if BACK { word.reverse_bits() } else { word })
}

#[cfg(any(any_x86, any_vector))]
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn decode_bits<D: WordDecoder<u32>, const BACK: bool>(
    words: &[Le64],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    if out.len() < 64 + D::OVERRUN {
        return super::scalar::lists::decode_limbs::<BACK, false>(words, at, high, out);
    }
    let (mut index, mut len) = (*at as usize / 64, 0);
    let mut unread = u64::MAX << (*at % 64);
    let origin = high | u32::from(facing::mirror::<BACK, u16>(0));
    while let Some(word) = word_at::<D, BACK>(words, index) {
        let (word, base) = (word & unread, index as u32 * 64);
        let end = len + word.count_ones() as usize;
        if end + D::OVERRUN > out.len() {
            *at = base;
            return len;
        }
        // SAFETY: the room was just checked, and the caller vouches for the CPU.
        unsafe { D::decode(word, origin ^ base, out.as_mut_ptr().add(len).cast()) };
        (index, len, unread) = (index + 1, end, u64::MAX);
    }
    *at = super::CHUNK_VALUES;
    len
}

/// Whether four words follow those `passed`, and all equal `word`, which reads the same both ways.
#[cfg(any(any_x86, any_vector))]
#[cfg_attr(inline_kernels, inline(always))]
fn are_all<D: WordDecoder<u32>, const BACK: bool>(
    words: &[Le64],
    passed: usize,
    word: u64,
) -> bool {
    let rest = facing::split::<BACK, _>(words, passed).1;
    let four: Option<&[Le64; 4]> = if BACK { rest.last_chunk() } else { rest.first_chunk() };
    four.is_some_and(|four| four.iter().fold(0, |any, other| any | (D::read(other) ^ word)) == 0)
}

#[cfg(any(any_x86, any_vector))]
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn decode_edges<D: WordDecoder<u32>, const BACK: bool>(
    words: &[Le64],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    let (mut index, mut len, mut carry) = (*at as usize / 64, 0, 0);
    let mut unread = u64::MAX << (*at % 64);
    while let Some(word) = word_at::<D, BACK>(words, index) {
        let word = word & unread;
        let edges = word ^ (word << 1 | carry);
        if edges != 0 {
            let end = len + edges.count_ones() as usize;
            if end + D::OVERRUN > out.len() {
                *at = (*at).max(index as u32 * 64);
                return len;
            }
            // SAFETY: the room was just checked, and the caller vouches for the CPU.
            unsafe {
                D::decode(edges, high | (index as u32 * 64), out.as_mut_ptr().add(len).cast())
            };
            len = end;
        }
        (index, carry, unread) = (index + 1, word >> 63, u64::MAX);
        if edges == 0 {
            // Long stretches and long gaps are passed four words at a time, and then the rest.
            let same = carry.wrapping_neg();
            while are_all::<D, BACK>(words, index, same) {
                index += 4;
            }
            while word_at::<D, BACK>(words, index) == Some(same) {
                index += 1;
            }
        }
    }
    *at = super::CHUNK_VALUES;
    len
}

/// Writes `STEP` values at once, in falling order if `BACK`.
///
/// # Safety
/// Each method needs a CPU that has the implementor's instructions, and pointers that are valid for
/// `STEP` values.
pub trait Stepper {
    const STEP: usize;

    /// Writes `high | value` for each value.
    unsafe fn widen<const BACK: bool>(from: *const Le16, high: u32, to: *mut u32);
    /// Writes `first` and the numbers that follow it.
    unsafe fn count<const BACK: bool>(first: u32, to: *mut u32);
}

/// The number that comes `count` after `value`.
#[cfg_attr(inline_kernels, inline(always))]
pub fn after<const BACK: bool>(value: u32, count: usize) -> u32 {
    if BACK { value.wrapping_sub(count as u32) } else { value.wrapping_add(count as u32) }
}

/// The first and last steps overlap their neighbours, so that those between store within cache lines.
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn decode_array<S: Stepper, const BACK: bool>(
    values: &[Le16],
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    let values = facing::split::<BACK, _>(values, out.len()).0;
    let len = values.len();
    let Some(last) = len.checked_sub(S::STEP) else {
        for (passed, slot) in (0..len).zip(out) {
            slot.write(high | values[facing::index_of::<BACK>(len, passed)].start());
        }
        return len;
    };
    let (from, to) = (values.as_ptr(), out.as_mut_ptr().cast::<u32>());
    let source = |at: usize| from.wrapping_add(if BACK { last - at } else { at });
    // SAFETY: no step starts after `last`, and the caller vouches for the CPU.
    unsafe {
        let mut at = 0;
        if S::STEP >= 8 {
            S::widen::<BACK>(source(0), high, to);
            at = S::STEP - to.addr() / size_of::<u32>() % S::STEP;
        }
        while at < last {
            S::widen::<BACK>(source(at), high, to.add(at));
            at += S::STEP;
        }
        S::widen::<BACK>(source(last), high, to.add(last));
    }
    len
}

/// Writes whole steps, past the end of a run, so that short runs take no loop.
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn decode_runs<S: Stepper, const BACK: bool>(
    runs: &[Run],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    let (mut index, mut offset, mut len) = ((*at >> 16) as usize, (*at & 0xFFFF) as usize, 0);
    let (to, room) = (out.as_mut_ptr().cast::<u32>(), out.len());
    while let Some(run) = facing::item::<BACK, _>(runs, index) {
        let outermost = if BACK { run.end() - 1 } else { run.start() };
        let first = after::<BACK>(high | outermost, offset);
        let size = (run.size() as usize).saturating_sub(offset);
        // SAFETY: steps are taken only as far as they fit, and the caller vouches for the CPU.
        unsafe {
            if size + S::STEP <= room - len {
                let mut done = 0;
                loop {
                    S::count::<BACK>(after::<BACK>(first, done), to.add(len + done));
                    done += S::STEP;
                    if done >= size {
                        break;
                    }
                }
            } else {
                let count = size.min(room - len);
                count_exactly::<S, BACK>(first, count, to.add(len));
                // Exact steps are slow, so a long list is left a little short.
                if count < size || len + count >= room.min(64) {
                    (index, offset) =
                        if count == size { (index + 1, 0) } else { (index, offset + count) };
                    len += count;
                    break;
                }
            }
        }
        (index, offset, len) = (index + 1, 0, len + size);
    }
    *at = (index as u32) << 16 | offset as u32;
    len
}

/// # Safety
/// As for [`Stepper::count`], but `to` must be valid for `count` values.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn count_exactly<S: Stepper, const BACK: bool>(first: u32, count: usize, to: *mut u32) {
    // SAFETY: no step starts after `last`.
    unsafe {
        let Some(last) = count.checked_sub(S::STEP) else {
            return (0..count).for_each(|at| to.add(at).write(after::<BACK>(first, at)));
        };
        let mut at = 0;
        while at < last {
            S::count::<BACK>(after::<BACK>(first, at), to.add(at));
            at += S::STEP;
        }
        S::count::<BACK>(after::<BACK>(first, last), to.add(last));
    }
}
