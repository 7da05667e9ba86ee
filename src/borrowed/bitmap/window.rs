//! The part of a 32-bit set that an iterator has left, and how values are taken from it.

use super::{Chunks, clip, lookup, split};
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{CHUNK_VALUES, Writer};
use crate::chunk::{Chunk, FEW_VALUES};

/// A batch of stretches looks at no more chunks than this, as its last stretch is thrown away.
const LOOK_AHEAD: usize = 64;

/// `start..end`, with hints that spare the front a search. Its methods are compiled once for
/// iterators that own their set and for those that borrow it.
#[derive(Clone, Copy)]
pub struct Window {
    pub start: u64,
    pub end: u64,
    /// No chunk before this one has a value in the window.
    pub index: usize,
    /// The hint for that chunk.
    pub at: usize,
}

impl Window {
    #[inline]
    pub fn new(start: u64, end: u64) -> Self {
        Self { start, end, index: 0, at: 0 }
    }

    #[inline]
    pub fn bounds(&self) -> Option<(u32, u32)> {
        (self.start < self.end).then(|| (self.start as u32, (self.end - 1) as u32))
    }

    /// Moves the hints to the first chunk that may have a value in the window. Returns the least
    /// value that the chunk could hold, and where the window starts in it.
    #[cfg_attr(for_speed, inline(always))]
    fn enter<'a>(&mut self, set: impl Chunks<'a>) -> Option<(u32, u16)> {
        let (first, last) = self.bounds()?;
        if self.index < set.count() && set.key(self.index) < split(first).0 {
            (self.index, self.at) = (set.keys_from(self.index + 1, split(first).0), 0);
        }
        if self.index < set.count() && set.high(self.index) <= last {
            return Some((set.high(self.index), first.saturating_sub(set.high(self.index)) as u16));
        }
        self.start = self.end;
        None
    }

    #[inline]
    fn leave(&mut self, high: u32) {
        (self.start, self.index, self.at) =
            (u64::from(high) + u64::from(CHUNK_VALUES), self.index + 1, 0);
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn peek_front<'a>(&mut self, set: impl Chunks<'a>) -> Option<u32> {
        loop {
            let (high, low) = self.enter(set)?;
            if let Some(low) = set.chunk(self.index).seek(low, &mut self.at) {
                // The `max` matters only for a corrupt view, which must still come to an end.
                self.start = self.start.max((high | low).into());
                return (self.start < self.end).then_some(self.start as u32);
            }
            self.leave(high);
        }
    }

    #[inline]
    pub fn peek_back<'a>(&mut self, set: impl Chunks<'a>) -> Option<u32> {
        let (first, last) = self.bounds()?;
        let value = if last == u32::MAX && FAST_PATHS {
            lookup::max(set)
        } else {
            lookup::prev_value(set, last)
        }
        .map(|value| value.min(last))
        .filter(|&value| value >= first);
        self.end = value.map_or(self.start, |value| u64::from(value) + 1);
        value
    }

    /// Takes values until `out` is full or a kernel stops short.
    #[cfg_attr(for_speed, inline)]
    pub fn fill<'a>(&mut self, set: impl Chunks<'a>, out: &mut Writer<'_, u32>) {
        let before = out.len();
        while let Some((high, low)) = self.enter(set).filter(|_| !out.is_full()) {
            if low == 0 && self.copy_short_arrays(set, out) {
                continue;
            }
            let (len, end) = (out.len(), clip(high, 0, (self.end - 1) as u32).1);
            if !set.chunk(self.index).decode(low, end, &mut self.at, high, out) {
                // As in `peek_front`, the `max` is for corrupt views.
                let floor = u64::from(high | u32::from(low)) + (out.len() - len) as u64;
                self.start = out.written().last().map_or(0, |&last| u64::from(last) + 1).max(floor);
                break;
            }
            self.leave(high);
        }
        if self.start > self.end {
            let kept =
                out.written()[before..].partition_point(|&value| u64::from(value) < self.end);
            out.truncate(before + kept);
            self.start = self.end;
        }
    }

    /// Takes whole chunks for as long as they are short arrays, and tells whether there was one.
    #[cfg_attr(for_speed, inline(always))]
    fn copy_short_arrays<'a>(&mut self, set: impl Chunks<'a>, out: &mut Writer<'_, u32>) -> bool {
        let mut index = self.index;
        while index < set.count()
            && out.spare() >= FEW_VALUES
            && u64::from(set.high(index)) < self.end
        {
            let Some((values, count)) = set.few_values(index) else { break };
            out.extend_from_prefix(values.map(|low| set.high(index) | u32::from(low.get())), count);
            index += 1;
        }
        let any = index > self.index;
        if any {
            self.index = index - 1;
            self.leave(set.high(index - 1));
        }
        any
    }

    /// Takes whole stretches, but none that reaches the end of the window.
    pub fn fill_stretches<'a>(&mut self, set: impl Chunks<'a>, out: &mut Writer<'_, u32>) {
        let (mut ahead, mut entered) = (*self, [*self; 2]);
        let mut is_done = false;
        for _ in 0..LOOK_AHEAD {
            let Some((high, low)) = ahead.enter(set) else {
                is_done = true;
                break;
            };
            let (len, end) = (out.len(), clip(high, 0, (self.end - 1) as u32).1);
            let is_finished =
                set.chunk(ahead.index).decode_edges(low, end, &mut ahead.at, high, out);
            if out.len() > len {
                entered = [ahead, entered[0]];
            }
            if !is_finished {
                break;
            }
            ahead.leave(high);
        }
        // An end of zero is 2^32.
        let edges = out.written();
        let unwrapped = edges.len() - usize::from(matches!(edges, [_, .., 0]));
        let within = edges[..unwrapped].partition_point(|&edge| u64::from(edge) < self.end);
        let kept = if is_done || within < edges.len() {
            within & !1
        } else {
            within.saturating_sub(1) & !1
        };
        if let Some(&end) = edges[..kept].last() {
            let start = if is_done && kept == edges.len() {
                self.end
            } else {
                u64::from(end).max(self.start + 1)
            };
            let hints = entered.into_iter().find(|entered| entered.start <= start).unwrap_or(*self);
            *self = Self { start, ..hints };
        }
        out.truncate(kept);
    }

    /// If the last chunk in the window is a bitset, a part at the back with at most `budget` values.
    fn back_of_bitset<'a>(
        &self,
        set: impl Chunks<'a>,
        index: usize,
        budget: usize,
    ) -> Option<Self> {
        let chunk = Some(set.chunk(index)).filter(|chunk| matches!(chunk, Chunk::Bits(..)))?;
        let (start, end) = clip(set.high(index), self.start as u32, (self.end - 1) as u32);
        // A guess from the density, which is halved until it fits.
        let mut span = (budget as u32 * (CHUNK_VALUES / 8 * 7) / chunk.len()).min(end - start);
        while span > 0 && chunk.count_range(end - span, end) as usize > budget {
            span /= 2;
        }
        let high = u64::from(set.high(index));
        Some(Self { index, ..Self::new(high + u64::from(end - span), self.end) })
    }

    #[cfg_attr(for_speed, inline)]
    pub fn fill_back<'a>(&mut self, set: impl Chunks<'a>, out: &mut Writer<'_, u32>) {
        let Some((first, last)) = self.bounds() else { return };
        let end = match set.count() {
            count @ 1.. if set.high(count - 1) <= last => count,
            _ => lookup::indexes_within(set, last, last).end,
        };
        // The kernel for bitsets only goes forwards, but that pays for a large batch.
        let top =
            end.checked_sub(1).filter(|&top| out.spare() > 64 && set.high(top) | 0xFFFF >= first);
        if let Some(mut part) = top.and_then(|top| self.back_of_bitset(set, top, out.spare() - 32))
        {
            self.end = part.start;
            while part.start < part.end && !out.is_full() {
                part.fill(set, out);
            }
            return;
        }
        for index in (0..end).rev().take_while(|&index| set.high(index) | 0xFFFF >= first) {
            match set.few_values(index) {
                Some(([only, ..], 1)) if index + 1 < end => {
                    out.push(set.high(index) | u32::from(only.get()))
                }
                _ => set.chunk(index).decode_back(
                    clip(set.high(index), 0, last).1,
                    set.high(index),
                    out,
                ),
            }
            if out.is_full() {
                break;
            }
        }
        // The `min` matters only for a corrupt view, which must still come to an end.
        self.end = match (out.is_full(), out.written().last()) {
            (true, Some(&least)) if least >= first => least.min(last).into(),
            _ => self.start,
        };
        if self.end == self.start && first > 0 {
            let kept = out.written().partition_point(|&value| value >= first);
            out.truncate(kept);
        }
        out.written().reverse();
    }

    /// Takes whole stretches, but none that reaches an end of the window.
    pub fn fill_stretches_back<'a>(&mut self, set: impl Chunks<'a>, out: &mut Writer<'_, u32>) {
        let Some((first, last)) = self.bounds() else { return };
        let indexes = lookup::indexes_within(set, first, last);
        if let Some(part) =
            indexes.clone().last().and_then(|top| self.back_of_bitset(set, top, out.spare() / 3))
        {
            return self.fill_stretches_of(part, set, out);
        }
        let mut is_done = indexes.len() <= LOOK_AHEAD;
        for index in indexes.rev().take(LOOK_AHEAD) {
            if !set.chunk(index).decode_edges_back(
                clip(set.high(index), 0, last).1,
                set.high(index),
                out,
            ) {
                is_done = false;
                break;
            }
        }
        let edges = out.written();
        // The first edge may be 2^32, which is stored as zero.
        let within =
            edges.get(1..).map_or(0, |rest| 1 + rest.partition_point(|&edge| edge > first));
        let kept = if is_done || within < edges.len() {
            within & !1
        } else {
            within.saturating_sub(1) & !1
        };
        if let Some(&start) = edges[..kept].last() {
            self.end =
                if is_done && kept == edges.len() { self.start } else { start.min(last).into() };
        }
        edges[..kept].reverse();
        out.truncate(kept);
    }

    /// Takes the stretches of a `part` at the back by going forwards, unless that misses any.
    fn fill_stretches_of<'a>(
        &mut self,
        mut part: Self,
        set: impl Chunks<'a>,
        out: &mut Writer<'_, u32>,
    ) {
        let Some((from, last)) = part.bounds() else { return };
        // A stretch that starts with the part may have begun before it.
        part.start = lookup::next_absent_until(set, from, last).map_or(part.end, u64::from);
        part.fill_stretches(set, out);
        match out.written().first() {
            Some(&first) if part.peek_front(set).is_none() => self.end = first.min(last).into(),
            _ => out.truncate(0),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn nth<'a>(&mut self, set: impl Chunks<'a>, mut count: u64) -> Result<u32, u64> {
        while let Some((high, low)) = self.enter(set) {
            if low == 0 && u64::from(set.chunk_len(self.index)) <= count {
                let (mut index, last) = (self.index, (self.end - 1) as u32);
                while index < set.count() && set.high(index) <= last {
                    let Some(rest) = count.checked_sub(set.chunk_len(index).into()) else { break };
                    (index, count) = (index + 1, rest);
                }
                self.index = index - 1;
                self.leave(set.high(index - 1));
                continue;
            }
            match set.chunk(self.index).skip(
                low,
                &mut self.at,
                count.min(CHUNK_VALUES.into()) as u32,
            ) {
                Ok(low) => {
                    self.start = self.start.max((high | low).into()) + 1;
                    return if self.start <= self.end { Ok(high | low) } else { Err(0) };
                }
                Err(passed) => count = count.saturating_sub(passed.into()),
            }
            self.leave(high);
        }
        Err(count)
    }

    pub fn nth_back<'a>(&mut self, set: impl Chunks<'a>, mut count: u64) -> Result<u32, u64> {
        let Some((first, last)) = self.bounds() else { return Err(count) };
        for index in lookup::indexes_within(set, first, last).rev() {
            let (high, chunk) = (set.high(index), set.chunk(index));
            let available = chunk.count_below(clip(high, first, last).1);
            if u64::from(available) > count {
                let low = chunk.select(available - 1 - count as u32).unwrap_or(0);
                let value = (high | u32::from(low)).min(last);
                self.end = value.into();
                return if value >= first { Ok(value) } else { Err(0) };
            }
            count -= u64::from(available);
        }
        self.end = self.start;
        Err(count)
    }
}
