//! Recognizes formats that are easily mistaken for the one being read.

use super::{Input, PLAIN_COOKIE, RUN_COOKIE};

const DELETION_VECTOR_MAGIC: [u8; 4] = [0xD1, 0xD3, 0x39, 0x64];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Neighbour {
    Bitmap,
    Treemap,
    DeletionVector,
    CRoaringNative,
}

fn is_cookie(bytes: &[u8]) -> bool {
    bytes.len() >= 4
        && (bytes.starts_with(&PLAIN_COOKIE.to_le_bytes())
            || bytes.starts_with(&RUN_COOKIE.to_le_bytes()))
}

impl Neighbour {
    pub fn description(self) -> &'static str {
        match self {
            Self::Bitmap => "a 32-bit set: read it as a `RoaringBitmap` or a `RoaringView`",
            Self::Treemap => {
                "a 64-bit set: read it as a `RoaringTreemap` or a `RoaringTreemapView`"
            }
            Self::DeletionVector => {
                "a deletion vector: a 64-bit set follows its magic bytes D1 D3 39 64"
            }
            Self::CRoaringNative => {
                "CRoaring's native format, by its tag byte: write the portable format instead"
            }
        }
    }

    /// What the first bytes of an input suggest.
    pub fn guess(start: &[u8]) -> Option<Self> {
        let from = |offset: usize| start.get(offset..).unwrap_or_default();
        match start {
            _ if is_cookie(start) => Some(Self::Bitmap),
            // The magic may follow a 4-byte length.
            _ if [0, 4].iter().any(|&offset| from(offset).starts_with(&DELETION_VECTOR_MAGIC)) => {
                Some(Self::DeletionVector)
            }
            [0, 0, 0, 0, 0, 0, 0, 0, ..] => Some(Self::Treemap),
            [_, _, _, _, 0, 0, 0, 0, ..] if is_cookie(from(12)) => Some(Self::Treemap),
            [2, ..] if is_cookie(from(1)) => Some(Self::CRoaringNative),
            // Tag 1 precedes a count of values, which is small or this form would not be chosen.
            [1, _, _, _, 0, ..] => Some(Self::CRoaringNative),
            _ => None,
        }
    }

    /// Guesses after an unknown `cookie`, reading no further than could settle it.
    #[cold]
    pub fn guess_from(cookie: [u8; 4], input: &mut impl Input) -> Option<Self> {
        let (mut start, mut len) = ([0; 16], 4);
        start[..4].copy_from_slice(&cookie);
        while len < 8 || (len < 16 && start[4..8] == [0; 4] && cookie != [0; 4]) {
            let Ok([byte]) = input.take_array() else { break };
            start[len] = byte;
            len += 1;
        }
        Self::guess(&start[..len])
    }
}
