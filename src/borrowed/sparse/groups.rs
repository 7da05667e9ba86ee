//! Cuts whole values into those of each chunk, or of each bucket.
//!
//! A loop that looks for the end of a group would be mispredicted at most of them. So the ends among many values
//! are first marked in a word, without a branch, and each step takes the next mark.

use super::{are_grouped, count_groups};
use crate::borrowed::Value;

/// How many values are marked at a time.
const STEP: usize = u32::BITS as usize;

#[derive(Clone)]
struct Groups<'a, V, const BITS: u32> {
    values: &'a [V],
    /// Where the next group starts.
    start: usize,
    /// A bit for each value from `marked - STEP` on that ends a group which is yet to come.
    ends: u32,
    marked: usize,
}

/// The groups of values that agree above their lowest `BITS`.
#[inline]
pub fn groups<const BITS: u32, V: Value>(values: &[V]) -> impl Iterator<Item = &[V]> + Clone {
    Groups::<_, BITS> { values, start: 0, ends: mark_ends::<BITS, V>(values), marked: STEP }
}

impl<'a, V: Value, const BITS: u32> Iterator for Groups<'a, V, BITS> {
    type Item = &'a [V];

    #[inline(always)]
    fn next(&mut self) -> Option<&'a [V]> {
        while self.ends == 0 {
            self.ends = mark_ends::<BITS, V>(
                self.values.get(self.marked..).filter(|rest| !rest.is_empty())?,
            );
            self.marked += STEP;
        }
        let end = self.marked - STEP + self.ends.trailing_zeros() as usize + 1;
        self.ends &= self.ends - 1;
        self.values.get(core::mem::replace(&mut self.start, end)..end)
    }

    #[inline]
    fn count(self) -> usize {
        let later = self.values.get(self.marked..).map_or(0, |rest| count_groups(rest, BITS));
        self.ends.count_ones() as usize + later
    }
}

/// A bit for each of the first values that is the last of its group.
#[inline]
fn mark_ends<const BITS: u32, V: Value>(values: &[V]) -> u32 {
    let mark = |values: &[V]| {
        let differs =
            |(index, pair): (usize, &[V])| u32::from(!are_grouped(pair[0], pair[1], BITS)) << index;
        values.windows(2).enumerate().map(differs).fold(0, |marks, mark| marks | mark)
    };
    match values.first_chunk::<{ STEP + 1 }>() {
        Some(whole) => mark(whole),
        None => mark(values) | (1u64 << values.len() >> 1) as u32,
    }
}
