//! `MultiOps` for the types that are uproar's own.
//!
//! The orphan rule lets no other crate implement uproar's trait for iterators over a set of its own,
//! so a stand-in that has such a set needs a trait of its own too.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::convert::identity;

use uproar::{IndexedTreemapView, RoaringBitmap, RoaringTreemapView, RoaringView};
use uproar::{StoredBitmap, StoredTreemap};

multi_ops!(RoaringBitmap, identity, identity, identity);

/// What uproar combines and `roaring` does not.
pub trait Addition {}

impl Addition for uproar::RoaringTreemap {}
impl Addition for RoaringView<'_> {}
impl Addition for RoaringTreemapView<'_> {}
impl Addition for IndexedTreemapView<'_> {}
impl<B> Addition for StoredBitmap<B> {}
impl<B> Addition for StoredTreemap<B> {}
impl<S> Addition for Box<S> {}
impl<S> Addition for Rc<S> {}
#[cfg(target_has_atomic = "ptr")]
impl<S> Addition for alloc::sync::Arc<S> {}
impl<S: Addition> Addition for &S {}
impl<S: Addition, E> Addition for Result<S, E> {}

impl<S: Addition, I: uproar::MultiOps<S>> crate::MultiOps<S> for I {
    type Output = I::Output;

    fn union(self) -> I::Output {
        uproar::MultiOps::union(self)
    }

    fn intersection(self) -> I::Output {
        uproar::MultiOps::intersection(self)
    }

    fn difference(self) -> I::Output {
        uproar::MultiOps::difference(self)
    }

    fn symmetric_difference(self) -> I::Output {
        uproar::MultiOps::symmetric_difference(self)
    }
}
