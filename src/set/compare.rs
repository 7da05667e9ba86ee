//! Comparisons and counts between two sets.

use super::{Chunks, Keys};
use crate::chunk::compare;

/// The first index from `from` on whose key is at least `key`. It steps first, as keys are mostly
/// near, and searches if they turn out not to be.
#[inline(always)]
fn skip_to(set: impl Keys, from: usize, key: u16) -> usize {
    const STEPS: usize = 8;
    if from + STEPS < set.count() && set.key(from + STEPS) < key {
        return set.keys_below(key);
    }
    let mut index = from;
    while index < set.count() && set.key(index) < key {
        index += 1;
    }
    index
}

/// The pairs of indexes at which two sets have the same key.
pub struct CommonKeys<A, B> {
    sets: (A, B),
    next: (usize, usize),
}

impl<A: Keys, B: Keys> CommonKeys<A, B> {
    #[inline(always)]
    pub fn new(a: A, b: B) -> Self {
        Self { sets: (a, b), next: (0, 0) }
    }
}

impl<A: Keys, B: Keys> Iterator for CommonKeys<A, B> {
    type Item = (usize, usize);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let ((a, b), (mut i, mut j)) = (self.sets, self.next);
        while i < a.count() && j < b.count() {
            let (x, y) = (a.key(i), b.key(j));
            if x == y {
                self.next = (i + 1, j + 1);
                return Some((i, j));
            } else if x < y {
                i = skip_to(a, i + 1, y);
            } else {
                j = skip_to(b, j + 1, x);
            }
        }
        None
    }
}

pub fn intersection_len<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> u64 {
    CommonKeys::new(a, b).map(|(i, j)| u64::from(compare::common_len(a.chunk(i), b.chunk(j)))).sum()
}

pub fn is_disjoint<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> bool {
    CommonKeys::new(a, b).all(|(i, j)| compare::common_len(a.chunk(i), b.chunk(j)) == 0)
}

pub fn is_subset<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> bool {
    let mut common = CommonKeys::new(a, b);
    a.total() <= b.total()
        && (0..a.count()).all(|index| {
            common
                .next()
                .is_some_and(|(i, j)| i == index && compare::is_subset(a.chunk(i), b.chunk(j)))
        })
}

pub fn equal<'a, 'b>(a: impl Chunks<'a>, b: impl Chunks<'b>) -> bool {
    a.total() == b.total()
        && a.count() == b.count()
        && (0..a.count()).all(|index| {
            a.key(index) == b.key(index) && compare::equal(a.chunk(index), b.chunk(index))
        })
}
