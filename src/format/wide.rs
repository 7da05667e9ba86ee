//! The 64-bit format: a count, then a key and a 32-bit set per bucket.

use super::FormatErrorKind::{TooManyBuckets, UnsortedBuckets};
use super::header::Shape;
use super::neighbour::Neighbour;
use super::payload::Spelling;
use super::{Depth, Directory, FormatError, Input, SliceInput};
use crate::set::{Chunks, Keys};

const COUNT_SIZE: usize = 8;
const KEY_SIZE: usize = 4;

/// Reads the count and each key, and has `read_set` read each bucket's set.
#[inline]
pub fn read_buckets<I: Input>(
    input: &mut I,
    mut read_set: impl FnMut(u32, &mut I) -> Result<(), I::Error>,
) -> Result<(), I::Error> {
    let start = input.take_array::<COUNT_SIZE>()?;
    let Ok(count) = u32::try_from(u64::from_le_bytes(start)) else {
        let mut error = TooManyBuckets.at(0);
        error.resembles = Neighbour::guess(&start);
        return Err(error.into());
    };
    let mut previous = None;
    for _ in 0..count {
        let is_first = previous.is_none();
        let mut read_bucket = || {
            let position = input.position();
            let key = u32::from_le_bytes(input.take_array()?);
            if previous.replace(key) >= Some(key) {
                return Err(UnsortedBuckets.at(position).into());
            }
            read_set(key, input)
        };
        read_bucket().map_err(|mut error| {
            // A 32-bit set can start with a plausible count, and fail only in the first bucket.
            if let Some(cause) = I::cause(&mut error).filter(|_| is_first) {
                cause.resembles =
                    Neighbour::guess(&start).filter(|guess| *guess == Neighbour::Bitmap);
            }
            error
        })?;
    }
    Ok(())
}

/// A serialized 64-bit set whose headers are known to be sound.
#[derive(Clone, Copy)]
pub struct WideDirectory<'a> {
    pub bytes: &'a [u8],
    pub total: u64,
    spelling: Option<Spelling>,
}

impl<'a> WideDirectory<'a> {
    pub fn read(bytes: &'a [u8], depth: Depth) -> Result<Self, FormatError> {
        let mut input = SliceInput::new(bytes);
        let (mut total, mut spelling) = (0u64, Some(Spelling::Canonical));
        read_buckets(&mut input, |_, input| {
            let set = Directory::read(input, depth)?;
            total = total.saturating_add(set.total());
            if set.spelling() != Some(Spelling::Canonical) {
                spelling = set.spelling();
            }
            Ok(())
        })?;
        Ok(Self { bytes: input.consumed(), total, spelling })
    }

    pub fn walk(&self) -> Walk<'a> {
        Walk {
            rest: &self.bytes[COUNT_SIZE..],
            spelling: self.spelling,
            marks: [0; MARKS],
            mark_count: 0,
        }
    }
}

/// One for each halving of the number of buckets.
const MARKS: usize = if cfg!(small_stack) { 6 } else { 32 };

/// The non-empty buckets, from either end.
///
/// The format links buckets forwards only. To go backwards in O(log n) amortized steps, the walk
/// remembers bucket starts that lie ever closer to the end, each about halfway there.
#[derive(Clone)]
pub struct Walk<'a> {
    rest: &'a [u8],
    spelling: Option<Spelling>,
    /// Addresses of bucket starts, rising. Those before `rest` are out of date.
    marks: [usize; MARKS],
    mark_count: usize,
}

impl<'a> Walk<'a> {
    /// The key and set of the bucket at `offset`, and where the next one starts.
    #[inline]
    fn bucket_at(&self, offset: usize) -> Option<(u32, Directory<'a>, usize)> {
        let (key, bytes) = self.rest[offset..].split_first_chunk::<KEY_SIZE>()?;
        let set = Directory::reopen(bytes, self.spelling);
        Some((u32::from_le_bytes(*key), set, offset + KEY_SIZE + set.bytes().len()))
    }

    /// Where the first bucket starts whose key is not `passed`.
    fn offset_after(&self, passed: impl Fn(u32) -> bool) -> usize {
        let mut offset = 0;
        while let Some((_, _, next)) = self.bucket_at(offset).filter(|bucket| passed(bucket.0)) {
            offset = next;
        }
        offset
    }

    /// Drops any empty buckets at the front, and gives the key of the one after them.
    #[inline]
    pub fn next_key(&mut self) -> Option<u32> {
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
    pub fn skip_below(&mut self, target: u32) {
        if self.rest.first_chunk().is_some_and(|key| u32::from_le_bytes(*key) < target) {
            self.rest = &self.rest[self.offset_after(|key| key < target)..];
        }
    }

    pub fn skip_above(&mut self, target: u32) {
        self.rest = &self.rest[..self.offset_after(|key| key <= target)];
    }

    /// The last mark that is still within `rest`, as an offset into it.
    fn last_mark(&mut self) -> usize {
        let bounds = self.rest.as_ptr_range();
        self.mark_count =
            self.marks[..self.mark_count].partition_point(|&mark| mark < bounds.end.addr());
        self.marks[..self.mark_count]
            .last()
            .map_or(0, |mark| mark.saturating_sub(bounds.start.addr()))
    }

    fn pop_last(&mut self) -> Option<(u32, Directory<'a>)> {
        let mut offset = self.last_mark();
        let mut halfway = offset.midpoint(self.rest.len());
        loop {
            let (key, set, next) = self.bucket_at(offset)?;
            if next == self.rest.len() {
                self.rest = &self.rest[..offset];
                return Some((key, set));
            }
            offset = next;
            if offset >= halfway && self.mark_count < MARKS {
                self.marks[self.mark_count] = self.rest.as_ptr().addr() + offset;
                self.mark_count += 1;
                halfway = offset.midpoint(self.rest.len());
            }
        }
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = (u32, Directory<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_key()?;
        let (key, set, next) = self.bucket_at(0)?;
        self.rest = &self.rest[next..];
        Some((key, set.counted()))
    }
}

impl DoubleEndedIterator for Walk<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        core::iter::from_fn(|| self.pop_last())
            .find(|(_, set)| set.count() > 0)
            .map(|(key, set)| (key, set.counted()))
    }
}
