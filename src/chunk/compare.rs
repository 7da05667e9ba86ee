//! What two chunks have in common, found without allocating.

use super::Chunk;
use super::query::count_bit_range;
use crate::arch::scalar::{arrays, runs};
use crate::arch::{Filtered, Keep, Le16, Span, Uninit};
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

/// Filters `values` by membership of `other`. `out` needs `values.len() + SLACK` slots.
#[cfg_attr(for_speed, inline(always))]
pub fn filter<'a>(
    keep: Keep,
    values: &[Le16],
    other: Chunk<'_>,
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    match other {
        _ if values.len() <= FEW_PROBES => {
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

/// How many values both have.
pub fn common_len(a: Chunk<'_>, b: Chunk<'_>) -> u32 {
    if a.is_full() || b.is_full() {
        return a.len().min(b.len());
    }
    match simpler_first(a, b) {
        (Chunk::Array(values), other) | (other, Chunk::Array(values)) => {
            filter(Keep::CountOnly, values, other, &mut []).count as u32
        }
        (Chunk::Runs(a, _), Chunk::Runs(b, _)) if a.len() + b.len() <= TINY_RUNS => {
            runs::count_common_runs(a, b)
        }
        (Chunk::Runs(a, _), Chunk::Runs(b, _)) => Cpu::active().count_common_runs(a, b),
        (Chunk::Runs(runs, _), Chunk::Bits(bits, _))
        | (Chunk::Bits(bits, _), Chunk::Runs(runs, _)) => runs.iter().fold(0, |count, run| {
            count.wrapping_add(count_bit_range(bits, run.start(), run.end()))
        }),
        (Chunk::Bits(a, _), Chunk::Bits(b, _)) => Cpu::active().count_common_bits(a, b),
    }
}

pub fn is_subset(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    a.len() <= b.len() && common_len(a, b) == a.len()
}

pub fn equal(a: Chunk<'_>, b: Chunk<'_>) -> bool {
    if a.len() != b.len() {
        return false;
    }
    // Runs can spell the same values in several ways; the other forms follow from the length.
    let same_bytes = a.is_runs() == b.is_runs() && a.bytes() == b.bytes();
    same_bytes || ((a.is_runs() || b.is_runs()) && is_subset(a, b))
}
