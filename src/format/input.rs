//! Where a reader's bytes come from.

use super::{FormatError, FormatErrorKind};

/// A source of bytes that knows how many it has given.
pub trait Input {
    type Error: From<FormatError>;

    fn position(&self) -> u64;
    /// The next `len` bytes, exactly.
    fn take(&mut self, len: usize) -> Result<&[u8], Self::Error>;

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N], Self::Error> {
        Ok(*self.take(N)?.first_chunk().unwrap())
    }

    /// Has an error say that the bytes start as a 32-bit set does.
    fn blame_width(error: Self::Error) -> Self::Error;
}

/// Bytes in memory.
#[derive(Clone, Copy)]
pub struct SliceInput<'a> {
    all: &'a [u8],
    rest: &'a [u8],
}

impl<'a> SliceInput<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { all: bytes, rest: bytes }
    }

    #[inline]
    pub fn consumed(&self) -> &'a [u8] {
        &self.all[..self.all.len() - self.rest.len()]
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Runs `read` on the next `len` bytes alone, and passes them.
    #[cfg(feature = "interop")]
    pub fn within<T>(
        &mut self,
        len: usize,
        read: impl FnOnce(&mut Self) -> Result<T, FormatError>,
    ) -> Result<T, FormatError> {
        let rest = self.lend(len)?;
        read(&mut Self { all: self.consumed(), rest })
    }

    /// As `take`, for as long as the bytes live.
    #[inline]
    pub fn lend(&mut self, len: usize) -> Result<&'a [u8], FormatError> {
        let (taken, rest) = self
            .rest
            .split_at_checked(len)
            .ok_or_else(|| FormatErrorKind::Truncated.at(self.position()))?;
        self.rest = rest;
        Ok(taken)
    }
}

impl Input for SliceInput<'_> {
    type Error = FormatError;

    #[inline]
    fn position(&self) -> u64 {
        (self.all.len() - self.rest.len()) as u64
    }

    #[inline]
    fn take(&mut self, len: usize) -> Result<&[u8], FormatError> {
        self.lend(len)
    }

    #[inline]
    fn blame_width(error: FormatError) -> FormatError {
        error.resembling_bitmap()
    }
}
