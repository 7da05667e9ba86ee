//! The set of `u64`.

#[cfg(feature = "std")]
use std::io;

use crate::{NonSortedIntegers, RoaringBitmap};

/// A compressed set of `u64`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct RoaringTreemap(pub(crate) uproar::RoaringTreemap);

/// The values of a borrowed set, in rising order.
#[derive(Clone)]
pub struct Iter<'a>(uproar::treemap::Iter<'a>);

/// The values of an owned set, in rising order.
#[derive(Clone)]
pub struct IntoIter(uproar::treemap::IntoIter);

/// The buckets of a set in rising order: the high 32 bits, and the set of the low 32.
#[derive(Clone)]
pub struct BitmapIter<'a>(uproar::treemap::BitmapIter<'a>);

set!(RoaringTreemap, u64, Iter, IntoIter, NonSortedIntegers::of);
iterator!(Iter<'_>, u64);
iterator!(IntoIter, u64);
multi_ops!(RoaringTreemap, |set| set.0, |set| &set.0, RoaringTreemap);

impl<'a> Iterator for BitmapIter<'a> {
    type Item = (u32, &'a RoaringBitmap);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, set)| (key, RoaringBitmap::wrap(set)))
    }
}

impl DoubleEndedIterator for BitmapIter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(|(key, set)| (key, RoaringBitmap::wrap(set)))
    }
}

impl FromIterator<(u32, RoaringBitmap)> for RoaringTreemap {
    fn from_iter<I: IntoIterator<Item = (u32, RoaringBitmap)>>(buckets: I) -> Self {
        Self::from_bitmaps(buckets)
    }
}

impl RoaringTreemap {
    /// Adds a value if it is above all that share its high 32 bits, and tells whether it was.
    #[inline]
    pub fn push(&mut self, value: u64) -> bool {
        crate::habits::push_in_bucket(&mut self.0, value).is_ok()
    }

    /// As uproar's `from_bitmaps`, which drops empty ones.
    pub fn from_bitmaps<I: IntoIterator<Item = (u32, RoaringBitmap)>>(iterator: I) -> Self {
        Self(iterator.into_iter().map(|(key, set)| (key, set.0)).collect())
    }

    /// The buckets, in rising order.
    pub fn bitmaps(&self) -> BitmapIter<'_> {
        BitmapIter(self.0.bitmaps())
    }
}

#[cfg(feature = "std")]
impl RoaringTreemap {
    /// How many bytes `serialize_into` writes.
    pub fn serialized_size(&self) -> usize {
        // Full buckets can be very many, and all take the same bytes.
        let mut full = None;
        let size = |(_, set): (u32, &RoaringBitmap)| match set.is_full() {
            true => 4 + *full.get_or_insert_with(|| set.serialized_size()),
            false => 4 + set.serialized_size(),
        };
        self.bitmaps().map(size).fold(8, usize::saturating_add)
    }

    /// Writes the portable format, with no run containers.
    pub fn serialize_into<W: io::Write>(&self, mut writer: W) -> io::Result<()> {
        writer.write_all(&(self.bitmaps().count() as u64).to_le_bytes())?;
        self.bitmaps().try_for_each(|(key, set)| {
            writer.write_all(&key.to_le_bytes())?;
            set.serialize_into(&mut writer)
        })
    }
}
