//! A result so far within one chunk, for operations that take in many operands.
//!
//! It borrows an operand for as long as it can. Once it is a bitset it stays one, however few bits are
//! left, and those are counted only at the end. Every other pair of forms goes to the operators' own
//! table, in `combine`.
//!
//! An accumulator is always lent, and seldom moved: copying one that was just written stalls the CPU for
//! longer than a small step takes. A step may leave anything in its right side.

#![forbid(unsafe_code)]

use core::mem;

use super::convert::apply_to_bits;
use super::{Container, OnFailure, Outcome, bits_of, combine};
use crate::arch::tuning::SHARED_CODE;
use crate::arch::{Le64, Operator};
use crate::chunk::compare::common_len;
use crate::chunk::{Chunk, FEW_VALUES};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch, bug};

/// What is wanted of a result.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Values,
    Count,
}

impl Goal {
    /// The goal of one of the steps towards the result. Only the last can make do with a count.
    #[inline]
    pub fn of_step(self, is_last: bool) -> Self {
        if is_last { self } else { Self::Values }
    }
}

pub enum Accumulator<'a> {
    /// An operand's chunk, with the number of the operand if a result can share its container.
    Borrowed(Chunk<'a>, Option<usize>),
    Owned(Container),
    /// With the number of set bits, if that came for free.
    Bits(Payload<Le64>, Option<u32>),
    /// All that is left of a last step that was only counted, or of a result that is empty.
    Count(u32),
}

impl Default for Accumulator<'_> {
    fn default() -> Self {
        Self::Count(0)
    }
}

/// Whether two lists, and `later` more that are like the second, are best merged in a bitset.
///
/// Merging lists costs a pass over the result for each. A bitset costs clearing, counting and perhaps
/// extraction once. Always taking one makes uscensus2000's unions take 1.5 times as long; a limit of
/// 10000 makes those of wikileaks take 1.35 times as long.
#[inline]
fn favours_bitset(result: Chunk<'_>, other: Chunk<'_>, later: usize) -> bool {
    /// What a step costs beyond its pass, and the most that all steps may, in values passed.
    const STEP: usize = 100;
    const LIMIT: usize = 3000;
    /// Runs this long swallow each other, so the result stays short, and a union soon fills up.
    const LONG_RUN: usize = 2048;
    let (kept, new, steps) = (result.list_len(), other.list_len(), (later + 1).min(LIMIT));
    (later > 0) & (kept > 0) & (new > 0) & (steps * (STEP + kept + steps * new).min(LIMIT) >= LIMIT)
        && ((result.len() + other.len()) as usize) < LONG_RUN * (kept + new)
}

impl<'a> Accumulator<'a> {
    /// Becomes an operand's chunk.
    #[inline(always)]
    pub fn borrow<'c: 'a>(&mut self, chunk: impl FnOnce() -> Chunk<'c>, operand: usize) {
        // With a drop between making the new value and storing it, that would be made twice.
        if matches!(self, Self::Owned(_) | Self::Bits(..)) {
            *self = Self::default();
        }
        mem::forget(mem::replace(self, Self::Borrowed(chunk(), Some(operand))));
    }

    /// A bitset that was not counted claims to have no values.
    #[cfg_attr(for_speed, inline(always))]
    pub fn chunk(&self) -> Chunk<'_> {
        match self {
            Self::Borrowed(chunk, _) => *chunk,
            Self::Owned(container) => container.chunk(),
            Self::Bits(bits, len) => Chunk::Bits(bits.as_block(), len.unwrap_or(0)),
            Self::Count(_) => Chunk::Array(&[]),
        }
    }

    #[inline(always)]
    pub fn len(&mut self) -> u32 {
        match self {
            Self::Borrowed(chunk, _) => chunk.len(),
            Self::Owned(container) => container.len(),
            Self::Bits(bits, len) => *len.get_or_insert_with(|| Cpu::active().count_bits(bits)),
            Self::Count(len) => *len,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Borrowed(..) => false,
            Self::Owned(container) => container.is_empty(),
            Self::Bits(bits, None) => bits.iter().all(|word| word.get() == 0),
            Self::Bits(_, Some(len)) | Self::Count(len) => *len == 0,
        }
    }

    /// Turns the values, which must not be a count, into a container. `own` makes one of an operand's chunk.
    #[inline(always)]
    pub fn make_owned(
        &mut self,
        own: impl Fn(usize) -> Result<Container, AllocError>,
    ) -> Result<&mut Container, AllocError> {
        if !matches!(self, Self::Owned(_)) {
            self.convert(&own)?;
        }
        let Self::Owned(container) = self else { unreachable!("it has been converted") };
        Ok(container)
    }

    #[inline(never)]
    fn convert(
        &mut self,
        own: &dyn Fn(usize) -> Result<Container, AllocError>,
    ) -> Result<(), AllocError> {
        *self = Self::Owned(match (self.len(), &*self) {
            (_, &Self::Borrowed(_, Some(operand))) => own(operand),
            (len, Self::Bits(..)) => {
                let Self::Bits(bits, _) = mem::take(self) else { bug() };
                Container::from_bits(bits, len)
            }
            _ => Container::copy_of(self.chunk()),
        }?);
        Ok(())
    }

    /// The same values, which must not be a count.
    pub fn copy(&self) -> Result<Self, AllocError> {
        Ok(match self {
            Self::Borrowed(chunk, node) => Self::Borrowed(*chunk, *node),
            Self::Owned(container) => Self::Owned(container.try_clone()?),
            Self::Bits(bits, len) => Self::Bits(bits.try_clone()?, *len),
            Self::Count(len) => Self::Count(*len),
        })
    }

    /// Takes the values, which must not be a count, as a bitset.
    pub fn take_bits(&mut self) -> Result<Payload<Le64>, AllocError> {
        match mem::take(self) {
            Self::Bits(bits, _) => Ok(bits),
            other => bits_of(other.chunk()),
        }
    }

    /// `self operator= other`, or only the count of that.
    #[cfg_attr(for_speed, inline(always))]
    pub fn step(
        &mut self,
        operator: Operator,
        other: &mut Self,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        match goal {
            Goal::Values => self.apply(operator, other, scratch)?,
            Goal::Count => self.count(operator, other),
        }
        Ok(())
    }

    /// Replaces this with the number of values of `self operator other`.
    pub fn count(&mut self, operator: Operator, other: &mut Self) {
        // Against a full chunk the answer is the other side's length, which must then be known.
        if self.chunk().is_full() || other.chunk().is_full() {
            (_, _) = (self.len(), other.len());
        }
        let common = common_len(self.chunk(), other.chunk());
        // Neither side is counted unless the operator needs that.
        let left = if operator.keeps_left() { self.len() } else { common };
        let right = if operator.keeps_right() { other.len() } else { common };
        *self = Self::Count(operator.result_len(left.into(), right.into(), common.into()) as u32);
    }

    /// `self operator= other`, for an `Or` or `Xor` that has `later` more operands. Tells whether a union
    /// is full, so that those need not be read.
    #[cfg_attr(for_speed, inline(always))]
    pub fn merge(
        &mut self,
        operator: Operator,
        other: &mut Self,
        later: usize,
        scratch: &mut Scratch,
    ) -> Result<bool, AllocError> {
        let right = other.chunk();
        debug_assert!(operator.keeps_right());
        // Firmware spares the code of `apply_to_bits`, for the price of a copy.
        let has_bits = SHARED_CODE && (self.chunk().is_bits() || right.is_bits());
        if !matches!(self, Self::Bits(..))
            && (has_bits || favours_bitset(self.chunk(), right, later))
        {
            *self = Self::Bits(bits_of(self.chunk())?, None);
        }
        if let (Self::Bits(bits, len), false) = (&mut *self, right.is_full()) {
            apply_to_bits(operator, bits.block_mut()?, right);
            *len = None;
            // Dense unions fill up early. The scan mostly stops at its first word.
            let is_full = || bits.iter().all(|word| word.get() == u64::MAX);
            return Ok(operator == Operator::Or && right.is_bits() && is_full());
        }
        if SHARED_CODE {
            (_, _) = (self.len(), other.len());
            self.combine(operator, other, scratch)?;
        } else {
            self.apply(operator, other, scratch)?;
        }
        Ok(operator == Operator::Or && self.chunk().is_full())
    }

    /// `self operator= other`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn apply(
        &mut self,
        operator: Operator,
        other: &mut Self,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let (left, right) = (self.chunk(), other.chunk());
        if left.list_len() == 0 || right.list_len() == 0 {
            return self.apply_to_bits(operator, other, scratch);
        }
        self.combine(operator, other, scratch)
    }

    /// The same, where a side is a bitset or is empty.
    fn apply_to_bits(
        &mut self,
        operator: Operator,
        other: &mut Self,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        // An `And` filters an array. Otherwise it is best to edit a bitset, and one that is not borrowed.
        let suitability = |side: &Self| match (side, side.chunk()) {
            (_, Chunk::Array(_)) if operator == Operator::And => 3,
            (Self::Bits(..), _) => 2,
            (_, chunk) => u8::from(chunk.is_bits()),
        };
        if operator != Operator::AndNot && suitability(other) > suitability(self) {
            mem::swap(self, other);
        }
        let (cpu, is_editable) = (Cpu::active, matches!(self, Self::Bits(..)));
        match (self.chunk(), other.chunk()) {
            (_, Chunk::Array([])) if operator.keeps_left() => {}
            (_, Chunk::Array([])) | (Chunk::Array([]), _) => {
                *self = if operator.keeps_right() { mem::take(other) } else { Self::default() }
            }
            (Chunk::Bits(left, _), Chunk::Bits(right, _)) if !is_editable => {
                let (bits, len) =
                    Payload::build_block(|out| cpu().combine_bits(operator, left, right, out))?;
                *self = Self::Bits(bits, Some(len));
            }
            (Chunk::Bits(..), Chunk::Bits(right, _)) => {
                let mut bits = self.take_bits()?;
                let len = cpu().assign_bits(operator, bits.block_mut()?, right);
                *self = Self::Bits(bits, Some(len));
            }
            (Chunk::Bits(..), right) if operator != Operator::And && !right.is_full() => {
                let mut bits = self.take_bits()?;
                apply_to_bits(operator, bits.block_mut()?, right);
                *self = Self::Bits(bits, None);
            }
            (left, _) => {
                // The table needs both lengths, except to filter an array.
                if operator.keeps_right() || !matches!(left, Chunk::Array(_)) {
                    (_, _) = (self.len(), other.len());
                }
                self.combine(operator, other, scratch)?
            }
        }
        Ok(())
    }

    /// Leaves the step to the operators' own table.
    #[cfg_attr(for_speed, inline(always))]
    fn combine(
        &mut self,
        operator: Operator,
        other: &mut Self,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let outcome = match self {
            Self::Owned(container) => container.assign_unless_right(
                operator,
                other.chunk(),
                OnFailure::Discard,
                scratch,
            )?,
            _ => combine(operator, self.chunk(), other.chunk(), scratch)?,
        };
        match outcome {
            Outcome::Left => {}
            Outcome::Right => mem::swap(self, other),
            Outcome::Values([]) => *self = Self::default(),
            Outcome::Values(values) if !SHARED_CODE && values.len() <= FEW_VALUES => {
                *self = Self::Owned(Container::few(values))
            }
            outcome => self.store(outcome)?,
        }
        Ok(())
    }

    // In line, the compiler would pass a few values through its `Result` too, in pieces that stall.
    #[inline(never)]
    fn store(&mut self, outcome: Outcome<'_>) -> Result<(), AllocError> {
        outcome.store().map(|container| *self = Self::Owned(container))
    }
}
