//! Turns payloads into lists of values, written once over a way to decode one word.

use crate::arch::shims::{assume_init_mut, groups, groups_mut};
use core::mem::MaybeUninit;

use super::{Block, CHUNK_VALUES, Le16, Le64, Run, Span, Uninit, Writer};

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

    /// Writes `base + index` for each set bit. `out` must be valid for as many, plus `OVERRUN`.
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
pub fn for_each_bit(mut word: u64, mut visit: impl FnMut(u32)) {
    while word != 0 {
        visit(word.trailing_zeros());
        word &= word - 1;
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn decode_bits<D: WordDecoder<u32>>(
    words: &[Le64],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    let (mut index, mut len) = (*at as usize / 64, 0);
    let mut unread = u64::MAX << (*at % 64);
    while let Some(word) = words.get(index) {
        let word = D::read(word) & unread;
        let base = index as u32 * 64;
        let end = len + word.count_ones() as usize;
        if end + D::OVERRUN <= out.len() {
            // SAFETY: the room was just checked, and the caller vouches for the CPU.
            unsafe { D::decode(word, high | base, out.as_mut_ptr().add(len).cast()) };
        } else if len > 0 {
            *at = base;
            return len;
        } else if word != 0 {
            return decode_part_of_word(word, base, at, high, out);
        }
        (index, len, unread) = (index + 1, end, u64::MAX);
    }
    *at = CHUNK_VALUES;
    len
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn decode_edges<D: WordDecoder<u32>>(
    words: &[Le64],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    let (mut index, mut len, mut carry) = (*at as usize / 64, 0, 0);
    let mut unread = u64::MAX << (*at % 64);
    while let Some(word) = words.get(index) {
        let word = D::read(word) & unread;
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
    }
    *at = CHUNK_VALUES;
    len
}

#[cfg_attr(inline_kernels, inline(always))]
fn decode_part_of_word(
    mut word: u64,
    base: u32,
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    let len = out.len().min(word.count_ones() as usize);
    for slot in &mut out[..len] {
        slot.write(high | base | word.trailing_zeros());
        word &= word - 1;
    }
    *at = base + word.trailing_zeros();
    len
}

/// `STEP` is how many values one step converts; the first and last steps overlap their
/// neighbours, so that those between store within cache lines.
#[cfg_attr(inline_kernels, inline(always))]
pub fn decode_array<const STEP: usize>(values: &[Le16], high: u32, out: &mut Uninit<u32>) -> usize {
    let len = values.len().min(out.len());
    let (values, out) = (&values[..len], &mut out[..len]);
    if let (Some(from), Some(to)) = (values.last_chunk::<STEP>(), out.last_chunk_mut::<STEP>()) {
        widen(from, high, to);
        if let (Some(from), Some(to)) = (values.first_chunk::<STEP>(), out.first_chunk_mut()) {
            widen(from, high, to);
        }
        let aligned = STEP - out.as_ptr().addr() / size_of::<u32>() % STEP;
        for (from, to) in
            groups::<_, STEP>(&values[aligned..]).iter().zip(groups_mut(&mut out[aligned..]))
        {
            widen(from, high, to);
        }
    } else {
        for (from, to) in values.iter().zip(out) {
            to.write(high | from.start());
        }
    }
    len
}

#[cfg_attr(inline_kernels, inline(always))]
fn widen<const STEP: usize>(from: &[Le16; STEP], high: u32, to: &mut [MaybeUninit<u32>; STEP]) {
    for lane in 0..STEP {
        to[lane].write(high | from[lane].start());
    }
}

/// Writes `STEP` values at a time, past the end of a run, so that short runs take no loop.
#[cfg_attr(inline_kernels, inline(always))]
pub fn decode_runs<const STEP: usize>(
    runs: &[Run],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    decode_runs_with::<STEP>(runs, at, high, out, count_up)
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn decode_runs_with<const STEP: usize>(
    runs: &[Run],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
    count_up: impl Fn(u32, &mut Uninit<u32>),
) -> usize {
    let (mut index, mut offset, mut len) = ((*at >> 16) as usize, *at & 0xFFFF, 0);
    while let Some(run) = runs.get(index) {
        let first = (high | run.start()).wrapping_add(offset);
        let size = (run.size() - offset) as usize;
        let room = &mut out[len..];
        if size + STEP > room.len() {
            let taken = size.min(room.len());
            count_up(first, &mut room[..taken]);
            len += taken;
            (index, offset) =
                if taken == size { (index + 1, 0) } else { (index, offset + taken as u32) };
            break;
        }
        let (head, tail) = room.split_at_mut(STEP);
        count_up(first, head);
        if size > STEP {
            count_up(first.wrapping_add(STEP as u32), &mut tail[..(size - 1) / STEP * STEP]);
        }
        (index, offset, len) = (index + 1, 0, len + size);
    }
    *at = (index as u32) << 16 | offset;
    len
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn count_up(mut value: u32, out: &mut Uninit<u32>) {
    for slot in out {
        slot.write(value);
        value = value.wrapping_add(1);
    }
}
