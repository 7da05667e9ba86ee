//! A range over the user's own column, as a leaf that is asked last.
//!
//! An `All` that has a column beneath it first works through its other operands. The rows that those
//! leave are the *candidates*, and a column is asked only about them, however deep it lies: every operator
//! works row by row, so its result is right among the candidates, and the `All` drops the rest. A few
//! rows are fetched one by one. Many are compared 64 at a time, skipping words that have none.
//!
//! All of this is reached through a [`ColumnType`], so a program that has no column does not link it.

use core::ops::{Range, RangeBounds};
use core::{mem, ptr};

use bytemuck::cast_slice;

use super::evaluate::{Evaluator, Fallible, Goal};
use super::expression::{Expression, Step};
use super::number::{Number, window};
use super::partial::Partial;
use super::plan::{Kind, Nodes, Plan};
use crate::arch::column::{Lane, Window, matches};
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Operator, Uninit, Writer, prefetch_from};
use crate::bulk::sets::smallest_first;
use crate::chunk::Chunk;
use crate::container::Container;
use crate::dispatch::Cpu;
use crate::memory::{AllocError, Payload, Scratch};

type Fetch = for<'r> fn(&[u8], Window, &[Le16], &'r mut Uninit<Le16>) -> &'r [Le16];

/// Runs of more rows than this are scanned, which has a fixed cost for the bitset.
const FETCHED_RUN_ROWS: u32 = 512;

/// While one row of a wide column is tested, the one this many further on is asked for.
const ROWS_AHEAD: usize = 48;

/// The code for one type of number.
pub struct ColumnType {
    size: usize,
    scan: fn(&[u8], Window, &mut Block),
    count: fn(&[u8], Window, &[Le16]) -> u32,
    fetch: Fetch,
    pub contains: fn(&Column<'_>, u64) -> bool,
    pub filter: for<'a> fn(&Column<'_>, u64, Partial<'a>, Goal, &mut Scratch) -> Fallible<'a>,
    pub adopt: for<'a> fn(&mut Plan<'a>, Column<'a>) -> Result<Kind<'a>, AllocError>,
    pub mark: fn(&mut Plan<'_>),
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
            count: count::<T, FLOAT>,
            fetch: fetch::<T, FLOAT>,
            filter: |column, key, rows, goal, scratch| column.filter(key, rows, goal, scratch),
            adopt: |plan, column| plan.adopt(column),
            mark: |plan| plan.mark_columns(),
            contains: |column, row| column.contains(row),
            evaluate: |evaluator, index, goal, scratch| {
                evaluator.evaluate_with_columns(index, goal, scratch)
            },
        }
    }
}

/// Calls `visit` with each row that the column has, and whether it matches. Nothing branches on that,
/// so many cache misses overlap.
#[inline(always)]
fn for_each_row<T: Lane, const FLOAT: bool>(
    bytes: &[u8],
    window: Window,
    rows: &[Le16],
    mut visit: impl FnMut(Le16, bool),
) {
    let values: &[T] = cast_slice(bytes);
    let mut test = |row: Le16, value: &T| visit(row, matches::<T, FLOAT>(*value, window));
    match values.first_chunk::<{ CHUNK_VALUES as usize }>() {
        Some(whole) if FAST_PATHS => {
            let at = |row: &Le16| &whole[usize::from(row.get())];
            let ahead = rows
                .get(ROWS_AHEAD..)
                .filter(|ahead| size_of::<T>() >= 4 && ahead.len() > ROWS_AHEAD)
                .unwrap_or_default();
            let (rows, last) = rows.split_at(ahead.len());
            for (row, ahead) in rows.iter().zip(ahead) {
                prefetch_from::<1>(ptr::from_ref(at(ahead)).cast());
                test(*row, at(row));
            }
            last.iter().for_each(|row| test(*row, at(row)));
        }
        _ => rows
            .iter()
            .for_each(|&row| _ = values.get(usize::from(row.get())).map(|value| test(row, value))),
    }
}

fn count<T: Lane, const FLOAT: bool>(bytes: &[u8], window: Window, rows: &[Le16]) -> u32 {
    let mut count = 0;
    for_each_row::<T, FLOAT>(bytes, window, rows, |_, is_match| count += u32::from(is_match));
    count
}

fn fetch<'r, T: Lane, const FLOAT: bool>(
    bytes: &[u8],
    window: Window,
    rows: &[Le16],
    room: &'r mut Uninit<Le16>,
) -> &'r [Le16] {
    let mut kept = Writer::new(room);
    for_each_row::<T, FLOAT>(bytes, window, rows, |row, is_match| kept.push_if(is_match, row));
    kept.finish()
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
    // Floats from zero up sort as their bits do, and no other has bits among theirs.
    let of = if T::IS_FLOAT && (window.first as i64) < 0 {
        &const { ColumnType::of::<T::Lane, true>() }
    } else {
        &const { ColumnType::of::<T::Lane, false>() }
    };
    let mut expression = Expression::leaf(Step::Window(window));
    expression.push(Step::Numbers(cast_slice(column)));
    expression.push(Step::Matching(of));
    expression
}

impl Column<'_> {
    /// The numbers of a chunk's rows, as far as the column goes.
    fn at(&self, key: u64) -> &[u8] {
        let start = usize::try_from((key << 16).saturating_mul(self.of.size as u64)).ok();
        // Even an empty slice must be aligned for the numbers.
        let rest = &self.bytes[start.unwrap_or(usize::MAX).min(self.bytes.len())..];
        &rest[..rest.len().min(CHUNK_VALUES as usize * self.of.size)]
    }

    fn contains(&self, row: u64) -> bool {
        (self.of.count)(self.at(row >> 16), self.window, &[Le16::new(row as u16)]) > 0
    }

    /// Those of a chunk's `rows` that match.
    fn filter<'a>(
        &self,
        key: u64,
        mut rows: Partial<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        if self.at(key).is_empty() {
            return Ok(Partial::default());
        } else if let Chunk::Runs(_, ..=FETCHED_RUN_ROWS) = rows.chunk() {
            let mut listed = Container::copy_of(rows.chunk())?;
            listed.remove_runs()?;
            rows = Partial::Owned(listed);
        }
        match (rows.chunk(), goal) {
            (Chunk::Array(rows), Goal::Count) => {
                return Ok(Partial::Count((self.of.count)(self.at(key), self.window, rows)));
            }
            (Chunk::Array(rows), Goal::Values) => {
                let kept =
                    (self.of.fetch)(self.at(key), self.window, rows, scratch.room(rows.len())?);
                return Container::copy_of(Chunk::Array(kept)).map(Partial::Owned);
            }
            _ => {}
        }
        let mut bits = rows.into_bits()?;
        (self.of.scan)(self.at(key), self.window, bits.block_mut()?);
        Ok(Partial::Bits(bits, None))
    }
}

impl<'a> Plan<'a> {
    fn adopt(&mut self, column: Column<'a>) -> Result<Kind<'a>, AllocError> {
        let (first, last) = self.as_seen(0, (column.bytes.len() / column.of.size - 1) as u64);
        let kind = Kind::Column { column: self.columns.len(), first, last };
        self.columns.push(column).map(|()| kind)
    }

    fn mark_columns(&mut self) {
        self.mark_beneath(0);
        (0..self.cuts.len()).for_each(|cut| _ = self.mark_beneath(self.cuts[cut].root));
    }

    /// Sets `has_column` for a node and all beneath it, and returns that of the node.
    fn mark_beneath(&mut self, index: usize) -> bool {
        let kind = self.nodes[index].kind;
        let lists = match kind {
            Kind::All { required, excluded } => [required, excluded],
            Kind::Merge(_, children)
            | Kind::AtLeast { parts: children, .. }
            | Kind::Queue { members: children, .. } => [children, Nodes::NONE],
            _ => [Nodes::NONE; 2],
        };
        let children = lists.into_iter().flat_map(Nodes::indexes);
        let found = children.fold(matches!(kind, Kind::Column { .. }), |found, child| {
            self.mark_beneath(child) | found
        });
        self.nodes[index].has_column = found;
        found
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
