//! Finds the chunks of a serialized 32-bit set in place.

use super::header::{Header, Shape};
use super::payload::{self, Spelling};
use super::{FormatError, Input, SliceInput};
use crate::arch::Le16;
use crate::arch::search::{last_reached, partition};
use crate::chunk::{Chunk, FEW_VALUES};
use crate::set::{Chunks, Keys};

/// How much of a set is checked when it is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Keys, offsets and sizes: all that locating a payload relies on.
    Headers,
    Everything,
}

/// A serialized set whose headers are known to be sound.
#[derive(Clone, Copy)]
pub struct Directory<'a> {
    bytes: &'a [u8],
    /// Compact builds find the tables anew each time, which makes a view a third of the size.
    #[cfg(for_speed)]
    header: Header<'a>,
    /// The number of values less the number of containers, which fits 32 bits.
    surplus: u32,
    /// The worst that validation found; `None` if payloads were not validated.
    spelling: Option<Spelling>,
}

impl<'a> Directory<'a> {
    /// Reads one set from `input`.
    #[inline]
    pub fn read(input: &mut SliceInput<'a>, depth: Depth) -> Result<Self, FormatError> {
        let base = input.position();
        let shape = Shape::read(input)?;
        let header = Header::new(shape, input.lend(shape.tables_size())?);
        let (mut surplus, mut spelling) =
            (0, (depth == Depth::Everything).then_some(Spelling::Canonical));
        for index in 0..shape.count {
            let size = payload::enter(&header, index, base, input)?;
            let (position, bytes) = (input.position(), input.lend(size)?);
            if depth == Depth::Everything
                && payload::validate(payload::chunk_of(&header, index, bytes), position)?
                    == Spelling::Seamed
            {
                spelling = Some(Spelling::Seamed);
            }
            surplus += header.len(index) - 1;
        }
        Ok(Self {
            bytes: &input.consumed()[base as usize..],
            #[cfg(for_speed)]
            header,
            surplus,
            spelling,
        })
    }

    /// Opens the set at the start of `bytes`, which `read` has accepted with this `spelling`.
    /// It takes constant time, so the total is left to `counted`.
    #[inline]
    pub(super) fn reopen(bytes: &'a [u8], spelling: Option<Spelling>) -> Self {
        let mut this = Self {
            bytes,
            #[cfg(for_speed)]
            header: Header::reread(bytes),
            surplus: 0,
            spelling,
        };
        let shape = this.header().shape();
        let end =
            shape.count.checked_sub(1).map_or(shape.header_size(), |last| this.extent(last).end);
        this.bytes = &bytes[..end];
        this
    }

    #[inline]
    pub(super) fn counted(self) -> Self {
        Self {
            surplus: self
                .header()
                .descriptors
                .iter()
                .map(|descriptor| u32::from(descriptor[1].get()))
                .sum(),
            ..self
        }
    }

    #[inline(always)]
    fn header(&self) -> Header<'a> {
        #[cfg(for_speed)]
        return self.header;
        #[cfg(not(for_speed))]
        Header::reread(self.bytes)
    }

    pub(super) fn spelling(&self) -> Option<Spelling> {
        self.spelling
    }

    /// The set's own bytes.
    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Where the values of the payload that starts at `start` lie.
    #[cfg_attr(for_speed, inline(always))]
    fn extent_from(&self, index: usize, start: usize) -> core::ops::Range<usize> {
        if self.header().is_runs(index) {
            let count = u16::from_le_bytes([self.bytes[start], self.bytes[start + 1]]);
            start + 2..start + 2 + 4 * usize::from(count)
        } else {
            start..start + self.header().plain_size(index)
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn extent(&self, index: usize) -> core::ops::Range<usize> {
        let start = match self.header().offset(index) {
            Some(offset) => offset as usize,
            // Only sets of up to three containers lack offsets.
            None => (0..index).fold(self.header().shape().header_size(), |start, before| {
                self.extent_from(before, start).end
            }),
        };
        self.extent_from(index, start)
    }

    /// A chunk that is known to be valid, or else is validated now.
    #[cfg_attr(for_speed, inline(always))]
    fn checked(&self, index: usize) -> (Chunk<'a>, Spelling) {
        #[inline(never)]
        fn validate_late(chunk: Chunk<'_>, position: usize) -> Spelling {
            payload::validate(chunk, position as u64)
                .unwrap_or_else(|error| panic!("a view from `from_trusted` is corrupt: {error}"))
        }
        let extent = self.extent(index);
        let chunk = payload::chunk_of(&self.header(), index, &self.bytes[extent.clone()]);
        (chunk, self.spelling.unwrap_or_else(|| validate_late(chunk, extent.start)))
    }
}

impl Keys for &Directory<'_> {
    #[inline(always)]
    fn count(self) -> usize {
        self.header().descriptors.len()
    }

    #[inline(always)]
    fn key(self, index: usize) -> u16 {
        self.header().key(index)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn keys_below(self, key: u16) -> usize {
        partition(self.header().descriptors, |descriptor| descriptor[0].get() < key)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn search(self, key: u16) -> Option<usize> {
        let (index, descriptor) =
            last_reached(self.header().descriptors, |descriptor| descriptor[0].get() <= key)?;
        (descriptor[0].get() == key).then_some(index)
    }
}

impl<'a> Chunks<'a> for &Directory<'a> {
    #[inline(always)]
    fn total(self) -> u64 {
        u64::from(self.surplus) + self.count() as u64
    }

    #[cfg_attr(for_speed, inline(always))]
    fn chunk(self, index: usize) -> Chunk<'a> {
        payload::chunk_of(&self.header(), index, &self.bytes[self.extent(index)])
    }

    #[inline(always)]
    fn chunk_len(self, index: usize) -> u32 {
        self.header().len(index)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn few_values(self, index: usize) -> Option<(&'a [Le16; FEW_VALUES], usize)> {
        let len = self.header().len(index) as usize;
        if len > FEW_VALUES || self.header().is_runs(index) {
            return None;
        }
        let bytes =
            self.bytes.get(self.header().offset(index)? as usize..)?.get(..2 * FEW_VALUES)?;
        Some((bytemuck::cast_slice(bytes).first_chunk()?, len))
    }

    fn is_validated(self) -> bool {
        self.spelling.is_some()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn valid_chunk(self, index: usize) -> Chunk<'a> {
        self.checked(index).0
    }

    #[cfg(feature = "alloc")]
    #[cfg_attr(for_speed, inline(always))]
    fn container(self, index: usize) -> Result<crate::container::Container, crate::AllocError> {
        let (chunk, spelling) = self.checked(index);
        payload::own(chunk, spelling)
    }
}
