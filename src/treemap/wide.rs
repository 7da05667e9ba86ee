//! Decodes several small buckets to one batch, as pairs of a low and a high half.
//!
//! Sparse identifiers have a few values to a bucket, which take less time than opening it.

use super::bucket::Bucket;
use super::tree::Entries;
use crate::arch::facing::index_of;
use crate::arch::{Writer, prefetch_from};
use crate::borrowed::bitmap::{BitmapSource, Chunks, Keys};
use crate::chunk::Chunk;

/// A bucket with more values is worth opening, as its arrays are then read by vector code.
const SMALL_BUCKET: usize = 64;

/// Appends the buckets at an end for as long as they are small, fit and hold only arrays.
/// Tells how many. The `later` buckets are asked for meanwhile: a whole leaf at once would stall.
#[inline(always)]
pub fn fill<const BACK: bool>(
    entries: Entries<'_>,
    later: &[Bucket],
    out: &mut Writer<'_, u32>,
) -> usize {
    let most = entries.keys.len().min(out.spare() / 2);
    let Entries { keys, sets } = entries.nearest::<BACK>(most);
    let (keys, sets) = (&keys[..most], &sets[..most]);
    // Hashes are each alone in their bucket. The loop is not entered again, or mixed lengths would
    // be mispredicted.
    let mut passed = out.extend_while(most, |passed| {
        let index = index_of::<BACK>(most, passed);
        prefetch_from::<1>(later.as_ptr().wrapping_add(index).cast());
        Some([sets[index].lone_value()?, keys[index]])
    });
    while passed < most {
        let index = index_of::<BACK>(most, passed);
        Entries { keys, sets }.prefetch_after::<BACK>(passed);
        if !append::<BACK>(keys[index], &sets[index], out) {
            break;
        }
        passed += 1;
    }
    passed
}

/// Appends all of a bucket or nothing, and tells which.
#[inline(always)]
fn append<const BACK: bool>(key: u32, set: &Bucket, out: &mut Writer<'_, u32>) -> bool {
    if set.len() > SMALL_BUCKET.min(out.spare() / 2) as u64 {
        return false;
    }
    let (chunks, before) = (set.parts(), out.len());
    let pair = |index: usize, low: u16| [chunks.high(index) | u32::from(low), key];
    let singles = out.extend_while(chunks.count(), |passed| {
        let index = index_of::<BACK>(chunks.count(), passed);
        Some(pair(index, chunks.only_value(index)?))
    });
    for passed in singles..chunks.count() {
        let index = index_of::<BACK>(chunks.count(), passed);
        let Chunk::Array(lows) = chunks.chunk(index) else {
            out.truncate(before);
            return false;
        };
        out.extend_with_groups(lows.len(), |passed| {
            pair(index, lows[index_of::<BACK>(lows.len(), passed)].get())
        });
    }
    true
}
