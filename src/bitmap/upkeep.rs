//! Container forms, memory use and self-checks.

use super::RoaringBitmap;
use crate::container::Container;
use crate::format::payload::{Spelling, validate};
use crate::memory::{AllocError, OrAbort};

impl RoaringBitmap {
    /// Gives every container its smallest form, which may be runs, and frees spare room. Tells
    /// whether any form changed. Linear in the size of the set.
    ///
    /// ```
    /// let mut set: uproar::RoaringBitmap = (0..50_000).collect();
    /// assert!(set.optimize());
    /// assert_eq!(set.serialized_size(), 15);
    /// ```
    pub fn optimize(&mut self) -> bool {
        self.try_optimize().or_abort()
    }

    /// As [`optimize`](Self::optimize).
    ///
    /// # Errors
    /// If memory runs out. The set keeps its values, and some containers may have been converted.
    pub fn try_optimize(&mut self) -> Result<bool, AllocError> {
        let changed = self.convert_each(Container::optimize)?;
        self.try_shrink_to_fit()?;
        Ok(changed)
    }

    /// Turns every run container into an array or a bitset, as readers from before run containers
    /// need. Tells whether there was any.
    pub fn remove_run_compression(&mut self) -> bool {
        self.convert_each(Container::remove_runs).or_abort()
    }

    fn convert_each(
        &mut self,
        convert: fn(&mut Container) -> Result<bool, AllocError>,
    ) -> Result<bool, AllocError> {
        self.spine
            .entries_mut()
            .1
            .iter_mut()
            .try_fold(false, |changed, container| Ok(convert(container)? | changed))
    }

    /// Frees spare room, except in containers that are shared with another set.
    pub fn shrink_to_fit(&mut self) {
        self.try_shrink_to_fit().or_abort();
    }

    /// As [`shrink_to_fit`](Self::shrink_to_fit), which allocates to move data to smaller blocks.
    ///
    /// # Errors
    /// If memory runs out. The set keeps its values.
    pub fn try_shrink_to_fit(&mut self) -> Result<(), AllocError> {
        self.spine.entries_mut().1.iter_mut().try_for_each(Container::shrink_to_fit)?;
        self.spine.shrink_to_fit()
    }

    /// The bytes that the set holds from the allocator, spare room included. A container that is
    /// shared counts in full for each set that has it. Linear in the number of containers.
    pub fn heap_size(&self) -> usize {
        self.spine.heap_size()
            + self.spine.entries().1.iter().map(Container::heap_size).sum::<usize>()
    }

    /// Checks the set's invariants, for tests. No use of the safe API can break them.
    ///
    /// # Errors
    /// Names the first that is broken.
    pub fn internal_validate(&self) -> Result<(), &'static str> {
        let (keys, containers) = self.spine.entries();
        if !keys.is_sorted_by(|a, b| a.get() < b.get()) {
            return Err("keys do not strictly rise");
        }
        for container in containers {
            container.check_form()?;
            if validate(container.chunk(), 0).map_err(|error| error.kind().description())?
                == Spelling::Seamed
            {
                return Err("two runs touch");
            }
        }
        let total: u64 = containers.iter().map(|container| u64::from(container.len())).sum();
        if total == self.len { Ok(()) } else { Err("the cached length is wrong") }
    }
}
