//! Java's 64-bit sets: the legacy layout that `Roaring64NavigableMap.serialize` writes by default,
//! and the radix tree of `Roaring64Bitmap`.
//!
//! What `serializePortable` writes, `RoaringTreemap::from_bytes` reads.
//!
//! ```
//! use uproar::{RoaringTreemap, interop::java};
//!
//! let set = RoaringTreemap::from([1, u64::MAX]);
//! assert_eq!(java::read(&java::write(&set).unwrap()).unwrap().0, set);
//! ```

use alloc::vec::Vec;

use super::{WriteError, to_vec};
use crate::borrowed::treemap::lookup;
use crate::format::FormatErrorKind::{CountTooLarge, UnknownTag, UnsortedBuckets};
use crate::format::write::{Output, write_buckets};
use crate::format::{FormatError, Input, read_prefix, treemap};
use crate::{RoaringTreemap, TreemapOperand};

/// Reads a set with unsigned or signed longs. A negative long becomes the `u64` with the same bits.
///
/// # Errors
/// If the bytes are not a valid set, or memory runs out.
pub fn read(bytes: &[u8]) -> Result<(RoaringTreemap, usize), FormatError> {
    read_prefix(bytes, |input| {
        // Flipping the sign bit turns the signed order into the unsigned one.
        let [signed @ (0 | 1)] = input.take_array()? else { return Err(UnknownTag.at(0)) };
        let count @ 0.. = i32::from_be_bytes(input.take_array()?) else {
            return Err(CountTooLarge.at(1));
        };
        let (mut all, mut previous) = (RoaringTreemap::new(), None);
        for _ in 0..count {
            let (position, key) = (input.position(), u32::from_be_bytes(input.take_array()?));
            let order = key ^ u32::from(signed) << 31;
            if previous.replace(order) >= Some(order) {
                return Err(UnsortedBuckets.at(position));
            }
            all.read_bucket(key, input)?;
        }
        Ok(all)
    })
}

/// Reads what `Roaring64Bitmap.serialize` writes, as Paimon's `rbm64` columns hold it. Java promises
/// no stable layout for that, so there is no writer; this is the one of version 1.6.
///
/// ```
/// let (set, size) = uproar::interop::java::read_art(&[0]).unwrap();
/// assert_eq!((set.len(), size), (0, 1));
/// ```
///
/// # Errors
/// If the bytes are not a valid set, or memory runs out.
pub fn read_art(bytes: &[u8]) -> Result<(RoaringTreemap, usize), FormatError> {
    read_prefix(bytes, super::art::parse)
}

/// Writes a set with unsigned longs.
///
/// # Errors
/// If it has 2^31 buckets or more, or memory runs out.
pub fn write(set: &impl TreemapOperand) -> Result<Vec<u8>, WriteError> {
    let set = set.parts();
    let count = i32::try_from(lookup::bucket_count(set)).map_err(|_| WriteError::TooLarge)?;
    // The flag and the count take 5 bytes, where the portable count takes 8.
    to_vec(treemap::size(set) - 3, |out| {
        out.push(0);
        out.extend_from_slice(&count.to_be_bytes());
        write_buckets(set, out, |key, out| out.put(&key.to_be_bytes()))
    })
}
