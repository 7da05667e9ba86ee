//! Set operations on sorted arrays. No loop here branches on the values.

use core::mem::MaybeUninit;

use super::lanes::{Lanes, MAX_LANES};
use crate::arch::scalar::arrays as scalar;
use crate::arch::{Filtered, Keep, Le16, Operator, SLACK, Uninit, Writer};

/// The mask of the first `count` lanes, or of all 32.
#[inline(always)]
pub fn first_lanes(count: usize) -> u32 {
    ((1u64 << count.min(32)) - 1) as u32
}

/// One more than the index of the highest lane in `mask`. On sorted input this is the number of
/// lanes in it; on any other it still guarantees progress.
#[inline(always)]
fn span_of(mask: u32) -> usize {
    (u32::BITS - mask.leading_zeros()) as usize
}

/// Room for a copy of an array's end and the padding after it.
type Tail = MaybeUninit<[Le16; 4 * MAX_LANES]>;

/// An array that can be read `width` values at a time from any index, so loops need no tail.
struct Padded<'a> {
    values: &'a [Le16],
    /// Reads from this index on come from `tail`.
    tail_start: usize,
    tail: *const Le16,
}

impl<'a> Padded<'a> {
    /// `width` must be one or two registers.
    #[inline(always)]
    unsafe fn new<V: Lanes>(
        values: &'a [Le16],
        width: usize,
        fill: u16,
        tail: &'a mut Tail,
    ) -> Self {
        let tail_start = values.len().saturating_sub(width);
        let tail = tail.as_mut_ptr().cast::<Le16>();
        for lane in (0..width).step_by(V::LANES) {
            let rest = values.get(tail_start + lane..).unwrap_or_default();
            // SAFETY: the tail has room for four registers, and the caller vouches for the CPU.
            unsafe {
                V::load_padded(rest, fill).store(tail.add(lane));
                V::splat(fill).store(tail.add(width + lane));
            }
        }
        Self { values, tail_start, tail }
    }

    /// A pointer that is valid for `width` values, given an `index` below the length.
    #[inline(always)]
    fn at(&self, index: usize) -> *const Le16 {
        if index < self.tail_start {
            self.values.as_ptr().wrapping_add(index)
        } else {
            self.tail.wrapping_add(index - self.tail_start)
        }
    }
}

/// Each step looks a register of `a` up in a window of `b`, then moves both past all that the
/// step settled.
#[inline(always)]
pub unsafe fn filter_by_array<'a, V: Lanes>(
    keep: Keep,
    a: &[Le16],
    b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    assert!(!keep.writes() || out.len() >= a.len() + SLACK);
    let last = |values: &[Le16]| values.last().map_or(0, |value| value.get());
    let (mut left_tail, mut right_tail) = (Tail::uninit(), Tail::uninit());
    let (mut i, mut j, mut len) = (0, 0, 0);
    // SAFETY: the caller vouches for the CPU, and reads go through `Padded`. A step keeps no more
    // lanes than it passes, so `len <= i < a.len()` and each store has `SLACK` slots.
    unsafe {
        let left = Padded::new::<V>(a, V::LANES, last(a), &mut left_tail);
        let right = Padded::new::<V>(b, V::WINDOW, last(b), &mut right_tail);
        let inverted = if keep == Keep::Absent { u32::MAX } else { 0 };
        while i < a.len() && j < b.len() {
            let (next, window) = (left.at(i), right.at(j));
            let values = V::load(next);
            let settled = values.at_most(V::splat((*window.add(V::WINDOW - 1)).get()));
            let kept = (values.found_in(window) ^ inverted) & settled & first_lanes(a.len() - i);
            if keep.writes() {
                values.store_kept(kept, out.as_mut_ptr().add(len).cast());
            }
            len += kept.count_ones() as usize;
            i += span_of(settled);
            let greatest = V::splat((*next.add(V::LANES - 1)).get());
            for lane in (0..V::WINDOW).step_by(V::LANES) {
                j += span_of(V::load(window.add(lane)).at_most(greatest));
            }
        }
    }
    if keep == Keep::Absent && i < a.len() {
        Writer::new(&mut out[len..]).extend_from_slice(&a[i..]);
        len += a.len() - i;
    }
    // SAFETY: a filter that writes has stored every value that it counted.
    let values = if keep.writes() { unsafe { out[..len].assume_init_ref() } } else { &[] };
    Filtered { count: len, values }
}

/// The lane-wise minimum of one register and the reverse of another holds their smaller half, and
/// tells how many came from each. Sorting that half is then off the loop's critical path.
#[inline(always)]
pub unsafe fn merge_arrays<'a, V: Lanes>(
    operator: Operator,
    a: &[Le16],
    b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    let total = a.len() + b.len();
    assert!(out.len() >= total + SLACK);
    let (Some(first_a), Some(first_b)) = (a.first(), b.first()) else {
        return scalar::merge_arrays(operator, a, b, out);
    };
    let cancels = u32::from(!operator.keeps_common());
    let (mut left_tail, mut right_tail) = (Tail::uninit(), Tail::uninit());
    let (mut i, mut j, mut len) = (0, 0, 0usize);
    let mut merged = [Le16::default(); MAX_LANES];
    // SAFETY: the caller vouches for the CPU, and reads go through `Padded`. A step keeps no more
    // lanes than it passes, so `len <= i + j < total` and each store has `SLACK` slots.
    unsafe {
        // Padding sorts last and is cut off by count, so it may tie with a real 65535.
        let left = Padded::new::<V>(a, V::LANES, u16::MAX, &mut left_tail);
        let right = Padded::new::<V>(b, V::LANES, u16::MAX, &mut right_tail);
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
    unsafe { out[..len + rest.len()].assume_init_mut() }
}

#[inline(always)]
pub unsafe fn is_rising<V: Lanes>(values: &[Le16]) -> bool {
    let Some(pairs) = values.len().checked_sub(1) else { return true };
    // SAFETY: the caller vouches for the CPU. Each full load starts at or before `last + 1`, which
    // is a register before the end.
    unsafe {
        let Some(last) = pairs.checked_sub(V::LANES) else {
            let falls = V::load_padded(&values[1..], 0).at_most(V::load_padded(values, 0));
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
