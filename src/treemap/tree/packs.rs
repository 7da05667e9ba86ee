//! Cuts packs apart and joins them. Nothing here changes which values the tree has, even if it fails.
//!
//! All the values of a pack belong to the leaf that it is in. So the entry for a key is always found in that
//! key's leaf, and a pack's own key can follow its first value.

use core::ops::Range;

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

    /// The bucket of `key`, which is taken out of its pack if it is in one, and added, empty, if there is
    /// none. No pack then spans that key.
    #[inline]
    pub fn bucket(&mut self, key: u32) -> Result<&mut Bucket, AllocError> {
        match SPARSE && self.get_entry(key).is_some_and(Bucket::is_pack) {
            true => self.take_from_pack(key),
            false => self.entry(key),
        }
    }

    /// The same, where `get_entry` finds a pack.
    #[inline(never)]
    pub fn take_from_pack(&mut self, key: u32) -> Result<&mut Bucket, AllocError> {
        let leaf = self.leaf_with_room(key, 2)?;
        let (Ok(index) | Err(index)) = covering(leaf, key);
        let values = leaf.slots()[index].pack().unwrap_or_else(|| bug());
        let own = sparse::within(values, join(key, 0), join(key, u32::MAX));
        let set = RoaringBitmap::of_bucket(&values[own.clone()])?;
        let keeps_head = own.start >= values.len() - own.end;
        let index = open_pack(leaf, index, own, keeps_head)?;
        leaf.insert(index, key, Bucket::Own(set)).unwrap_or_else(|_| bug());
        Ok(&mut leaf.slots_mut()[index])
    }

    /// Cuts the pack that has that very key at index `at`, where a bucket starts. The side that `keeps_head`
    /// names keeps the spare room.
    pub fn cut_pack(&mut self, key: u32, at: usize, keeps_head: bool) -> Result<(), AllocError> {
        let leaf = self.leaf_with_room(key, 1)?;
        let index = find(leaf.keys(), key).unwrap_or_else(|_| bug());
        open_pack(leaf, index, at..at, keeps_head).map(drop)
    }
}

/// Drops some whole buckets from the pack at `index`, and makes a pack of each side that has values. One
/// side stays where it is. Returns the index between the two. The leaf must have room for another entry.
fn open_pack(
    leaf: &mut Leaf,
    index: usize,
    dropped: Range<usize>,
    keeps_head: bool,
) -> Result<usize, AllocError> {
    let (keys, entries) = leaf.entries_mut();
    let Bucket::Pack(pack) = &mut entries[index] else { bug() };
    let (moved, gone) = match keeps_head {
        true => (&pack[dropped.end..], dropped.start..pack.len()),
        false => (&pack[..dropped.start], 0..dropped.end),
    };
    let moved = (!moved.is_empty()).then(|| Pack::of(moved)).transpose()?;
    pack.edit().remove(gone);
    let mut between = index + usize::from(keeps_head && !pack.is_empty());
    match pack.first() {
        Some(&first) => keys[index] = key_of(first),
        None => leaf.discard(index..index + 1),
    }
    if let Some(moved) = moved {
        leaf.insert(between, key_of(moved[0]), Bucket::Pack(moved)).unwrap_or_else(|_| bug());
        between += usize::from(!keeps_head);
    }
    Ok(between)
}
