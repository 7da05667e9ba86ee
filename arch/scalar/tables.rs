//! The tables at the start of a serialized set.

#![forbid(unsafe_code)]

use crate::arch::Le16;

#[cfg_attr(inline_kernels, inline(always))]
pub fn check_tables(descriptors: &[[Le16; 2]], offsets: &[[u8; 4]]) -> Option<u32> {
    let entries: &[[u8; 4]] = bytemuck::cast_slice(descriptors);
    let offsets = offsets.get(..entries.len())?;
    let word = u32::from_le_bytes;
    // No early exit, so that the loop vectorizes.
    let (mut faults, mut surplus) = (0, word(*entries.last()?) >> 16);
    for index in 1..entries.len() {
        let (before, entry) = (word(entries[index - 1]), word(entries[index]));
        let size = 2 * ((before >> 16) + 1).min(4096);
        faults |= word(offsets[index]).wrapping_sub(word(offsets[index - 1])) ^ size;
        faults |= u32::from(entry & 0xFFFF <= before & 0xFFFF);
        surplus = surplus.wrapping_add(before >> 16);
    }
    (faults == 0).then_some(surplus)
}
