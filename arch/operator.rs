//! What a kernel is asked to compute.

#![forbid(unsafe_code)]

use core::ops::{BitAnd, BitOr, BitXor, Not};

/// A set operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    And,
    Or,
    Xor,
    AndNot,
}

impl Operator {
    /// Whether values that only the left side has are in the result.
    #[inline(always)]
    pub const fn keeps_left(self) -> bool {
        !matches!(self, Self::And)
    }

    /// Whether values that only the right side has are in the result.
    #[inline(always)]
    pub const fn keeps_right(self) -> bool {
        matches!(self, Self::Or | Self::Xor)
    }

    /// Whether values that both sides have are in the result.
    #[inline(always)]
    pub const fn keeps_common(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }

    #[inline(always)]
    pub fn on_bits<T>(self, a: T, b: T) -> T
    where
        T: BitAnd<Output = T> + BitOr<Output = T> + BitXor<Output = T> + Not<Output = T>,
    {
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::AndNot => a & !b,
        }
    }

    /// The size of the result, from the sizes of both sides and of their intersection.
    #[inline(always)]
    pub const fn result_len(self, left: u64, right: u64, common: u64) -> u64 {
        match self {
            Self::And => common,
            Self::Or => left + (right - common),
            Self::Xor => (left - common) + (right - common),
            Self::AndNot => left - common,
        }
    }
}

/// Which values of an array a filter kernel keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// Those that the other side has.
    Present,
    /// Those that the other side lacks.
    Absent,
    /// None: it only counts those that the other side has, and ignores its output slice.
    CountOnly,
}

impl Keep {
    #[inline(always)]
    pub const fn writes(self) -> bool {
        !matches!(self, Self::CountOnly)
    }

    #[inline(always)]
    pub const fn wants(self, present: bool) -> bool {
        present != matches!(self, Self::Absent)
    }
}
