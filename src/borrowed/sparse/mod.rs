//! Reads whole values that strictly rise: those of a sparse set, or of a pack in a 64-bit set.
//!
//! Each lookup is a binary search, and has the name and the meaning of its twin for chunks. What depends
//! on chunks, such as a set's hash or its serialized form, groups the values by their key as it goes.

#![forbid(unsafe_code)]

mod groups;
mod scan;

use core::fmt::{self, Formatter};
use core::hash::Hasher;
use core::ops::Range;

pub use groups::groups;
pub use scan::{Scan, passed_before};

use super::{BACK, FRONT, Value};
use crate::arch::facing;
use crate::arch::search::partition;
use crate::arch::sparse::count_common;
pub use crate::arch::sparse::{contains, count_groups};

/// How many low bits the values of a chunk, and those of a bucket, differ in.
pub const CHUNK_BITS: u32 = 16;
pub const BUCKET_BITS: u32 = 32;

/// Whether the two agree above their lowest `bits`.
#[inline(always)]
pub fn are_grouped<V: Value>(a: V, b: V, bits: u32) -> bool {
    (a.into() ^ b.into()) >> bits == 0
}

/// The stretches of consecutive values.
#[inline]
pub fn stretches<V: Value>(values: &[V]) -> impl Iterator<Item = &[V]> {
    values.chunk_by(|&a, &b| a.into() + 1 == b.into())
}

/// How many values are less than `value`.
#[inline]
pub fn below<V: Value>(values: &[V], value: V) -> usize {
    partition(values, |other| other < value)
}

/// The indexes of the values in `first..=last`.
#[inline]
pub fn within<V: Value>(values: &[V], first: V, last: V) -> Range<usize> {
    below(values, first)..rank(values, last) as usize
}

pub fn contains_many<V: Value>(values: &[V], wanted: &[V], found: &mut [bool]) {
    wanted.iter().zip(found).for_each(|(&value, found)| *found = contains(values, value));
}

#[inline]
pub fn min<V: Value>(values: &[V]) -> Option<V> {
    values.first().copied()
}

#[inline]
pub fn max<V: Value>(values: &[V]) -> Option<V> {
    values.last().copied()
}

#[inline]
pub fn rank<V: Value>(values: &[V], value: V) -> u64 {
    partition(values, |other| other <= value) as u64
}

#[inline]
pub fn select<V: Value>(values: &[V], rank: u32) -> Option<V> {
    values.get(rank as usize).copied()
}

#[inline]
pub fn range_cardinality<V: Value>(values: &[V], first: V, last: V) -> u64 {
    within(values, first, last).len() as u64
}

#[inline]
pub fn contains_range<V: Value>(values: &[V], first: V, last: V) -> bool {
    let distance = last.into() - first.into();
    distance < values.len() as u64
        && values.get(below(values, first) + distance as usize) == Some(&last)
}

#[inline]
pub fn next_value<V: Value>(values: &[V], from: V) -> Option<V> {
    min(&values[below(values, from)..])
}

#[inline]
pub fn prev_value<V: Value>(values: &[V], from: V) -> Option<V> {
    max(&values[..rank(values, from) as usize])
}

pub fn next_absent<V: Value>(values: &[V], from: V) -> Option<V> {
    first_absent::<FRONT, V>(&values[below(values, from)..], from)
}

pub fn prev_absent<V: Value>(values: &[V], from: V) -> Option<V> {
    first_absent::<BACK, V>(&values[..rank(values, from) as usize], from)
}

/// The first value from `from` on that is not among those at an end, of which none lies before it.
fn first_absent<const BACK: bool, V: Value>(values: &[V], mut from: V) -> Option<V> {
    let mut passed = 0;
    while facing::item::<BACK, V>(values, passed) == Some(&from) {
        (from, passed) = (from.step::<BACK>()?, passed + 1);
    }
    Some(from)
}

/// Sets bit `value - offset` of `out` for each value that has one. The offset may have wrapped around.
pub fn add_to_lsb0_bytes<V: Value>(values: &[V], offset: i64, out: &mut [u8]) {
    let first = if size_of::<V>() < size_of::<u64>() { offset.max(0) } else { offset };
    for &value in &values[below(values, V::truncate(first as u64))..] {
        let bit = value.into().wrapping_sub(offset as u64);
        let Some(byte) = usize::try_from(bit / 8).ok().and_then(|byte| out.get_mut(byte)) else {
            break;
        };
        *byte |= 1 << (bit % 8);
    }
}

/// Hashes the low 32 bits of one bucket's values.
pub fn hash<V: Value>(values: &[V], state: &mut impl Hasher) {
    state.write_u64(values.len() as u64);
    for stretch in groups::<CHUNK_BITS, _>(values).flat_map(stretches) {
        let first: u64 = stretch[0].into();
        state.write_u64(first << 32 | ((first & 0xFFFF) + stretch.len() as u64));
    }
}

pub fn describe_size<V: Value>(values: &[V], f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, " in {} containers", count_groups(values, CHUNK_BITS))
}

pub fn is_disjoint<V: Value>(a: &[V], b: &[V]) -> bool {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    all_pieces(short, long, |short, long| count_common(short, long) == 0)
}

pub fn is_subset<V: Value>(a: &[V], b: &[V]) -> bool {
    let has_all = |a: &[V], b: &[V]| a == b || count_common(a, b) == a.len();
    a.len() <= b.len() && min(a).is_none_or(|least| contains(b, least)) && all_pieces(a, b, has_all)
}

/// Whether `holds` for each of some growing pieces of `a`, and the part of `b` that it spans. So an early
/// answer is cheap.
#[inline]
fn all_pieces<V: Value>(a: &[V], b: &[V], holds: impl Fn(&[V], &[V]) -> bool) -> bool {
    let (mut rest, mut len) = (a, 4);
    while let Some((piece, later)) = rest.split_at_checked(len).filter(|_| a.len() > 16) {
        if !holds(piece, &b[within(b, piece[0], piece[len - 1])]) {
            return false;
        }
        (rest, len) = (later, 8 * len);
    }
    min(rest).is_none_or(|first| {
        holds(rest, if rest.len() < a.len() { &b[below(b, first)..] } else { b })
    })
}
