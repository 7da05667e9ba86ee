//! The parts of the public API that several types have in common, written and documented once.
//!
//! The macros hold no logic: each method forwards to a generic function in `set` or `wide`.

#![forbid(unsafe_code)]

pub mod bounds;
#[macro_use]
mod bytes;
#[macro_use]
mod iterators;
#[macro_use]
mod operators;
#[macro_use]
mod queries;
