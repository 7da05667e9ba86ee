//! Builds a set from valid chunks that come one at a time, in the form that their totals call for.

#![cfg(any(feature = "std", feature = "interop"))]

use super::form::{Values, favours_sparse};
use super::{Chunked, RoaringBitmap, Storage};
use crate::chunk::Chunk;
use crate::format::payload::{Spelling, own};
use crate::memory::{AllocError, bug, require};

impl RoaringBitmap {
    /// Gives an empty set the form and the room for `len` values in `count` chunks.
    #[inline]
    pub(crate) fn expect_chunks(
        &mut self,
        len: u64,
        count: usize,
        are_arrays: impl FnOnce() -> bool,
    ) -> Result<(), AllocError> {
        if favours_sparse(len, count) && are_arrays() {
            return Values::build(len as usize, |_| {}).map(|room| self.0 = Storage::Sparse(room));
        }
        self.0 = Storage::Chunked(Chunked::new());
        self.make_chunked()?.spine.reserve(count)
    }

    /// Appends the next of the chunks that it was told to expect.
    #[inline]
    pub(crate) fn push_expected(
        &mut self,
        key: u16,
        chunk: Chunk<'_>,
        spelling: Spelling,
    ) -> Result<(), AllocError> {
        match (&mut self.0, chunk) {
            (Storage::Chunked(set), _) => set.push_container(key, own(chunk, spelling)?, 1),
            (Storage::Sparse(values), Chunk::Array(lows)) => {
                let high = u32::from(key) << 16;
                lows.iter()
                    .for_each(|low| require(values.push_in_place(high | u32::from(low.get()))));
                Ok(())
            }
            _ => bug(),
        }
    }
}
