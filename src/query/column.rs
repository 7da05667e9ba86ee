//! A range over the user's own column, as a leaf that is asked last.
//!
//! An `All` that has a column beneath it first works through its other operands. The rows that those
//! leave are the *candidates*, and a column is asked only about them, however deep it lies: every operator
//! works row by row, so its result is right among the candidates, and the `All` drops the rest. A few
//! rows are fetched one by one. Many are compared 64 at a time, skipping words that have none.
//!
//! All of this is reached through a [`ColumnType`], so a program that has no column does not link it.

use core::mem;
use core::ops::{Range, RangeBounds};

use bytemuck::cast_slice;

use super::evaluate::{Evaluator, Goal};
use super::expression::{Expression, Step};
use super::number::{Number, window};
use super::partial::Partial;
use super::plan::{Kind, Nodes};
use crate::arch::column::{Lane, Window, matches};
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Operator, Writer};
use crate::bulk::sets::smallest_first;
use crate::chunk::Chunk;
use crate::container::Container;
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

type Fallible<'a> = Result<Partial<'a>, AllocError>;

/// Runs of more rows than this are scanned, which has a fixed cost for the bitset.
const FETCHED_RUN_ROWS: u32 = 512;

/// The code for one type of number.
pub struct ColumnType {
    size: usize,
    scan: fn(&[u8], Window, &mut Block),
    fetch: fn(&[u8], Window, Chunk<'_>, &mut Writer<'_, Le16>),
    pub contains: fn(&Column<'_>, u64) -> bool,
    /// Evaluates a column, or an `All` that has one beneath it.
    pub evaluate: for<'a> fn(&mut Evaluator<'a>, usize, Goal, &mut Scratch) -> Fallible<'a>,
}

impl ColumnType {
    const fn of<T: Lane, const FLOAT: bool>() -> Self {
        Self {
            size: size_of::<T>(),
            scan: |bytes, window, bits| {
                Cpu::active().keep_matching::<T, FLOAT>(cast_slice(bytes), window, bits)
            },
            fetch: fetch::<T, FLOAT>,
            contains: |column, row| column.contains(row),
            evaluate: |evaluator, index, goal, scratch| {
                evaluator.evaluate_with_columns(index, goal, scratch)
            },
        }
    }
}

/// It does not branch on what it loads, so many cache misses overlap.
fn fetch<T: Lane, const FLOAT: bool>(
    bytes: &[u8],
    window: Window,
    rows: Chunk<'_>,
    out: &mut Writer<'_, Le16>,
) {
    let (values, mut kept) = (cast_slice::<u8, T>(bytes), mem::replace(out, Writer::new(&mut [])));
    rows.for_each_value(|row| {
        if let Some(&value) = values.get(row as usize) {
            kept.push_if(matches::<T, FLOAT>(value, window), Le16::new(row as u16));
        }
    });
    *out = kept;
}

#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub of: &'static ColumnType,
    /// Not empty.
    pub bytes: &'a [u8],
    pub window: Window,
}

#[track_caller]
pub fn matching<T: Number>(column: &[T], bounds: impl RangeBounds<T>) -> Expression<'_> {
    assert!(
        column.len() as u64 <= 1 << 32,
        "a column has at most 2^32 rows, but this one has {}",
        column.len()
    );
    let Some(window) = window(bounds).filter(|_| !column.is_empty()) else {
        return Expression::leaf(Step::Nothing);
    };
    let of = &const {
        if T::IS_FLOAT {
            ColumnType::of::<T::Lane, true>()
        } else {
            ColumnType::of::<T::Lane, false>()
        }
    };
    let mut expression = Expression::leaf(Step::Window(window));
    expression.push(Step::Numbers(cast_slice(column)));
    expression.push(Step::Matching(of));
    expression
}

impl Column<'_> {
    #[inline]
    pub fn last_row(&self) -> u64 {
        ((self.bytes.len() >> self.of.size.trailing_zeros()) - 1) as u64
    }

    /// The numbers of a chunk's rows, as far as the column goes.
    fn at(&self, key: u64) -> &[u8] {
        let start = usize::try_from((key << 16).saturating_mul(self.of.size as u64)).ok();
        let rest = start.and_then(|start| self.bytes.get(start..)).unwrap_or_default();
        &rest[..rest.len().min(CHUNK_VALUES as usize * self.of.size)]
    }

    fn contains(&self, row: u64) -> bool {
        let (low, mut room) = ([Le16::new(row as u16)], [Le16::new(0)]);
        let mut kept = Writer::over(&mut room);
        (self.of.fetch)(self.at(row >> 16), self.window, Chunk::Array(&low), &mut kept);
        kept.is_full()
    }

    /// Those of a chunk's `rows` that match.
    fn filter<'a>(
        &self,
        key: u64,
        rows: Partial<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        if let few @ (Chunk::Array(_) | Chunk::Runs(_, ..=FETCHED_RUN_ROWS)) = rows.chunk() {
            let mut kept = Writer::new(scratch.room(few.len() as usize)?);
            (self.of.fetch)(self.at(key), self.window, few, &mut kept);
            return match goal {
                Goal::Count => Ok(Partial::Count(kept.len() as u32)),
                Goal::Values => Container::copy_of(Chunk::Array(kept.finish())).map(Partial::Owned),
            };
        }
        let mut bits = rows.into_bits()?;
        (self.of.scan)(self.at(key), self.window, bits.block_mut()?);
        Ok(Partial::Bits(bits, None))
    }
}

impl<'a> Evaluator<'a> {
    fn evaluate_with_columns(
        &mut self,
        index: usize,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        match self.plan.nodes[index].kind {
            Kind::All { required, excluded } => {
                self.all_with_columns(required, excluded, goal, scratch)
            }
            _ => self.narrow(self.every_candidate()?, Operator::And, index, goal, scratch),
        }
    }

    fn every_candidate(&self) -> Fallible<'a> {
        match &self.candidates {
            Some(candidates) => candidates.copy(),
            // As a bitset, so that no runs come of it.
            None => {
                let mut bits = Payload::zeroed_block()?;
                bits.block_mut()?.fill(Le64::new(u64::MAX));
                Ok(Partial::Bits(bits, Some(CHUNK_VALUES)))
            }
        }
    }

    /// Stacks `nodes` with those that have a column last, and tells where those start.
    fn gather_columns_last(&mut self, nodes: Nodes) -> Result<[Range<usize>; 2], AllocError> {
        let operands = self.gather(nodes)?;
        let (stacked, nodes) = (&mut self.stack[operands.clone()], &self.plan.nodes);
        smallest_first(stacked, |operand| (nodes[operand.node as usize].has_column, operand.size));
        let middle = operands.start
            + stacked.partition_point(|operand| !nodes[operand.node as usize].has_column);
        Ok([operands.start..middle, middle..operands.end])
    }

    fn all_with_columns(
        &mut self,
        required: Nodes,
        excluded: Nodes,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        let [sets, required] = self.gather_columns_last(required)?;
        let mut rows = if sets.is_empty() {
            self.every_candidate()?
        } else {
            let mut rows = self.intersect_all(sets, Goal::Values, scratch)?;
            if let Some(candidates) = self.candidates.as_ref().filter(|_| !rows.is_empty()) {
                rows.apply(Operator::And, candidates.copy()?, scratch)?;
            }
            rows
        };
        if rows.is_empty() {
            return Ok(rows);
        }
        self.plan.advance_each(excluded, self.key);
        let [sets, excluded] = self.gather_columns_last(excluded)?;
        self.subtract(&mut rows, sets, Goal::Values, scratch)?;
        let last = if excluded.is_empty() { required.end } else { excluded.end };
        let required = required.map(|at| (Operator::And, at));
        for (operator, at) in required.chain(excluded.map(|at| (Operator::AndNot, at))) {
            if rows.is_empty() {
                break;
            }
            let goal = if at + 1 == last { goal } else { Goal::Values };
            rows = self.narrow(rows, operator, self.operand(at), goal, scratch)?;
        }
        Ok(rows)
    }

    /// `rows operator node`, where the node has a column.
    fn narrow(
        &mut self,
        rows: Partial<'a>,
        operator: Operator,
        index: usize,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        if let (Operator::And, Kind::Column { column, .. }) =
            (operator, self.plan.nodes[index].kind)
        {
            return self.plan.columns[column].filter(self.real_key(), rows, goal, scratch);
        }
        let outer = self.candidates.replace(rows);
        let other = self.evaluate(index, Goal::Values, scratch);
        let mut rows = mem::replace(&mut self.candidates, outer).unwrap_or_default();
        Self::step(&mut rows, operator, other?, goal, scratch).map(|()| rows)
    }
}
