//! The methods and traits of a query of either width.

#![allow(
    clippy::unnecessary_cast,
    clippy::useless_conversion,
    reason = "`Value` is `u64` in one width only"
)]

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::ops::{
    BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, RangeBounds, Sub, SubAssign,
};

use super::{Iter, NAME, RevIter, Set, This, Value, new_iter, new_rev_iter};
use crate::api::bounds::inclusive;
use crate::arch::Operator;
use crate::many::AnySet;
use crate::memory::{AllocError, List, OrAbort};
use crate::query::expression::{Connective, Expression, Step};
use crate::query::facets::{self, Facet};
use crate::query::iter::QueryValues;
use crate::query::{Number, column, results};

const EVERYTHING: Step<'static> = Step::Range { first: 0, last: Value::MAX as u64 };

/// # Building a query
///
/// A query also converts from a view, and from a set or a stored set: borrowed, by value or in an `Arc`. It
/// grows by `&`, `|`, `^` and `-`. If memory runs out meanwhile, the query keeps the error until it is asked for an answer.
impl<'a> This<'a> {
    /// The values that are in every part. With no parts, that is every value.
    ///
    /// ```
    #[doc = import!()]
    /// let sets = [Set::from([1, 2]), Set::from([2, 3])];
    /// assert!(Query::all(&sets).iter().eq([2]));
    /// ```
    #[cfg_attr(for_speed, inline)]
    pub fn all<I: IntoIterator<Item: Into<Self>>>(parts: I) -> Self {
        let and = Connective::Operator(Operator::And);
        Self(Expression::fold(and, EVERYTHING, Self::expressions(parts)))
    }

    /// The values that are in any part. With no parts, there are none.
    ///
    /// ```
    #[doc = import!()]
    /// let sets = [Set::from([1, 2]), Set::from([2, 3])];
    /// assert!(Query::any(&sets).iter().eq([1, 2, 3]));
    /// ```
    #[cfg_attr(for_speed, inline)]
    pub fn any<I: IntoIterator<Item: Into<Self>>>(parts: I) -> Self {
        Self::at_least(1, parts)
    }

    /// The values that are in at least `k` parts. With `k` of 0, that is every value.
    ///
    /// ```
    #[doc = import!()]
    /// let votes = [Set::from([1, 2, 3]), Set::from([2, 3]), Set::from([3, 4])];
    /// assert!(Query::at_least(2, &votes).iter().eq([2, 3]));
    /// ```
    #[inline]
    pub fn at_least<I: IntoIterator<Item: Into<Self>>>(k: usize, parts: I) -> Self {
        Self(Expression::at_least(k, EVERYTHING, Self::expressions(parts)))
    }

    /// Every value in the range, at no cost in memory. An empty or reversed range has none.
    ///
    /// ```
    #[doc = import!()]
    /// let deleted = Set::from([11]);
    /// assert!((Query::range(10..13) - &deleted).iter().eq([10, 12]));
    /// ```
    pub fn range<R: RangeBounds<Value>>(bounds: R) -> Self {
        let range =
            |(first, last): (Value, Value)| Step::Range { first: first.into(), last: last.into() };
        Self(Expression::of(inclusive(bounds).map_or(Step::Nothing, range)))
    }

    #[inline]
    pub(crate) fn of(set: AnySet<'a>) -> Self {
        Self(Expression::of(Step::Set(set)))
    }

    #[cfg_attr(for_speed, inline)]
    fn expressions<I: IntoIterator<Item: Into<Self>>>(
        parts: I,
    ) -> impl Iterator<Item = Expression<'a>> {
        parts.into_iter().map(|part| part.into().0)
    }
}

/// # A range over a column
impl<'a> This<'a> {
    /// The rows `i` whose `column[i]` is within the bounds. Rows past the column's end do not match.
    ///
    /// The column stays yours, so there is no index to build or update. It is read last, and only at
    /// the rows that the rest of the query has left. Empty or reversed bounds match nothing. NaN is
    /// within no bounds, not even `..`, and −0 equals 0.
    ///
    /// ```
    #[doc = import!()]
    /// let (prices, in_stock) = ([9.5, 20.0, 35.0, f32::NAN], Set::from([0, 2, 3]));
    /// assert!((Query::matching(&prices, 10.0..50.0) & &in_stock).iter().eq([2]));
    /// ```
    ///
    /// # Panics
    /// If the column has more rows than there are values of this width.
    #[track_caller]
    pub fn matching<T: Number, R: RangeBounds<T>>(column: &'a [T], bounds: R) -> Self {
        Self::matching_from(0, column, bounds)
    }

    /// As [`matching`](Self::matching), for a piece of a column whose first value is that of `first_row`.
    /// [`any`](Self::any) joins the pieces, which may start and end anywhere.
    ///
    /// ```
    #[doc = import!()]
    /// let segments = [(0, [5, 20, 7]), (1000, [30, 1, 12])];
    /// let pieces = segments.iter().map(|(first, prices)| Query::matching_from(*first, prices, 10..));
    /// assert!(Query::any(pieces).iter().eq([1, 1000, 1002]));
    /// ```
    ///
    /// # Panics
    /// If the last row would be past the greatest value of this width.
    #[track_caller]
    pub fn matching_from<T: Number, R: RangeBounds<T>>(
        first_row: Value,
        column: &'a [T],
        bounds: R,
    ) -> Self {
        let (rows, bits) = (u128::from(first_row) + column.len() as u128, Value::BITS);
        assert!(rows <= 1 << bits, "a column has at most 2^{bits} rows, but this one has {rows}");
        let column = column::matching(first_row.into(), column, bounds);
        Self(column.map_or(Expression::of(Step::Nothing), Expression::matching))
    }
}

/// # Asking
impl<'a> This<'a> {
    /// The number of values. All 2^64 count as `u64::MAX`.
    ///
    /// It counts chunk by chunk, but [may build a set](crate::guide::query#memory) for some shapes.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5, 9]);
    /// assert_eq!((Query::range(2..) & &set).len(), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn len(&self) -> u64 {
        self.try_len().or_abort()
    }

    /// As [`len`](Self::len).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::from(&Set::from([1, 5])).try_len(), Ok(2));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    #[inline]
    pub fn try_len(&self) -> Result<u64, AllocError> {
        results::len::<Set>(&self.0)
    }

    /// Whether there are no values. It stops at the first chunk that has any.
    ///
    /// ```
    #[doc = import!()]
    /// assert!((Query::range(10..) & &Set::from([1, 5])).is_empty());
    /// ```
    #[inline]
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.try_is_empty().or_abort()
    }

    /// As [`is_empty`](Self::is_empty).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::from(&Set::from([1, 5])).try_is_empty(), Ok(false));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    #[inline]
    pub fn try_is_empty(&self) -> Result<bool, AllocError> {
        results::count(&self.0, 1).map(|count| count == 0)
    }

    /// The least value, if there is any. It stops at the first chunk from that end that has one.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!((Query::range(2..9) & Set::from([1, 5, 7, 9])).min(), Some(5));
    /// ```
    #[must_use]
    pub fn min(&self) -> Option<Value> {
        self.try_min().or_abort()
    }

    /// As [`min`](Self::min).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::range(5..8).try_min(), Ok(Some(5)));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    pub fn try_min(&self) -> Result<Option<Value>, AllocError> {
        self.try_iter()?.try_next()
    }

    /// The greatest value, if there is any. It stops at the first chunk from that end that has one.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!((Query::range(2..9) & Set::from([1, 5, 7, 9])).max(), Some(7));
    /// ```
    #[must_use]
    pub fn max(&self) -> Option<Value> {
        self.try_max().or_abort()
    }

    /// As [`max`](Self::max).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::range(5..8).try_max(), Ok(Some(7)));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    pub fn try_max(&self) -> Result<Option<Value>, AllocError> {
        self.try_iter_rev()?.try_next()
    }

    /// For each of the sets, how many of the query's values it has: the numbers beside a search page's
    /// facets. The query is evaluated once, and not built.
    ///
    /// The sets are operands of this width, or else queries, such as a column's price bands. To mix the two,
    /// convert all into queries. For several that are more than a plain set, this query's set is
    /// [built after all](crate::guide::query#memory).
    ///
    /// ```
    #[doc = import!()]
    /// let colours = [Set::from([1, 4, 9]), Set::from([2, 3])];
    /// assert_eq!(Query::range(3..).intersection_lens(&colours), [2, 1]);
    /// let bands = [Query::range(..4), Query::range(4..)];
    /// assert_eq!(Query::from(&colours[0]).intersection_lens(bands), [1, 2]);
    /// ```
    #[inline]
    #[must_use]
    pub fn intersection_lens<I: IntoIterator<Item: Facet<Value>>>(&self, sets: I) -> Vec<u64> {
        self.try_intersection_lens(sets).or_abort()
    }

    /// As [`intersection_lens`](Self::intersection_lens).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::range(3..).try_intersection_lens([Set::from([2, 3])]), Ok(vec![1]));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    pub fn try_intersection_lens<I: IntoIterator<Item: Facet<Value>>>(
        &self,
        sets: I,
    ) -> Result<Vec<u64>, AllocError> {
        let sets = List::collect(sets)?;
        facets::intersection_lens::<Set>(&self.0, sets.iter().map(Facet::counted))
            .map(List::into_vec)
    }

    /// Whether `value` is among the values. It looks once at each operand, and allocates nothing.
    ///
    /// ```
    #[doc = import!()]
    /// let deleted = Set::from([3]);
    /// let live = Query::range(..5) - &deleted;
    /// assert!(live.contains(4) && !live.contains(3));
    /// ```
    #[inline]
    #[must_use]
    pub fn contains(&self, value: Value) -> bool {
        self.try_contains(value).or_abort()
    }

    /// As [`contains`](Self::contains).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::from(&Set::from([1, 5])).try_contains(5), Ok(true));
    /// ```
    ///
    /// # Errors
    /// If memory ran out while the query was built.
    #[inline]
    pub fn try_contains(&self, value: Value) -> Result<bool, AllocError> {
        Ok(self.0.steps()?.contains(value.into()))
    }

    /// The values, in rising order. A chunk is evaluated only when its values are reached.
    ///
    /// ```
    #[doc = import!()]
    /// let deleted = Set::from([1]);
    /// assert!((Query::range(..) - &deleted).iter().take(3).eq([0, 2, 3]));
    /// ```
    #[inline]
    #[must_use]
    pub fn iter(&self) -> Iter<'a> {
        self.try_iter().or_abort()
    }

    /// As [`iter`](Self::iter).
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([5]);
    /// assert_eq!(Query::from(&set).try_iter().unwrap().try_next(), Ok(Some(5)));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    #[inline]
    pub fn try_iter(&self) -> Result<Iter<'a>, AllocError> {
        QueryValues::new(&self.0).map(new_iter)
    }

    /// The values, in falling order, and as lazily: the newest rows cost only their own chunks.
    ///
    /// ```
    #[doc = import!()]
    /// let deleted = Set::from([98]);
    /// assert!((Query::range(..100) - &deleted).iter_rev().take(2).eq([99, 97]));
    /// ```
    #[inline]
    #[must_use]
    pub fn iter_rev(&self) -> RevIter<'a> {
        self.try_iter_rev().or_abort()
    }

    /// As [`iter_rev`](Self::iter_rev).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Query::range(..5).try_iter_rev().unwrap().try_next(), Ok(Some(4)));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    #[inline]
    pub fn try_iter_rev(&self) -> Result<RevIter<'a>, AllocError> {
        QueryValues::new(&self.0).map(new_rev_iter)
    }

    /// Overwrites `bytes` with a plain bitmap, as Arrow has them: bit `i % 8` of byte `i / 8` tells
    /// whether `offset + i` is among the values. Only that window is evaluated.
    ///
    /// ```
    #[doc = import!()]
    /// let (deleted, mut mask) = (Set::from([11]), [0; 1]);
    /// (Query::range(..14) - &deleted).copy_to_lsb0_bytes(10, &mut mask);
    /// assert_eq!(mask, [0b1101]);
    /// ```
    #[inline]
    pub fn copy_to_lsb0_bytes(&self, offset: Value, bytes: &mut [u8]) {
        self.try_copy_to_lsb0_bytes(offset, bytes).or_abort();
    }

    /// As [`copy_to_lsb0_bytes`](Self::copy_to_lsb0_bytes).
    ///
    /// ```
    #[doc = import!()]
    /// let mut mask = [0; 1];
    /// Query::range(1..3).try_copy_to_lsb0_bytes(0, &mut mask).unwrap();
    /// assert_eq!(mask, [0b110]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built. `bytes` may then lack some values.
    #[inline]
    pub fn try_copy_to_lsb0_bytes(
        &self,
        offset: Value,
        bytes: &mut [u8],
    ) -> Result<(), AllocError> {
        results::copy_to_lsb0_bytes(&self.0, offset.into(), bytes)
    }
}

impl Debug for This<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{NAME}<{:?}>", self.0)
    }
}

impl<'a> IntoIterator for &This<'a> {
    type Item = Value;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for This<'a> {
    type Item = Value;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

macro_rules! operator {
    ($operator:expr, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        impl<'a, R: Into<This<'a>>> $assign_trait<R> for This<'a> {
            #[inline]
            fn $assign(&mut self, other: R) {
                self.0.join(Connective::Operator($operator), other.into().0);
            }
        }

        impl<'a, R: Into<This<'a>>> $trait<R> for This<'a> {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: R) -> Self {
                self.$assign(other);
                self
            }
        }
    };
}

operator!(Operator::And, BitAnd::bitand, BitAndAssign::bitand_assign);
operator!(Operator::Or, BitOr::bitor, BitOrAssign::bitor_assign);
operator!(Operator::Xor, BitXor::bitxor, BitXorAssign::bitxor_assign);
operator!(Operator::AndNot, Sub::sub, SubAssign::sub_assign);
