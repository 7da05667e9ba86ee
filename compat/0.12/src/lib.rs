//! uproar, under the name of `roaring` 0.12. Its `docs/migration.md` says how to use this.
//!
//! All but the set of `u64` is uproar's own.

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

#[path = "../../shared/habits.rs"]
mod habits;
#[path = "../../shared/treemap.rs"]
pub mod treemap;
#[path = "../../shared/unwrapped.rs"]
mod unwrapped;

pub use multi_ops::MultiOps;
pub use treemap::RoaringTreemap;
pub use uproar::*;
