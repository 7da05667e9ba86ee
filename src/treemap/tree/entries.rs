//! Parts of a leaf, seen from either end.

use super::{Leaf, find};
use crate::arch::facing::{self, FRONT};
use crate::arch::search::partition;
use crate::borrowed::treemap::last_key;
use crate::treemap::bucket::Bucket;

/// While one bucket is read, the spine this many further on is asked for. Without that, `advance_to` takes
/// 1.18 times as long.
const PREFETCHED: usize = 3;

/// Some neighbouring entries of one leaf.
#[derive(Clone, Copy, Default)]
pub struct Entries<'a> {
    pub keys: &'a [u32],
    pub sets: &'a [Bucket],
}

impl<'a> Entries<'a> {
    #[inline(always)]
    pub(super) fn of(leaf: &'a Leaf) -> Self {
        let (keys, sets) = leaf.entries();
        Self { keys, sets }
    }

    /// Those from `key` on, or back, if there are any.
    #[inline(always)]
    pub fn starting_at<const BACK: bool>(self, key: u32) -> Option<Self> {
        let keys = self.keys;
        let found = match BACK {
            true => {
                self.nearest::<FRONT>(find(keys, key).map_or_else(|index| index, |index| index + 1))
            }
            false if keys.first() >= Some(&key) => self,
            false => self.skip_below(partition(keys, |other| other < key), key),
        };
        (!found.keys.is_empty()).then_some(found)
    }

    /// Drops the `count` entries whose keys are below `key`, except a pack that reaches it.
    #[inline(always)]
    pub fn skip_below(self, count: usize, key: u32) -> Self {
        let last = self.sets.get(count.wrapping_sub(1));
        self.rest::<FRONT>(
            count
                - usize::from(last.is_some_and(|last| last.is_pack() && last_key(0, last) >= key)),
        )
    }

    /// The `count` at an end.
    #[inline(always)]
    pub fn nearest<const BACK: bool>(self, count: usize) -> Self {
        let Self { keys, sets } = self;
        Self {
            keys: facing::nearest::<BACK, _>(keys, count),
            sets: facing::nearest::<BACK, _>(sets, count),
        }
    }

    /// All but those.
    #[inline(always)]
    pub fn rest<const BACK: bool>(self, count: usize) -> Self {
        let Self { keys, sets } = self;
        Self {
            keys: facing::rest::<BACK, _>(keys, count),
            sets: facing::rest::<BACK, _>(sets, count),
        }
    }

    /// For a scan that is about to read the bucket after `passed` others.
    #[inline(always)]
    pub fn prefetch_after<const BACK: bool>(self, passed: usize) {
        let ahead = facing::item::<BACK, _>(self.sets, passed + PREFETCHED);
        if let Some(set) = ahead.filter(|_| cfg!(any_vector)) {
            set.prefetch();
        }
    }
}
