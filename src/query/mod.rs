//! Whole expressions over sets, evaluated at once, and their iterators.

#![forbid(unsafe_code)]

mod costs;
mod direct;
mod evaluate;
mod expression;
mod iter;
mod leaf;
mod partial;
mod plan;
pub(crate) mod rank_index;

use core::fmt::{self, Debug, Formatter};
use core::ops::{
    BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, RangeBounds, Sub, SubAssign,
};

use crate::api::bounds::inclusive;
use crate::arch::Operator;
use crate::container::Container;
use crate::memory::{AllocError, OrAbort, Scratch};
use crate::{RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};
use evaluate::Evaluator;
use expression::{Connective, Expression, Step};
use leaf::{Bitmap, Leaf, Treemap};

/// An expression over sets of `u32`, views and ranges. Nothing is computed until it is asked for.
///
/// The operators `&`, `|`, `^` and `-` take anything that converts into a query on their right. A
/// query is evaluated one chunk of 65536 values at a time, through the whole expression, and orders
/// its operands itself. It may be as wide and as deeply nested as memory allows.
///
/// ```
/// use uproar::{Query, RoaringBitmap};
///
/// let colours: [RoaringBitmap; 2] = [[1, 4, 9].into(), [2, 5].into()];
/// let deleted = RoaringBitmap::from([4]);
/// let hits = (Query::any(&colours) & Query::range(2..)) - &deleted;
///
/// assert_eq!(hits.len(), 3);
/// assert_eq!(hits.iter().take(2).collect::<Vec<u32>>(), [2, 5]);
/// ```
#[derive(Clone)]
#[must_use = "a query computes nothing until it is asked"]
pub struct Query<'a>(Expression<'a>);

/// As [`Query`], over sets of `u64`.
///
/// ```
/// use uproar::{RoaringTreemap, TreemapQuery};
///
/// let deleted = RoaringTreemap::from([7 << 32, 7 << 32 | 1]);
/// let live = TreemapQuery::range(7 << 32..8 << 32) - &deleted;
/// assert_eq!((live.len(), live.iter().next()), ((1 << 32) - 2, Some(7 << 32 | 2)));
/// ```
#[derive(Clone)]
#[must_use = "a query computes nothing until it is asked"]
pub struct TreemapQuery<'a>(Expression<'a>);

fn count(expression: &Expression<'_>) -> Result<u64, AllocError> {
    if let Some(set) = direct::evaluate(expression)? {
        return Ok(set.len());
    }
    let (mut evaluator, mut from, mut total) = (Evaluator::new(expression)?, 0, 0u64);
    let scratch = &mut Scratch::new();
    while let Some((keys, len)) = evaluator.next_count(from, scratch)? {
        (from, total) =
            (keys.end, total.saturating_add((keys.end - keys.start).saturating_mul(len.into())));
    }
    Ok(total)
}

/// Hands `take` each key of the result with its container.
fn for_each_container(
    expression: &Expression<'_>,
    mut take: impl FnMut(u64, Container) -> Result<(), AllocError>,
) -> Result<(), AllocError> {
    let (mut evaluator, mut from) = (Evaluator::new(expression)?, 0);
    let scratch = &mut Scratch::new();
    while let Some((keys, container)) = evaluator.next_container(from, scratch)? {
        (keys.start..keys.end - 1).try_for_each(|key| take(key, container.try_clone()?))?;
        take(keys.end - 1, container)?;
        from = keys.end;
    }
    Ok(())
}

impl Query<'_> {
    twins! {
        /// The values, as a set. A container that passes through unchanged is shared, not copied.
        ///
        /// ```
        /// let query = uproar::Query::range(3..5);
        /// assert_eq!(query.to_bitmap().to_vec(), [3, 4]);
        /// assert_eq!(query.try_to_bitmap(), Ok([3, 4].into()));
        /// ```
        fn to_bitmap(@self: &Self,) -> RoaringBitmap;
        /// That includes any allocation that failed while the query was put together.
        fn try_to_bitmap {
            if let Some(set) = direct::evaluate(&self.0)? {
                return Ok(set);
            }
            let mut set = RoaringBitmap::new();
            for_each_container(&self.0, |key, container| set.push_container(key as u16, container, 8))?;
            set.trim().map(|()| set)
        }
    }
}

impl TreemapQuery<'_> {
    twins! {
        /// The values, as a set. A container that passes through unchanged is shared, not copied.
        ///
        /// ```
        /// let query = uproar::TreemapQuery::range(3..5);
        /// assert_eq!(query.to_treemap().to_vec(), [3, 4]);
        /// assert_eq!(query.try_to_treemap(), Ok([3, 4].into()));
        /// ```
        fn to_treemap(@self: &Self,) -> RoaringTreemap;
        /// That includes any allocation that failed while the query was put together.
        fn try_to_treemap {
            let mut set = RoaringTreemap::new();
            for_each_container(&self.0, |key, container| set.push_container(key, container)).map(|()| set)
        }
    }
}

macro_rules! query {
    ($query:ident, $iter:ident, $value:ty, $owned:ident, $view:ident, $width:ident) => {
        impl<'a> $query<'a> {
            const EVERYTHING: Step<'static> = Step::Range { first: 0, last: <$value>::MAX as u64 };

            /// Every value in the range, at no cost in memory. An empty or reversed range has none.
            #[doc = example!($query: "assert_eq!(Set::range(10..20).len(), 10);")]
            pub fn range<R: RangeBounds<$value>>(bounds: R) -> Self {
                let range = |(first, last): ($value, $value)| Step::Range { first: first.into(), last: last.into() };
                Self(Expression::leaf(inclusive(bounds).map_or(Step::Nothing, range)))
            }

            /// The values that are in every part. With no parts, that is every value.
            #[doc = example!($query: "assert!(Set::all([Set::range(..5), Set::range(3..)]).iter().eq([3, 4]));")]
            pub fn all<I: IntoIterator<Item: Into<Self>>>(parts: I) -> Self {
                Self(Expression::fold(Connective::Operator(Operator::And), Self::EVERYTHING, Self::expressions(parts)))
            }

            /// The values that are in any part. With no parts, there are none.
            #[doc = example!($query: "assert!(Set::any([Set::range(..2), Set::range(7..8)]).iter().eq([0, 1, 7]));")]
            pub fn any<I: IntoIterator<Item: Into<Self>>>(parts: I) -> Self {
                Self::at_least(1, parts)
            }

            /// The values that are in at least `k` parts. With `k` of 0, that is every value.
            #[doc = example!($query: "assert!(Set::at_least(2, [0..2, 1..4, 3..9].map(Set::range)).iter().eq([1, 3]));")]
            #[inline]
            pub fn at_least<I: IntoIterator<Item: Into<Self>>>(k: usize, parts: I) -> Self {
                Self(Expression::at_least(k, Self::EVERYTHING, Self::expressions(parts)))
            }

            fn expressions<I: IntoIterator<Item: Into<Self>>>(parts: I) -> impl Iterator<Item = Expression<'a>> {
                parts.into_iter().map(|part| part.into().0)
            }

            twins! {
                /// The number of values, found without building them. All 2^64 count as `u64::MAX`.
                #[doc = example!($query: "let query = Set::range(0..9) - Set::range(2..8);" "assert_eq!((query.len(), query.try_len()?), (3, 3));")]
                fn len(@self: &Self,) -> u64;
                /// That includes any allocation that failed while the query was put together.
                fn try_len {
                    count(&self.0)
                }

                /// Whether there are no values. It stops at the first chunk that has any.
                #[doc = example!($query: "let query = Set::range(..5) & Set::range(5..);" "assert!(query.is_empty() && query.try_is_empty()?);")]
                fn is_empty(@self: &Self,) -> bool;
                /// That includes any allocation that failed while the query was put together.
                fn try_is_empty {
                    Ok(Evaluator::new(&self.0)?.next_count(0, &mut Scratch::new())?.is_none())
                }

                /// Whether `value` is among the values. It looks once at each operand, and allocates nothing.
                #[doc = example!($query: "let query = Set::range(..5);" "assert!(query.contains(4) && !query.try_contains(5)?);")]
                fn contains(@self: &Self, value: $value) -> bool;
                /// That can only have happened while the query was put together.
                fn try_contains {
                    self.0.contains(value.into())
                }

                /// The values, in rising order. A chunk is evaluated only when its values are reached.
                #[doc = example!($query:
                    "let mut values = Set::range(5..).iter();" "values.advance_to(100);"
                    "assert_eq!(values.next_many(&mut [0; 2]), [100, 101]);"
                    "assert_eq!(Set::range(5..).try_iter()?.try_next()?, Some(5));")]
                fn iter(@self: &Self,) -> $iter<'a>;
                /// That includes any allocation that failed while the query was put together.
                fn try_iter {
                    iter::Values::new(&self.0).map($iter)
                }
            }
        }

        impl<'a> From<&'a $owned> for $query<'a> {
            #[inline]
            fn from(set: &'a $owned) -> Self {
                Self(Expression::leaf(Step::Set(Leaf::$width($width::Owned(set)))))
            }
        }

        impl<'a> From<$view<'a>> for $query<'a> {
            #[inline]
            fn from(view: $view<'a>) -> Self {
                Self(Expression::leaf(Step::Set(Leaf::$width($width::View(view.0.pack())))))
            }
        }

        impl<'a> From<&$view<'a>> for $query<'a> {
            #[inline]
            fn from(view: &$view<'a>) -> Self {
                Self::from(*view)
            }
        }

        impl<'a> From<&$query<'a>> for $query<'a> {
            fn from(query: &$query<'a>) -> Self {
                Self(query.0.copy())
            }
        }

        impl Debug for $query<'_> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "{}<{:?}>", stringify!($query), self.0)
            }
        }

        impl<'a> IntoIterator for &$query<'a> {
            type Item = $value;
            type IntoIter = $iter<'a>;

            fn into_iter(self) -> $iter<'a> {
                self.iter()
            }
        }

        query!(@operator $query, And, BitAnd bitand, BitAndAssign bitand_assign);
        query!(@operator $query, Or, BitOr bitor, BitOrAssign bitor_assign);
        query!(@operator $query, Xor, BitXor bitxor, BitXorAssign bitxor_assign);
        query!(@operator $query, AndNot, Sub sub, SubAssign sub_assign);

        #[doc = concat!("The values of a [`", stringify!($query), "`], in rising order.")]
        #[derive(Clone)]
        pub struct $iter<'a>(iter::Values<'a>);

        impl $iter<'_> {
            /// Drops the values below `n`, without evaluating their chunks. It never moves backwards.
            pub fn advance_to(&mut self, n: $value) {
                self.0.advance_to(n.into());
            }

            /// Moves the next values into `dst`, and returns the part that it filled: all of
            /// `dst`, unless the values ran out.
            pub fn next_many<'d>(&mut self, dst: &'d mut [$value]) -> &'d mut [$value] {
                let len = self.0.next_many(dst).or_abort();
                &mut dst[..len]
            }

            /// As [`next`](Iterator::next).
            ///
            /// # Errors
            /// If memory runs out. No value is lost, so the call can be made again.
            #[inline]
            pub fn try_next(&mut self) -> Result<Option<$value>, AllocError> {
                self.0.next()
            }
        }

        impl Iterator for $iter<'_> {
            type Item = $value;

            #[inline]
            fn next(&mut self) -> Option<$value> {
                self.try_next().or_abort()
            }

            fn nth(&mut self, n: usize) -> Option<$value> {
                self.0.skip(n).or_abort();
                self.next()
            }
        }

        impl core::iter::FusedIterator for $iter<'_> {}

        impl Debug for $iter<'_> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($iter)).finish_non_exhaustive()
            }
        }
    };
    (@operator $query:ident, $operator:ident, $trait:ident $method:ident, $assign_trait:ident $assign:ident) => {
        impl<'a, R: Into<$query<'a>>> $assign_trait<R> for $query<'a> {
            #[inline]
            fn $assign(&mut self, other: R) {
                self.0.join(Connective::Operator(Operator::$operator), other.into().0);
            }
        }

        impl<'a, R: Into<$query<'a>>> $trait<R> for $query<'a> {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: R) -> Self {
                self.$assign(other);
                self
            }
        }
    };
}

query!(Query, Iter, u32, RoaringBitmap, RoaringView, Bitmap);
query!(TreemapQuery, TreemapIter, u64, RoaringTreemap, RoaringTreemapView, Treemap);
