//! The methods that combine any number of sets.

use super::{Operand, Set, lookup};
use crate::arch::Operator;
use crate::bulk::sets::{Fold, try_fold};
use crate::container::OnFailure;
use crate::many::merge::{Operands, merge_into};
use crate::memory::{AllocError, List};

/// # Combining many sets
///
/// [`MultiOps`](crate::MultiOps) has the ordinary unions and intersections.
impl Set {
    /// The values that are in at least `k` of the sets, or views.
    ///
    /// With `k` of 1 that is their union, and with `k` of 0 it is [`full`](Self::full). It counts chunk
    /// by chunk, in time linear in the size of the input, times log `k`.
    ///
    /// ```
    #[doc = import!()]
    /// let votes = [Set::from([1, 2, 3]), Set::from([2, 3]), Set::from([3, 4])];
    /// assert_eq!(Set::at_least(2, &votes).to_vec(), [2, 3]);
    /// ```
    #[inline]
    #[must_use]
    pub fn at_least<I: IntoIterator<Item: Operand>>(k: usize, sets: I) -> Self {
        Self::or_panic(Self::try_at_least(k, sets))
    }

    /// As [`at_least`](Self::at_least).
    ///
    /// ```
    #[doc = import!()]
    /// let votes = [Set::from([1, 2, 3]), Set::from([2, 3]), Set::from([3, 4])];
    /// assert_eq!(Set::try_at_least(3, &votes), Ok(Set::from([3])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out, or if `k` is 0 for sets of `u64`.
    #[inline]
    pub fn try_at_least<I: IntoIterator<Item: Operand>>(
        k: usize,
        sets: I,
    ) -> Result<Self, AllocError> {
        let mut all = Self::new();
        match k {
            0 => all.try_insert_range(..).map(|_| all),
            1 => Self::try_union_many(sets),
            _ => {
                let (sets, mut operands) = (List::collect(sets)?, Operands::default());
                operands.add(sets.iter().map(Operand::any_set))?;
                operands.count(k, &mut all).map(|()| all)
            }
        }
    }

    /// [`MultiOps::union`](crate::MultiOps::union) of any number of sets, or of views.
    ///
    /// ```
    #[doc = import!()]
    /// let sets = [Set::from([1, 2]), Set::from([2, 3])];
    /// assert_eq!(Set::try_union_many(&sets), Ok(Set::from([1, 2, 3])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_union_many<I: IntoIterator<Item: Operand>>(sets: I) -> Result<Self, AllocError> {
        try_fold(Operator::Or, sets.into_iter())
    }

    /// [`MultiOps::intersection`](crate::MultiOps::intersection) of any number of sets, or of views.
    ///
    /// ```
    #[doc = import!()]
    /// let sets = [Set::from([1, 2]), Set::from([2, 3])];
    /// assert_eq!(Set::try_intersection_many(&sets), Ok(Set::from([2])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_intersection_many<I: IntoIterator<Item: Operand>>(
        sets: I,
    ) -> Result<Self, AllocError> {
        try_fold(Operator::And, sets.into_iter())
    }

    /// [`MultiOps::difference`](crate::MultiOps::difference) of any number of sets, or of views.
    ///
    /// ```
    #[doc = import!()]
    /// let sets = [Set::from([1, 2]), Set::from([2, 3])];
    /// assert_eq!(Set::try_difference_many(&sets), Ok(Set::from([1])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_difference_many<I: IntoIterator<Item: Operand>>(
        sets: I,
    ) -> Result<Self, AllocError> {
        try_fold(Operator::AndNot, sets.into_iter())
    }

    /// [`MultiOps::symmetric_difference`](crate::MultiOps::symmetric_difference) of any number of sets, or of views.
    ///
    /// ```
    #[doc = import!()]
    /// let sets = [Set::from([1, 2]), Set::from([2, 3])];
    /// assert_eq!(Set::try_symmetric_difference_many(&sets), Ok(Set::from([1, 3])));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_symmetric_difference_many<I: IntoIterator<Item: Operand>>(
        sets: I,
    ) -> Result<Self, AllocError> {
        try_fold(Operator::Xor, sets.into_iter())
    }
}

impl<S: Operand> Fold<S> for Set {
    fn len_of(set: &S) -> u64 {
        lookup::len(set.parts())
    }

    fn has_values(&self) -> bool {
        !self.is_empty()
    }

    #[inline]
    fn start_with_pair(&mut self, operator: Operator, a: &S, b: &S) -> Result<(), AllocError> {
        self.fill_with_pair(operator, a, b)
    }

    #[inline]
    fn apply(&mut self, operator: Operator, set: &S) -> Result<(), AllocError> {
        self.assign(operator, set, OnFailure::Discard)
    }

    #[inline]
    fn apply_merged(&mut self, operator: Operator, sets: &[S]) -> Result<(), AllocError> {
        merge_into(self, operator, sets.iter().map(Operand::any_set))
    }
}
