//! The owned set of `u32`, and its iterators. Needs the `alloc` feature.

#![forbid(unsafe_code)]

mod api;
mod build;
mod combine;
mod edit;
mod io;
mod iter;
mod slots;
mod stream;
mod upkeep;

pub(crate) use edit::RangeEdit;
pub use iter::{IntoIter, Iter};
pub(crate) use slots::Slots;

pub use crate::Statistics;

use crate::arch::Le16;
use crate::container::Container;
use crate::memory::Spine;

/// A compressed set of `u32`.
///
/// Values that share their high 16 bits share a container: a sorted array, a bitset or a list of
/// runs. The operators `&`, `|`, `^` and `-` take sets and [views](crate::RoaringView), by value or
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
pub struct RoaringBitmap {
    spine: Spine<Le16, Container>,
    len: u64,
}

impl RoaringBitmap {
    const EMPTY: Self = Self { spine: Spine::new(), len: 0 };
}
