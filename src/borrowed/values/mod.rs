//! The state of every iterator, of either width.
//!
//! It has a decoder, which takes values from either end of what is left, and a buffer of values
//! that were decoded ahead. `next` pops the buffer. When that is empty, the first few values are taken
//! singly, then a short batch, then full ones. The buffer serves one end at a time: a seek, or a call
//! from the other end, hands its values back to the decoder, and the count starts again.
//!
//! Decoding a batch with vector code and popping it costs far less than stepping through containers,
//! whose word and run boundaries defeat the branch predictor. But a batch is wasted on a caller who
//! takes one value and seeks again, which is why batches must be earned.
//!
//! A batch has the low halves of values from one bucket. A wide batch has both halves of values from a pack.

mod bulk;
mod stretches;

use super::buffer::{Buffer, CAPACITY, Mode};
use super::{BACK, Decode, FRONT, Value};
use crate::arch::Writer;
use crate::arch::facing::index_of;
use crate::arch::tuning::FAST_PATHS;

/// After a seek, this many values are taken singly. At 0, `advance_to` takes 1.7 times as long.
const SINGLES: u8 = 2;
/// For `streak`: nothing has been taken or dropped, so the next value is the least or the greatest.
/// Without this state, the first value of a set takes 2.2 times as long.
const UNTOUCHED: u8 = u8::MAX;
/// The size of the first batch: enough for a page of results, which takes 1.25 times as long from a full one.
const FIRST_BATCH: usize = if CAPACITY < 32 { CAPACITY } else { 32 };
/// For `remaining`. No set that fits in memory has so many values.
const UNKNOWN: u64 = u64::MAX;

const fn mode(back: bool, stretches: bool) -> Mode {
    [[Mode::Values, Mode::ValuesBack], [Mode::Stretches, Mode::StretchesBack]][stretches as usize]
        [back as usize]
}

const fn wide(back: bool) -> Mode {
    if back { Mode::WideBack } else { Mode::Wide }
}

/// The first value of a wide batch.
#[inline(always)]
fn join<V: Value>(halves: &[u32]) -> V {
    V::truncate(u64::from(halves[1]) << 32 | u64::from(halves[0]))
}

/// The values left are those of `buffer` and of `decoder`.
#[derive(Clone)]
#[repr(C)]
pub struct Values<D> {
    decoder: D,
    /// How many values `decoder` has, until a seek makes that costly to know.
    remaining: u64,
    buffer: Buffer<CAPACITY>,
    /// How many times in a row the buffer has run out. Below `SINGLES`, the buffer is empty.
    streak: u8,
}

impl<D: Decode> Values<D> {
    /// All `len` values of a set.
    #[inline(always)]
    pub fn new(decoder: D, len: u64) -> Self {
        Self { decoder, remaining: len, streak: UNTOUCHED, buffer: Buffer::new() }
    }

    /// As `new`, in place.
    #[inline]
    pub fn restart(&mut self, len: u64, decoder: D) {
        (self.decoder, self.remaining, self.streak) = (decoder, len, UNTOUCHED);
        self.buffer.clear();
    }

    /// Only the values in an inclusive range; none if there is no range.
    #[inline(always)]
    pub fn within(mut decoder: D, range: Option<(D::Value, D::Value)>) -> Self {
        let (first, last) = range.unwrap_or((Value::truncate(1), Value::truncate(0)));
        decoder.seek::<FRONT>(first);
        decoder.seek::<BACK>(last);
        Self { decoder, remaining: UNKNOWN, streak: SINGLES - 1, buffer: Buffer::new() }
    }

    /// The same, but as slow to start on batches as after a seek.
    #[inline(always)]
    pub fn sought(mut self) -> Self {
        self.streak = 0;
        self
    }

    #[inline]
    fn took(&mut self, count: u64) {
        if self.remaining != UNKNOWN {
            self.remaining = self.remaining.saturating_sub(count);
        }
    }

    #[inline(always)]
    fn take_lone<const BACK: bool>(&mut self) -> Option<D::Value> {
        let value = self.decoder.take_lone::<BACK>()?;
        self.took(1);
        Some(value)
    }

    /// Hands what is left in the buffer back to the decoder.
    #[inline]
    fn settle(&mut self) {
        if !self.buffer.is_empty() {
            self.put_back();
        }
    }

    #[cold]
    fn put_back(&mut self) {
        let items = self.buffer.items(self.buffer.mode());
        let Some(&first) = items.first() else { return };
        let (value, mirrored) = (self.decoder.widen(first), self.decoder.widen(!first));
        match self.buffer.mode() {
            Mode::Values | Mode::Stretches => self.decoder.put_back::<FRONT>(value),
            Mode::ValuesBack => self.decoder.put_back::<BACK>(value),
            Mode::StretchesBack => self.decoder.put_back::<BACK>(mirrored),
            Mode::Wide => self.decoder.put_back::<FRONT>(join(items)),
            Mode::WideBack => self.decoder.put_back::<BACK>(join(items)),
        }
        let is_wide = matches!(self.buffer.mode(), Mode::Wide | Mode::WideBack);
        // Taking stretches has made it unknown, which this leaves it.
        self.remaining = self.remaining.saturating_add((items.len() >> u8::from(is_wide)) as u64);
        self.buffer.clear();
        self.streak = 0;
    }

    /// Refills the settled buffer, and tells whether it got anything.
    #[inline]
    fn fill<const BACK: bool, const STRETCHES: bool>(&mut self, limit: usize) -> bool {
        debug_assert!(self.buffer.is_empty());
        let fill = |out: &mut Writer<'_, u32>| self.decoder.fill::<BACK, STRETCHES>(out);
        let len = self.buffer.refill(mode(BACK, STRETCHES), limit, fill);
        self.took(len as u64);
        len > 0
    }

    /// The same with a wide batch, if the buffer is empty and a pack comes next.
    #[inline]
    fn fill_wide<const BACK: bool>(&mut self) -> bool {
        if !D::HAS_PACKS || !self.buffer.is_empty() || self.remaining == 0 {
            return false;
        }
        let limit = if self.streak == SINGLES { CAPACITY.min(2 * FIRST_BATCH) } else { CAPACITY };
        let Some(values) = self.decoder.take_sparse::<BACK>(limit / 2) else { return false };
        let len = values.len();
        self.buffer.refill(wide(BACK), limit, |out| {
            out.extend_with_groups(len, |passed| {
                let value: u64 = values[index_of::<BACK>(len, passed)].into();
                [value as u32, (value >> 32) as u32]
            })
        });
        self.streak = SINGLES + 1;
        self.took(len as u64);
        true
    }

    /// Whether a batch is due. If not, it counts a single step.
    #[inline]
    fn is_batch_due(&mut self) -> bool {
        let streak = if self.streak == UNTOUCHED { SINGLES - 1 } else { self.streak };
        self.streak = streak + u8::from(streak < SINGLES);
        streak >= SINGLES
    }

    #[inline(always)]
    fn pop<const BACK: bool>(&mut self) -> Option<D::Value> {
        let low = self.buffer.pop(mode(BACK, false))?;
        Some(self.decoder.widen(low))
    }

    #[inline(always)]
    fn pop_wide<const BACK: bool>(&mut self) -> Option<D::Value> {
        D::HAS_PACKS.then(|| self.buffer.pop_pair(wide(BACK))).flatten().map(|pair| join(&pair))
    }

    #[inline(always)]
    pub fn next<const BACK: bool>(&mut self) -> Option<D::Value> {
        match self.pop::<BACK>().or_else(|| self.pop_wide::<BACK>()) {
            // Where only the first value is wanted, the compiler sees that, and drops the rest.
            None if self.streak == UNTOUCHED => self.first::<BACK>(),
            None => self.next_unbuffered::<BACK>(),
            value => value,
        }
    }

    #[inline(always)]
    fn first<const BACK: bool>(&mut self) -> Option<D::Value> {
        (self.streak, self.remaining) = (SINGLES, self.remaining.checked_sub(1)?);
        let value = self.decoder.take_first::<BACK>();
        if D::HAS_PACKS {
            // It is empty already. Seeing that, the compiler keeps a loop's counters in registers.
            self.buffer = Buffer::new();
        }
        value
    }

    // Its parts are out of line too, so that a single step saves few registers.
    #[inline(never)]
    fn next_unbuffered<const BACK: bool>(&mut self) -> Option<D::Value> {
        if self.streak < SINGLES {
            self.next_single::<BACK>()
        } else if D::HAS_PACKS {
            self.next_of_any_batch::<BACK>()
        } else {
            self.next_of_batch::<BACK>()
        }
    }

    #[inline(never)]
    fn next_of_any_batch<const BACK: bool>(&mut self) -> Option<D::Value> {
        if self.fill_wide::<BACK>() {
            self.pop_wide::<BACK>()
        } else {
            self.next_of_batch::<BACK>()
        }
    }

    #[inline(never)]
    fn next_single<const BACK: bool>(&mut self) -> Option<D::Value> {
        debug_assert!(self.streak < SINGLES && self.buffer.is_empty());
        self.streak += 1;
        self.took(1);
        self.decoder.take::<BACK>()
    }

    #[inline(never)]
    fn next_of_batch<const BACK: bool>(&mut self) -> Option<D::Value> {
        if !self.buffer.is_empty() {
            self.put_back();
            return self.next_single::<BACK>();
        } else if self.remaining == 0 {
            return None;
        } else if let Some(value) = self.take_lone::<BACK>() {
            return Some(value);
        }
        let limit = if self.streak == SINGLES { FIRST_BATCH } else { CAPACITY };
        self.streak = SINGLES + 1;
        self.fill::<BACK, false>(limit);
        self.pop::<BACK>()
    }

    /// How many values are left.
    #[inline]
    pub fn count(&self) -> u64 {
        let items = self.buffer.items(self.buffer.mode());
        let buffered = match self.buffer.mode() {
            Mode::Values | Mode::ValuesBack => items.len() as u64,
            Mode::Wide | Mode::WideBack => items.len() as u64 / 2,
            _ => items.chunks_exact(2).map(|pair| u64::from(pair[1].wrapping_sub(pair[0]))).sum(),
        };
        buffered + if self.remaining == UNKNOWN { self.decoder.count() } else { self.remaining }
    }

    #[cfg_attr(for_speed, inline)]
    pub fn seek<const BACK: bool>(&mut self, target: D::Value) {
        if !self.buffer.is_empty() && self.seek_in_buffer::<BACK>(target) {
            return;
        }
        self.decoder.seek::<BACK>(target);
        (self.remaining, self.streak) = (UNKNOWN, 0);
    }

    /// Tells whether the target lies within the buffer. If not, that is left empty. Always going
    /// back to the decoder makes `advance_to` on 64-bit sets take 1.12 times as long.
    #[inline]
    fn seek_in_buffer<const BACK: bool>(&mut self, target: D::Value) -> bool {
        let items = self.buffer.items(mode(BACK, false));
        let is_passed = |low: &u32| {
            let value = self.decoder.widen(*low);
            if BACK { value > target } else { value < target }
        };
        match items.last() {
            Some(last) if !is_passed(last) => {
                self.buffer.discard(items.iter().take_while(|low| is_passed(low)).count());
                return true;
            }
            Some(_) => self.buffer.clear(),
            None => self.put_back(),
        }
        false
    }

    #[inline(always)]
    pub fn nth<const BACK: bool>(&mut self, n: u64) -> Option<D::Value> {
        // As in `next`, the compiler drops the rest where the iterator is new. Without this, `nth`
        // takes 1.7 times as long.
        if FAST_PATHS && self.streak == UNTOUCHED && n < self.remaining {
            (self.streak, self.remaining) = (0, self.remaining - n - 1);
            return self.decoder.nth_of_all::<BACK>(n);
        }
        self.nth_of_rest::<BACK>(n)
    }

    #[cfg_attr(for_speed, inline)]
    fn nth_of_rest<const BACK: bool>(&mut self, n: u64) -> Option<D::Value> {
        if n >= self.buffer.items(mode(BACK, false)).len() as u64 {
            return if n == 0 { self.next::<BACK>() } else { self.nth_unbuffered::<BACK>(n) };
        }
        self.buffer.discard(n as usize);
        self.pop::<BACK>()
    }

    #[inline(never)]
    fn nth_unbuffered<const BACK: bool>(&mut self, n: u64) -> Option<D::Value> {
        let buffered = self.buffer.items(mode(BACK, false)).len();
        self.buffer.discard(buffered);
        self.settle();
        let n = n - buffered as u64;
        self.streak = 0;
        self.took(n.saturating_add(1));
        self.decoder.nth::<BACK>(n).found()
    }
}
