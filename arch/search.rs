//! Searches that are too short to pay for a call through the table.
//!
//! On unsorted input they return some index no greater than the length.

#[cfg(backend_neon)]
use super::aarch64::neon::search as last_steps;
#[cfg(backend_simd128)]
use super::wasm32::simd128::search as last_steps;
#[cfg(any_x86_vector)]
use super::x86_64::sse2 as last_steps;
use super::{Le16, Run, Span, facing};
use crate::arch::shims::select_unpredictable;
use crate::arch::tuning::{CHEAP_BRANCHES, FAST_PATHS};

/// Lists this long are searched from a guess, as bisection takes a cache miss per step. Without
/// guessing, `contains` takes 1.7 times as long on long arrays and runs; from 32, 5% longer.
const GUESS_FROM: usize = 64;

/// Halves `items` without branching until at most `limit` are left. Returns their start and count;
/// the first item that is not `below` is among them or just past them.
#[cfg_attr(for_speed, inline(always))]
pub(super) fn halve<T: Copy>(
    items: &[T],
    limit: usize,
    below: impl Fn(T) -> bool,
) -> (usize, usize) {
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

/// Calls `visit` with each target in order, and the index of the last item that it has `reached`, or else 0.
/// There must be an item.
///
/// A step of a search waits for the load before it. So several searches take their steps in turn.
#[cfg_attr(inline_kernels, inline(always))]
pub fn search_for_each<T: Copy, U: Copy>(
    items: &[T],
    targets: &[U],
    reached: impl Fn(T, U) -> bool,
    mut visit: impl FnMut(U, usize),
) {
    const AT_ONCE: usize = if CHEAP_BRANCHES { 1 } else { 4 };
    assert!(!items.is_empty());
    for real in targets.chunks(AT_ONCE) {
        // A last group that is short repeats its last target.
        let group: &[U; AT_ONCE] = &core::array::from_fn(|lane| real[lane.min(real.len() - 1)]);
        let (mut starts, mut size) = ([items.as_ptr(); AT_ONCE], items.len());
        // SAFETY: `size` items from each start lie within the list, and `half < size`.
        unsafe {
            while size > 1 {
                let half = size / 2;
                for (start, &target) in starts.iter_mut().zip(group) {
                    let middle = start.add(half);
                    *start = select_unpredictable(reached(*middle, target), middle, *start);
                }
                size -= half;
            }
            for (start, &target) in starts.into_iter().zip(real) {
                visit(target, start.offset_from(items.as_ptr()) as usize);
            }
        }
    }
}

/// How many leading items are `below`.
#[cfg_attr(for_speed, inline(always))]
pub fn partition<T: Copy>(items: &[T], below: impl Fn(T) -> bool) -> usize {
    let (start, _) = halve(items, 1, &below);
    start + usize::from(items.get(start).is_some_and(|&item| below(item)))
}

/// The last item that is `reached`, or else the first, if there is any.
#[cfg_attr(for_speed, inline(always))]
pub fn last_reached<T: Copy>(items: &[T], reached: impl Fn(T) -> bool) -> Option<(usize, T)> {
    let (index, _) = halve(items, 1, reached);
    Some((index, *items.get(index)?))
}

/// `WIDTH` neighbouring items between whose starts `target` lies, and their index, found in two
/// steps if the items are spread about evenly over the chunk. Without it, `contains` on 64-bit views
/// takes 1.25 times as long, and long leaps of `advance_to` 1.8 times.
#[cfg_attr(for_speed, inline(always))]
fn guess_window<T: Span, const WIDTH: usize>(
    items: &[T],
    target: u32,
) -> Option<(usize, &[T; WIDTH])> {
    if !FAST_PATHS || items.len() < GUESS_FROM {
        return None;
    }
    // No list is longer than a chunk is wide, so these products fit.
    let len = items.len() as u32;
    let guess = (len.wrapping_mul(target) >> 16) as usize;
    let error = ((i64::from(target) - i64::from(items.get(guess)?.start())) * i64::from(len)) >> 16;
    let last_start = items.len() - WIDTH;
    let start = (guess as i64 + error - WIDTH as i64 / 2).clamp(0, last_start as i64) as usize;
    let window: &[T; WIDTH] = items[start..].first_chunk()?;
    let after_first = (start == 0) | (window[0].start() <= target);
    let before_last = (start == last_start) | (target < window[WIDTH - 1].start());
    (after_first & before_last).then_some((start, window))
}

/// How many values are less than `target`, by bisection.
#[cfg_attr(for_speed, inline(always))]
pub fn bisect(values: &[Le16], target: u16) -> usize {
    #[cfg(any_vector)]
    if values.len() >= 8 {
        let (start, size) = halve(values, 16, |value| value.get() < target);
        // SAFETY: halving more than 16 leaves at least 8, and what is left lies within `values`.
        return start
            + unsafe { last_steps::lower_bound(values.as_ptr().add(start), size, target) };
    }
    partition(values, |value| value.get() < target)
}

/// How many of a whole container's values are less than `target`.
#[cfg_attr(for_speed, inline(always))]
pub fn lower_bound(values: &[Le16], target: u16) -> usize {
    match guess_window::<_, 32>(values, target.into()) {
        Some((start, window)) => start + bisect(window, target),
        None => bisect(values, target),
    }
}

/// The index of `target`, if it is there, by bisection.
#[cfg_attr(for_speed, inline(always))]
pub fn position(values: &[Le16], target: u16) -> Option<usize> {
    #[cfg(any_vector)]
    if values.len() >= 8 {
        let (start, size) = halve(values, 16, |value| value.get() <= target);
        // SAFETY: as in `bisect`.
        return Some(
            start + unsafe { last_steps::position(values.as_ptr().add(start), size, target) }?,
        );
    }
    last_reached(values, |value| value.get() <= target)
        .filter(|(_, value)| value.get() == target)
        .map(|(index, _)| index)
}

/// Whether `target` is among the values, if a guess at its place settles that.
#[cfg_attr(for_speed, inline(always))]
pub fn guess_contains(values: &[Le16], target: u16) -> Option<bool> {
    guess_window::<_, 32>(values, target.into())
        .map(|(_, window)| position(window, target).is_some())
}

// Out of line, so that `contains` is small enough to join its caller's loop.
#[inline(never)]
pub fn values_contain(values: &[Le16], target: u16) -> bool {
    guess_contains(values, target).unwrap_or_else(|| position(values, target).is_some())
}

/// As `bisect`, for a target expected about `stride` values in: doubles its step until it passes
/// the target, then bisects the last step.
#[cfg_attr(for_speed, inline(always))]
pub fn gallop(values: &[Le16], target: u16, stride: usize) -> usize {
    /// Shorter steps would stay within a cache line.
    const LEAST_STEP: usize = 16;
    let (mut start, mut step) = (0, (2 * stride).max(LEAST_STEP));
    while values.get(start + step).is_some_and(|value| value.get() < target) {
        start += step;
        step *= 2;
    }
    start + bisect(&values[start..values.len().min(start + step)], target)
}

/// How many runs lie wholly below `target`.
#[cfg_attr(for_speed, inline(always))]
pub fn runs_below(runs: &[Run], target: u32) -> usize {
    let is_below = |run: Run| run.end() <= target;
    match guess_window::<_, 16>(runs, target) {
        Some((start, window)) => start + partition(window, is_below),
        None => partition(runs, is_below),
    }
}

/// How many runs start at or below `target`.
#[cfg_attr(for_speed, inline(always))]
pub fn runs_reached(runs: &[Run], target: u32) -> usize {
    let is_reached = |run: Run| run.start() <= target;
    match guess_window::<_, 16>(runs, target) {
        Some((start, window)) => start + partition(window, is_reached),
        None => partition(runs, is_reached),
    }
}

#[inline(never)]
pub fn runs_contain(runs: &[Run], target: u16) -> bool {
    let target = u32::from(target);
    let started = |run: Run| run.start() <= target;
    let candidate = match guess_window::<_, 16>(runs, target) {
        Some((_, window)) => last_reached(window, started),
        None => last_reached(runs, started),
    };
    candidate.is_some_and(|(_, run)| target.wrapping_sub(run.start()) < run.size())
}

/// How many values lie before `target`, as seen from an end. The answer is at least `from`, and
/// probably near it.
#[inline(always)]
pub fn values_from<const BACK: bool>(values: &[Le16], from: usize, target: u16) -> usize {
    #[inline(never)]
    fn search<const BACK: bool>(values: &[Le16], from: usize, target: u16) -> usize {
        // From the back, it counts the values that are not below this one.
        let bound = if BACK { target.wrapping_neg() } else { target };
        let before = |len: usize, below: usize| if BACK { len - below } else { below };
        let rest = facing::split::<BACK, _>(values, from).1;
        match if BACK { rest.last_chunk::<16>() } else { rest.first_chunk() } {
            // Without this, an `advance_to` that passes a few values takes 1.6 times as long.
            Some(near) if FAST_PATHS && !is_before::<BACK>(near, 15, target) => {
                from + before(16, bisect(near, bound))
            }
            _ => before(values.len(), lower_bound(values, bound)).max(from),
        }
    }
    let from = from.min(values.len()) + usize::from(is_before::<BACK>(values, from, target));
    if is_before::<BACK>(values, from, target) {
        search::<BACK>(values, from, target)
    } else {
        from
    }
}

/// As `values_from`, for the runs that lie wholly before `target`.
#[inline(always)]
pub fn runs_from<const BACK: bool>(runs: &[Run], from: usize, target: u16) -> usize {
    #[inline(never)]
    fn search<const BACK: bool>(runs: &[Run], from: usize, target: u16) -> usize {
        let is_passed = |run: Run| facing::end::<BACK>(run) <= target.into();
        let rest = facing::split::<BACK, _>(runs, from).1;
        match if BACK { rest.last_chunk::<16>() } else { rest.first_chunk() } {
            // Without this, an `advance_to` that passes a few runs takes 1.5 times as long.
            Some(near) if FAST_PATHS && !is_before::<BACK>(near, 15, target) => {
                from + near.iter().map(|&run| u32::from(is_passed(run))).sum::<u32>() as usize
            }
            _ if BACK => (runs.len() - runs_reached(runs, (!target).into())).max(from),
            _ => runs_below(runs, target.into()).max(from),
        }
    }
    let from = from.min(runs.len()) + usize::from(is_before::<BACK>(runs, from, target));
    if is_before::<BACK>(runs, from, target) { search::<BACK>(runs, from, target) } else { from }
}

/// Whether, as seen from an end, there is a span at `index` that lies wholly before `target`.
#[inline(always)]
fn is_before<const BACK: bool>(spans: &[impl Span], index: usize, target: u16) -> bool {
    facing::item::<BACK, _>(spans, index)
        .is_some_and(|&span| facing::end::<BACK>(span) <= target.into())
}
