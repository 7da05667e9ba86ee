//! Set operations on lists of runs. No loop here branches on the values.
//!
//! Both lists are merged by start, as arrays are. A running maximum then gives each run the
//! furthest end before it, its `reach`; a run that starts within that overlaps the other list.

use super::lanes::{RunLanes, first_lanes};
use super::padded::{Padded, Tail};
use crate::arch::scalar::runs::{self as scalar, join_touching};
use crate::arch::shims::{assume_init_mut, write_copy};
use crate::arch::{Operator, Run, RunSummary, Span, Uninit, Writer, runs_room};

/// Each 32-bit lane's own index.
const INDEXES: &[u32; 16] = &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// Merges two lists a register at a time.
struct Sweep<'a, V> {
    left: Padded<'a>,
    right: Padded<'a>,
    /// Runs taken from each list.
    taken: (usize, usize),
    remaining: usize,
    /// The running maximum of the ends, through the last register.
    furthest: V,
}

/// One register of merged runs.
struct Step<V> {
    starts: V,
    ends: V,
    reach: V,
    /// The lanes that are not padding. Padding has start and end zero.
    real: u32,
}

impl<'a, V: RunLanes> Sweep<'a, V> {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn new(a: &'a [Run], b: &'a [Run], [left, right]: &'a mut [Tail; 2]) -> Self {
        // SAFETY: the caller vouches for the CPU.
        unsafe {
            Self {
                left: Padded::new(bytemuck::cast_slice(a), V::LANES, V::splat(u16::MAX), left),
                right: Padded::new(bytemuck::cast_slice(b), V::LANES, V::splat(u16::MAX), right),
                taken: (0, 0),
                remaining: a.len() + b.len(),
                furthest: V::splat(0),
            }
        }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn next(&mut self) -> Option<Step<V>> {
        let lanes = self.remaining.min(V::LANES / 2);
        if lanes == 0 {
            return None;
        }
        self.remaining -= lanes;
        // SAFETY: the caller vouches for the CPU, and reads go through `Padded`.
        unsafe {
            let rising = V::load(self.left.at_or_end(2 * self.taken.0)).swap_halves();
            let falling = V::load(self.right.at_or_end(2 * self.taken.1)).reverse();
            let smaller = rising.min32(falling);
            let from_left = rising.equal32(smaller).count_ones() as usize;
            self.taken = (self.taken.0 + from_left, self.taken.1 + V::LANES / 2 - from_left);

            let (real, sorted) = (first_lanes(lanes), smaller.sort_bitonic32());
            let starts = sorted.high_halves();
            let ends = starts.add32(sorted.swap_halves().high_halves()).add32(V::splat32(1));
            let in_range = V::load(INDEXES.as_ptr().cast()).less32(V::splat32(lanes as u32));
            let (starts, ends) = (starts.and(in_range), ends.and(in_range));
            let (reach, furthest) = running_max(ends, self.furthest);
            self.furthest = furthest;
            Some(Step { starts, ends, reach, real })
        }
    }
}

/// The maximum of all lanes before each lane, and through each lane. The last lane of `previous`
/// comes before them all.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn running_max<V: RunLanes>(lanes: V, previous: V) -> (V, V) {
    // SAFETY: the caller vouches for the CPU.
    unsafe {
        let through = lanes.prefix_max32().max32(previous.broadcast_last32());
        (through.predecessors32(previous), through)
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn count_common_runs<V: RunLanes>(a: &[Run], b: &[Run]) -> u32 {
    let mut tails = [Tail::uninit(); 2];
    // SAFETY: the caller vouches for the CPU.
    unsafe {
        let (mut sweep, mut counts) = (Sweep::<V>::new(a, b, &mut tails), V::splat(0));
        while let Some(Step { starts, ends, reach, .. }) = sweep.next() {
            counts = counts.add32(ends.min32(reach).max32(starts).sub32(starts));
        }
        counts.sum32()
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn summarize_runs<V: RunLanes>(runs: &[Run]) -> RunSummary {
    /// Makes every gap positive, as lanes compare without a sign.
    const BIAS: u32 = 1 << 18;
    let lanes = V::LANES / 2;
    let Some(last) = runs.len().checked_sub(lanes + 1) else { return scalar::summarize_runs(runs) };
    // SAFETY: each load starts at or before `last + 1`, which is a register before the end, and the
    // caller vouches for the CPU.
    unsafe {
        let (mut extents, mut gaps, mut at) = (V::splat32(0), V::splat32(2 * BIAS), 0);
        let (low, indexes) = (V::splat32(0xFFFF), V::load(INDEXES.as_ptr().cast()));
        while at < runs.len() - 1 {
            // The last step overlaps the one before it, whose runs must not count twice.
            let start = at.min(last);
            let [before, next] = [start, start + 1].map(|at| runs.as_ptr().add(at).cast());
            let (before, next) = (V::load(before), V::load(next));
            let tops = before.and(low).add32(before.high_halves());
            gaps = gaps.min32(next.and(low).add32(V::splat32(BIAS - 1)).sub32(tops));
            let mut more = next.high_halves();
            if start < at {
                more = more.and(V::splat32((at - start - 1) as u32).less32(indexes));
            }
            (extents, at) = (extents.add32(more), at + lanes);
        }
        let widest = V::splat32(2 * BIAS).sub32(gaps).prefix_max32().last32();
        RunSummary {
            cardinality: extents.sum32().wrapping_add(runs[0].size() + (runs.len() - 1) as u32),
            smallest_gap: BIAS as i32 - widest as i32,
        }
    }
}

/// `And`, `Or` or `Xor` as runs that may touch. Each merged run yields at most one.
#[cfg_attr(inline_kernels, inline(always))]
unsafe fn sweep<'a, V: RunLanes>(
    operator: Operator,
    a: &[Run],
    b: &[Run],
    out: &'a mut Uninit<Run>,
) -> &'a mut [Run] {
    assert!(out.len() > a.len() + b.len() + V::LANES / 2);
    let (mut tails, mut len) = ([Tail::uninit(); 2], 0);
    // SAFETY: the caller vouches for the CPU. A step keeps only real lanes, so `len` stays within
    // the number of runs and each store has a register of room.
    unsafe {
        // `opened` is where the run that is still being grown began.
        let (mut sweep, mut opened) = (Sweep::<V>::new(a, b, &mut tails), V::splat(0));
        while let Some(Step { starts, ends, reach, real }) = sweep.next() {
            let (from, to, kept);
            if operator == Operator::And {
                (from, to) = (starts, ends.min32(reach));
                kept = from.less32(to);
            } else if operator == Operator::Or {
                let after_gap = reach.less32(starts);
                (from, opened) = running_max(starts.and(after_gap), opened);
                to = reach;
                kept = from.less32(to).and(after_gap);
            } else {
                // One list alone covers what follows an overlap, or else the run from its start.
                let alone = ends.min32(reach).max32(starts);
                (from, opened) = running_max(alone, opened);
                to = reach.min32(starts);
                kept = from.less32(to);
            }
            let kept = kept.mask32() & real;
            let extents = to.sub32(from).sub32(V::splat32(1));
            from.with_high_halves(extents).store_kept32(kept, out.as_mut_ptr().add(len).cast());
            len += kept.count_ones() as usize;
        }
        let (from, to) = (opened.last32(), sweep.furthest.last32());
        if operator != Operator::And && from < to {
            Writer::new(&mut out[len..]).push(Run::new(from, to));
            len += 1;
        }
        assume_init_mut(&mut out[..len])
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn combine_runs<'a, V: RunLanes>(
    operator: Operator,
    a: &[Run],
    b: &[Run],
    out: &'a mut Uninit<Run>,
) -> (&'a mut [Run], u32) {
    use Operator::{And, AndNot, Or, Xor};
    assert!(out.len() >= runs_room(operator, a.len(), b.len()));
    // SAFETY: the caller vouches for the CPU.
    let runs = unsafe {
        match operator {
            And => sweep::<V>(And, a, b, out),
            Or => sweep::<V>(Or, a, b, out),
            Xor => sweep::<V>(Xor, a, b, out),
            AndNot => {
                let (common, out) = out.split_at_mut(runs_room(And, a.len(), b.len()));
                match sweep::<V>(And, a, b, common) {
                    [] => write_copy(&mut out[..a.len()], a),
                    common => sweep::<V>(Xor, a, common, out),
                }
            }
        }
    };
    // SAFETY: as above.
    let summary = unsafe { summarize_runs::<V>(runs) };
    (if summary.smallest_gap > 0 { runs } else { join_touching(runs) }, summary.cardinality)
}
