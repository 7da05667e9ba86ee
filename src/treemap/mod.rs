//! The owned set of `u64`, and its iterators. Needs the `alloc` feature.

#![forbid(unsafe_code)]

mod api;
mod buckets;
mod build;
mod combine;
mod edit;
mod io;
mod iter;
mod many;
mod singles;
mod sink;
mod slots;
mod tree;
mod upkeep;
mod wide;

pub use iter::{BitmapIter, IntoIter, Iter};

use tree::Tree;

/// A compressed set of `u64`.
///
/// Values that share their high 32 bits share a bucket, which is a [`RoaringBitmap`](crate::RoaringBitmap), and a B+ tree
/// holds the buckets. Operations on one value take O(log n) in the number of buckets. The operators
/// work as for `RoaringBitmap`, with [views](crate::RoaringTreemapView) too. It needs the `alloc`
/// feature, and is `Send` and `Sync`.
///
/// # The cost of a huge range
/// A full bucket takes 1.2 MB, so a range costs that much memory, and the time to write it, for
/// every 2^32 values: 300 MB for 2^40 values, and 77 GB for 2^48. Adding or flipping more than
/// memory holds aborts, as does [`full`](Self::full). Removing or querying a range costs only as
/// much as the buckets that exist.
///
/// ```
/// use uproar::RoaringTreemap;
///
/// let row = |file: u64, position: u64| file << 32 | position;
/// let mut deleted = RoaringTreemap::from([row(7, 1), row(9, 4)]);
/// deleted.insert_range(row(7, 100)..row(7, 200));
///
/// assert_eq!(deleted.len(), 102);
/// assert_eq!(deleted.next_value(row(8, 0)), Some(row(9, 4)));
/// assert!(deleted.bitmaps().map(|(file, rows)| (file, rows.len())).eq([(7, 101), (9, 1)]));
/// ```
pub struct RoaringTreemap {
    /// No bucket is empty.
    tree: Tree,
    len: u64,
}

impl RoaringTreemap {
    const EMPTY: Self = Self { tree: Tree::new(), len: 0 };
}
