//! The set of `u64`.

use core::convert::identity;
use core::ops::{Deref, DerefMut};

pub use uproar::treemap::{BitmapIter, IntoIter, Iter};
use uproar::{IntegerTooSmall, RoaringBitmap};

use crate::habits::push_in_bucket;

/// A compressed set of `u64`.
///
/// It is a type of its own because `try_push` accepts values that uproar's refuses. It dereferences to
/// uproar's set, and converts to it and from it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct RoaringTreemap(uproar::RoaringTreemap);

set!(RoaringTreemap, u64, identity, identity, identity);
multi_ops!(RoaringTreemap, |set| set.0, |set| &set.0, RoaringTreemap);

impl RoaringTreemap {
    /// Adds a value if it is above all that share its high 32 bits.
    #[inline]
    pub fn try_push(&mut self, value: u64) -> Result<(), IntegerTooSmall> {
        push_in_bucket(&mut self.0, value)
    }

    /// As `try_push`, and tells whether it added the value.
    #[deprecated(note = "call `try_push`, whose result cannot be overlooked")]
    #[inline]
    pub fn push(&mut self, value: u64) -> bool {
        self.try_push(value).is_ok()
    }

    /// As uproar's `from_bitmaps`, which drops empty ones.
    pub fn from_bitmaps<I: IntoIterator<Item = (u32, RoaringBitmap)>>(iterator: I) -> Self {
        Self(uproar::RoaringTreemap::from_bitmaps(iterator))
    }

    passed_on! {
        bitmaps(self: &Self) -> BitmapIter<'_>;
        contains_range<R: u64>(self: &Self, range: R) -> bool;
        range_cardinality<R: u64>(self: &Self, range: R) -> u64;
        optimize(self: &mut Self) -> bool;
        retain(self: &mut Self, f: impl FnMut(u64) -> bool);
        serialized_size(self: &Self) -> usize;
    }

    /// As uproar's `serialize_into`.
    #[cfg(feature = "std")]
    pub fn serialize_into<W: std::io::Write>(&self, writer: W) -> std::io::Result<()> {
        self.0.serialize_into(writer)
    }
}

impl FromIterator<(u32, RoaringBitmap)> for RoaringTreemap {
    fn from_iter<I: IntoIterator<Item = (u32, RoaringBitmap)>>(buckets: I) -> Self {
        Self::from_bitmaps(buckets)
    }
}

impl Deref for RoaringTreemap {
    type Target = uproar::RoaringTreemap;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for RoaringTreemap {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl From<uproar::RoaringTreemap> for RoaringTreemap {
    fn from(set: uproar::RoaringTreemap) -> Self {
        Self(set)
    }
}

impl From<RoaringTreemap> for uproar::RoaringTreemap {
    fn from(set: RoaringTreemap) -> Self {
        set.0
    }
}

impl<'a> From<&'a RoaringTreemap> for uproar::TreemapQuery<'a> {
    fn from(set: &'a RoaringTreemap) -> Self {
        Self::from(&set.0)
    }
}
