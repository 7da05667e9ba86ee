//! Sets that are queried where their serialized bytes lie, and their iterators.
//!
//! Views never allocate, and are there even without the `alloc` feature. Only the optional index of
//! a 64-bit view needs it.

#![deny(unsafe_code)]

mod bitmap;
mod byte_range;
mod stored;
mod treemap;

// After `treemap`, so that the page of that view opens with its own methods.
#[cfg(feature = "alloc")]
mod indexed;
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
mod indexed_stored;
#[cfg(feature = "alloc")]
mod key_guide;

pub use bitmap::{Iter, RoaringView};
pub use byte_range::ByteRange;
#[cfg(feature = "alloc")]
pub(crate) use indexed::IndexedBuckets;
#[cfg(feature = "alloc")]
pub use indexed::{IndexedIter, IndexedTreemapView};
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
pub use indexed_stored::IndexedStoredTreemap;
pub use stored::{StoredBitmap, StoredTreemap};
pub use treemap::{BitmapIter, RoaringTreemapView, TreemapIter};
