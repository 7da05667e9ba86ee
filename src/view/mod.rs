//! Sets that are queried where their serialized bytes lie, and their iterators.
//!
//! Views never allocate, and are there even without the `alloc` feature.

#![forbid(unsafe_code)]

mod narrow;
mod wide;

pub use narrow::{Iter, RoaringView};
pub use wide::{BitmapIter, RoaringTreemapView, TreemapIter};
