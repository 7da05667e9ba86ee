//! Searches that are too short to pay for a call through the table.
//!
//! On unsorted input they return some index no greater than the length.

use core::hint::select_unpredictable;

use super::{Le16, Run, Span};

/// Halves `items` without branching until at most `limit` are left. Returns their start and count;
/// the first item that is not `below` is among them or just past them.
#[inline(always)]
fn narrow<T: Copy>(items: &[T], limit: usize, below: impl Fn(T) -> bool) -> (usize, usize) {
    let (mut start, mut size) = (0, items.len());
    while size > limit {
        let half = size / 2;
        // SAFETY: `start + size` never exceeds the length, and `half < size`.
        let middle = unsafe { *items.get_unchecked(start + half) };
        start = select_unpredictable(below(middle), start + half, start);
        size -= half;
    }
    (start, size)
}

/// How many leading items are `below`.
#[inline(always)]
pub fn partition<T: Copy>(items: &[T], below: impl Fn(T) -> bool) -> usize {
    let (start, _) = narrow(items, 1, &below);
    start + usize::from(items.get(start).is_some_and(|&item| below(item)))
}

/// How many values are less than `target`.
#[inline(always)]
pub fn lower_bound(values: &[Le16], target: u16) -> usize {
    #[cfg(any_x86_vector)]
    if values.len() >= 8 {
        let (start, size) = narrow(values, 16, |value| value.get() < target);
        // SAFETY: halving more than 16 leaves at least 8, and what is left lies within `values`.
        return start
            + unsafe {
                super::x86_64::sse2::lower_bound(values.as_ptr().add(start), size, target)
            };
    }
    partition(values, |value| value.get() < target)
}

/// As `lower_bound`, for a target expected about `stride` values in: doubles its step until it
/// passes the target, then bisects the last step.
#[inline(always)]
pub fn gallop(values: &[Le16], target: u16, stride: usize) -> usize {
    let (mut start, mut step) = (0, (2 * stride).max(16));
    while values.get(start + step).is_some_and(|value| value.get() < target) {
        start += step;
        step *= 2;
    }
    start + lower_bound(&values[start..values.len().min(start + step)], target)
}

/// How many runs lie wholly below `target`.
#[inline(always)]
pub fn runs_below(runs: &[Run], target: u32) -> usize {
    partition(runs, |run| run.end() <= target)
}

#[inline(always)]
pub fn runs_contain(runs: &[Run], target: u16) -> bool {
    let target = u32::from(target);
    let (index, _) = narrow(runs, 1, |run| run.start() <= target);
    runs.get(index).is_some_and(|run| target.wrapping_sub(run.start()) < run.size())
}
