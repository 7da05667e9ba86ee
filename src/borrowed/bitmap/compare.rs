//! Comparisons and counts between two sets.
//!
//! Each finds the keys that both sets have, and leaves those pairs of chunks to `chunk::compare`. All but
//! the count stop at the first pair that decides the answer. Between a sparse set and a chunked one, the
//! values of the smaller are looked up in the other.

use super::Form::{self, Chunked, Sparse};
use super::{Chunks, Keys, chunked};
use crate::arch::sparse::count_common;
use crate::arch::tuning::FAST_PATHS;
use crate::borrowed::{FRONT, sparse};
use crate::chunk::{FEW_VALUES, PREFETCH_BYTES, compare};

/// Fewer values than this touch too little of the other side to load it ahead.
const WORTH_PREFETCHING: usize = 16;
/// How much of each side is loaded ahead for each value of the smaller.
pub const BYTES_PER_VALUE: usize = 16;

/// The pairs of indexes at which two sets have the same key.
///
/// Each key of the shorter list is looked up in the longer. Unlike the steps of a merge, these
/// lookups neither branch nor wait for each other.
pub struct CommonKeys<A, B> {
    a: A,
    b: B,
    next: (usize, usize),
}

/// The next index of `short`, from `i` on, whose key `long` has too, and its index there.
#[cfg_attr(for_speed, inline(always))]
fn next_common(
    short: impl Keys,
    long: impl Keys,
    (i, j): (usize, usize),
) -> Option<(usize, usize)> {
    if i < short.count() && j < long.count() && short.key(i) == long.key(j) {
        return Some((i, j));
    }
    (i..short.count()).find_map(|index| Some((index, long.search(short.key(index))?)))
}

impl<A: Keys, B: Keys> CommonKeys<A, B> {
    #[inline]
    pub fn new(a: A, b: B) -> Self {
        Self::resuming(a, b, (0, 0))
    }

    /// Leaves out some or all of the pairs before `next`: those before it in the shorter list.
    #[inline]
    pub fn resuming(a: A, b: B, next: (usize, usize)) -> Self {
        Self { a, b, next }
    }
}

impl<A: Keys, B: Keys> Iterator for CommonKeys<A, B> {
    type Item = (usize, usize);

    #[cfg_attr(for_speed, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        next_common_key(self.a, self.b, &mut self.next)
    }
}

/// A step of [`CommonKeys`], for callers that hold the sets themselves.
#[inline(always)]
pub fn next_common_key(
    a: impl Keys,
    b: impl Keys,
    next: &mut (usize, usize),
) -> Option<(usize, usize)> {
    let (i, j) = *next;
    let (i, j) = if a.count() <= b.count() {
        next_common(a, b, (i, j))?
    } else {
        next_common(b, a, (j, i)).map(|(j, i)| (i, j))?
    };
    *next = (i + 1, j + 1);
    Some((i, j))
}

/// Before work on `a[i]` and `b[j]`, starts to load the pair after them.
#[cfg_attr(for_speed, inline(always))]
pub fn look_ahead<'a, 'b>(a: impl Chunks<'a>, i: usize, b: impl Chunks<'b>, j: usize) {
    if cfg!(any_vector) && i + 1 < a.count() && j + 1 < b.count() && a.key(i + 1) == b.key(j + 1) {
        if let fewer @ WORTH_PREFETCHING.. = a.chunk_len(i + 1).min(b.chunk_len(j + 1)) as usize {
            a.chunk(i + 1).prefetch(PREFETCH_BYTES.min(BYTES_PER_VALUE * fewer));
            b.chunk(j + 1).prefetch(PREFETCH_BYTES.min(BYTES_PER_VALUE * fewer));
        }
    }
}

/// Whether `a[i]` and `b[j]` have a value in common, if one has only one, as most in a sparse view do.
/// Without it, `is_disjoint` on 64-bit views takes a tenth longer.
#[cfg_attr(for_speed, inline(always))]
fn probe_single<'a, 'b>(
    a: impl Chunks<'a>,
    i: usize,
    b: impl Chunks<'b>,
    j: usize,
) -> Option<bool> {
    match (a.only_value(i), b.only_value(j)) {
        (Some(x), Some(y)) => Some(x == y),
        (Some(x), None) => Some(b.chunk_contains(j, x)),
        (None, Some(y)) => Some(a.chunk_contains(i, y)),
        (None, None) => None,
    }
}

#[cfg_attr(for_speed, inline(always))]
fn common_len<'a, 'b>(a: impl Chunks<'a>, i: usize, b: impl Chunks<'b>, j: usize) -> u32 {
    if let Some(is_common) = probe_single(a, i, b, j) {
        return is_common.into();
    }
    look_ahead(a, i, b, j);
    compare::common_len(a.chunk(i), b.chunk(j))
}

fn count_common_chunks<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> u64 {
    CommonKeys::new(a, b).map(|(i, j)| u64::from(common_len(a, i, b, j))).sum()
}

/// Many calls end at the first pair of chunks, and out of line they take up to 13% more instructions.
#[cfg_attr(for_speed, inline(always))]
fn are_chunks_disjoint<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> bool {
    for (i, j) in CommonKeys::new(a, b) {
        let overlaps = match FAST_PATHS.then(|| probe_single(a, i, b, j)).flatten() {
            Some(is_common) => is_common,
            None => !compare::is_disjoint(a.chunk(i), b.chunk(j)),
        };
        if overlaps {
            return false;
        }
    }
    true
}

/// Many answers follow from the lengths, which take no call.
#[cfg_attr(for_speed, inline(always))]
fn are_chunks_subset<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> bool {
    (a.count() <= b.count()) & a.known_total().zip(b.known_total()).is_none_or(|(a, b)| a <= b)
        && has_each_chunk_in(a, b)
}

fn has_each_chunk_in<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> bool {
    let mut j = 0;
    (0..a.count()).all(|i| {
        // The key after the last one found mostly is the next, or shows that `b` lacks it.
        j = b.keys_before::<FRONT>(j, a.key(i)) + 1;
        j <= b.count()
            && b.key(j - 1) == a.key(i)
            && match a.only_value(i) {
                Some(only) => b.chunk_contains(j - 1, only),
                None => compare::is_subset(a.chunk(i), b.chunk(j - 1)),
            }
    })
}

#[cfg_attr(for_speed, inline)]
fn are_chunks_equal<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> bool {
    let same_values = |index: usize| match (a.few_values(index), b.few_values(index)) {
        (Some(a), Some(b)) => a == b,
        _ => compare::equal(a.chunk(index), b.chunk(index)),
    };
    a.count() == b.count()
        && a.known_total().zip(b.known_total()).is_none_or(|(a, b)| a == b)
        && (0..a.count()).all(|index| a.key(index) == b.key(index) && same_values(index))
}

/// The values that lie between the first and the last chunk of `set`.
#[inline]
pub fn spanned_by(values: &[u32], set: impl Keys) -> &[u32] {
    match set.count().checked_sub(1) {
        None => &[],
        Some(last) if values.len() > FEW_VALUES => {
            &values[sparse::within(values, set.high(0), set.high(last) | 0xFFFF)]
        }
        _ => values,
    }
}

/// Counts the values that both have, but may stop once it has found `enough`.
fn count_common_values<'a>(values: &[u32], set: impl Chunks<'a>, enough: u64) -> u64 {
    let (values, mut count) = (spanned_by(values, set), 0);
    if set.known_total().is_some_and(|total| total < values.len() as u64) {
        for index in 0..set.count() {
            set.chunk(index).for_each_value(|low| {
                count += u64::from(sparse::contains(values, set.high(index) | low))
            });
        }
        return count;
    }
    for &value in values {
        count += u64::from(chunked::contains(set, value));
        if count >= enough {
            break;
        }
    }
    count
}

/// Each search starts where the last one ended, so equal sets take one pass.
fn has_each_value_in<'a>(set: impl Chunks<'a>, mut values: &[u32]) -> bool {
    (0..set.count()).all(|index| {
        let mut has_all = true;
        let mut find = |low: u32| {
            let value = set.high(index) | low;
            if values.first() != Some(&value) {
                values =
                    &values[sparse::passed_before::<FRONT, _>(values, |other| other < value)..];
            }
            has_all &= values.first() == Some(&value);
            values = values.get(1..).unwrap_or_default();
        };
        match set.only_value(index) {
            Some(low) => find(low.into()),
            None => set.chunk(index).for_each_value(find),
        }
        has_all
    })
}

#[inline(always)]
pub fn intersection_len<'a, 'b>(a: Form<'a, impl Chunks<'a>>, b: Form<'b, impl Chunks<'b>>) -> u64 {
    match (a, b) {
        (Chunked(a), Chunked(b)) => count_common_chunks(a, b),
        (Sparse(a), Sparse(b)) => count_common(a, b) as u64,
        (Sparse(a), Chunked(b)) => count_common_values(a, b, u64::MAX),
        (Chunked(a), Sparse(b)) => count_common_values(b, a, u64::MAX),
    }
}

#[inline(always)]
pub fn is_disjoint<'a, 'b>(a: Form<'a, impl Chunks<'a>>, b: Form<'b, impl Chunks<'b>>) -> bool {
    match (a, b) {
        (Chunked(a), Chunked(b)) => are_chunks_disjoint(a, b),
        (Sparse(a), Sparse(b)) => sparse::is_disjoint(a, b),
        (Sparse(a), Chunked(b)) => count_common_values(a, b, 1) == 0,
        (Chunked(a), Sparse(b)) => count_common_values(b, a, 1) == 0,
    }
}

#[inline(always)]
pub fn is_subset<'a, 'b>(a: Form<'a, impl Chunks<'a>>, b: Form<'b, impl Chunks<'b>>) -> bool {
    match (a, b) {
        (Chunked(a), Chunked(b)) => are_chunks_subset(a, b),
        (Sparse(a), Sparse(b)) => sparse::is_subset(a, b),
        (Sparse(a), Chunked(b)) => a.iter().all(|&value| chunked::contains(b, value)),
        (Chunked(a), Sparse(b)) => a.total() <= b.len() as u64 && has_each_value_in(a, b),
    }
}

#[inline(always)]
pub fn equal<'a, 'b>(a: Form<'a, impl Chunks<'a>>, b: Form<'b, impl Chunks<'b>>) -> bool {
    match (a, b) {
        (Chunked(a), Chunked(b)) => are_chunks_equal(a, b),
        (Sparse(a), Sparse(b)) => a == b,
        (Sparse(a), Chunked(b)) => a.len() as u64 == b.total() && has_each_value_in(b, a),
        (Chunked(a), Sparse(b)) => a.total() == b.len() as u64 && has_each_value_in(a, b),
    }
}
