//! Builds containers, and moves them between forms.

#![forbid(unsafe_code)]

use bytemuck::Pod;

use super::{Container, FEW_RUNS, FEW_VALUES, last_of};
use crate::arch::{Block, Le16, Le64, Operator, Run, SLACK, Span, Uninit, Writer};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size, runs_size};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

/// Up to `N` items, padded by repeating the last. Unlike a copy of unknown length, this neither
/// calls nor branches.
#[cfg_attr(for_speed, inline(always))]
fn padded<T: Pod, const N: usize>(items: &[T]) -> [T; N] {
    match items.len().checked_sub(1) {
        Some(last) => core::array::from_fn(|index| items[index.min(last)]),
        None => [T::zeroed(); N],
    }
}

/// Lists every value of `runs`.
pub(super) fn expand<'a>(runs: &[Run], out: &'a mut Uninit<Le16>) -> &'a [Le16] {
    let mut out = Writer::new(out);
    for run in runs {
        out.extend_with(run.size() as usize, |offset| {
            Le16::new(run.start() as u16 + offset as u16)
        });
    }
    out.finish()
}

/// Applies `Or`, `Xor` or `AndNot` to a bitset, without counting.
#[inline]
pub(super) fn apply_to_bits(operator: Operator, bits: &mut Block, chunk: Chunk<'_>) {
    let cpu = Cpu::active();
    match chunk {
        Chunk::Array(values) => cpu.edit_bits(operator, bits, values),
        Chunk::Runs(runs, _) => cpu.edit_bit_runs(operator, bits, runs),
        Chunk::Bits(other, _) if operator == Operator::Or => cpu.unite_bits(bits, other),
        Chunk::Bits(other, _) => _ = cpu.assign_bits(operator, bits, other),
    }
}

/// A new bitset of any chunk's values.
pub(super) fn bits_of(chunk: Chunk<'_>) -> Result<Payload<Le64>, AllocError> {
    if let Chunk::Bits(bits, _) = chunk {
        return Payload::copy_of(bits);
    }
    let mut bits = Payload::zeroed_block()?;
    apply_to_bits(Operator::Or, bits.block_mut()?, chunk);
    Ok(bits)
}

/// How many runs the chunk's values make.
fn run_count(chunk: Chunk<'_>) -> usize {
    fn count<S: Span>(spans: &[S]) -> usize {
        let joins = spans
            .iter()
            .zip(&spans[1..])
            .fold(0u16, |joins, (a, b)| joins + u16::from(a.end() == b.start()));
        spans.len() - usize::from(joins)
    }
    match chunk {
        Chunk::Array(values) => count(values),
        Chunk::Runs(runs, _) => count(runs),
        Chunk::Bits(bits, _) => Cpu::active().count_bit_runs(bits) as usize,
    }
}

impl Container {
    /// A copy in the same form. The chunk must be valid, and its runs must not touch.
    #[cfg_attr(for_speed, inline(always))]
    pub fn copy_of(chunk: Chunk<'_>) -> Result<Self, AllocError> {
        Ok(match chunk {
            Chunk::Array(values) if values.len() <= FEW_VALUES => {
                Self::FewValues { len: values.len() as u8, values: padded(values) }
            }
            Chunk::Array(values) => Self::Array {
                spare: 0,
                last: last_of(chunk.len()),
                values: Payload::copy_of(values)?,
            },
            Chunk::Runs(runs, len) if runs.len() <= FEW_RUNS => {
                Self::FewRuns { count: runs.len() as u8, last: last_of(len), runs: padded(runs) }
            }
            Chunk::Runs(runs, len) => {
                Self::Runs { spare: 0, last: last_of(len), runs: Payload::copy_of(runs)? }
            }
            Chunk::Bits(bits, len) => {
                Self::Bits { spare: 0, last: last_of(len), bits: Payload::copy_of(bits)? }
            }
        })
    }

    /// The valid, non-empty chunk as runs that do not touch, however many that takes.
    #[inline(never)]
    pub fn runs_of(chunk: Chunk<'_>) -> Result<Self, AllocError> {
        let mut scratch = Scratch::new();
        let mut runs = Writer::new(scratch.room(run_count(chunk))?);
        chunk.for_each_stretch(|start, end| runs.push(Run::new(start, end)));
        Self::copy_of(Chunk::Runs(runs.finish(), chunk.len()))
    }

    /// `len` values, given as runs, as an array or a bitset.
    #[inline(never)]
    fn without_runs(runs: &[Run], len: u32) -> Result<Self, AllocError> {
        if len > ARRAY_LIMIT {
            return Ok(Self::Bits {
                spare: 0,
                last: last_of(len),
                bits: bits_of(Chunk::Runs(runs, len))?,
            });
        }
        Self::copy_of(Chunk::Array(expand(runs, Scratch::new().room(len as usize)?)))
    }

    /// `len` values, given as runs that do not touch, in their smallest form.
    #[inline]
    pub(super) fn from_runs(runs: &[Run], len: u32) -> Result<Self, AllocError> {
        if runs_size(runs.len()) < plain_size(len) {
            Self::copy_of(Chunk::Runs(runs, len))
        } else {
            Self::without_runs(runs, len)
        }
    }

    /// A bitset with `len` bits set, turned into an array if it is small.
    #[inline]
    pub(super) fn from_bits(
        bits: Payload<Le64>,
        len: u32,
        scratch: &mut Scratch,
    ) -> Result<Self, AllocError> {
        if len > ARRAY_LIMIT {
            return Ok(Self::Bits { spare: 0, last: last_of(len), bits });
        }
        let block = bits.as_block();
        Self::copy_of(Chunk::Array(Cpu::active().extract_bits(
            block,
            block,
            scratch.room(len as usize + SLACK)?,
        )))
    }

    /// As `from_bits`, when the bits have not been counted.
    pub(super) fn from_uncounted(
        bits: Payload<Le64>,
        scratch: &mut Scratch,
    ) -> Result<Self, AllocError> {
        let len = Cpu::active().count_bits(&bits);
        Self::from_bits(bits, len, scratch)
    }

    /// The bits that `fill` sets in an empty bitset.
    pub fn from_filled(
        scratch: &mut Scratch,
        fill: impl FnOnce(&mut Block),
    ) -> Result<Self, AllocError> {
        let mut bits = Payload::zeroed_block()?;
        fill(bits.block_mut()?);
        Self::from_uncounted(bits, scratch)
    }

    /// A copy with only the values that `keep` accepts, which sees each once and in order. Runs stay
    /// runs where that is smallest.
    pub fn filtered(
        &self,
        mut keep: impl FnMut(u32) -> bool,
        scratch: &mut Scratch,
    ) -> Result<Self, AllocError> {
        let chunk = self.chunk();
        let mut kept = if chunk.len() <= ARRAY_LIMIT {
            let mut values = Writer::new(scratch.room(chunk.len() as usize)?);
            chunk.for_each_value(|low| values.push_if(keep(low), Le16::new(low as u16)));
            Self::copy_of(Chunk::Array(values.finish()))?
        } else {
            Self::from_filled(scratch, |bits| {
                chunk.for_each_value(|low| {
                    let word = &mut bits[low as usize / 64];
                    *word = Le64::new(word.get() | u64::from(keep(low)) << (low % 64));
                });
            })?
        };
        if kept.len() == self.len() {
            return self.try_clone();
        } else if chunk.is_runs() && !kept.is_empty() {
            kept.optimize()?;
        }
        Ok(kept)
    }

    /// Takes the smallest form, and tells whether that changed anything. A tie changes nothing.
    pub fn optimize(&mut self) -> Result<bool, AllocError> {
        let chunk = self.chunk();
        let (as_runs, plain) = (runs_size(run_count(chunk)), plain_size(chunk.len()));
        if chunk.is_runs() {
            return if as_runs > plain { self.remove_runs() } else { Ok(false) };
        }
        if as_runs < plain {
            *self = Self::runs_of(chunk)?;
        }
        Ok(as_runs < plain)
    }

    /// Turns runs into an array or a bitset, and tells whether there were any.
    pub fn remove_runs(&mut self) -> Result<bool, AllocError> {
        let Chunk::Runs(runs, len) = self.chunk() else { return Ok(false) };
        *self = Self::without_runs(runs, len)?;
        Ok(true)
    }
}
