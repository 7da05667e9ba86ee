//! Builds sets from bytes.

use super::form::{count_chunks, favours_sparse};
use super::listing::{has_only_arrays, values_of};
use super::{RoaringBitmap, Storage};
use crate::borrowed::bitmap::{Chunks, Keys};
use crate::format::payload::own;
use crate::format::{BitmapDirectory, Depth, FormatError, FormatErrorKind, Input, SliceInput};

impl RoaringBitmap {
    pub(crate) fn read_slice(input: &mut SliceInput<'_>) -> Result<Self, FormatError> {
        let mut start = *input;
        let mut read = || {
            let (directory, mut set) =
                (&BitmapDirectory::read(input, Depth::Headers).ok()?, Self::new());
            if favours_sparse(directory.total(), directory.count()) && has_only_arrays(directory) {
                // The arrays are valid if all the values rise.
                let values = values_of(directory, |index| directory.chunk(index)).ok()?;
                return count_chunks(&values).map(|_| Self(Storage::Sparse(values)));
            }
            let chunks = set.make_chunked().ok()?;
            chunks.spine.reserve(directory.count()).ok()?;
            // Each payload is validated just before it is copied, while it is in the cache.
            for index in 0..directory.count() {
                let (chunk, spelling) = directory.validate(index).ok()?;
                chunks.push_container(directory.key(index), own(chunk, spelling).ok()?, 1).ok()?;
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
