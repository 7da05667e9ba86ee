//! Taking many values in one call, past the buffer where that is possible.

use super::{Cursor, FIRST_BATCH, SINGLES, UNKNOWN, join, mode, wide};
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{Le16, Writer};
use crate::borrowed::buffer::{Buffer, CAPACITY};
use crate::borrowed::{Decode, Value};

/// A fold takes everything, so it decodes to a larger buffer of its own.
const FOLDED: usize = if SMALL_MEMORY { 2 * CAPACITY } else { 8 * CAPACITY };

#[inline(always)]
fn widen<V: Value>(high: V, low: Le16) -> V {
    V::truncate(high.into() | u64::from(low.get()))
}

impl<D: Decode> Cursor<D> {
    /// Appends values until `out` is full or none are left. If the number left is known, `out` must
    /// have room for no more, as kernels may scribble on any room that they get.
    #[inline]
    pub fn drain_into<const BACK: bool>(&mut self, out: &mut Writer<'_, D::Value>) {
        let is_filled = self.remaining != UNKNOWN
            || out.spare() > CAPACITY && self.decoder.has_at_least::<BACK>(out.spare());
        while !out.is_full() {
            if !self.buffer.items(mode(BACK, false)).is_empty() {
                let items = self.buffer.items(mode(BACK, false));
                let items = &items[..items.len().min(out.spare())];
                match out.as_writer_of::<u32>() {
                    Some(out) => out.extend_from_slice(items),
                    None => out.extend_with(items.len(), |index| self.decoder.widen(items[index])),
                }
                self.buffer.discard(items.len());
                continue;
            }
            if D::HAS_WIDE_BATCHES && !self.buffer.items(wide(BACK)).is_empty() {
                let items = self.buffer.items(wide(BACK));
                let count = out.spare().min(items.len() / 2);
                out.extend_with(count, |index| join(&items[2 * index..]));
                self.buffer.discard(2 * count);
                continue;
            }
            self.settle();
            self.streak = SINGLES + u8::from(out.spare() > FIRST_BATCH);
            if let Some(direct) = out.as_writer_of::<u32>().filter(|_| is_filled) {
                let before = direct.len();
                self.decoder.fill::<BACK, false>(direct);
                self.took((direct.len() - before) as u64);
                if direct.len() == before {
                    break;
                }
            } else if let Some((high, lows)) = (size_of::<D::Value>() == 8
                && out.spare() > FIRST_BATCH)
                .then(|| self.decoder.take_array::<BACK>(out.spare()))
                .flatten()
            {
                let (len, mut falling) = (lows.len(), lows.iter().rev());
                out.extend_with(len, |index| {
                    widen(high, if BACK { *falling.next().unwrap() } else { lows[index] })
                });
                self.took(len as u64);
            } else if !self.fill_wide::<BACK>() {
                let Some(value) = self.next_of_batch::<BACK>() else { break };
                out.push(value);
            }
        }
    }

    #[inline]
    pub fn next_many<'a, const BACK: bool>(
        &mut self,
        out: &'a mut [D::Value],
    ) -> &'a mut [D::Value] {
        let bound =
            self.remaining.saturating_add(self.buffer.items(self.buffer.mode()).len() as u64);
        let wanted = bound.min(out.len() as u64) as usize;
        let mut writer = Writer::over(&mut out[..wanted]);
        self.drain_into::<BACK>(&mut writer);
        writer.finish()
    }

    /// Calls `visit` with every value left, in loops over whole batches and arrays.
    #[cfg_attr(for_speed, inline)]
    pub fn fold<const BACK: bool, A, F: FnMut(A, D::Value) -> A>(
        &mut self,
        mut state: A,
        mut visit: F,
    ) -> A {
        let (mode, mut large) = (mode(BACK, false), Buffer::<FOLDED>::new());
        while let Some(value) = self.pop::<BACK>() {
            state = visit(state, value);
        }
        self.settle();
        // A short window is not decoded far past its end.
        let mut limit = if self.remaining == UNKNOWN { FIRST_BATCH } else { FOLDED };
        while !self.decoder.is_finished() {
            if D::HAS_WIDE_BATCHES
                && large.refill(mode, limit, |out| self.decoder.fill_wide::<BACK>(out)) > 0
            {
                let values = large.items(mode).chunks_exact(2).map(join);
                state = values.fold(state, &mut visit);
                limit = FOLDED.min(4 * limit);
            } else if let Some(value) = self.decoder.take_lone::<BACK>() {
                state = visit(state, value);
            } else if let Some((high, lows)) = self.decoder.take_array::<BACK>(usize::MAX) {
                let values = lows.iter().map(|&low| widen(high, low));
                state = if BACK {
                    values.rfold(state, &mut visit)
                } else {
                    values.fold(state, &mut visit)
                };
            } else if large.refill(mode, limit, |out| self.decoder.fill::<BACK, false>(out)) > 0 {
                let values = large.items(mode).iter().map(|&low| self.decoder.widen(low));
                state = values.fold(state, &mut visit);
                limit = FOLDED.min(4 * limit);
            } else {
                break;
            }
        }
        state
    }
}
