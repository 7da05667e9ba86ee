//! The four ways to store a set that the paper compares.

use std::hint::black_box;
use std::time::Instant;

use fixedbitset::FixedBitSet;

use crate::common::library::Uproar;
use crate::common::passes::{Orders, Pass};
use crate::word_aligned::WordAligned;

pub const NAMES: [&str; 4] = ["uproar", "Concise", "WAH", "bitset"];

#[derive(Clone, Copy)]
pub enum Operator {
    And,
    Or,
}

pub trait Scheme: Sized {
    fn build(values: &[u32]) -> Self;
    /// Without spare room.
    fn bytes(&self) -> usize;
    fn apply(&self, operator: Operator, other: &Self) -> Self;
    fn append(&mut self, value: u32);
    fn remove(&mut self, value: u32);
    fn values(&self) -> Vec<u32>;
}

impl Scheme for Uproar {
    fn build(values: &[u32]) -> Self {
        Self::from_sorted_slice(values).unwrap()
    }

    fn bytes(&self) -> usize {
        self.serialized_size()
    }

    fn apply(&self, operator: Operator, other: &Self) -> Self {
        if matches!(operator, Operator::And) { self & other } else { self | other }
    }

    fn append(&mut self, value: u32) {
        self.insert(value);
    }

    fn remove(&mut self, value: u32) {
        self.remove(value);
    }

    fn values(&self) -> Vec<u32> {
        self.to_vec()
    }
}

impl<const CONCISE: bool> Scheme for WordAligned<CONCISE> {
    fn build(values: &[u32]) -> Self {
        Self::from_sorted(values)
    }

    fn bytes(&self) -> usize {
        self.bytes()
    }

    fn apply(&self, operator: Operator, other: &Self) -> Self {
        if matches!(operator, Operator::And) { self.and(other) } else { self.or(other) }
    }

    fn append(&mut self, value: u32) {
        self.append(value);
    }

    fn remove(&mut self, value: u32) {
        self.remove(value);
    }

    fn values(&self) -> Vec<u32> {
        self.to_vec()
    }
}

impl Scheme for FixedBitSet {
    fn build(values: &[u32]) -> Self {
        let mut set = Self::with_capacity(values.last().map_or(0, |&max| max as usize + 1));
        set.extend(values.iter().map(|&value| value as usize));
        set
    }

    fn bytes(&self) -> usize {
        8 * self.len().div_ceil(64)
    }

    /// Its operations are in place, so it clones first, as in the paper.
    fn apply(&self, operator: Operator, other: &Self) -> Self {
        let mut result = self.clone();
        if matches!(operator, Operator::And) {
            result.intersect_with(other)
        } else {
            result.union_with(other)
        }
        result
    }

    fn append(&mut self, value: u32) {
        self.grow_and_insert(value as usize);
    }

    fn remove(&mut self, value: u32) {
        self.remove(value as usize);
    }

    fn values(&self) -> Vec<u32> {
        self.ones().map(|value| value as u32).collect()
    }
}

pub fn build_all<S: Scheme>(sets: &[Vec<u32>]) -> Vec<S> {
    sets.iter().map(|values| S::build(values)).collect()
}

pub fn total_bytes<S: Scheme>(sets: &[S]) -> f64 {
    sets.iter().map(S::bytes).sum::<usize>() as f64
}

/// A pass over the pairs (0, 1), (2, 3) and so on. Each result is first checked, untimed, against
/// a merge of the `originals`.
pub fn over_disjoint_pairs<'a, S: Scheme>(
    sets: &'a [S],
    originals: &[Vec<u32>],
    operator: Operator,
) -> Pass<'a> {
    for (pair, originals) in sets.chunks_exact(2).zip(originals.chunks_exact(2)) {
        let mut both = originals.concat();
        both.sort();
        let expected = both
            .chunk_by(|a, b| a == b)
            .filter(|copies| copies.len() == 2 || matches!(operator, Operator::Or));
        assert!(
            expected.map(|copies| copies[0]).eq(pair[0].apply(operator, &pair[1]).values()),
            "a wrong answer"
        );
    }
    Orders::new(sets.len() / 2).pass(move |index, _| {
        black_box(sets[2 * index].apply(operator, &sets[2 * index + 1]));
        0
    })
}

/// Nanoseconds per edit of a fresh set, which must end up as `expected`.
pub fn time_edits<S: Scheme>(
    start: &[u32],
    edits: &[u32],
    edit: impl Fn(&mut S, u32),
    expected: &[u32],
) -> f64 {
    let mut set = S::build(start);
    let begun = Instant::now();
    edits.iter().for_each(|&value| edit(black_box(&mut set), value));
    let nanos = begun.elapsed().as_nanos() as f64 / edits.len() as f64;
    assert!(set.values() == expected, "a wrong answer");
    nanos
}
