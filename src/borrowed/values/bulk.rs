//! Taking many values in one call, past the buffer where that is possible.
//!
//! Values that are already in the buffer come first. After those, 32-bit values are decoded straight into
//! the caller's slice if it is sure to be filled, since kernels may write past their last value. Otherwise
//! they pass through a larger buffer on the stack.

use super::{FIRST_BATCH, SINGLES, UNKNOWN, Values, join, mode, wide};
use crate::arch::Writer;
use crate::arch::facing::index_of;
use crate::arch::tuning::{FAST_PATHS, SMALL_MEMORY};
use crate::borrowed::buffer::{Buffer, CAPACITY};
use crate::borrowed::{Decode, Value};
use crate::dispatch::Cpu;

/// A call that is sure to take many values decodes them to a larger buffer of its own. Without that,
/// reading 500 values after a seek takes 1.3 times as long.
const LARGE_BATCH: usize = if SMALL_MEMORY { 2 * CAPACITY } else { 8 * CAPACITY };

#[inline(always)]
fn fold_from<const BACK: bool, A, V>(
    values: impl DoubleEndedIterator<Item = V>,
    state: A,
    visit: impl FnMut(A, V) -> A,
) -> A {
    if BACK { values.rfold(state, visit) } else { values.fold(state, visit) }
}

impl<D: Decode> Values<D> {
    /// Appends values until `out` is full or none are left. If the number left is known, `out` must
    /// have room for no more, as kernels may scribble on any room that they get.
    #[inline]
    pub fn drain_into<const BACK: bool>(&mut self, out: &mut Writer<'_, D::Value>) {
        // Decoding straight into `out` spares `to_vec` a third of its time. Where batches are short, it
        // also pays to look ahead: without that, 500 values after a seek take 1.7 times the instructions.
        let is_filled = self.remaining != UNKNOWN
            || SMALL_MEMORY
                && out.spare() > CAPACITY
                && self.decoder.has_at_least::<BACK>(out.spare());
        while !out.is_full() {
            if !self.buffer.items(mode(BACK, false)).is_empty() {
                let items = self.buffer.items(mode(BACK, false));
                let items = &items[..items.len().min(out.spare())];
                self.append(items, out);
                self.buffer.discard(items.len());
                continue;
            }
            if D::HAS_PACKS && !self.buffer.items(wide(BACK)).is_empty() {
                let items = self.buffer.items(wide(BACK));
                let count = out.spare().min(items.len() / 2);
                out.extend_with(count, |index| join(&items[2 * index..]));
                self.buffer.discard(2 * count);
                continue;
            }
            self.settle();
            self.streak = SINGLES + u8::from(out.spare() > FIRST_BATCH);
            if let Some(values) = self.decoder.take_sparse::<BACK>(out.spare()) {
                let len = values.len();
                out.extend_with(len, |passed| values[index_of::<BACK>(len, passed)]);
                self.took(len as u64);
            } else if let Some(direct) = out.as_writer_of::<u32>().filter(|_| is_filled) {
                let before = direct.len();
                self.decoder.fill::<BACK, false>(direct);
                self.took((direct.len() - before) as u64);
                if direct.len() == before {
                    break;
                }
            } else if self.widen_array::<BACK>(out) {
                continue;
            } else if !FAST_PATHS || out.spare() <= FIRST_BATCH {
                let Some(value) = self.next_of_batch::<BACK>() else { break };
                out.push(value);
            } else if let Some(value) = self.take_lone::<BACK>() {
                out.push(value);
            } else if self.widen_array::<BACK>(out) {
                // Looking for a lone value has opened the next bucket.
                continue;
            } else if !self.copy_large_batch::<BACK>(out) {
                break;
            }
        }
    }

    /// Appends values of the last batch.
    #[inline(always)]
    fn append(&self, lows: &[u32], out: &mut Writer<'_, D::Value>) {
        match out.as_writer_of::<u32>() {
            Some(out) => out.extend_from_slice(lows),
            None => out.extend_with(lows.len(), |index| self.decoder.widen(lows[index])),
        }
    }

    /// Appends what fits of a 64-bit set's next chunk, if that is a long array, and tells whether it is.
    /// By way of a batch, `next_many` takes 1.3 times as long.
    #[inline(always)]
    fn widen_array<const BACK: bool>(&mut self, out: &mut Writer<'_, D::Value>) -> bool {
        let Some(out) = out.as_writer_of::<u64>().filter(|out| out.spare() > FIRST_BATCH) else {
            return false;
        };
        let Some((high, lows)) = self.decoder.take_array::<BACK>(out.spare()) else { return false };
        let len = lows.len();
        match BACK {
            true => Cpu::active().widen_array_back(lows, high.into(), out),
            false => Cpu::active().widen_array(lows, high.into(), out),
        }
        self.took(len as u64);
        true
    }

    /// Appends values by way of a buffer that kernels may scribble on, and tells whether more may be left.
    #[inline(never)]
    fn copy_large_batch<const BACK: bool>(&mut self, out: &mut Writer<'_, D::Value>) -> bool {
        let (mode, mut large) = (mode(BACK, false), Buffer::<LARGE_BATCH>::new());
        let limit = out.spare().min(LARGE_BATCH);
        let len = large.refill(mode, limit, |out| self.decoder.fill::<BACK, false>(out));
        self.append(large.items(mode), out);
        self.took(len as u64);
        len > 0 && !self.decoder.is_finished()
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

    /// Calls `visit` with every value left. A sparse 32-bit set is one loop in the caller's own code.
    #[inline(always)]
    pub fn fold<const BACK: bool, A>(
        &mut self,
        state: A,
        visit: impl FnMut(A, D::Value) -> A,
    ) -> A {
        if !D::HAS_PACKS && self.buffer.is_empty() {
            if let Some(values) = self.decoder.take_sparse::<BACK>(usize::MAX) {
                return fold_from::<BACK, _, _>(values.iter().copied(), state, visit);
            }
        }
        self.fold_batches::<BACK, A>(state, visit)
    }

    /// The same, in loops over whole batches, packs and arrays.
    #[cfg_attr(for_speed, inline)]
    fn fold_batches<const BACK: bool, A>(
        &mut self,
        mut state: A,
        mut visit: impl FnMut(A, D::Value) -> A,
    ) -> A {
        let (mode, mut large) = (mode(BACK, false), Buffer::<LARGE_BATCH>::new());
        while let Some(value) = self.pop::<BACK>() {
            state = visit(state, value);
        }
        self.settle();
        // A short window is not decoded far past its end.
        let mut limit = if self.remaining == UNKNOWN { FIRST_BATCH } else { LARGE_BATCH };
        while !self.decoder.is_finished() {
            if let Some(values) = self.decoder.take_sparse::<BACK>(usize::MAX) {
                state = fold_from::<BACK, _, _>(values.iter().copied(), state, &mut visit);
            } else if let Some(value) = self.decoder.take_lone::<BACK>() {
                state = visit(state, value);
            } else if let Some((high, lows)) = self.decoder.take_array::<BACK>(usize::MAX) {
                // By way of a batch, `fold` takes 1.14 times the instructions on Thumb.
                let values =
                    lows.iter().map(|low| D::Value::truncate(high.into() | u64::from(low.get())));
                state = fold_from::<BACK, _, _>(values, state, &mut visit);
            } else if large.refill(mode, limit, |out| self.decoder.fill::<BACK, false>(out)) > 0 {
                let values = large.items(mode).iter().map(|&low| self.decoder.widen(low));
                state = values.fold(state, &mut visit);
                limit = LARGE_BATCH.min(4 * limit);
            } else {
                break;
            }
        }
        state
    }
}
