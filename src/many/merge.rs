//! The union, the symmetric difference and the threshold of a list of sets, key by key.

use super::{AnySet, Collect, Collector, Cursor};
use crate::arch::Operator;
use crate::arch::facing::FRONT;
use crate::bulk::queue::{KEY_LIMIT, Queue};
use crate::container::{Accumulator, Container, Threshold};
use crate::memory::{AllocError, List, Scratch};

/// The sets of an operation, with those that have the least key left as the queue's group.
#[derive(Default)]
pub struct Operands<'a> {
    cursors: List<Cursor<'a>>,
    queue: Queue,
    has_unchecked_sets: bool,
}

impl<'a> Operands<'a> {
    #[cfg_attr(small_flash, inline(never))]
    pub fn add(&mut self, sets: impl Iterator<Item = AnySet<'a>>) -> Result<(), AllocError> {
        self.cursors.reserve(sets.size_hint().0)?;
        for set in sets {
            self.has_unchecked_sets |= set.is_unchecked();
            self.cursors.push(Cursor::new(set, FRONT)?)?;
        }
        self.queue.fill(self.cursors.len())
    }

    /// Fills an empty set with the `Or` or `Xor` of the operands.
    #[inline]
    pub fn merge(&mut self, operator: Operator, set: &mut impl Collect) -> Result<(), AllocError> {
        let mut scratch = Scratch::new();
        self.collect(1, set, |operands| operands.merge_group(operator, &mut scratch))
    }

    /// Fills an empty set with the values that at least `k` operands have, where `k` is at least 2.
    #[inline]
    pub fn count(&mut self, k: usize, set: &mut impl Collect) -> Result<(), AllocError> {
        let (mut threshold, mut scratch) = (Threshold::default(), Scratch::new());
        self.collect(k, set, |operands| {
            let chunks = operands.queue.group().map(|member| operands.cursors[member].chunk());
            threshold.apply(k, chunks, &mut scratch)
        })
    }

    /// Has `combine` make a container of each group that has at least `least` members.
    #[inline]
    fn collect(
        &mut self,
        least: usize,
        set: &mut impl Collect,
        mut combine: impl FnMut(&Self) -> Result<Container, AllocError>,
    ) -> Result<(), AllocError> {
        let mut result = Collector::new(set, self.has_unchecked_sets);
        self.advance(0);
        while let key @ ..KEY_LIMIT = self.queue.key() {
            let end = self.horizon(key);
            if self.queue.group().len() >= least {
                result.push(key..end, combine(self)?)?;
            }
            self.advance(end);
        }
        result.finish()
    }

    /// Moves the group's cursors to `from`, which no other lies before.
    #[inline(never)]
    fn advance(&mut self, from: u64) {
        self.queue.regroup(|member| self.cursors[member].seek::<FRONT>(from).key);
    }

    /// The end of the keys that have the same chunks as `key`, which are many only in full buckets.
    #[inline]
    fn horizon(&self, key: u64) -> u64 {
        let is_steady = |member: usize| self.cursors[member].horizon(key) > key + 1;
        if self.queue.group().all(is_steady) {
            self.queue.key_after_group().min((key | 0xFFFF) + 1)
        } else {
            key + 1
        }
    }

    fn merge_group(
        &self,
        operator: Operator,
        scratch: &mut Scratch,
    ) -> Result<Container, AllocError> {
        let mut members = self.queue.group();
        let first = members.next().unwrap_or_default();
        if members.len() == 0 {
            return self.cursors[first].container();
        }
        let lend =
            |member: usize| Accumulator::Borrowed(self.cursors[member].chunk(), Some(member));
        let mut result = lend(first);
        while let Some(member) = members.next() {
            if result.merge(operator, lend(member), members.len(), scratch)? {
                break;
            }
        }
        result.into_container(|member| self.cursors[member].container())
    }
}
