//! The operators, for every mix of owned sets and views, and their fallible forms.

/// `$owned` must have the methods `combine`, `assign`, and `fill_with_pair` and its kin.
macro_rules! operator_methods {
    ($width:ident, $owned:ident, $operand:ident) => {
        impl $owned {
            operator_methods!(@each $owned, $operand, Or "|" "[1, 2, 3]" try_union try_union_with try_union_many union);
            operator_methods!(@each $owned, $operand, And "&" "[2]" try_intersection try_intersection_with try_intersection_many intersection);
            operator_methods!(@each $owned, $operand, AndNot "-" "[1]" try_difference try_difference_with try_difference_many difference);
            operator_methods!(@each $owned, $operand, Xor "^" "[1, 3]"
                try_symmetric_difference try_symmetric_difference_with try_symmetric_difference_many symmetric_difference);

            twins! {
                /// The values that are in at least `k` of the sets, or views.
                ///
                /// With `k` of 1 that is their union, and with `k` of 0 it is [`full`](Self::full). It
                /// counts chunk by chunk, in time linear in the size of the input, times log `k`.
                #[doc = example!($owned:
                    "let votes: [Set; 3] = [[1, 2, 3].into(), [2, 3].into(), [3, 4].into()];"
                    "assert_eq!(Set::at_least(2, &votes).to_vec(), [2, 3]);"
                    "assert_eq!(Set::try_at_least(3, &votes)?.to_vec(), [3]);")]
                fn at_least[I: IntoIterator<Item: crate::$operand>](k: usize, sets: I) -> Self;
                fn try_at_least {
                    let mut all = Self::new();
                    match k {
                        0 => all.try_insert_range(..).map(|_| all),
                        1 => Self::try_union_many(sets),
                        _ => all.fill_with_threshold(k, crate::memory::List::collect(sets)?.iter()).map(|()| all),
                    }
                }
            }
        }

        impl<S: crate::$operand> crate::bulk::sets::Fold<S> for $owned {
            fn len_of(set: &S) -> u64 {
                crate::borrowed::$width::lookup::len(set.parts())
            }

            fn has_values(&self) -> bool {
                !self.is_empty()
            }

            #[inline]
            fn start_with_merged(&mut self, operator: crate::arch::Operator, sets: &[S]) -> Result<(), AllocError> {
                self.fill_with_merged(operator, sets.iter())
            }

            #[inline]
            fn start_with_pair(&mut self, operator: crate::arch::Operator, a: &S, b: &S) -> Result<(), AllocError> {
                self.fill_with_pair(operator, a, b)
            }

            #[inline]
            fn apply(&mut self, operator: crate::arch::Operator, set: &S) -> Result<(), AllocError> {
                self.assign(operator, set, crate::container::OnFailure::Discard)
            }

            #[inline(never)]
            fn apply_merged(&mut self, operator: crate::arch::Operator, sets: &[S]) -> Result<(), AllocError> {
                let mut merged = Self::new();
                merged.fill_with_merged(operator, sets.iter())?;
                self.assign(operator, &merged, crate::container::OnFailure::Discard)
            }
        }
    };
    (@each $owned:ident, $operand:ident, $operator:ident $sign:literal $result:literal $new:ident $with:ident $many:ident $multi:ident) => {
        #[doc = concat!("`self ", $sign, " other`, where `other` is a set or a view.")]
        #[doc = operator_methods!(@example $owned, $result, concat!("let set = a.", stringify!($new), "(&b)?;"))]
        #[inline]
        pub fn $new(&self, other: &impl crate::$operand) -> Result<Self, AllocError> {
            Self::combine(crate::arch::Operator::$operator, self, other)
        }

        #[doc = concat!("`self ", $sign, "= other`, where `other` is a set or a view.")]
        #[doc = operator_methods!(@example $owned, $result, concat!("let mut set = a;\nset.", stringify!($with), "(&b)?;"))]
        /// The set is then valid, but may be part of the way there: each value is present or absent
        /// as it was before, or as in the result.
        #[doc = concat!("[`", stringify!($new), "`](Self::", stringify!($new), ") leaves it unchanged.")]
        #[inline]
        pub fn $with(&mut self, other: &impl crate::$operand) -> Result<(), AllocError> {
            self.assign(crate::arch::Operator::$operator, other, crate::container::OnFailure::Keep)
        }

        #[doc = concat!("[`MultiOps::", stringify!($multi), "`](crate::MultiOps::", stringify!($multi), ") of any number of sets, or of views.")]
        #[doc = operator_methods!(@example $owned, $result, concat!("let set = ", stringify!($owned), "::", stringify!($many), "([a, b])?;"))]
        pub fn $many<I: IntoIterator<Item: crate::$operand>>(sets: I) -> Result<Self, AllocError> {
            crate::bulk::sets::try_fold(crate::arch::Operator::$operator, sets.into_iter())
        }
    };
    (@example $owned:ident, $result:literal, $call:expr) => {
        concat!(
            "\n```\n# use uproar::", stringify!($owned), ";\nlet (a, b) = (", stringify!($owned), "::from([1, 2]), ",
            stringify!($owned), "::from([2, 3]));\n", $call, "\nassert_eq!(set.to_vec(), ", $result,
            ");\n# Ok::<(), uproar::AllocError>(())\n```\n\n# Errors\nIf memory runs out."
        )
    };
}

macro_rules! operators {
    ($owned:ty, $view:ty) => {
        use crate::arch::Operator;
        use crate::container::OnFailure;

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
            #[inline]
            fn $assign(&mut self, mut other: Self) {
                // The larger set has more to reuse.
                if Operator::$op.keeps_right() && other.len() > self.len() {
                    core::mem::swap(self, &mut other);
                }
                core::ops::$assign_trait::$assign(self, &other);
            }
        }

        impl core::ops::$trait for $owned {
            type Output = Self;

            #[inline]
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
                self.assign(Operator::$op, &other, OnFailure::Discard).or_abort();
            }
        }

        impl core::ops::$trait<$right> for $owned {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: $right) -> Self {
                core::ops::$assign_trait::$assign(&mut self, other);
                self
            }
        }
    )*};
    (@borrowed_left $owned:ty, $op:ident, $trait:ident $method:ident, $left:ty: $($right:ty),*) => {
        $(impl core::ops::$trait<$right> for $left {
            type Output = $owned;

            #[inline]
            fn $method(self, other: $right) -> $owned {
                <$owned>::combine(Operator::$op, &self, &other).or_abort()
            }
        })*

        impl core::ops::$trait<$owned> for $left {
            type Output = $owned;

            #[inline]
            fn $method(self, other: $owned) -> $owned {
                match Operator::$op {
                    Operator::AndNot => core::ops::$trait::$method(self, &other),
                    _ => core::ops::$trait::$method(other, self),
                }
            }
        }
    };
}
