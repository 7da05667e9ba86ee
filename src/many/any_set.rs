//! Any set that is lent to an operation, as one type, so that the code for many sets exists once.

use crate::arch::tuning::SHARED_BUCKETS;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::treemap::{BUCKET_VALUES, BucketIter, split};
use crate::borrowed::{bitmap, treemap};
use crate::format::bitmap::{PackedDirectory, Trust};
use crate::format::treemap::Walk;
use crate::{IndexedTreemapView, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

/// The views are taken apart so that it fits three words, as a query holds one in each step.
#[derive(Clone, Copy)]
pub enum AnySet<'a> {
    Bitmap(&'a RoaringBitmap),
    View(Trust, &'a [u8]),
    Treemap(&'a RoaringTreemap),
    /// The bytes are those of its buckets.
    TreemapView(Trust, &'a [u8]),
    Indexed(&'a IndexedTreemapView<'a>),
}

impl AnySet<'_> {
    /// Whether it is a stored set, whose bytes may have changed since they were validated.
    #[inline]
    pub fn is_unchecked(self) -> bool {
        matches!(self, Self::View(Trust::Lapsed, _) | Self::TreemapView(Trust::Lapsed, _))
    }

    /// `false` is always right, but makes an operation visit each chunk of a full bucket.
    #[inline]
    pub fn may_have_full_buckets(self) -> bool {
        SHARED_BUCKETS && matches!(self, Self::Treemap(set) if set.len() >= BUCKET_VALUES)
    }

    /// The value must be of the set's width.
    pub fn contains(self, value: u64) -> bool {
        let (key, low) = split(value);
        match self {
            Self::Bitmap(set) => set.contains(low),
            Self::View(trust, bytes) => {
                bitmap::chunked::contains(&PackedDirectory { bytes, trust }.unpack(), low)
            }
            Self::Treemap(set) => set.contains(value),
            Self::TreemapView(trust, buckets) => Walk::over(buckets, trust)
                .take_key(key)
                .is_some_and(|bucket| bitmap::lookup::contains(bucket.parts(), low)),
            Self::Indexed(set) => treemap::lookup::contains(set, value),
        }
    }
}

impl<'a> From<&'a RoaringBitmap> for AnySet<'a> {
    #[inline]
    fn from(set: &'a RoaringBitmap) -> Self {
        Self::Bitmap(set)
    }
}

impl<'a> From<RoaringView<'a>> for AnySet<'a> {
    #[inline]
    fn from(view: RoaringView<'a>) -> Self {
        Self::View(view.0.trust(), view.0.bytes())
    }
}

impl<'a> From<&'a RoaringTreemap> for AnySet<'a> {
    #[inline]
    fn from(set: &'a RoaringTreemap) -> Self {
        Self::Treemap(set)
    }
}

impl<'a> From<RoaringTreemapView<'a>> for AnySet<'a> {
    #[inline]
    fn from(view: RoaringTreemapView<'a>) -> Self {
        Self::TreemapView(view.0.trust, view.0.bucket_bytes())
    }
}
