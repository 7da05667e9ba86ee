//! Builds sets from `std::io` readers.

#![cfg(feature = "std")]

use std::io::{self, Read, Seek};

use super::RoaringBitmap;
use crate::chunk::Chunk;
use crate::container::{And, combine};
use crate::format::payload::{Spelling, own};
use crate::format::stream::{StreamInput, Visitor};
use crate::memory::{AllocError, Scratch};
use crate::set::{Chunks, Keys, Source};

impl<R> Visitor<R> for RoaringBitmap {
    #[inline(always)]
    fn expect(&mut self, count: usize) -> Result<(), AllocError> {
        self.spine.reserve(count)
    }

    #[inline(always)]
    fn skip(&mut self, _: u16, _: usize, _: &mut StreamInput<R>) -> io::Result<bool> {
        Ok(false)
    }

    #[inline(always)]
    fn visit(&mut self, key: u16, chunk: Chunk<'_>, spelling: Spelling) -> Result<(), AllocError> {
        self.push_container(key, own(chunk, spelling)?, 1)
    }
}

/// A smaller payload is read even if it is not needed, as a seek costs two calls.
const WORTH_SEEKING: usize = 256;

struct Intersection<'a> {
    with: &'a RoaringBitmap,
    result: RoaringBitmap,
    scratch: Scratch,
}

impl<R: Read + Seek> Visitor<R> for Intersection<'_> {
    fn expect(&mut self, _: usize) -> Result<(), AllocError> {
        Ok(())
    }

    fn skip(&mut self, key: u16, size: usize, input: &mut StreamInput<R>) -> io::Result<bool> {
        let skips = size >= WORTH_SEEKING && self.with.parts().find(key).is_err();
        if skips { input.seek_past(size).map(|()| true) } else { Ok(false) }
    }

    fn visit(&mut self, key: u16, chunk: Chunk<'_>, spelling: Spelling) -> Result<(), AllocError> {
        let with = self.with.parts();
        let Ok(index) = with.find(key) else { return Ok(()) };
        let outcome = combine::<And>(with.chunk(index), chunk, &mut self.scratch)?;
        self.result.push_container(
            key,
            outcome.into_container(|| with.container(index), || own(chunk, spelling))?,
            1,
        )
    }
}

impl RoaringBitmap {
    #[inline]
    pub(crate) fn read_stream<R: Read>(input: &mut StreamInput<R>) -> io::Result<Self> {
        let mut set = Self::new();
        input.read_set(&mut set)?;
        Ok(set)
    }

    /// The intersection with the serialized set that `other` is positioned at, which it is left
    /// just after.
    ///
    /// It seeks past large containers that cannot matter, and validates everything else. For
    /// bytes in memory, `self & RoaringView::new(bytes)?` is faster.
    ///
    /// # Errors
    /// As for [`deserialize_from`](Self::deserialize_from).
    pub fn intersection_with_serialized_unchecked<R>(&self, other: R) -> io::Result<Self>
    where
        R: Read + Seek,
    {
        let mut intersection =
            Intersection { with: self, result: Self::new(), scratch: Scratch::new() };
        StreamInput::new(other).read_set(&mut intersection)?;
        Ok(intersection.result)
    }
}
