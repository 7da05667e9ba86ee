//! What is done to many values or many sets at once, for both widths.

#![forbid(unsafe_code)]

pub mod queue;
mod radix_sort;
pub mod sets;
pub mod values;
