//! Steps through a chunk's values, one at a time or in batches.
//!
//! A hint, `at`, is an index into an array or a list of runs that is not past the values still to
//! come. It saves a search, and 0 is always right.

use super::lookup::next_one;
use super::{Chunk, runs_within, values_below};
use crate::arch::search::{runs_from, values_from};
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{CHUNK_VALUES, Le16, Run, Span, Writer};
use crate::dispatch::Cpu;

/// Shorter arrays are decoded in line. Scattered sets take 12% longer at 16, and uscensus2000 3%
/// longer at 0.
const SHORT_ARRAY: usize = 8;

/// Appends spans as pairs of a start and an end, joining those that touch. Tells how many it took.
#[cfg_attr(for_speed, inline(always))]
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

/// As `push_spans`, from the last, which is cut at `end`. Tells whether it took all.
#[cfg_attr(for_speed, inline)]
fn push_spans_back<S: Span>(spans: &[S], end: u32, high: u32, out: &mut Writer<'_, u32>) -> bool {
    let (rest, spans) = spans.split_at(spans.len().saturating_sub(out.spare() / 2));
    let Some((last, spans)) = spans.split_last() else { return rest.is_empty() };
    push_edge(high.wrapping_add(last.end().min(end)), out);
    let mut start = last.start();
    for span in spans.iter().rev() {
        out.extend_from_prefix(
            [high | start, high | span.end()],
            2 * usize::from(span.end() != start),
        );
        start = span.start();
    }
    out.push(high | start);
    rest.is_empty()
}

#[inline]
fn runs_starting_below(runs: &[Run], end: u32) -> usize {
    if end >= CHUNK_VALUES { runs.len() } else { runs_within(runs, 0, end).end }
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

    /// The end of the stretch that `seek` has just found `first` in.
    #[cfg_attr(for_speed, inline)]
    pub fn stretch_end(self, first: u16, at: usize) -> u32 {
        let rest = match self {
            Self::Array(values)
                if values.get(at + 1).is_none_or(|next| next.get() != first.wrapping_add(1)) =>
            {
                return u32::from(first) + 1;
            }
            Self::Array(values) => Self::Array(&values[at..]),
            Self::Runs(runs, _) => {
                let touching = runs[at..].chunk_by(|a, b| a.end() == b.start()).next();
                return touching.and_then(<[Run]>::last).map_or(0, |run| run.end());
            }
            Self::Bits(..) => self,
        };
        rest.next_absent(first).map_or(CHUNK_VALUES, u32::from)
    }

    /// The value that comes `count` after the first from `low` on, or else how many there are.
    #[cfg_attr(for_speed, inline(always))]
    pub fn skip(self, low: u16, at: &mut usize, count: u32) -> Result<u32, u32> {
        let start = u32::from(low);
        match self {
            Self::Array(values) => {
                let first = values_from(values, *at, low);
                *at = first + count as usize;
                values.get(*at).map(|value| value.start()).ok_or((values.len() - first) as u32)
            }
            // A near target is walked to, and a far one found by rank.
            Self::Bits(bits, len) if count * 16 < len || !FAST_PATHS => {
                Cpu::active().skip_bits(bits, start, count)
            }
            Self::Bits(_, len) => {
                let below = self.count_below(start);
                self.select(below + count).map(u32::from).ok_or(len.saturating_sub(below))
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
    #[cfg_attr(for_speed, inline(always))]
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

    /// Appends `high | value` for the values below the non-zero `end`, greatest first, until `out` is full.
    #[cfg_attr(for_speed, inline)]
    pub fn decode_back(self, end: u32, high: u32, out: &mut Writer<'_, u32>) {
        match self {
            Self::Array(values) => {
                let values = &values[..values_below(values, end)];
                let mut falling = values.iter().rev();
                let count = values.len().min(out.spare());
                out.extend_with(count, |_| high | falling.next().map_or(0, |value| value.start()));
            }
            Self::Bits(bits, _) => {
                let mut unread = u64::MAX >> (end.wrapping_neg() % 64);
                for (index, word) in bits[..end.div_ceil(64) as usize].iter().enumerate().rev() {
                    let mut word = word.get() & core::mem::replace(&mut unread, u64::MAX);
                    while let Some(bit) = word.checked_ilog2() {
                        if out.is_full() {
                            return;
                        }
                        out.push(high | (index as u32 * 64 + bit));
                        word ^= 1 << bit;
                    }
                }
            }
            Self::Runs(runs, _) => {
                for run in runs[..runs_starting_below(runs, end)].iter().rev() {
                    let top = run.end().min(end);
                    let count = out.spare().min(top.saturating_sub(run.start()) as usize);
                    let value = |offset: usize| (high | (top - 1)).wrapping_sub(offset as u32);
                    // Short runs take no loop.
                    if count <= 8 && out.spare() >= 8 {
                        out.extend_from_prefix::<8>(core::array::from_fn(value), count);
                    } else {
                        out.extend_with(count, value);
                    }
                    if out.is_full() {
                        break;
                    }
                }
            }
        }
    }

    /// As `decode_back`, for the end and the start of each stretch of an array or of runs. Tells
    /// whether none is left.
    #[cfg_attr(for_speed, inline)]
    pub fn decode_edges_back(self, end: u32, high: u32, out: &mut Writer<'_, u32>) -> bool {
        match self {
            Self::Array(values) => {
                push_spans_back(&values[..values_below(values, end)], end, high, out)
            }
            Self::Runs(runs, _) => {
                push_spans_back(&runs[..runs_starting_below(runs, end)], end, high, out)
            }
            Self::Bits(..) => false,
        }
    }
}
