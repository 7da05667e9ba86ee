//! Works through a whole plan, one chunk at a time.
//!
//! The plan finds the next key that may have values. Each node then stacks those of its children that
//! have the key, and combines them in an accumulator. An `All` goes from its smallest operand to its largest, subtracts what is excluded, and
//! stops once nothing is left, so the payloads of the rest are never read. Where its result so far is
//! a short array, a union that it meets is not built: the values are looked up in each operand. When
//! only a count is wanted, the last step of the root counts and builds nothing.
//!
//! Evaluation recurses into children, to a depth that the plan bounds.

use core::mem;
use core::ops::Range;

use super::costs;
use super::expression::Expression;
use super::plan::{Kind, LongList, Node, Nodes, Plan};
use super::search::clip;
use crate::arch::sort::sort_by_key;
use crate::arch::{CHUNK_VALUES, Operator};
use crate::chunk::{Chunk, PREFETCH_BYTES};
use crate::container::{Accumulator, Container, Goal, Threshold};
use crate::memory::{AllocError, List, Scratch};

pub type Fallible<'a> = Result<Accumulator<'a>, AllocError>;

/// A node that has the key at hand.
#[derive(Clone, Copy, Default)]
pub struct Operand {
    /// At most how many values it has there.
    pub size: u32,
    pub node: u32,
}

/// The stack is first given room for this many, which spares most queries a second allocation.
const FIRST_STACK: usize = 32;

/// The evaluation of a query, which only moves forwards.
#[derive(Default)]
pub struct Evaluator<'a> {
    pub plan: Plan<'a>,
    pub key: u64,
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
    pub fn start(
        &mut self,
        expression: &Expression<'a>,
        is_falling: bool,
    ) -> Result<(), AllocError> {
        self.plan.is_falling = is_falling;
        self.plan.fill(expression.steps()?)
    }

    /// The first keys from `from` on that have values, all of them the same, and how many each has.
    pub fn next_count(
        &mut self,
        from: u64,
        scratch: &mut Scratch,
    ) -> Result<Option<(Range<u64>, u32)>, AllocError> {
        Ok(self.next(from, Goal::Count, scratch)?.map(|(keys, mut result)| (keys, result.len())))
    }

    /// As `next_count`, with the values.
    pub fn next_container(
        &mut self,
        from: u64,
        scratch: &mut Scratch,
    ) -> Result<Option<(Range<u64>, Container)>, AllocError> {
        let Some((keys, result)) = self.next(from, Goal::Values, scratch)? else { return Ok(None) };
        let own = |node: usize| match &self.plan.nodes[node].kind {
            Kind::Set(cursor) => cursor.container(),
            _ => unreachable!(),
        };
        result.into_container(own).map(|container| Some((keys, container)))
    }

    #[inline]
    fn next(
        &mut self,
        mut from: u64,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Result<Option<(Range<u64>, Accumulator<'a>)>, AllocError> {
        while let Some(key) = self.plan.next_key(from) {
            self.key = key;
            self.stack.truncate(0);
            if !self.plan.cuts.is_empty() {
                self.evaluate_cuts(scratch)?;
            }
            let mut result = self.evaluate(0, goal, scratch)?;
            let len = result.len();
            from = if len % CHUNK_VALUES == 0 { self.plan.horizon(key) } else { key + 1 };
            if len > 0 {
                return Ok(Some((key..from, result)));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn evaluate_cuts(&mut self, scratch: &mut Scratch) -> Result<(), AllocError> {
        self.cut_results.truncate(0);
        self.cut_results.extend(self.plan.cuts.iter().map(|_| Accumulator::default()))?;
        for cut in (0..self.plan.cuts.len()).rev() {
            let root = self.plan.cuts[cut].root;
            if self.plan.nodes[root].next.key == self.key {
                self.cut_results[cut] = self.evaluate(root, Goal::Values, scratch)?;
            }
        }
        Ok(())
    }

    /// Stacks those of `nodes` that may have this key, and returns where.
    #[cfg_attr(for_speed, inline(always))]
    pub fn gather(&mut self, nodes: Nodes) -> Result<Range<usize>, AllocError> {
        let (start, key) = (self.stack.len(), self.key);
        let listed = &self.plan.nodes[nodes.indexes()];
        if let [Node { kind: Kind::LongList(list), next, .. }] = *listed {
            if next.key == key {
                self.gather_members(list, nodes.indexes().start)?;
            }
            return Ok(start..self.stack.len());
        }
        // Whether a sparse set has the key is a coin toss, so every node is written.
        self.stack.reserve(listed.len().max(FIRST_STACK))?;
        self.stack.fill_to(start + listed.len(), Operand::default())?;
        let mut end = start;
        for (index, node) in nodes.indexes().zip(listed) {
            self.stack[end] = Operand { size: node.next.size, node: index as u32 };
            end += usize::from(node.next.key == key);
        }
        self.stack.truncate(end);
        Ok(start..end)
    }

    /// As `gather`. Excluded nodes are moved only now, to keys that have something to be taken from.
    #[inline]
    pub fn gather_excluded(&mut self, nodes: Nodes) -> Result<Range<usize>, AllocError> {
        nodes.indexes().for_each(|index| _ = self.plan.advance(index, self.key));
        self.gather(nodes)
    }

    /// The list's own `node` is stacked first, if it has to stand for members that are parked.
    #[inline(never)]
    fn gather_members(&mut self, list: usize, node: usize) -> Result<(), AllocError> {
        let LongList { members, ref queue, parked, cancels } = self.plan.long_lists[list];
        if (if cancels { parked % 2 } else { parked }) > 0 {
            self.stack.push(Operand { size: CHUNK_VALUES, node: node as u32 })?;
        }
        let nodes = queue.group().map(|member| members.indexes().start + member);
        let operand =
            |node: usize| Operand { size: self.plan.nodes[node].next.size, node: node as u32 };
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

    /// The chunk of a stacked operand that is a set.
    #[inline]
    fn chunk_at(&self, at: usize) -> Option<Chunk<'a>> {
        match &self.plan.nodes[self.operand(at)].kind {
            Kind::Set(cursor) => Some(cursor.chunk()),
            _ => None,
        }
    }

    /// The values of a node that has been moved to this key.
    #[cfg_attr(for_speed, inline(always))]
    pub fn evaluate(&mut self, index: usize, goal: Goal, scratch: &mut Scratch) -> Fallible<'a> {
        match &self.plan.nodes[index].kind {
            Kind::Set(cursor) => {
                cursor.prefetch_next(PREFETCH_BYTES);
                Ok(Accumulator::Borrowed(cursor.chunk(), Some(index)))
            }
            _ => self.evaluate_inner(index, goal, scratch),
        }
    }

    #[inline(never)]
    fn evaluate_inner(&mut self, index: usize, goal: Goal, scratch: &mut Scratch) -> Fallible<'a> {
        let depth = self.stack.len();
        let result = match self.plan.nodes[index].kind {
            Kind::All { required, excluded } if self.plan.nodes[index].has_column => {
                self.all_with_columns(required, excluded, goal, scratch)
            }
            Kind::Column(..) => {
                self.narrow(self.every_candidate()?, Operator::And, index, goal, scratch)
            }
            Kind::All { required, excluded } => self.all(required, excluded, goal, scratch),
            Kind::Merge(operator, children) => self
                .gather(children)
                .and_then(|operands| self.merge(operator, operands, goal, scratch)),
            Kind::AtLeast(k, children) => self.at_least(k, children, scratch),
            Kind::Range(first, last) => {
                let (first, last) = self.plan.as_seen(first, last);
                let (start, end) = clip(self.real_key(), first, last);
                Ok(Accumulator::Owned(Container::range(start, end)))
            }
            Kind::LongList(_) => Ok(Accumulator::Owned(Container::range(0, CHUNK_VALUES))),
            Kind::Cut(cut) => Ok(mem::take(&mut self.cut_results[cut])),
            _ => unreachable!(),
        };
        self.stack.truncate(depth);
        result
    }

    fn all(
        &mut self,
        required: Nodes,
        excluded: Nodes,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        let required = self.gather(required)?;
        // No step is larger than the first operand, and small ones are the likeliest to leave nothing.
        sort_by_key(&mut self.stack[required.clone()], |operand| operand.size);
        if excluded.indexes().is_empty() {
            return self.intersect_all(required, goal, scratch);
        }
        let mut result = self.intersect_all(required, Goal::Values, scratch)?;
        if !result.is_empty() {
            let excluded = self.gather_excluded(excluded)?;
            self.subtract(&mut result, excluded, goal, scratch)?;
        }
        Ok(result)
    }

    /// The intersection of stacked operands, of which there is at least one, in their order.
    #[cfg_attr(for_speed, inline(always))]
    pub fn intersect_all(
        &mut self,
        operands: Range<usize>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        let mut result = self.evaluate(self.operand(operands.start), Goal::Values, scratch)?;
        for at in operands.start + 1..operands.end {
            if result.is_empty() {
                break;
            }
            self.intersect(
                &mut result,
                self.operand(at),
                goal.of_step(at + 1 == operands.end),
                scratch,
            )?;
        }
        Ok(result)
    }

    /// Whether looking an array's values up in each operand costs less than uniting those first.
    fn favours_probing(&self, result: &Accumulator<'_>, operands: Range<usize>) -> bool {
        let Chunk::Array(values) = result.chunk() else { return false };
        costs::favours_probing(values.len(), operands.map(|at| self.chunk_at(at)))
    }

    fn intersect(
        &mut self,
        result: &mut Accumulator<'a>,
        index: usize,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let Kind::Merge(Operator::Or, children) = self.plan.nodes[index].kind else {
            return result.step(
                Operator::And,
                self.evaluate(index, Goal::Values, scratch)?,
                goal,
                scratch,
            );
        };
        let operands = self.gather(children)?;
        if operands.len() == 1 || !self.favours_probing(result, operands.clone()) {
            let union = self.merge(Operator::Or, operands, Goal::Values, scratch)?;
            return result.step(Operator::And, union, goal, scratch);
        }
        // What the union has is what is not left after each of its operands has been taken away.
        let len = result.len();
        let mut missing = Accumulator::Borrowed(result.chunk(), None);
        self.subtract_each(&mut missing, operands, goal, scratch)?;
        match (len - missing.len(), missing.into_owned()) {
            (found, _) if found == 0 || goal == Goal::Count => *result = Accumulator::Count(found),
            (_, Some(missing)) => {
                result.apply(Operator::AndNot, Accumulator::Owned(missing), scratch)?
            }
            (_, None) => {}
        }
        Ok(())
    }

    pub fn subtract(
        &mut self,
        result: &mut Accumulator<'a>,
        operands: Range<usize>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let is_separate = match result.chunk() {
            _ if operands.len() <= 1 => true,
            Chunk::Array(_) => self.favours_probing(result, operands.clone()),
            Chunk::Bits(..) => true,
            Chunk::Runs(runs, _) => {
                if costs::favours_bitset(runs.len(), operands.clone().map(|at| self.chunk_at(at))) {
                    *result = Accumulator::Bits(mem::take(result).into_bits()?, None);
                }
                true
            }
        };
        if is_separate {
            return self.subtract_each(result, operands, goal, scratch);
        }
        result.step(
            Operator::AndNot,
            self.merge(Operator::Or, operands, Goal::Values, scratch)?,
            goal,
            scratch,
        )
    }

    /// Takes the operands away one by one, the largest first.
    fn subtract_each<'p>(
        &mut self,
        result: &mut Accumulator<'p>,
        operands: Range<usize>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError>
    where
        'a: 'p,
    {
        sort_by_key(&mut self.stack[operands.clone()], |operand| !operand.size);
        for at in operands.clone() {
            let other = self.evaluate(self.operand(at), Goal::Values, scratch)?;
            result.step(Operator::AndNot, other, goal.of_step(at + 1 == operands.end), scratch)?;
            if result.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// The `Or` or `Xor` of stacked operands.
    fn merge(
        &mut self,
        operator: Operator,
        operands: Range<usize>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Fallible<'a> {
        match operands.len() {
            // Parked members have cancelled out.
            0 => return Ok(Accumulator::default()),
            1 => return self.evaluate(self.operand(operands.start), goal, scratch),
            _ => {}
        }
        let mut result = self.evaluate(self.operand(operands.start), Goal::Values, scratch)?;
        for at in operands.start + 1..operands.end {
            let other = self.evaluate(self.operand(at), Goal::Values, scratch)?;
            if goal == Goal::Count && operands.len() == 2 {
                result.count(operator, other);
            } else if result.merge(operator, other, operands.end - at - 1, scratch)? {
                break;
            }
        }
        Ok(result)
    }

    #[inline(never)]
    fn at_least(&mut self, mut k: usize, children: Nodes, scratch: &mut Scratch) -> Fallible<'a> {
        if let Kind::LongList(list) = self.plan.nodes[children.indexes().start].kind {
            // One operand stands for all the parked members.
            k -= self.plan.long_lists[list].parked.saturating_sub(1).min(k - 1);
        }
        let (operands, mut parts) = (self.gather(children)?, List::new());
        for at in operands.clone() {
            if parts.len() + (operands.end - at) < k {
                return Ok(Accumulator::default());
            }
            let mut part = self.evaluate(self.operand(at), Goal::Values, scratch)?;
            // This also counts a bitset, as the threshold needs.
            if let 1.. = part.len() {
                parts.push(part)?;
            }
        }
        self.threshold
            .apply(k, parts.iter().map(Accumulator::chunk), scratch)
            .map(Accumulator::Owned)
    }
}

/// Only the plan has anything that outlasts a chunk.
impl Clone for Evaluator<'_> {
    fn clone(&self) -> Self {
        Self { plan: self.plan.clone(), ..Self::default() }
    }
}
