//! Iterators over an owned set.
//!
//! A borrowed set is walked a leaf at a time from either end. A set that is consumed gives up its buckets
//! one by one.

use core::ops::Range;

use super::RoaringTreemap;
use super::bucket::Bucket;
use super::tree::{Entries, Siblings, Tree};
use crate::arch::tuning::{FAST_PATHS, SPARSE};
use crate::borrowed::treemap::{BucketIter, Buckets, Decoder, last_key};
use crate::borrowed::{BACK, FRONT, Values};

/// The values of a borrowed [`RoaringTreemap`], in rising order.
#[derive(Clone)]
pub struct Iter<'a>(pub(super) Values<Decoder<LentBuckets<'a>, &'a Bucket>>);

/// The values of an owned [`RoaringTreemap`], in rising order.
#[derive(Clone)]
pub struct IntoIter(pub(super) Values<Decoder<IntoBuckets, Bucket>>);

/// The entries of a borrowed set, in rising order.
#[derive(Clone)]
pub struct LentBuckets<'a> {
    tree: &'a Tree,
    /// The keys that are left. The leaves are only caches, and may reach past them.
    keys: Range<u64>,
    front: Entries<'a>,
    back: Entries<'a>,
    /// The leaves beyond each of those two.
    siblings: [Siblings<'a>; if FAST_PATHS { 2 } else { 0 }],
}

impl<'a> Iterator for LentBuckets<'a> {
    type Item = (u32, &'a Bucket);

    #[cfg_attr(for_speed, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        let key = self.next_key()?;
        let (set, sets) = self.front.sets.split_first()?;
        // Many calls need only the first entry.
        if self.keys.start > 0 {
            self.front.prefetch_after::<FRONT>(0);
        }
        (self.front, self.keys.start) =
            (Entries { keys: &self.front.keys[1..], sets }, u64::from(last_key(key, set)) + 1);
        Some((key, set))
    }
}

impl DoubleEndedIterator for LentBuckets<'_> {
    #[cfg_attr(for_speed, inline)]
    fn next_back(&mut self) -> Option<Self::Item> {
        if self.back.keys.is_empty() {
            self.load::<BACK>()?;
        }
        let ((&key, keys), (set, sets)) =
            (self.back.keys.split_last()?, self.back.sets.split_last()?);
        self.back.prefetch_after::<BACK>(0);
        (self.back, self.keys.end) = (Entries { keys, sets }, key.into());
        (u64::from(last_key(key, set)) >= self.keys.start).then_some((key, set))
    }
}

impl<'a> LentBuckets<'a> {
    #[inline(always)]
    fn end<const BACK: bool>(&mut self) -> &mut Entries<'a> {
        if BACK { &mut self.back } else { &mut self.front }
    }

    /// Finds the leaf that has the next keys at an end.
    #[inline(never)]
    fn load<const BACK: bool>(&mut self) -> Option<()> {
        let key = match BACK {
            true => self.keys.end.checked_sub(1)? as u32,
            false => self.keys.start.try_into().ok()?,
        };
        *self.end::<BACK>() = match self.siblings.get_mut(usize::from(BACK)) {
            Some(siblings) => siblings.leaf_from::<BACK>(self.tree, key),
            None => self.tree.leaf_from::<BACK>(key),
        }?;
        Some(())
    }
}

impl<'a> BucketIter for LentBuckets<'a> {
    type Set = &'a Bucket;

    const HAS_PACKS: bool = SPARSE;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key(&mut self) -> Option<u32> {
        if self.front.keys.is_empty() {
            self.load::<FRONT>()?;
        }
        self.front.keys.first().copied().filter(|&key| u64::from(key) < self.keys.end)
    }

    #[cfg_attr(for_speed, inline)]
    fn skip_below(&mut self, key: u32) {
        self.keys.start = self.keys.start.max(key.into());
        let passed = match self.front.keys {
            [.., last] if *last < key => self.front.keys.len(),
            keys => keys.iter().take_while(|&&other| other < key).count(),
        };
        self.front = self.front.skip_below(passed, key);
    }

    fn skip_above(&mut self, key: u32) {
        self.keys.end = self.keys.end.min(u64::from(key) + 1);
        let kept = self.back.keys.partition_point(|&other| other <= key);
        self.back = self.back.nearest::<FRONT>(kept);
    }

    fn clear(&mut self) {
        *self = Self {
            keys: Range { start: 1 << 32, end: 0 },
            front: Entries::default(),
            back: Entries::default(),
            ..*self
        };
    }

    fn total(&self) -> u64 {
        self.clone().map(|(_, set)| set.len()).sum()
    }
}

/// The buckets of a set that is being consumed.
#[derive(Clone)]
pub(super) struct IntoBuckets(RoaringTreemap);

impl Iterator for IntoBuckets {
    type Item = (u32, Bucket);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.pop_bucket::<FRONT>()
    }
}

impl DoubleEndedIterator for IntoBuckets {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.pop_bucket::<BACK>()
    }
}

impl BucketIter for IntoBuckets {
    type Set = Bucket;

    const HAS_PACKS: bool = SPARSE;

    fn next_key(&mut self) -> Option<u32> {
        Some(Buckets::first(&self.0)?.0)
    }

    fn skip_below(&mut self, key: u32) {
        while Buckets::first(&self.0).is_some_and(|(first, entry)| last_key(first, entry) < key) {
            self.next();
        }
    }

    fn skip_above(&mut self, key: u32) {
        while Buckets::last(&self.0).is_some_and(|(last, _)| last > key) {
            self.next_back();
        }
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn total(&self) -> u64 {
        self.0.len
    }
}

impl RoaringTreemap {
    #[inline]
    pub(super) fn decoder(&self) -> Decoder<LentBuckets<'_>, &Bucket> {
        Decoder::new(self.buckets())
    }

    #[inline]
    pub(super) fn into_decoder(self) -> Decoder<IntoBuckets, Bucket> {
        Decoder::new(IntoBuckets(self))
    }
}

impl<'a> LentBuckets<'a> {
    #[inline]
    pub(super) fn new(tree: &'a Tree) -> Self {
        Self {
            tree,
            keys: 0..1 << 32,
            front: tree.edge::<FRONT>(),
            back: Entries::default(),
            siblings: Default::default(),
        }
    }
}
