//! What two chunks have in common, found without allocating.
//!
//! An array is filtered by the other side: by lookups if it is far shorter, and else by a kernel that
//! passes over both. Two bitsets, or two lists of runs, have kernels of their own. A question that the
//! first common value may answer is asked of growing pieces.

use bytemuck::cast_slice;

use super::lookup::count_bit_range;
use super::{Chunk, runs_within};
use crate::arch::scalar::{arrays, runs};
use crate::arch::tuning::{CHEAP_BRANCHES, FAST_PATHS};
use crate::arch::{
    BLOCK_WORDS, Block, Filtered, Keep, LINE_WORDS, Le16, Operator, Run, Span, Uninit, items_of,
    limbs,
};
use crate::dispatch::Cpu;

/// One array is galloped over when it is this many times longer than the other. OR on census1881
/// takes 6% longer at 16, and 10% at 256.
pub const GALLOP_RATIO: usize = 64;

/// The same for a filter, whose lookups mostly need no galloping. AND on census1881 takes the same
/// at 16, 10% longer at 64, and 67% longer with no lookups.
const LOOKUP_RATIO: usize = 32;

/// This many values or fewer are looked up one by one, without an indirect call. At 0, AND with a
/// set of a few values takes 1.8 times as long. At 4, AND on scattered sets takes 5% longer.
const FEW_PROBES: usize = 8;

/// Arrays this short together are merged in line. At 0, `|` on 64-bit views takes 8% longer. It stays
/// for the rule that tiny arrays make no indirect call.
pub const TINY_ARRAYS: usize = 8;

/// The same for lists of runs. At 0, `flip_range` takes 11% longer.
pub const TINY_RUNS: usize = 4;

/// A list of runs that is this many times longer than the other is first cut to the other's span.
/// Without that, an intersection of many sets takes 1.15 times the instructions on aarch64.
const LOPSIDED: usize = 4;

/// How many values a search that may end early looks at first: one vector of them. Without pieces,
/// `is_disjoint` on 64-bit sets takes 1.4 times as long.
const FIRST_PIECE: usize = 32;

/// How many runs are walked before a kernel takes over, which has to pair them up. At 0, `is_disjoint`
/// takes 1.13 times as long.
const RUN_STEPS: usize = 256;

/// A search for a run takes as long as a vector pass over this many values.
const VALUES_PER_SEARCH: usize = 16;

/// Whether the runs are so few that searching the values for each beats a pass over those.
#[inline]
fn are_searched_for(runs: &[Run], values: &[Le16]) -> bool {
    runs.len() == 1 || runs.len() * VALUES_PER_SEARCH <= values.len()
}

/// Filters `values` by membership of `other`. `out` needs `values.len() + SLACK` slots.
#[cfg_attr(for_speed, inline(always))]
pub fn filter<'a>(
    keep: Keep,
    values: &[Le16],
    other: Chunk<'_>,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    match other {
        _ if FAST_PATHS && values.len() <= FEW_PROBES => {
            arrays::filter_with(keep, values, |low| other.contains(low), out)
        }
        Chunk::Array(other) if values.len() * LOOKUP_RATIO <= other.len() => {
            arrays::filter_galloping(keep, values, other, out)
        }
        Chunk::Array(other) => Cpu::active().filter_by_array(keep, values, other, out),
        Chunk::Bits(bits, _) => Cpu::active().filter_by_bits(keep, values, bits, out),
        Chunk::Runs(runs, _) if are_searched_for(runs, values) => {
            runs::filter_by_few_runs(keep, values, runs, out)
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
    if start >= end {
        (&[], &[])
    } else if !FAST_PATHS {
        (a, b)
    } else if a.len() * LOPSIDED <= b.len() {
        (a, &b[runs_within(b, start, end)])
    } else if b.len() * LOPSIDED <= a.len() {
        (&a[runs_within(a, start, end)], b)
    } else {
        (a, b)
    }
}

/// Whether one list is so much the shorter that searching for its runs beats a vector pass over both, which
/// takes as long to start as 32 runs take to pass. With the pass alone, `intersection_len` on short lists of
/// runs takes 1.5 times as long.
#[inline]
pub fn are_runs_searched(a: &[Run], b: &[Run]) -> bool {
    FAST_PATHS && a.len().min(b.len()) * LOPSIDED <= a.len().max(b.len()) + 32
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
        (Chunk::Runs(a, _), Chunk::Runs(b, _)) if are_runs_searched(a, b) => {
            runs::count_common_runs(a, b)
        }
        (Chunk::Runs(a, _), Chunk::Runs(b, _)) => match overlapping(a, b) {
            ([], _) | (_, []) => 0,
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
#[inline]
fn all_pieces(chunk: Chunk<'_>, holds: impl Fn(Chunk<'_>) -> bool) -> bool {
    let cuts = |len: usize| {
        let (first, second) =
            (FIRST_PIECE, if len > 16 * FIRST_PIECE { 8 * FIRST_PIECE } else { len });
        [0..first, first..second, second..len].into_iter().filter(|cut| !cut.is_empty())
    };
    match chunk {
        Chunk::Array(values) if values.len() > 2 * FIRST_PIECE => {
            cuts(values.len()).all(|cut| holds(Chunk::Array(&values[cut])))
        }
        _ => holds(chunk),
    }
}

/// Whether `a operator b` has a bit. Past its start, which mostly tells, a vector kernel is faster.
/// With the kernel alone, `is_disjoint` and `is_subset` take 1.15 times as long.
#[inline]
fn has_any_bit(operator: Operator, a: &Block, b: &Block, a_len: u32) -> bool {
    let looked_at = if CHEAP_BRANCHES { BLOCK_WORDS } else { 2 * LINE_WORDS };
    let mut pairs = limbs(&a[..looked_at]).iter().zip(limbs(b));
    pairs.any(|(a, b)| operator.on_bits(a.get(), b.get()) != 0)
        || !CHEAP_BRANCHES && {
            let common = Cpu::active().count_common_bits(a, b);
            common != if operator == Operator::And { 0 } else { a_len }
        }
}

/// Walks two lists until they overlap, one ends, or the steps run out. Only in the last case is the
/// answer unknown. Where branches are cheap, the steps are not counted.
#[inline]
fn walk_to_overlap(mut a: &[impl Span], mut b: &[impl Span], mut steps: usize) -> Option<bool> {
    while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b) {
        if x.end() <= y.start() {
            a = after_x;
        } else if y.end() <= x.start() {
            b = after_y;
        } else {
            return Some(true);
        }
        steps = if CHEAP_BRANCHES { steps } else { steps.checked_sub(1)? };
    }
    Some(false)
}

/// Whether the first few values of two arrays have one in common, as those of related sets mostly do.
/// Unlike a walk it does not branch, so unrelated sets lose little. Without it, `is_disjoint` on 64-bit
/// sets takes 1.15 times as long.
#[inline]
fn starts_overlap(a: &[Le16], b: &[Le16]) -> bool {
    let (Some(a), Some(b)) = (a.first_chunk::<8>(), b.first_chunk::<8>()) else { return false };
    let mut equal = [0u16; 8];
    for x in a {
        equal = core::array::from_fn(|lane| equal[lane] | u16::from(*x == b[lane]).wrapping_neg());
    }
    equal != [0; 8]
}

/// Whether a search that may end early is best made one value at a time.
#[inline]
fn are_looked_up(values: &[Le16], other: Chunk<'_>) -> bool {
    values.len() <= FEW_PROBES || CHEAP_BRANCHES && other.is_bits()
}

#[cfg_attr(for_speed, inline(always))]
pub fn is_disjoint(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    let (a, b) = simpler_first(a, b);
    let overlaps = match (a, b) {
        (Chunk::Bits(a, len), Chunk::Bits(b, _)) => Some(has_any_bit(Operator::And, a, b, len)),
        (Chunk::Runs(a, _), Chunk::Runs(b, _)) => walk_to_overlap(a, b, RUN_STEPS),
        (Chunk::Array(values), _)
            if are_looked_up(values, b) || values.len() * LOOKUP_RATIO <= b.list_len() =>
        {
            Some(values.iter().any(|value| b.contains(value.get())))
        }
        // A dense bitset mostly has one of the first values. Starting with a piece instead makes `is_disjoint`
        // take 1.3 times the instructions on aarch64.
        (Chunk::Array(values), Chunk::Bits(..)) => {
            values.iter().take(FIRST_PIECE / 2).any(|value| b.contains(value.get())).then_some(true)
        }
        (Chunk::Array(a), Chunk::Runs(b, _)) if CHEAP_BRANCHES => walk_to_overlap(a, b, 0),
        (Chunk::Array(a), Chunk::Array(b)) if CHEAP_BRANCHES => walk_to_overlap(a, b, 0),
        // The kernel stops with the piece. Looking its values up, as `common_len` would, makes
        // `is_disjoint` take a tenth longer.
        (Chunk::Array(values), Chunk::Array(b)) => Some(
            starts_overlap(values, b)
                || !all_pieces(a, |piece| {
                    Cpu::active()
                        .filter_by_array(Keep::CountOnly, items_of(piece.bytes()), b, &mut [])
                        .count
                        == 0
                }),
        ),
        _ => None,
    };
    overlaps.map_or_else(|| all_pieces(a, |piece| common_len(piece, b) == 0), |overlaps| !overlaps)
}

/// Without the look for a copy, a true answer takes 1.3 times as long. Without the look at the least
/// value, a false one takes 1.6 times as long.
#[cfg_attr(for_speed, inline)]
pub fn is_subset(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    match (a, b) {
        _ if a.len() > b.len() => false,
        (Chunk::Bits(a, len), Chunk::Bits(b, _)) => !has_any_bit(Operator::AndNot, a, b, len),
        _ if is_copy(a, b) => true,
        (Chunk::Array(values), _) if are_looked_up(values, b) => {
            values.iter().all(|value| b.contains(value.get()))
        }
        _ => {
            (matches!(a, Chunk::Bits(..)) || a.min().is_none_or(|least| b.contains(least)))
                && all_pieces(a, |piece| common_len(piece, b) == piece.len())
        }
    }
}

/// Whether the two have the same form and bytes. A shared payload is not compared with itself.
#[inline(always)]
fn is_copy(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    let (a, b): (&[u8], &[u8]) = match (a, b) {
        (Chunk::Array(a), Chunk::Array(b)) => (cast_slice(a), cast_slice(b)),
        (Chunk::Bits(a, _), Chunk::Bits(b, _)) => (cast_slice(a), cast_slice(b)),
        (Chunk::Runs([a], _), Chunk::Runs([b], _)) => return a == b,
        (Chunk::Runs(a, _), Chunk::Runs(b, _)) => (cast_slice(a), cast_slice(b)),
        _ => return false,
    };
    a.len() == b.len() && (a.as_ptr() == b.as_ptr() || a == b)
}

#[inline(always)]
pub fn equal(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    // Runs can spell the same values in several ways; the other forms follow from the length.
    is_copy(a, b)
        || (a.is_runs() || b.is_runs()) && a.len() == b.len() && common_len(a, b) == a.len()
}
