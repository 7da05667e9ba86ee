//! Builds containers, and moves them between forms.
//!
//! The form of a result follows from its size: an array up to 4096 values, and else a bitset. Runs stay
//! runs only while they are smaller than both, and only `optimize` makes runs of the other forms.

#![forbid(unsafe_code)]

use core::ops::Range;

use bytemuck::Pod;

use super::{Container, FEW_RUNS, FEW_VALUES, last_of};
use crate::arch::scalar::bits::{edit_bit, edit_range_ends, edit_whole_limbs};
use crate::arch::tuning::{FAST_PATHS, SHARED_CODE, SMALL_MEMORY};
use crate::arch::{Block, Le16, Le64, Operator, Run, Span, Writer, for_each_bit};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size, runs_size};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

/// Up to `N` items, padded by repeating the last. Unlike a copy of unknown length, this neither
/// calls nor branches.
#[inline]
fn padded<T: Pod, const N: usize>(items: &[T]) -> [T; N] {
    match items.len().checked_sub(1) {
        Some(last) => core::array::from_fn(|index| items[index.min(last)]),
        None => [T::zeroed(); N],
    }
}

/// Lists every value of `runs`.
pub(super) fn expand(runs: &[Run], out: &mut Writer<'_, Le16>) {
    const STEP: usize = 16;
    for run in runs {
        let (size, value) = (run.size() as usize, |offset: usize| {
            Le16::new((run.start() as usize + offset) as u16)
        });
        // Short runs take no loop, with which `remove_run_compression` takes 1.2 times as long.
        if size <= STEP && out.spare() >= STEP && FAST_PATHS {
            out.extend_from_prefix::<STEP>(core::array::from_fn(value), size);
        } else {
            out.extend_with(size, value);
        }
    }
}

/// Applies `Or`, `Xor` or `AndNot` to a bitset, without counting.
#[cfg_attr(for_speed, inline)]
pub fn apply_to_bits(operator: Operator, bits: &mut Block, chunk: Chunk<'_>) {
    let cpu = Cpu::active();
    match chunk {
        Chunk::Array(values) => cpu.edit_bits(operator, bits, values),
        Chunk::Runs(runs, _) => cpu.edit_bit_runs(operator, bits, runs),
        Chunk::Bits(other, _) if operator == Operator::Or => cpu.unite_bits(bits, other),
        Chunk::Bits(other, _) => _ = cpu.assign_bits(operator, bits, other),
    }
}

/// Sets or clears the non-empty `start..end`.
#[cfg_attr(small_flash, inline(never))]
pub(super) fn fill_bits(bits: &mut Block, start: u32, end: u32, present: bool) {
    let operator = if present { Operator::Or } else { Operator::AndNot };
    if let Some(between) = edit_range_ends(operator, bits, start, end) {
        edit_whole_limbs(operator, between);
    }
}

/// A new bitset of any chunk's values.
pub fn bits_of(chunk: Chunk<'_>) -> Result<Payload<Le64>, AllocError> {
    if let Chunk::Bits(bits, _) = chunk {
        return Payload::copy_of(bits);
    }
    let mut bits = Payload::zeroed_block()?;
    let block = bits.block_mut()?;
    match chunk {
        // The kernels have a loop for each operator, which a program that only edits need not link.
        Chunk::Array(values) if SHARED_CODE => {
            values.iter().for_each(|value| _ = edit_bit(Operator::Or, block, value.get()))
        }
        Chunk::Runs(runs, _) if SHARED_CODE => {
            runs.iter().for_each(|run| fill_bits(block, run.start(), run.end(), true))
        }
        _ if SHARED_CODE => {}
        _ => apply_to_bits(Operator::Or, block, chunk),
    }
    Ok(bits)
}

/// An array of the chunk's `len` values that lie outside `hole`. There must be some.
#[inline(never)]
pub(super) fn array_of(
    chunk: Chunk<'_>,
    hole: Range<u32>,
    len: u32,
) -> Result<Container, AllocError> {
    let fill = |out: &mut Writer<'_, Le16>| {
        chunk.for_each_value(|low| {
            if !hole.contains(&low) {
                out.push(Le16::new(low as u16));
            }
        })
    };
    Container::array_with(len, fill)
}

/// How many runs the chunk's values make.
fn run_count(chunk: Chunk<'_>) -> usize {
    match chunk {
        Chunk::Array(values) => Cpu::active().count_value_runs(values) as usize,
        Chunk::Runs(runs, _) => {
            runs.len() - runs.windows(2).filter(|pair| pair[0].end() == pair[1].start()).count()
        }
        Chunk::Bits(bits, _) => Cpu::active().count_bit_runs(bits) as usize,
    }
}

impl Container {
    /// An array of values that fit a slot.
    #[inline(always)]
    pub(super) fn few(values: &[Le16]) -> Self {
        debug_assert!(values.len() <= FEW_VALUES);
        Self::FewValues { len: values.len() as u8, values: padded(values) }
    }

    /// A copy in the same form. The chunk must be valid, and its runs must not touch.
    #[cfg_attr(for_speed, inline(always))]
    pub fn copy_of(chunk: Chunk<'_>) -> Result<Self, AllocError> {
        Ok(match chunk {
            Chunk::Array(values) if values.len() <= FEW_VALUES => Self::few(values),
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
                Self::Bits { clear_top: 0, last: last_of(len), bits: Payload::copy_of(bits)? }
            }
        })
    }

    /// The low 16 bits of rising values, which share a chunk and are at least one.
    #[cfg_attr(for_speed, inline(always))]
    pub fn of_values<V: Pod + Into<u64>>(values: &[V]) -> Result<Self, AllocError> {
        let low = |value: V| Le16::new(value.into() as u16);
        match values.len() {
            len @ ..=FEW_VALUES => {
                Ok(Self::FewValues { len: len as u8, values: padded(values).map(low) })
            }
            len if len <= ARRAY_LIMIT as usize => {
                Self::array_with(len as u32, |out| out.extend_with(len, |index| low(values[index])))
            }
            _ => Self::from_filled(|bits| {
                values.iter().for_each(|&value| _ = edit_bit(Operator::Or, bits, low(value).get()))
            }),
        }
    }

    /// The valid, non-empty chunk as runs that do not touch, however many that takes.
    #[inline(never)]
    pub fn runs_of(chunk: Chunk<'_>) -> Result<Self, AllocError> {
        Self::counted_runs_of(chunk, run_count(chunk))
    }

    fn counted_runs_of(chunk: Chunk<'_>, count: usize) -> Result<Self, AllocError> {
        let fill = |out: &mut Writer<'_, Run>| {
            chunk.for_each_stretch(|start, end| out.push(Run::new(start, end)))
        };
        let last = last_of(chunk.len());
        if count > FEW_RUNS {
            return Ok(Self::Runs { spare: 0, last, runs: Payload::build(count, fill)? });
        }
        let mut runs = [Run::default(); FEW_RUNS];
        fill(&mut Writer::over(&mut runs));
        Ok(Self::FewRuns { count: count as u8, last, runs })
    }

    /// `len` values, given as runs, as an array or a bitset.
    #[inline(never)]
    fn without_runs(runs: &[Run], len: u32) -> Result<Self, AllocError> {
        if len > ARRAY_LIMIT {
            return Ok(Self::Bits {
                clear_top: 0,
                last: last_of(len),
                bits: bits_of(Chunk::Runs(runs, len))?,
            });
        }
        // Value by value, `remove_run_compression` takes 1.8 times as long.
        if !FAST_PATHS {
            return array_of(Chunk::Runs(runs, len), 0..0, len);
        }
        Self::array_with(len, |out| expand(runs, out))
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
    pub fn from_bits(bits: Payload<Le64>, len: u32) -> Result<Self, AllocError> {
        if len > ARRAY_LIMIT {
            return Ok(Self::Bits { clear_top: 0, last: last_of(len), bits });
        }
        Self::extract(bits.as_block(), bits.as_block(), len)
    }

    /// The `len` bits of `a & b`, which are at most 4096, as an array.
    pub(super) fn extract(a: &Block, b: &Block, len: u32) -> Result<Self, AllocError> {
        debug_assert!(len <= ARRAY_LIMIT);
        Self::array_with(len, |out| Cpu::active().extract_bits(a, b, out))
    }

    /// As `from_bits`, when the bits have not been counted.
    pub fn from_uncounted(bits: Payload<Le64>) -> Result<Self, AllocError> {
        let len = Cpu::active().count_bits(&bits);
        Self::from_bits(bits, len)
    }

    /// The bits that `fill` writes to some of a chunk's words. A short window takes no whole bitset.
    pub fn from_words(
        words: Range<usize>,
        fill: impl FnOnce(&mut [Le64]),
    ) -> Result<Self, AllocError> {
        const SHORT: usize = if SMALL_MEMORY { 4 } else { 64 };
        if words.len() > SHORT {
            let mut bits = Payload::zeroed_block()?;
            let window = &mut bits.block_mut()?[words];
            fill(window);
            let len = Cpu::active().count_bits(window);
            return Self::from_bits(bits, len);
        }
        let window = &mut [Le64::new(0); SHORT][..words.len()];
        fill(window);
        Self::array_with(Cpu::active().count_bits(window), |out| {
            for (index, word) in words.zip(window) {
                for_each_bit(word.get(), |bit| {
                    out.push(Le16::new((64 * index as u32 + bit) as u16))
                });
            }
        })
    }

    /// An array of the `len` values that `fill` writes, which are at most 4096.
    #[cfg_attr(for_speed, inline)]
    pub(super) fn array_with(
        len: u32,
        fill: impl FnOnce(&mut Writer<'_, Le16>),
    ) -> Result<Self, AllocError> {
        // Firmware spares the second copy of `fill`, and leaves inlining to `shrink_to_fit`. In other
        // builds, that would make `shifted` take 1.12 times as long.
        if len as usize > FEW_VALUES || !FAST_PATHS && len > 0 {
            return Ok(Self::Array {
                spare: 0,
                last: last_of(len),
                values: Payload::build(len as usize, fill)?,
            });
        }
        let mut values = [Le16::new(0); FEW_VALUES];
        if len > 0 {
            fill(&mut Writer::over(&mut values));
        }
        Ok(Self::FewValues { len: len as u8, values })
    }

    /// The bits that `fill` sets in an empty bitset.
    pub fn from_filled(fill: impl FnOnce(&mut Block)) -> Result<Self, AllocError> {
        let mut bits = Payload::zeroed_block()?;
        fill(bits.block_mut()?);
        Self::from_uncounted(bits)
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
            Self::from_filled(|bits| {
                chunk.for_each_word(|index, word| {
                    let mut kept = bits[index].get();
                    for_each_bit(word, |bit| {
                        kept |= u64::from(keep(64 * index as u32 + bit)) << bit
                    });
                    bits[index] = Le64::new(kept);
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

    /// Takes the smallest form, and tells whether that changed anything. Runs lose a tie, which
    /// Go's validation demands.
    pub fn optimize(&mut self) -> Result<bool, AllocError> {
        let chunk = self.chunk();
        let pays = |count: usize| runs_size(count) < plain_size(chunk.len());
        match chunk {
            Chunk::Runs(runs, _) if !pays(runs.len()) => self.remove_runs(),
            _ if chunk.is_runs() || !pays(1) => Ok(false),
            _ => match run_count(chunk) {
                count if pays(count) => {
                    Self::counted_runs_of(chunk, count).map(|runs| *self = runs).map(|()| true)
                }
                _ => Ok(false),
            },
        }
    }

    /// Turns runs into an array or a bitset, and tells whether there were any.
    #[inline]
    pub fn remove_runs(&mut self) -> Result<bool, AllocError> {
        let has_runs = matches!(self, Self::FewRuns { .. } | Self::Runs { .. });
        if has_runs {
            self.expand_runs()?;
        }
        Ok(has_runs)
    }

    #[inline(never)]
    fn expand_runs(&mut self) -> Result<(), AllocError> {
        if let Chunk::Runs(runs, len) = self.chunk() {
            *self = Self::without_runs(runs, len)?;
        }
        Ok(())
    }
}
