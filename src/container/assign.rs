//! The four set operators in place.

#![forbid(unsafe_code)]

use core::mem;

use super::combine::{Outcome, assign_to_bits, combine};
use super::{Container, last_of};
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Block, CHUNK_VALUES, Operator, Span};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size, runs_size};
use crate::memory::{AllocError, Payload, Scratch};

/// What becomes of a failed allocation.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFailure {
    /// The program aborts, or the container is thrown away, so values may be lost.
    Discard,
    /// Each value must be as it was, or as in the result.
    Keep,
}

/// Up to this many values are inserted or removed one by one, which leaves room for the next few.
const SINGLE_EDITS: usize = 4;

/// Whether `bits operator right` is known to need no array, whose allocation could fail.
#[inline]
fn stays_bitset(operator: Operator, bits: &Block, len: u32, right: Chunk<'_>) -> bool {
    match (operator, right) {
        (Operator::Or, _) => true,
        (Operator::And, _) => false,
        _ if len.saturating_sub(right.len()) > ARRAY_LIMIT => true,
        (_, Chunk::Runs([run], _)) => {
            let common = Chunk::Bits(bits, len).count_range(run.start(), run.end());
            operator.result_len(len.into(), run.size().into(), common.into()) > ARRAY_LIMIT.into()
        }
        _ => false,
    }
}

impl Container {
    /// `self operator= right`, reusing this container's memory where the result's form allows.
    ///
    /// `own_right` makes a container of `right`, should that be the result.
    #[inline]
    pub fn assign(
        &mut self,
        operator: Operator,
        right: Chunk<'_>,
        own_right: impl FnOnce() -> Result<Self, AllocError>,
        on_failure: OnFailure,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        // A union of many sets of long runs mostly adds to chunks that are full.
        if operator == Operator::Or && self.len() == CHUNK_VALUES {
            return Ok(());
        } else if let Outcome::Right =
            self.assign_unless_right(operator, right, on_failure, scratch)?
        {
            *self = own_right()?;
        }
        Ok(())
    }

    /// The outcome is `Left` once this holds the result, or else `Right`, and then nothing was done.
    pub fn assign_unless_right(
        &mut self,
        operator: Operator,
        right: Chunk<'_>,
        on_failure: OnFailure,
        scratch: &mut Scratch,
    ) -> Result<Outcome<'static>, AllocError> {
        let len = self.len();
        match (&mut *self, right) {
            (Self::FewValues { len, values }, _) if FAST_PATHS && !operator.keeps_right() => {
                let (old, mut kept) = (*values, 0);
                for value in old.into_iter().take(usize::from(*len)) {
                    values[kept] = value;
                    kept += usize::from(right.contains(value.get()) == operator.keeps_common());
                }
                *len = kept as u8;
            }
            (_, Chunk::Array(values)) if values.len() <= SINGLE_EDITS && operator.keeps_left() => {
                for low in values.iter().map(|value| value.get()) {
                    // XOR tries to insert first, as most values of sparse sets are absent.
                    let is_added = operator.keeps_right() && self.insert(low)?;
                    if !is_added && !operator.keeps_common() {
                        self.remove(low)?;
                    }
                }
            }
            (Self::Bits { bits, .. }, _)
                if bits.is_unique()
                    && (operator == Operator::Xor || !right.is_full())
                    && (operator != Operator::And || matches!(right, Chunk::Bits(..)))
                    && (on_failure == OnFailure::Discard
                        || stays_bitset(operator, bits.as_block(), len, right)) =>
            {
                let len = assign_to_bits(operator, bits.block_mut()?, len, right);
                if let Self::Bits { bits, .. } = mem::take(self) {
                    *self = Self::from_bits(bits, len)?;
                }
            }
            _ => match combine(operator, self.chunk(), right, scratch)? {
                Outcome::Left => {}
                Outcome::Right => return Ok(Outcome::Right),
                outcome => self.overwrite(outcome)?,
            },
        }
        Ok(Outcome::Left)
    }

    /// Stores a result that is neither operand.
    #[cfg_attr(for_speed, inline(always))]
    fn overwrite(&mut self, outcome: Outcome<'_>) -> Result<(), AllocError> {
        fn suits<T: bytemuck::Pod>(payload: &Payload<T>, items: &[T]) -> bool {
            (payload.capacity() / 2..=payload.capacity()).contains(&items.len())
                && payload.is_unique()
        }
        match (&mut *self, outcome) {
            (Self::Array { last, values, .. }, Outcome::Values(new))
                if suits(values, new) && !new.is_empty() =>
            {
                values.splice(0..values.len(), new, 0)?;
                *last = last_of(new.len() as u32);
                self.give_back();
            }
            (Self::Runs { last, runs, .. }, Outcome::Runs(new, len))
                if suits(runs, new) && runs_size(new.len()) < plain_size(len) =>
            {
                runs.splice(0..runs.len(), new, 0)?;
                *last = last_of(len);
                self.give_back();
            }
            (_, outcome) => *self = outcome.store()?,
        }
        Ok(())
    }
}
