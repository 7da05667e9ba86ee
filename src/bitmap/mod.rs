//! The owned set of `u32`, and its iterators. Needs the `alloc` feature.

#![forbid(unsafe_code)]

mod api;
mod build;
mod chunked;
mod combine;
mod edit;
mod form;
mod io;
mod iter;
mod listing;
mod reading;
mod stream;
mod upkeep;

pub(crate) use chunked::{Chunked, RangeEdit, Slots};
use form::Storage;
pub use iter::{IntoIter, Iter};
pub(crate) use listing::{has_only_arrays, list_values, sparse_len};

pub use crate::Statistics;

/// A compressed set of `u32`.
///
/// Values that share their high 16 bits share a container: a sorted array, a bitset or a list of
/// runs. A set whose values are few or far apart keeps them as one sorted list instead, which it
/// chooses itself. The operators `&`, `|`, `^` and `-` take sets and [views](crate::RoaringView), by value or
/// by reference; the assigning forms reuse the left side's memory.
///
/// Large containers are shared copy-on-write, so [`clone`](Clone::clone) is a cheap snapshot.
/// Methods that allocate abort when memory runs out, as `Vec` does; those named `try_` that return
/// [`AllocError`](crate::AllocError) do not. It needs the `alloc` feature, and is `Send` and `Sync`.
///
/// ```
/// use uproar::RoaringBitmap;
///
/// let mut used: RoaringBitmap = [3, 4, 900_000].into();
/// used.insert_range(10..20);
/// let snapshot = used.clone();
/// used.remove(4);
///
/// assert_eq!((&snapshot - &used).to_vec(), [4]);
/// assert_eq!(used.rank(10), 2);
/// assert_eq!(used.select(1), Some(10));
/// assert_eq!(used.next_absent(10), Some(20));
/// assert!(used.gaps(..12).eq([0..=2, 4..=9]));
///
/// let (copy, _) = RoaringBitmap::from_bytes(&used.to_bytes()).unwrap();
/// assert_eq!(copy, used);
/// ```
pub struct RoaringBitmap(Storage);
