//! Lists of values, without vector instructions and without counting bits.

use crate::arch::decode::{Stepper, after};
use crate::arch::facing::{self, mirror};
use crate::arch::shims::groups;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Block, CHUNK_VALUES, LIMB_BITS, Le16, Le64, Span, Uninit, Writer, limbs};

/// Unrolls by hand, which `opt-level = "s"` would not.
pub struct ByFours;

impl Stepper for ByFours {
    const STEP: usize = 4;

    #[inline(always)]
    unsafe fn widen<const BACK: bool>(from: *const Le16, high: u32, to: *mut u32) {
        // SAFETY: the caller vouches for both pointers.
        unsafe {
            let value = |lane| high | (*from.add(facing::index_of::<BACK>(4, lane))).start();
            to.cast::<[u32; 4]>().write([value(0), value(1), value(2), value(3)]);
        }
    }

    #[inline(always)]
    unsafe fn count<const BACK: bool>(first: u32, to: *mut u32) {
        let value = |lane| after::<BACK>(first, lane);
        // SAFETY: the caller vouches for the pointer.
        unsafe { to.cast::<[u32; 4]>().write([value(0), value(1), value(2), value(3)]) }
    }
}

/// The kernel `decode_bits`, or with `EDGES`, `decode_edges`.
#[cfg_attr(inline_kernels, inline(always))]
pub fn decode_limbs<const BACK: bool, const EDGES: bool>(
    words: &[Le64],
    at: &mut u32,
    high: u32,
    out: &mut Uninit<u32>,
) -> usize {
    let origin = if EDGES { high } else { high | u32::from(mirror::<BACK, u16>(0)) };
    let (room, mut slots) = (out.len(), out.iter_mut());
    let (mut index, mut unread) = (*at / usize::BITS, usize::MAX << (*at % usize::BITS));
    let mut carry = 0;
    while let Some(limb) = facing::item::<BACK, _>(limbs(words), index as usize) {
        let mut ones = if BACK { limb.get().reverse_bits() } else { limb.get() } & unread;
        if EDGES {
            (ones, carry) = (ones ^ (ones << 1 | carry), ones >> (usize::BITS - 1));
        }
        let base = origin ^ (index * usize::BITS);
        while ones != 0 {
            let Some(slot) = slots.next() else {
                *at = index * usize::BITS + ones.trailing_zeros();
                return room;
            };
            slot.write(base ^ ones.trailing_zeros());
            ones &= ones - 1;
        }
        (index, unread) = (index + 1, usize::MAX);
    }
    *at = CHUNK_VALUES;
    room - slots.len()
}

/// The kernel `extract_bits`, with a branch for each limb.
#[cfg_attr(inline_kernels, inline(always))]
pub fn extract_limbs<'a>(a: &Block, b: &Block, out: &'a mut Uninit<Le16>) -> &'a mut [Le16] {
    let mut out = Writer::new(out);
    for (index, (a, b)) in limbs(a).iter().zip(limbs(b)).enumerate() {
        let mut ones = a.get() & b.get();
        while ones != 0 {
            out.push(Le16::new((index * LIMB_BITS) as u16 | ones.trailing_zeros() as u16));
            ones &= ones - 1;
        }
    }
    out.finish()
}

/// Goes in groups that the compiler vectorizes. The last overlaps the one before, which spares a loop
/// whose length would be mispredicted.
#[cfg_attr(inline_kernels, inline(always))]
pub fn widen_array<const BACK: bool>(values: &[Le16], high: u64, out: &mut Writer<'_, u64>) {
    const GROUP: usize = 16;
    let widen = |group: &[Le16; GROUP]| -> [u64; GROUP] {
        core::array::from_fn(|at| {
            high | u64::from(group[facing::index_of::<BACK>(GROUP, at)].get())
        })
    };
    let len = values.len();
    let last = if BACK { values.first_chunk() } else { values.last_chunk() };
    // Without whole groups, `next_many_back` on 64-bit sets takes 1.6 times as long.
    let Some(last) = last.filter(|_| FAST_PATHS) else {
        return out.extend_with(len, |at| {
            high | u64::from(values[facing::index_of::<BACK>(len, at)].get())
        });
    };
    let (end, count) = (out.len() + len, (len - 1) / GROUP);
    let whole = groups::<_, GROUP>(facing::nearest::<BACK, _>(values, count * GROUP));
    out.extend_with_groups(count, |at| widen(&whole[facing::index_of::<BACK>(count, at)]));
    out.truncate(end - GROUP);
    out.extend_from_slice(&widen(last));
}
