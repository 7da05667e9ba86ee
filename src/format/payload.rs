//! Reads and validates one container's payload.

use super::FormatErrorKind::{
    NoRuns, OverlappingRuns, RunPastEnd, UnsortedArray, WrongCardinality,
};
use super::header::Header;
use super::{FormatError, Input};
use crate::arch::scalar::arrays;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{CHUNK_VALUES, Le16, Run, Span};
use crate::chunk::{Chunk, SHORT_LIST, summarize};
use crate::dispatch::Cpu;

/// Whether a valid payload can be copied into an owned set as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Canonical,
    /// Some runs touch, and must be joined.
    TouchingRuns,
}

/// Reads up to the values of container `index`, and returns their size. The header must have passed
/// its own check. Its set starts at `base`.
#[cfg_attr(for_speed, inline(always))]
pub(super) fn enter<I: Input>(
    header: &Header<'_>,
    index: usize,
    base: u64,
    input: &mut I,
) -> Result<usize, I::Error> {
    let position = input.position();
    if header.shape().has_run_flags {
        header.check_offset(index, base, position - base)?;
    }
    if !header.is_runs(index) {
        return Ok(header.plain_size(index));
    }
    match u16::from_le_bytes(input.take_array()?) {
        0 => Err(NoRuns.at(position).into()),
        count => Ok(4 * usize::from(count)),
    }
}

/// Validates a chunk whose values start at byte `position`.
#[cfg_attr(for_speed, inline(always))]
pub fn validate(chunk: Chunk<'_>, position: u64) -> Result<Spelling, FormatError> {
    match chunk {
        Chunk::Array(values) => {
            let rising = if values.len() < SHORT_LIST && FAST_PATHS {
                arrays::is_rising(values)
            } else {
                Cpu::active().is_rising(values)
            };
            if rising { Ok(Spelling::Canonical) } else { Err(array_fault(values, position)) }
        }
        Chunk::Bits(bits, len) if Cpu::active().count_bits(bits) == len => Ok(Spelling::Canonical),
        Chunk::Bits(..) => Err(WrongCardinality.at(position)),
        Chunk::Runs(list, len) => {
            let summary = summarize(list);
            let fits = list.last().is_some_and(|run| run.end() <= CHUNK_VALUES);
            match summary.smallest_gap {
                0 if fits && summary.cardinality == len => Ok(Spelling::TouchingRuns),
                1.. if fits && summary.cardinality == len => Ok(Spelling::Canonical),
                _ => Err(runs_fault(list, position)),
            }
        }
    }
}

#[cold]
fn array_fault(values: &[Le16], position: u64) -> FormatError {
    let rising = values.windows(2).take_while(|pair| pair[0].get() < pair[1].get()).count();
    UnsortedArray.at(position + 2 * (rising as u64 + 1))
}

#[cold]
fn runs_fault(runs: &[Run], position: u64) -> FormatError {
    let mut end = 0;
    for (run, position) in runs.iter().zip((position..).step_by(4)) {
        if run.start() < end {
            return OverlappingRuns.at(position);
        } else if run.end() > CHUNK_VALUES {
            return RunPastEnd.at(position);
        }
        end = run.end();
    }
    // The payload starts with its count of runs.
    WrongCardinality.at(position.saturating_sub(2))
}

/// An owned copy of a chunk that `validate` passed.
#[cfg(feature = "alloc")]
#[cfg_attr(for_speed, inline(always))]
pub fn own(
    chunk: Chunk<'_>,
    spelling: Spelling,
) -> Result<crate::container::Container, crate::AllocError> {
    use crate::container::Container;
    if spelling == Spelling::TouchingRuns && chunk.is_runs() {
        Container::runs_of(chunk)
    } else {
        Container::copy_of(chunk)
    }
}
