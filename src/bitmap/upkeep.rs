//! Container forms, memory use and self-checks, in either form of set.

use super::form::{LARGE, MOST_SPARSE, are_sparse, count_chunks};
use super::{RoaringBitmap, Storage};
use crate::borrowed::sparse::{CHUNK_BITS, groups};
use crate::container::Container;
use crate::memory::AllocError;

impl RoaringBitmap {
    /// Makes containers of the values if some would be smaller as runs.
    pub(crate) fn prepare_for_runs(&mut self) -> Result<(), AllocError> {
        match &self.0 {
            Storage::Sparse(values) if values.find_runs(0).is_some() => {
                self.make_chunked().map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Calls `convert` on each container, and tells whether it changed any.
    #[inline]
    pub(crate) fn convert_each(
        &mut self,
        convert: impl Fn(&mut Container) -> Result<bool, AllocError>,
    ) -> Result<bool, AllocError> {
        if let Storage::Chunked(set) = &mut self.0 { set.convert_each(convert) } else { Ok(false) }
    }

    pub(crate) fn shrink(&mut self) -> Result<(), AllocError> {
        if matches!(&self.0, Storage::Sparse(values) if !are_sparse(values)) {
            self.make_chunked()?;
        }
        self.choose_form();
        match &mut self.0 {
            Storage::Chunked(set) => set.shrink(),
            Storage::Sparse(values) => values.shrink_to_fit(),
        }
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        match &self.0 {
            Storage::Chunked(set) => set.allocated_bytes(),
            Storage::Sparse(values) => values.heap_size(),
        }
    }

    pub(super) fn check_invariants(&self) -> Result<(), &'static str> {
        match &self.0 {
            Storage::Chunked(set) => set.check_invariants(),
            Storage::Sparse(values) if count_chunks(values).is_none() => {
                Err("values do not strictly rise")
            }
            Storage::Sparse(values) => {
                let is_crowded = groups::<CHUNK_BITS, _>(values).any(|chunk| chunk.len() > LARGE);
                if is_crowded || values.len() > MOST_SPARSE {
                    Err("a sparse set has too many values")
                } else {
                    Ok(())
                }
            }
        }
    }
}
