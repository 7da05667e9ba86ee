//! The union, the symmetric difference and the threshold of a list of sets, key by key.
//!
//! Each set has a cursor, and a queue gives the group of those that are at the least key. Their chunks are
//! combined, the result is collected, and only those cursors move on.

use super::{AnySet, Collect, Collector, Cursor};
use crate::arch::Operator;
use crate::arch::facing::FRONT;
use crate::arch::tuning::SHARED_BUCKETS;
use crate::bulk::queue::{KEY_LIMIT, Queue};
use crate::container::{Accumulator, Threshold};
use crate::memory::{AllocError, List, Scratch};

/// `set operator= each of the operands`, for an `Or` or `Xor`.
#[inline]
pub fn merge_into<'a, S: Collect>(
    set: &mut S,
    operator: Operator,
    sets: impl Iterator<Item = AnySet<'a>>,
) -> Result<(), AllocError> {
    let (mut operands, mut merged) = (Operands::default(), S::default());
    operands.add(sets)?;
    let has_values = set.has_values();
    operands.merge(operator, if has_values { &mut merged } else { set })?;
    if has_values { set.apply(operator, &merged) } else { Ok(()) }
}

/// The sets of an operation, with those that have the least key left as the queue's group.
#[derive(Default)]
pub struct Operands<'a> {
    cursors: List<Cursor<'a>>,
    queue: Queue,
    has_unchecked_sets: bool,
    has_full_buckets: bool,
}

impl<'a> Operands<'a> {
    #[cfg_attr(small_flash, inline(never))]
    pub fn add(&mut self, sets: impl Iterator<Item = AnySet<'a>>) -> Result<(), AllocError> {
        self.cursors.reserve(sets.size_hint().1.unwrap_or(0))?;
        let sets = sets.inspect(|set| {
            self.has_unchecked_sets |= set.is_unchecked();
            self.has_full_buckets |= set.may_have_full_buckets();
        });
        Cursor::push_each(&mut self.cursors, sets)?;
        self.queue.fill(self.cursors.len())
    }

    /// Fills an empty set with the `Or` or `Xor` of the operands.
    #[inline]
    fn merge(&mut self, operator: Operator, set: &mut impl Collect) -> Result<(), AllocError> {
        let mut scratch = Scratch::new();
        self.collect(1, set, |operands, result| {
            operands.merge_group(operator, result, &mut scratch)
        })
    }

    /// Fills an empty set with the values that at least `k` operands have, where `k` is at least 2.
    #[inline]
    pub fn count(&mut self, k: usize, set: &mut impl Collect) -> Result<(), AllocError> {
        let (mut threshold, mut scratch) = (Threshold::default(), Scratch::new());
        self.collect(k, set, |operands, result| {
            let chunks = operands.queue.group().map(|member| operands.cursors[member].chunk());
            threshold
                .apply(k, chunks, &mut scratch)
                .map(|common| *result = Accumulator::Owned(common))
        })
    }

    /// Has `combine` make the result of each group that has at least `least` members.
    #[inline]
    fn collect(
        &mut self,
        least: usize,
        set: &mut impl Collect,
        mut combine: impl FnMut(&Self, &mut Accumulator<'a>) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        let mut collector = Collector::new(set, self.has_unchecked_sets);
        let (mut end, mut result) = (0, Accumulator::default());
        loop {
            self.queue.regroup(
                #[inline(always)]
                |member| self.cursors[member].seek::<FRONT>(end).key,
            );
            let key @ ..KEY_LIMIT = self.queue.key() else { break };
            end = if SHARED_BUCKETS && self.has_full_buckets { self.horizon(key) } else { key + 1 };
            if self.queue.group().len() >= least {
                combine(self, &mut result)?;
                collector.push(key..end, &mut result, self.cursor_of())?;
            }
        }
        collector.finish()
    }

    /// As a closure within `collect`, it would have a type, and so a `Collector::push`, for each operation.
    #[inline(always)]
    fn cursor_of<'s>(&'s self) -> impl Fn(usize) -> &'s Cursor<'s> {
        |member| &self.cursors[member]
    }

    /// The end of the keys that have the same chunks as `key`, which are many only in full buckets.
    #[cold]
    fn horizon(&self, key: u64) -> u64 {
        let horizons = self.queue.group().map(|member| self.cursors[member].horizon(key));
        horizons.fold(self.queue.key_after_group(), u64::min)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn merge_group(
        &self,
        operator: Operator,
        result: &mut Accumulator<'a>,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let mut members = self.queue.group();
        let first = members.next().unwrap_or_default();
        result.borrow(
            #[inline(always)]
            || self.cursors[first].chunk(),
            first,
        );
        while let Some(member) = members.next() {
            let other = &mut Accumulator::Borrowed(self.cursors[member].chunk(), Some(member));
            if result.merge(operator, other, members.len(), scratch)? {
                break;
            }
        }
        Ok(())
    }
}
