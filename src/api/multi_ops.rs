//! Operations on everything that an iterator yields.

use alloc::boxed::Box;
use alloc::rc::Rc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;

use crate::arch::Operator;
use crate::bulk::sets::{Fold, fold};
use crate::operand::AnyOperand;
use crate::{
    IndexedTreemapView, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView,
    StoredBitmap, StoredTreemap,
};

/// Set operations over any iterable of sets or views, of references or pointers to them, or of `Result`s of
/// those. They are faster than folding pairs. With no sets at all, each gives the empty set.
/// Needs the `alloc` feature.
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
    ///
    /// ```
    /// use uproar::{MultiOps, RoaringBitmap};
    /// let sets = [RoaringBitmap::from([1, 2]), RoaringBitmap::from([2, 3])];
    /// assert_eq!(sets.union().to_vec(), [1, 2, 3]);
    /// ```
    #[must_use]
    fn union(self) -> Self::Output;

    /// The values that are in every set.
    ///
    /// ```
    /// use uproar::{MultiOps, RoaringBitmap};
    /// let sets = [RoaringBitmap::from([1, 2]), RoaringBitmap::from([2, 3])];
    /// assert_eq!(sets.intersection().to_vec(), [2]);
    /// ```
    #[must_use]
    fn intersection(self) -> Self::Output;

    /// The values of the first set that are in no other.
    ///
    /// ```
    /// use uproar::{MultiOps, RoaringBitmap};
    /// let sets = [RoaringBitmap::from([1, 2]), RoaringBitmap::from([2, 3])];
    /// assert_eq!(sets.difference().to_vec(), [1]);
    /// ```
    #[must_use]
    fn difference(self) -> Self::Output;

    /// The values that are in an odd number of the sets.
    ///
    /// ```
    /// use uproar::{MultiOps, RoaringBitmap};
    /// let sets = [RoaringBitmap::from([1, 2]), RoaringBitmap::from([2, 3])];
    /// assert_eq!(sets.symmetric_difference().to_vec(), [1, 3]);
    /// ```
    #[must_use]
    fn symmetric_difference(self) -> Self::Output;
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

/// The owned set whose values are of this type.
pub trait Member {
    type Set;
}

impl Member for u32 {
    type Set = RoaringBitmap;
}

impl Member for u64 {
    type Set = RoaringTreemap;
}

type SetOf<S> = <<S as AnyOperand>::Member as Member>::Set;

/// Implements the trait for iterables of each of these items, and of `Result`s of them.
macro_rules! multi_ops {
    ($owned:ty: $([$($generics:tt)*] $item:ty $(where $output:ty: $bound:path)?),*) => {$(
        impl<$($generics)* I> MultiOps<$item> for I
        where
            I: IntoIterator<Item = $item>,
            $($output: $bound,)?
        {
            type Output = $owned;

            fn union(self) -> Self::Output {
                fold(Operator::Or, self.into_iter())
            }

            fn intersection(self) -> Self::Output {
                fold(Operator::And, self.into_iter())
            }

            fn difference(self) -> Self::Output {
                fold(Operator::AndNot, self.into_iter())
            }

            fn symmetric_difference(self) -> Self::Output {
                fold(Operator::Xor, self.into_iter())
            }
        }

        impl<$($generics)* I, E> MultiOps<Result<$item, E>> for I
        where
            I: IntoIterator<Item = Result<$item, E>>,
            $($output: $bound,)?
        {
            type Output = Result<$owned, E>;

            fn union(self) -> Self::Output {
                fold_results(Operator::Or, self.into_iter())
            }

            fn intersection(self) -> Self::Output {
                fold_results(Operator::And, self.into_iter())
            }

            fn difference(self) -> Self::Output {
                fold_results(Operator::AndNot, self.into_iter())
            }

            fn symmetric_difference(self) -> Self::Output {
                fold_results(Operator::Xor, self.into_iter())
            }
        }
    )*};
}

multi_ops!(RoaringBitmap:
    [] RoaringBitmap, ['a,] &'a RoaringBitmap,
    ['v,] RoaringView<'v>, ['a, 'v,] &'a RoaringView<'v>,
    [B: AsRef<[u8]>,] StoredBitmap<B>, ['a, B: AsRef<[u8]>,] &'a StoredBitmap<B>);
multi_ops!(RoaringTreemap:
    [] RoaringTreemap, ['a,] &'a RoaringTreemap,
    ['v,] RoaringTreemapView<'v>, ['a, 'v,] &'a RoaringTreemapView<'v>,
    ['v,] IndexedTreemapView<'v>, ['a, 'v,] &'a IndexedTreemapView<'v>,
    [B: AsRef<[u8]>,] StoredTreemap<B>, ['a, B: AsRef<[u8]>,] &'a StoredTreemap<B>);
multi_ops!(SetOf<S>:
    [S: AnyOperand<Member: Member>,] Box<S> where SetOf<S>: Fold<Box<S>>,
    ['a, S: AnyOperand<Member: Member>,] &'a Box<S> where SetOf<S>: Fold<&'a Box<S>>);
multi_ops!(SetOf<S>:
    [S: AnyOperand<Member: Member>,] Rc<S> where SetOf<S>: Fold<Rc<S>>,
    ['a, S: AnyOperand<Member: Member>,] &'a Rc<S> where SetOf<S>: Fold<&'a Rc<S>>);
#[cfg(target_has_atomic = "ptr")]
multi_ops!(SetOf<S>:
    [S: AnyOperand<Member: Member>,] Arc<S> where SetOf<S>: Fold<Arc<S>>,
    ['a, S: AnyOperand<Member: Member>,] &'a Arc<S> where SetOf<S>: Fold<&'a Arc<S>>);
