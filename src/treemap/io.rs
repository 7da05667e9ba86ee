//! Builds sets from bytes.

#[cfg(feature = "std")]
use std::io::{self, Read};

use super::RoaringTreemap;
#[cfg(feature = "std")]
use crate::format::stream::{StreamInput, out_of_memory};
use crate::format::treemap::read_buckets;
use crate::format::{FormatError, Input, SliceInput};
use crate::{FormatErrorKind, RoaringBitmap};

impl RoaringTreemap {
    pub(crate) fn read_slice(input: &mut SliceInput<'_>) -> Result<Self, FormatError> {
        let mut all = Self::new();
        read_buckets(input, |key, input| all.read_bucket(key, input)).map(|_| all)
    }

    /// Reads a 32-bit set as the bucket of `key`.
    #[inline]
    pub(crate) fn read_bucket(
        &mut self,
        key: u32,
        input: &mut SliceInput<'_>,
    ) -> Result<(), FormatError> {
        let start = input.position();
        self.set_bucket(key, RoaringBitmap::read_slice(input)?)
            .map_err(|_| FormatErrorKind::OutOfMemory.at(start))
    }

    #[cfg(feature = "std")]
    pub(super) fn read_stream<R: Read>(input: &mut StreamInput<R>) -> io::Result<Self> {
        let mut all = Self::new();
        read_buckets(input, |key, input| {
            all.set_bucket(key, RoaringBitmap::read_stream(input)?).map_err(out_of_memory)
        })?;
        Ok(all)
    }
}
