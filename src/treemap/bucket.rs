//! An entry of the tree: a bucket's own set, a share of the set of all 2^32 values, or a pack of small buckets.
//!
//! That set takes 1.2 MB, and a long range has thousands of buckets that equal it. Whatever reads a
//! bucket sees a [`RoaringBitmap`] either way.

use core::any::Any;
use core::convert::Infallible;
use core::ops::Deref;

use super::pack::Pack;
use crate::RoaringBitmap;
use crate::arch::prefetch;
use crate::arch::tuning::SHARED_BUCKETS;
use crate::bitmap::{Chunked, Slots};
use crate::borrowed::bitmap::{BitmapSource, Form};
use crate::borrowed::treemap::BUCKET_VALUES;
use crate::memory::{AllocError, OrAbort, Shared, Slot, bug};

/// The set of all values, each of whose containers is one run.
pub type FullSet = Shared<RoaringBitmap>;

/// This type has no value in a build that shares no buckets, so all code for them is left out there.
type IfShared = [Infallible; if SHARED_BUCKETS { 0 } else { 1 }];

pub enum Bucket {
    Own(RoaringBitmap),
    Full(FullSet, IfShared),
    Pack(Pack),
}

const _: () = assert!(size_of::<Bucket>() == size_of::<RoaringBitmap>());

impl Bucket {
    pub const EMPTY: Self = Self::Own(RoaringBitmap::new());

    /// It may be called only where buckets are shared.
    #[allow(unreachable_code, reason = "in the other builds, `IfShared` has no value")]
    pub fn full(set: &FullSet) -> Self {
        Self::Full(set.clone(), core::array::from_fn(|_| bug()))
    }

    /// A copy of another set's bucket, or a share of it.
    #[inline]
    pub fn copy_of(source: &impl BitmapSource) -> Result<Self, AllocError> {
        match source.full_set().and_then(<dyn Any>::downcast_ref) {
            Some(set) => Ok(Self::full(set)),
            None => RoaringBitmap::copy_of(source.parts()).map(Self::Own),
        }
    }

    #[inline(always)]
    pub fn shared(&self) -> Option<&FullSet> {
        if let Self::Full(set, _) = self { Some(set) } else { None }
    }

    #[inline(always)]
    fn chunked(&self) -> Option<&Chunked> {
        if let Self::Own(set) = self { set.chunked() } else { None }
    }

    #[inline(always)]
    pub fn len(&self) -> u64 {
        // One test of the tag finds the commonest kind, which a sum over many entries needs.
        if let Some(set) = self.chunked() {
            return set.len();
        }
        match self {
            Self::Own(set) => set.len(),
            Self::Full(..) => BUCKET_VALUES,
            Self::Pack(values) => values.len() as u64,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn is_pack(&self) -> bool {
        matches!(self, Self::Pack(_))
    }

    /// What full buckets share is left out.
    pub fn heap_size(&self) -> usize {
        match self {
            Self::Own(set) => set.heap_size(),
            Self::Full(..) => 0,
            Self::Pack(values) => values.heap_size(),
        }
    }

    /// Starts to load a pack, or the first keys and slots of a bucket, into the cache.
    #[inline]
    pub fn prefetch(&self) {
        match self {
            Self::Own(set) => set.prefetch(),
            Self::Full(..) => {}
            Self::Pack(values) => prefetch(values),
        }
    }

    /// Applies an edit that takes no value away, and so would not change a shared bucket. That gives
    /// the default, as does a pack.
    #[inline(always)]
    pub fn edit_own<T: Default>(
        &mut self,
        edit: impl FnOnce(&mut RoaringBitmap) -> Result<T, AllocError>,
    ) -> Result<T, AllocError> {
        if let Self::Own(set) = self { edit(set) } else { Ok(T::default()) }
    }

    /// The set, copied first if it is shared.
    #[inline(always)]
    pub fn make_mut(&mut self) -> Result<&mut RoaringBitmap, AllocError> {
        if let Self::Own(set) = self { Ok(set) } else { self.unshare() }
    }

    /// Gives up room if most is spare.
    #[inline]
    pub fn give_back(&mut self) {
        if let Self::Own(set) = self {
            set.give_back();
        }
    }

    #[cold]
    fn unshare(&mut self) -> Result<&mut RoaringBitmap, AllocError> {
        *self = Self::Own(self.try_clone()?);
        self.make_mut()
    }
}

/// It panics for a pack.
impl Deref for Bucket {
    type Target = RoaringBitmap;

    #[inline(always)]
    fn deref(&self) -> &RoaringBitmap {
        // With a branch, a lookup need not wait for the tag before it reads the set.
        #[cold]
        #[inline]
        fn rarely(set: &FullSet) -> &RoaringBitmap {
            set
        }
        match self {
            Self::Own(set) => set,
            Self::Full(set, _) => rarely(set),
            Self::Pack(_) => bug(),
        }
    }
}

/// An iterator that owns its buckets can be cloned.
impl Clone for Bucket {
    fn clone(&self) -> Self {
        match self {
            Self::Own(set) => Self::Own(set.clone()),
            Self::Full(set, _) => Self::full(set),
            Self::Pack(values) => Self::Pack(Pack::of(values).or_abort()),
        }
    }
}

impl Slot for Bucket {
    #[inline]
    fn owns_memory(&self) -> bool {
        if let Self::Own(set) = self { set.owns_memory() } else { true }
    }
}

impl BitmapSource for Bucket {
    type Parts<'s> = Slots<'s>;

    #[inline(always)]
    fn parts(&self) -> Form<'_, Slots<'_>> {
        RoaringBitmap::parts(self)
    }

    #[inline(always)]
    fn pack(&self) -> Option<&[u64]> {
        if let Self::Pack(values) = self { Some(values) } else { None }
    }

    #[inline]
    fn full_set(&self) -> Option<&dyn Any> {
        Some(self.shared()?)
    }
}
