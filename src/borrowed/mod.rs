//! Everything that only looks at a set, written once for owned sets and views.
//!
//! [`bitmap`] and [`treemap`] are twins: a file in one does for `u32` what its namesake does for
//! `u64`. The files beside them serve both widths.

#![deny(unsafe_code)]

pub mod bitmap;
#[allow(unsafe_code)]
mod buffer;
mod decode;
mod gaps;
pub mod pointers;
mod ranges;
pub mod sparse;
mod statistics;
pub mod treemap;
mod values;

pub use crate::arch::facing::{BACK, FRONT};
pub use decode::{Decode, Nth, Value};
pub use gaps::Gaps;
pub use ranges::Ranges;
pub use statistics::{Statistics, TreemapStatistics};
pub use values::Values;
