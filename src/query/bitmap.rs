//! The query over sets of `u32`.

use super::expression::Expression;
use super::iter::QueryValues;
use super::results;
use crate::RoaringBitmap;
use crate::arch::facing::{BACK, FRONT};
use crate::memory::{AllocError, OrAbort};

// The first line of the examples in `api`, which both widths mount.
macro_rules! import {
    () => {
        "use uproar::{RoaringBitmap as Set, Query};"
    };
}

#[path = "api"]
mod api {
    use super::{Iter as new_iter, RevIter as new_rev_iter};
    use crate::api::width::bitmap::{Operand, Set, Stored, Value, View};

    type Iter<'a> = super::Iter<'a>;
    type RevIter<'a> = super::RevIter<'a>;
    type This<'a> = super::Query<'a>;
    const NAME: &str = "Query";

    mod conversions;
    mod methods;
    mod seeking;
}

#[path = "api"]
mod iter_api {
    use crate::api::width::bitmap::Value;

    type This<'a> = super::Iter<'a>;
    const NAME: &str = "Iter";

    mod iterator;
}

#[path = "api"]
mod rev_iter_api {
    use crate::api::width::bitmap::Value;

    type This<'a> = super::RevIter<'a>;
    const NAME: &str = "RevIter";

    mod iterator;
}

/// An expression over sets of `u32`, views and ranges. Nothing is computed until it is asked for.
///
/// The operators `&`, `|`, `^` and `-` take anything that converts into a query on their right. A
/// query is evaluated one chunk of 65536 values at a time, through the whole expression, and orders
/// its operands itself. It may be as wide and as deeply nested as memory allows. Needs the `alloc` feature.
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

/// The values of a [`Query`], in rising order.
#[derive(Clone)]
pub struct Iter<'a>(QueryValues<'a, FRONT>);

/// The values of a [`Query`], in falling order.
#[derive(Clone)]
pub struct RevIter<'a>(QueryValues<'a, BACK>);

/// # Building the set
impl Query<'_> {
    /// The values, as a set. A container that passes through unchanged is shared, not copied.
    ///
    /// ```
    /// assert_eq!(uproar::Query::range(3..5).to_bitmap().to_vec(), [3, 4]);
    /// ```
    #[inline]
    #[must_use]
    pub fn to_bitmap(&self) -> RoaringBitmap {
        self.try_to_bitmap().or_abort()
    }

    /// As [`to_bitmap`](Self::to_bitmap).
    ///
    /// ```
    /// assert_eq!(uproar::Query::range(3..5).try_to_bitmap(), Ok([3, 4].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built.
    #[inline]
    pub fn try_to_bitmap(&self) -> Result<RoaringBitmap, AllocError> {
        results::bitmap(&self.0)
    }

    pub(crate) fn to_set(&self) -> RoaringBitmap {
        self.to_bitmap()
    }
}
