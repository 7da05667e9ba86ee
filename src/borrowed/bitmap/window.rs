//! The part of a 32-bit set that an iterator has left, and how values are taken from it.
//!
//! Each method is written for the front. For the back it runs on the
//! [mirror image](crate::arch::facing) of the set, and so do the values that it takes and returns,
//! unless it says otherwise.

use super::{Chunks, chunked};
use crate::arch::facing::{self, FRONT, mirror};
use crate::arch::search::partition;
use crate::arch::tuning::{FAST_PATHS, SMALL_MEMORY};
use crate::arch::{CHUNK_VALUES, Le16, Skip, Writer};
use crate::borrowed::Nth;
use crate::chunk::{Chunk, decode_array};

/// A batch of stretches looks at no more chunks than this, as its last stretch is thrown away.
const LOOK_AHEAD: usize = 64;

/// An array of this many values is read where it lies, not through a buffer.
const LONG_ARRAY: usize = if SMALL_MEMORY { 8 } else { 16 };

/// How far one end has come.
#[derive(Clone, Copy)]
struct End {
    /// The first value that it has not passed.
    near: u32,
    /// It has passed at least this many chunks, and this many items of the next. They spare a search.
    chunks: u16,
    items: u16,
}

/// The values between two ends. Its methods are compiled once for iterators that own their set and
/// for those that borrow it.
#[derive(Clone, Copy)]
pub struct Window {
    ends: [End; 2],
    /// Whether the ends have not met. It starts out true, so that a new window is no block of zeros,
    /// for which firmware's build would call `memset`.
    pub is_open: bool,
}

/// The first chunk that may have a value in the window.
struct Entered {
    /// Its index in the set itself, which is not mirrored.
    index: usize,
    /// The least value that it could hold.
    high: u32,
    /// Where the window starts in it.
    low: u16,
    /// The index in the chunk's array or runs at which the search for `low` starts.
    at: usize,
}

/// The least value that the chunk after `passed` others could hold.
#[inline(always)]
fn high_after<'a, const BACK: bool>(set: impl Chunks<'a>, passed: usize) -> Option<u32> {
    let index = facing::index_of::<BACK>(set.count(), passed);
    (index < set.count()).then(|| u32::from(mirror::<BACK, _>(set.key(index))) << 16)
}

impl Window {
    pub const ALL: Self = Self { ends: [End { near: 0, chunks: 0, items: 0 }; 2], is_open: true };

    #[inline(always)]
    fn end<const BACK: bool>(&mut self) -> &mut End {
        &mut self.ends[BACK as usize]
    }

    /// How many of a sparse set's values an end has passed.
    #[inline(always)]
    pub fn items<const BACK: bool>(&mut self) -> &mut u16 {
        &mut self.end::<BACK>().items
    }

    /// What is left of a sparse set's values.
    #[inline(always)]
    pub fn left_of<'a, V>(&self, values: &'a [V]) -> &'a [V] {
        let [front, back] = self.ends.map(|end| usize::from(end.items));
        values.get(front..values.len().wrapping_sub(back)).unwrap_or_default()
    }

    /// The last value that the other end has not passed.
    #[inline(always)]
    fn far<const BACK: bool>(&self) -> u32 {
        !self.ends[!BACK as usize].near
    }

    /// The least and the greatest value that it spans.
    #[inline]
    pub fn bounds(&self) -> Option<(u32, u32)> {
        self.is_open.then(|| (self.ends[0].near, self.far::<FRONT>()))
    }

    /// Passes the values before `value`.
    #[inline(always)]
    pub fn seek<const BACK: bool>(&mut self, value: u32) {
        self.is_open &= value <= self.far::<BACK>();
        let near = &mut self.end::<BACK>().near;
        *near = value.max(*near);
    }

    /// Passes the values up to and including `value`, which is in the window or beyond it.
    #[inline(always)]
    pub fn pass<const BACK: bool>(&mut self, value: u32) {
        self.is_open = value < self.far::<BACK>();
        self.end::<BACK>().near = value.wrapping_add(1);
    }

    /// Goes back to `value`, which was in the window when this end last moved.
    pub fn rewind<const BACK: bool>(&mut self, value: u32) {
        (*self.end::<BACK>(), self.is_open) = (End { near: value, chunks: 0, items: 0 }, true);
    }

    #[inline(always)]
    fn enter<'a, const BACK: bool>(&mut self, set: impl Chunks<'a>) -> Option<Entered> {
        if !self.is_open {
            return None;
        }
        let End { near, chunks, .. } = *self.end::<BACK>();
        let (mut passed, key) = (usize::from(chunks), (near >> 16) as u16);
        let mut high = high_after::<BACK>(set, passed);
        if high.is_some_and(|high| high | 0xFFFF < near) {
            passed = set.keys_before::<BACK>(passed + 1, key);
            *self.end::<BACK>() = End { near, chunks: passed as u16, items: 0 };
            high = high_after::<BACK>(set, passed);
        }
        let Some(high) = high.filter(|&high| high <= self.far::<BACK>()) else {
            self.is_open = false;
            return None;
        };
        let index = facing::index_of::<BACK>(set.count(), passed);
        Some(Entered {
            index,
            high,
            low: near.saturating_sub(high) as u16,
            at: self.end::<BACK>().items.into(),
        })
    }

    /// Passes `count` whole chunks, the last of which starts at `high`.
    #[inline(always)]
    fn leave<const BACK: bool>(&mut self, count: usize, high: u32) {
        self.pass::<BACK>(high | 0xFFFF);
        let end = self.end::<BACK>();
        (end.chunks, end.items) = (end.chunks.wrapping_add(count as u16), 0);
    }

    /// Where the window ends in the chunk that starts at `high`.
    #[inline(always)]
    fn end_within<const BACK: bool>(&self, high: u32) -> u32 {
        (self.far::<BACK>() - high).min(0xFFFF) + 1
    }

    /// The first value, which is passed too if `TAKES`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn first<'a, const BACK: bool, const TAKES: bool>(
        &mut self,
        set: impl Chunks<'a>,
    ) -> Option<u32> {
        let (high, low, at, found) = loop {
            let Entered { index, high, low, mut at } = self.enter::<BACK>(set)?;
            if let Some(found) = set.chunk(index).seek::<BACK>(low, &mut at) {
                break (high, low, at, found);
            }
            self.leave::<BACK>(1, high);
        };
        // In a corrupt view it may lie behind, and the iterator must still come to an end.
        let (value, far) = (high | found.max(low.into()), self.far::<BACK>());
        self.is_open = if TAKES { value < far } else { value <= far };
        let end = self.end::<BACK>();
        (end.near, end.items) = (value.wrapping_add(TAKES.into()), at as u16);
        (value <= far).then_some(value)
    }

    /// Whether the chunks after the next one show that at least `count` values are left.
    #[inline]
    pub fn has_at_least<'a, const BACK: bool>(
        &mut self,
        set: impl Chunks<'a>,
        mut count: usize,
    ) -> bool {
        self.enter::<BACK>(set);
        let mut passed = usize::from(self.end::<BACK>().chunks) + 1;
        while count > 0
            && high_after::<BACK>(set, passed)
                .is_some_and(|high| high | 0xFFFF <= self.far::<BACK>())
        {
            count = count.saturating_sub(
                set.chunk_len(facing::index_of::<BACK>(set.count(), passed)) as usize,
            );
            passed += 1;
        }
        count == 0 && self.is_open
    }

    /// Takes the rest of the stretch of `value`, which `first` has just given. Returns its last value.
    #[cfg_attr(for_speed, inline)]
    pub fn finish_stretch<'a, const BACK: bool>(
        &mut self,
        set: impl Chunks<'a>,
        value: u32,
    ) -> u32 {
        if !self.is_open {
            return value;
        }
        let (End { chunks, items, .. }, far) = (*self.end::<BACK>(), self.far::<BACK>());
        let chunk = set.chunk(facing::index_of::<BACK>(set.count(), chunks.into()));
        let end = chunk.stretch_end::<BACK>(value as u16, items.into());
        let mut last = (value & !0xFFFF).saturating_add(end.saturating_sub(1));
        if end == CHUNK_VALUES && last < far {
            let gap = match BACK {
                true => chunked::prev_absent_until(set, !(last + 1), !far),
                false => chunked::next_absent_until(set, last + 1, far),
            };
            last = gap.map_or(far, |gap| mirror::<BACK, _>(gap) - 1);
        }
        last = last.max(value).min(far);
        self.pass::<BACK>(last);
        last
    }

    /// Takes values until `out` is full or a kernel stops short, but at least one if there is any.
    /// They are written as they are, not mirrored.
    #[cfg_attr(for_speed, inline)]
    pub fn fill<'a, const BACK: bool>(&mut self, set: impl Chunks<'a>, out: &mut Writer<'_, u32>) {
        let before = out.len();
        while !out.is_full() {
            let Some(Entered { index, high, low, mut at }) = self.enter::<BACK>(set) else { break };
            let fits = FAST_PATHS && low == 0 && set.chunk_len(index) as usize <= out.spare();
            if fits && set.is_array(index) && self.copy_arrays::<BACK>(set, out) {
                continue;
            }
            let (len, end, chunk) = (out.len(), self.end_within::<BACK>(high), set.chunk(index));
            let low = match chunk {
                // The last bitset mostly ends early, and an owned one may know where. Without this, the
                // last twenty values of a set take 1.2 times as long.
                Chunk::Bits(..) if BACK && low == 0 => !set.end::<BACK>(index),
                _ => low,
            };
            let real_high = mirror::<BACK, _>(high) & !0xFFFF;
            if !chunk.decode::<BACK>(low, end, &mut at, real_high, out) {
                self.end::<BACK>().items = at as u16;
                // As in `first`, the floor is for corrupt views.
                let floor = (high | u32::from(low)).saturating_add((out.len() - len - 1) as u32);
                let last = out.written().last().map_or(0, |&last| mirror::<BACK, _>(last));
                self.pass::<BACK>(last.max(floor));
                break;
            }
            self.leave::<BACK>(1, high);
        }
        if !self.is_open {
            let (far, taken) =
                (self.far::<BACK>(), out.written().get(before..).unwrap_or_default());
            let is_within = |value: &u32| mirror::<BACK, _>(*value) <= far;
            if !taken.last().is_none_or(is_within) {
                let kept = partition(taken, |value| is_within(&value));
                out.truncate(before + kept);
            }
        }
    }

    /// Takes whole chunks for as long as they are arrays that fit, and tells whether there was one.
    /// Entering each instead makes `to_vec` take 1.13 times as long, and on scattered sets 1.7 times.
    #[cfg_attr(for_speed, inline(always))]
    fn copy_arrays<'a, const BACK: bool>(
        &mut self,
        set: impl Chunks<'a>,
        out: &mut Writer<'_, u32>,
    ) -> bool {
        let (first, far) = (usize::from(self.end::<BACK>().chunks), self.far::<BACK>());
        let (mut passed, mut last_high) = (first, 0);
        let next = |passed: usize| {
            let high = high_after::<BACK>(set, passed).filter(|&high| high <= far)?;
            Some((high, facing::index_of::<BACK>(set.count(), passed)))
        };
        // The values of a sparse view are mostly alone in their chunk, and take a quarter less time so. The loop
        // is not entered again, or mixed lengths would be mispredicted.
        while let Some((high, index)) = next(passed).filter(|_| !out.is_full()) {
            let Some(low) = set.only_value(index) else { break };
            out.push(set.high(index) | u32::from(low));
            (passed, last_high) = (passed + 1, high);
        }
        while let Some((high, index)) = next(passed) {
            let fits = set.is_array(index) && set.chunk_len(index) as usize <= out.spare();
            let Some(Chunk::Array(values)) = fits.then(|| set.chunk(index)) else { break };
            decode_array::<BACK>(values, set.high(index), out);
            (passed, last_high) = (passed + 1, high);
        }
        if passed > first {
            self.leave::<BACK>(passed - first, last_high);
        }
        passed > first
    }

    /// Takes up to `most` values of the next chunk, if that is a long array and lies within the
    /// window. Returns them with their high bits, not mirrored.
    #[inline]
    pub fn take_array<'a, const BACK: bool>(
        &mut self,
        set: impl Chunks<'a>,
        most: usize,
    ) -> Option<(u32, &'a [Le16])> {
        let Entered { index, high, low, mut at } = self.enter::<BACK>(set)?;
        let chunk @ Chunk::Array(values) = set.chunk(index) else { return None };
        if values.len() < LONG_ARRAY || self.end_within::<BACK>(high) < CHUNK_VALUES {
            return None;
        }
        chunk.seek::<BACK>(low, &mut at);
        let (taken, rest) = facing::split::<BACK, _>(facing::rest::<BACK, _>(values, at), most);
        match facing::item::<BACK, _>(rest, 0) {
            Some(&next) => {
                self.seek::<BACK>(high | facing::start::<BACK>(next));
                self.end::<BACK>().items = (at + taken.len()) as u16;
            }
            None => self.leave::<BACK>(1, high),
        }
        Some((set.high(index), taken))
    }

    /// Takes whole stretches, but none that reaches the end of the window.
    pub fn fill_stretches<'a, const BACK: bool>(
        &mut self,
        set: impl Chunks<'a>,
        out: &mut Writer<'_, u32>,
    ) {
        // The ends at the last two chunks that gave edges, and how many edges came before each. The
        // last stretch that is kept ends in one of the two.
        let (mut ahead, mut entered) = (*self, [(*self.end::<BACK>(), usize::MAX); 2]);
        let mut is_done = false;
        for _ in 0..LOOK_AHEAD {
            let Some(Entered { index, high, low, mut at }) = ahead.enter::<BACK>(set) else {
                is_done = true;
                break;
            };
            let (len, end) = (out.len(), self.end_within::<BACK>(high));
            let is_finished = set.chunk(index).decode_edges::<BACK>(low, end, &mut at, high, out);
            if out.len() > len {
                entered = [(End { items: at as u16, ..*ahead.end::<BACK>() }, len), entered[0]];
            }
            if !is_finished {
                break;
            }
            ahead.leave::<BACK>(1, high);
        }
        // An end of zero is 2^32.
        let (edges, far) = (out.written(), self.far::<BACK>());
        let unwrapped = edges.len() - usize::from(matches!(edges, [_, .., 0]));
        let within = match edges[..unwrapped] {
            [.., last] if last <= far => unwrapped,
            _ => edges[..unwrapped].partition_point(|&edge| edge <= far),
        };
        let kept =
            if is_done || within < edges.len() { within } else { within.saturating_sub(1) } & !1;
        if let Some(&end) = edges[..kept].last() {
            let last = end.saturating_sub(1).max(self.end::<BACK>().near);
            let [latest @ (End { near, .. }, _), earlier] = entered;
            let (mut hints, edges_before) = if near <= end { latest } else { earlier };
            // Each stretch has passed an item at least.
            hints.items =
                hints.items.saturating_add((kept.saturating_sub(edges_before) / 2) as u16);
            *self.end::<BACK>() = hints;
            self.pass::<BACK>(last);
            self.is_open &= !(is_done && kept == edges.len());
        }
        out.truncate(kept);
    }

    /// Passes as many whole chunks as have up to `count` values, from the one that starts at `high`, and
    /// tells how many of those values are left.
    #[inline(never)]
    fn pass_chunks<'a, const BACK: bool>(
        &mut self,
        set: impl Chunks<'a>,
        high: u32,
        mut count: u64,
    ) -> u64 {
        let first = usize::from(self.end::<BACK>().chunks);
        let mut passed = first;
        while passed < set.count() {
            let len = set.chunk_len(facing::index_of::<BACK>(set.count(), passed));
            let Some(rest) = count.checked_sub(len.into()) else { break };
            (passed, count) = (passed + 1, rest);
            if high_after::<BACK>(set, passed) > Some(self.far::<BACK>()) {
                break;
            }
        }
        self.leave::<BACK>(passed - first, high_after::<BACK>(set, passed - 1).unwrap_or(high));
        count
    }

    /// Drops `count` values and takes the next.
    #[cfg_attr(for_speed, inline(always))]
    pub fn nth<'a, const BACK: bool>(&mut self, set: impl Chunks<'a>, mut count: u64) -> Nth<u32> {
        while let Some(Entered { index, high, low, mut at }) = self.enter::<BACK>(set) {
            if low == 0 && u64::from(set.chunk_len(index)) <= count {
                count = self.pass_chunks::<BACK>(set, high, count);
                continue;
            }
            let (chunk, skipped) = (set.chunk(index), count.min(CHUNK_VALUES.into()) as u32);
            match chunk.skip::<BACK>(low, &mut at, skipped) {
                Skip::Found(found) => {
                    self.end::<BACK>().items = at as u16;
                    let value = high | found.max(low.into());
                    self.pass::<BACK>(value);
                    let is_within = value <= self.far::<BACK>();
                    return if is_within {
                        Nth::Found(value)
                    } else {
                        Nth::Ended { yet_to_drop: 0 }
                    };
                }
                Skip::Ended(passed) => count = count.saturating_sub(passed.into()),
            }
            self.leave::<BACK>(1, high);
        }
        Nth::Ended { yet_to_drop: count }
    }
}
