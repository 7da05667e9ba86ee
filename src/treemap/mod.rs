//! The owned set of `u64`, and its iterators. Needs the `alloc` feature.

#![forbid(unsafe_code)]

mod api;
mod bucket;
mod buckets;
mod build;
mod combine;
mod edit;
mod full;
mod io;
mod iter;
mod pack;
mod packing;
mod slots;
mod tree;
mod upkeep;

pub(crate) use bucket::Bucket;
pub use buckets::BitmapIter;
pub(crate) use iter::LentBuckets;
pub use iter::{IntoIter, Iter};
pub(crate) use pack::{BUCKET_ROOM, packable};

use tree::Tree;

/// A compressed set of `u64`.
///
/// Values that share their high 32 bits share a bucket, which is a [`RoaringBitmap`](crate::RoaringBitmap), and a B+ tree
/// holds the buckets. Small buckets, as hashes and timestamps have, are packed together as sorted values. Operations on one value take O(log n) in the number of buckets. The operators
/// work as for `RoaringBitmap`, with [views](crate::RoaringTreemapView) too. It needs the `alloc`
/// feature, and is `Send` and `Sync`.
///
/// # Huge ranges
/// The buckets that a range fills share one set of 1.2 MB, and take about 40 bytes each: 2^48
/// consecutive values take 4 MB. A call costs no more for such a bucket than for a small one, unless
/// it visits or writes each value or container. A bucket that is partly filled has containers of its
/// own, so taking a value from a full one takes another 1.2 MB.
///
/// One call may add up to 2^56 values from ranges. Past that, the `try_` methods return an
/// [error](crate::AllocError::exceeds_limit) and the others panic, before anything has changed.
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
    /// No entry is empty.
    tree: Tree,
    len: u64,
    /// The key of the bucket that an edit filled last, which `note_full_bucket` has yet to share.
    last_filled: u32,
}

impl RoaringTreemap {
    const EMPTY: Self = Self { tree: Tree::new(), len: 0, last_filled: 0 };
}
