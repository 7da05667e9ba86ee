//! Operations on everything that an iterator yields.

#![forbid(unsafe_code)]

use alloc::vec::Vec;
use core::convert::Infallible;

use crate::container::{And, AndNot, Op, Or, Xor};
use crate::memory::{self, OrAbort};
use crate::sort::sort_by_key;
use crate::{RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView, set, wide};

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
trait Fold<S>: Default {
    fn size(set: &S) -> u64;
    fn is_empty(&self) -> bool;
    fn merged<O: Op>(sets: &[S]) -> Self;
    fn pair<O: Op>(a: &S, b: &S) -> Self;
    fn apply<O: Op>(&mut self, set: &S);
    fn absorb<O: Op>(&mut self, other: Self);
}

macro_rules! fold {
    ($owned:ty, $width:ident, $merged:expr) => {
        impl<S: $width::Source> Fold<S> for $owned {
            fn size(set: &S) -> u64 {
                $width::query::len(set.parts())
            }

            fn is_empty(&self) -> bool {
                self.is_empty()
            }

            #[cfg_attr(not(for_speed), inline(never))]
            fn merged<O: Op>(sets: &[S]) -> Self {
                $merged(sets)
            }

            fn pair<O: Op>(a: &S, b: &S) -> Self {
                Self::combined::<O>(a, b)
            }

            #[cfg_attr(not(for_speed), inline(never))]
            fn apply<O: Op>(&mut self, set: &S) {
                self.assign::<O>(set);
            }

            #[cfg_attr(not(for_speed), inline(never))]
            fn absorb<O: Op>(&mut self, other: Self) {
                if self.is_empty() { *self = other } else { self.assign::<O>(&other) }
            }
        }
    };
}

fold!(RoaringBitmap, set, |sets: &[S]| Self::try_merge::<O>(sets.iter().map(S::parts)).or_abort());
fold!(RoaringTreemap, wide, Self::merged::<O>);

/// Replaces `batch` with the next sets, and tells whether there were any.
#[cfg_attr(not(for_speed), inline(never))]
fn refill<S, E>(
    batch: &mut Vec<S>,
    sets: &mut impl Iterator<Item = Result<S, E>>,
) -> Result<bool, E> {
    batch.clear();
    memory::reserve(batch, sets.size_hint().0.min(BATCH)).or_abort();
    for set in sets.take(BATCH) {
        memory::push(batch, set?).or_abort();
    }
    Ok(!batch.is_empty())
}

fn merge<O: Op, R: Fold<S>, S, E>(sets: impl Iterator<Item = Result<S, E>>) -> Result<R, E> {
    let (mut result, mut batch, mut sets) = (R::default(), Vec::new(), sets.fuse());
    while refill(&mut batch, &mut sets)? {
        result.absorb::<O>(R::merged::<O>(&batch));
    }
    Ok(result)
}

/// Applies `And` or `AndNot` to each set in turn, until nothing is left.
fn whittle<O: Op, R: Fold<S>, S, E>(mut sets: impl Iterator<Item = Result<S, E>>) -> Result<R, E> {
    let Some(first) = sets.next().transpose()? else { return Ok(R::default()) };
    let Some(second) = sets.next().transpose()? else { return Ok(R::merged::<Or>(&[first])) };
    let mut result = R::pair::<O>(&first, &second);
    while !result.is_empty() {
        let Some(set) = sets.next().transpose()? else { break };
        result.apply::<O>(&set);
    }
    Ok(result)
}

fn intersect<R: Fold<S>, S, E>(sets: impl Iterator<Item = Result<S, E>>) -> Result<R, E> {
    // Starting from the smallest keeps every step small.
    let (mut batch, mut sets) = (Vec::new(), sets.fuse());
    refill(&mut batch, &mut sets)?;
    sort_by_key(&mut batch, R::size);
    whittle::<And, R, S, E>(batch.into_iter().map(Ok).chain(sets))
}

macro_rules! multi_ops {
    ($owned:ty: $([$($lifetime:lifetime),*] $item:ty),*) => {$(
        impl<$($lifetime,)* I> MultiOps<$item> for I
        where
            I: IntoIterator<Item = $item>,
        {
            type Output = $owned;

            multi_ops!(@infallible union intersection difference symmetric_difference);
        }

        impl<$($lifetime,)* I, E> MultiOps<Result<$item, E>> for I
        where
            I: IntoIterator<Item = Result<$item, E>>,
        {
            type Output = Result<$owned, E>;

            fn union(self) -> Self::Output {
                merge::<Or, _, _, _>(self.into_iter())
            }

            fn intersection(self) -> Self::Output {
                intersect(self.into_iter())
            }

            fn difference(self) -> Self::Output {
                whittle::<AndNot, _, _, _>(self.into_iter())
            }

            fn symmetric_difference(self) -> Self::Output {
                merge::<Xor, _, _, _>(self.into_iter())
            }
        }
    )*};
    (@infallible $($method:ident)*) => {$(
        fn $method(self) -> Self::Output {
            let Ok(result) = MultiOps::$method(self.into_iter().map(Ok::<_, Infallible>));
            result
        }
    )*};
}

multi_ops!(RoaringBitmap: [] RoaringBitmap, ['a] &'a RoaringBitmap, ['v] RoaringView<'v>, ['a, 'v] &'a RoaringView<'v>);
multi_ops!(RoaringTreemap: [] RoaringTreemap, ['a] &'a RoaringTreemap, ['v] RoaringTreemapView<'v>, ['a, 'v] &'a RoaringTreemapView<'v>);
