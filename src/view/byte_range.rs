//! A part of what a shared owner holds.

use core::fmt::{self, Debug, Formatter};
use core::ops::{Bound, Deref, RangeBounds};

/// Some of the bytes that a pointer leads to, for many stored sets in one `Arc<Mmap>`, `Arc<Vec<u8>>` or the like.
#[derive(Clone, Copy)]
pub struct ByteRange<P> {
    owner: P,
    start: usize,
    end: usize,
}

impl<P: Deref<Target: AsRef<[u8]>>> ByteRange<P> {
    /// The bytes of `owner` in `range`. Those that it lacks are left out, so a set that needs them is
    /// refused as truncated.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use uproar::{ByteRange, RoaringBitmap, StoredBitmap};
    ///
    /// let [first, second] = [[1], [2]].map(|values| RoaringBitmap::from(values).to_bytes());
    /// let file = Arc::new([&first[..], &second].concat());
    /// let stored = StoredBitmap::new(ByteRange::new(Arc::clone(&file), first.len()..)).unwrap();
    /// assert!(stored.view().contains(2));
    /// ```
    #[must_use]
    pub fn new<R: RangeBounds<usize>>(owner: P, range: R) -> Self {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => usize::MAX,
        };
        Self { owner, start, end }
    }
}

impl<P: Deref<Target: AsRef<[u8]>>> AsRef<[u8]> for ByteRange<P> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        let all = (*self.owner).as_ref();
        all.get(self.start..self.end.min(all.len())).unwrap_or_default()
    }
}

impl<P> Debug for ByteRange<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ByteRange").field(&(self.start..self.end)).finish()
    }
}
