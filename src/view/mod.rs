//! Sets that are queried where their serialized bytes lie, and their iterators.
//!
//! Views never allocate, and are there even without the `alloc` feature. Only the optional index of
//! a 64-bit view needs it.

#![forbid(unsafe_code)]

mod bitmap;
mod stored;
mod treemap;

// After `treemap`, so that the page of that view opens with its own methods.
#[cfg(feature = "alloc")]
mod indexed;
#[cfg(feature = "alloc")]
mod key_guide;

pub use bitmap::{Iter, RoaringView};
#[cfg(feature = "alloc")]
pub(crate) use indexed::IndexedBuckets;
#[cfg(feature = "alloc")]
pub use indexed::{IndexedIter, IndexedTreemapView};
pub use stored::{StoredBitmap, StoredTreemap};
pub use treemap::{BitmapIter, RoaringTreemapView, TreemapIter};
