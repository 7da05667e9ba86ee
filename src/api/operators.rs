//! The operator traits, for every mix of owned sets and views, by value and by reference.

/// `$owned` must have the methods `combined` and `assign`.
macro_rules! operators {
    ($owned:ty, $view:ty) => {
        operators!($owned, $view, And, BitAnd bitand, BitAndAssign bitand_assign);
        operators!($owned, $view, Or, BitOr bitor, BitOrAssign bitor_assign);
        operators!($owned, $view, Xor, BitXor bitxor, BitXorAssign bitxor_assign);
        operators!($owned, $view, AndNot, Sub sub, SubAssign sub_assign);
    };
    ($owned:ty, $view:ty, $op:ident, $trait:ident $method:ident, $assign_trait:ident $assign:ident) => {
        operators!(@reuse_left $owned, $op, $trait $method, $assign_trait $assign: &$owned, $view, &$view);
        operators!(@borrowed_left $owned, $op, $trait $method, &$owned: &$owned, $view, &$view);
        operators!(@borrowed_left $owned, $op, $trait $method, $view: &$owned, $view, &$view);
        operators!(@borrowed_left $owned, $op, $trait $method, &$view: &$owned, $view, &$view);

        impl core::ops::$assign_trait for $owned {
            fn $assign(&mut self, mut other: Self) {
                use crate::container::{Op, $op};
                // The larger set has more to reuse.
                if $op::IS.keeps_right() && other.len() > self.len() {
                    core::mem::swap(self, &mut other);
                }
                self.assign::<$op>(&other);
            }
        }

        impl core::ops::$trait for $owned {
            type Output = Self;

            fn $method(mut self, other: Self) -> Self {
                core::ops::$assign_trait::$assign(&mut self, other);
                self
            }
        }
    };
    (@reuse_left $owned:ty, $op:ident, $trait:ident $method:ident, $assign_trait:ident $assign:ident: $($right:ty),*) => {$(
        impl core::ops::$assign_trait<$right> for $owned {
            #[inline]
            fn $assign(&mut self, other: $right) {
                self.assign::<crate::container::$op>(&other);
            }
        }

        impl core::ops::$trait<$right> for $owned {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: $right) -> Self {
                self.assign::<crate::container::$op>(&other);
                self
            }
        }
    )*};
    (@borrowed_left $owned:ty, $op:ident, $trait:ident $method:ident, $left:ty: $($right:ty),*) => {
        $(impl core::ops::$trait<$right> for $left {
            type Output = $owned;

            fn $method(self, other: $right) -> $owned {
                <$owned>::combined::<crate::container::$op>(&self, &other)
            }
        })*

        impl core::ops::$trait<$owned> for $left {
            type Output = $owned;

            fn $method(self, mut other: $owned) -> $owned {
                use crate::container::{Op, $op};
                if $op::IS == crate::arch::Operator::AndNot {
                    return <$owned>::combined::<$op>(&self, &other);
                }
                other.assign::<$op>(&self);
                other
            }
        }
    };
}
