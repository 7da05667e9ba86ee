//! The query over sets of `u64`.

use super::expression::Expression;
use super::iter::QueryValues;
use super::results;
use crate::arch::facing::{BACK, FRONT};
use crate::many::AnySet;
use crate::memory::AllocError;
use crate::{IndexedTreemapView, RoaringTreemap};

// The first line of the examples in `api`, which both widths mount.
macro_rules! import {
    () => {
        "use uproar::{RoaringTreemap as Set, TreemapQuery as Query};"
    };
}

#[path = "api"]
mod api {
    use super::{TreemapIter as new_iter, TreemapRevIter as new_rev_iter};
    use crate::api::width::treemap::{Operand, Set, Stored, Value, View};

    type Iter<'a> = super::TreemapIter<'a>;
    type RevIter<'a> = super::TreemapRevIter<'a>;
    type This<'a> = super::TreemapQuery<'a>;
    const NAME: &str = "TreemapQuery";

    mod conversions;
    mod methods;
    mod seeking;
}

#[path = "api"]
mod iter_api {
    use crate::api::width::treemap::Value;

    type This<'a> = super::TreemapIter<'a>;
    const NAME: &str = "TreemapIter";

    mod iterator;
}

#[path = "api"]
mod rev_iter_api {
    use crate::api::width::treemap::Value;

    type This<'a> = super::TreemapRevIter<'a>;
    const NAME: &str = "TreemapRevIter";

    mod iterator;
}

/// As [`Query`](crate::Query), over sets of `u64`. Needs the `alloc` feature.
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

/// The values of a [`TreemapQuery`], in rising order.
#[derive(Clone)]
pub struct TreemapIter<'a>(QueryValues<'a, FRONT>);

/// The values of a [`TreemapQuery`], in falling order.
#[derive(Clone)]
pub struct TreemapRevIter<'a>(QueryValues<'a, BACK>);

impl<'a> From<&'a IndexedTreemapView<'_>> for TreemapQuery<'a> {
    #[inline]
    fn from(view: &'a IndexedTreemapView<'_>) -> Self {
        Self::of(AnySet::Indexed(view))
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<'a> From<&'a crate::IndexedStoredTreemap> for TreemapQuery<'a> {
    fn from(stored: &'a crate::IndexedStoredTreemap) -> Self {
        stored.view().into()
    }
}

#[cfg(target_has_atomic = "ptr")]
impl From<crate::IndexedStoredTreemap> for TreemapQuery<'_> {
    fn from(stored: crate::IndexedStoredTreemap) -> Self {
        Self(Expression::owning(stored, crate::TreemapOperand::any_set))
    }
}

/// # Building the set
impl TreemapQuery<'_> {
    /// The values, as a set. A container that passes through unchanged is shared, not copied.
    ///
    /// ```
    /// assert_eq!(uproar::TreemapQuery::range(3..5).to_treemap().to_vec(), [3, 4]);
    /// ```
    ///
    /// # Panics
    /// If ranges give it more than 2^56 values.
    #[inline]
    #[must_use]
    pub fn to_treemap(&self) -> RoaringTreemap {
        RoaringTreemap::or_panic(self.try_to_treemap())
    }

    /// As [`to_treemap`](Self::to_treemap).
    ///
    /// ```
    /// assert_eq!(uproar::TreemapQuery::range(3..5).try_to_treemap(), Ok([3, 4].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or did while the query was built, or if ranges give it more than 2^56 values.
    #[inline]
    pub fn try_to_treemap(&self) -> Result<RoaringTreemap, AllocError> {
        results::check_limit(&self.0).and_then(|()| results::collect(&self.0))
    }

    pub(crate) fn to_set(&self) -> RoaringTreemap {
        self.to_treemap()
    }
}
