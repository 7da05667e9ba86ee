//! Builds sets from `std::io` streams.
//!
//! The format's stream reader goes through the containers, and hands each valid one to a `Visitor`. One
//! visitor keeps them all. The other intersects them with a set, and seeks past those that cannot matter.

#![cfg(feature = "std")]

use std::io::{self, Read, Seek};

use super::{RoaringBitmap, Slots};
use crate::arch::Operator;
use crate::arch::search::partition;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys, key_of};
use crate::borrowed::{FRONT, sparse};
use crate::chunk::{ARRAY_LIMIT, Chunk};
use crate::container::{Outcome, combine};
use crate::format::Input;
use crate::format::payload::{Spelling, own};
use crate::format::stream::{Header, StreamInput, Visitor, out_of_memory};
use crate::memory::{AllocError, Scratch};

impl<R> Visitor<R> for RoaringBitmap {
    #[inline]
    fn expect(&mut self, header: &Header<'_>, len: u64) -> Result<(), AllocError> {
        let count = header.descriptors.len();
        let is_array = |index| !header.is_runs(index) && header.len(index) <= ARRAY_LIMIT;
        self.expect_chunks(len, count, || (0..count).all(is_array))
    }

    #[inline]
    fn visit(&mut self, key: u16, chunk: Chunk<'_>, spelling: Spelling) -> Result<(), AllocError> {
        self.push_expected(key, chunk, spelling)
    }
}

/// A smaller payload that no leap has passed is read even if it is not needed, as a seek past it
/// takes two calls.
const WORTH_SEEKING: usize = 256;

struct Intersection<'a> {
    with: Form<'a, Slots<'a>>,
    result: &'a mut RoaringBitmap,
    scratch: Scratch,
}

impl Intersection<'_> {
    /// The first key from `key` on that has values in the set.
    #[inline]
    fn wanted_from(&self, key: u16) -> Option<u16> {
        match self.with {
            Form::Chunked(set) => {
                let index = set.keys_before::<FRONT>(0, key);
                (index < set.count()).then(|| set.key(index))
            }
            Form::Sparse(values) => sparse::next_value(values, u32::from(key) << 16).map(key_of),
        }
    }
}

impl<R: Read + Seek> Visitor<R> for Intersection<'_> {
    fn expect(&mut self, _: &Header<'_>, _: u64) -> Result<(), AllocError> {
        Ok(())
    }

    fn leap(
        &mut self,
        header: &Header<'_>,
        index: usize,
        base: u64,
        input: &mut StreamInput<R>,
    ) -> io::Result<usize> {
        let table = header.descriptors;
        let next = match self.wanted_from(header.key(index)) {
            Some(wanted) if wanted == header.key(index) => index,
            Some(wanted) => {
                partition(table, |descriptor| descriptor[0].get() < wanted).min(table.len() - 1)
            }
            None => table.len() - 1,
        };
        match header
            .offset(next)
            .and_then(|offset| (base + u64::from(offset)).checked_sub(input.position()))
        {
            Some(distance) if next > index => input.seek_by(distance).map(|()| next),
            _ => Ok(index),
        }
    }

    fn skip(&mut self, key: u16, size: usize, input: &mut StreamInput<R>) -> io::Result<bool> {
        let skips = size >= WORTH_SEEKING && self.wanted_from(key) != Some(key);
        if skips { input.seek_past(size).map(|()| true) } else { Ok(false) }
    }

    fn visit(&mut self, key: u16, chunk: Chunk<'_>, spelling: Spelling) -> Result<(), AllocError> {
        let with = match self.with {
            Form::Chunked(set) => set,
            Form::Sparse(values) => {
                let own = values[sparse::below(values, u32::from(key) << 16)..].iter();
                return own
                    .take_while(|&&value| key_of(value) == key)
                    .filter(|&&value| chunk.contains(value as u16))
                    .try_for_each(|&value| self.result.push_value(value).map(drop));
            }
        };
        let Ok(index) = with.find(key) else { return Ok(()) };
        let common = match combine(Operator::And, with.chunk(index), chunk, &mut self.scratch)? {
            Outcome::Left => with.container(index),
            Outcome::Right => own(chunk, spelling),
            outcome => outcome.store(),
        };
        self.result.make_chunked()?.push_container(key, common?, 1)
    }
}

impl RoaringBitmap {
    #[inline]
    pub(crate) fn read_stream<R: Read>(input: &mut StreamInput<R>) -> io::Result<Self> {
        let mut set = Self::new();
        input.read_set(&mut set)?;
        Ok(set)
    }
}

/// # Combining with a stream
impl RoaringBitmap {
    /// The intersection with the serialized set that `other` is positioned at, which it is left
    /// just after.
    ///
    /// It seeks past containers that cannot matter, and validates all that it reads. For
    /// bytes in memory, `self & RoaringView::new(bytes)?` is faster. Needs the `std` feature.
    ///
    /// ```
    /// use uproar::RoaringBitmap;
    ///
    /// let file = std::io::Cursor::new(RoaringBitmap::from([2, 3]).to_bytes());
    /// let common = RoaringBitmap::from([1, 2]).intersection_with_serialized_unchecked(file);
    /// assert_eq!(common.unwrap().to_vec(), [2]);
    /// ```
    ///
    /// # Errors
    /// As for [`deserialize_from`](Self::deserialize_from).
    pub fn intersection_with_serialized_unchecked<R>(&self, other: R) -> io::Result<Self>
    where
        R: Read + Seek,
    {
        let mut set = Self::new();
        StreamInput::new(other).read_set(&mut Intersection {
            with: self.parts(),
            result: &mut set,
            scratch: Scratch::new(),
        })?;
        set.close().map_err(out_of_memory)?;
        Ok(set)
    }
}
