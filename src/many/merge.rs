//! The union, the symmetric difference and the threshold of a list of sets, key by key.
//!
//! Each set has a cursor, and a queue gives the group of those that are at the least key. Their chunks are
//! combined, the result is collected, and only those cursors move on. Sparse sets would give a chunk for
//! almost every value, so a union or a symmetric difference sorts all their values together instead. The same
//! goes for packs and for thin views: by cursors, such unions take twice as long.

use super::{AnySet, Collect, Collector, Cursor};
use crate::arch::Operator;
use crate::arch::facing::FRONT;
use crate::arch::tuning::{SHARED_BUCKETS, SMALL_MEMORY, SPARSE};
use crate::borrowed::Value;
use crate::bulk::queue::{KEY_LIMIT, Queue};
use crate::bulk::radix_sort::sort_values;
use crate::container::{Accumulator, Container, Threshold};
use crate::memory::{AllocError, List, Scratch};

/// `set operator= each of the operands`, for an `Or` or `Xor`.
#[inline]
pub fn merge_into<'a, S: Collect>(
    set: &mut S,
    operator: Operator,
    sets: impl Iterator<Item = AnySet<'a>>,
) -> Result<(), AllocError> {
    let (mut operands, mut values, mut failure) = (Operands::default(), List::new(), None);
    // Sorting takes memory, which targets with a small stack lack too.
    let mut is_gathered = |set: AnySet<'a>| {
        !SMALL_MEMORY
            && S::gather(set, &mut values).map_err(|error| failure = Some(error)) != Ok(false)
    };
    if SPARSE { operands.add(sets.filter(|&set| !is_gathered(set))) } else { operands.add(sets) }?;
    failure.map_or(Ok(()), Err)?;
    if !operands.cursors.is_empty() {
        if !SMALL_MEMORY && !values.is_empty() {
            operands.cursors.iter_mut().for_each(Cursor::ignore_packs);
        }
        apply_result(set, operator, |result| operands.merge(operator, result))?;
    }
    if SPARSE && !values.is_empty() {
        sort_and_merge(operator, &mut values, &mut List::new())?;
        apply_result(set, operator, |result| result.fill_with_gathered(&values))?;
    }
    Ok(())
}

/// `set operator= what fill makes`.
#[inline(always)]
fn apply_result<S: Collect>(
    set: &mut S,
    operator: Operator,
    fill: impl FnOnce(&mut S) -> Result<(), AllocError>,
) -> Result<(), AllocError> {
    #[inline(never)]
    fn apply<S: Collect>(
        set: &mut S,
        operator: Operator,
        fill: impl FnOnce(&mut S) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        let mut result = S::default();
        fill(&mut result).and_then(|()| set.apply(operator, &result))
    }
    if set.has_values() { apply(set, operator, fill) } else { fill(set) }
}

/// Replaces the values with their `Or` or `Xor`, in rising order. It cannot fail if `spare` has room for them.
#[inline(never)]
pub fn sort_and_merge<V: Value>(
    operator: Operator,
    list: &mut List<V>,
    spare: &mut List<V>,
) -> Result<(), AllocError> {
    sort_values(list, spare)?;
    let (values, mut len, mut is_kept, mut previous) = (&mut **list, 0, false, V::ZERO);
    for index in 0..values.len() {
        let (value, was_kept) = (values[index], is_kept);
        let repeats = was_kept & (value == previous);
        is_kept = !repeats || operator == Operator::Or;
        values[len] = value;
        (len, previous) = (len + usize::from(!repeats) - usize::from(!is_kept), value);
    }
    list.truncate(len);
    Ok(())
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
        let sets = sets.inspect(|set| {
            self.has_unchecked_sets |= set.is_unchecked();
            self.has_full_buckets |= set.may_have_full_buckets();
        });
        Cursor::push_each(&mut self.cursors, sets)?;
        self.queue.fill(self.cursors.len())
    }

    /// Fills an empty set with the `Or` or `Xor` of the operands.
    #[inline(never)]
    fn merge(&mut self, operator: Operator, set: &mut impl Collect) -> Result<(), AllocError> {
        let mut scratch = Scratch::new();
        self.collect(1, set, |operands, result| {
            operands.merge_group(operator, result, &mut scratch)
        })
    }

    /// Fills an empty set with the values that at least `k` operands have, where `k` is at least 2.
    #[inline]
    pub fn count(&mut self, k: usize, set: &mut impl Collect) -> Result<(), AllocError> {
        let (mut threshold, mut scratch, mut copies) =
            (Threshold::default(), Scratch::new(), List::new());
        self.collect(k, set, |operands, result| {
            let cursors = operands.queue.group().map(|member| &operands.cursors[member]);
            copies.truncate(0);
            for cursor in cursors.clone().filter(|cursor| cursor.is_sparse()) {
                copies.push(cursor.container()?)?;
            }
            let lent = cursors.filter(|cursor| !cursor.is_sparse()).map(Cursor::chunk);
            let common = match SPARSE {
                true => threshold.apply(
                    k,
                    lent.chain(copies.iter().map(Container::chunk)),
                    &mut scratch,
                ),
                false => threshold.apply(k, lent, &mut scratch),
            };
            common.map(|common| *result = Accumulator::Owned(common))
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
            if self.queue.group().len() < least {
                // They stay too few until they meet another, so they leap.
                end = self.queue.key_after_group();
                continue;
            }
            end = if SHARED_BUCKETS && self.has_full_buckets { self.horizon(key) } else { key + 1 };
            combine(self, &mut result)?;
            collector.push(key..end, &mut result, self.cursor_of())?;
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
        self.cursors[first].lend_to(result, first)?;
        let other = &mut Accumulator::default();
        while let Some(member) = members.next() {
            self.cursors[member].lend_to(other, member)?;
            if result.merge(operator, other, members.len(), scratch)? {
                break;
            }
        }
        Ok(())
    }
}
