//! Taking whole stretches of consecutive values, which a batch holds as pairs of bounds.
//!
//! One at a time, without batches, they take over four times as long.

use core::ops::RangeInclusive;

use super::{FIRST_BATCH, SINGLES, UNKNOWN, UNTOUCHED, Values, join, mode, wide};
use crate::arch::facing::mirror;
use crate::arch::tuning::FAST_PATHS;
use crate::borrowed::buffer::CAPACITY;
use crate::borrowed::{Decode, Value};

impl<D: Decode> Values<D> {
    #[inline]
    fn pop_range<const BACK: bool>(&mut self) -> Option<RangeInclusive<D::Value>> {
        let (start, end) = (self.buffer.pop(mode(BACK, true))?, self.buffer.pop(mode(BACK, true))?);
        let near = self.decoder.widen(mirror::<BACK, _>(start));
        let far = self.decoder.widen(mirror::<BACK, _>(end.wrapping_sub(1)));
        Some(if BACK { far..=near } else { near..=far })
    }

    #[inline]
    pub fn next_range<const BACK: bool>(&mut self) -> Option<RangeInclusive<D::Value>> {
        self.pop_range::<BACK>().or_else(|| self.next_range_unbuffered::<BACK>())
    }

    /// The next stretch, if a batch is due and has it whole.
    #[inline]
    pub fn next_batched_range<const BACK: bool>(&mut self) -> Option<RangeInclusive<D::Value>> {
        self.pop_range::<BACK>().or_else(|| self.next_batch_of_ranges::<BACK>())
    }

    /// It has all the values that are left, if `next_batched_range` has just given none.
    #[inline]
    pub fn decoder(&mut self) -> &mut D {
        &mut self.decoder
    }

    fn next_batch_of_ranges<const BACK: bool>(&mut self) -> Option<RangeInclusive<D::Value>> {
        self.settle();
        // So small a set has nothing for a batch to waste. Without this, `next_range` takes a tenth longer.
        if self.streak == UNTOUCHED && self.remaining < FIRST_BATCH as u64 / 2 {
            self.streak = SINGLES;
        }
        self.remaining = UNKNOWN;
        if !self.is_batch_due() || self.decoder.is_finished() {
            return None;
        } else if let Some(first) = FAST_PATHS.then(|| self.decoder.take_lone::<BACK>()).flatten() {
            // Opening each bucket of one value makes `next_range` take 1.3 times as long.
            return Some(self.stretch_from::<BACK>(first));
        }
        if !self.fill::<BACK, true>(CAPACITY) {
            // The stretches here are too long for batches to pay.
            self.streak = 0;
        }
        self.pop_range::<BACK>()
    }

    #[inline(never)]
    fn next_range_unbuffered<const BACK: bool>(&mut self) -> Option<RangeInclusive<D::Value>> {
        if let Some(first) = self.pop_wide::<BACK>().or_else(|| self.take_from_pack::<BACK>()) {
            self.remaining = UNKNOWN;
            return Some(self.wide_stretch_from::<BACK>(first));
        }
        if let Some(range) = self.next_batch_of_ranges::<BACK>() {
            return Some(range);
        }
        let first = self.decoder.take::<BACK>()?;
        Some(self.stretch_from::<BACK>(first))
    }

    /// The next value, if the buffer is empty and a pack comes next. A pack gives no batch of stretches, but a
    /// wide one of values. Without those, `next_range` on 64-bit sets takes 1.5 times as long.
    #[inline(always)]
    fn take_from_pack<const BACK: bool>(&mut self) -> Option<D::Value> {
        if !D::HAS_PACKS || !self.buffer.is_empty() {
            return None;
        } else if (SINGLES..UNTOUCHED).contains(&self.streak) {
            return self.fill_wide::<BACK>().then(|| self.pop_wide::<BACK>())?;
        }
        let first = *self.decoder.take_sparse::<BACK>(1)?.first()?;
        self.is_batch_due();
        Some(first)
    }

    /// As `stretch_from`, where the buffer is empty or has a wide batch.
    #[inline(always)]
    fn wide_stretch_from<const BACK: bool>(&mut self, first: D::Value) -> RangeInclusive<D::Value> {
        let mut last = first;
        loop {
            match self.buffer.items(wide(BACK)) {
                [] => {
                    last = self.decoder.finish_stretch::<BACK>(last);
                    break;
                }
                next if last.step::<BACK>() == Some(join(next)) => last = join(next),
                _ => break,
            }
            self.buffer.discard(2);
        }
        if BACK { last..=first } else { first..=last }
    }

    /// Takes all that follow `first`, which was just taken, without a gap.
    #[inline(always)]
    fn stretch_from<const BACK: bool>(&mut self, first: D::Value) -> RangeInclusive<D::Value> {
        let last = self.decoder.finish_stretch::<BACK>(first);
        if BACK { last..=first } else { first..=last }
    }
}
