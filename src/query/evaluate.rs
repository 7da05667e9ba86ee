//! Works through a whole plan, one chunk at a time.
//!
//! The plan finds the next key that may have values. Each node then stacks those of its children that
//! have the key, and combines them in an accumulator. An `All` goes from its smallest operand to its
//! largest, subtracts what is excluded, and stops once nothing is left, so the payloads of the rest are
//! never read. Where its result so far is a short array, a union that it meets is not built: the values
//! are looked up in each operand. When only a count is wanted, the last step of the root builds nothing.
//!
//! Evaluation recurses into children, to a depth that the plan bounds.

use core::mem;
use core::ops::Range;

use super::costs;
use super::expression::Expression;
use super::plan::{Kind, LongList, Node, Nodes, POOLS, Plan};
use super::search::clip;
use crate::arch::facing::{BACK, FRONT};
use crate::arch::sort::sort_by_key;
use crate::arch::{CHUNK_VALUES, Operator};
use crate::chunk::{Chunk, PREFETCH_BYTES};
use crate::container::{Accumulator, Container, Goal, Threshold};
use crate::many::Cursor;
use crate::memory::{AllocError, List, Scratch};

pub type Fallible<T = ()> = Result<T, AllocError>;

/// After a chunk of this many values, the set's next chunk is probably worth loading ahead.
const WORTH_PREFETCHING: u32 = 64;

/// An excluded operand of this many values may take much away. If there is one, the largest go first.
/// Unsorted, intersecting a few values with a union of 20 sets of census-income takes 1.3 to 1.5 times as long.
const WORTH_ORDERING: u32 = 2000;

/// The stack is first given room for this many, which spares most queries a second allocation.
const FIRST_STACK: usize = 32;

/// A node that has the key at hand.
#[derive(Clone, Copy, Default)]
pub struct Operand {
    /// At most how many values it has there.
    pub size: u32,
    pub node: u32,
}

/// The evaluation of a query, which only moves forwards.
#[derive(Default)]
pub struct Evaluator<'a> {
    pub plan: Plan<'a>,
    key: u64,
    /// The operands at this key of the nodes that are under way.
    pub stack: List<Operand>,
    /// The rows that a column need be asked about, unless that is all of them.
    pub candidates: Option<Accumulator<'a>>,
    /// The results of the plan's cuts, until they are used.
    cut_results: List<Accumulator<'a>>,
    threshold: Threshold,
}

impl<'a> Evaluator<'a> {
    /// Plans a query, in an evaluator that is new. One that was moved afterwards would stall the CPU.
    #[inline]
    pub fn start(&mut self, expression: &Expression<'a>, is_falling: bool) -> Fallible {
        self.plan.is_falling = is_falling;
        self.plan.fill(expression.steps()?)
    }

    /// The first keys from `from` on that have values, all of them the same, which it leaves in `result`.
    /// Several keys come at once only if their chunks are full, and a range or runs have made them so.
    #[cfg_attr(for_speed, inline(always))]
    pub fn next(
        &mut self,
        mut from: u64,
        result: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<Option<Range<u64>>> {
        while let Some(key) = self.plan.next_key(from) {
            self.key = key;
            self.stack.truncate(0);
            if !self.plan.cuts.is_empty() {
                self.evaluate_cuts(scratch)?;
            }
            self.evaluate(0, result, goal, scratch)?;
            let len = result.len();
            from = if len % CHUNK_VALUES == 0 { self.plan.horizon(key) } else { key + 1 };
            if len > 0 {
                return Ok(Some(key..from));
            }
        }
        Ok(None)
    }

    /// As `next`, with the values as a container.
    pub fn next_container(
        &mut self,
        from: u64,
        scratch: &mut Scratch,
    ) -> Fallible<Option<(Range<u64>, Container)>> {
        let mut result = Accumulator::default();
        let Some(keys) = self.next(from, &mut result, Goal::Values, scratch)? else {
            return Ok(None);
        };
        Ok(Some((keys, mem::take(result.make_owned(|node| self.cursor(node).container())?))))
    }

    /// The cursor of a node that has lent its chunk.
    #[inline]
    pub fn cursor(&self, node: usize) -> &Cursor<'a> {
        let Kind::Set(cursor) = &self.plan.nodes[node].kind else { unreachable!("only sets lend") };
        cursor
    }

    #[inline(never)]
    fn evaluate_cuts(&mut self, scratch: &mut Scratch) -> Fallible {
        self.cut_results.truncate(0);
        self.cut_results.extend(self.plan.cuts.iter().map(|_| Accumulator::default()))?;
        for cut in (0..self.plan.cuts.len()).rev() {
            let (root, mut result) = (self.plan.cuts[cut].root, Accumulator::default());
            if self.plan.nodes[root].next.key == self.key {
                self.evaluate(root, &mut result, Goal::Values, scratch)?;
                self.cut_results[cut] = result;
            }
        }
        Ok(())
    }

    /// Moves `nodes` to this key, stacks those that may have it, and returns where. Excluded nodes are
    /// moved only here, to keys that have something to be taken from.
    #[cfg_attr(for_speed, inline(always))]
    pub fn gather<const MOVES: bool>(&mut self, nodes: Nodes) -> Fallible<Range<usize>> {
        let (start, key) = (self.stack.len(), self.key);
        if MOVES {
            nodes.indexes().for_each(|index| _ = self.plan.advance(index, key));
        }
        let listed = &self.plan.nodes[nodes.indexes()];
        if let [Node { kind: Kind::LongList(list), next, .. }] = *listed {
            if next.key == key {
                self.gather_members(list, nodes.indexes().start)?;
            }
            return Ok(start..self.stack.len());
        }
        // Whether a sparse set has the key is a coin toss, so every node is written.
        self.stack.reserve(listed.len().max(FIRST_STACK))?;
        self.stack.append_with(|stack| {
            for (index, node) in nodes.indexes().zip(listed) {
                stack.push_if(
                    node.next.key == key,
                    Operand { size: node.next.size, node: index as u32 },
                );
            }
        });
        Ok(start..self.stack.len())
    }

    /// The list's own `node` is stacked first, if it has to stand for members that are parked.
    #[inline(never)]
    fn gather_members(&mut self, list: usize, node: usize) -> Fallible {
        let LongList { members, ref queue, parked, cancels } = self.plan.long_lists[list];
        if (if cancels { parked % 2 } else { parked }) > 0 {
            self.stack.push(Operand { size: CHUNK_VALUES, node: node as u32 })?;
        }
        let nodes = queue.group().map(|member| members.indexes().start + member);
        let operand = |node: usize| {
            // The sets of a long list lie far apart, and would each be waited for in turn.
            if let Kind::Set(cursor) = &self.plan.nodes[node].kind {
                cursor.owned_slot().inspect(|(set, index)| set.prefetch(*index));
            }
            Operand { size: self.plan.nodes[node].next.size, node: node as u32 }
        };
        if queue.key() == self.key { self.stack.extend(nodes.map(operand)) } else { Ok(()) }
    }

    /// The key at hand, not mirrored.
    #[inline]
    pub fn real_key(&self) -> u64 {
        self.plan.as_seen(self.key << 16, self.key << 16).0 >> 16
    }

    #[inline]
    pub fn operand(&self, at: usize) -> usize {
        self.stack[at].node as usize
    }

    /// The chunks of stacked operands, for those that are chunked sets.
    #[inline]
    fn chunks(&self, operands: Range<usize>) -> impl ExactSizeIterator<Item = Option<Chunk<'a>>> {
        operands.map(|at| match &self.plan.nodes[self.operand(at)].kind {
            Kind::Set(cursor) if !cursor.is_sparse() => Some(cursor.unchecked_chunk()),
            _ => None,
        })
    }

    /// Replaces `result` with the values of a node that is settled at this key.
    #[cfg_attr(for_speed, inline(always))]
    pub fn evaluate(
        &mut self,
        index: usize,
        result: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        let Node { kind, next, .. } = &self.plan.nodes[index];
        debug_assert!(next.key == self.key && next.size > 0, "the node is settled");
        match kind {
            Kind::Set(_) => self.lend(index, result),
            _ => self.evaluate_inner(index, result, goal, scratch),
        }
    }

    /// The same for a node that is a set.
    #[inline(always)]
    fn lend<'p>(&self, index: usize, result: &mut Accumulator<'p>) -> Fallible
    where
        'a: 'p,
    {
        if self.plan.nodes[index].next.size >= WORTH_PREFETCHING {
            self.cursor(index).prefetch_next(PREFETCH_BYTES);
        }
        self.cursor(index).lend_to(result, index)
    }

    #[inline(never)]
    fn evaluate_inner(
        &mut self,
        index: usize,
        result: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        let depth = self.stack.len();
        match self.plan.nodes[index].kind {
            Kind::All { required, excluded } if self.plan.nodes[index].has_column => {
                self.all_with_columns(required, excluded, result, goal, scratch)?
            }
            Kind::Column(..) => {
                *result = self.every_candidate()?;
                self.narrow(Operator::And, index, result, goal, scratch)?
            }
            Kind::All { required, excluded } => {
                self.all(required, excluded, result, goal, scratch)?
            }
            Kind::Merge(operator, children) => {
                let operands = self.gather::<false>(children)?;
                self.merge(operator, operands, result, goal, scratch)?
            }
            Kind::AtLeast(k, children) => {
                *result = Accumulator::Owned(self.at_least(k, children, scratch)?)
            }
            Kind::Range(first, last) => {
                let (first, last) = self.plan.as_seen(first, last);
                let (start, end) = clip(self.real_key(), first, last);
                *result = Accumulator::Owned(Container::range(start, end))
            }
            Kind::LongList(_) => *result = Accumulator::Owned(Container::range(0, CHUNK_VALUES)),
            Kind::Pool(pool) if POOLS => {
                *result = Accumulator::Owned(match self.plan.is_falling {
                    true => self.plan.pools[pool].container::<BACK>(self.key),
                    false => self.plan.pools[pool].container::<FRONT>(self.key),
                }?)
            }
            Kind::Cut(cut) => *result = mem::take(&mut self.cut_results[cut]),
            _ => unreachable!("the node has no key"),
        }
        self.stack.truncate(depth);
        Ok(())
    }

    /// `result operator= node`.
    #[cfg_attr(for_speed, inline(always))]
    fn step<'p>(
        &mut self,
        operator: Operator,
        index: usize,
        result: &mut Accumulator<'p>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible
    where
        'a: 'p,
    {
        if let Kind::Set(_) = self.plan.nodes[index].kind {
            let other = &mut Accumulator::default();
            self.lend(index, other)?;
            return result.step(operator, other, goal, scratch);
        }
        self.step_inner(operator, index, result, goal, scratch)
    }

    #[inline(never)]
    fn step_inner<'p>(
        &mut self,
        operator: Operator,
        index: usize,
        result: &mut Accumulator<'p>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible
    where
        'a: 'p,
    {
        let mut other = Accumulator::default();
        match self.plan.nodes[index].kind {
            Kind::Merge(Operator::Or, children) if operator == Operator::And => {
                let operands = self.gather::<false>(children)?;
                if operands.len() > 1 && self.favours_probing(result, operands.clone()) {
                    return self.probe(operands, result, goal, scratch);
                }
                self.merge(Operator::Or, operands, &mut other, Goal::Values, scratch)?
            }
            _ => self.evaluate_inner(index, &mut other, Goal::Values, scratch)?,
        }
        result.step(operator, &mut { other }, goal, scratch)
    }

    /// No step is larger than the first operand, and small ones are the likeliest to leave nothing.
    #[inline(always)]
    fn all(
        &mut self,
        required: Nodes,
        excluded: Nodes,
        result: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        let excludes = !excluded.indexes().is_empty();
        let Range { start, end } = required.indexes();
        let size = |index: usize| self.plan.nodes[index].next.size;
        if end - start <= 2 {
            let swaps = usize::from(size(end - 1) < size(start));
            self.evaluate(start + swaps, result, Goal::Values, scratch)?;
            if end - start == 2 && !result.is_empty() {
                self.step(
                    Operator::And,
                    end - 1 - swaps,
                    result,
                    goal.of_step(!excludes),
                    scratch,
                )?;
            }
        } else {
            let required = self.gather::<false>(required)?;
            sort_by_key(&mut self.stack[required.clone()], |operand| operand.size);
            self.intersect(required, result, goal.of_step(!excludes), scratch)?;
        }
        if !excludes || result.is_empty() {
            return Ok(());
        }
        let excluded = self.gather::<true>(excluded)?;
        if excluded.is_empty() { Ok(()) } else { self.subtract(excluded, result, goal, scratch) }
    }

    /// The intersection of stacked operands, of which there is at least one, in their order.
    #[inline]
    pub fn intersect(
        &mut self,
        operands: Range<usize>,
        result: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        self.evaluate(self.operand(operands.start), result, Goal::Values, scratch)?;
        self.narrow_by_each(Operator::And, operands.start + 1..operands.end, result, goal, scratch)
    }

    /// Applies `And` or `AndNot` with each stacked operand, until nothing is left.
    fn narrow_by_each<'p>(
        &mut self,
        operator: Operator,
        operands: Range<usize>,
        result: &mut Accumulator<'p>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible
    where
        'a: 'p,
    {
        let is_large = |operand: &Operand| operand.size >= WORTH_ORDERING;
        if operator == Operator::AndNot && self.stack[operands.clone()].iter().any(is_large) {
            sort_by_key(&mut self.stack[operands.clone()], |operand| !operand.size);
        }
        for at in operands.clone() {
            if result.is_empty() {
                break;
            }
            self.step(
                operator,
                self.operand(at),
                result,
                goal.of_step(at + 1 == operands.end),
                scratch,
            )?;
        }
        Ok(())
    }

    /// Whether looking an array's values up in each operand costs less than uniting those first.
    fn favours_probing(&self, result: &Accumulator<'_>, operands: Range<usize>) -> bool {
        matches!(result.chunk(), Chunk::Array(values) if costs::favours_probing(values.len(), self.chunks(operands)))
    }

    /// Keeps the values of `result` that any operand has: those that are not left after each operand
    /// has been taken away.
    fn probe(
        &mut self,
        operands: Range<usize>,
        result: &mut Accumulator<'_>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        let (len, mut missing) = (result.len(), Accumulator::Borrowed(result.chunk(), None));
        self.narrow_by_each(Operator::AndNot, operands, &mut missing, goal, scratch)?;
        let found = len - missing.len();
        if found == 0 || goal == Goal::Count {
            drop(missing);
            *result = Accumulator::Count(found);
        } else if found < len {
            let missing = mem::take({ missing }.make_owned(|node| self.cursor(node).container())?);
            result.apply(Operator::AndNot, &mut Accumulator::Owned(missing), scratch)?;
        }
        Ok(())
    }

    /// Takes stacked operands away from `result`, one by one or united, whichever costs less.
    pub fn subtract(
        &mut self,
        operands: Range<usize>,
        result: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        match result.chunk() {
            _ if operands.len() <= 1 => {}
            Chunk::Array(_) if !self.favours_probing(result, operands.clone()) => {
                let mut union = Accumulator::default();
                self.merge(Operator::Or, operands, &mut union, Goal::Values, scratch)?;
                return result.step(Operator::AndNot, &mut union, goal, scratch);
            }
            Chunk::Runs(runs, _)
                if costs::favours_bitset(runs.len(), self.chunks(operands.clone())) =>
            {
                *result = Accumulator::Bits(result.take_bits()?, None);
            }
            _ => {}
        }
        self.narrow_by_each(Operator::AndNot, operands, result, goal, scratch)
    }

    /// The `Or` or `Xor` of stacked operands. There are none where parked members have cancelled out.
    fn merge(
        &mut self,
        operator: Operator,
        operands: Range<usize>,
        result: &mut Accumulator<'a>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible {
        if operands.is_empty() {
            *result = Accumulator::default();
            return Ok(());
        }
        self.evaluate(
            self.operand(operands.start),
            result,
            goal.of_step(operands.len() == 1),
            scratch,
        )?;
        let other = &mut Accumulator::default();
        for at in operands.start + 1..operands.end {
            self.evaluate(self.operand(at), other, Goal::Values, scratch)?;
            if goal == Goal::Count && operands.len() == 2 {
                result.count(operator, other);
            } else if result.merge(operator, other, operands.end - at - 1, scratch)? {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn at_least(
        &mut self,
        mut k: usize,
        children: Nodes,
        scratch: &mut Scratch,
    ) -> Fallible<Container> {
        if let Kind::LongList(list) = self.plan.nodes[children.indexes().start].kind {
            // One operand stands for all the parked members.
            k -= self.plan.long_lists[list].parked.saturating_sub(1).min(k - 1);
        }
        let (operands, mut parts) = (self.gather::<false>(children)?, List::new());
        for at in operands.clone() {
            if parts.len() + (operands.end - at) < k {
                return Ok(Container::EMPTY);
            }
            let mut part = Accumulator::default();
            self.evaluate(self.operand(at), &mut part, Goal::Values, scratch)?;
            // This also counts a bitset, as the threshold needs.
            if let 1.. = part.len() {
                parts.push(part)?;
            }
        }
        self.threshold.apply(k, parts.iter().map(Accumulator::chunk), scratch)
    }
}

/// Only the plan has anything that outlasts a chunk.
impl Clone for Evaluator<'_> {
    fn clone(&self) -> Self {
        Self { plan: self.plan.clone(), ..Self::default() }
    }
}
