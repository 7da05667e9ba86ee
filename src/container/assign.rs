//! The four set operators in place.
//!
//! A few values are inserted or removed one by one, and a bitset that is not shared is edited where it
//! lies. Every other pair of forms goes to `combine`, whose result is copied into this container's memory
//! if it suits that.

#![forbid(unsafe_code)]

use core::mem::{self, MaybeUninit};

use super::combine::{Outcome, SHORT_RUNS, assign_to_bits, combine};
use super::{Container, FEW_RUNS, last_of};
use crate::arch::scalar::runs::unite_short;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Block, Operator, Run, Span};
use crate::chunk::{ARRAY_LIMIT, Chunk, plain_size, runs_size};
use crate::memory::{AllocError, Payload, Scratch, bug};

/// What becomes of a failed allocation.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFailure {
    /// The program aborts, or the container is thrown away, so values may be lost.
    Discard,
    /// Each value must be as it was, or as in the result.
    Keep,
}

/// Up to this many values are inserted or removed one by one, which leaves room for the next few.
/// At 0, `|=` and `-=` with a set of a few values take 1.7 times as long.
pub const SINGLE_EDITS: usize = 4;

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
        if let Outcome::Right = self.assign_unless_right(operator, right, on_failure, scratch)? {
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
        let unites_short = |own: usize, other: &[Run]| {
            FAST_PATHS && operator == Operator::Or && own + other.len() <= SHORT_RUNS
        };
        match (&mut *self, right) {
            // Without this, `&=` and `-=` take 1.12 times the instructions on aarch64.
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
            (Self::FewRuns { .. }, Chunk::Runs(other, _)) if unites_short(FEW_RUNS, other) => {
                self.unite_short_runs(other)?
            }
            (Self::Runs { runs, .. }, Chunk::Runs(other, _)) if unites_short(runs.len(), other) => {
                self.unite_short_runs(other)?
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

    /// Adds a few runs to a few. Like an edit it leaves room for more, without which `|=` on sets of
    /// long runs allocates at almost every step. With no path for short lists, here or in `combine`, such a
    /// `|=` takes up to 1.8 times as long.
    #[inline(always)]
    fn unite_short_runs(&mut self, other: &[Run]) -> Result<(), AllocError> {
        let (Chunk::Runs(own, _), room) = (self.chunk(), &mut [MaybeUninit::uninit(); SHORT_RUNS])
        else {
            bug()
        };
        let (new, len) = unite_short(own, other, room);
        match self {
            _ if new.len() <= FEW_RUNS || runs_size(new.len()) >= plain_size(len) => {
                *self = Self::from_runs(new, len)?
            }
            Self::Runs { last, runs, .. } if new.len() <= runs.capacity() => {
                runs.splice_with(0..runs.len(), new.len(), 0, |index| new[index])?;
                *last = last_of(len);
                self.give_back();
            }
            _ => {
                let runs = Payload::with_room(new, new.len().next_multiple_of(8))?;
                *self = Self::Runs { spare: 0, last: last_of(len), runs }
            }
        }
        Ok(())
    }

    /// Stores a result that is neither operand.
    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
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
