//! Deletion vectors of Delta Lake, Iceberg and Paimon.
//!
//! All three store a frame: a length, a body and a checksum. The table's metadata gives the offset
//! of a frame in its file, and must record the exact number of values.
//!
//! ```
//! use uproar::RoaringTreemap;
//! use uproar::interop::deletion_vector;
//!
//! let deleted = RoaringTreemap::from([3, 4, 7]);
//! // A file of Delta or Paimon is a version byte, and then frames.
//! let file = [vec![1], deletion_vector::write(&deleted).unwrap()].concat();
//!
//! assert_eq!(deletion_vector::read(&file[1..]).unwrap(), (deleted.clone(), file.len() - 1));
//! assert!(deletion_vector::view(&file[1..]).unwrap().0.contains(7));
//! assert_eq!(deletion_vector::read_body(&file[5..file.len() - 4]).unwrap(), deleted);
//! ```

use alloc::string::String;
use alloc::vec::Vec;

use self::rows::Rows;
use super::{WriteError, out_of_memory, read_exactly, to_vec, z85};
use crate::arch::Writer;
use crate::format::FormatErrorKind::{
    CountTooLarge, NotViewable, UnknownTag, ValueTooLarge, WrongChecksum, WrongLength,
};
use crate::format::treemap::{KEY_SIZE, TreemapDirectory, read_buckets};
use crate::format::{Depth, FormatError, Input, SliceInput, bitmap, read_prefix, treemap};
use crate::{BitmapOperand, RoaringBitmap, RoaringTreemap, RoaringTreemapView, TreemapOperand};

/// What the body of a deletion vector starts with.
const PORTABLE_MAGIC: [u8; 4] = [0xD1, 0xD3, 0x39, 0x64];
const OLDER_DELTA_MAGIC: [u8; 4] = [0xD0, 0xD3, 0x39, 0x64];
const PAIMON_MAGIC: [u8; 4] = [0x5E, 0x43, 0xF2, 0xD0];

/// The engines hold keys, 32-bit values and sizes in signed integers.
const LIMIT: u32 = i32::MAX as u32;
const MAGIC_SIZE: usize = 4;
/// The length and the checksum.
const FRAMING: usize = 8;

/// Checks a frame, and has `read` take its whole body.
fn read_frame<'a, T>(
    bytes: &'a [u8],
    read: impl FnOnce(&mut SliceInput<'a>) -> Result<T, FormatError>,
) -> Result<(T, usize), FormatError> {
    read_prefix(bytes, |input| {
        let len = u32::from_be_bytes(input.take_array()?) as usize;
        let mut body = *input;
        // Other formats are known by their lack of a magic number, whatever length they seem to claim.
        if ![PORTABLE_MAGIC, OLDER_DELTA_MAGIC, PAIMON_MAGIC].contains(&{ body }.take_array()?) {
            return Err(UnknownTag.at(body.position()));
        }
        let (checksum, position) = (crc32fast::hash(input.lend(len)?), input.position());
        if u32::from_be_bytes(input.take_array()?) != checksum {
            return Err(WrongChecksum.at(position));
        }
        read_exactly(&mut body, len, read)
    })
}

/// Refuses the bucket whose key was just read, if that is too large.
fn check_key(key: u32, input: &SliceInput<'_>) -> Result<(), FormatError> {
    if key <= LIMIT { Ok(()) } else { Err(ValueTooLarge.at(input.position() - KEY_SIZE as u64)) }
}

fn parse_body(input: &mut SliceInput<'_>) -> Result<RoaringTreemap, FormatError> {
    let (mut all, start) = (RoaringTreemap::new(), input.position());
    let after_magic = start + MAGIC_SIZE as u64;
    match input.take_array()? {
        PORTABLE_MAGIC => {
            _ = read_buckets(input, |key, input| {
                check_key(key, input).and_then(|()| all.read_bucket(key, input))
            })?
        }
        OLDER_DELTA_MAGIC => {
            let count =
                Some(u32::from_le_bytes(input.take_array()?)).filter(|&count| count <= LIMIT);
            for key in 0..count.ok_or(CountTooLarge.at(after_magic))? {
                let size = u32::from_le_bytes(input.take_array()?) as usize;
                read_exactly(input, size, |input| all.read_bucket(key, input))?;
            }
        }
        PAIMON_MAGIC => {
            let set = RoaringBitmap::read_slice(input)?;
            if set.max() > Some(LIMIT) {
                return Err(ValueTooLarge.at(after_magic));
            }
            all.set_bucket(0, set).map_err(out_of_memory)?;
        }
        _ => return Err(UnknownTag.at(start)),
    }
    Ok(all)
}

/// Reads the frame that `bytes` start with, from its length field on, and verifies its checksum.
/// It takes the portable body, Delta's older one, and Paimon's 32-bit one.
///
/// # Errors
/// If the bytes are not a valid frame, or memory runs out.
pub fn read(bytes: &[u8]) -> Result<(RoaringTreemap, usize), FormatError> {
    read_frame(bytes, parse_body)
}

/// As [`read`], without copying. Only a frame with the portable body can be viewed, which is what
/// Delta and Iceberg write, and Paimon with `deletion-vectors.bitmap64`.
///
/// # Errors
/// As for `read`, and [`NotViewable`] for another body.
pub fn view(bytes: &[u8]) -> Result<(RoaringTreemapView<'_>, usize), FormatError> {
    read_frame(bytes, |input| match (input.position(), input.take_array()?) {
        (_, PORTABLE_MAGIC) => TreemapDirectory::read_checking(input, Depth::Everything, check_key)
            .map(RoaringTreemapView),
        (position, _) => Err(NotViewable.at(position)),
    })
}

/// Reads exactly one body, from its magic number on, which has no length and no checksum.
///
/// # Errors
/// If the bytes are not a valid body, or memory runs out.
pub fn read_body(bytes: &[u8]) -> Result<RoaringTreemap, FormatError> {
    read_prefix(bytes, |input| read_exactly(input, bytes.len(), parse_body)).map(|(set, _)| set)
}

/// Reads Delta's inline form: a body in Z85, with either kind of padding. The empty string is the
/// empty set.
///
/// ```
/// use uproar::interop::deletion_vector::{read_z85, write_z85};
///
/// let (text, size_in_bytes) = write_z85(&uproar::RoaringTreemap::from([3])).unwrap();
/// assert_eq!((read_z85(&text).unwrap().to_vec(), size_in_bytes), (vec![3], 34));
/// ```
///
/// # Errors
/// If the text or the body is not valid, or memory runs out. The offset is into the text: for a
/// fault in the body, that of the five characters that hold it.
pub fn read_z85(text: &str) -> Result<RoaringTreemap, FormatError> {
    let read = |body: &[u8]| {
        let mut input = SliceInput::new(body);
        let set = if body.is_empty() { RoaringTreemap::new() } else { parse_body(&mut input)? };
        match input.rest() {
            [] | [0] | [0, 0] | [0, 0, 0] => Ok(set),
            _ => Err(WrongLength.at(input.position())),
        }
    };
    z85::decode(text.as_bytes())
        .and_then(|body| read(&body).map_err(|error| error.kind().at(error.offset() / 4 * 5)))
}

/// The size of a body, if a frame can hold it and its greatest value.
fn body_size(max: Option<u64>, limit: u64, set_size: usize) -> Result<usize, WriteError> {
    match max {
        Some(value) if value > limit => Err(WriteError::ValueTooLarge { value, limit }),
        _ if set_size > LIMIT as usize - FRAMING - MAGIC_SIZE => Err(WriteError::TooLarge),
        _ => Ok(MAGIC_SIZE + set_size),
    }
}

/// A set of either width, which `V` tells apart. It cannot be named outside the crate.
mod rows {
    use super::*;

    #[diagnostic::on_unimplemented(message = "`{Self}` is not a set or a view")]
    pub trait Rows<V> {
        /// The size of the portable body, if a frame can hold it.
        fn portable_size(&self) -> Result<usize, WriteError>;
        fn put_portable(&self, out: &mut Writer<'_, u8>);
    }

    impl<S: TreemapOperand> Rows<u64> for S {
        fn portable_size(&self) -> Result<usize, WriteError> {
            body_size(self.max(), i64::MAX as u64, treemap::size(self.parts()))
        }

        fn put_portable(&self, out: &mut Writer<'_, u8>) {
            out.extend_from_slice(&PORTABLE_MAGIC);
            let Ok(()) = treemap::write(self.parts(), out);
        }
    }

    /// It is written as the bucket 0, or as no bucket if it is empty.
    impl<S: BitmapOperand> Rows<u32> for S {
        fn portable_size(&self) -> Result<usize, WriteError> {
            let bucket = if self.is_empty() { 0 } else { KEY_SIZE + bitmap::size(self.parts()) };
            body_size(None, 0, size_of::<u64>() + bucket)
        }

        fn put_portable(&self, out: &mut Writer<'_, u8>) {
            out.extend_from_slice(&PORTABLE_MAGIC);
            out.extend_from_slice(&u64::from(!self.is_empty()).to_le_bytes());
            if !self.is_empty() {
                out.extend_from_slice(&[0; KEY_SIZE]);
                let Ok(()) = bitmap::write(self.parts(), out);
            }
        }
    }
}

fn frame(size: usize, put_body: impl FnOnce(&mut Writer<'_, u8>)) -> Result<Vec<u8>, WriteError> {
    to_vec(FRAMING + size, |out| {
        out.extend_from_slice(&(size as u32).to_be_bytes());
        put_body(out);
        let checksum = crc32fast::hash(&out.written()[4..]);
        out.extend_from_slice(&checksum.to_be_bytes());
        Ok(())
    })
}

/// A frame with the portable body, for Delta, Iceberg, and Paimon with `deletion-vectors.bitmap64`.
///
/// It takes a set or a view of either width: the deleted rows of one file. It writes containers as they
/// are, so call `optimize()` first.
///
/// Iceberg and Paimon record the size of the whole frame; Delta's `sizeInBytes` is 8 less. Readers
/// on the JVM allocate for every bucket key up to the largest. Iceberg's Java reader
/// refuses the key 2^31 − 1 (2147483647), which the values from 2^63 − 2^32 up have.
///
/// # Errors
/// If the set has a value from 2^63 up, the frame would take 2 GiB, or memory runs out.
pub fn write<V>(set: &impl Rows<V>) -> Result<Vec<u8>, WriteError> {
    frame(set.portable_size()?, |out| set.put_portable(out))
}

/// A frame with the 32-bit body that Paimon takes by default. It records a size 8 less than the frame's.
///
/// ```
/// use uproar::interop::deletion_vector::{read, write_paimon32};
///
/// let frame = write_paimon32(&uproar::RoaringBitmap::from([2, 3])).unwrap();
/// assert_eq!(read(&frame).unwrap().0.to_vec(), [2, 3]);
/// ```
///
/// # Errors
/// If the set has a value from 2^31 up, or memory runs out.
pub fn write_paimon32(set: &impl BitmapOperand) -> Result<Vec<u8>, WriteError> {
    let max = crate::borrowed::bitmap::lookup::max(set.parts()).map(u64::from);
    frame(body_size(max, LIMIT.into(), bitmap::size(set.parts()))?, |out| {
        out.extend_from_slice(&PAIMON_MAGIC);
        let Ok(()) = bitmap::write(set.parts(), out);
    })
}

/// Delta's inline form: the text for `pathOrInlineDv`, and the number for `sizeInBytes`.
///
/// # Errors
/// As for [`write()`].
pub fn write_z85<V>(set: &impl Rows<V>) -> Result<(String, usize), WriteError> {
    let body = to_vec(set.portable_size()?, |out| {
        set.put_portable(out);
        Ok(())
    })?;
    Ok((z85::encode(&body)?, body.len()))
}
