//! Reads a 32-bit set in batches, from both ends.

use core::ops::RangeInclusive;

use super::{Chunks, Keys, Source, query, split};
use crate::cursor::{Batches, Cursor};

/// The values of a set that lie in `start..end`.
#[derive(Clone)]
pub struct Reader<S> {
    set: S,
    start: u64,
    end: u64,
    /// Where reading forwards resumes: a chunk, and a position in it.
    index: usize,
    at: u32,
    /// How many values are left, until a seek makes that costly to know.
    remaining: Option<u64>,
}

impl<S: Source> Reader<S> {
    #[inline]
    pub fn new(set: S) -> Self {
        let remaining = Some(set.parts().total());
        Self { set, start: 0, end: 1 << 32, index: 0, at: 0, remaining }
    }

    /// Only the values in an inclusive range; none if there is no range.
    pub fn within(set: S, range: Option<(u32, u32)>) -> Self {
        let mut reader = Self::new(set);
        match range {
            Some((first, last)) => {
                reader.seek(first);
                reader.seek_back(last);
            }
            None => reader.finish(),
        }
        reader
    }

    fn finish(&mut self) {
        (self.start, self.remaining) = (self.end, Some(0));
    }

    #[inline(always)]
    fn took(&mut self, count: usize) -> usize {
        self.remaining = self.remaining.map(|remaining| remaining.saturating_sub(count as u64));
        count
    }

    fn bounds(&self) -> Option<(u32, u32)> {
        (self.start < self.end).then(|| (self.start as u32, (self.end - 1) as u32))
    }

    /// Passes values that were counted without being read, up to `start`.
    fn jump(&mut self, start: u64, count: u64) {
        let remaining = self.remaining.map(|remaining| remaining.saturating_sub(count));
        match u32::try_from(start) {
            Ok(start) => self.seek(start),
            Err(_) => self.finish(),
        }
        self.remaining = remaining;
    }

    /// As `jump`, from the back down to `end`.
    fn jump_back(&mut self, end: u64, count: u64) {
        self.end = self.end.min(end);
        self.remaining = self.remaining.map(|remaining| remaining.saturating_sub(count));
    }
}

impl<S: Source> Batches for Reader<S> {
    type Value = u32;

    #[inline]
    fn read(&mut self, out: &mut [u32]) -> usize {
        if self.start >= self.end {
            return 0;
        }
        let (mut index, mut at, mut len) = (self.index, self.at, 0);
        let set = self.set.parts();
        while index < set.count() && len < out.len() && u64::from(set.high(index)) < self.end {
            if let (0, Some((values, count)), Some(room)) =
                (at, set.few_values(index), out[len..].first_chunk_mut())
            {
                *room = values.map(|low| set.high(index) | u32::from(low.get()));
                (index, len) = (index + 1, len + count);
                continue;
            }
            let (read, finished) = set.chunk(index).read(&mut at, set.high(index), &mut out[len..]);
            len += read;
            if !finished {
                break;
            }
            (index, at) = (index + 1, 0);
        }
        (self.index, self.at) = (index, at);
        self.start = out[..len].last().map_or(self.end, |&last| u64::from(last) + 1);
        if self.start > self.end {
            len = out[..len].partition_point(|&value| u64::from(value) < self.end);
        }
        self.took(len)
    }

    fn read_back(&mut self, out: &mut [u32]) -> usize {
        let Some((first, last)) = self.bounds() else { return 0 };
        let (set, mut len) = (self.set.parts(), 0);
        for index in query::indexes_within(set, first, last).rev() {
            let high = set.high(index);
            len +=
                set.chunk(index).read_back(super::clip(high, first, last).1, high, &mut out[len..]);
            if len == out.len() {
                break;
            }
        }
        // The `min` matters only for a corrupt view, which must still come to an end.
        self.end = out[..len].last().map_or(self.start, |&least| least.min(last).into());
        if self.end < self.start {
            len = out[..len].partition_point(|&value| value >= first);
        }
        self.took(len)
    }

    fn seek(&mut self, value: u32) {
        if u64::from(value) <= self.start {
            return;
        }
        let (set, (key, low)) = (self.set.parts(), split(value));
        let same_chunk = self.index < set.count() && set.key(self.index) == key;
        let position = match if same_chunk { Ok(self.index) } else { set.find(key) } {
            Ok(index) => (index, set.chunk(index).position_of(low)),
            Err(index) => (index, 0),
        };
        (self.index, self.at) = position.max((self.index, self.at));
        (self.start, self.remaining) = (value.into(), None);
    }

    fn seek_back(&mut self, value: u32) {
        if u64::from(value) + 1 < self.end {
            (self.end, self.remaining) = (u64::from(value) + 1, None);
        }
    }

    #[inline]
    fn count(&self, enough: u64) -> u64 {
        self.remaining.unwrap_or_else(|| {
            self.bounds().map_or(0, |(first, last)| {
                query::count_until(self.set.parts(), first, last, enough)
            })
        })
    }

    fn skip(&mut self, count: u64) -> u64 {
        let Some((first, last)) = self.bounds() else { return 0 };
        let (set, mut skipped, mut start) = (self.set.parts(), 0, self.end);
        for index in query::indexes_within(set, first, last) {
            let (chunk, (low, end)) = (set.chunk(index), super::clip(set.high(index), first, last));
            let available = u64::from(chunk.count_range(low, end));
            if skipped + available > count {
                let next = chunk.select(chunk.count_below(low) + (count - skipped) as u32);
                (skipped, start) = (
                    count,
                    next.map_or(self.end, |next| (set.high(index) | u32::from(next)).into()),
                );
                break;
            }
            skipped += available;
        }
        self.jump(start, skipped);
        skipped
    }

    fn skip_back(&mut self, count: u64) -> u64 {
        let Some((first, last)) = self.bounds() else { return 0 };
        let (set, mut skipped, mut end) = (self.set.parts(), 0, self.start);
        for index in query::indexes_within(set, first, last).rev() {
            let (chunk, (start, high_end)) =
                (set.chunk(index), super::clip(set.high(index), first, last));
            let available = u64::from(chunk.count_range(start, high_end));
            if skipped + available > count {
                let next = chunk
                    .select(chunk.count_below(high_end).wrapping_sub((count - skipped) as u32 + 1));
                (skipped, end) = (
                    count,
                    next.map_or(self.start, |next| {
                        u64::from(set.high(index) | u32::from(next)) + 1
                    }),
                );
                break;
            }
            skipped += available;
        }
        self.jump_back(end, skipped);
        skipped
    }
}

impl<S: Source> Cursor<Reader<S>, u32> {
    pub fn next_range(&mut self) -> Option<RangeInclusive<u32>> {
        let first = self.next()?;
        let mut last = first;
        while let Some(next) = last.checked_add(1) {
            // A stretch that outlasts the buffer is measured, not decoded.
            if let Some(reader) = self
                .source_at_front()
                .filter(|reader| reader.bounds().is_some_and(|(from, _)| from == next))
            {
                let end = query::next_absent(reader.set.parts(), next)
                    .map_or(reader.end, |absent| reader.end.min(absent.into()));
                if end > next.into() {
                    reader.jump(end, end - u64::from(next));
                    last = (end - 1) as u32;
                    continue;
                }
            }
            match self.next_if(next) {
                true => last = next,
                false => break,
            }
        }
        Some(first..=last)
    }

    pub fn next_range_back(&mut self) -> Option<RangeInclusive<u32>> {
        let last = self.next_back()?;
        let mut first = last;
        while let Some(next) = first.checked_sub(1) {
            if let Some(reader) = self
                .source_at_back()
                .filter(|reader| reader.bounds().is_some_and(|(_, from)| from == next))
            {
                let start = query::prev_absent(reader.set.parts(), next)
                    .map_or(reader.start, |absent| reader.start.max(u64::from(absent) + 1));
                if start <= next.into() {
                    reader.jump_back(start, u64::from(first) - start);
                    first = start as u32;
                    continue;
                }
            }
            match self.next_back_if(next) {
                true => first = next,
                false => break,
            }
        }
        Some(first..=last)
    }
}
