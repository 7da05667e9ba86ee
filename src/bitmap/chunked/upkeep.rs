//! Container forms, memory use and self-checks.

use super::Chunked;
use crate::container::Container;
use crate::format::payload::{Spelling, validate};
use crate::memory::AllocError;

impl Chunked {
    /// Calls `convert` on each container, and tells whether it changed any.
    #[inline]
    pub fn convert_each(
        &mut self,
        convert: impl Fn(&mut Container) -> Result<bool, AllocError>,
    ) -> Result<bool, AllocError> {
        self.spine
            .slots_mut()
            .iter_mut()
            .try_fold(false, |changed, container| Ok(convert(container)? | changed))
    }

    pub fn shrink(&mut self) -> Result<(), AllocError> {
        self.spine.slots_mut().iter_mut().try_for_each(Container::shrink_to_fit)?;
        self.spine.shrink_to_fit()
    }

    pub fn allocated_bytes(&self) -> usize {
        self.spine.heap_size() + self.spine.slots().iter().map(Container::heap_size).sum::<usize>()
    }

    pub fn check_invariants(&self) -> Result<(), &'static str> {
        let (keys, containers) = self.spine.entries();
        if !keys.is_sorted_by(|a, b| a.get() < b.get()) {
            return Err("keys do not strictly rise");
        }
        for container in containers {
            container.check_form()?;
            if validate(container.chunk(), 0).map_err(|error| error.kind().description())?
                == Spelling::TouchingRuns
            {
                return Err("two runs touch");
            }
        }
        let total: u64 = containers.iter().map(|container| u64::from(container.len())).sum();
        if total == self.len { Ok(()) } else { Err("the cached length is wrong") }
    }
}
