//! CRoaring's native layout (`roaring_bitmap_serialize`), which redis-roaring saves.
//!
//! ```
//! use uproar::{RoaringBitmap, interop::native};
//!
//! let bytes = native::write(&RoaringBitmap::from([7])).unwrap();
//! assert_eq!(bytes, [1, 1, 0, 0, 0, 7, 0, 0, 0]);
//! assert_eq!(native::read(&bytes).unwrap().0.to_vec(), [7]);
//! ```

use alloc::vec::Vec;

use super::{WriteError, lend_items, out_of_memory, to_vec};
use crate::borrowed::bitmap::Decoder;
use crate::borrowed::{FRONT, Values};
use crate::format::FormatErrorKind::UnknownTag;
use crate::format::{FormatError, Input, SliceInput, bitmap, read_prefix};
use crate::{BitmapOperand, RoaringBitmap};

const LIST: u8 = 1;
const PORTABLE: u8 = 2;

/// Reads a set. As in CRoaring, a list may come in any order and with repeats.
///
/// # Errors
/// If the bytes are not a valid set, or memory runs out.
pub fn read(bytes: &[u8]) -> Result<(RoaringBitmap, usize), FormatError> {
    read_prefix(bytes, parse)
}

pub(super) fn parse(input: &mut SliceInput<'_>) -> Result<RoaringBitmap, FormatError> {
    let position = input.position();
    match input.take_array()? {
        [LIST] => {
            let (mut set, count) = (RoaringBitmap::new(), u32::from_le_bytes(input.take_array()?));
            let values =
                lend_items(input, count.into())?.iter().map(|value| u32::from_le_bytes(*value));
            set.try_extend(values).map(|()| set).map_err(out_of_memory)
        }
        [PORTABLE] => RoaringBitmap::read_slice(input),
        _ => Err(UnknownTag.at(position)),
    }
}

/// Writes a list or the portable format, whichever is smaller, as CRoaring does.
///
/// # Errors
/// If memory runs out.
pub fn write(set: &impl BitmapOperand) -> Result<Vec<u8>, WriteError> {
    let (len, size) = (set.parts().total(), bitmap::size(set.parts()));
    if 4 + 4 * len > size as u64 {
        return to_vec(1 + size, |out| {
            out.push(PORTABLE);
            bitmap::write(set.parts(), out)
        });
    }
    to_vec(5 + 4 * len as usize, |out| {
        out.push(LIST);
        out.extend_from_slice(&(len as u32).to_le_bytes());
        Values::new(Decoder::new(set), len)
            .fold::<FRONT, ()>((), |(), value| out.extend_from_slice(&value.to_le_bytes()));
        Ok(())
    })
}
