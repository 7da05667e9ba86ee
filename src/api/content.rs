//! What any set or view derives from its values alone: its hash, `roaring`'s `Debug` form, and the
//! sizes of results that are not built.

use core::fmt::{self, Debug, Formatter};
use core::hash::{Hash, Hasher};

use super::{NAME, Operand, Source, This, compare, lookup};
use crate::arch::Operator;

/// `Debug` lists the values of a set that has fewer than this.
const TOO_MANY_TO_LIST: u64 = 16;

impl This<'_> {
    #[inline]
    pub(super) fn result_len(&self, operator: Operator, other: &impl Operand) -> u64 {
        let common = compare::intersection_len(self.parts(), other.parts());
        operator.result_len(self.len(), lookup::len(other.parts()), common)
    }

    #[inline]
    pub(super) fn share_in_common(&self, other: &impl Operand) -> f64 {
        let common = compare::intersection_len(self.parts(), other.parts());
        match Operator::Or.result_len(self.len(), lookup::len(other.parts()), common) {
            0 => 1.0,
            union => common as f64 / union as f64,
        }
    }
}

impl Eq for This<'_> {}

impl Hash for This<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        lookup::hash(self.parts(), state);
    }
}

impl Debug for This<'_> {
    #[inline]
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(NAME)?;
        if let (TOO_MANY_TO_LIST.., Some(min), Some(max)) = (self.len(), self.min(), self.max()) {
            write!(f, "<{} values between {min} and {max}", self.len())?;
            lookup::describe_size(self.parts(), f)?;
            return f.write_str(">");
        }
        f.write_str("<[")?;
        for (index, value) in self.iter().enumerate() {
            write!(f, "{}{value}", if index == 0 { "" } else { ", " })?;
        }
        f.write_str("]>")
    }
}
