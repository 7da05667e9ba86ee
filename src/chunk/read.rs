//! Reads a chunk's values out in batches.
//!
//! A position is an index into an array, a bit of a bitset, or a run's index times 65536 plus an
//! offset into that run. In every form a later value has a greater position.

use super::{Chunk, values_below};
use crate::arch::search::{lower_bound, partition, runs_below};
use crate::arch::{CHUNK_VALUES, Span};
use crate::dispatch::Cpu;

/// Shorter arrays are decoded in line. Scattered sets take 12% longer at 16, and uscensus2000 3%
/// longer at 0.
const SHORT_ARRAY: usize = 8;

impl Chunk<'_> {
    /// The position of the first value that is at least `low`.
    #[inline]
    pub fn position_of(self, low: u16) -> u32 {
        match self {
            Self::Array(values) => lower_bound(values, low) as u32,
            Self::Bits(..) => low.into(),
            Self::Runs(runs, _) => {
                let index = runs_below(runs, low.into());
                (index as u32) << 16
                    | runs.get(index).map_or(0, |run| u32::from(low).saturating_sub(run.start()))
            }
        }
    }

    /// Writes `high | value` for values from position `*at` on, and moves `at` past them. Returns
    /// how many, and whether the chunk is finished. The rest of `out` may be overwritten.
    #[cfg_attr(for_speed, inline(always))]
    pub fn read(self, at: &mut u32, high: u32, out: &mut [u32]) -> (usize, bool) {
        match self {
            Self::Array(values) => {
                let values = &values[*at as usize..];
                let len = values.len().min(out.len());
                if len < SHORT_ARRAY {
                    out.iter_mut()
                        .zip(values)
                        .for_each(|(slot, value)| *slot = high | value.start());
                } else {
                    Cpu::active().decode_array(values, high, out);
                }
                *at += len as u32;
                (len, len == values.len())
            }
            Self::Bits(bits, _) => {
                (Cpu::active().decode_bits(bits, at, high, out), *at >= CHUNK_VALUES)
            }
            Self::Runs(runs, _) => {
                (Cpu::active().decode_runs(runs, at, high, out), (*at >> 16) as usize >= runs.len())
            }
        }
    }

    /// Writes `high | value` for the values below the non-zero `end`, greatest first, until `out`
    /// is full. Returns how many.
    pub fn read_back(self, end: u32, high: u32, out: &mut [u32]) -> usize {
        fn fill(out: &mut [u32], high: u32, lows: impl Iterator<Item = u32>) -> usize {
            out.iter_mut().zip(lows).map(|(slot, low)| *slot = high | low).count()
        }
        let mut len = 0;
        match self {
            Self::Array(values) => {
                len = fill(
                    out,
                    high,
                    values[..values_below(values, end)].iter().rev().map(|value| value.start()),
                );
            }
            Self::Bits(bits, _) => {
                let mut unread = u64::MAX >> (end.wrapping_neg() % 64);
                for (index, word) in bits[..end.div_ceil(64) as usize].iter().enumerate().rev() {
                    let mut word = word.get() & core::mem::replace(&mut unread, u64::MAX);
                    while let Some(bit) = word.checked_ilog2() {
                        let Some(slot) = out.get_mut(len) else { return len };
                        *slot = high | (index as u32 * 64 + bit);
                        word ^= 1 << bit;
                        len += 1;
                    }
                }
            }
            Self::Runs(runs, _) => {
                for run in runs[..partition(runs, |run| run.start() < end)].iter().rev() {
                    len += fill(&mut out[len..], high, (run.start()..run.end().min(end)).rev());
                    if len == out.len() {
                        break;
                    }
                }
            }
        }
        len
    }
}
