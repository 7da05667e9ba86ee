//! uproar, with the API of `roaring` 0.10.12. uproar's `docs/migration.md` says how to use this.
//!
//! That version never writes a run container, and codecs rely on it. So its sets are types of their
//! own here, which hold uproar's and spell any runs out as they are written. A Cargo feature could not
//! do that, as it would reach every other user of uproar in the same tree.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[macro_use]
#[path = "../../shared/set.rs"]
mod set;
#[macro_use]
#[path = "../../shared/multi_ops.rs"]
mod multi_ops;
#[macro_use]
mod iterator;

pub mod bitmap;
#[path = "../../shared/habits.rs"]
mod habits;
pub mod treemap;
mod without_runs;

use core::fmt::{self, Display, Formatter};

pub use bitmap::RoaringBitmap;
pub use multi_ops::MultiOps;
pub use treemap::RoaringTreemap;

/// Values that had to rise strictly did not.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NonSortedIntegers {
    valid_until: u64,
}

impl NonSortedIntegers {
    fn of(error: uproar::NonSortedIntegers) -> Self {
        Self { valid_until: error.valid_until() }
    }

    /// How many values were in order.
    pub fn valid_until(&self) -> u64 {
        self.valid_until
    }
}

impl Display for NonSortedIntegers {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "only the first {} values strictly rise", self.valid_until)
    }
}

impl core::error::Error for NonSortedIntegers {}
