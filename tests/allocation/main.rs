//! What is allocated, and what happens when it cannot be.

#[path = "../common/mod.rs"]
mod common;

mod failures;
mod huge_ranges;
mod meter;
mod shrinking;
mod usage;
