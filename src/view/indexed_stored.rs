//! A stored 64-bit set that keeps the index of its buckets.
//!
//! It asks the owner for the bytes once, and keeps that borrow for life. So unlike a plain stored set it
//! knows that they stay the same, and no operator has to read every header again.

use core::fmt::{self, Debug, Formatter};

use super::{IndexedIter, IndexedTreemapView, StoredTreemap};
use crate::TreemapOperand;
use crate::borrowed::treemap::TreemapSource;
use crate::many::AnySet;
use crate::memory::{AllocError, OrAbort, Owner, Shared};
use crate::operand::AnyOperand;

/// A [`StoredTreemap`] that finds a bucket in logarithmic time, as an [`IndexedTreemapView`] does.
///
/// [`StoredTreemap::indexed`] makes one. It borrows nothing, its clones share the bytes and the index, and it
/// is a [`TreemapOperand`]. Needs the `alloc` feature.
#[derive(Clone)]
pub struct IndexedStoredTreemap {
    /// It borrows from `_bytes`, so it is dropped first, and is lent only for as long as `self` is.
    view: Shared<IndexedTreemapView<'static>>,
    _bytes: Owner,
}

/// # Indexing
impl<B: AsRef<[u8]> + Send + Sync + 'static> StoredTreemap<B> {
    /// The same set, with an index of 20 bytes per bucket. Linear in the number of containers. Needs the
    /// `alloc` feature.
    ///
    /// ```
    /// let bytes = uproar::RoaringTreemap::from_iter((0..1000).map(|file| file << 32)).to_bytes();
    /// let mask = uproar::StoredTreemap::new(bytes).unwrap().indexed();
    /// assert!(mask.view().contains(999 << 32));
    /// ```
    #[must_use]
    pub fn indexed(self) -> IndexedStoredTreemap {
        self.try_indexed().or_abort()
    }

    /// As [`indexed`](Self::indexed). Needs the `alloc` feature.
    ///
    /// ```
    /// let stored = uproar::StoredTreemap::new(uproar::RoaringTreemap::from([1 << 40]).to_bytes()).unwrap();
    /// assert_eq!(stored.try_indexed().unwrap().view().len(), 1);
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[expect(unsafe_code, reason = "the view refers to the bytes beside it")]
    pub fn try_indexed(self) -> Result<IndexedStoredTreemap, AllocError> {
        // SAFETY: only the view refers to the set, and it never goes anywhere without the owner.
        let (_bytes, stored) = unsafe { Owner::new(self) }?;
        let view = stored.view().try_indexed()?;
        Ok(IndexedStoredTreemap { view: Shared::new(|| view)?, _bytes })
    }
}

impl IndexedStoredTreemap {
    /// The set, with all the methods and operators of an indexed view. O(1).
    ///
    /// ```
    /// let bytes = uproar::RoaringTreemap::from([1, 7 << 32 | 5]).to_bytes();
    /// let mask = uproar::StoredTreemap::new(bytes).unwrap().indexed();
    /// assert!(mask.view().bitmap(7).unwrap().contains(5));
    /// ```
    #[inline]
    #[must_use]
    pub fn view(&self) -> &IndexedTreemapView<'_> {
        &self.view
    }
}

impl TreemapSource for IndexedStoredTreemap {
    type Parts<'s> = &'s IndexedTreemapView<'s>;

    #[inline]
    fn parts(&self) -> Self::Parts<'_> {
        self.view()
    }
}

impl AnyOperand for IndexedStoredTreemap {
    type Member = u64;
}

impl TreemapOperand for IndexedStoredTreemap {
    type Iter<'s> = IndexedIter<'s>;

    fn iter(&self) -> IndexedIter<'_> {
        self.view().iter()
    }

    fn any_set(&self) -> AnySet<'_> {
        AnySet::Indexed(self.view())
    }
}

impl Debug for IndexedStoredTreemap {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stored").field(self.view()).finish()
    }
}
