//! The `BITMAP` values of Apache Doris and StarRocks, which `bitmap_to_base64` gives in base64.
//!
//! ```
//! use uproar::{RoaringTreemap, interop::doris};
//!
//! assert_eq!(doris::read(&[1, 7, 0, 0, 0]).unwrap(), (RoaringTreemap::from([7]), 5));
//!
//! let ids = RoaringTreemap::from([1, 1 << 40]);
//! assert_eq!(doris::read(&doris::write(&ids).unwrap()).unwrap().0, ids);
//! ```

use alloc::vec::Vec;

use super::{WriteError, lend_items, native, out_of_memory, to_vec, varint};
use crate::borrowed::treemap::{Buckets, lookup};
use crate::format::FormatErrorKind::{CountTooLarge, TooManyBuckets, UnknownTag, UnsortedBuckets};
use crate::format::write::{Output, write_buckets};
use crate::format::{FormatError, Input, SliceInput, read_prefix, treemap};
use crate::{RoaringBitmap, RoaringTreemap, TreemapOperand};

/// The type byte. Lists are in any order.
const EMPTY: u8 = 0;
const SINGLE_32: u8 = 1;
const PORTABLE_32: u8 = 2;
const SINGLE_64: u8 = 3;
const PORTABLE_BUCKETS: u8 = 4;
const DORIS_LIST: u8 = 5;
const STARROCKS_LIST: u8 = 10;
const NATIVE_32: u8 = 12;
const NATIVE_BUCKETS: u8 = 13;

const DORIS_LIST_LIMIT: u8 = 32;

type ReadBucket = fn(&mut SliceInput<'_>) -> Result<RoaringBitmap, FormatError>;

fn of_values(values: impl IntoIterator<Item = u64>) -> Result<RoaringTreemap, FormatError> {
    let mut set = RoaringTreemap::new();
    set.try_extend(values).map(|()| set).map_err(out_of_memory)
}

fn read_list(input: &mut SliceInput<'_>, count: u64) -> Result<RoaringTreemap, FormatError> {
    of_values(lend_items(input, count)?.iter().copied().map(u64::from_le_bytes))
}

fn of_low_values(set: RoaringBitmap) -> Result<RoaringTreemap, FormatError> {
    RoaringTreemap::try_from_bitmaps([(0, set)]).map_err(out_of_memory)
}

fn read_buckets(
    input: &mut SliceInput<'_>,
    read_bucket: ReadBucket,
) -> Result<RoaringTreemap, FormatError> {
    let count = u32::try_from(varint::read(input)?).map_err(|_| TooManyBuckets.at(1))?;
    let (mut all, mut previous) = (RoaringTreemap::new(), None);
    for _ in 0..count {
        let (position, key) = (input.position(), u32::from_le_bytes(input.take_array()?));
        if previous.replace(key) >= Some(key) {
            return Err(UnsortedBuckets.at(position));
        }
        all.set_bucket(key, read_bucket(input)?).map_err(out_of_memory)?;
    }
    Ok(all)
}

/// Reads a value of any type that either system writes: 0 to 5, 10, 12 and 13.
///
/// # Errors
/// If the bytes are not a valid value, or memory runs out.
pub fn read(bytes: &[u8]) -> Result<(RoaringTreemap, usize), FormatError> {
    read_prefix(bytes, |input| match input.take_array()? {
        [EMPTY] => Ok(RoaringTreemap::new()),
        [SINGLE_32] => of_values([u32::from_le_bytes(input.take_array()?).into()]),
        [SINGLE_64] => read_list(input, 1),
        [PORTABLE_32] => of_low_values(RoaringBitmap::read_slice(input)?),
        [NATIVE_32] => of_low_values(native::parse(input)?),
        [PORTABLE_BUCKETS] => read_buckets(input, RoaringBitmap::read_slice),
        [NATIVE_BUCKETS] => read_buckets(input, native::parse),
        [DORIS_LIST] => match input.take_array()? {
            [count @ ..=DORIS_LIST_LIMIT] => read_list(input, count.into()),
            _ => Err(CountTooLarge.at(1)),
        },
        [STARROCKS_LIST] => {
            let count = u32::from_le_bytes(input.take_array()?);
            read_list(input, count.into())
        }
        _ => Err(UnknownTag.at(0)),
    })
}

/// Writes the first of the types 0 to 4 that holds the set. Both systems read those.
///
/// # Errors
/// If memory runs out.
pub fn write(set: &impl TreemapOperand) -> Result<Vec<u8>, WriteError> {
    let set = set.parts();
    let plain = |kind: u8, bytes: &[u8]| {
        to_vec(1 + bytes.len(), |out| {
            out.push(kind);
            out.extend_from_slice(bytes);
            Ok(())
        })
    };
    // The type, and perhaps the count, replace the 8 bytes of the portable count.
    let size = treemap::size(set) - 7;
    match (lookup::max(set), set.total()) {
        (None, _) => plain(EMPTY, &[]),
        (Some(only @ ..=0xFFFF_FFFF), 1) => plain(SINGLE_32, &(only as u32).to_le_bytes()),
        (Some(only), 1) => plain(SINGLE_64, &only.to_le_bytes()),
        (Some(..=0xFFFF_FFFF), _) => to_vec(size - treemap::KEY_SIZE, |out| {
            out.push(PORTABLE_32);
            write_buckets(set, out, |_, _| Ok(()))
        }),
        _ => {
            let count = lookup::bucket_count(set);
            to_vec(size + varint::size(count), |out| {
                out.push(PORTABLE_BUCKETS);
                varint::write(count, out);
                write_buckets(set, out, |key, out| out.put(&key.to_le_bytes()))
            })
        }
    }
}
