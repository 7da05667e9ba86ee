//! Operations on everything that an iterator yields.

#![forbid(unsafe_code)]

use crate::arch::Operator;
use crate::memory::{AllocError, List, OrAbort};
use crate::sort::sort_by_key;
use crate::{RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

/// Set operations over any iterable of sets or views, of references to them, or of `Result`s of
/// those. They are faster than folding pairs. With no sets at all, each gives the empty set.
///
/// The `Result` forms stop at the first error. `intersection` and `difference` may also stop once
/// their result is empty, without reaching a later error.
///
/// ```
/// use uproar::{MultiOps, RoaringBitmap};
///
/// let sets: [RoaringBitmap; 3] = [[1, 2, 3].into(), [2, 3].into(), [3, 4].into()];
/// assert_eq!(sets.iter().union().to_vec(), [1, 2, 3, 4]);
/// assert_eq!(sets.intersection().to_vec(), [3]);
/// ```
pub trait MultiOps<T>: IntoIterator<Item = T> {
    /// The owned set type, in a `Result` if the items are.
    type Output;

    /// The values that are in any set.
    fn union(self) -> Self::Output;

    /// The values that are in every set.
    fn intersection(self) -> Self::Output;

    /// The values of the first set that are in no other.
    fn difference(self) -> Self::Output;

    /// The values that are in an odd number of the sets.
    fn symmetric_difference(self) -> Self::Output;
}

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
fn fold<R: Fold<S>, S>(operator: Operator, sets: impl Iterator<Item = S>) -> R {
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

/// As `fold`, up to the first error.
fn fold_results<R: Fold<S>, S, E>(
    operator: Operator,
    sets: impl Iterator<Item = Result<S, E>>,
) -> Result<R, E> {
    let mut first_error = None;
    let result =
        fold(operator, sets.map_while(|set| set.map_err(|error| first_error = Some(error)).ok()));
    first_error.map_or(Ok(result), Err)
}

macro_rules! multi_ops {
    ($owned:ty: $([$($lifetime:lifetime),*] $item:ty),*) => {$(
        impl<$($lifetime,)* I> MultiOps<$item> for I
        where
            I: IntoIterator<Item = $item>,
        {
            type Output = $owned;

            multi_ops!(@methods fold);
        }

        impl<$($lifetime,)* I, E> MultiOps<Result<$item, E>> for I
        where
            I: IntoIterator<Item = Result<$item, E>>,
        {
            type Output = Result<$owned, E>;

            multi_ops!(@methods fold_results);
        }
    )*};
    (@methods $fold:expr) => {
        multi_ops!(@each $fold, union Or, intersection And, difference AndNot, symmetric_difference Xor);
    };
    (@each $fold:expr, $($method:ident $operator:ident),*) => {$(
        fn $method(self) -> Self::Output {
            $fold(Operator::$operator, self.into_iter())
        }
    )*};
}

multi_ops!(RoaringBitmap: [] RoaringBitmap, ['a] &'a RoaringBitmap, ['v] RoaringView<'v>, ['a, 'v] &'a RoaringView<'v>);
multi_ops!(RoaringTreemap: [] RoaringTreemap, ['a] &'a RoaringTreemap, ['v] RoaringTreemapView<'v>, ['a, 'v] &'a RoaringTreemapView<'v>);
