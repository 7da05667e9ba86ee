//! The 64-bit format: a count, then a key and a 32-bit set per bucket.
//!
//! Nothing says where a bucket starts, so a view finds one by stepping over those before it. A step reads
//! only the last entry of that bucket's header.

use super::FormatErrorKind::{SignedBucketOrder, TooManyBuckets, UnsortedBuckets};
use super::bitmap::{Trust, changed};
use super::header::{PLAIN_COOKIE, RUN_COOKIE, Shape};
use super::{BitmapDirectory, Depth, FormatError, Input, Lent, SliceInput};
use crate::arch::tuning::SMALL_MEMORY;
use crate::borrowed::bitmap::{Chunks, Keys};
use crate::borrowed::treemap::BucketIter;

pub use super::header::KEY_SIZE;
pub use super::write::{treemap_size as size, write_treemap as write};

/// Reads the count and each key, and has `read_set` read each bucket's set.
///
/// Keys may also rise as `i32`, as Java writes them for signed longs. If only that order holds, it
/// returns the position of the key that wraps around.
#[inline]
pub fn read_buckets<I: Input>(
    input: &mut I,
    mut read_set: impl FnMut(u32, &mut I) -> Result<(), I::Error>,
) -> Result<Option<u64>, I::Error> {
    let (base, count) = (input.position(), u64::from_le_bytes(input.take_array()?));
    // A 32-bit set fails here or in the first bucket, if its cookie has passed for a count.
    let has_cookie = base == 0 && (count as u32 == PLAIN_COOKIE || count as u16 == RUN_COOKIE);
    let blame = |error| if has_cookie { I::blame_width(error) } else { error };
    let count = u32::try_from(count).map_err(|_| blame(TooManyBuckets.at(base).into()))?;
    let (mut previous, mut wrap, mut is_signed) = (None::<u32>, None, true);
    for index in 0..count {
        let mut read_bucket = || {
            let (position, key) = (input.position(), u32::from_le_bytes(input.take_array()?));
            if let Some(previous) = previous.replace(key) {
                is_signed &= (previous as i32) < key as i32;
                wrap = wrap.or((previous >= key).then_some(position));
                if wrap.is_some() && !is_signed {
                    return Err(UnsortedBuckets.at(position).into());
                }
            }
            read_set(key, input)
        };
        read_bucket().map_err(|error| if index == 0 { blame(error) } else { error })?;
    }
    Ok(wrap)
}

/// A serialized 64-bit set whose headers have been checked.
#[derive(Clone, Copy)]
pub struct TreemapDirectory<'a> {
    bytes: &'a [u8],
    pub total: u64,
    /// Where the first and the last non-empty bucket start, or else the end.
    first: usize,
    last: usize,
    pub trust: Trust,
}

impl Lent for &TreemapDirectory<'_> {}

/// What a directory knows beyond its bytes, for an owner of those.
#[derive(Clone, Copy, PartialEq)]
pub struct Outline {
    size: usize,
    total: u64,
    first: usize,
    last: usize,
}

impl Outline {
    #[inline]
    pub fn over(self, bytes: &[u8]) -> TreemapDirectory<'_> {
        let Self { size, total, first, last } = self;
        let Some(bytes) = bytes.get(..size) else { changed() };
        TreemapDirectory { bytes, total, first, last, trust: Trust::Lapsed }
    }
}

impl<'a> TreemapDirectory<'a> {
    pub fn outline(&self) -> Outline {
        Outline { size: self.bytes.len(), total: self.total, first: self.first, last: self.last }
    }

    /// The same set, with headers that can be relied on. Panics if they have changed.
    #[inline]
    pub fn with_sound_headers(&self) -> Self {
        if self.trust == Trust::Lapsed { self.reread_headers() } else { *self }
    }

    #[cold]
    fn reread_headers(&self) -> Self {
        match Self::read(&mut SliceInput::new(self.bytes), Depth::Headers) {
            Ok(now) if now.outline() == self.outline() => now,
            _ => changed(),
        }
    }

    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Empty buckets count too.
    #[cfg(feature = "alloc")]
    pub fn bucket_count(&self) -> usize {
        self.bytes.first_chunk().map_or(0, |count| u32::from_le_bytes(*count) as usize)
    }

    pub fn read(input: &mut SliceInput<'a>, depth: Depth) -> Result<Self, FormatError> {
        Self::read_checking(input, depth, |_, _| Ok(()))
    }

    /// As `read`, where `check_key` may refuse a key that has just been read.
    #[inline]
    pub fn read_checking(
        input: &mut SliceInput<'a>,
        depth: Depth,
        check_key: impl Fn(u32, &SliceInput<'a>) -> Result<(), FormatError>,
    ) -> Result<Self, FormatError> {
        let (base, mut bounds) = (input.position() as usize, None);
        let (mut total, mut trust) = (0u64, depth.best_trust());
        let wrap = read_buckets(input, |key, input| {
            check_key(key, input)?;
            let start = input.position() as usize - KEY_SIZE - base;
            let set = BitmapDirectory::read(input, depth)?;
            total = total.saturating_add(set.total());
            if set.count() > 0 {
                bounds = Some((bounds.map_or(start, |(first, _)| first), start));
            }
            if set.trust() != depth.best_trust() {
                trust = set.trust();
            }
            Ok(())
        })?;
        let bytes = &input.consumed()[base..];
        let (first, last) = bounds.unwrap_or((bytes.len(), bytes.len()));
        wrap.map_or(Ok(Self { bytes, total, first, last, trust }), |wrap| {
            Err(SignedBucketOrder.at(wrap))
        })
    }

    /// The key and set of the bucket that starts at `offset`.
    #[inline]
    pub fn bucket_at(&self, offset: usize) -> Option<(u32, BitmapDirectory<'a>)> {
        open_bucket(&self.bytes[offset..], self.trust)
    }

    /// The set that takes exactly these bytes, which spares the search for its end.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn set_at(&self, extent: core::ops::Range<usize>) -> BitmapDirectory<'a> {
        super::bitmap::PackedDirectory { bytes: &self.bytes[extent], trust: self.trust }.unpack()
    }

    #[inline]
    pub fn last_bucket(&self) -> Option<(u32, BitmapDirectory<'a>)> {
        self.bucket_at(self.last)
    }

    /// The bytes from the first bucket that has values on.
    #[inline]
    pub fn bucket_bytes(&self) -> &'a [u8] {
        &self.bytes[self.first..]
    }

    #[inline]
    pub fn walk(&self) -> Walk<'a> {
        let mut walk = Walk::over(self.bucket_bytes(), self.trust);
        (walk.marks[0], walk.mark_count) = (self.bytes.as_ptr().addr() + self.last, 1);
        walk
    }
}

#[cfg_attr(for_speed, inline(always))]
fn open_bucket(bytes: &[u8], trust: Trust) -> Option<(u32, BitmapDirectory<'_>)> {
    let (key, bytes) = bytes.split_first_chunk::<KEY_SIZE>()?;
    Some((u32::from_le_bytes(*key), BitmapDirectory::reopen(bytes, trust)))
}

const MARKS: usize = if SMALL_MEMORY { 6 } else { 16 };

/// The non-empty buckets, from either end. Their sets are not counted.
///
/// The format links buckets forwards only. To go backwards, the walk remembers bucket starts that
/// lie ever closer to the end. They divide the way in equal ratios, so that with `m` marks a step
/// passes about `m` times the `m`-th root of the number of buckets.
#[derive(Clone)]
pub struct Walk<'a> {
    rest: &'a [u8],
    /// Addresses of bucket starts, rising. Those before `rest` are out of date.
    marks: [usize; MARKS],
    mark_count: u8,
    trust: Trust,
}

impl<'a> Walk<'a> {
    /// The `buckets` must be those of a set that was read with this `trust`.
    #[inline]
    pub fn over(buckets: &'a [u8], trust: Trust) -> Self {
        Self { rest: buckets, trust, marks: [0; MARKS], mark_count: 0 }
    }

    /// The key of the bucket at `offset`, and where the next one starts.
    #[cfg_attr(for_speed, inline(always))]
    fn step(&self, offset: usize) -> Option<(u32, usize)> {
        let (key, bytes) = self.rest[offset..].split_first_chunk::<KEY_SIZE>()?;
        Some((u32::from_le_bytes(*key), offset + KEY_SIZE + BitmapDirectory::measure(bytes)))
    }

    /// Where the first bucket starts whose key is not below `target`.
    fn offset_of(&self, target: u64) -> usize {
        let mut offset = 0;
        while let Some((_, next)) = self.step(offset).filter(|&(key, _)| u64::from(key) < target) {
            offset = next;
        }
        offset
    }

    /// Where to leave the next mark, on the way from `offset` to the end.
    fn next_mark(&self, offset: usize) -> usize {
        let (distance, free) =
            (self.rest.len() - offset, MARKS as u32 - u32::from(self.mark_count));
        // No bucket with values is shorter than 16 bytes.
        self.rest.len() - (distance >> ((distance / 16 + 2).ilog2() / (free + 1)).max(1))
    }

    fn pop_last(&mut self) -> Option<(u32, BitmapDirectory<'a>)> {
        let (start, end) = (self.rest.as_ptr().addr(), self.rest.as_ptr_range().end.addr());
        let live =
            self.marks[..self.mark_count.into()].iter().take_while(|&&mark| mark < end).count();
        self.mark_count = live as u8;
        let mut offset = self.marks[..live].last().map_or(0, |mark| mark.saturating_sub(start));
        let mut due = self.next_mark(offset);
        loop {
            let (_, next) = self.step(offset)?;
            if next == self.rest.len() {
                let (rest, bucket) = self.rest.split_at(offset);
                self.rest = rest;
                return open_bucket(bucket, self.trust);
            }
            offset = next;
            if let Some(mark) =
                self.marks.get_mut(usize::from(self.mark_count)).filter(|_| offset >= due)
            {
                (*mark, self.mark_count) = (start + offset, self.mark_count + 1);
                due = self.next_mark(offset);
            }
        }
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = (u32, BitmapDirectory<'a>);

    #[cfg_attr(for_speed, inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (key, set) = open_bucket(self.rest, self.trust)?;
            self.rest = &self.rest[KEY_SIZE + set.bytes().len()..];
            if set.count() > 0 {
                return Some((key, set));
            }
        }
    }
}

impl DoubleEndedIterator for Walk<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        core::iter::from_fn(|| self.pop_last()).find(|(_, set)| set.count() > 0)
    }
}

impl<'a> BucketIter for Walk<'a> {
    type Set = BitmapDirectory<'a>;

    /// Drops any empty buckets at the front.
    #[inline]
    fn next_key(&mut self) -> Option<u32> {
        loop {
            let (key, set) = self.rest.split_first_chunk::<KEY_SIZE>()?;
            let shape = Shape::reread(set);
            if shape.count > 0 {
                return Some(u32::from_le_bytes(*key));
            }
            self.rest = &set[shape.header_size()..];
        }
    }

    #[inline]
    fn skip_below(&mut self, target: u32) {
        if self.rest.first_chunk().is_some_and(|key| u32::from_le_bytes(*key) < target) {
            self.rest = &self.rest[self.offset_of(target.into())..];
        }
    }

    fn skip_above(&mut self, target: u32) {
        if target == u32::MAX {
            return;
        }
        // A mark whose key is kept spares the steps before it.
        let start = self.rest.as_ptr().addr();
        let marked = self.marks[..self.mark_count.into()]
            .iter()
            .rev()
            .filter_map(|mark| mark.checked_sub(start));
        let is_kept = |&offset: &usize| {
            offset < self.rest.len() && self.step(offset).is_some_and(|(key, _)| key <= target)
        };
        let from = { marked }.find(is_kept).unwrap_or(0);
        let rest = self.rest;
        self.rest = &rest[from..];
        self.rest = &rest[..from + self.offset_of(u64::from(target) + 1)];
    }

    fn clear(&mut self) {
        self.rest = &self.rest[..0];
    }

    fn total(&self) -> u64 {
        self.clone().map(|(_, set)| set.total()).sum()
    }
}
