//! The operators, for every mix of owned sets and views, by value and by reference.

use core::mem;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::{Set, View};
use crate::arch::Operator;
use crate::container::OnFailure;
use crate::memory::OrAbort;

/// A left side that is owned is edited in place.
macro_rules! owned_left {
    ($operator:expr, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        owned_left!($operator, $trait::$method, $assign_trait::$assign for &Set, View<'_>, &View<'_>);

        impl $assign_trait for Set {
            #[inline]
            fn $assign(&mut self, mut other: Self) {
                // The larger set has more to reuse.
                if $operator.keeps_right() && other.len() > self.len() {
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
    ($operator:expr, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident for $($right:ty),*) => {$(
        impl $assign_trait<$right> for Set {
            #[inline]
            fn $assign(&mut self, other: $right) {
                self.assign($operator, &other, OnFailure::Discard).or_abort();
            }
        }

        impl $trait<$right> for Set {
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

/// A left side that is borrowed gives a new set, or reuses a right side that is owned.
macro_rules! borrowed_left {
    ($operator:expr, $trait:ident::$method:ident) => {
        borrowed_left!($operator, $trait::$method, &Set => &Set, View<'_>, &View<'_>);
        borrowed_left!($operator, $trait::$method, View<'_> => &Set, View<'_>, &View<'_>);
        borrowed_left!($operator, $trait::$method, &View<'_> => &Set, View<'_>, &View<'_>);
    };
    ($operator:expr, $trait:ident::$method:ident, $left:ty => $($right:ty),*) => {
        $(impl $trait<$right> for $left {
            type Output = Set;

            #[inline]
            fn $method(self, other: $right) -> Set {
                Set::combine($operator, &self, &other).or_abort()
            }
        })*

        impl $trait<Set> for $left {
            type Output = Set;

            #[inline]
            fn $method(self, other: Set) -> Set {
                match $operator {
                    Operator::AndNot => $trait::$method(self, &other),
                    _ => $trait::$method(other, self),
                }
            }
        }
    };
}

borrowed_left!(Operator::And, BitAnd::bitand);
borrowed_left!(Operator::Or, BitOr::bitor);
borrowed_left!(Operator::Xor, BitXor::bitxor);
borrowed_left!(Operator::AndNot, Sub::sub);
