//! Where a reader's bytes come from.

use super::{FormatError, FormatErrorKind};

/// A source of bytes that knows how many it has given.
pub trait Input {
    type Error: From<FormatError>;

    fn position(&self) -> u64;
    /// The next `len` bytes, exactly.
    fn take(&mut self, len: usize) -> Result<&[u8], Self::Error>;

    #[inline(always)]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N], Self::Error> {
        Ok(*self.take(N)?.first_chunk().expect("`take` gives what it is asked for"))
    }

    /// The format error that `error` is, if it is one.
    fn cause(error: &mut Self::Error) -> Option<&mut FormatError>;
}

/// Bytes in memory.
#[derive(Clone, Copy)]
pub struct SliceInput<'a> {
    all: &'a [u8],
    rest: &'a [u8],
}

impl<'a> SliceInput<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { all: bytes, rest: bytes }
    }

    #[inline(always)]
    pub fn consumed(&self) -> &'a [u8] {
        &self.all[..self.all.len() - self.rest.len()]
    }

    /// As `take`, for as long as the bytes live.
    #[cfg_attr(for_speed, inline(always))]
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

    #[inline(always)]
    fn position(&self) -> u64 {
        (self.all.len() - self.rest.len()) as u64
    }

    #[inline(always)]
    fn take(&mut self, len: usize) -> Result<&[u8], FormatError> {
        self.lend(len)
    }

    fn cause(error: &mut FormatError) -> Option<&mut FormatError> {
        Some(error)
    }
}
