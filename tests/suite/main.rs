//! The public API's tests, as one program so that it links once.

#[path = "../common/mod.rs"]
mod common;

#[macro_use]
mod lookups;

mod algebra;
mod backends;
mod buckets;
mod bulk;
mod bytes;
mod compatibility;
mod conformance;
mod edits;
mod huge_ranges;
mod interop;
mod matching;
mod no_surprise_runs;
mod odd_views;
mod operands;
mod owned_operands;
mod panics;
mod pitfalls;
mod query;
mod ranges;
mod rank_index;
mod refusals;
mod segments;
mod serde;
mod sparse;
mod stored;
mod streams;
mod treemap;
mod views;
