//! A result so far within one chunk, kept in whatever form takes the least work.

use core::mem;

use crate::arch::{Keep, Le64, Operator, SLACK};
use crate::chunk::Chunk;
use crate::chunk::compare::{common_len, filter};
use crate::container::{
    Accumulator, Container, OnFailure, Outcome, apply_to_bits, bits_of, combine,
};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

pub enum Partial<'a> {
    /// An operand's chunk, with the number of the operand if it can share that.
    Borrowed(Chunk<'a>, Option<usize>),
    Owned(Container),
    /// Not turned into an array however few bits it has, and counted only if that was free.
    Bits(Payload<Le64>, Option<u32>),
    /// All that is left of a last step that was only counted.
    Count(u32),
}

impl Default for Partial<'_> {
    fn default() -> Self {
        Self::Count(0)
    }
}

impl From<Accumulator> for Partial<'_> {
    fn from(accumulator: Accumulator) -> Self {
        match accumulator {
            Accumulator::Folded(container) => Self::Owned(container),
            Accumulator::Bits(bits) => Self::Bits(bits, None),
        }
    }
}

impl<'a> Partial<'a> {
    /// A bitset that was not counted claims to have no values.
    #[inline]
    pub fn chunk(&self) -> Chunk<'_> {
        match self {
            Self::Borrowed(chunk, _) => *chunk,
            Self::Owned(container) => container.chunk(),
            Self::Bits(bits, len) => Chunk::Bits(bits.as_block(), len.unwrap_or(0)),
            Self::Count(_) => Chunk::Array(&[]),
        }
    }

    #[inline]
    pub fn len(&mut self) -> u32 {
        match self {
            Self::Borrowed(chunk, _) => chunk.len(),
            Self::Owned(container) => container.len(),
            Self::Bits(bits, len) => *len.get_or_insert_with(|| Cpu::active().count_bits(bits)),
            Self::Count(len) => *len,
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Borrowed(..) => false,
            Self::Owned(container) => container.is_empty(),
            Self::Bits(bits, None) => bits.iter().all(|word| word.get() == 0),
            Self::Bits(_, Some(len)) | Self::Count(len) => *len == 0,
        }
    }

    /// `own` makes a container of an operand's chunk.
    #[inline]
    pub fn into_container(
        mut self,
        own: impl FnOnce(usize) -> Result<Container, AllocError>,
    ) -> Result<Container, AllocError> {
        match (self.len(), self) {
            (_, Self::Borrowed(_, Some(node))) => own(node),
            (_, Self::Owned(container)) => Ok(container),
            (len, Self::Bits(bits, _)) => Container::from_bits(bits, len),
            (_, other) => Container::copy_of(other.chunk()),
        }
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

    /// The container that this holds, if it holds one.
    pub fn into_owned(self) -> Option<Container> {
        if let Self::Owned(container) = self { Some(container) } else { None }
    }

    /// A bitset of the values, which must not be a count.
    pub fn into_bits(self) -> Result<Payload<Le64>, AllocError> {
        match self {
            Self::Bits(bits, _) => Ok(bits),
            other => bits_of(other.chunk()),
        }
    }

    /// Replaces this with the number of values of `self operator other`.
    pub fn count(&mut self, operator: Operator, mut other: Partial<'_>) {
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

    /// `self operator= other`.
    pub fn apply(
        &mut self,
        operator: Operator,
        mut other: Self,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let is_bits = |partial: &Self| matches!(partial.chunk(), Chunk::Bits(..));
        let is_array = |partial: &Self| matches!(partial.chunk(), Chunk::Array(_));
        let swaps = match operator {
            Operator::AndNot => false,
            Operator::And if is_array(self) || is_array(&other) => !is_array(self),
            _ => {
                !matches!(self, Self::Bits(..))
                    && (matches!(other, Self::Bits(..)) || !is_bits(self) && is_bits(&other))
            }
        };
        if swaps {
            mem::swap(self, &mut other);
        }
        match (self.chunk(), other.chunk()) {
            _ if other.is_empty() && operator.keeps_left() => {}
            _ if other.is_empty() || self.is_empty() => {
                *self = if operator.keeps_right() { other } else { Self::Count(0) }
            }
            (left, right) if left.is_full() || right.is_full() => {
                self.combine(operator, other, scratch)?
            }
            (Chunk::Array(values), right @ Chunk::Bits(..)) => {
                let keep = if operator == Operator::And { Keep::Present } else { Keep::Absent };
                let kept = filter(keep, values, right, scratch.room(values.len() + SLACK)?).values;
                if kept.len() < values.len() {
                    *self = Self::Owned(Container::copy_of(Chunk::Array(kept))?);
                }
            }
            (Chunk::Bits(left, _), Chunk::Bits(right, _)) if !matches!(self, Self::Bits(..)) => {
                let (bits, len) = Payload::build_block(|out| {
                    Cpu::active().combine_bits(operator, left, right, out)
                })?;
                *self = Self::Bits(bits, Some(len));
            }
            (Chunk::Bits(..), right) if operator != Operator::And || is_bits(&other) => {
                let (mut bits, mut len) = (mem::take(self).into_bits()?, None);
                match right {
                    Chunk::Bits(right, _) => {
                        len = Some(Cpu::active().assign_bits(operator, bits.block_mut()?, right))
                    }
                    _ => apply_to_bits(operator, bits.block_mut()?, right),
                }
                *self = Self::Bits(bits, len);
            }
            _ => self.combine(operator, other, scratch)?,
        }
        Ok(())
    }

    /// Leaves it to the operators' own code.
    fn combine(
        &mut self,
        operator: Operator,
        mut other: Self,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        // That code needs both sides counted.
        (_, _) = (self.len(), other.len());
        if let Self::Owned(container) = self {
            if !container.assign_unless_right(
                operator,
                other.chunk(),
                OnFailure::Discard,
                scratch,
            )? {
                *self = other;
            }
            return Ok(());
        }
        match combine(operator, self.chunk(), other.chunk(), scratch)? {
            Outcome::Left => {}
            Outcome::Right => *self = other,
            outcome => *self = Self::Owned(outcome.store()?),
        }
        Ok(())
    }
}
