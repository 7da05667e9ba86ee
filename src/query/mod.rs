//! Whole expressions over sets, evaluated at once, and their iterators. Needs the `alloc` feature.
//!
//! [The guide](crate::guide::query) says when to use one.

// A query is kept as it was written, in `expression`. When it is asked, `plan` makes a tree of it. In
// that, `search` finds the next key that can have values, and `evaluate` works out which they are.

#![deny(unsafe_code)]

mod bitmap;
mod candidates;
mod column;
mod costs;
mod evaluate;
mod expression;
mod facets;
mod iter;
mod many_way;
mod number;
mod owners;
mod plan;
pub(crate) mod rank_index;
mod results;
mod search;
mod treemap;

pub use bitmap::{Iter, Query, RevIter};
pub use number::Number;
pub use treemap::{TreemapIter, TreemapQuery, TreemapRevIter};
