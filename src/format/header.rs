//! Everything in a 32-bit set that comes before its payloads.
//!
//! A header is a cookie, a count, perhaps a flag for each container that says whether it is runs, then a
//! key and a length for each, and perhaps an offset for each. `Shape` is its first bytes, and `Header` its
//! tables.

use super::FormatErrorKind::{TooManyContainers, UnknownCookie, UnsortedKeys, WrongOffset};
use super::{FormatError, Input};
use crate::arch::shims::groups;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Le16, items_of};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size};
use crate::dispatch::Cpu;

/// Starts a set that has no run containers.
pub const PLAIN_COOKIE: u32 = 12346;
/// The low half of the word that starts a set with run flags.
pub const RUN_COOKIE: u16 = 12347;
/// The size of a bucket's key, which comes before its set in the 64-bit format.
pub const KEY_SIZE: usize = 4;
/// With run flags, a set has offsets only from this many containers on.
const OFFSETS_FROM: usize = 4;

/// From this many containers on, their tables are checked by vector code. Without that, opening a
/// view to look up ten values takes 2.6 times as long.
const MANY: usize = 8;

/// A container's key, and its number of values less one.
pub type Descriptor = [Le16; 2];

/// What the first bytes say, which fixes the size of the tables after them.
#[derive(Clone, Copy)]
pub struct Shape {
    pub count: usize,
    pub has_run_flags: bool,
}

impl Shape {
    #[cfg_attr(for_speed, inline)]
    pub fn read<I: Input>(input: &mut I) -> Result<Self, I::Error> {
        let start = input.position();
        let cookie = u32::from_le_bytes(input.take_array()?);
        if cookie as u16 == RUN_COOKIE {
            return Ok(Self { count: (cookie >> 16) as usize + 1, has_run_flags: true });
        } else if cookie != PLAIN_COOKIE {
            return Err(UnknownCookie.at(start).into());
        }
        match u32::from_le_bytes(input.take_array()?) {
            count @ ..=0x1_0000 => Ok(Self { count: count as usize, has_run_flags: false }),
            _ => Err(TooManyContainers.at(start + 4).into()),
        }
    }

    /// The shape of bytes that `read` has accepted.
    #[inline]
    pub fn reread(bytes: &[u8]) -> Self {
        let word = |index: usize| u32::from_le_bytes(groups(bytes)[index]);
        let has_run_flags = word(0) != PLAIN_COOKIE;
        Self {
            count: if has_run_flags { (word(0) >> 16) + 1 } else { word(1) } as usize,
            has_run_flags,
        }
    }

    #[inline]
    pub fn flags_size(self) -> usize {
        if self.has_run_flags { self.count.div_ceil(8) } else { 0 }
    }

    #[inline]
    pub fn has_offsets(self) -> bool {
        !self.has_run_flags || self.count >= OFFSETS_FROM
    }

    /// The size of the run flags, descriptors and offsets.
    #[inline]
    pub fn tables_size(self) -> usize {
        self.flags_size() + self.count * if self.has_offsets() { 8 } else { 4 }
    }

    #[inline]
    pub fn descriptors_start(self) -> usize {
        if self.has_run_flags { 4 + self.flags_size() } else { 8 }
    }

    /// Where the first payload starts.
    #[inline]
    pub fn header_size(self) -> usize {
        self.tables_size() + if self.has_run_flags { 4 } else { 8 }
    }
}

#[inline(always)]
pub fn has_run_flag(flags: &[u8], index: usize) -> bool {
    flags.get(index / 8).is_some_and(|flags| flags >> (index % 8) & 1 != 0)
}

/// Gives a type to the `bytes` of a payload's values.
#[inline(always)]
pub fn chunk_of(len: u32, is_runs: bool, bytes: &[u8]) -> Chunk<'_> {
    match len {
        len if is_runs => Chunk::Runs(items_of(bytes), len),
        ..=ARRAY_LIMIT => Chunk::Array(items_of(bytes)),
        len => Chunk::Bits(items_of(bytes).first_chunk().unwrap(), len),
    }
}

/// The tables. Run flags and offsets are empty where the format leaves them out.
#[derive(Clone, Copy)]
pub struct Header<'a> {
    run_flags: &'a [u8],
    pub descriptors: &'a [Descriptor],
    offsets: &'a [[u8; 4]],
}

impl<'a> Header<'a> {
    /// `tables` must have the shape's `tables_size`.
    #[inline]
    pub fn new(shape: Shape, tables: &'a [u8]) -> Self {
        let (run_flags, rest) = tables.split_at(shape.flags_size());
        let (descriptors, offsets) = rest.split_at(4 * shape.count);
        Self { run_flags, descriptors: items_of(descriptors), offsets: groups(offsets) }
    }

    #[inline]
    pub fn shape(&self) -> Shape {
        Shape { count: self.descriptors.len(), has_run_flags: !self.run_flags.is_empty() }
    }

    #[inline]
    pub fn key(&self, index: usize) -> u16 {
        self.descriptors[index][0].get()
    }

    #[inline]
    pub fn len(&self, index: usize) -> u32 {
        u32::from(self.descriptors[index][1].get()) + 1
    }

    #[inline]
    pub fn is_runs(&self, index: usize) -> bool {
        has_run_flag(self.run_flags, index)
    }

    /// Gives a type to the `bytes` of a payload's values.
    #[cfg_attr(for_speed, inline(always))]
    pub fn chunk<'b>(&self, index: usize, bytes: &'b [u8]) -> Chunk<'b> {
        chunk_of(self.len(index), self.is_runs(index), bytes)
    }

    /// The size of a payload that is not runs.
    #[inline]
    pub fn plain_size(&self, index: usize) -> usize {
        plain_size(self.len(index))
    }

    #[inline]
    pub fn offset(&self, index: usize) -> Option<u32> {
        self.offsets.get(index).map(|offset| u32::from_le_bytes(*offset))
    }

    /// Checks the keys, and the offsets up to the first run container, whose size the tables do not
    /// give. So a fault that the tables show is found before any payload is read. The set starts at `base`.
    #[inline]
    pub fn check(&self, base: u64) -> Result<Totals, FormatError> {
        if let Some(totals) = self.check_many() {
            return Ok(totals);
        }
        let mut totals = Totals { surplus: 0, end: Some(self.shape().header_size()) };
        for index in 0..self.descriptors.len() {
            if index > 0 && self.key(index) <= self.key(index - 1) {
                let entries = self.descriptors.len() + self.offsets.len() - index;
                return Err(UnsortedKeys.at(base + self.before_end(entries)));
            }
            if let Some(end) = totals.end {
                self.check_offset(index, base, end as u64)?;
                totals.end = Some(end + self.plain_size(index)).filter(|_| !self.is_runs(index));
            }
            totals.surplus += self.len(index) - 1;
        }
        Ok(totals)
    }

    /// The same by vector code, for many containers and no runs. `None` says nothing about the set.
    #[inline]
    fn check_many(&self) -> Option<Totals> {
        let last =
            self.descriptors.len().checked_sub(1).filter(|&last| last >= MANY && FAST_PATHS)?;
        if !self.run_flags.is_empty() || self.offset(0)? as usize != self.shape().header_size() {
            return None;
        }
        let surplus = Cpu::active().check_tables(self.descriptors, self.offsets)?;
        Some(Totals { surplus, end: Some(self.offset(last)? as usize + self.plain_size(last)) })
    }

    /// Checks a container's offset against the `actual` one.
    #[inline]
    pub fn check_offset(&self, index: usize, base: u64, actual: u64) -> Result<(), FormatError> {
        if self.offset(index).is_some_and(|offset| u64::from(offset) != actual) {
            return Err(WrongOffset.at(base + self.before_end(self.offsets.len() - index)));
        }
        Ok(())
    }

    /// The offset that lies that many entries before the end of the tables.
    fn before_end(&self, entries: usize) -> u64 {
        (self.shape().header_size() - 4 * entries) as u64
    }
}

/// What sound tables add up to.
pub struct Totals {
    /// The number of values less the number of containers, which fits 32 bits.
    pub surplus: u32,
    /// The size of the whole set, if it has no runs.
    pub end: Option<usize>,
}
