//! States of ClickHouse's `AggregateFunction(groupBitmap, UInt32)` and `(groupBitmap, UInt64)`.
//!
//! The width is in the column's type, not in the bytes. `Int32` and `Int64` work too: a negative
//! number is the unsigned one with the same bits. A `Nullable` argument, and 8-bit and 16-bit ones,
//! have other layouts.
//!
//! ```
//! use uproar::{RoaringBitmap, RoaringTreemap, interop::clickhouse};
//!
//! let state = clickhouse::write32(&RoaringBitmap::from([7])).unwrap();
//! assert_eq!(state, [0, 1, 7, 0, 0, 0]);
//! assert_eq!(clickhouse::read32(&state).unwrap().0.to_vec(), [7]);
//!
//! let ids = RoaringTreemap::from_iter(1 << 40..(1 << 40) + 100);
//! assert_eq!(clickhouse::read64(&clickhouse::write64(&ids).unwrap()).unwrap().0, ids);
//! ```

use alloc::vec::Vec;
use core::convert::Infallible;

use super::{WriteError, lend_items, out_of_memory, to_vec, varint};
use crate::arch::Writer;
use crate::borrowed::treemap::Buckets;
use crate::borrowed::{self, Decode, FRONT};
use crate::format::FormatErrorKind::{CountTooLarge, UnknownTag, WrongLength};
use crate::format::{FormatError, Input, SliceInput, bitmap, read_prefix, treemap};
use crate::{BitmapOperand, RoaringBitmap, RoaringTreemap, TreemapOperand};

const SMALL: u8 = 0;
const PORTABLE: u8 = 1;
const SMALL_LIMIT: u64 = 32;

/// Reads a state whose values take `N` bytes. As in ClickHouse, its payload may have bytes to spare.
fn read_state<'a, S, const N: usize>(
    input: &mut SliceInput<'a>,
    of_values: impl FnOnce(&[[u8; N]]) -> Result<S, crate::AllocError>,
    read_set: impl FnOnce(&mut SliceInput<'a>) -> Result<S, FormatError>,
) -> Result<S, FormatError> {
    let [kind @ (SMALL | PORTABLE)] = input.take_array()? else { return Err(UnknownTag.at(0)) };
    match (kind, varint::read(input)?) {
        (SMALL, count @ ..=SMALL_LIMIT) => {
            of_values(lend_items(input, count)?).map_err(out_of_memory)
        }
        (SMALL, _) => Err(CountTooLarge.at(1)),
        (_, 0) => Err(WrongLength.at(1)),
        (_, len) => input.within(usize::try_from(len).unwrap_or(usize::MAX), read_set),
    }
}

/// Reads a state of `UInt32`.
///
/// # Errors
/// If the bytes are not a valid state, or memory runs out.
pub fn read32(bytes: &[u8]) -> Result<(RoaringBitmap, usize), FormatError> {
    let mut set = RoaringBitmap::new();
    let of_values =
        |values: &[_]| set.try_extend(values.iter().copied().map(u32::from_le_bytes)).map(|()| set);
    read_prefix(bytes, |input| read_state(input, of_values, RoaringBitmap::read_slice))
}

/// Reads a state of `UInt64`.
///
/// # Errors
/// If the bytes are not a valid state, or memory runs out.
pub fn read64(bytes: &[u8]) -> Result<(RoaringTreemap, usize), FormatError> {
    let mut set = RoaringTreemap::new();
    let of_values =
        |values: &[_]| set.try_extend(values.iter().copied().map(u64::from_le_bytes)).map(|()| set);
    read_prefix(bytes, |input| read_state(input, of_values, RoaringTreemap::read_slice))
}

fn write_small<D: Decode>(mut values: D, len: u64) -> Result<Vec<u8>, WriteError> {
    let width = size_of::<D::Value>();
    to_vec(2 + width * len as usize, |out| {
        out.extend_from_slice(&[SMALL, len as u8]);
        while let Some(value) = values.take::<FRONT>() {
            out.extend_from_slice(&value.into().to_le_bytes()[..width]);
        }
        Ok(())
    })
}

fn write_portable(
    size: usize,
    write: impl FnOnce(&mut Writer<'_, u8>) -> Result<(), Infallible>,
) -> Result<Vec<u8>, WriteError> {
    to_vec(1 + varint::size(size) + size, |out| {
        out.push(PORTABLE);
        varint::write(size, out);
        write(out)
    })
}

/// Writes a state of `UInt32`.
///
/// # Errors
/// If memory runs out.
pub fn write32(set: &impl BitmapOperand) -> Result<Vec<u8>, WriteError> {
    match set.parts().total() {
        len @ ..=SMALL_LIMIT => write_small(borrowed::bitmap::Decoder::new(set), len),
        _ => write_portable(bitmap::size(set.parts()), |out| bitmap::write(set.parts(), out)),
    }
}

/// Writes a state of `UInt64`.
///
/// # Errors
/// If memory runs out.
pub fn write64(set: &impl TreemapOperand) -> Result<Vec<u8>, WriteError> {
    let set = set.parts();
    match set.total() {
        len @ ..=SMALL_LIMIT => write_small(borrowed::treemap::Decoder::new(set.buckets()), len),
        _ => write_portable(treemap::size(set), |out| treemap::write(set, out)),
    }
}
