//! Asks a query's columns last, and only about the rows that its sets have left.
//!
//! An `All` that has a column beneath it first works through its other operands. The rows that those
//! leave are the *candidates*, and a column is asked only about them, however deep it lies: every operator
//! works row by row, so its result is right among the candidates, and the `All` drops the rest.

use core::mem;
use core::ops::Range;

use super::evaluate::{Evaluator, Fallible, Operand};
use super::plan::{Kind, Nodes};
use crate::arch::sort::sort_by_key;
use crate::arch::{CHUNK_VALUES, Le64, Operator};
use crate::container::{Accumulator, Goal};
use crate::memory::{Payload, Scratch};

impl<'a> Evaluator<'a> {
    pub fn every_candidate(&self) -> Fallible<Accumulator<'a>> {
        match &self.candidates {
            Some(candidates) => candidates.copy(),
            // As a bitset, so that no runs come of it.
            None => {
                let mut bits = Payload::zeroed_block()?;
                bits.block_mut()?.fill(Le64::new(u64::MAX));
                Ok(Accumulator::Bits(bits, Some(CHUNK_VALUES)))
            }
        }
    }

    /// Sorts stacked operands, and divides them into those that have no column and those that have.
    fn put_columns_last(&mut self, operands: Range<usize>) -> [Range<usize>; 2] {
        let (stacked, nodes) = (&mut self.stack[operands.clone()], &self.plan.nodes);
        sort_by_key(stacked, |operand| (nodes[operand.node as usize].has_column, operand.size));
        let middle = operands.start
            + stacked.partition_point(|operand| !nodes[operand.node as usize].has_column);
        [operands.start..middle, middle..operands.end]
    }

    #[inline(never)]
    pub fn all_with_columns(
        &mut self,
        required: Nodes,
        excluded: Nodes,
        rows: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        let required = self.gather::<false>(required)?;
        let [sets, required] = self.put_columns_last(required);
        if sets.is_empty() {
            *rows = self.every_candidate()?;
        } else {
            self.intersect(sets, rows, Goal::Values, scratch)?;
            if let Some(candidates) = self.candidates.as_ref().filter(|_| !rows.is_empty()) {
                rows.apply(Operator::And, &mut candidates.copy()?, scratch)?;
            }
        }
        let mut others = 0..0;
        if !excluded.indexes().is_empty() && !rows.is_empty() {
            let (excluded, sets) = (self.gather::<true>(excluded)?, &mut (0..0));
            [*sets, others] = self.put_columns_last(excluded);
            self.subtract(sets.clone(), rows, Goal::Values, scratch)?;
        }
        let last = if others.is_empty() { required.end } else { others.end };
        let required = required.map(|at| (Operator::And, at));
        for (operator, at) in required.chain(others.map(|at| (Operator::AndNot, at))) {
            if !rows.is_empty() {
                self.narrow(
                    operator,
                    self.operand(at),
                    rows,
                    goal.of_step(at + 1 == last),
                    scratch,
                )?;
            }
        }
        Ok(())
    }

    /// Does `rows &= node` if the node is a column, or a union of pieces that do not overlap at this key, and
    /// tells whether it is. By way of the union, a column in 16 pieces takes up to twice as long.
    fn narrow_by_pieces(
        &mut self,
        index: usize,
        rows: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<bool> {
        let (key, depth) = (self.real_key(), self.stack.len());
        match self.plan.nodes[index].kind {
            Kind::Column(column, ..) => {
                let column = &self.plan.columns[column];
                let mut only = Some(column);
                return (column.of.filter)(&mut || only.take(), key, rows, goal, scratch)
                    .map(|()| true);
            }
            Kind::Merge(_, pieces) => _ = self.gather::<false>(pieces)?,
            _ => return Ok(false),
        }
        let (plan, stacked) = (&self.plan, &mut self.stack[depth..]);
        let column = |operand: &Operand| match plan.nodes[operand.node as usize].kind {
            Kind::Column(column, ..) => Some(&plan.columns[column]),
            _ => None,
        };
        sort_by_key(stacked, |operand| column(operand).map(|column| column.first_row));
        let are_apart = |a: &Operand, b: &Operand| {
            column(a).zip(column(b)).is_some_and(|(a, b)| a.last_row() < b.first_row)
        };
        let first = stacked.first().and_then(column).filter(|_| stacked.is_sorted_by(are_apart));
        let outcome = first.map(|first| {
            let mut rest = stacked.iter();
            (first.of.filter)(&mut || column(rest.next()?), key, rows, goal, scratch)
        });
        self.stack.truncate(depth);
        outcome.transpose().map(|done| done.is_some())
    }

    /// `rows operator= node`, where the node has a column.
    pub fn narrow(
        &mut self,
        operator: Operator,
        index: usize,
        rows: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        if operator == Operator::And && self.narrow_by_pieces(index, rows, goal, scratch)? {
            return Ok(());
        }
        let (outer, other) =
            (self.candidates.replace(mem::take(rows)), &mut Accumulator::default());
        let outcome = self.evaluate(index, other, Goal::Values, scratch);
        *rows = mem::replace(&mut self.candidates, outer).unwrap_or_default();
        outcome.and_then(|()| rows.step(operator, other, goal, scratch))
    }
}
