//! A query as a tree of nodes, made each time that it is asked.
//!
//! Each chain of one operator becomes a node with a list of children: `All` for `&` and `-`, `Merge` for
//! `|` or `^`. Nodes are laid out level by level, so a list is a range of indexes. A long list of
//! alternatives waits in a queue, and its sparse sets in a pool.
//! A subtree that lies too deep is `Cut` off and treated as a query of its
//! own, which bounds all recursion.
//!
//! A plan that goes backwards sees the [mirror image](crate::arch::facing) of the keys.

use core::ops::Range;

use super::column::Column;
use super::expression::{Connective, Step, Steps};
use crate::arch::Operator;
use crate::arch::tuning::{SMALL_MEMORY, SPARSE};
use crate::bulk::queue::Queue;
use crate::many::{AnySet, Cursor, NextChunk, Pool};
use crate::memory::{AllocError, List};

/// Longer lists of alternatives get a queue, so that those without the key cost nothing.
pub const WIDE: u32 = 32;

/// Whether there are pools. Sorting takes memory, which targets with a small stack lack too.
pub const POOLS: bool = SPARSE && !SMALL_MEMORY;

/// Evaluation recurses no deeper than this.
const MAX_DEPTH: u32 = if SMALL_MEMORY { 4 } else { 12 };

/// Indexes of neighbouring nodes.
#[derive(Clone, Copy, Default)]
pub struct Nodes {
    start: u32,
    end: u32,
}

impl Nodes {
    #[inline]
    pub fn indexes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone)]
pub enum Kind<'a> {
    Nothing,
    Set(Cursor<'a>),
    /// The first and the last value of a range that is not empty.
    Range(u64, u64),
    /// One of the plan's columns, and its first and last row.
    Column(usize, u64, u64),
    All {
        required: Nodes,
        excluded: Nodes,
    },
    /// `Or` or `Xor`.
    Merge(Operator, Nodes),
    /// The values that this many of the nodes have.
    AtLeast(usize, Nodes),
    /// Stands for the members of one of the plan's long lists, in a list that has nothing else.
    LongList(usize),
    /// Stands for the members of one of the plan's pools.
    Pool(usize),
    /// A subtree that lies too deep. It is dealt with beforehand, and has no children to those above it.
    Cut(usize),
    /// A step that planning has yet to come to.
    Pending {
        step: usize,
        depth: u32,
    },
}

#[derive(Clone)]
pub struct Node<'a> {
    pub next: NextChunk,
    pub kind: Kind<'a>,
    /// Whether it is a column, or has one beneath it.
    pub has_column: bool,
    /// Whether it is one of a long list's `parked` members.
    pub is_parked: bool,
}

#[derive(Clone)]
pub struct LongList {
    pub members: Nodes,
    pub queue: Queue,
    /// How many members are full for many keys on end. They wait in the queue for the key at which that
    /// stops, so that overlapping ranges are not visited at each other's keys.
    pub parked: usize,
    /// Whether two full members cancel out, as in a symmetric difference.
    pub cancels: bool,
}

#[derive(Clone, Copy)]
pub struct Cut {
    pub root: usize,
    /// What `Plan::horizon` last found for the root.
    pub horizon: u64,
}

/// Which operands of a chain make a list of nodes.
#[derive(Clone, Copy, PartialEq)]
enum Listed {
    Alternatives(Connective),
    Required,
    Excluded,
}

/// The root is node 0.
#[derive(Clone, Default)]
pub struct Plan<'a> {
    pub nodes: List<Node<'a>>,
    /// Each comes before those below it.
    pub cuts: List<Cut>,
    pub columns: List<Column<'a>>,
    pub long_lists: List<LongList>,
    pub pools: List<Pool<'a>>,
    pub is_falling: bool,
    /// Whether there is a range, or a set that is large enough to have a full bucket.
    pub has_ranges: bool,
    pub has_unchecked_sets: bool,
}

impl<'a> Plan<'a> {
    /// Makes an empty plan that of a query.
    pub fn fill(&mut self, steps: Steps<'_, 'a>) -> Result<(), AllocError> {
        assert!(steps.root() < u32::MAX as usize / 2, "a query has fewer than 2^31 parts");
        self.nodes = List::with_capacity(steps.root() / 2 + steps.root().min(32) / 4 + 3)?;
        self.add_step(steps, steps.root(), 0)?;
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            if let Kind::Pending { step, depth } = node.kind {
                self.expand(steps, index, step, depth)?;
            }
            index += 1;
        }
        // Children come after their parent, but for a long list's members, which its parent asks itself.
        for index in (0..if self.columns.is_empty() { 0 } else { index }).rev() {
            let has_column = |child: usize| match self.nodes[child].kind {
                Kind::LongList(list) => self.nodes[self.long_lists[list].members.indexes()]
                    .iter()
                    .any(|member| member.has_column),
                _ => self.nodes[child].has_column,
            };
            self.nodes[index].has_column = matches!(self.nodes[index].kind, Kind::Column(..))
                || self.children(index).into_iter().flat_map(Nodes::indexes).any(has_column);
        }
        Ok(())
    }

    /// The lists of nodes that are right beneath one.
    pub fn children(&self, index: usize) -> [Nodes; 2] {
        match self.nodes[index].kind {
            Kind::All { required, excluded } => [required, excluded],
            Kind::Merge(_, children) | Kind::AtLeast(_, children) => [children, Nodes::default()],
            Kind::LongList(list) => [self.long_lists[list].members, Nodes::default()],
            _ => Default::default(),
        }
    }

    /// An inclusive range of values as the plan sees it, or the other way round.
    #[inline]
    pub fn as_seen(&self, first: u64, last: u64) -> (u64, u64) {
        if self.is_falling { (!last, !first) } else { (first, last) }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn add(&mut self, kind: impl FnOnce() -> Kind<'a>) -> Result<(), AllocError> {
        let next = NextChunk { key: 0, size: 0 };
        self.nodes.push_with(|| Node { next, kind: kind(), has_column: false, is_parked: false })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn add_step(
        &mut self,
        steps: Steps<'_, 'a>,
        step: usize,
        depth: u32,
    ) -> Result<(), AllocError> {
        match (steps.step(step), self.is_falling) {
            (&Step::Set(AnySet::Bitmap(set)), is_falling) => {
                self.add(|| Kind::Set(Cursor::in_bitmap(set, is_falling)))
            }
            (Step::Pair { .. } | Step::AtLeast(_), _) => self.add(|| Kind::Pending { step, depth }),
            _ => self.add_other_step(steps, step),
        }
    }

    #[inline(never)]
    fn add_other_step(&mut self, steps: Steps<'_, 'a>, step: usize) -> Result<(), AllocError> {
        let kind = match *steps.step(step) {
            Step::Set(set) => {
                self.has_unchecked_sets |= set.is_unchecked();
                self.has_ranges |= set.may_have_full_buckets();
                Kind::Set(Cursor::new(set, self.is_falling)?)
            }
            Step::Range { first, last } => {
                self.has_ranges = true;
                let (first, last) = self.as_seen(first, last);
                Kind::Range(first, last)
            }
            Step::Matching(of, first_row) => {
                let (first, last) = self.as_seen(first_row, steps.column(step).last_row());
                (of.enlist)(&mut self.columns, steps.column(step))?;
                Kind::Column(self.columns.len() - 1, first, last)
            }
            _ => Kind::Nothing,
        };
        self.add(|| kind)
    }

    /// Gives a pending node its kind and its children.
    #[inline]
    fn expand(
        &mut self,
        steps: Steps<'_, 'a>,
        index: usize,
        step: usize,
        depth: u32,
    ) -> Result<(), AllocError> {
        let mut list = |step: usize, listed: Listed| self.add_list(steps, step, listed, depth + 1);
        match *steps.step(step) {
            _ if depth >= MAX_DEPTH => {
                self.nodes[index].kind = Kind::Cut(self.cuts.len());
                self.cuts.push(Cut { root: self.nodes.len(), horizon: 0 })?;
                self.add(|| Kind::Pending { step, depth: 0 })?;
            }
            Step::AtLeast(k) => {
                let (children, _) = list(step - 1, Listed::Alternatives(Connective::Votes))?;
                self.nodes[index].kind = Kind::AtLeast(k, children);
            }
            Step::Pair { connective: connective @ Connective::Operator(operator), .. }
                if operator.keeps_right() =>
            {
                let (children, _) = list(step, Listed::Alternatives(connective))?;
                self.nodes[index].kind = Kind::Merge(operator, children);
            }
            _ => {
                let (required, excludes) = list(step, Listed::Required)?;
                let excluded =
                    if excludes { list(step, Listed::Excluded)?.0 } else { Nodes::default() };
                self.nodes[index].kind = Kind::All { required, excluded };
            }
        }
        Ok(())
    }

    /// Adds a node for each of those operands of the chain that ends at `step`. Also tells whether the
    /// chain has others.
    #[cfg_attr(for_speed, inline(always))]
    fn add_list(
        &mut self,
        steps: Steps<'_, 'a>,
        step: usize,
        listed: Listed,
        depth: u32,
    ) -> Result<(Nodes, bool), AllocError> {
        let (start, mut outcome, mut has_others) = (self.nodes.len() as u32, Ok(()), false);
        let mut add = |step| {
            if let Err(error) = self.add_step(steps, step, depth) {
                outcome = Err(error);
            }
        };
        match listed {
            Listed::Alternatives(connective) => steps.operands(step, connective, &mut add),
            _ => steps.conditions(step, &mut |step, is_excluded| match listed {
                Listed::Required if is_excluded => has_others = true,
                Listed::Excluded if !is_excluded => {}
                Listed::Excluded => {
                    steps.operands(step, Connective::Operator(Operator::Or), &mut add)
                }
                _ => add(step),
            }),
        }
        outcome?;
        let members = Nodes { start, end: self.nodes.len() as u32 };
        if listed == Listed::Required || members.end - start <= WIDE {
            return Ok((members, has_others));
        }
        let connective = match listed {
            Listed::Alternatives(connective) => connective,
            _ => Connective::Operator(Operator::Or),
        };
        self.add_long_list(members, connective).map(|list| (list, has_others))
    }

    /// Replaces the sparse sets among the nodes from `start` on with one node, if they are many.
    fn pool_sparse_sets(&mut self, start: usize, operator: Operator) -> Result<(), AllocError> {
        let values_of = |node: &Node<'a>| match &node.kind {
            Kind::Set(cursor) => cursor.whole_values(),
            _ => None,
        };
        if self.nodes[start..].iter().filter_map(values_of).nth(WIDE as usize).is_none() {
            return Ok(());
        }
        let (mut pool, mut end) = (Pool::new(operator, self.nodes.len() - start)?, start);
        for index in start..self.nodes.len() {
            if let Some(values) = values_of(&self.nodes[index]) {
                pool.add(values)?;
            } else {
                self.nodes.swap(end, index);
                end += 1;
            }
        }
        self.nodes.truncate(end);
        let index = self.pools.len();
        self.pools.push(pool)?;
        self.add(|| Kind::Pool(index))
    }

    /// The list must be the last of the nodes.
    #[inline(never)]
    fn add_long_list(
        &mut self,
        mut members: Nodes,
        connective: Connective,
    ) -> Result<Nodes, AllocError> {
        if let (Connective::Operator(operator), true) = (connective, POOLS) {
            self.pool_sparse_sets(members.start as usize, operator)?;
            members.end = self.nodes.len() as u32;
            if members.end - members.start <= WIDE {
                return Ok(members);
            }
        }
        let cancels = connective == Connective::Operator(Operator::Xor);
        let (index, mut queue) = (self.long_lists.len(), Queue::default());
        queue.fill(members.indexes().len())?;
        self.long_lists.push(LongList { members, queue, parked: 0, cancels })?;
        self.add(|| Kind::LongList(index))?;
        Ok(Nodes { start: members.end, end: members.end + 1 })
    }
}
