//! The parts of the public API that several types have in common, written and documented once.
//!
//! The macros hold no logic: each method forwards to `borrowed`, or to a private method that both
//! owned sets have under one name.

#![forbid(unsafe_code)]

pub mod bounds;
pub mod error;
#[cfg(feature = "alloc")]
pub mod multi_ops;
#[macro_use]
mod bytes;
#[macro_use]
mod edits;
#[macro_use]
mod iterators;
#[macro_use]
mod operators;
#[macro_use]
mod owned;
#[macro_use]
mod lookups;
