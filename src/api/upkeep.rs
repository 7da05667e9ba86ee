//! The methods that change or inspect how an owned set is stored.

use super::Set;
use crate::container::Container;
use crate::memory::{AllocError, OrAbort};

/// # Storage
///
/// None of these changes the values, even if it fails.
impl Set {
    /// Gives every container its smallest form, which may be runs, and frees spare room. Tells whether
    /// any form changed. Linear in the size of the set.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from_iter(0..50_000);
    /// assert!(set.optimize());
    /// assert!(set.serialized_size() < 30);
    /// ```
    #[inline]
    pub fn optimize(&mut self) -> bool {
        self.try_optimize().or_abort()
    }

    /// As [`optimize`](Self::optimize).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from_iter(0..50_000).try_optimize(), Ok(true));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. Some containers may have been converted.
    #[inline]
    pub fn try_optimize(&mut self) -> Result<bool, AllocError> {
        self.prepare_for_runs()?;
        let changed = self.convert_each(Container::optimize)?;
        self.shrink().map(|()| changed)
    }

    /// Turns every run container into an array or a bitset, as readers from before run containers
    /// need. Tells whether there was any.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::new();
    /// set.insert_range(0..100);
    /// assert!(set.remove_run_compression());
    /// assert_eq!(set.statistics().n_run_containers, 0);
    /// ```
    #[inline]
    pub fn remove_run_compression(&mut self) -> bool {
        self.try_remove_run_compression().or_abort()
    }

    /// As [`remove_run_compression`](Self::remove_run_compression).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from([1, 5]).try_remove_run_compression(), Ok(false));
    /// ```
    ///
    /// # Errors
    /// If memory runs out. Some containers may have been converted.
    #[inline]
    pub fn try_remove_run_compression(&mut self) -> Result<bool, AllocError> {
        self.convert_each(Container::remove_runs)
    }

    /// Frees spare room, except in containers that are shared with another set. It allocates, to move
    /// data to smaller blocks.
    ///
    /// ```
    #[doc = import!()]
    /// let mut set = Set::from_iter(0..1000);
    /// set.remove_range(600..);
    /// let before = set.heap_size();
    /// set.shrink_to_fit();
    /// assert!(set.heap_size() < before);
    /// ```
    #[inline]
    pub fn shrink_to_fit(&mut self) {
        self.try_shrink_to_fit().or_abort()
    }

    /// As [`shrink_to_fit`](Self::shrink_to_fit).
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from_iter(0..1000).try_shrink_to_fit(), Ok(()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_shrink_to_fit(&mut self) -> Result<(), AllocError> {
        self.shrink()
    }

    /// The bytes that the set holds from the allocator, spare room included. A container that is
    /// shared counts in full for each set that has it. Linear in the number of containers.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::new().heap_size(), 0);
    /// assert!(Set::from_iter(0..1000).heap_size() >= 2000);
    /// ```
    #[inline]
    #[must_use]
    pub fn heap_size(&self) -> usize {
        self.allocated_bytes()
    }

    /// Checks the set's invariants, for tests. No use of the safe API can break them.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::from([1, 5]).internal_validate(), Ok(()));
    /// ```
    ///
    /// # Errors
    /// Names the first that is broken.
    pub fn internal_validate(&self) -> Result<(), &'static str> {
        self.check_invariants()
    }
}
