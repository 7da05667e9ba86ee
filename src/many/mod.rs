//! The way through the chunks of many sets, for `MultiOps`, `at_least` and queries alike.
//!
//! A [`Cursor`] goes through the chunks of any set, of either width. A
//! [`Queue`](crate::bulk::queue::Queue) groups the cursors that are at one key, an
//! [`Accumulator`](crate::container::Accumulator) combines their chunks, and a [`Collector`] makes a
//! set of the results. `merge` joins those four for a plain list of sets, and `query` for an expression, in which a
//! [`Pool`] stands for a long list of sparse sets.

#![forbid(unsafe_code)]

mod any_set;
mod collect;
mod cursor;
pub mod merge;
mod pool;

pub use any_set::AnySet;
pub use collect::{Collect, Collector};
pub use cursor::{Cursor, NextChunk};
pub use pool::Pool;
