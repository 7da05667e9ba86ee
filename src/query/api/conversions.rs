//! What converts into a query of either width.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;

use super::{Operand, Set, Stored, This, Value, View};
use crate::borrowed::pointers::Pointer;
#[cfg(target_has_atomic = "ptr")]
use crate::query::expression::Expression;
use crate::query::facets::{Counted, Facet};

impl<'a> From<&'a Set> for This<'a> {
    #[inline]
    fn from(set: &'a Set) -> Self {
        Self::of(set.into())
    }
}

impl<'a> From<View<'a>> for This<'a> {
    #[inline]
    fn from(view: View<'a>) -> Self {
        Self::of(view.into())
    }
}

impl<'a> From<&View<'a>> for This<'a> {
    #[inline]
    fn from(view: &View<'a>) -> Self {
        Self::from(*view)
    }
}

impl<'a, B: AsRef<[u8]>> From<&'a Stored<B>> for This<'a> {
    #[inline]
    fn from(stored: &'a Stored<B>) -> Self {
        Self::from(stored.view())
    }
}

impl<'a, P: Pointer<Target: Operand>> From<&'a P> for This<'a> {
    #[inline]
    fn from(pointer: &'a P) -> Self {
        P::Target::query(pointer)
    }
}

impl<'a> From<&This<'a>> for This<'a> {
    fn from(query: &This<'a>) -> Self {
        Self(query.0.copy())
    }
}

/// The query owns the set, and shares it with its clones and iterators.
#[cfg(target_has_atomic = "ptr")]
impl From<Set> for This<'_> {
    fn from(set: Set) -> Self {
        Self(Expression::owning(set, Operand::any_set))
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<B: AsRef<[u8]> + Send + Sync + 'static> From<Stored<B>> for This<'_> {
    fn from(stored: Stored<B>) -> Self {
        Self(Expression::owning(stored, Operand::any_set))
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<S: Operand + Send + Sync + 'static> From<Arc<S>> for This<'_> {
    fn from(shared: Arc<S>) -> Self {
        Self(Expression::owning(shared, Operand::any_set))
    }
}

impl<S: Operand> Facet<Value> for S {
    #[inline]
    fn counted(&self) -> Counted<'_> {
        Counted::Set(self.any_set())
    }
}

impl Facet<Value> for This<'_> {
    fn counted(&self) -> Counted<'_> {
        Counted::of(&self.0)
    }
}

impl Facet<Value> for &This<'_> {
    fn counted(&self) -> Counted<'_> {
        Counted::of(&self.0)
    }
}
