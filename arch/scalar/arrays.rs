//! Sorted arrays, a value at a time.

#![forbid(unsafe_code)]

use crate::arch::search::{bisect, gallop, guess_contains, search_for_each};
use crate::arch::sparse::{SHORT_MERGE, merge_forwards, merge_from_both_ends};
use crate::arch::tuning::CHEAP_BRANCHES;
use crate::arch::{Filtered, Keep, Le16, Operator, Span, Uninit, Writer};

/// A filter's output: the values, unless only their number is wanted.
pub struct Kept<'a> {
    keep: Keep,
    out: Writer<'a, Le16>,
    count: usize,
}

impl<'a> Kept<'a> {
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn new(keep: Keep, out: &'a mut Uninit<Le16>) -> Self {
        Self { keep, out: Writer::new(out), count: 0 }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    fn push_if(&mut self, wanted: bool, value: Le16) {
        if self.keep.writes() {
            self.out.push_if(wanted, value);
        } else {
            self.count += usize::from(wanted);
        }
    }

    /// Takes values that the other side is known to have, or known to lack.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn offer(&mut self, present: bool, values: &[Le16]) {
        match (self.keep.wants(present), self.keep.writes()) {
            (true, true) => self.out.extend_from_slice(values),
            (true, false) => self.count += values.len(),
            (false, _) => {}
        }
    }

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn finish(self) -> Filtered<'a> {
        Filtered { count: self.out.len() + self.count, values: self.out.finish() }
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn filter_by_array<'a>(
    keep: Keep,
    a: &[Le16],
    b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    if CHEAP_BRANCHES {
        return filter_by_spans(keep, a, b, out);
    }
    // A search takes as long as five values take in a window, and the windows as long as 300 to clear.
    specialize!(keep: Keep::Present | Keep::Absent | Keep::CountOnly => match 4 * a.len() < b.len() + 300 {
        true => filter_by_searches(keep, a, b, out),
        false => filter_by_windows(keep, a, b, out),
    })
}

/// Filters `a` through a small bitset of `b`'s values, a sixteenth of the chunk at a time. Unlike the steps
/// of a merge, which takes up to three times as long, no step waits for another.
#[cfg_attr(inline_kernels, inline(always))]
fn filter_by_windows<'a>(
    keep: Keep,
    mut a: &[Le16],
    mut b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    const WORDS: usize = 64;
    let mut kept = Kept::new(keep, out);
    let place = |value: &Le16| (usize::from(value.get()) / 64 % WORDS, value.get() % 64);
    while let ([first, ..], [_, ..]) = (a, b) {
        let (low, mut window) = (first.get() & !(64 * WORDS as u16 - 1), [0u64; WORDS]);
        let high = low | (64 * WORDS as u16 - 1);
        if b[0].get() < low {
            b = &b[bisect(b, low)..];
        }
        while let Some((value, rest)) = b.split_first().filter(|(value, _)| value.get() <= high) {
            let (word, bit) = place(value);
            window[word] |= 1 << bit;
            b = rest;
        }
        while let Some((value, rest)) = a.split_first().filter(|(value, _)| value.get() <= high) {
            let (word, bit) = place(value);
            kept.push_if(keep.wants(window[word] >> bit & 1 != 0), *value);
            a = rest;
        }
    }
    kept.offer(false, a);
    kept.finish()
}

/// Filters `a` by searching values or runs for each of its values.
#[cfg_attr(inline_kernels, inline(always))]
pub fn filter_by_searches<'a, S: Span>(
    keep: Keep,
    a: &[Le16],
    b: &[S],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    let mut kept = Kept::new(keep, out);
    if b.is_empty() {
        kept.offer(false, a);
        return kept.finish();
    }
    search_for_each(
        b,
        a,
        |span, value| span.start() <= value.start(),
        #[inline(always)]
        |value, at| {
            kept.push_if(
                keep.wants(value.start().wrapping_sub(b[at].start()) < b[at].size()),
                value,
            )
        },
    );
    kept.finish()
}

/// Filters `a` by values or runs, in one walk over both.
#[cfg_attr(inline_kernels, inline(always))]
pub fn filter_by_spans<'a>(
    keep: Keep,
    a: &[Le16],
    b: &[impl Span],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    let (mut kept, mut values, mut spans) = (Kept::new(keep, out), a.iter(), b.iter());
    'walk: while let Some(mut value) = values.as_slice().first().map(|value| value.start()) {
        let Some(span) = spans.find(|span| span.end() > value) else { break };
        loop {
            let is_present = value >= span.start();
            if keep.wants(is_present) {
                kept.push_if(true, Le16::new(value as u16));
            }
            values.next();
            let Some(next) = values.as_slice().first() else { break 'walk };
            value = next.start();
            if value >= span.end() {
                break;
            }
        }
    }
    kept.offer(false, values.as_slice());
    kept.finish()
}

/// Filters a short `a` by a far longer `b`. Where a guess at a value's place in `b` fails, it
/// gallops from the last place that it galloped to.
#[inline]
pub fn filter_galloping<'a>(
    keep: Keep,
    a: &[Le16],
    b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    let (stride, mut rest) = (b.len() / a.len().max(1), b);
    let has = |low: u16| {
        guess_contains(b, low).unwrap_or_else(|| {
            rest = &rest[gallop(rest, low, stride)..];
            rest.first() == Some(&Le16::new(low))
        })
    };
    filter_with(keep, a, has, out)
}

/// Filters `a` with a test of each value.
#[cfg_attr(inline_kernels, inline(always))]
pub fn filter_with<'a>(
    keep: Keep,
    a: &[Le16],
    mut has: impl FnMut(u16) -> bool,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    let mut kept = Kept::new(keep, out);
    for &value in a {
        let wanted = keep.wants(has(value.get()));
        if wanted || !CHEAP_BRANCHES {
            kept.push_if(wanted, value);
        }
    }
    kept.finish()
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn merge_arrays<'a>(
    operator: Operator,
    a: &[Le16],
    b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    if CHEAP_BRANCHES {
        return merge_branching(operator, a, b, out);
    }
    if a.len() + b.len() <= SHORT_MERGE {
        return merge_short(operator, a, b, out);
    }
    let mut out = Writer::new(out);
    specialize!(operator: Operator::Or | Operator::Xor => merge_from_both_ends(operator, a, b, &mut out));
    out.finish()
}

/// As `merge_arrays`, for a few values.
#[cfg_attr(inline_kernels, inline(always))]
pub fn merge_short<'a>(
    operator: Operator,
    a: &[Le16],
    b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    let mut out = Writer::new(out);
    let operator = if operator.keeps_common() { Operator::Or } else { Operator::Xor };
    merge_forwards(operator, a, b, &mut out);
    out.finish()
}

fn merge_branching<'a>(
    operator: Operator,
    mut a: &[Le16],
    mut b: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    let mut out = Writer::new(out);
    while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b) {
        if x.get() < y.get() {
            out.push(*x);
            a = after_x;
        } else if y.get() < x.get() {
            out.push(*y);
            b = after_y;
        } else {
            out.push_if(operator.keeps_common(), *x);
            (a, b) = (after_x, after_y);
        }
    }
    out.extend_from_slice(if a.is_empty() { b } else { a });
    out.finish()
}

/// `Or`, `Xor` or `AndNot` with a far shorter array: copies the stretches between its values.
#[cfg_attr(for_speed, inline)]
pub fn merge_galloping<'a>(
    operator: Operator,
    mut long: &[Le16],
    short: &[Le16],
    out: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    let mut out = Writer::new(out);
    let stride = long.len() / short.len().max(1);
    for &value in short {
        let (below, rest) = long.split_at(gallop(long, value.get(), stride));
        out.extend_from_slice(below);
        let common = rest.first() == Some(&value);
        out.push_if(if common { operator.keeps_common() } else { operator.keeps_right() }, value);
        long = &rest[usize::from(common)..];
    }
    out.extend_from_slice(long);
    out.finish()
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn is_rising(values: &[Le16]) -> bool {
    if CHEAP_BRANCHES {
        return values
            .iter()
            .try_fold(0, |floor, value| (value.start() >= floor).then(|| value.end()))
            .is_some();
    }
    // No early exit, so that the loop vectorizes.
    let pairs = values.iter().zip(values.get(1..).unwrap_or_default());
    pairs.fold(true, |rising, (a, b)| rising & (a.get() < b.get()))
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn count_value_runs(values: &[Le16]) -> u32 {
    let mut joins = 0u16;
    for (a, b) in values.iter().zip(values.get(1..).unwrap_or_default()) {
        joins = joins.wrapping_add(u16::from(a.get().wrapping_add(1) == b.get()));
    }
    values.len() as u32 - u32::from(joins)
}
