//! Recognizes formats that are easily mistaken for the one being read. It only words a message, so
//! it is there without the `interop` feature.
//!
//! Readers accept any bytes after a set, so the wrong one can succeed, with wrong values. A format is
//! therefore named only for a mark that is hard to meet by chance, and only if its reader would come
//! near the end of the bytes, or find them truncated.

use super::{BitmapDirectory, Depth, FormatErrorKind, PLAIN_COOKIE, RUN_COOKIE, SliceInput};
use crate::arch::tuning::FORMAT_HINTS;

/// What the body of a deletion vector starts with.
pub const PORTABLE_MAGIC: [u8; 4] = [0xD1, 0xD3, 0x39, 0x64];
pub const OLDER_DELTA_MAGIC: [u8; 4] = [0xD0, 0xD3, 0x39, 0x64];
pub const PAIMON_MAGIC: [u8; 4] = [0x5E, 0x43, 0xF2, 0xD0];
/// The low 15 bits of the last word of a frozen set.
pub const FROZEN_COOKIE: u32 = 13766;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Neighbour {
    Bitmap,
    Treemap,
    VectorBody,
    VectorFrame,
    VectorFile,
    Puffin,
    OtherPuffin,
    Z85,
    Java,
    JavaArt,
    Doris,
    Native,
    NativeOrJava,
    Frozen,
    ClickHouse32,
    ClickHouse64,
    ClickHouse,
    Hex,
    Base64,
    /// These two are all that the first few bytes of a stream may show.
    #[cfg(feature = "std")]
    TreemapOrOther,
    #[cfg(feature = "std")]
    Other,
}

fn is_cookie(bytes: &[u8]) -> bool {
    bytes.len() >= 4
        && (bytes.starts_with(&PLAIN_COOKIE.to_le_bytes())
            || bytes.starts_with(&RUN_COOKIE.to_le_bytes()))
}

/// Whether a reader that stops after `taken` bytes leaves no more than a little padding.
fn is_near_end(bytes: &[u8], taken: u64) -> bool {
    bytes.len() as u64 <= taken.saturating_add(taken / 8 + 8)
}

/// Whether the bytes are `count` 32-bit sets, each after a key of that size, or the start of those.
fn are_sets(bytes: &[u8], count: u64, key_size: usize) -> bool {
    let input = &mut SliceInput::new(bytes);
    let read_set = |_| {
        input.lend(key_size).and_then(|_| BitmapDirectory::read(input, Depth::Headers)).map(drop)
    };
    count > 0
        && bytes.get(key_size..).is_some_and(is_cookie)
        && match (0..count).try_for_each(read_set) {
            Ok(()) => is_near_end(bytes, input.consumed().len() as u64),
            Err(error) => error.kind() == FormatErrorKind::Truncated,
        }
}

fn is_bitmap(bytes: &[u8]) -> bool {
    are_sets(bytes, 1, 0)
}

fn is_treemap(bytes: &[u8]) -> bool {
    match *bytes {
        [0, 0, 0, 0, 0, 0, 0, 0] => true,
        [a, b, c, d, 0, 0, 0, 0, ref buckets @ ..] => {
            are_sets(buckets, u32::from_le_bytes([a, b, c, d]).into(), 4)
        }
        _ => false,
    }
}

/// Whether the bytes are frames of deletion vectors, or the start of those.
fn are_frames(bytes: &[u8]) -> bool {
    let mut end = 0;
    while let Some(&[a, b, c, d, ref body @ ..]) =
        usize::try_from(end).ok().and_then(|end| bytes.get(end..))
    {
        if !is_magic(body) {
            break;
        }
        end += 8 + u64::from(u32::from_be_bytes([a, b, c, d]));
    }
    end > 0 && is_near_end(bytes, end)
}

/// Whether a count of keys is followed by a root that suits it, and comes again near the end.
fn is_radix_tree(bytes: &[u8]) -> bool {
    let starts_so = matches!(
        bytes,
        [1, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, ..]
            | [_, _, _, _, 0, 0, 0, 0, 0..=3, 2..=255, 0, 0..=5, ..]
            | [_, _, _, _, 0, 0, 0, 0, 3, 0, 1, 0..=5, ..]
    );
    starts_so && bytes.last_chunk::<16>().is_some_and(|end| end[..8] == bytes[..8])
}

/// A number of up to five groups of seven bits, and what follows it.
fn split_varint(bytes: &[u8]) -> (u64, &[u8]) {
    let digits = 1 + bytes.iter().take(4).take_while(|&&byte| byte >= 0x80).count();
    let (digits, rest) = bytes.split_at(digits.min(bytes.len()));
    (digits.iter().rfold(0, |number, digit| number << 7 | u64::from(digit & 0x7F)), rest)
}

fn is_magic(bytes: &[u8]) -> bool {
    bytes
        .first_chunk()
        .is_some_and(|magic| [PORTABLE_MAGIC, OLDER_DELTA_MAGIC, PAIMON_MAGIC].contains(magic))
}

/// Whether the trailer has the cookie, and a type for each container that it claims.
fn is_frozen(bytes: &[u8]) -> bool {
    let Some((rest, trailer)) = bytes.split_last_chunk() else { return false };
    let (count, cookie) =
        ((u32::from_le_bytes(*trailer) >> 15) as usize, u32::from_le_bytes(*trailer) & 0x7FFF);
    cookie == FROZEN_COOKIE
        && (count > 0 || rest.is_empty())
        && rest.len() >= 7 * count
        && rest[rest.len() - count..].iter().all(|kind| matches!(kind, 1..=3))
}

/// Text that only a dump would be. Words have too few digits to pass for one.
fn guess_text(bytes: &[u8]) -> Option<Neighbour> {
    let text = match bytes.trim_ascii() {
        [b'\\' | b'0', b'x' | b'X', rest @ ..] | [b'\\', b'\\', b'x', rest @ ..] | rest => rest,
    };
    let all = |is_digit: fn(&u8) -> bool| {
        text.iter().take(256).all(|byte| is_digit(byte) || b"\r\n".contains(byte))
    };
    if text.len() >= 4 && all(|byte| byte.is_ascii_hexdigit() || *byte == b' ') {
        Some(Neighbour::Hex)
    } else if text.len() >= 4 && all(|byte| byte.is_ascii_alphanumeric() || b"+/=-_".contains(byte))
    {
        text.iter().any(u8::is_ascii_uppercase).then_some(Neighbour::Base64)
    } else {
        None
    }
}

impl Neighbour {
    pub fn description(self) -> &'static str {
        macro_rules! read_with {
            ($what:literal, $function:literal) => {
                concat!($what, " with `uproar::interop::", $function, "` (feature `interop`)")
            };
        }
        match self {
            Self::Bitmap => {
                "a 32-bit set: read it with `RoaringBitmap::from_bytes` or `RoaringView::new`"
            }
            Self::Treemap => {
                "a 64-bit set: read it with `RoaringTreemap::from_bytes` or `RoaringTreemapView::new`"
            }
            Self::VectorBody => read_with!(
                "a deletion vector without its length and checksum: read it",
                "deletion_vector::read_body"
            ),
            Self::VectorFrame => read_with!(
                "a deletion vector of Delta, Iceberg or Paimon, or several: read each",
                "deletion_vector::read"
            ),
            Self::VectorFile => {
                read_with!(
                    "a deletion vector file of Delta or Paimon: read each from its offset, the first being 1,",
                    "deletion_vector::read"
                )
            }
            Self::Puffin => {
                read_with!(
                    "an Iceberg Puffin file: read each deletion vector from its offset, the first being 4,",
                    "deletion_vector::read"
                )
            }
            Self::OtherPuffin => {
                "an Iceberg Puffin file that starts with another kind of blob: its footer lists them all"
            }
            Self::JavaArt => read_with!("Java's `Roaring64Bitmap`: read it", "java::read_art"),
            Self::Doris => read_with!("a bitmap of Doris or StarRocks: read it", "doris::read"),
            Self::Z85 => read_with!(
                "an inline deletion vector of Delta, in Z85: read it",
                "deletion_vector::read_z85"
            ),
            Self::Java => read_with!("Java's legacy 64-bit layout: read it", "java::read"),
            Self::Native => read_with!("CRoaring's native format: read it", "native::read"),
            Self::NativeOrJava => {
                read_with!(
                    "an empty set in CRoaring's native format or Java's legacy layout, or Doris's set of 0: read it",
                    "native::read`, `java::read` or `doris::read"
                )
            }
            Self::Frozen => read_with!("CRoaring's frozen format: read it", "frozen::read"),
            Self::ClickHouse32 => read_with!(
                "a ClickHouse `groupBitmap` state of UInt32: read it",
                "clickhouse::read32"
            ),
            Self::ClickHouse64 => read_with!(
                "a ClickHouse `groupBitmap` state of UInt64: read it",
                "clickhouse::read64"
            ),
            Self::ClickHouse => read_with!(
                "an empty ClickHouse `groupBitmap` state: read it",
                "clickhouse::read32` or `read64"
            ),
            Self::Hex => "a hex dump: decode it to bytes first",
            Self::Base64 => "base64 text: decode it to bytes first",
            #[cfg(feature = "std")]
            Self::TreemapOrOther => concat!(
                "the start of a 64-bit set, for `RoaringTreemap::deserialize_from`, or another format, ",
                "which `uproar::interop::candidates` (feature `interop`) can name from all its bytes"
            ),
            #[cfg(feature = "std")]
            Self::Other => {
                "another format, which `uproar::interop::candidates` (feature `interop`) can name from all its bytes"
            }
        }
    }

    /// What the first field of a stream suggests. No more of that may be read to find out.
    #[cold]
    #[cfg(feature = "std")]
    pub fn guess_from_start(start: &[u8]) -> Option<Self> {
        Some(match start {
            _ if is_cookie(start) => Self::Bitmap,
            _ if is_magic(start) => Self::VectorBody,
            [_, _, 0, 0] => Self::TreemapOrOther,
            _ => Self::Other,
        })
    }

    /// What all the bytes of an input suggest.
    #[cold]
    pub fn guess(bytes: &[u8]) -> Option<Self> {
        if !FORMAT_HINTS {
            return None;
        }
        let from = |offset: usize| bytes.get(offset..).unwrap_or_default();
        let is_list = |header: u64, count: [u8; 4], width: u64| {
            bytes.len() as u64 == header + width * u64::from(u32::from_le_bytes(count))
        };
        let (number, after_number) = split_varint(from(1));
        let is_state = number > 0 && is_near_end(after_number, number);
        Some(match *bytes {
            // A frozen set starts with data, which can imitate any other format.
            _ if is_frozen(bytes) => Self::Frozen,
            _ if is_bitmap(bytes) => Self::Bitmap,
            _ if is_magic(bytes) => Self::VectorBody,
            _ if are_frames(bytes) => Self::VectorFrame,
            [1, ..] if are_frames(from(1)) => Self::VectorFile,
            [b'P', b'F', b'A', b'1', ..] if is_magic(from(8)) => Self::Puffin,
            [b'P', b'F', b'A', b'1', _, _, _, _, _, _, _, _, ..] => Self::OtherPuffin,
            [b'^', b'B', b'g', b'9', b'^', ..] | [b'^', b'9', b'>', b'0', b'=', ..] => Self::Z85,
            _ if is_treemap(bytes) => Self::Treemap,
            [2, ..] if is_bitmap(from(1)) => Self::Native,
            [1, 0, 0, 0, 0] => Self::NativeOrJava,
            [0, 0, 0, 0, 0] => Self::Java,
            [0 | 1, a @ 0..0x80, b, c, d, ..]
                if are_sets(from(5), u32::from_be_bytes([a, b, c, d]).into(), 4) =>
            {
                Self::Java
            }
            [1, ..] if is_radix_tree(from(1)) => Self::JavaArt,
            [1, ..] if is_state && is_bitmap(after_number) => Self::ClickHouse32,
            [1, ..] if is_state && is_treemap(after_number) => Self::ClickHouse64,
            [0, 0] => Self::ClickHouse,
            [0, count @ ..=32, ..] if is_list(2, [count, 0, 0, 0], 4) => Self::ClickHouse32,
            [0, count @ ..=32, ..] if is_list(2, [count, 0, 0, 0], 8) => Self::ClickHouse64,
            [1, a, b, c, d, ..] if is_list(5, [a, b, c, d], 4) => Self::Native,
            [4, ..] if are_sets(after_number, number, 4) => Self::Doris,
            [5, count @ 1..=32, ..] if is_list(2, [count, 0, 0, 0], 8) => Self::Doris,
            [10, a, b, c, d, ..] if is_list(5, [a, b, c, d], 8) => Self::Doris,
            [12, 2, ..] if is_bitmap(from(2)) => Self::Doris,
            _ => return guess_text(bytes),
        })
    }
}
