//! The methods that compare a view with any set or view.

use super::{Operand, Source, This, compare};
use crate::arch::Operator;

/// # Comparing
///
/// The other side may be a view or an owned set.
impl This<'_> {
    /// Whether the two sets have no value in common.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([3]);
    /// assert!(set.is_disjoint(&other));
    /// ```
    #[inline]
    #[must_use]
    pub fn is_disjoint(&self, other: &impl Operand) -> bool {
        compare::is_disjoint(self.parts(), other.parts())
    }

    /// Whether `other` has every value of this set.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([1, 2, 3]);
    /// assert!(set.is_subset(&other));
    /// ```
    #[inline]
    #[must_use]
    pub fn is_subset(&self, other: &impl Operand) -> bool {
        compare::is_subset(self.parts(), other.parts())
    }

    /// Whether this set has every value of `other`.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([2]);
    /// assert!(set.is_superset(&other));
    /// ```
    #[inline]
    #[must_use]
    pub fn is_superset(&self, other: &impl Operand) -> bool {
        compare::is_subset(other.parts(), self.parts())
    }

    /// The length of `self & other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([2, 3]);
    /// assert_eq!(set.intersection_len(&other), 1);
    /// ```
    #[inline]
    #[must_use]
    pub fn intersection_len(&self, other: &impl Operand) -> u64 {
        compare::intersection_len(self.parts(), other.parts())
    }

    /// The length of `self | other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([2, 3]);
    /// assert_eq!(set.union_len(&other), 3);
    /// ```
    #[inline]
    #[must_use]
    pub fn union_len(&self, other: &impl Operand) -> u64 {
        self.result_len(Operator::Or, other)
    }

    /// The length of `self - other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([2, 3]);
    /// assert_eq!(set.difference_len(&other), 1);
    /// ```
    #[inline]
    #[must_use]
    pub fn difference_len(&self, other: &impl Operand) -> u64 {
        self.result_len(Operator::AndNot, other)
    }

    /// The length of `self ^ other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([2, 3]);
    /// assert_eq!(set.symmetric_difference_len(&other), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn symmetric_difference_len(&self, other: &impl Operand) -> u64 {
        self.result_len(Operator::Xor, other)
    }

    /// The length of the intersection over that of the union: from 0 for disjoint sets to 1 for equal
    /// ones, including two empty ones.
    ///
    /// ```
    #[doc = import!()]
    #[doc = let_set!(set = [1, 2])]
    /// let other = Set::from([2, 3, 4]);
    /// assert_eq!(set.jaccard_index(&other), 0.25);
    /// ```
    #[inline]
    #[must_use]
    pub fn jaccard_index(&self, other: &impl Operand) -> f64 {
        self.share_in_common(other)
    }
}

impl<S: Operand> PartialEq<S> for This<'_> {
    #[inline]
    fn eq(&self, other: &S) -> bool {
        compare::equal(self.parts(), other.parts())
    }
}
