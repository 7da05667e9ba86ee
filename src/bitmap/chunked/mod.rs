//! A set in the chunked form: a container for each key.

mod build;
mod combine;
mod edit;
mod slots;
mod upkeep;

pub use edit::RangeEdit;
pub use slots::Slots;

use crate::arch::Le16;
use crate::container::Container;
use crate::memory::Spine;

// As in `Spine`, the order leaves room for the sparse form.
#[repr(C)]
pub struct Chunked {
    pub(super) len: u64,
    pub(super) spine: Spine<Le16, Container>,
}

impl Chunked {
    #[inline(always)]
    pub const fn new() -> Self {
        Self { spine: Spine::new(), len: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}
