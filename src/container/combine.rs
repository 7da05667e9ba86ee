//! The four set operators, for every pair of forms.
//!
//! This is the one table of form against form. Arrays and runs are merged into scratch memory, so that the
//! result can be allocated at its exact size, or not at all if it equals an operand. What may be too large
//! for a list is made as a bitset, and becomes an array if it turns out small.

#![forbid(unsafe_code)]

use super::Container;
use super::convert::{apply_to_bits, bits_of, expand};
use crate::arch::scalar::{arrays, runs};
use crate::arch::tuning::{FAST_PATHS, SMALL_MEMORY};
use crate::arch::{
    Block, CHUNK_VALUES, Keep, Le16, Operator, Run, SLACK, Span, Uninit, Writer, for_each_bit,
    runs_room,
};
use crate::chunk::compare::{
    GALLOP_RATIO, TINY_ARRAYS, TINY_RUNS, are_runs_searched, filter, overlapping, simpler_first,
};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size, runs_size};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

/// A result, with as little allocated as possible: its user may have somewhere to put it.
pub enum Outcome<'s> {
    /// It equals the left operand.
    Left,
    /// It equals the right operand.
    Right,
    /// At most 4096 values, in scratch memory.
    Values(&'s [Le16]),
    /// Runs and their number of values, in scratch memory. Another form may be smaller.
    Runs(&'s [Run], u32),
    Built(Container),
}

type Fallible<'s> = Result<Outcome<'s>, AllocError>;

impl Outcome<'_> {
    /// A result that is neither operand, as a container, which may be empty.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    pub fn store(self) -> Result<Container, AllocError> {
        match self {
            Self::Values([]) | Self::Runs([], _) => Ok(Container::EMPTY),
            Self::Values(values) => Container::copy_of(Chunk::Array(values)),
            Self::Runs(runs, len) => Container::from_runs(runs, len),
            Self::Built(container) => Ok(container),
            Self::Left | Self::Right => unreachable!(),
        }
    }
}

/// `left O right`, for valid chunks.
pub fn combine<'s>(
    operator: Operator,
    left: Chunk<'_>,
    right: Chunk<'_>,
    scratch: &'s mut Scratch,
) -> Fallible<'s> {
    use Chunk::{Array, Bits, Runs};
    use Operator::{And, AndNot, Or};

    match (operator, left.is_full(), right.is_full()) {
        (And, _, true) | (Or, true, _) => return Ok(Outcome::Left),
        (And, true, _) | (Or, _, true) => return Ok(Outcome::Right),
        (AndNot, _, true) => return Ok(Outcome::Values(&[])),
        _ => {}
    }
    let (a, b) = if operator == AndNot { (left, right) } else { simpler_first(left, right) };
    let outcome = match (a, b) {
        (Array(a), Array(b)) if operator == AndNot && b.len() * GALLOP_RATIO <= a.len() => {
            Outcome::Values(arrays::merge_galloping(AndNot, a, b, scratch.room(a.len() + SLACK)?))
        }
        (Array(a), b) if !operator.keeps_right() => {
            let keep = if operator == And { Keep::Present } else { Keep::Absent };
            Outcome::Values(filter(keep, a, b, scratch.room(a.len() + SLACK)?).values)
        }
        (Array(a), Array(b)) if a.len() + b.len() <= ARRAY_LIMIT as usize => {
            Outcome::Values(merge(operator, a, b, scratch.room(a.len() + b.len() + SLACK)?))
        }
        (Array(values), Runs(runs, len)) if stays_array(values, runs, len) => {
            let room = scratch.room(values.len() + 2 * len as usize + SLACK)?;
            let (expanded, out) = room.split_at_mut(len as usize);
            let mut expanded = Writer::new(expanded);
            expand(runs, &mut expanded);
            Outcome::Values(merge(operator, values, expanded.finish(), out))
        }
        (Array(values), Runs(runs, _)) | (Runs(runs, _), Array(values))
            if values.len() + runs.len() <= MAX_USEFUL_RUNS
                && !leaves_many_holes(operator, a, values) =>
        {
            // Only `AndNot` cares about the order, and there the runs are on the left.
            let room =
                scratch.room(values.len() + runs_room(operator, runs.len(), values.len()))?;
            let (singles, out) = room.split_at_mut(values.len());
            let mut singles = Writer::new(singles);
            singles.extend_with(values.len(), |index| {
                Run::new(values[index].start(), values[index].end())
            });
            combine_runs(operator, runs, singles.finish(), out)
        }
        (Runs(a, _), Runs(b, _)) if operator == And && are_runs_searched(a, b) => {
            let (runs, len) = runs::combine_runs(And, a, b, scratch.room(a.len() + b.len())?);
            Outcome::Runs(runs, len)
        }
        (Runs(a, _), Runs(b, _)) => {
            let (a, b) = match (operator, overlapping(a, b)) {
                (And, ([], _) | (_, [])) => return Ok(Outcome::Values(&[])),
                (AndNot, ([], _) | (_, [])) => return Ok(Outcome::Left),
                (And, both) => both,
                (AndNot, (_, b)) => (a, b),
                _ => (a, b),
            };
            combine_runs(operator, a, b, scratch.room(runs_room(operator, a.len(), b.len()))?)
        }
        (Runs(runs, len), Bits(bits, _)) if !operator.keeps_right() && len <= ARRAY_LIMIT => {
            Outcome::Values(filter_runs(operator, runs, bits, scratch.room(len as usize)?))
        }
        (Bits(a, _), Bits(b, _)) => {
            Outcome::Built(bitsets(operator, a, b, left.len() + right.len())?)
        }
        // The rest are edits of a bitset, made of the operand that is more costly to add to one.
        (a, b) => {
            let (base, other) = if operator.keeps_right() { (b, a) } else { (a, b) };
            let mut bits = bits_of(base)?;
            let len = assign_to_bits(operator, bits.block_mut()?, base.len(), other);
            Outcome::Built(Container::from_bits(bits, len)?)
        }
    };
    // These operators can only remove, or only add, so the same length means the same values.
    Ok(match outcome {
        Outcome::Values(values)
            if operator != Operator::Xor && values.len() == left.len() as usize =>
        {
            Outcome::Left
        }
        Outcome::Runs(_, len) if operator != Operator::Xor && len == left.len() => Outcome::Left,
        outcome => outcome,
    })
}

/// Up to this many runs on both sides together are united without a kernel. With one, unions of sets
/// of long runs take 1.5 to 2 times as long.
pub const SHORT_RUNS: usize = 24;

/// More runs than this are larger than a bitset.
const MAX_USEFUL_RUNS: usize = 2047;

/// Whether taking `values` from long runs leaves so many holes that a bitset is the faster result.
/// Without this, taking six sparse sets from a range takes almost seven times as long.
#[inline]
fn leaves_many_holes(operator: Operator, left: Chunk<'_>, values: &[Le16]) -> bool {
    let Chunk::Runs(runs, len) = left else { return false };
    operator == Operator::AndNot
        && !SMALL_MEMORY
        && len > 2 * ARRAY_LIMIT
        && values.len() > runs.len().max(FEW_EDITS)
}

/// Whether an array joined with runs is no larger as an array, if nothing overlaps. Without this route,
/// `flip_range` takes 1.15 times as long.
#[inline]
fn stays_array(values: &[Le16], runs: &[Run], run_values: u32) -> bool {
    let len = values.len() as u32 + run_values;
    len <= ARRAY_LIMIT && plain_size(len) <= runs_size(values.len() + runs.len())
}

#[cfg_attr(for_speed, inline(always))]
fn merge<'s>(operator: Operator, a: &[Le16], b: &[Le16], out: &'s mut Uninit<Le16>) -> &'s [Le16] {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if a.len() + b.len() <= TINY_ARRAYS && FAST_PATHS {
        arrays::merge_short(operator, a, b, out)
    } else if short.len() * GALLOP_RATIO <= long.len() {
        arrays::merge_galloping(operator, long, short, out)
    } else {
        Cpu::active().merge_arrays(operator, a, b, out)
    }
}

#[cfg_attr(for_speed, inline(always))]
fn combine_runs<'s>(
    operator: Operator,
    a: &[Run],
    b: &[Run],
    out: &'s mut Uninit<Run>,
) -> Outcome<'s> {
    let (runs, len) = match FAST_PATHS.then_some(a.len() + b.len()) {
        Some(..=SHORT_RUNS) if operator == Operator::Or => runs::unite_short(a, b, out),
        Some(..=TINY_RUNS) => runs::combine_runs(operator, a, b, out),
        _ => Cpu::active().combine_runs(operator, a, b, out),
    };
    Outcome::Runs(runs, len)
}

/// The values of `runs` that `And` or `AndNot` with a bitset leaves.
fn filter_runs<'s>(
    operator: Operator,
    runs: &[Run],
    bits: &Block,
    out: &'s mut Uninit<Le16>,
) -> &'s [Le16] {
    let mut out = Writer::new(out);
    Chunk::Runs(runs, 0).for_each_word(|index, mask| {
        for_each_bit(operator.on_bits(mask, bits[index].get()), |bit| {
            out.push(Le16::new(index as u16 * 64 + bit as u16))
        });
    });
    out.finish()
}

/// The paper's algorithm: an `And` is counted first, so that no bitset is written for a small result.
/// `total` is the number of values of both, which may show that it cannot be small.
#[inline]
fn bitsets(operator: Operator, a: &Block, b: &Block, total: u32) -> Result<Container, AllocError> {
    let cpu = Cpu::active();
    if operator == Operator::And && total <= CHUNK_VALUES + ARRAY_LIMIT {
        let len = cpu.count_common_bits(a, b);
        if len <= ARRAY_LIMIT {
            return Container::extract(a, b, len);
        }
    }
    let (bits, len) = Payload::build_block(|out| cpu.combine_bits(operator, a, b, out))?;
    Container::from_bits(bits, len)
}

/// With fewer values than this, probing for those that change beats recounting the bitset. Always
/// probing makes `|=` on the dense sets 10% slower. A recount takes 0.1 µs at best, and 0.9 µs in
/// scalar code.
const FEW_EDITS: usize = 128;

/// Replaces `len` bits with `bits operator other`, and counts them. `And` takes only a bitset.
#[cfg_attr(for_speed, inline)]
pub fn assign_to_bits(operator: Operator, bits: &mut Block, len: u32, other: Chunk<'_>) -> u32 {
    debug_assert!(operator != Operator::And || other.is_bits());
    let common = match other {
        Chunk::Bits(other, _) => return Cpu::active().assign_bits(operator, bits, other),
        Chunk::Array(values) if values.len() < FEW_EDITS => {
            Some(Cpu::active().filter_by_bits(Keep::CountOnly, values, bits, &mut []).count as u32)
        }
        Chunk::Runs([run], _) => Some(Chunk::Bits(bits, len).count_range(run.start(), run.end())),
        _ => None,
    };
    apply_to_bits(operator, bits, other);
    match common {
        Some(common) => operator.result_len(len.into(), other.len().into(), common.into()) as u32,
        None => Cpu::active().count_bits(bits),
    }
}
