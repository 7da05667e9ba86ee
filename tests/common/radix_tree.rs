//! Bytes as Java's `Roaring64Bitmap` dumps them, which uproar does not write.

use uproar::{RoaringBitmap, RoaringTreemap};

/// A container of the array form: its type, its length and its values.
pub fn array(values: &[u16]) -> Vec<u8> {
    let head = [2].into_iter().chain((values.len() as u32).to_le_bytes());
    head.chain(values.iter().flat_map(|value| value.to_le_bytes())).collect()
}

/// A tree of these leaves, each a key and a slot, and one row of slots. Branches hang in a chain, and
/// their tables are blank, as no reader needs them.
pub fn bytes(leaves: &[(u64, u64)], slots: &[Option<Vec<u8>>]) -> Vec<u8> {
    let count = (leaves.len() as u64).to_le_bytes();
    let mut bytes = [&[1], &count[..]].concat();
    for (index, (key, slot)) in leaves.iter().enumerate() {
        if index + 1 < leaves.len() {
            let (kind, table) = [(0, 4), (1, 16), (2, 256), (3, 32)][index % 4];
            let prefix = index % 3;
            bytes.extend([kind, 2, 0, prefix as u8].into_iter().chain(vec![0; prefix + table]));
        }
        bytes.extend([&[4, 0, 0, 0], &key.to_be_bytes()[2..], &slot.to_le_bytes()].concat());
    }
    bytes.extend([1, 0, 0, 0, 0xFE].into_iter().chain((slots.len() as u32).to_le_bytes()));
    for slot in slots {
        bytes.push(slot.is_some().into());
        bytes.extend(slot.iter().flatten());
    }
    [bytes, count.to_vec(), vec![0; 8]].concat()
}

/// The set, with its containers in falling order.
pub fn of(set: &RoaringTreemap) -> Vec<u8> {
    let (mut keys, mut slots) = (Vec::new(), Vec::new());
    for chunk in set.to_vec().chunk_by(|a, b| a >> 16 == b >> 16) {
        let mut lows = RoaringBitmap::from_iter(chunk.iter().map(|&value| value as u32 & 0xFFFF));
        let (form, header) =
            if lows.optimize() { (0, 9) } else { (1 + u8::from(chunk.len() <= 4096), 16) };
        slots.push(Some(
            [&[form], &(chunk.len() as u32).to_le_bytes()[..], &lows.to_bytes()[header..]].concat(),
        ));
        keys.push(chunk[0] >> 16);
    }
    slots.reverse();
    let leaves = Vec::from_iter(keys.iter().copied().zip((0..keys.len() as u64).rev()));
    if keys.is_empty() { vec![0] } else { bytes(&leaves, &slots) }
}
