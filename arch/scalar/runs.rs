//! Lists of runs. Inputs may hold runs that touch; outputs never do.

#![forbid(unsafe_code)]

use core::ops::Range;

use super::arrays::{Kept, filter_by_searches, filter_by_spans, filter_with};
use crate::arch::search::{partition, runs_contain, search_for_each};
use crate::arch::shims::select_unpredictable;
use crate::arch::tuning::CHEAP_BRANCHES;
use crate::arch::{Filtered, Keep, Le16, Operator, Run, RunSummary, Span, Uninit, Writer};

/// Collects rising intervals into runs, joining those that touch or overlap.
pub struct RunWriter<'a> {
    out: Writer<'a, Run>,
    /// The run being grown, which may be empty.
    start: u32,
    end: u32,
    cardinality: u32,
}

impl<'a> RunWriter<'a> {
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn new(out: &'a mut Uninit<Run>) -> Self {
        Self { out: Writer::new(out), start: 0, end: 0, cardinality: 0 }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    fn restart(&mut self, start: u32, end: u32) {
        if self.start < self.end {
            self.out.push(Run::new(self.start, self.end));
            self.cardinality += self.end - self.start;
        }
        (self.start, self.end) = (start, end);
    }

    /// Adds `start..end`, which starts no earlier than any interval before it.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn add(&mut self, start: u32, end: u32) {
        if start > self.end {
            self.restart(start, end);
        } else {
            self.end = self.end.max(end);
        }
    }

    /// As `add`, but where the interval overlaps the last one, both lose the overlap.
    #[cfg_attr(inline_kernels, inline(always))]
    fn toggle(&mut self, start: u32, end: u32) {
        if start >= self.end {
            self.add(start, end);
        } else {
            let (low, high) = (self.end.min(end), self.end.max(end));
            self.end = start;
            self.restart(low, high);
        }
    }

    /// The runs, and how many values they hold.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn finish(mut self) -> (&'a mut [Run], u32) {
        self.restart(0, 0);
        (self.out.finish(), self.cardinality)
    }
}

/// Joins neighbours that touch, in place.
#[inline]
#[cfg(any_vector)]
pub fn join_touching(runs: &mut [Run]) -> &mut [Run] {
    let mut last = 0;
    for index in 1..runs.len() {
        let (before, run) = (runs[last], runs[index]);
        let touches = before.end() == run.start();
        last += usize::from(!touches);
        runs[last] = if touches { Run::new(before.start(), run.end()) } else { run };
    }
    let len = runs.len().min(last + 1);
    &mut runs[..len]
}

/// Calls `visit` with every interval of both lists, in order of their starts.
#[cfg_attr(inline_kernels, inline(always))]
fn interleave(a: &[Run], b: &[Run], mut visit: impl FnMut(u32, u32)) {
    let (mut i, mut j) = (0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        let left_first = x.start() <= y.start();
        let (start, end) =
            select_unpredictable(left_first, (x.start(), x.end()), (y.start(), y.end()));
        visit(start, end);
        i += usize::from(left_first);
        j += usize::from(!left_first);
    }
    a[i..].iter().for_each(|x| visit(x.start(), x.end()));
    b[j..].iter().for_each(|y| visit(y.start(), y.end()));
}

/// The union of two lists that are not empty, with its cardinality. Only its loop branches, as the order
/// of short lists is a coin toss. `out` needs `a.len() + b.len()` slots.
#[inline(always)]
pub fn unite_short<'a>(a: &[Run], b: &[Run], out: &'a mut Uninit<Run>) -> (&'a mut [Run], u32) {
    debug_assert!(out.len() >= a.len() + b.len());
    // A run as one number, which orders it by its start. Past the end, it is above all others.
    let at = |runs: &[Run], index: usize| {
        let run = runs[index.min(runs.len() - 1)];
        u64::from(index >= runs.len()) << 63 | u64::from(run.start()) << 32 | u64::from(run.end())
    };
    let (mut out, mut i, mut j, mut len) = (Writer::new(out), 0, 0, 0);
    let mut take = || {
        let (x, y) = (at(a, i), at(b, j));
        (i, j) = (i + usize::from(x <= y), j + usize::from(x > y));
        ((x.min(y) >> 32) as u32, x.min(y) as u32)
    };
    let (mut start, mut end) = take();
    for _ in 1..a.len() + b.len() {
        let (next_start, next_end) = take();
        let is_apart = next_start > end;
        out.push_if(is_apart, Run::new(start, end));
        len += select_unpredictable(is_apart, end - start, 0);
        (start, end) = (select_unpredictable(is_apart, next_start, start), end.max(next_end));
    }
    out.push(Run::new(start, end));
    (out.finish(), len + (end - start))
}

/// Calls `visit` with every non-empty overlap of the two lists, in order.
#[cfg_attr(inline_kernels, inline(always))]
fn for_each_overlap(a: &[Run], b: &[Run], mut visit: impl FnMut(u32, u32)) {
    if !CHEAP_BRANCHES {
        let (short, long) = select_unpredictable(a.len() <= b.len(), (a, b), (b, a));
        return search_for_overlaps(
            short,
            long,
            #[inline(always)]
            |x, overlapped| {
                long[overlapped]
                    .iter()
                    .for_each(|y| visit(x.start().max(y.start()), x.end().min(y.end())))
            },
        );
    }
    let (mut i, mut j) = (0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        if x.end() <= y.start() {
            i += 1;
        } else if y.end() <= x.start() {
            j += 1;
        } else {
            visit(x.start().max(y.start()), x.end().min(y.end()));
            i += usize::from(x.end() <= y.end());
            j += usize::from(y.end() <= x.end());
        }
    }
}

/// Calls `visit` with each run that overlaps any of the `spans`, and the indexes of those.
///
/// The spans are searched for the end of each run. The only branch on the data is whether that run overlaps
/// anything, where a walk would have to guess the order of all.
#[cfg_attr(inline_kernels, inline(always))]
fn search_for_overlaps(
    runs: &[Run],
    spans: &[impl Span],
    mut visit: impl FnMut(Run, Range<usize>),
) {
    let ([first, ..], [.., last], [lowest, ..], [.., highest]) = (runs, runs, spans, spans) else {
        return;
    };
    if (last.end() <= lowest.start()) | (highest.end() <= first.start()) {
        return;
    }
    // Spans before this one are done with. It keeps the work linear even on lists that are not sorted.
    let mut done = 0;
    search_for_each(
        spans,
        runs,
        |span, run| span.start() < run.end(),
        #[inline(always)]
        |run, last| {
            if (spans[last].end() > run.start())
                & (spans[last].start() < run.end())
                & (last >= done)
            {
                let is_passed = |span: &_| Span::end(*span) <= run.start();
                let before = &spans[done..last];
                let passed = if before.last().is_none_or(is_passed) {
                    before.len()
                } else {
                    partition(before, |span| is_passed(&span))
                };
                visit(run, done + passed..last + 1);
                done = last;
            }
        },
    );
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn count_common_runs(a: &[Run], b: &[Run]) -> u32 {
    let mut count = 0u32;
    for_each_overlap(a, b, |start, end| count = count.wrapping_add(end.wrapping_sub(start)));
    count
}

#[cfg_attr(inline_kernels, inline(always))]
fn subtract(a: &[Run], b: &[Run], out: &mut RunWriter<'_>) {
    let mut j = 0;
    for x in a {
        let mut start = x.start();
        while let Some(y) = b.get(j).filter(|y| y.start() < x.end()) {
            if y.start() > start {
                out.add(start, y.start());
            }
            start = start.max(y.end());
            if y.end() > x.end() {
                break;
            }
            j += 1;
        }
        if start < x.end() {
            out.add(start, x.end());
        }
    }
}

/// `a operator b` as runs, with its cardinality. `out` needs `a.len() + b.len()` slots.
#[cfg_attr(inline_kernels, inline(always))]
pub fn combine_runs<'a>(
    operator: Operator,
    a: &[Run],
    b: &[Run],
    out: &'a mut Uninit<Run>,
) -> (&'a mut [Run], u32) {
    let mut out = RunWriter::new(out);
    match operator {
        Operator::And => for_each_overlap(a, b, |start, end| out.add(start, end)),
        Operator::Or => interleave(a, b, |start, end| out.add(start, end)),
        Operator::Xor => interleave(a, b, |start, end| out.toggle(start, end)),
        Operator::AndNot => subtract(a, b, &mut out),
    }
    out.finish()
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn filter_by_runs<'a>(
    keep: Keep,
    a: &[Le16],
    b: &[Run],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    /// Up to this many runs for each value are walked, and more are searched.
    const WALKED_RUNS: usize = 16;
    /// Above this many values for each run, it is the values that are searched.
    const PROBED_VALUES: usize = 2;
    if CHEAP_BRANCHES && b.len() <= WALKED_RUNS * a.len() {
        filter_by_spans(keep, a, b, out)
    } else if CHEAP_BRANCHES {
        filter_with(keep, a, |low| runs_contain(b, low), out)
    } else if a.len() <= PROBED_VALUES * b.len() {
        filter_by_searches(keep, a, b, out)
    } else {
        filter_by_few_runs(keep, a, b, out)
    }
}

/// Filters `a` by far fewer runs, each of which is searched for in `a`.
#[inline]
pub fn filter_by_few_runs<'a>(
    keep: Keep,
    a: &[Le16],
    b: &[Run],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    let (mut kept, mut offered) = (Kept::new(keep, out), 0);
    search_for_overlaps(b, a, |_, covered| {
        // Only runs that are corrupt can share a value.
        let start = covered.start.max(offered);
        kept.offer(false, &a[offered..start]);
        kept.offer(true, &a[start..covered.end]);
        offered = covered.end;
    });
    kept.offer(false, &a[offered..]);
    kept.finish()
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn summarize_runs(runs: &[Run]) -> RunSummary {
    let mut summary = RunSummary {
        cardinality: runs.first().map_or(0, |run| run.size()),
        smallest_gap: i32::MAX,
    };
    for (before, run) in runs.iter().zip(runs.get(1..).unwrap_or_default()) {
        summary.cardinality = summary.cardinality.wrapping_add(run.size());
        summary.smallest_gap = summary.smallest_gap.min(run.start() as i32 - before.end() as i32);
    }
    summary
}
