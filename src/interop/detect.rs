//! Tells the formats apart, by parsing.

use core::fmt::{self, Display, Formatter};

use super::{clickhouse, deletion_vector, doris, frozen, java, native};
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
    /// A file of Delta or Paimon: the version byte 1, then any frames end to end.
    DeletionVectorFile,
    /// A whole Iceberg Puffin file whose first blob, at offset 4, is a deletion vector.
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
    /// For [`java::read_art`].
    JavaArt,
    /// For [`doris::read`].
    Doris,
}

const FORMATS: [(Format, &str); 14] = [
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
    (Format::JavaArt, "a Roaring64Bitmap of Java"),
    (Format::Doris, "a bitmap of Doris or StarRocks"),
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

/// What lies between a Puffin file's magic number and its footer, which has two more around a
/// payload, the size of that, and four bytes of flags.
fn puffin_blobs(bytes: &[u8]) -> Option<&[u8]> {
    const MAGIC: &[u8] = b"PFA1";
    let (rest, &[a, b, c, d, _, _, _, _]) =
        bytes.strip_prefix(MAGIC)?.strip_suffix(MAGIC)?.split_last_chunk()?;
    rest[..rest.len().checked_sub(u32::from_le_bytes([a, b, c, d]) as usize)?].strip_suffix(MAGIC)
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
                matches!(bytes, [1, frames @ ..] if is_frames(frames))
            }
            Self::Puffin => {
                puffin_blobs(bytes).is_some_and(|blobs| deletion_vector::read(blobs).is_ok())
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
            Self::JavaArt => taken(java::read_art(bytes)) == all,
            Self::Doris => taken(doris::read(bytes)) == all,
        }
    }
}

/// Every format in which the bytes are valid, from the first to the last. Finding out takes a read.
///
/// ```
/// use uproar::interop::{Format, candidates};
///
/// assert!(candidates(&[1, 0, 0, 0, 0]).eq([Format::Java, Format::Native, Format::Doris]));
/// ```
pub fn candidates(bytes: &[u8]) -> impl Iterator<Item = Format> {
    FORMATS.into_iter().map(|(format, _)| format).filter(|format| format.fits(bytes))
}

/// The format of the bytes, if exactly one [fits](candidates). Some empty sets fit several.
///
/// [`Format::Doris`] and [`Format::JavaArt`] count only where no other fits: most 32-bit sets of Doris
/// are CRoaring's native layout too, with the same values.
///
/// ```
/// use uproar::interop::{Format, detect};
///
/// assert_eq!(detect(&uproar::RoaringBitmap::from([1]).to_bytes()), Some(Format::Portable32));
/// assert_eq!(detect(&[1, 0, 0, 0, 0]), None);
/// ```
#[must_use]
pub fn detect(bytes: &[u8]) -> Option<Format> {
    let yields = |format: Format| matches!(format, Format::JavaArt | Format::Doris);
    let mut formats = candidates(bytes);
    // Those that yield come last.
    formats
        .next()
        .filter(|&first| formats.next().is_none_or(|second| yields(second) && !yields(first)))
}
