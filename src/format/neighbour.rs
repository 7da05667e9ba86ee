//! Recognizes formats that are easily mistaken for the one being read. It only words a message, so
//! it goes by hints, and is there without the `interop` feature.

use super::{PLAIN_COOKIE, RUN_COOKIE};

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
    Z85,
    Java,
    Native,
    NativeOrJava,
    Frozen,
    ClickHouse32,
    ClickHouse64,
    ClickHouse,
    Hex,
    Base64,
}

fn is_cookie(bytes: &[u8]) -> bool {
    bytes.len() >= 4
        && (bytes.starts_with(&PLAIN_COOKIE.to_le_bytes())
            || bytes.starts_with(&RUN_COOKIE.to_le_bytes()))
}

fn is_treemap(bytes: &[u8]) -> bool {
    matches!(bytes, [_, _, _, _, 0, 0, 0, 0, _, _, _, _, rest @ ..] if is_cookie(rest))
        || bytes == [0; 8]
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
                "a deletion vector of Delta, Iceberg or Paimon: read it",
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
            Self::Z85 => read_with!(
                "an inline deletion vector of Delta, in Z85: read it",
                "deletion_vector::read_z85"
            ),
            Self::Java => read_with!("Java's legacy 64-bit layout: read it", "java::read"),
            Self::Native => read_with!("CRoaring's native format: read it", "native::read"),
            Self::NativeOrJava => {
                read_with!(
                    "an empty set in CRoaring's native format or Java's legacy layout: read it",
                    "native::read` or `java::read"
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
        }
    }

    /// What `bytes` suggest. They may be only the start of an input, unless `is_whole`.
    #[cold]
    pub fn guess(bytes: &[u8], is_whole: bool) -> Option<Self> {
        let from = |offset: usize| bytes.get(offset..).unwrap_or_default();
        let has_len = |len: u64| is_whole && bytes.len() as u64 == len;
        let after_varint =
            || from(2 + from(1).iter().take(4).take_while(|&&byte| byte >= 0x80).count());
        Some(match *bytes {
            // A frozen set starts with data, which can imitate any other format.
            _ if is_whole && is_frozen(bytes) => Self::Frozen,
            _ if is_cookie(bytes) => Self::Bitmap,
            _ if is_magic(bytes) => Self::VectorBody,
            _ if is_magic(from(4)) => Self::VectorFrame,
            [1, ..] if is_magic(from(5)) => Self::VectorFile,
            [b'P', b'F', b'A', b'1', ..] => Self::Puffin,
            [b'^', b'B', b'g', b'9', b'^', ..] | [b'^', b'9', b'>', b'0', b'=', ..] => Self::Z85,
            _ if is_treemap(bytes) => Self::Treemap,
            [2, ..] if is_cookie(from(1)) => Self::Native,
            [1, 0, 0, 0, 0] if is_whole => Self::NativeOrJava,
            [0, 0, 0, 0, 0] if is_whole => Self::Java,
            [0 | 1, 0..0x80, ..] if is_cookie(from(9)) => Self::Java,
            [1, 1..=255, ..] if is_cookie(after_varint()) => Self::ClickHouse32,
            [1, 1..=255, ..] if is_treemap(after_varint()) => Self::ClickHouse64,
            [0, 0] if is_whole => Self::ClickHouse,
            [0, count @ ..=32, ..] if has_len(2 + 4 * u64::from(count)) => Self::ClickHouse32,
            [0, count @ ..=32, ..] if has_len(2 + 8 * u64::from(count)) => Self::ClickHouse64,
            // A list is short, or this form would not have been chosen.
            [1, a, b, c, 0, ..]
                if !is_whole || has_len(5 + 4 * u64::from(u32::from_le_bytes([a, b, c, 0]))) =>
            {
                Self::Native
            }
            _ => return guess_text(bytes),
        })
    }
}
