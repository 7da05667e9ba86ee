//! Z85: five characters for each four bytes.

use alloc::string::String;

use super::{WriteError, out_of_memory, to_vec};
use crate::arch::shims::groups;
use crate::format::FormatError;
use crate::format::FormatErrorKind::InvalidText;
use crate::memory::List;

const ALPHABET: &[u8; 85] =
    b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";

/// Each character's digit. Any other byte has one that makes its group too large.
const DIGITS: [u64; 256] = {
    let (mut digits, mut digit) = ([1 << 32; 256], 0);
    while digit < ALPHABET.len() {
        digits[ALPHABET[digit] as usize] = digit as u64;
        digit += 1;
    }
    digits
};

#[inline]
fn number(digits: &[u8]) -> u64 {
    digits.iter().fold(0, |number, &digit| 85 * number + DIGITS[usize::from(digit)])
}

/// A last group of fewer than four bytes may be marked with a leading `#` for each that is missing.
pub fn decode(text: &[u8]) -> Result<List<u8>, FormatError> {
    let whole = groups::<_, 5>(text);
    // The group that starts at `start` is faulty, perhaps for a character of its own.
    let fault = |start: usize| {
        let foreign =
            text[start..].iter().take(5).position(|&byte| DIGITS[usize::from(byte)] >= 85);
        InvalidText.at((start + foreign.unwrap_or(0)) as u64)
    };
    let missing =
        whole.last().map_or(0, |last| last[..3].iter().take_while(|&&byte| byte == b'#').count());
    let (full, mut outcome) = (&whole[..whole.len() - usize::from(missing > 0)], Ok(()));
    let bytes = List::build(4 * whole.len(), |out| {
        let mut excess = 0;
        out.extend_with_groups(full.len(), |index| {
            excess |= number(&full[index]) >> 32;
            (number(&full[index]) as u32).to_be_bytes()
        });
        let tail = whole.get(full.len()).map_or(0, |last| number(&last[missing..]));
        outcome = match full
            .iter()
            .take_while(|_| excess > 0)
            .position(|group| number(group) >> 32 > 0)
        {
            Some(index) => Err(fault(5 * index)),
            None if tail >> (32 - 8 * missing) > 0 => Err(fault(5 * full.len())),
            None if text.len() % 5 > 0 => Err(fault(5 * whole.len())),
            None => Ok(()),
        };
        if missing > 0 {
            out.extend_from_slice(&(tail as u32).to_be_bytes()[missing..]);
        }
    });
    bytes.map_err(out_of_memory).and_then(|bytes| outcome.map(|()| bytes))
}

/// Pads with zeros, which is all that Spark can decode.
pub fn encode(bytes: &[u8]) -> Result<String, WriteError> {
    let text = to_vec(bytes.len().div_ceil(4) * 5, |out| {
        for group in bytes.chunks(4) {
            let number = u32::from_be_bytes(core::array::from_fn(|index| {
                group.get(index).copied().unwrap_or(0)
            }));
            out.extend_from_slice(
                &[4, 3, 2, 1, 0].map(|place| ALPHABET[(number / 85u32.pow(place) % 85) as usize]),
            );
        }
        Ok(())
    })?;
    Ok(String::from_utf8(text).expect("the alphabet is ASCII"))
}
