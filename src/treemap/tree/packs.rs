//! Cuts packs apart and joins them. Nothing here changes which values the tree has, even if it fails.
//!
//! All the values of a pack belong to the leaf that it is in. So the entry for a key is always found in that
//! key's leaf, and a pack's own key can follow its first value.

use super::{Leaf, Tree, find, is_thin};
use crate::RoaringBitmap;
use crate::arch::search::partition;
use crate::arch::tuning::SPARSE;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::sparse;
use crate::borrowed::treemap::{join, key_of};
use crate::memory::{AllocError, bug};
use crate::treemap::bucket::Bucket;
use crate::treemap::pack::{BUCKET_ROOM, PACK_LIMIT, Pack, packable};

/// A pack with fewer values than this joins a neighbour, if the two leave a quarter of a pack free.
pub const THIN_PACK: usize = PACK_LIMIT / 4;

/// The index of the bucket of `key` or of the pack that comes last before it, or else where an entry would go.
#[cfg_attr(for_speed, inline(always))]
pub fn covering(leaf: &Leaf, key: u32) -> Result<usize, usize> {
    let (keys, entries) = leaf.entries();
    if !SPARSE {
        return find(keys, key);
    }
    // Whether a pack starts with that very key is not worth a branch.
    let reached = match keys {
        [.., last] if *last <= key => keys.len(),
        // Without this, falling inserts and removing the least value take twice as long.
        [first, second, ..] if key < *second => usize::from(*first <= key),
        _ => partition(keys, |other| other <= key),
    };
    match reached.checked_sub(1) {
        Some(index) if entries[index].is_pack() | (keys[index] == key) => Ok(index),
        _ => Err(reached),
    }
}

/// Follows an edit of the entry at `index`. It drops the entry if that is empty, packs a bucket of up to
/// `small` values, and joins a thin pack to the one before. Returns the index of the entry that came next.
#[inline]
pub fn tidy(leaf: &mut Leaf, index: usize, small: u64) -> usize {
    match &leaf.slots()[index] {
        entry if entry.is_empty() => {
            leaf.discard(index..index + 1);
            index
        }
        entry if SPARSE && (entry.is_pack() || entry.len() <= small) => tidy_pack(leaf, index),
        _ => index + 1,
    }
}

#[inline(never)]
fn tidy_pack(leaf: &mut Leaf, index: usize) -> usize {
    let (keys, entries) = leaf.entries_mut();
    let ((before, [entry, ..]), room) = (entries.split_at_mut(index), &mut { BUCKET_ROOM }) else {
        bug()
    };
    let Some(values) = entry.pack().or_else(|| packable(keys[index], entry, room)) else {
        return index + 1;
    };
    keys[index] = key_of(values[0]);
    if let Some(Bucket::Pack(earlier)) = before.last_mut() {
        let (len, is_thin) = (earlier.len(), earlier.len().min(values.len()) < THIN_PACK);
        if is_thin
            && len + values.len() <= PACK_LIMIT - THIN_PACK
            && earlier.edit().splice(len..len, values).is_ok()
        {
            leaf.discard(index..index + 1);
            return index;
        }
    }
    if let Some(Ok(pack)) = (!entry.is_pack()).then(|| Pack::of(values)) {
        *entry = Bucket::Pack(pack);
    }
    index + 1
}

impl Tree {
    /// As [`tidy`], for the entry that is or was that of `key`. A pack may also join the one after it.
    #[inline(never)]
    pub fn tidy(&mut self, key: u32, small: u64) {
        let leaf = self.leaf_mut(key);
        let (Ok(index), len) = (covering(leaf, key), leaf.len()) else { return };
        let next = tidy(leaf, index, small);
        if leaf.slots().get(next).is_some_and(Bucket::is_pack) {
            tidy(leaf, next, 0);
        }
        if leaf.len() < len && is_thin(leaf) {
            self.rebalance(key);
        }
    }

    /// Gives the bucket of `key` an entry of its own, if it is in a pack. No pack then spans that key.
    #[inline]
    pub fn unpack(&mut self, key: u32) -> Result<(), AllocError> {
        if SPARSE { self.take_from_pack(key) } else { Ok(()) }
    }

    #[inline(never)]
    fn take_from_pack(&mut self, key: u32) -> Result<(), AllocError> {
        let Some(Bucket::Pack(pack)) = self.get_entry(key) else { return Ok(()) };
        let own = sparse::within(pack, join(key, 0), join(key, u32::MAX));
        let (first, set) = (key_of(pack[0]), RoaringBitmap::of_bucket(&pack[own.clone()])?);
        if (1..pack.len()).contains(&own.end) {
            self.cut_pack(first, own.end)?;
        }
        if own.is_empty() {
            Ok(())
        } else {
            self.replace_tail(first, own.start, key, Bucket::Own(set))
        }
    }

    /// Moves the values of the pack of `key` from index `at` on, where a bucket starts, to a pack of their own.
    pub fn cut_pack(&mut self, key: u32, at: usize) -> Result<(), AllocError> {
        let Some(Bucket::Pack(pack)) = self.get_entry(key) else { bug() };
        let tail = Pack::of(&pack[at..])?;
        self.replace_tail(key, at, key_of(tail[0]), Bucket::Pack(tail))
    }

    /// Puts an entry in place of the values of the pack of `key` from index `at` on.
    fn replace_tail(
        &mut self,
        key: u32,
        at: usize,
        tail_key: u32,
        tail: Bucket,
    ) -> Result<(), AllocError> {
        *self.entry(tail_key)? = tail;
        let leaf = self.leaf_mut(key);
        let index = find(leaf.keys(), key).unwrap_or_else(|_| bug());
        if let (Bucket::Pack(pack), 1..) = (&mut leaf.slots_mut()[index], at) {
            let values = pack.edit();
            let was_full = values.len() == PACK_LIMIT;
            values.remove(at..values.len());
            // Rising input never returns to it.
            _ = was_full.then(|| values.shrink_to_fit());
        }
        Ok(())
    }
}
