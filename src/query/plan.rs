//! A query as a tree of nodes, made each time that it is asked.
//!
//! Each chain of one operator becomes a node with a list of children: `All` for `&` and `-`, `Merge` for
//! `|` or `^`. Nodes are laid out level by level, so a list is a range of indexes. A long list of
//! alternatives waits in a queue. A subtree that lies too deep is `Cut` off and treated as a query of its
//! own, which bounds all recursion.
//!
//! A plan that goes backwards sees the [mirror image](crate::arch::facing) of the keys.

use core::ops::Range;

use super::column::Column;
use super::expression::{Connective, Step, Steps};
use crate::arch::Operator;
use crate::arch::tuning::SMALL_MEMORY;
use crate::borrowed::treemap::BUCKET_VALUES;
use crate::bulk::queue::Queue;
use crate::many::{AnySet, Cursor, NextChunk};
use crate::memory::{AllocError, List};

/// Longer lists of alternatives get a queue, so that those without the key cost nothing.
pub const WIDE: u32 = 32;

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
    pub is_falling: bool,
    /// Whether there is a range, or a set that is large enough to have a full bucket.
    pub has_ranges: bool,
    pub has_unchecked_sets: bool,
}

impl<'a> Plan<'a> {
    /// Makes an empty plan that of a query.
    pub fn fill(&mut self, steps: Steps<'_, 'a>) -> Result<(), AllocError> {
        assert!(steps.root() < u32::MAX as usize / 2, "a query has fewer than 2^31 parts");
        self.nodes.reserve(steps.root() / 2 + 2)?;
        self.add_step(steps, steps.root(), 0)?;
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            if let Kind::Pending { step, depth } = node.kind {
                self.nodes[index].kind = self.expand(steps, step, depth)?;
            }
            index += 1;
        }
        // Children come after their parent.
        for index in (0..if self.columns.is_empty() { 0 } else { index }).rev() {
            let has_column = |child: usize| self.nodes[child].has_column;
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
    fn add(&mut self, kind: Kind<'a>) -> Result<(), AllocError> {
        let next = NextChunk { key: 0, size: 0 };
        self.nodes.push(Node { next, kind, has_column: false, is_parked: false })
    }

    #[inline]
    fn add_step(
        &mut self,
        steps: Steps<'_, 'a>,
        step: usize,
        depth: u32,
    ) -> Result<(), AllocError> {
        match *steps.step(step) {
            // The common case is written straight to its node, which spares a stalled copy.
            Step::Set(set @ AnySet::Bitmap(_)) => {
                self.add(Kind::Set(Cursor::new(set, self.is_falling)?))
            }
            Step::Pair { .. } | Step::AtLeast(_) => self.add(Kind::Pending { step, depth }),
            _ => self.add_other_step(steps, step),
        }
    }

    #[inline(never)]
    fn add_other_step(&mut self, steps: Steps<'_, 'a>, step: usize) -> Result<(), AllocError> {
        let kind = match *steps.step(step) {
            Step::Set(set) => {
                self.has_unchecked_sets |= set.is_unchecked();
                self.has_ranges |=
                    matches!(set, AnySet::Treemap(set) if set.len() >= BUCKET_VALUES);
                Kind::Set(Cursor::new(set, self.is_falling)?)
            }
            Step::Range { first, last } => {
                self.has_ranges = true;
                let (first, last) = self.as_seen(first, last);
                Kind::Range(first, last)
            }
            Step::Matching(_) => {
                let (first, last) = self.as_seen(0, steps.column(step).last_row());
                self.columns.push(steps.column(step))?;
                Kind::Column(self.columns.len() - 1, first, last)
            }
            _ => Kind::Nothing,
        };
        self.add(kind)
    }

    fn expand(
        &mut self,
        steps: Steps<'_, 'a>,
        step: usize,
        depth: u32,
    ) -> Result<Kind<'a>, AllocError> {
        if depth >= MAX_DEPTH {
            self.cuts.push(Cut { root: self.nodes.len(), horizon: 0 })?;
            self.add(Kind::Pending { step, depth: 0 })?;
            return Ok(Kind::Cut(self.cuts.len() - 1));
        }
        let mut list = |step: usize, listed: Listed| self.add_list(steps, step, listed, depth + 1);
        Ok(match *steps.step(step) {
            Step::AtLeast(k) => {
                Kind::AtLeast(k, list(step - 1, Listed::Alternatives(Connective::Votes))?)
            }
            Step::Pair { connective: connective @ Connective::Operator(operator), .. }
                if operator.keeps_right() =>
            {
                Kind::Merge(operator, list(step, Listed::Alternatives(connective))?)
            }
            _ => Kind::All {
                required: list(step, Listed::Required)?,
                excluded: list(step, Listed::Excluded)?,
            },
        })
    }

    /// Adds a node for each of those operands of the chain that ends at `step`.
    fn add_list(
        &mut self,
        steps: Steps<'_, 'a>,
        step: usize,
        listed: Listed,
        depth: u32,
    ) -> Result<Nodes, AllocError> {
        let (start, mut outcome) = (self.nodes.len() as u32, Ok(()));
        let mut add = |step| outcome = outcome.and_then(|()| self.add_step(steps, step, depth));
        match listed {
            Listed::Alternatives(connective) => steps.operands(step, connective, &mut add),
            _ => steps.conditions(step, &mut |step, is_excluded| {
                if is_excluded == (listed == Listed::Excluded) {
                    add(step)
                }
            }),
        }
        outcome?;
        let members = Nodes { start, end: self.nodes.len() as u32 };
        if listed == Listed::Required || members.end - start <= WIDE {
            return Ok(members);
        }
        let cancels = listed == Listed::Alternatives(Connective::Operator(Operator::Xor));
        let mut list = LongList { members, queue: Queue::default(), parked: 0, cancels };
        list.queue.fill(members.indexes().len())?;
        self.add(Kind::LongList(self.long_lists.len()))?;
        self.long_lists.push(list).map(|()| Nodes { start: members.end, end: members.end + 1 })
    }
}
