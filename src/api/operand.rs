//! The trait of all that can stand where a set is read.

#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
use alloc::sync::Arc;
#[cfg(feature = "alloc")]
use alloc::{borrow::Cow, boxed::Box, rc::Rc};
use core::fmt::Debug;
use core::iter::FusedIterator;

#[cfg(feature = "alloc")]
use super::{Query, Set, SetIter};
use super::{Source, Stored, Value, View, ViewIter, lookup};
#[cfg(feature = "alloc")]
use crate::many::AnySet;
use crate::operand::AnyOperand;

/// Any set of this width: an owned one, a view, a stored one, or a reference, `Box`, `Cow`, `Rc` or `Arc` of one.
///
/// Operators, counts, many-way operations and queries take any mix of them. The trait is sealed.
/// Signatures that both widths share show it as `Operand`.
///
/// ```
#[doc = import!()]
///
/// fn median(set: &impl Operand) -> Option<u64> {
///     set.select((set.len() / 2) as _).map(u64::from)
/// }
///
/// let set = Set::from([2, 3, 7]);
/// let bytes = set.to_bytes();
/// assert_eq!(median(&View::new(&bytes).unwrap()), Some(3));
/// assert_eq!(median(&std::sync::Arc::new(set)), Some(3));
/// ```
#[diagnostic::on_unimplemented(message = "`{Self}` is not a set or a view of the same width")]
pub trait Operand: Source + AnyOperand<Member = Value> {
    /// The type that the set's own `iter` returns.
    type Iter<'s>: DoubleEndedIterator<Item = Value>
        + ExactSizeIterator
        + FusedIterator
        + Clone
        + Debug
    where
        Self: 's;

    /// The number of values. O(1).
    #[inline]
    #[must_use]
    fn len(&self) -> u64 {
        lookup::len(self.parts())
    }

    /// Whether there are no values.
    #[inline]
    #[must_use]
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `value` is in the set.
    #[cfg_attr(for_speed, inline(always))]
    #[must_use]
    fn contains(&self, value: Value) -> bool {
        lookup::contains(self.parts(), value)
    }

    /// The least value, if there is any.
    #[inline]
    #[must_use]
    fn min(&self) -> Option<Value> {
        lookup::min(self.parts())
    }

    /// The greatest value, if there is any.
    #[inline]
    #[must_use]
    fn max(&self) -> Option<Value> {
        lookup::max(self.parts())
    }

    /// How many values are at most `value`.
    #[inline]
    #[must_use]
    fn rank(&self, value: Value) -> u64 {
        lookup::rank(self.parts(), value)
    }

    /// The value that has `n` values below it, or `None` if `n >= len()`.
    #[inline]
    #[must_use]
    fn select(&self, n: Value) -> Option<Value> {
        lookup::select(self.parts(), n)
    }

    /// The values, in rising order.
    #[must_use]
    fn iter(&self) -> Self::Iter<'_>;

    /// A query of just this set, to build on. Needs the `alloc` feature.
    ///
    /// ```
    #[doc = import!()]
    /// let (red, small) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!((red.query() & &small).len(), 1);
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn query(&self) -> Query<'_> {
        Query::of(self.any_set())
    }

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    fn any_set(&self) -> AnySet<'_>;
}

#[cfg(feature = "alloc")]
impl AnyOperand for Set {
    type Member = Value;
}

#[cfg(feature = "alloc")]
impl Operand for Set {
    type Iter<'s> = SetIter<'s>;

    #[inline]
    fn iter(&self) -> SetIter<'_> {
        self.iter()
    }

    #[inline]
    fn any_set(&self) -> AnySet<'_> {
        self.into()
    }
}

impl AnyOperand for View<'_> {
    type Member = Value;
}

impl<'a> Operand for View<'a> {
    type Iter<'s>
        = ViewIter<'a>
    where
        Self: 's;

    #[inline]
    fn iter(&self) -> ViewIter<'a> {
        self.iter()
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn any_set(&self) -> AnySet<'_> {
        (*self).into()
    }
}

impl<B> AnyOperand for Stored<B> {
    type Member = Value;
}

impl<B: AsRef<[u8]>> Operand for Stored<B> {
    type Iter<'s>
        = ViewIter<'s>
    where
        Self: 's;

    #[inline]
    fn iter(&self) -> ViewIter<'_> {
        self.view().iter()
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn any_set(&self) -> AnySet<'_> {
        self.view().into()
    }
}

/// With `$borrow`, the iterator lives as long as if the method had been called on the set itself.
macro_rules! pointer {
    ($pointer:ty $(where $bound:path)?, $borrow:lifetime $(, $outer:lifetime)?) => {
        impl<$($outer,)? S: Operand $(+ $bound)?> Operand for $pointer {
            type Iter<'s> = S::Iter<$borrow> where Self: 's;

            #[inline]
            fn iter(&self) -> Self::Iter<'_> {
                S::iter(self)
            }

            #[cfg(feature = "alloc")]
            #[inline]
            fn any_set(&self) -> AnySet<'_> {
                S::any_set(self)
            }
        }
    };
}

pointer!(&'a S, 'a, 'a);
#[cfg(feature = "alloc")]
pointer!(Box<S>, 's);
#[cfg(feature = "alloc")]
pointer!(Cow<'_, S> where Clone, 's);
#[cfg(feature = "alloc")]
pointer!(Rc<S>, 's);
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
pointer!(Arc<S>, 's);
