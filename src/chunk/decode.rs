//! Steps through a chunk's values, one at a time or in batches.
//!
//! A hint, `at`, is an index into an array or a list of runs that is not past the values still to
//! come. It saves a search, and 0 is always right.

use super::lookup::{count_bit_range, next_one};
use super::{Chunk, values_below};
use crate::arch::search::{partition, runs_from, values_from};
use crate::arch::{CHUNK_VALUES, Le16, Run, Span, Writer};
use crate::dispatch::Cpu;

/// Shorter arrays are decoded in line. Scattered sets take 12% longer at 16, and uscensus2000 3%
/// longer at 0.
const SHORT_ARRAY: usize = 8;

/// Appends spans as pairs of a start and an end, joining those that touch. Tells how many it took.
#[inline]
fn push_spans<S: Span>(spans: &[S], low: u32, high: u32, out: &mut Writer<'_, u32>) -> usize {
    let spans = &spans[..spans.len().min(out.spare() / 2)];
    let Some(first) = spans.first() else { return 0 };
    let start = high | first.start().max(low);
    push_edge(start, out);
    // Whether a value starts a stretch is a coin toss, so both edges are always written.
    let mut end = first.end();
    for span in &spans[1..] {
        let edges = [high | end, high | span.start()];
        out.extend_from_prefix(edges, 2 * usize::from(span.start() != end));
        end = span.end();
    }
    out.push(high.wrapping_add(end));
    spans.len()
}

/// Starts a stretch, or takes the last one up again if it ends there.
#[inline]
fn push_edge(start: u32, out: &mut Writer<'_, u32>) {
    let len = out.len();
    if out.written().last() == Some(&start) { out.truncate(len - 1) } else { out.push(start) }
}

impl Chunk<'_> {
    /// The first value that is at least `low`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn seek(self, low: u16, at: &mut usize) -> Option<u32> {
        match self {
            Self::Array(values) => {
                *at = values_from(values, *at, low);
                values.get(*at).map(|value| value.start())
            }
            Self::Bits(bits, _) => next_one(bits, low.into()),
            Self::Runs(runs, _) => {
                *at = runs_from(runs, *at, low);
                runs.get(*at).map(|run| run.start().max(low.into()))
            }
        }
    }

    /// The value that comes `count` after the first from `low` on, or else how many there are.
    #[inline]
    pub fn skip(self, low: u16, at: &mut usize, count: u32) -> Result<u32, u32> {
        let start = u32::from(low);
        match self {
            Self::Array(values) => {
                let first = values_from(values, *at, low);
                *at = first + count as usize;
                values.get(*at).map(|value| value.start()).ok_or((values.len() - first) as u32)
            }
            Self::Bits(bits, len) => {
                // Whole words are counted only as far as the target is expected to lie.
                let reach = (u64::from(count) * u64::from(CHUNK_VALUES) / u64::from(len)) as u32;
                if reach > 2048 {
                    let below = self.count_below(start);
                    return self
                        .select(below + count)
                        .map(u32::from)
                        .ok_or(len.saturating_sub(below));
                }
                let (cpu, lines) = (Cpu::active(), crate::arch::shims::groups(bits));
                let below = cpu.count_in_line(&lines[start as usize / 512], start % 512);
                let mut rank = below + count;
                for (index, line) in lines.iter().enumerate().skip(start as usize / 512) {
                    match rank.checked_sub(cpu.count_bits(line)) {
                        Some(rest) => rank = rest,
                        None => return Ok(512 * index as u32 + cpu.select_in_line(line, rank)),
                    }
                }
                Err(count - rank)
            }
            Self::Runs(runs, _) => {
                let mut rest = count;
                *at = runs_from(runs, *at, low);
                while let Some(run) = runs.get(*at) {
                    let first = run.start().max(start);
                    match rest.checked_sub(run.end().saturating_sub(first)) {
                        Some(more) => (rest, *at) = (more, *at + 1),
                        None => return Ok(first + rest),
                    }
                }
                Err(count - rest)
            }
        }
    }

    /// Appends `high | value` for values from `low` on, and tells whether none below `end` is left.
    /// Some from `end` on may come too, and the rest of `out` may be overwritten.
    #[cfg_attr(for_speed, inline(always))]
    pub fn decode(
        self,
        low: u16,
        end: u32,
        at: &mut usize,
        high: u32,
        out: &mut Writer<'_, u32>,
    ) -> bool {
        match self {
            Self::Array(values) => {
                let first = values_from(values, *at, low);
                let len = out.spare().min(values.len() - first);
                let batch: &[Le16] = &values[first..first + len];
                if len < SHORT_ARRAY {
                    out.extend_with(len, |index| high | batch[index].start());
                } else {
                    Cpu::active().decode_array(batch, high, out);
                }
                *at = first + len;
                *at == values.len()
            }
            Self::Bits(bits, _) => {
                let mut bit = low.into();
                Cpu::active().decode_bits(&bits[..end.div_ceil(64) as usize], &mut bit, high, out);
                bit >= end
            }
            Self::Runs(runs, _) => {
                let first = runs_from(runs, *at, low);
                let offset =
                    |run: &Run| u32::from(low).saturating_sub(run.start()).min(run.size() - 1);
                let mut position = (first as u32) << 16 | runs.get(first).map_or(0, offset);
                Cpu::active().decode_runs(runs, &mut position, high, out);
                *at = (position >> 16) as usize;
                *at >= runs.len()
            }
        }
    }

    /// As `decode`, for the start and the end of each stretch. If values are left, the last stretch
    /// may be cut short, or lack its end.
    #[inline]
    pub fn decode_edges(
        self,
        low: u16,
        end: u32,
        at: &mut usize,
        high: u32,
        out: &mut Writer<'_, u32>,
    ) -> bool {
        match self {
            Self::Array(values) => {
                *at = values_from(values, *at, low);
                *at + push_spans(&values[*at..], low.into(), high, out) == values.len()
            }
            Self::Runs(runs, _) => {
                *at = runs_from(runs, *at, low);
                *at + push_spans(&runs[*at..], low.into(), high, out) == runs.len()
            }
            Self::Bits(bits, _) => {
                let (mut bit, words) = (low.into(), &bits[..end.div_ceil(64) as usize]);
                // The kernel cannot join a stretch to one from the chunk before.
                if out.written().last() == Some(&(high | bit)) {
                    return false;
                }
                Cpu::active().decode_edges(words, &mut bit, high, out);
                let is_done = bit >= end && !out.is_full();
                if is_done && out.len() % 2 == 1 {
                    out.push(high.wrapping_add(64 * words.len() as u32));
                }
                is_done
            }
        }
    }

    /// A point from which at most `budget` values lie below the non-zero `end`, or, `by_stretch`,
    /// at most that many stretches. If all do, it takes their number from the budget instead.
    pub fn retreat(self, end: u32, budget: &mut usize, by_stretch: bool) -> Option<u32> {
        match self {
            Self::Array(values) => {
                let count = values_below(values, end);
                let excess = count.saturating_sub(*budget);
                *budget -= count - excess;
                excess.checked_sub(1).map(|last| values[last].end())
            }
            Self::Runs(runs, _) => {
                let count = partition(runs, |run| run.start() < end);
                runs[..count].iter().rev().find_map(|run| {
                    let top = run.end().min(end);
                    let cost =
                        if by_stretch { 1 } else { top.saturating_sub(run.start()) as usize };
                    let cut = (cost > *budget).then(|| top - *budget as u32);
                    *budget = budget.saturating_sub(cost);
                    cut
                })
            }
            Self::Bits(bits, len) => {
                // A guess from the density, which is halved until it fits.
                let mut span = *budget as u32 * (CHUNK_VALUES / 8 * 7) / len;
                while span > 0
                    && count_bit_range(bits, end.saturating_sub(span), end) as usize > *budget
                {
                    span /= 2;
                }
                Some(end.saturating_sub(span))
            }
        }
    }
}
