//! Finds the chunks of a serialized 32-bit set in place.
//!
//! Opening a set checks its header, and perhaps its payloads, and gives a directory. That finds a chunk by
//! the header's table of offsets, and lends its bytes as they lie. If the payloads were not checked, each
//! is validated before an owned set is made of it.

use core::ops::Range;

use super::header::{Descriptor, Header, Shape, Totals, chunk_of, has_run_flag};
use super::payload::{self, Spelling};
use super::{FormatError, Input, Lent, SliceInput};
use crate::arch::search::{last_reached, partition};
use crate::arch::shims::groups;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Le16, Span, facing, items_of};
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys};
use crate::chunk::{ARRAY_LIMIT, Chunk, Footprint, plain_size};

pub use super::write::{bitmap_size as size, write_bitmap as write};

/// How much of a set is checked when it is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Keys, offsets and sizes: all that locating a payload relies on.
    Headers,
    Everything,
}

impl Depth {
    #[inline]
    pub(super) fn best_trust(self) -> Trust {
        if self == Self::Everything { Trust::Valid(Spelling::Canonical) } else { Trust::Headers }
    }
}

/// What is known about a set's bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// All are valid, and this is the worst that validation found.
    Valid(Spelling),
    Headers,
    /// They were checked, but their owner may since have lent others.
    Lapsed,
}

/// A serialized set whose headers have been checked.
#[derive(Clone, Copy)]
pub struct BitmapDirectory<'a> {
    bytes: &'a [u8],
    descriptors: &'a [Descriptor],
    /// The number of values less the number of containers, which fits 32 bits.
    surplus: u32,
    /// Whether `surplus` is known. A bucket is opened without, as that takes a pass over its header.
    is_counted: bool,
    has_run_flags: bool,
    trust: Trust,
}

impl Lent for &BitmapDirectory<'_> {}

/// What a directory knows beyond its bytes, for an owner of those.
#[derive(Clone, Copy)]
pub struct Outline {
    size: usize,
    descriptors_start: u32,
    count: u32,
    surplus: u32,
    has_run_flags: bool,
}

impl Outline {
    #[inline(always)]
    pub fn over(self, bytes: &[u8]) -> BitmapDirectory<'_> {
        let Self { size, descriptors_start, count, surplus, has_run_flags } = self;
        let tables = descriptors_start as usize..descriptors_start as usize + 4 * count as usize;
        let (Some(bytes), Some(tables)) = (bytes.get(..size), bytes.get(tables)) else { changed() };
        let (descriptors, trust) = (items_of(tables), Trust::Lapsed);
        BitmapDirectory { bytes, descriptors, surplus, is_counted: true, has_run_flags, trust }
    }
}

#[cold]
pub fn changed() -> ! {
    panic!("the bytes of a stored set have changed")
}

/// A directory without the tables that can be found again, for those who keep many.
#[derive(Clone, Copy)]
pub struct PackedDirectory<'a> {
    pub bytes: &'a [u8],
    pub trust: Trust,
}

impl<'a> PackedDirectory<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn unpack(self) -> BitmapDirectory<'a> {
        let (Self { bytes, trust }, shape) = (self, Shape::reread(self.bytes));
        BitmapDirectory {
            bytes,
            descriptors: items_of(&bytes[shape.descriptors_start()..][..4 * shape.count]),
            has_run_flags: shape.has_run_flags,
            surplus: 0,
            is_counted: false,
            trust,
        }
    }
}

impl<'a> BitmapDirectory<'a> {
    /// Its values must have been counted.
    pub fn outline(&self) -> Outline {
        Outline {
            size: self.bytes.len(),
            descriptors_start: self.shape().descriptors_start() as u32,
            count: self.descriptors.len() as u32,
            surplus: self.surplus,
            has_run_flags: self.has_run_flags,
        }
    }

    #[cold]
    fn reread_headers(&self) {
        let layout = |set: &Self| (set.bytes.len(), set.count(), set.has_run_flags);
        match Self::read(&mut SliceInput::new(self.bytes), Depth::Headers) {
            Ok(now)
                if layout(&now) == layout(self)
                    && (now.surplus == self.surplus || !self.is_counted) => {}
            _ => changed(),
        }
    }

    /// Reads one set from `input`.
    #[cfg_attr(for_speed, inline)]
    pub fn read(input: &mut SliceInput<'a>, depth: Depth) -> Result<Self, FormatError> {
        let base = input.position();
        let shape = Shape::read(input)?;
        let header = Header::new(shape, input.lend(shape.tables_size())?);
        let (Totals { surplus, end }, mut trust) = (header.check(base)?, depth.best_trust());
        // Where the tables give the size, a step over each payload makes `from_trusted` take 1.2 times as long.
        let is_passed = FAST_PATHS
            && depth == Depth::Headers
            && end.is_some_and(|end| input.lend(end - shape.header_size()).is_ok());
        for index in 0..if is_passed { 0 } else { shape.count } {
            let size = payload::enter(&header, index, base, input)?;
            let (position, bytes) = (input.position(), input.lend(size)?);
            if depth == Depth::Everything
                && payload::validate(header.chunk(index, bytes), position)?
                    == Spelling::TouchingRuns
            {
                trust = Trust::Valid(Spelling::TouchingRuns);
            }
        }
        Ok(Self {
            bytes: &input.consumed()[base as usize..],
            descriptors: header.descriptors,
            has_run_flags: shape.has_run_flags,
            surplus,
            is_counted: true,
            trust,
        })
    }

    /// Opens the set at the start of `bytes`, which `read` has accepted with this `trust`.
    /// It takes constant time, so the values are not counted.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn reopen(bytes: &'a [u8], trust: Trust) -> Self {
        let mut this = PackedDirectory { bytes, trust }.unpack();
        let shape = this.shape();
        let end =
            shape.count.checked_sub(1).map_or(shape.header_size(), |last| this.extent(last).end);
        this.bytes = &bytes[..end];
        this
    }

    /// The size of the set at the start of `bytes`, which `read` has accepted.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn measure(bytes: &[u8]) -> usize {
        match *bytes {
            // Hash-like values make buckets of one array each. Without this, a few values take 1.35 times
            // as long to find in a 64-bit view.
            [0x3A, _, _, _, 1, 0, 0, 0, _, _, low, high, ..] if FAST_PATHS => {
                16 + plain_size(u32::from(u16::from_le_bytes([low, high])) + 1)
            }
            _ => BitmapDirectory::reopen(bytes, Trust::Headers).bytes.len(),
        }
    }

    /// The same set, knowing its number of values.
    #[inline]
    pub fn with_total(self, total: u64) -> Self {
        Self { surplus: (total - self.count() as u64) as u32, is_counted: true, ..self }
    }

    #[inline(always)]
    fn shape(&self) -> Shape {
        Shape { count: self.descriptors.len(), has_run_flags: self.has_run_flags }
    }

    #[inline(always)]
    fn is_runs(&self, index: usize) -> bool {
        self.has_run_flags && has_run_flag(&self.bytes[4..], index)
    }

    #[inline]
    pub fn trust(&self) -> Trust {
        self.trust
    }

    /// The set's own bytes.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Where the values of the payload that starts at `start` lie.
    #[inline(always)]
    fn extent_from(&self, index: usize, start: usize) -> Range<usize> {
        if self.is_runs(index) {
            self.extent_of_runs(start)
        } else {
            start..start + plain_size(self.chunk_len(index))
        }
    }

    #[inline(always)]
    fn extent_of_runs(&self, start: usize) -> Range<usize> {
        let count = items_of::<Le16>(&self.bytes[start..])[0].get();
        start + 2..start + 2 + 4 * usize::from(count)
    }

    /// Where a payload starts.
    #[inline(always)]
    fn offset(&self, index: usize) -> usize {
        if !self.shape().has_offsets() {
            return self.offset_by_sizes(index);
        }
        let table = self.descriptors.as_ptr_range().end.addr() - self.bytes.as_ptr().addr();
        u32::from_le_bytes(groups(&self.bytes[table..])[index]) as usize
    }

    /// Only sets of up to three containers lack offsets.
    #[inline(never)]
    fn offset_by_sizes(&self, index: usize) -> usize {
        (0..index)
            .fold(self.shape().header_size(), |start, before| self.extent_from(before, start).end)
    }

    #[inline(always)]
    fn extent(&self, index: usize) -> Range<usize> {
        self.extent_from(index, self.offset(index))
    }

    #[inline(never)]
    fn search_end<const BACK: bool>(&self, index: usize) -> u16 {
        if BACK { self.chunk(index).max() } else { self.chunk(index).min() }.unwrap_or(0)
    }

    /// Where the values of one of its chunks start, from the start of the set.
    #[inline]
    fn position_of(&self, chunk: Chunk<'_>) -> u64 {
        (chunk.bytes().as_ptr().addr() - self.bytes.as_ptr().addr()) as u64
    }

    /// Validates a chunk, whatever was checked before. Its offset counts from the start of the set.
    #[cfg_attr(for_speed, inline(always))]
    pub fn validate(&self, index: usize) -> Result<(Chunk<'a>, Spelling), FormatError> {
        let chunk = self.chunk(index);
        payload::validate(chunk, self.position_of(chunk)).map(|spelling| (chunk, spelling))
    }

    /// A chunk that is known to be valid, or else is validated now.
    #[cfg_attr(for_speed, inline(always))]
    fn checked(&self, index: usize) -> (Chunk<'a>, Spelling) {
        let chunk = self.chunk(index);
        (
            chunk,
            if let Trust::Valid(spelling) = self.trust {
                spelling
            } else {
                self.validate_late(index)
            },
        )
    }

    #[inline(never)]
    fn validate_late(&self, index: usize) -> Spelling {
        match self.validate(index) {
            Ok((_, spelling)) => spelling,
            Err(error) => {
                panic!("a stored or `from_trusted` set is corrupt: {error}")
            }
        }
    }
}

impl BitmapSource for BitmapDirectory<'_> {
    type Parts<'s>
        = &'s BitmapDirectory<'s>
    where
        Self: 's;

    #[inline(always)]
    fn parts(&self) -> Form<'_, Self::Parts<'_>> {
        Form::Chunked(self)
    }

    /// One value is valid whatever its bytes are.
    #[inline]
    fn lone_value(&self) -> Option<u32> {
        match *self.bytes {
            [0x3A, _, _, _, 1, 0, 0, 0, a, b, 0, 0, _, _, _, _, c, d, ..] => {
                Some(u32::from_le_bytes([c, d, a, b]))
            }
            _ => None,
        }
    }
}

impl<'a, D: Lent<Target = BitmapDirectory<'a>>> Keys for D {
    #[inline]
    fn count(self) -> usize {
        self.descriptors.len()
    }

    #[inline]
    fn key(self, index: usize) -> u16 {
        self.descriptors[index][0].get()
    }

    #[inline]
    fn keys_below(self, key: u16) -> usize {
        partition(self.descriptors, |descriptor| descriptor[0].get() < key)
    }

    #[inline]
    fn search(self, key: u16) -> Option<usize> {
        let (index, descriptor) =
            last_reached(self.descriptors, |descriptor| descriptor[0].get() <= key)?;
        (descriptor[0].get() == key).then_some(index)
    }
}

impl<'a, D: Lent<Target = BitmapDirectory<'a>>> Chunks<'a> for D {
    #[inline]
    fn total(self) -> u64 {
        let count = || self.descriptors.iter().map(|descriptor| descriptor[1].start()).sum();
        u64::from(if self.is_counted { self.surplus } else { count() }) + self.count() as u64
    }

    #[inline]
    fn known_total(self) -> Option<u64> {
        self.is_counted.then(|| self.total())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn chunk(self, index: usize) -> Chunk<'a> {
        let (start, len, is_runs) =
            (self.offset(index), self.chunk_len(index), self.is_runs(index));
        let extent =
            if is_runs { self.extent_of_runs(start) } else { start..start + plain_size(len) };
        chunk_of(len, is_runs, &self.bytes[extent])
    }

    #[inline]
    fn chunk_len(self, index: usize) -> u32 {
        self.descriptors[index][1].end()
    }

    /// The least value comes right after the header and the greatest last, so no offset is needed.
    /// With one, `min` and `max` take 1.5 times as long.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    fn end<const BACK: bool>(self, index: usize) -> u16 {
        let is_runs = self.is_runs(index);
        let is_outermost = index == facing::index_of::<BACK>(self.count(), 0);
        if !is_outermost || !is_runs && self.chunk_len(index) > ARRAY_LIMIT {
            return self.search_end::<BACK>(index);
        }
        // Runs are a count, then pairs of a start and a length less one.
        let at = if BACK { self.bytes.len() - 4 } else { self.shape().header_size() - 2 };
        let at = at + if !BACK && is_runs { 2 } else { 0 };
        let Some(&[a, b, c, d]) = self.bytes.get(at..at + 4) else { return 0 };
        let start = if BACK && is_runs { u16::from_le_bytes([a, b]) } else { 0 };
        start.wrapping_add(u16::from_le_bytes([c, d]))
    }

    #[inline]
    fn is_array(self, index: usize) -> bool {
        self.chunk_len(index) <= ARRAY_LIMIT && !self.is_runs(index)
    }

    #[inline]
    fn footprint(self, index: usize) -> Footprint {
        match self.is_runs(index) {
            true => Footprint { size: 2 + self.extent(index).len(), is_runs: true },
            false => Footprint { size: plain_size(self.chunk_len(index)), is_runs: false },
        }
    }

    /// Without it, `is_subset` on views takes 1.17 times as long.
    #[cfg_attr(for_speed, inline(always))]
    fn only_value(self, index: usize) -> Option<u16> {
        if !FAST_PATHS || self.chunk_len(index) > 1 || self.is_runs(index) {
            return None;
        }
        Some(u16::from_le_bytes(*self.bytes.get(self.offset(index)..)?.first_chunk()?))
    }

    fn is_validated(self) -> bool {
        matches!(self.trust, Trust::Valid(_))
    }

    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(small_flash, inline(never))]
    fn confirmed(self) -> Self {
        if self.trust == Trust::Lapsed {
            self.reread_headers();
        }
        self
    }

    #[inline]
    fn valid_chunk(self, index: usize) -> Chunk<'a> {
        self.checked(index).0
    }

    #[cfg(feature = "alloc")]
    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(small_flash, inline(never))]
    fn container(self, index: usize) -> Result<crate::container::Container, crate::AllocError> {
        let (chunk, spelling) = self.checked(index);
        payload::own(chunk, spelling)
    }
}
