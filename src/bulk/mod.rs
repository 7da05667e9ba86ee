//! What is done to many values or many sets at once, for both widths.

#![forbid(unsafe_code)]

pub mod queue;
pub mod radix_sort;
pub mod sets;
mod sorted;
pub mod values;

pub use sorted::{Sorted, merged};
