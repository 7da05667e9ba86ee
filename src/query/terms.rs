//! Recognizes a short query that is a union of terms, each of which intersects owned 32-bit sets and
//! columns, and subtracts other such sets.
//!
//! It takes one pass over the steps, and keeps what it learns in words that have a bit for each step.

use core::iter;

use super::expression::{Connective, Step, Steps};
use super::leaf::Leaf;
use crate::RoaringBitmap;
use crate::arch::Operator;

/// Each set is a step, and so is each operator between two.
pub const MAX_SETS: usize = u64::BITS as usize / 2;

/// Some of a query's terms, which are neighbours.
#[derive(Clone, Copy)]
pub struct Terms<'s, 'a> {
    pub steps: Steps<'s, 'a>,
    /// The first step of each.
    starts: u64,
    required: u64,
    excluded: u64,
    columns: u64,
}

#[inline(always)]
fn indexes(mut bits: u64) -> impl Iterator<Item = usize> {
    iter::from_fn(move || {
        let index = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(index)
    })
}

impl<'s, 'a> Terms<'s, 'a> {
    #[inline]
    pub fn of(steps: Steps<'s, 'a>) -> Option<Self> {
        // `operands` has the first step of each operand that waits for its operator.
        let (mut sets, mut columns, mut excluded, mut starts, mut operands) = (0, 0, 0, 0u64, 0u64);
        if steps.root() >= u64::BITS as usize {
            return None;
        }
        for (index, step) in steps.all().iter().enumerate() {
            let bit = 1 << index;
            match *step {
                Step::Set(Leaf::Bitmap(_)) => {
                    (sets, starts, operands) = (sets | bit, starts | bit, operands | bit)
                }
                Step::Window(_) => (starts, operands) = (starts | bit, operands | bit),
                Step::Numbers(_) => {}
                Step::Matching(_) => columns |= bit,
                Step::Pair { connective: Connective::Operator(operator), swapped, second_len } => {
                    let middle = bit >> second_len;
                    operands ^= middle;
                    if operator == Operator::Or {
                        continue;
                    }
                    let start = 1 << operands.ilog2();
                    let (first, second) = (middle - start, bit - middle);
                    let (left, right) = if swapped { (second, first) } else { (first, second) };
                    let is_term = |span: u64| starts & span & span << 1 == 0;
                    match operator {
                        Operator::And if is_term(left) && is_term(right) => {}
                        Operator::AndNot
                            if is_term(left) && (sets & !starts | columns) & right == 0 =>
                        {
                            excluded |= right
                        }
                        _ => return None,
                    }
                    starts = starts & !(first | second) | start;
                }
                _ => return None,
            }
        }
        Some(Self { steps, starts, required: sets & !excluded, excluded: sets & excluded, columns })
    }

    #[inline]
    pub fn is_single(self) -> bool {
        self.starts.is_power_of_two()
    }

    /// Whether each term is one set.
    #[inline]
    pub fn are_sets(self) -> bool {
        self.starts == self.required && self.excluded | self.columns == 0
    }

    #[inline]
    pub fn subtracts(self) -> bool {
        self.excluded != 0
    }

    #[inline]
    pub fn has_columns(self) -> bool {
        self.columns != 0
    }

    /// Each term by itself.
    #[inline]
    pub fn each(self) -> impl Iterator<Item = Self> {
        let mut starts = self.starts;
        iter::from_fn(move || {
            let start = Some(starts & starts.wrapping_neg()).filter(|&start| start != 0)?;
            starts ^= start;
            let span = (starts & starts.wrapping_neg()).wrapping_sub(start);
            let Self { steps, required, excluded, columns, .. } = self;
            Some(Self {
                steps,
                starts: start,
                required: required & span,
                excluded: excluded & span,
                columns: columns & span,
            })
        })
    }

    #[inline(always)]
    fn sets(self, bits: u64) -> impl Iterator<Item = &'a RoaringBitmap> + use<'s, 'a> {
        indexes(bits).map(move |index| match *self.steps.step(index) {
            Step::Set(Leaf::Bitmap(set)) => set,
            _ => unreachable!(),
        })
    }

    #[inline(always)]
    pub fn required(self) -> impl Iterator<Item = &'a RoaringBitmap> + use<'s, 'a> {
        self.sets(self.required)
    }

    #[inline(always)]
    pub fn excluded(self) -> impl Iterator<Item = &'a RoaringBitmap> + use<'s, 'a> {
        self.sets(self.excluded)
    }

    /// The last step of each column.
    #[inline(always)]
    pub fn columns(self) -> impl Iterator<Item = usize> + use<> {
        indexes(self.columns)
    }
}
