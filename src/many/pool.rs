//! Goes through the union, or the symmetric difference, of many sparse sets as if it were one set.
//!
//! A queue would visit such a set for almost each of its values, and wait for memory each time. A pool takes
//! the values of a *batch* of keys from all its members in one pass, and sorts them. The first batch is one
//! key wide, so a short page reads little. Batches then widen until they repay a pass over the members.
//!
//! Without it, reading all of a union of thousands of small sets takes 3 to 9 times as long.

use super::NextChunk;
use super::cursor::{chunk_at, find_in_values};
use super::merge::sort_and_merge;
use crate::arch::facing::{self, mirror};
use crate::arch::{CHUNK_VALUES, Operator};
use crate::borrowed::Value;
use crate::borrowed::sparse::passed_before;
use crate::bulk::queue::{KEY_LIMIT, NO_KEY};
use crate::container::Container;
use crate::memory::{AllocError, List};

/// For each member, a batch widens below the first count of values, and narrows above the second.
const FEWEST: usize = 4;
const MOST: usize = 32;

/// All the values of a sparse set, or of a 64-bit set that is one pack.
#[derive(Clone, Copy)]
pub enum WholeValues<'a> {
    Sparse(&'a [u32]),
    Pack(&'a [u64]),
}

#[derive(Clone, Copy)]
struct Member<'a> {
    left: WholeValues<'a>,
    /// No value that is left has a lower key.
    key: u64,
}

impl Member<'_> {
    /// How many of its values lie before the key `end`.
    #[inline]
    fn count<const BACK: bool>(&self, end: u64) -> usize {
        match self.left {
            _ if self.key >= end => 0,
            WholeValues::Sparse(values) => count_before::<BACK, _>(values, end),
            WholeValues::Pack(values) => count_before::<BACK, _>(values, end),
        }
    }

    /// Takes those values, which go to `out` if there is one, and tells how many they are.
    #[inline]
    fn take<const BACK: bool>(&mut self, end: u64, out: Option<&mut List<u64>>) -> usize {
        let count = self.count::<BACK>(end);
        self.key = match &mut self.left {
            _ if self.key >= end => self.key,
            WholeValues::Sparse(values) => take::<BACK, _>(values, count, out),
            WholeValues::Pack(values) => take::<BACK, _>(values, count, out),
        };
        count
    }
}

#[inline(always)]
fn key_of<const BACK: bool>(value: impl Value) -> u64 {
    mirror::<BACK, u64>(value.into()) >> 16
}

#[inline(always)]
fn count_before<const BACK: bool, V: Value>(values: &[V], end: u64) -> usize {
    passed_before::<BACK, V>(values, |value| key_of::<BACK>(value) < end)
}

/// Returns the key of the next value. `out` must have room.
#[inline(always)]
fn take<const BACK: bool, V: Value>(
    values: &mut &[V],
    count: usize,
    out: Option<&mut List<u64>>,
) -> u64 {
    let (taken, left) = facing::split::<BACK, V>(values, count);
    if let Some(out) = out {
        out.append_with(|out| out.extend_with(taken.len(), |index| taken[index].into()));
    }
    *values = left;
    facing::item::<BACK, V>(left, 0).map_or(NO_KEY, |&next| key_of::<BACK>(next))
}

/// Like a cursor, it must go the same way in every call.
#[derive(Clone)]
pub struct Pool<'a> {
    operator: Operator,
    members: List<Member<'a>>,
    /// The result within the batch, and the room that sorting it takes.
    values: List<u64>,
    spare: List<u64>,
    /// How many of those values it has passed, and the index of the chunk that it is at.
    passed: u32,
    index: u32,
    /// The key at which the batch ends, and how many keys the next is to have.
    end: u64,
    width: u64,
}

impl<'a> Pool<'a> {
    /// The `Or` or `Xor` of up to `capacity` sets, which are yet to be added.
    pub fn new(operator: Operator, capacity: usize) -> Result<Self, AllocError> {
        let (members, values, spare) = (List::with_capacity(capacity)?, List::new(), List::new());
        Ok(Self { operator, members, values, spare, passed: 0, index: 0, end: 0, width: 1 })
    }

    pub fn add(&mut self, values: WholeValues<'a>) -> Result<(), AllocError> {
        self.members.push(Member { left: values, key: 0 })
    }

    /// Moves to the first chunk from key `from` on. A search cannot fail, so without memory it answers that
    /// `from` may have any values, and leaves the error to `container`.
    #[inline(never)]
    pub fn seek<const BACK: bool>(&mut self, from: u64) -> NextChunk {
        self.try_seek::<BACK>(from).unwrap_or(NextChunk { key: from, size: CHUNK_VALUES })
    }

    /// The values of the key that `seek` has answered.
    #[inline(never)]
    pub fn container<const BACK: bool>(&mut self, key: u64) -> Result<Container, AllocError> {
        if key >= self.end && self.try_seek::<BACK>(key)?.key > key {
            return Ok(Container::EMPTY);
        }
        Container::of_values(chunk_at(&self.values, self.index))
    }

    fn try_seek<const BACK: bool>(&mut self, from: u64) -> Result<NextChunk, AllocError> {
        loop {
            if let Some((passed, index, key, size)) =
                find_in_values::<BACK, u64>(&self.values, self.passed as usize, from)
            {
                (self.passed, self.index) = (passed, index);
                return Ok(NextChunk { key, size });
            } else if !self.read_batch::<BACK>(from)? {
                return Ok(NextChunk::NONE);
            }
        }
    }

    /// Replaces the batch with the next from `from` on, if any value is left. A failure loses none of those.
    #[inline(never)]
    fn read_batch<const BACK: bool>(&mut self, from: u64) -> Result<bool, AllocError> {
        let (mut start, mut skipped, members) = (NO_KEY, 0, self.members.len());
        self.values.truncate(0);
        (self.passed, self.end) = (0, 0);
        for member in self.members.iter_mut() {
            skipped += member.take::<BACK>(from, None);
            start = start.min(member.key);
        }
        if start >= KEY_LIMIT {
            return Ok(false);
        }
        let count = loop {
            let counts = self.members.iter().map(|member| member.count::<BACK>(start + self.width));
            match counts.fold(0, usize::saturating_add) {
                count if count / MOST > members && self.width > 1 => self.width /= 2,
                count => break count,
            }
        };
        self.values.reserve(count)?;
        self.spare.truncate(0);
        self.spare.reserve(count)?;
        self.end = start + self.width;
        for member in self.members.iter_mut() {
            member.take::<BACK>(self.end, Some(&mut self.values));
        }
        sort_and_merge(self.operator, &mut self.values, &mut self.spare)?;
        // Values that were leapt over repay a pass too, and a wider batch would only sort more of them.
        if (count + skipped) / FEWEST < members {
            self.width = KEY_LIMIT.min(4 * self.width);
        }
        Ok(true)
    }
}
