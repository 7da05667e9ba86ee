//! Merges and validates sorted arrays. No loop here branches on the values.

use super::lanes::{Lanes, MAX_LANES, first_lanes};
use super::padded::{Padded, Tail};
use crate::arch::scalar::arrays as scalar;
use crate::arch::shims::assume_init_mut;
use crate::arch::{Le16, Operator, SLACK, Uninit, Writer};

/// The lane-wise minimum of one register and the reverse of another holds their smaller half, and
/// tells how many came from each. Sorting that half is then off the loop's critical path.
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn merge_arrays<'a, V: Lanes>(
    operator: Operator,
    a: &[Le16],
    b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    let total = a.len() + b.len();
    assert!(out.len() >= total + SLACK);
    let (Some(first_a), Some(first_b)) = (a.first(), b.first()) else {
        return scalar::merge_short(operator, a, b, out);
    };
    let cancels = u32::from(!operator.keeps_common());
    let (mut left_tail, mut right_tail) = (Tail::uninit(), Tail::uninit());
    let (mut i, mut j, mut len) = (0, 0, 0usize);
    let mut merged = [Le16::default(); MAX_LANES];
    // SAFETY: the caller vouches for the CPU, and reads go through `Padded`. A step keeps no more
    // lanes than it passes, so `len <= i + j < total` and each store has `SLACK` slots.
    unsafe {
        // Padding sorts last and is cut off by count, so it may tie with a real 65535.
        let left = Padded::new(a, V::LANES, V::splat(u16::MAX), &mut left_tail);
        let right = Padded::new(b, V::LANES, V::splat(u16::MAX), &mut right_tail);
        let mut previous = V::splat(!first_a.get().min(first_b.get()));
        while i < a.len() && j < b.len() {
            let (rising, falling) = (V::load(left.at(i)), V::load(right.at(j)).reverse());
            let real = first_lanes((total - i - j).min(V::LANES));
            let from_left = rising.at_most(falling).count_ones() as usize;
            i += from_left;
            j += V::LANES - from_left;

            let sorted = rising.min(falling).sort_bitonic();
            let repeats = sorted.equal(sorted.predecessors(previous)) & real;
            // XOR also drops the first of two equal values, which the last step may have stored.
            len = len.saturating_sub((repeats & cancels) as usize);
            let kept = real & !(repeats | repeats >> cancels);
            sorted.store_kept(kept, out.as_mut_ptr().add(len).cast());
            len += kept.count_ones() as usize;
            previous = sorted;
        }
        previous.store(merged.as_mut_ptr());
    }
    let unfinished = if i < a.len() { a } else { b };
    let mut rest = &unfinished[unfinished.len() - total.saturating_sub(i + j)..];
    if rest.first() == Some(&merged[V::LANES - 1]) {
        rest = &rest[1..];
        len = len.saturating_sub(cancels as usize);
    }
    Writer::new(&mut out[len..]).extend_from_slice(rest);
    // SAFETY: `len` has grown only over stored values, and `rest` follows them.
    unsafe { assume_init_mut(&mut out[..len + rest.len()]) }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn is_rising<V: Lanes>(values: &[Le16]) -> bool {
    let Some(pairs) = values.len().checked_sub(1) else { return true };
    // SAFETY: the caller vouches for the CPU. Each full load starts at or before `last + 1`, which
    // is a register before the end.
    unsafe {
        let Some(last) = pairs.checked_sub(V::LANES) else {
            let falls = V::load_padded(&values[1..], V::splat(0))
                .at_most(V::load_padded(values, V::splat(0)));
            return falls & first_lanes(pairs) == 0;
        };
        let start = values.as_ptr();
        let mut falls = V::load(start.add(last + 1)).at_most(V::load(start.add(last)));
        for index in (0..last).step_by(V::LANES) {
            falls |= V::load(start.add(index + 1)).at_most(V::load(start.add(index)));
        }
        falls == 0
    }
}
