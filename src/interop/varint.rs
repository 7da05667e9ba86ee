//! Unsigned LEB128: seven bits a byte, lowest first, with the top bit set if more follow.

use crate::arch::Writer;
use crate::format::FormatErrorKind::CountTooLarge;
use crate::format::{FormatError, Input, SliceInput};

pub fn read(input: &mut SliceInput<'_>) -> Result<u64, FormatError> {
    let (start, mut value) = (input.position(), 0);
    for shift in (0..64).step_by(7) {
        let [byte] = input.take_array()?;
        if shift == 63 && byte > 1 {
            break;
        }
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(CountTooLarge.at(start))
}

pub fn size(value: usize) -> usize {
    value.max(1).ilog2() as usize / 7 + 1
}

pub fn write(value: usize, out: &mut Writer<'_, u8>) {
    let digits = size(value);
    out.extend_with(digits, |digit| {
        (value >> (7 * digit)) as u8 & 0x7F | u8::from(digit + 1 < digits) << 7
    });
}
