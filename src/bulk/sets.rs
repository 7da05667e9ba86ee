//! Combines any number of sets, for `MultiOps`, the `try_…_many` methods and queries.
//!
//! A union or a symmetric difference only grows, so it takes a batch of sets at a time, and merges the
//! containers of each key at once. An intersection or a difference only shrinks, so it goes set by
//! set, from the smallest, and stops once nothing is left.

use crate::arch::Operator;
use crate::arch::sort::sort_by_key;
use crate::memory::{AllocError, List, OrAbort};

/// This many sets are held at a time, so an iterator that loads them lazily need not fit in memory.
pub const BATCH: usize = 256;

/// An owned set that can be made of operands of type `S`. `start_with_pair` needs it to be empty.
pub trait Fold<S>: Default {
    fn len_of(set: &S) -> u64;
    fn has_values(&self) -> bool;
    fn start_with_pair(&mut self, operator: Operator, a: &S, b: &S) -> Result<(), AllocError>;
    fn apply(&mut self, operator: Operator, set: &S) -> Result<(), AllocError>;
    fn apply_merged(&mut self, operator: Operator, sets: &[S]) -> Result<(), AllocError>;
}

/// The sets, joined by `operator`.
#[cfg_attr(for_speed, inline)]
pub fn try_fold<R: Fold<S>, S>(
    operator: Operator,
    sets: impl Iterator<Item = S>,
) -> Result<R, AllocError> {
    let mut result = R::default();
    fill(&mut result, operator, sets).map(|()| result)
}

// Unwrapping what `try_fold` returns would keep a second copy of the set on the stack.
#[inline]
pub fn fold<R: Fold<S>, S>(operator: Operator, sets: impl Iterator<Item = S>) -> R {
    let mut result = R::default();
    fill(&mut result, operator, sets).or_abort();
    result
}

#[inline]
fn fill<R: Fold<S>, S>(
    result: &mut R,
    operator: Operator,
    sets: impl Iterator<Item = S>,
) -> Result<(), AllocError> {
    let sets = &mut sets.fuse();
    match operator {
        Operator::Or | Operator::Xor => merge(result, operator, sets),
        Operator::And => {
            let mut batch = List::new();
            refill(&mut batch, sets)?;
            narrow(result, &mut batch, operator, sets)
        }
        Operator::AndNot => narrow(result, sets.next().as_mut_slice(), operator, sets),
    }
}

/// Replaces `batch` with the next sets.
#[cfg_attr(small_flash, inline(never))]
fn refill<S>(batch: &mut List<S>, sets: &mut impl Iterator<Item = S>) -> Result<(), AllocError> {
    batch.truncate(0);
    batch.extend(sets.take(BATCH))
}

fn merge<R: Fold<S>, S>(
    result: &mut R,
    operator: Operator,
    sets: &mut impl Iterator<Item = S>,
) -> Result<(), AllocError> {
    let mut batch = List::new();
    loop {
        refill(&mut batch, sets)?;
        result.apply_merged(operator, &batch)?;
        if batch.len() < BATCH {
            return Ok(());
        }
    }
}

/// Puts the operands of an intersection, whole sets or chunks, in the order in which to take them.
/// No step is larger than the first operand, and small ones are the likeliest to leave nothing.
#[cfg_attr(small_flash, inline(never))]
pub fn smallest_first<T, N: Ord>(operands: &mut [T], len_of: impl Fn(&T) -> N) {
    sort_by_key(operands, len_of);
}

/// Fills `result` with the intersection of `required`, and then applies `operator`, which is `And` or
/// `AndNot`, with each of `later`. It takes no more of those once nothing is left.
pub fn narrow<R: Fold<S>, S>(
    result: &mut R,
    required: &mut [S],
    operator: Operator,
    later: &mut impl Iterator<Item = S>,
) -> Result<(), AllocError> {
    smallest_first(required, R::len_of);
    let mut required = required.iter();
    let Some(first) = required.next() else { return Ok(()) };
    if let Some(second) = required.next() {
        result.start_with_pair(Operator::And, first, second)?;
    } else if let Some(second) = later.next() {
        result.start_with_pair(operator, first, &second)?;
    } else {
        return result.apply(Operator::Or, first);
    }
    while let Some(set) = required.next().filter(|_| result.has_values()) {
        result.apply(Operator::And, set)?;
    }
    while let Some(set) = result.has_values().then(|| later.next()).flatten() {
        result.apply(operator, &set)?;
    }
    Ok(())
}
