//! The fallible forms of the operators.

use super::{Operand, Set};
use crate::arch::Operator;
use crate::container::OnFailure;
use crate::memory::AllocError;

/// # Combining two sets
///
/// The operators `&`, `|`, `^` and `-` are the usual way. These are their forms that survive running
/// out of memory. Those that make a new set leave both operands as they were.
impl Set {
    /// `self | other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let (a, b) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(a.try_union(&b), Ok(Set::from([1, 2, 3])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_union(&self, other: &impl Operand) -> Result<Self, AllocError> {
        Self::combine(Operator::Or, self, other)
    }

    /// `self |= other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 2]);
    /// set.try_union_with(&Set::from([2, 3])).unwrap();
    /// assert_eq!(set.to_vec(), [1, 2, 3]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then valid, and each value is present or absent as it was
    /// before, or as in the result.
    #[inline]
    pub fn try_union_with(&mut self, other: &impl Operand) -> Result<(), AllocError> {
        self.assign(Operator::Or, other, OnFailure::Keep)
    }

    /// `self & other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let (a, b) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(a.try_intersection(&b), Ok(Set::from([2])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_intersection(&self, other: &impl Operand) -> Result<Self, AllocError> {
        Self::combine(Operator::And, self, other)
    }

    /// `self &= other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 2]);
    /// set.try_intersection_with(&Set::from([2, 3])).unwrap();
    /// assert_eq!(set.to_vec(), [2]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then valid, and each value is present or absent as it was
    /// before, or as in the result.
    #[inline]
    pub fn try_intersection_with(&mut self, other: &impl Operand) -> Result<(), AllocError> {
        self.assign(Operator::And, other, OnFailure::Keep)
    }

    /// `self - other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let (a, b) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(a.try_difference(&b), Ok(Set::from([1])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_difference(&self, other: &impl Operand) -> Result<Self, AllocError> {
        Self::combine(Operator::AndNot, self, other)
    }

    /// `self -= other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 2]);
    /// set.try_difference_with(&Set::from([2, 3])).unwrap();
    /// assert_eq!(set.to_vec(), [1]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then valid, and each value is present or absent as it was
    /// before, or as in the result.
    #[inline]
    pub fn try_difference_with(&mut self, other: &impl Operand) -> Result<(), AllocError> {
        self.assign(Operator::AndNot, other, OnFailure::Keep)
    }

    /// `self ^ other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let (a, b) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(a.try_symmetric_difference(&b), Ok(Set::from([1, 3])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_symmetric_difference(&self, other: &impl Operand) -> Result<Self, AllocError> {
        Self::combine(Operator::Xor, self, other)
    }

    /// `self ^= other`, where `other` is a set or a view.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from([1, 2]);
    /// set.try_symmetric_difference_with(&Set::from([2, 3])).unwrap();
    /// assert_eq!(set.to_vec(), [1, 3]);
    /// ```
    ///
    /// # Errors
    /// If memory runs out. The set is then valid, and each value is present or absent as it was
    /// before, or as in the result.
    #[inline]
    pub fn try_symmetric_difference_with(
        &mut self,
        other: &impl Operand,
    ) -> Result<(), AllocError> {
        self.assign(Operator::Xor, other, OnFailure::Keep)
    }
}
