//! Builds sets from bytes.

use super::RoaringBitmap;
use crate::borrowed::bitmap::Keys;
use crate::format::payload::own;
use crate::format::{BitmapDirectory, Depth, FormatError, FormatErrorKind, Input, SliceInput};

impl RoaringBitmap {
    pub(crate) fn read_slice(input: &mut SliceInput<'_>) -> Result<Self, FormatError> {
        let mut start = *input;
        // Each payload is validated just before it is copied, while it is in the cache.
        let mut read = || {
            let (directory, mut set) =
                (BitmapDirectory::read(input, Depth::Headers).ok()?, Self::new());
            set.spine.reserve(directory.count()).ok()?;
            for index in 0..directory.count() {
                let (chunk, spelling) = directory.validate(index).ok()?;
                set.push_container(directory.key(index), own(chunk, spelling).ok()?, 1).ok()?;
            }
            Some(set)
        };
        // Only the one validator says which fault comes first.
        read().ok_or_else(|| {
            let out_of_memory = FormatErrorKind::OutOfMemory.at(start.position());
            BitmapDirectory::read(&mut start, Depth::Everything).err().unwrap_or(out_of_memory)
        })
    }
}
