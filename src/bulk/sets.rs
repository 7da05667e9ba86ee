//! Combines any number of sets.

use crate::arch::Operator;
use crate::arch::sort::sort_by_key;
use crate::memory::{AllocError, List, OrAbort};

/// This many sets are held at a time, so an iterator that loads them lazily need not fit in memory.
const BATCH: usize = 256;

/// An owned set that can be made of operands of type `S`.
pub trait Fold<S>: Default {
    fn size(set: &S) -> u64;
    fn has_none(&self) -> bool;
    /// These two fill a set that is empty.
    fn merge(&mut self, operator: Operator, sets: &[S]) -> Result<(), AllocError>;
    fn pair(&mut self, operator: Operator, a: &S, b: &S) -> Result<(), AllocError>;
    fn apply(&mut self, operator: Operator, set: &S) -> Result<(), AllocError>;
    /// Applies what `merge` makes of the sets.
    fn absorb(&mut self, operator: Operator, sets: &[S]) -> Result<(), AllocError>;
}

/// Replaces `batch` with the next sets, and tells whether more may follow.
#[cfg_attr(small_flash, inline(never))]
fn refill<S>(batch: &mut List<S>, sets: &mut impl Iterator<Item = S>) -> Result<bool, AllocError> {
    batch.truncate(0);
    batch.extend(sets.take(BATCH)).map(|()| batch.len() == BATCH)
}

/// The sets, joined by `operator`.
#[cfg_attr(for_speed, inline)]
pub fn fold_or_fail<R: Fold<S>, S>(
    operator: Operator,
    sets: impl Iterator<Item = S>,
) -> Result<R, AllocError> {
    let mut result = R::default();
    fill(&mut result, operator, sets).map(|()| result)
}

// Unwrapping what `fold_or_fail` returns would keep a second copy of the set on the stack.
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
    if operator.keeps_right() {
        merge(result, operator, sets)
    } else {
        whittle(result, operator, sets)
    }
}

fn merge<R: Fold<S>, S>(
    result: &mut R,
    operator: Operator,
    sets: &mut impl Iterator<Item = S>,
) -> Result<(), AllocError> {
    let mut batch = List::new();
    let mut more = refill(&mut batch, sets)?;
    result.merge(operator, &batch)?;
    while more {
        more = refill(&mut batch, sets)?;
        result.absorb(operator, &batch)?;
    }
    Ok(())
}

/// Starting from the smallest keeps every step small.
#[cfg_attr(small_flash, inline(never))]
fn smallest_last<R: Fold<S>, S>(
    batch: &mut List<S>,
    sets: &mut impl Iterator<Item = S>,
) -> Result<(), AllocError> {
    refill(batch, sets).map(|_| sort_by_key(batch, |set| !R::size(set)))
}

/// Applies `And` or `AndNot` to each set in turn, until nothing is left.
fn whittle<R: Fold<S>, S>(
    result: &mut R,
    operator: Operator,
    sets: &mut impl Iterator<Item = S>,
) -> Result<(), AllocError> {
    let mut batch = List::new();
    if operator == Operator::And {
        smallest_last::<R, S>(&mut batch, sets)?;
    }
    let mut next = || batch.pop().or_else(|| sets.next());
    let Some(first) = next() else { return Ok(()) };
    let Some(second) = next() else { return result.apply(Operator::Or, &first) };
    result.pair(operator, &first, &second)?;
    while let Some(set) = (!result.has_none()).then(&mut next).flatten() {
        result.apply(operator, &set)?;
    }
    Ok(())
}
