//! What two chunks have in common, found without allocating.

use super::lookup::count_bit_range;
use super::{Chunk, runs_within};
use crate::arch::scalar::{arrays, runs};
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Filtered, Keep, LINE_WORDS, Le16, Operator, Run, Span, Uninit};
use crate::dispatch::Cpu;

/// One array is galloped over when it is this many times longer than the other. OR on census1881
/// takes 6% longer at 16, and 10% at 256.
pub const GALLOP_RATIO: usize = 64;

/// The same for a filter, whose lookups mostly need no galloping. AND on census1881 takes the same
/// at 16, 10% longer at 64, and 67% longer with no lookups.
const LOOKUP_RATIO: usize = 32;

/// This many values or fewer are looked up one by one, without an indirect call. AND on
/// census1881_srt takes twice as long at 0; on scattered sets, 5% longer at 4.
const FEW_PROBES: usize = 8;

/// Arrays this short together are merged in line. `|=` on uscensus2000 takes 8% longer at 0, and
/// the same at 16.
pub const TINY_ARRAYS: usize = 8;

/// The same for lists of runs. OR on census1881_srt takes 11% longer at 0, and the same at 16.
pub const TINY_RUNS: usize = 4;

/// Counting needs no output, so scalar code stays ahead of the vector kernel's set-up for longer.
const FEW_COUNTED_RUNS: usize = 16;

/// A list of runs that is this many times longer than the other is first cut to the other's span.
const LOPSIDED: usize = 4;

/// How many values or runs a search that may end early looks at first: one vector of values.
const FIRST_PIECE: usize = 32;

/// Filters `values` by membership of `other`. `out` needs `values.len() + SLACK` slots.
#[cfg_attr(for_speed, inline(always))]
pub fn filter<'a>(
    keep: Keep,
    values: &[Le16],
    other: Chunk<'_>,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    match other {
        Chunk::Array(other) if !FAST_PATHS && values.len() * FEW_PROBES > other.len() => {
            Cpu::active().filter_by_array(keep, values, other, out)
        }
        _ if values.len() <= FEW_PROBES || !FAST_PATHS => {
            arrays::filter_with(keep, values, |low| other.contains(low), out)
        }
        Chunk::Array(other) if values.len() * LOOKUP_RATIO <= other.len() => {
            arrays::filter_galloping(keep, values, other, out)
        }
        Chunk::Array(other) => Cpu::active().filter_by_array(keep, values, other, out),
        Chunk::Bits(bits, _) => Cpu::active().filter_by_bits(keep, values, bits, out),
        Chunk::Runs(runs, _) if runs.len() * GALLOP_RATIO <= values.len() => {
            runs::filter_galloping(keep, values, runs, out)
        }
        Chunk::Runs(runs, _) => Cpu::active().filter_by_runs(keep, values, runs, out),
    }
}

/// Orders the operands of a symmetric operator: arrays, the shorter first, then runs, then bitsets.
#[cfg_attr(for_speed, inline(always))]
pub fn simpler_first<'a>(a: Chunk<'a>, b: Chunk<'a>) -> (Chunk<'a>, Chunk<'a>) {
    let weight = |chunk| match chunk {
        Chunk::Array(values) => values.len(),
        Chunk::Runs(..) => usize::MAX - 1,
        Chunk::Bits(..) => usize::MAX,
    };
    if weight(a) <= weight(b) { (a, b) } else { (b, a) }
}

/// The part of each list that lies within the span of the other. In sorted data it is often empty.
#[cfg_attr(for_speed, inline)]
pub fn overlapping<'a, 'b>(a: &'a [Run], b: &'b [Run]) -> (&'a [Run], &'b [Run]) {
    let ([a_first, ..], [.., a_last], [b_first, ..], [.., b_last]) = (a, a, b, b) else {
        return (a, b);
    };
    let (start, end) =
        (a_first.start().max(b_first.start()), a_last.end().min(b_last.end()).min(1 << 16));
    if !FAST_PATHS {
        (a, b)
    } else if start >= end {
        (&[], &[])
    } else if a.len() * LOPSIDED <= b.len() {
        (a, &b[runs_within(b, start, end)])
    } else if b.len() * LOPSIDED <= a.len() {
        (&a[runs_within(a, start, end)], b)
    } else {
        (a, b)
    }
}

/// How many values both have.
pub fn common_len(a: Chunk<'_>, b: Chunk<'_>) -> u32 {
    if a.is_full() || b.is_full() {
        return a.len().min(b.len());
    }
    match simpler_first(a, b) {
        (Chunk::Array(values), other) | (other, Chunk::Array(values)) => {
            filter(Keep::CountOnly, values, other, &mut []).count as u32
        }
        (Chunk::Runs(a, _), Chunk::Runs(b, _)) => match overlapping(a, b) {
            ([], _) | (_, []) => 0,
            (a, b) if a.len() + b.len() <= FEW_COUNTED_RUNS && FAST_PATHS => {
                runs::count_common_runs(a, b)
            }
            (a, b) => Cpu::active().count_common_runs(a, b),
        },
        (Chunk::Runs(runs, _), Chunk::Bits(bits, _))
        | (Chunk::Bits(bits, _), Chunk::Runs(runs, _)) => runs.iter().fold(0, |count, run| {
            count.wrapping_add(count_bit_range(bits, run.start(), run.end()))
        }),
        (Chunk::Bits(a, _), Chunk::Bits(b, _)) => Cpu::active().count_common_bits(a, b),
    }
}

/// Whether `holds` for each of some growing pieces of `chunk`, so that an early answer is cheap.
#[cfg_attr(for_speed, inline)]
fn all_pieces(chunk: Chunk<'_>, holds: impl Fn(Chunk<'_>) -> bool) -> bool {
    let cuts = |len: usize| {
        let (first, second) =
            (FIRST_PIECE, if len > 16 * FIRST_PIECE { 8 * FIRST_PIECE } else { len });
        [0..first, first..second, second..len].into_iter().filter(|cut| !cut.is_empty())
    };
    match chunk {
        Chunk::Array(values) if values.len() > 2 * FIRST_PIECE && FAST_PATHS => {
            cuts(values.len()).all(|cut| holds(Chunk::Array(&values[cut])))
        }
        Chunk::Runs(runs, _) if runs.len() > 2 * FIRST_PIECE && FAST_PATHS => {
            cuts(runs.len()).all(|cut| holds(Chunk::of_runs(&runs[cut])))
        }
        _ => holds(chunk),
    }
}

/// Whether the first cache lines of two bitsets already show a bit of `a operator b`.
#[inline]
fn starts_with_any(operator: Operator, a: Chunk<'_>, b: Chunk<'_>) -> bool {
    let (Chunk::Bits(a, _), Chunk::Bits(b, _)) = (a, b) else { return false };
    (0..2 * LINE_WORDS).fold(0, |any, index| any | operator.on_bits(a[index].get(), b[index].get()))
        != 0
}

pub fn is_disjoint(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    let (a, b) = simpler_first(a, b);
    a.len() + b.len() <= 1 << 16
        && !starts_with_any(Operator::And, a, b)
        && all_pieces(a, |piece| common_len(piece, b) == 0)
}

pub fn is_subset(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    if !FAST_PATHS {
        return common_len(a, b) == a.len();
    }
    a.len() <= b.len()
        && !starts_with_any(Operator::AndNot, a, b)
        && (matches!(a, Chunk::Bits(..)) || a.min().is_none_or(|least| b.contains(least)))
        && (is_copy(a, b) || all_pieces(a, |piece| common_len(piece, b) == piece.len()))
}

/// Whether the two have the same form and bytes. A shared payload is not compared with itself.
#[inline]
fn is_copy(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    (a.len(), a.is_runs()) == (b.len(), b.is_runs())
        && (core::ptr::eq(a.bytes(), b.bytes()) || a.bytes() == b.bytes())
}

#[inline]
pub fn equal(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    // Runs can spell the same values in several ways; the other forms follow from the length.
    is_copy(a, b)
        || (a.len() == b.len() && (a.is_runs() || b.is_runs()) && common_len(a, b) == a.len())
}
