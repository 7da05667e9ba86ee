//! What is allocated, and what happens when it cannot be.

#[path = "../common/mod.rs"]
mod common;

mod failures;
mod meter;
mod shrinking;
mod usage;
