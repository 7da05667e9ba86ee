//! Whole expressions over sets, evaluated at once, and their iterators. Needs the `alloc` feature.
//!
//! [The guide](crate::guide::query) says when to use one.

// A query is kept as it was written in `expression`. When it is asked, `plan` makes a tree of it,
// which `evaluate` works through chunk by chunk, unless it has a shape that `direct` takes.

#![forbid(unsafe_code)]

mod bitmap;
mod column;
mod costs;
mod direct;
mod evaluate;
mod expression;
mod facets;
mod iter;
mod leaf;
mod number;
mod partial;
mod plan;
mod queue;
pub(crate) mod rank_index;
mod results;
mod terms;
mod treemap;

pub use bitmap::{Iter, Query, RevIter};
pub use number::Number;
pub use treemap::{TreemapIter, TreemapQuery, TreemapRevIter};
