//! CRoaring's frozen layout of a 32-bit set, which Go's `Freeze` writes too. It is little-endian here.
//!
//! ```
//! use uproar::{RoaringBitmap, interop::frozen};
//!
//! let set = RoaringBitmap::from([1, 70_000]);
//! assert_eq!(frozen::read(&frozen::write(&set).unwrap()).unwrap(), set);
//! ```

use alloc::vec::Vec;

use super::{WriteError, out_of_memory, to_vec};
use crate::arch::{Block, Le16, Span};
use crate::borrowed::bitmap::{Chunks, Keys};
use crate::chunk::{ARRAY_LIMIT, Chunk};
use crate::format::FormatErrorKind::{
    ByteSwapped, NoRuns, TooManyContainers, Truncated, UnknownCookie, UnknownTag, UnsortedKeys,
    WrongCardinality, WrongLength,
};
use crate::format::payload::validate;
use crate::format::{FormatError, read_prefix};
use crate::{BitmapOperand, RoaringBitmap};

/// The low 15 bits of the last word.
const FROZEN_COOKIE: u32 = 13766;

const BITSET: u8 = 1;
const ARRAY: u8 = 2;
const RUNS: u8 = 3;
/// The payloads of each type lie together, in this order.
const AREAS: [u8; 3] = [BITSET, RUNS, ARRAY];
/// A key, a count and a type.
const ENTRY_SIZE: usize = 5;

/// The area that a payload lies in, and its size.
#[inline]
fn footprint(kind: u8, count: Le16) -> Option<(usize, usize)> {
    match kind {
        BITSET => Some((0, size_of::<Block>())),
        RUNS => Some((1, 4 * usize::from(count.get()))),
        ARRAY => Some((2, 2 * count.end() as usize)),
        _ => None,
    }
}

/// Reads exactly one set, at any alignment. The layout is parsed from its end, so nothing may follow.
///
/// # Errors
/// If the bytes are not a valid set, or memory runs out.
pub fn read(bytes: &[u8]) -> Result<RoaringBitmap, FormatError> {
    read_prefix(bytes, |_| parse(bytes)).map(|(set, _)| set)
}

fn parse(bytes: &[u8]) -> Result<RoaringBitmap, FormatError> {
    let (rest, &trailer) = bytes.split_last_chunk().ok_or_else(|| Truncated.at(0))?;
    let count = match u32::from_le_bytes(trailer) {
        word if word & 0x7FFF == FROZEN_COOKIE && word >> 15 <= 1 << 16 => Ok(word as usize >> 15),
        word if word & 0x7FFF == FROZEN_COOKIE => Err(TooManyContainers),
        word if word.swap_bytes() & 0x7FFF == FROZEN_COOKIE => Err(ByteSwapped),
        _ => Err(UnknownCookie),
    };
    let count = count.map_err(|kind| kind.at(rest.len() as u64))?;
    let tables = rest.len().checked_sub(ENTRY_SIZE * count).ok_or_else(|| Truncated.at(0))?;
    let (keys, counts) =
        bytemuck::cast_slice::<_, Le16>(&rest[tables..][..4 * count]).split_at(count);
    let kinds = &rest[tables + 4 * count..];
    let entry = |table: usize, offset: usize| (tables + 2 * count * table + offset) as u64;

    let mut sizes = [0u64; 3];
    for index in 0..count {
        let (area, size) =
            footprint(kinds[index], counts[index]).ok_or_else(|| UnknownTag.at(entry(2, index)))?;
        sizes[area] += size as u64;
    }
    match sizes.iter().sum::<u64>() {
        total if total > tables as u64 => return Err(Truncated.at(0)),
        total if total < tables as u64 => return Err(WrongLength.at(total)),
        _ => {}
    }

    let (mut set, mut starts) =
        (RoaringBitmap::new(), [0, sizes[0] as usize, (sizes[0] + sizes[1]) as usize]);
    let [bitsets, runs, arrays] = sizes;
    set.expect_chunks(arrays / 2, count, || bitsets + runs == 0).map_err(out_of_memory)?;
    for index in 0..count {
        if index > 0 && keys[index].get() <= keys[index - 1].get() {
            return Err(UnsortedKeys.at(entry(0, 2 * index)));
        }
        let (area, size) = footprint(kinds[index], counts[index]).unwrap_or_default();
        let (payload, len) = (&bytes[starts[area]..][..size], counts[index].end());
        let chunk = match kinds[index] {
            RUNS if size == 0 => return Err(NoRuns.at(entry(1, 2 * index))),
            RUNS => Chunk::of_runs(bytemuck::cast_slice(payload)),
            ARRAY if len <= ARRAY_LIMIT => Chunk::Array(bytemuck::cast_slice(payload)),
            BITSET if len > ARRAY_LIMIT => {
                Chunk::Bits(bytemuck::cast_slice(payload).first_chunk().unwrap(), len)
            }
            _ => return Err(WrongCardinality.at(entry(1, 2 * index))),
        };
        let spelling = validate(chunk, starts[area] as u64)?;
        set.push_expected(keys[index].get(), chunk, spelling).map_err(out_of_memory)?;
        starts[area] += size;
    }
    Ok(set)
}

/// Writes a set. CRoaring can view the bytes only once they lie at a multiple of 32 in memory.
///
/// # Errors
/// If memory runs out.
pub fn write(set: &impl BitmapOperand) -> Result<Vec<u8>, WriteError> {
    // CRoaring refuses runs that touch, which a view may have and its copy does not.
    let mut owned = RoaringBitmap::copy_of(set.parts()).map_err(WriteError::OutOfMemory)?;
    let set = owned.make_chunked().map_err(WriteError::OutOfMemory)?.parts();
    let chunks = || (0..set.count()).map(|index| set.chunk(index));
    let describe = |chunk: Chunk<'_>| match chunk {
        Chunk::Array(values) => (ARRAY, values.len() as u16 - 1),
        Chunk::Bits(_, len) => (BITSET, (len - 1) as u16),
        Chunk::Runs(runs, _) => (RUNS, runs.len() as u16),
    };
    to_vec(chunks().map(|chunk| chunk.bytes().len() + ENTRY_SIZE).sum::<usize>() + 4, |out| {
        for kind in AREAS {
            chunks()
                .filter(|&chunk| describe(chunk).0 == kind)
                .for_each(|chunk| out.extend_from_slice(chunk.bytes()));
        }
        out.extend_with_groups(set.count(), |index| set.key(index).to_le_bytes());
        out.extend_with_groups(set.count(), |index| describe(set.chunk(index)).1.to_le_bytes());
        out.extend_with(set.count(), |index| describe(set.chunk(index)).0);
        out.extend_from_slice(&((set.count() as u32) << 15 | FROZEN_COOKIE).to_le_bytes());
        Ok(())
    })
}
