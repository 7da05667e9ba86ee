//! Tells the formats apart, by parsing.

use core::fmt::{self, Display, Formatter};

use super::{clickhouse, deletion_vector, frozen, java, native};
use crate::{FormatError, RoaringTreemap, RoaringView};

/// A way to store sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The portable format of a 32-bit set.
    Portable32,
    /// The portable format of a 64-bit set.
    Portable64,
    /// One frame, for [`deletion_vector::read`]. It does not say which system wrote it.
    DeletionVector,
    /// For [`deletion_vector::read_body`].
    DeletionVectorBody,
    /// A file of Delta or Paimon: the version byte 1, then frames end to end.
    DeletionVectorFile,
    /// An Iceberg Puffin file whose first blob, at offset 4, is a deletion vector.
    Puffin,
    /// For [`deletion_vector::read_z85`].
    DeletionVectorZ85,
    /// For [`java::read`].
    Java,
    /// For [`native::read`].
    Native,
    /// For [`frozen::read`].
    Frozen,
    /// For [`clickhouse::read32`].
    ClickHouse32,
    /// For [`clickhouse::read64`].
    ClickHouse64,
}

const FORMATS: [(Format, &str); 12] = [
    (Format::Portable32, "a portable 32-bit set"),
    (Format::Portable64, "a portable 64-bit set"),
    (Format::DeletionVector, "a deletion vector"),
    (Format::DeletionVectorBody, "the body of a deletion vector"),
    (Format::DeletionVectorFile, "a deletion vector file of Delta or Paimon"),
    (Format::Puffin, "an Iceberg Puffin file"),
    (Format::DeletionVectorZ85, "an inline deletion vector of Delta"),
    (Format::Java, "a set in Java's legacy 64-bit layout"),
    (Format::Native, "a set in CRoaring's native layout"),
    (Format::Frozen, "a set in CRoaring's frozen layout"),
    (Format::ClickHouse32, "a ClickHouse groupBitmap state of UInt32"),
    (Format::ClickHouse64, "a ClickHouse groupBitmap state of UInt64"),
];

impl Display for Format {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(FORMATS[*self as usize].1)
    }
}

fn is_frames(mut bytes: &[u8]) -> bool {
    while let Ok((_, len)) = deletion_vector::read(bytes) {
        bytes = &bytes[len..];
    }
    bytes.is_empty()
}

impl Format {
    fn fits(self, bytes: &[u8]) -> bool {
        fn taken<S>(read: Result<(S, usize), FormatError>) -> Option<usize> {
            read.ok().map(|(_, len)| len)
        }
        let all = Some(bytes.len());
        match self {
            Self::Portable32 => {
                RoaringView::new(bytes).is_ok_and(|view| view.serialized_size() == bytes.len())
            }
            Self::Portable64 => taken(RoaringTreemap::from_bytes(bytes)) == all,
            Self::DeletionVector => taken(deletion_vector::read(bytes)) == all,
            Self::DeletionVectorBody => deletion_vector::read_body(bytes).is_ok(),
            Self::DeletionVectorFile => {
                matches!(bytes, [1, frames @ ..] if !frames.is_empty() && is_frames(frames))
            }
            Self::Puffin => {
                let blobs = bytes.strip_prefix(b"PFA1").and_then(|rest| rest.strip_suffix(b"PFA1"));
                blobs.is_some_and(|blobs| deletion_vector::read(blobs).is_ok())
            }
            Self::DeletionVectorZ85 => {
                !bytes.is_empty()
                    && core::str::from_utf8(bytes)
                        .is_ok_and(|text| deletion_vector::read_z85(text).is_ok())
            }
            Self::Java => taken(java::read(bytes)) == all,
            Self::Native => taken(native::read(bytes)) == all,
            Self::Frozen => frozen::read(bytes).is_ok(),
            Self::ClickHouse32 => taken(clickhouse::read32(bytes)) == all,
            Self::ClickHouse64 => taken(clickhouse::read64(bytes)) == all,
        }
    }
}

/// Every format in which the bytes are valid, from the first to the last. Finding out takes a read.
///
/// ```
/// use uproar::interop::{Format, candidates};
///
/// assert!(candidates(&[1, 0, 0, 0, 0]).eq([Format::Java, Format::Native]));
/// ```
pub fn candidates(bytes: &[u8]) -> impl Iterator<Item = Format> {
    FORMATS.into_iter().map(|(format, _)| format).filter(|format| format.fits(bytes))
}

/// The format of the bytes, if exactly one [fits](candidates). Some empty sets fit two.
///
/// ```
/// use uproar::interop::{Format, detect};
///
/// assert_eq!(detect(&uproar::RoaringBitmap::from([1]).to_bytes()), Some(Format::Portable32));
/// assert_eq!(detect(&[1, 0, 0, 0, 0]), None);
/// ```
pub fn detect(bytes: &[u8]) -> Option<Format> {
    let mut formats = candidates(bytes);
    formats.next().filter(|_| formats.next().is_none())
}
