//! The public API's tests, as one program so that it links once.

#[path = "../common/mod.rs"]
mod common;

#[macro_use]
mod reads;

mod algebra;
mod backends;
mod bulk;
mod bytes;
mod compatibility;
mod conformance;
mod pitfalls;
mod refusals;
mod streams;
mod treemap;
mod views;
