//! Finds the deletion vectors in an Iceberg Puffin file.
//!
//! They may lie among blobs of other types. Each is found by its magic number and proved by its
//! checksum, so the footer's JSON is needed only to count them.

use crate::formats::{Contents, Refusal, frame_at};

const MAGIC: &[u8; 4] = b"PFA1";
const VECTOR_MAGIC: &[u8] = &[0xD1, 0xD3, 0x39, 0x64];
const BLOB_TYPE: &[u8] = b"\"deletion-vector-v1\"";

/// Splits off the footer: the magic number, a payload, its size, flags, and the magic number again.
/// Returns what comes before it, and the payload unless that is compressed.
fn split_footer(bytes: &[u8]) -> Option<(&[u8], Option<&[u8]>)> {
    let (rest, flags) = bytes.strip_suffix(MAGIC)?.split_last_chunk::<4>()?;
    let (rest, size) = rest.split_last_chunk()?;
    let (rest, payload) =
        rest.split_at(rest.len().checked_sub(u32::from_le_bytes(*size) as usize)?);
    let before = rest.strip_suffix(MAGIC).filter(|before| before.len() >= MAGIC.len())?;
    Some((before, (flags[0] & 1 == 0).then_some(payload)))
}

pub fn read(bytes: &[u8]) -> Result<Contents, Refusal> {
    if !bytes.starts_with(MAGIC) {
        return Err(Refusal::new("it does not start with PFA1", 0));
    }
    let refusal = |cause: &str| Refusal::new(cause, usize::MAX);
    let (blobs, json) = split_footer(bytes)
        .ok_or(refusal("it does not end with a footer, and may be truncated"))?;
    let (mut found, mut first_refusal, mut offset) = (Vec::new(), None, MAGIC.len());
    while let Some(after_length) = blobs.get(offset + 4..) {
        offset += match after_length.starts_with(VECTOR_MAGIC).then(|| frame_at(blobs, offset)) {
            Some(Ok((vector, size))) => {
                found.push(vector);
                size
            }
            Some(Err(refusal)) => {
                first_refusal.get_or_insert(refusal);
                1
            }
            None => 1,
        };
    }
    let listed =
        json.map(|json| json.windows(BLOB_TYPE.len()).filter(|&text| text == BLOB_TYPE).count());
    match (listed, first_refusal) {
        (Some(0), _) => Err(refusal("its footer lists no deletion vector")),
        (Some(listed), _) if listed == found.len() => Ok(Contents { found, taken: bytes.len() }),
        (_, Some(first)) => Err(refusal(&first.cause)),
        (Some(listed), None) => Err(refusal(&format!(
            "its footer lists {listed} deletion vectors, but it holds {}",
            found.len()
        ))),
        (None, None) if found.is_empty() => Err(refusal("it holds no deletion vector")),
        (None, None) => Ok(Contents { found, taken: bytes.len() }),
    }
}
