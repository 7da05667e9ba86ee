//! Iterators over an owned set.

use alloc::vec;
use core::iter::FusedIterator;
use core::ops::Range;

use super::RoaringTreemap;
use super::tree::{Leaf, Tree};
use crate::RoaringBitmap;
use crate::cursor::Cursor;
use crate::memory::{self, OrAbort};
use crate::wide::{BucketIter, Reader};

/// The values of a borrowed [`RoaringTreemap`], in rising order.
#[derive(Clone)]
pub struct Iter<'a>(pub(super) Cursor<Reader<BitmapIter<'a>, &'a RoaringBitmap>, u64>);

/// The values of an owned [`RoaringTreemap`], in rising order.
#[derive(Clone)]
pub struct IntoIter(Cursor<Reader<vec::IntoIter<(u32, RoaringBitmap)>, RoaringBitmap>, u64>);

iterator!(Iter<'_>, u64);
iterator!(IntoIter, u64);

/// The buckets of a [`RoaringTreemap`] in rising order: the high 32 bits, and the set of the low 32.
#[derive(Clone)]
pub struct BitmapIter<'a> {
    tree: &'a Tree,
    /// The keys that are left. The leaves are only caches, and may reach past them.
    keys: Range<u64>,
    front: Leaf<'a>,
    back: Leaf<'a>,
}

impl<'a> Iterator for BitmapIter<'a> {
    type Item = (u32, &'a RoaringBitmap);

    #[cfg_attr(for_speed, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_key()?;
        let (&key, set) = (self.front.0.split_off_first()?, self.front.1.split_off_first()?);
        self.keys.start = u64::from(key) + 1;
        Some((key, set))
    }
}

impl DoubleEndedIterator for BitmapIter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        if self.back.0.is_empty() {
            self.back = self.tree.leaf_until(self.keys.end.checked_sub(1)? as u32)?;
        }
        let (&key, set) = (self.back.0.split_off_last()?, self.back.1.split_off_last()?);
        self.keys.end = key.into();
        (u64::from(key) >= self.keys.start).then_some((key, set))
    }
}

impl FusedIterator for BitmapIter<'_> {}

impl core::fmt::Debug for BitmapIter<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}

impl<'a> BucketIter<&'a RoaringBitmap> for BitmapIter<'a> {
    #[cfg_attr(for_speed, inline(always))]
    fn next_key(&mut self) -> Option<u32> {
        if self.front.0.is_empty() {
            self.front = self.tree.leaf_from(self.keys.start.try_into().ok()?)?;
        }
        self.front.0.first().copied().filter(|&key| u64::from(key) < self.keys.end)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_below(&mut self, key: u32) {
        self.keys.start = self.keys.start.max(key.into());
        let passed = self.front.0.iter().take_while(|&&other| other < key).count();
        self.front = (&self.front.0[passed..], &self.front.1[passed..]);
    }

    fn skip_above(&mut self, key: u32) {
        self.keys.end = self.keys.end.min(u64::from(key) + 1);
        let kept = self.back.0.partition_point(|&other| other <= key);
        self.back = (&self.back.0[..kept], &self.back.1[..kept]);
    }
}

impl BucketIter<RoaringBitmap> for vec::IntoIter<(u32, RoaringBitmap)> {
    fn next_key(&mut self) -> Option<u32> {
        self.as_slice().first().map(|(key, _)| *key)
    }

    fn skip_below(&mut self, key: u32) {
        let passed = self.as_slice().partition_point(|(other, _)| *other < key);
        self.take(passed).for_each(drop);
    }

    fn skip_above(&mut self, key: u32) {
        let passed = self.len() - self.as_slice().partition_point(|(other, _)| *other <= key);
        self.rev().take(passed).for_each(drop);
    }
}

impl RoaringTreemap {
    /// The values, in rising order.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter(Cursor::new(Reader::new(self.bitmaps(), self.len)))
    }

    /// The buckets, in rising order. None is empty.
    #[inline]
    pub fn bitmaps(&self) -> BitmapIter<'_> {
        BitmapIter { tree: &self.tree, keys: 0..1 << 32, front: (&[], &[]), back: (&[], &[]) }
    }
}

impl<'a> IntoIterator for &'a RoaringTreemap {
    type Item = u64;
    type IntoIter = Iter<'a>;

    #[inline]
    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl IntoIterator for RoaringTreemap {
    type Item = u64;
    type IntoIter = IntoIter;

    /// Linear in the number of buckets.
    fn into_iter(self) -> IntoIter {
        let mut buckets = memory::with_capacity(self.bitmaps().count()).or_abort();
        self.tree.drain(&mut |key, set| buckets.push((key, set)));
        IntoIter(Cursor::new(Reader::new(buckets.into_iter(), self.len)))
    }
}
