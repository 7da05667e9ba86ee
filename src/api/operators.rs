//! The operators, for every mix of operands, by value and by reference.

use alloc::boxed::Box;
use alloc::rc::Rc;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use core::mem;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::{Operand, Query, Set, Stored, View};
use crate::arch::Operator;
use crate::container::OnFailure;
use crate::memory::OrAbort;

impl Set {
    /// An operator that only takes values away asks the query about this set's values alone.
    fn assign_query(&mut self, operator: Operator, query: Query<'_>) {
        match operator {
            Operator::And => *self = (query & &*self).to_set(),
            Operator::AndNot => *self -= (query & &*self).to_set(),
            Operator::Or => *self |= query.to_set(),
            Operator::Xor => *self ^= query.to_set(),
        }
    }
}

/// A left side that is owned is edited in place.
macro_rules! owned_left {
    ($operator:expr, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        impl<R: Operand> $assign_trait<&R> for Set {
            #[inline]
            fn $assign(&mut self, other: &R) {
                self.assign($operator, &other, OnFailure::Discard).or_abort();
            }
        }

        impl<R: Operand> $trait<&R> for Set {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: &R) -> Self {
                self.$assign(other);
                self
            }
        }

        impl $assign_trait<View<'_>> for Set {
            #[inline]
            fn $assign(&mut self, other: View<'_>) {
                self.assign($operator, &other, OnFailure::Discard).or_abort();
            }
        }

        impl $trait<View<'_>> for Set {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: View<'_>) -> Self {
                self.$assign(other);
                self
            }
        }

        impl $assign_trait<Query<'_>> for Set {
            fn $assign(&mut self, query: Query<'_>) {
                self.assign_query($operator, query);
            }
        }

        impl $assign_trait<&Query<'_>> for Set {
            fn $assign(&mut self, query: &Query<'_>) {
                self.assign_query($operator, query.into());
            }
        }

        impl $trait<Query<'_>> for Set {
            type Output = Self;

            fn $method(mut self, query: Query<'_>) -> Self {
                self.$assign(query);
                self
            }
        }

        impl $trait<&Query<'_>> for Set {
            type Output = Self;

            fn $method(mut self, query: &Query<'_>) -> Self {
                self.$assign(query);
                self
            }
        }

        impl $assign_trait for Set {
            #[inline]
            fn $assign(&mut self, mut other: Self) {
                // The larger set has more to reuse.
                if $operator.keeps_right() && other.len() > Set::len(self) {
                    mem::swap(self, &mut other);
                }
                self.$assign(&other);
            }
        }

        impl $trait for Set {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: Self) -> Self {
                self.$assign(other);
                self
            }
        }
    };
}

owned_left!(Operator::And, BitAnd::bitand, BitAndAssign::bitand_assign);
owned_left!(Operator::Or, BitOr::bitor, BitOrAssign::bitor_assign);
owned_left!(Operator::Xor, BitXor::bitxor, BitXorAssign::bitxor_assign);
owned_left!(Operator::AndNot, Sub::sub, SubAssign::sub_assign);

/// A left side that is borrowed for `'a` reuses a right side that is owned, or joins a query. With a
/// view, or with a reference that is listed after it, it gives a new set. The orphan rule allows
/// `Rc` and `Arc` only references to types of ours.
macro_rules! borrowed_left {
    ($operator:expr, $trait:ident::$method:ident for $(
        [$($generics:tt)*] $left:ty => $([$($both:tt)*] $right:ty),*;
    )*) => {$(
        $(impl<'a, $($both)*> $trait<$right> for $left {
            type Output = Set;

            #[inline]
            fn $method(self, other: $right) -> Set {
                Set::combine($operator, &self, &other).or_abort()
            }
        })*

        impl<'a, $($generics)*> $trait<View<'_>> for $left {
            type Output = Set;

            #[inline]
            fn $method(self, other: View<'_>) -> Set {
                Set::combine($operator, &self, &other).or_abort()
            }
        }

        impl<'a, $($generics)*> $trait<Set> for $left {
            type Output = Set;

            #[inline]
            fn $method(self, other: Set) -> Set {
                match $operator {
                    Operator::AndNot => $trait::$method(self, &other),
                    _ => $trait::$method(other, self),
                }
            }
        }

        impl<'a, $($generics)*> $trait<Query<'a>> for $left {
            type Output = Query<'a>;

            #[inline]
            fn $method(self, other: Query<'a>) -> Query<'a> {
                Query::from(self).$method(other)
            }
        }

        impl<'a, $($generics)*> $trait<&Query<'a>> for $left {
            type Output = Query<'a>;

            #[inline]
            fn $method(self, other: &Query<'a>) -> Query<'a> {
                Query::from(self).$method(other)
            }
        }
    )*};
}

borrowed_left!(Operator::And, BitAnd::bitand for
    [] &'a Set => [R: Operand] &R;
    [] View<'a> => [R: Operand] &R;
    [] &View<'a> => [R: Operand] &R;
    [] &'a Box<Set> => [R: Operand] &R;
    [B: AsRef<[u8]>] &'a Stored<B> => [B: AsRef<[u8]>, R: Operand] &R;
    [S: Operand] &'a Rc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
#[cfg(target_has_atomic = "ptr")]
borrowed_left!(Operator::And, BitAnd::bitand for
    [S: Operand] &'a Arc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
if_64_bits!(borrowed_left!(Operator::And, BitAnd::bitand for [] &'a crate::IndexedTreemapView<'_> => [R: Operand] &R;););

borrowed_left!(Operator::Or, BitOr::bitor for
    [] &'a Set => [R: Operand] &R;
    [] View<'a> => [R: Operand] &R;
    [] &View<'a> => [R: Operand] &R;
    [] &'a Box<Set> => [R: Operand] &R;
    [B: AsRef<[u8]>] &'a Stored<B> => [B: AsRef<[u8]>, R: Operand] &R;
    [S: Operand] &'a Rc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
#[cfg(target_has_atomic = "ptr")]
borrowed_left!(Operator::Or, BitOr::bitor for
    [S: Operand] &'a Arc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
if_64_bits!(borrowed_left!(Operator::Or, BitOr::bitor for [] &'a crate::IndexedTreemapView<'_> => [R: Operand] &R;););

borrowed_left!(Operator::Xor, BitXor::bitxor for
    [] &'a Set => [R: Operand] &R;
    [] View<'a> => [R: Operand] &R;
    [] &View<'a> => [R: Operand] &R;
    [] &'a Box<Set> => [R: Operand] &R;
    [B: AsRef<[u8]>] &'a Stored<B> => [B: AsRef<[u8]>, R: Operand] &R;
    [S: Operand] &'a Rc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
#[cfg(target_has_atomic = "ptr")]
borrowed_left!(Operator::Xor, BitXor::bitxor for
    [S: Operand] &'a Arc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
if_64_bits!(borrowed_left!(Operator::Xor, BitXor::bitxor for [] &'a crate::IndexedTreemapView<'_> => [R: Operand] &R;););

borrowed_left!(Operator::AndNot, Sub::sub for
    [] &'a Set => [R: Operand] &R;
    [] View<'a> => [R: Operand] &R;
    [] &View<'a> => [R: Operand] &R;
    [] &'a Box<Set> => [R: Operand] &R;
    [B: AsRef<[u8]>] &'a Stored<B> => [B: AsRef<[u8]>, R: Operand] &R;
    [S: Operand] &'a Rc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
#[cfg(target_has_atomic = "ptr")]
borrowed_left!(Operator::AndNot, Sub::sub for
    [S: Operand] &'a Arc<S> => [S: Operand] &Set, [S: Operand] &View<'_>, [S: Operand, B: AsRef<[u8]>] &Stored<B>;
);
if_64_bits!(borrowed_left!(Operator::AndNot, Sub::sub for [] &'a crate::IndexedTreemapView<'_> => [R: Operand] &R;););
