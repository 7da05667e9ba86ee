//! The methods that compare two owned sets.

use super::{Set, Source, compare};
use crate::arch::Operator;

/// # Comparing
///
/// These take `&Self`, as `roaring`'s do, so that an argument such as `&values.collect()` or a `&Box`
/// of a set still compiles. A view's methods take any operand, so to compare with a view, put it
/// first: `view.intersection_len(&set)`, or `view == set`.
impl Set {
    /// Whether the two sets have no value in common.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([3]));
    /// assert!(set.is_disjoint(&other));
    /// ```
    #[inline]
    #[must_use]
    pub fn is_disjoint(&self, other: &Self) -> bool {
        compare::is_disjoint(self.parts(), other.parts())
    }

    /// Whether `other` has every value of this set.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([1, 2, 3]));
    /// assert!(set.is_subset(&other));
    /// ```
    #[inline]
    #[must_use]
    pub fn is_subset(&self, other: &Self) -> bool {
        compare::is_subset(self.parts(), other.parts())
    }

    /// Whether this set has every value of `other`.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([2]));
    /// assert!(set.is_superset(&other));
    /// ```
    #[inline]
    #[must_use]
    pub fn is_superset(&self, other: &Self) -> bool {
        compare::is_subset(other.parts(), self.parts())
    }

    /// The length of `self & other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(set.intersection_len(&other), 1);
    /// ```
    #[inline]
    #[must_use]
    pub fn intersection_len(&self, other: &Self) -> u64 {
        compare::intersection_len(self.parts(), other.parts())
    }

    /// The length of `self | other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(set.union_len(&other), 3);
    /// ```
    #[inline]
    #[must_use]
    pub fn union_len(&self, other: &Self) -> u64 {
        self.result_len(Operator::Or, other)
    }

    /// The length of `self - other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(set.difference_len(&other), 1);
    /// ```
    #[inline]
    #[must_use]
    pub fn difference_len(&self, other: &Self) -> u64 {
        self.result_len(Operator::AndNot, other)
    }

    /// The length of `self ^ other`, found without building it.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([2, 3]));
    /// assert_eq!(set.symmetric_difference_len(&other), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn symmetric_difference_len(&self, other: &Self) -> u64 {
        self.result_len(Operator::Xor, other)
    }

    /// The length of the intersection over that of the union: from 0 for disjoint sets to 1 for equal
    /// ones, including two empty ones.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, other) = (Set::from([1, 2]), Set::from([2, 3, 4]));
    /// assert_eq!(set.jaccard_index(&other), 0.25);
    /// ```
    #[inline]
    #[must_use]
    pub fn jaccard_index(&self, other: &Self) -> f64 {
        self.share_in_common(other)
    }
}

impl PartialEq for Set {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        compare::equal(self.parts(), other.parts())
    }
}
