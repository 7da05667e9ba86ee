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

/// A left side that is owned is edited in place.
macro_rules! owned_left {
    ($operator:expr, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        owned_left!($operator, $trait::$method, $assign_trait::$assign for [R: Operand] &R, [] View<'_>);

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
    ($operator:expr, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident for $([$($generics:tt)*] $right:ty),*) => {$(
        impl<$($generics)*> $assign_trait<$right> for Set {
            #[inline]
            fn $assign(&mut self, other: $right) {
                self.assign($operator, &other, OnFailure::Discard).or_abort();
            }
        }

        impl<$($generics)*> $trait<$right> for Set {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: $right) -> Self {
                self.$assign(other);
                self
            }
        }
    )*};
}

owned_left!(Operator::And, BitAnd::bitand, BitAndAssign::bitand_assign);
owned_left!(Operator::Or, BitOr::bitor, BitOrAssign::bitor_assign);
owned_left!(Operator::Xor, BitXor::bitxor, BitXorAssign::bitxor_assign);
owned_left!(Operator::AndNot, Sub::sub, SubAssign::sub_assign);

/// A left side that is borrowed for `'a` gives a new set, reuses a right side that is owned, or joins
/// a query. `$right` lists the right sides that are borrowed too.
macro_rules! borrowed_left {
    ($generics:tt $left:ty => $($more:tt $right:ty),*) => {
        borrowed_left!(@operator And, BitAnd::bitand, $generics $left => $($more $right),*);
        borrowed_left!(@operator Or, BitOr::bitor, $generics $left => $($more $right),*);
        borrowed_left!(@operator Xor, BitXor::bitxor, $generics $left => $($more $right),*);
        borrowed_left!(@operator AndNot, Sub::sub, $generics $left => $($more $right),*);
    };
    (@operator $operator:ident, $trait:ident::$method:ident, $generics:tt $left:ty => $($more:tt $right:ty),*) => {
        $(borrowed_left!(@pair $operator, $trait::$method, $generics $more $left, $right);)*
        borrowed_left!(@others $operator, $trait::$method, $generics $left);
    };
    (@pair $operator:ident, $trait:ident::$method:ident, [$($generics:tt)*] [$($more:tt)*] $left:ty, $right:ty) => {
        impl<'a, $($generics)* $($more)*> $trait<$right> for $left {
            type Output = Set;

            #[inline]
            fn $method(self, other: $right) -> Set {
                Set::combine(Operator::$operator, &self, &other).or_abort()
            }
        }
    };
    (@others $operator:ident, $trait:ident::$method:ident, [$($generics:tt)*] $left:ty) => {
        impl<'a, $($generics)*> $trait<Set> for $left {
            type Output = Set;

            #[inline]
            fn $method(self, other: Set) -> Set {
                match Operator::$operator {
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
    };
}

borrowed_left!([] &'a Set => [R: Operand] &R, [] View<'_>);
borrowed_left!([] View<'a> => [R: Operand] &R, [] View<'_>);
borrowed_left!([] &View<'a> => [R: Operand] &R, [] View<'_>);
borrowed_left!([B: AsRef<[u8]>,] &'a Stored<B> => [R: Operand] &R, [] View<'_>);
borrowed_left!([] &'a Box<Set> => [R: Operand] &R, [] View<'_>);
// The orphan rule allows these only a right side of ours.
borrowed_left!([S: Operand,] &'a Rc<S> => [] &Set, [] View<'_>, [] &View<'_>, [B: AsRef<[u8]>] &Stored<B>);
#[cfg(target_has_atomic = "ptr")]
borrowed_left!([S: Operand,] &'a Arc<S> => [] &Set, [] View<'_>, [] &View<'_>, [B: AsRef<[u8]>] &Stored<B>);
if_64_bits!(borrowed_left!([] &'a crate::IndexedTreemapView<'_> => [R: Operand] &R, [] View<'_>););
