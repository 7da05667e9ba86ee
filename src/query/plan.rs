//! A query as a tree, and the search for the next key that can have a result.
//!
//! Planning flattens each chain of one operator into a node with a list of children: `All` for `&`
//! and `-`, `Merge` for `|` or `^`. Nodes are laid out level by level, so a list is a range of indexes.
//! A long list of alternatives waits in a `Queue`. A subtree that lies too deep is `Cut`
//! off and treated as a query of its own, which bounds all recursion.
//!
//! Each node remembers the next key that it may have, and only ever moves forwards. A set searches
//! its keys. A `Merge` takes the least of its children's, and an `AtLeast` the k-th least. The children
//! of an `All` take turns to leap to the greatest key so far, until they agree. No payload is read here.
//!
//! A plan that goes backwards does all this on the [mirror image](crate::arch::facing) of the keys.

use core::iter;
use core::ops::Range;

use super::column::Column;
use super::expression::{Connective, Step, Steps};
use super::leaf::{Leaf, NO_KEY, NextChunk, Place};
use super::queue::{END, Queue};
use crate::arch::facing::{BACK, FRONT};
use crate::arch::shims::select_unpredictable;
use crate::arch::sort::sort_by_key;
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{CHUNK_VALUES, Operator};
use crate::borrowed::treemap::BUCKET_VALUES;
use crate::format::treemap::Walk;
use crate::memory::{AllocError, List};

/// Longer lists of alternatives get a queue, so that those without the key cost nothing.
const WIDE: u32 = 32;

/// The most keys that are sorted on the stack.
const SORTED_KEYS: usize = if SMALL_MEMORY { 8 } else { WIDE as usize };

/// Evaluation recurses no deeper than this.
const MAX_DEPTH: u32 = if SMALL_MEMORY { 4 } else { 12 };

/// Keys are values without their low 16 bits, and so lie below this.
const KEY_LIMIT: u64 = 1 << 48;

/// Indexes of neighbouring nodes.
#[derive(Clone, Copy)]
pub struct Nodes {
    start: u32,
    end: u32,
}

impl Nodes {
    pub const NONE: Self = Self { start: 0, end: 0 };

    #[inline]
    pub fn indexes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Nothing,
    Set(Place<'a>),
    /// Not empty, and inclusive.
    Range {
        first: u64,
        last: u64,
    },
    /// One of the plan's columns, and its rows.
    Column {
        column: usize,
        first: u64,
        last: u64,
    },
    All {
        required: Nodes,
        excluded: Nodes,
    },
    /// `Or` or `Xor`.
    Merge(Operator, Nodes),
    AtLeast {
        k: usize,
        parts: Nodes,
    },
    /// Stands for the members of one of the plan's queues, in a list that has nothing else.
    Queue {
        queue: usize,
        members: Nodes,
    },
    /// A subtree that lies too deep. It is dealt with beforehand, and is a leaf to those above it.
    Cut(usize),
    /// Only while planning.
    Pending {
        step: usize,
        depth: u32,
    },
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub next: NextChunk,
    pub kind: Kind<'a>,
    /// Whether it is a column, or has one beneath it.
    pub has_column: bool,
    /// The member after this one, if it is in a queue.
    link: u32,
}

#[derive(Clone, Copy)]
pub struct Cut {
    pub root: usize,
    horizon: u64,
}

/// Which operands of a chain make a list of nodes.
#[derive(Clone, Copy, PartialEq)]
enum Listed {
    Alternatives(Connective),
    Required,
    Excluded,
}

/// The root is node 0.
#[derive(Clone)]
pub struct Plan<'a> {
    pub nodes: List<Node<'a>>,
    /// Each comes before those below it.
    pub cuts: List<Cut>,
    pub columns: List<Column<'a>>,
    queues: List<Queue>,
    is_falling: bool,
    /// For the places that need one to go backwards.
    walks: List<Walk<'a>>,
    /// Whether there is a range, or a set that is large enough to have a full bucket.
    has_ranges: bool,
    pub has_unchecked_sets: bool,
}

impl<'a> Plan<'a> {
    pub fn new(steps: Steps<'_, 'a>, is_falling: bool) -> Result<Self, AllocError> {
        let len = steps.root() + 1;
        let mut plan = Self {
            nodes: List::with_capacity(len)?,
            cuts: List::new(),
            columns: List::new(),
            queues: List::new(),
            is_falling,
            walks: List::new(),
            has_ranges: false,
            has_unchecked_sets: false,
        };
        plan.add_step(steps, len - 1, 0)?;
        let mut index = 0;
        while let Some(node) = plan.nodes.get(index) {
            if let Kind::Pending { step, depth } = node.kind {
                plan.nodes[index].kind = plan.expand(steps, step, depth)?;
            }
            index += 1;
        }
        if let Some(column) = plan.columns.first() {
            (column.of.mark)(&mut plan);
        }
        Ok(plan)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn add(&mut self, kind: Kind<'a>) -> Result<(), AllocError> {
        assert!(self.nodes.len() < u32::MAX as usize, "a query has fewer than 2^32 parts");
        self.nodes.push(Node {
            next: NextChunk { key: 0, size: 0 },
            kind,
            has_column: false,
            link: END,
        })
    }

    #[inline]
    fn add_step(
        &mut self,
        steps: Steps<'_, 'a>,
        step: usize,
        depth: u32,
    ) -> Result<(), AllocError> {
        match *steps.step(step) {
            Step::Nothing => self.add(Kind::Nothing),
            // The common case is written straight to its node, which spares a stalled copy.
            Step::Set(Leaf::Bitmap(set)) if !self.is_falling => {
                self.add(Kind::Set(Place::in_bitmap(set)))
            }
            Step::Set(set) => {
                self.has_unchecked_sets |= set.is_unchecked();
                self.has_ranges |= matches!(set, Leaf::Treemap(set) if set.len() >= BUCKET_VALUES);
                let place = if self.is_falling {
                    self.walks.extend(set.walk())?;
                    Place::new::<BACK>(set, &mut self.walks)
                } else {
                    Place::new::<FRONT>(set, &mut [])
                };
                self.add(place.map_or(Kind::Nothing, Kind::Set))
            }
            Step::Range { first, last } => {
                self.has_ranges = true;
                let (first, last) = self.as_seen(first, last);
                self.add(Kind::Range { first, last })
            }
            Step::Window(_) | Step::Numbers(_) | Step::Matching(_) => {
                let column = steps.column(step);
                let kind = (column.of.adopt)(self, column)?;
                self.add(kind)
            }
            Step::Pair { .. } | Step::AtLeast(_) => self.add(Kind::Pending { step, depth }),
        }
    }

    /// An inclusive range of values as the plan sees it, or the other way round.
    #[inline]
    pub fn as_seen(&self, first: u64, last: u64) -> (u64, u64) {
        if self.is_falling { (!last, !first) } else { (first, last) }
    }

    fn expand(
        &mut self,
        steps: Steps<'_, 'a>,
        step: usize,
        depth: u32,
    ) -> Result<Kind<'a>, AllocError> {
        if depth >= MAX_DEPTH {
            self.cuts.push(Cut { root: self.nodes.len(), horizon: 0 })?;
            return self
                .add(Kind::Pending { step, depth: 0 })
                .map(|()| Kind::Cut(self.cuts.len() - 1));
        }
        let mut list = |step: usize, listed: Listed| self.add_list(steps, step, listed, depth + 1);
        Ok(match *steps.step(step) {
            Step::AtLeast(k) => {
                Kind::AtLeast { k, parts: list(step - 1, Listed::Alternatives(Connective::Votes))? }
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
        let end = self.nodes.len() as u32;
        if listed == Listed::Required || end - start <= WIDE {
            return Ok(Nodes { start, end });
        }
        let mut queue = Queue::new()?;
        (start..end)
            .rev()
            .for_each(|member| self.nodes[member as usize].link = queue.push(0, member));
        self.add(Kind::Queue { queue: self.queues.len(), members: Nodes { start, end } })?;
        self.queues.push(queue).map(|()| Nodes { start: end, end: end + 1 })
    }

    /// The first key from `from` on that the query may have, with every node that matters moved to it.
    pub fn next_key(&mut self, mut from: u64) -> Option<u64> {
        while from < KEY_LIMIT {
            for cut in (0..self.cuts.len()).rev() {
                self.advance(self.cuts[cut].root, from);
            }
            match self.advance(0, from) {
                key if key == from || self.nodes[0].next.size > 0 && self.cuts.is_empty() => {
                    return Some(key);
                }
                key => from = key,
            }
        }
        None
    }

    /// `from`, if the node may have that key, and else a later key that it has nothing before.
    #[cfg_attr(for_speed, inline(always))]
    pub fn advance(&mut self, index: usize, from: u64) -> u64 {
        let node = &mut self.nodes[index];
        if node.next.key > from || node.next.key == from && node.next.size > 0 {
            return node.next.key;
        }
        let found = match &mut node.kind {
            Kind::Set(place) if self.is_falling => {
                place.seek_back(from, &mut self.walks).unwrap_or(NextChunk::NONE)
            }
            Kind::Set(place) => place.seek(from).unwrap_or(NextChunk::NONE),
            _ => self.search(index, from),
        };
        self.nodes[index].next = found;
        found.key
    }

    /// Excluded nodes are moved only to keys that have something to be taken from.
    #[inline]
    pub fn advance_each(&mut self, nodes: Nodes, key: u64) {
        nodes.indexes().for_each(|index| _ = self.advance(index, key));
    }

    #[inline(never)]
    fn search(&mut self, index: usize, from: u64) -> NextChunk {
        match self.nodes[index].kind {
            Kind::Range { first, last } | Kind::Column { first, last, .. }
                if from <= last >> 16 =>
            {
                let key = from.max(first >> 16);
                let (start, end) = clip(key, first, last);
                NextChunk { key, size: end - start }
            }
            Kind::All { required, .. } => self.search_all(required.indexes(), from),
            Kind::Queue { queue, .. } => self.search_queue(queue, from),
            Kind::Merge(_, children) | Kind::AtLeast { parts: children, .. } => {
                let (mut next, mut size, mut is_settled) = (NO_KEY, 0, true);
                for child in children.indexes() {
                    let (key, more) = (self.advance(child, from), self.nodes[child].next.size);
                    (size, is_settled) =
                        select_unpredictable(key < next, (0, true), (size, is_settled));
                    next = next.min(key);
                    size += select_unpredictable(key == next, more, 0);
                    is_settled &= (key > next) | (more > 0);
                }
                let key = match self.nodes[index].kind {
                    Kind::AtLeast { k, .. } => self.kth_key(k, children).unwrap_or(next),
                    _ => next,
                };
                let is_exact = is_settled && key == next;
                NextChunk { key, size: if is_exact { size.min(CHUNK_VALUES) } else { 0 } }
            }
            Kind::Cut(cut) => self.nodes[self.cuts[cut].root].next,
            _ => NextChunk::NONE,
        }
    }

    /// Lets the operands take turns to leap ahead, until they agree on a key.
    #[inline]
    fn search_all(&mut self, required: Range<usize>, mut from: u64) -> NextChunk {
        'leap: loop {
            let mut size = CHUNK_VALUES;
            for child in required.clone() {
                let mut key = self.advance(child, from);
                // A cut cannot be moved from here.
                if key == NO_KEY || key > from && !self.cuts.is_empty() {
                    return NextChunk { key, size: 0 };
                } else if key > from && child > required.start {
                    if let (Kind::Set(first), Kind::Set(this)) =
                        (&self.nodes[required.start].kind, &self.nodes[child].kind)
                    {
                        key = first.next_shared_key(this).map_or(key, |shared| shared.max(key));
                    }
                    from = key;
                    continue 'leap;
                }
                (from, size) = (key, size.min(self.nodes[child].next.size));
            }
            if size > 0 {
                return NextChunk { key: from, size };
            }
        }
    }

    /// Moves the members that lie behind, and no others.
    #[inline(never)]
    fn search_queue(&mut self, queue: usize, from: u64) -> NextChunk {
        while let Some(lowest) = self.queues[queue].lowest() {
            if lowest.is_exact && lowest.key >= from {
                let size = self.first_members(queue).try_fold(0, |total, member| {
                    let size = self.nodes[member].next.size;
                    (size > 0).then_some(CHUNK_VALUES.min(total + size))
                });
                if size.is_some() || lowest.key > from {
                    return NextChunk { key: lowest.key, size: size.unwrap_or(0) };
                }
            }
            self.queues[queue].remove(lowest);
            let mut member = lowest.head;
            while member != END {
                let (key, next) =
                    (self.advance(member as usize, from), self.nodes[member as usize].link);
                if key != NO_KEY {
                    self.nodes[member as usize].link = self.queues[queue].push(key, member);
                }
                member = next;
            }
        }
        NextChunk::NONE
    }

    /// The members of a queue that have the key that it was last found to have.
    #[inline]
    pub fn first_members(&self, queue: usize) -> impl Iterator<Item = usize> {
        let head = self.queues[queue].lowest().map(|lowest| lowest.head as usize);
        iter::successors(head, |&member| {
            Some(self.nodes[member].link).filter(|&link| link != END).map(|link| link as usize)
        })
    }

    /// The first key that `k` of the nodes may have, unless they are too many.
    #[inline(never)]
    fn kth_key(&self, k: usize, children: Nodes) -> Option<u64> {
        let children = &self.nodes[children.indexes()];
        if children.len() > SORTED_KEYS || matches!(children[0].kind, Kind::Queue { .. }) {
            return None;
        }
        let keys = &mut [0; SORTED_KEYS][..children.len()];
        keys.iter_mut().zip(children).for_each(|(key, child)| *key = child.next.key);
        sort_by_key(keys, |key| *key);
        Some(keys.get(k - 1).copied().unwrap_or(NO_KEY))
    }

    /// A later key up to which every chunk of the result is like that of `key`. It lies far ahead
    /// where only full buckets and the insides of ranges meet, of which a 64-bit query may have 2^48.
    pub fn horizon(&mut self, key: u64) -> u64 {
        if !self.has_ranges {
            return key + 1;
        }
        for cut in (0..self.cuts.len()).rev() {
            self.cuts[cut].horizon = self.horizon_of(self.cuts[cut].root, key);
        }
        self.horizon_of(0, key)
    }

    fn horizon_of(&mut self, index: usize, key: u64) -> u64 {
        let lists = match (self.advance(index, key), self.nodes[index].kind) {
            (next, _) if next > key => return next,
            (_, Kind::Range { first, last }) if clip(key, first, last) == (0, CHUNK_VALUES) => {
                return (last >> 16) + u64::from(last as u16 == u16::MAX);
            }
            (_, Kind::Set(place)) => return place.horizon(key),
            (_, Kind::Cut(cut)) => return self.cuts[cut].horizon,
            (_, Kind::All { required, excluded }) => [required, excluded],
            (_, Kind::Queue { queue, .. }) => return self.horizon_of_queue(queue, key),
            (_, Kind::Merge(_, children) | Kind::AtLeast { parts: children, .. }) => {
                [children, Nodes::NONE]
            }
            _ => return key + 1,
        };
        let mut horizon = NO_KEY;
        for child in lists.into_iter().flat_map(Nodes::indexes) {
            horizon = horizon.min(self.horizon_of(child, key));
            if horizon == key + 1 {
                break;
            }
        }
        horizon
    }

    fn horizon_of_queue(&mut self, queue: usize, key: u64) -> u64 {
        let mut horizon = self.queues[queue].second_key().unwrap_or(NO_KEY);
        let mut member = self.queues[queue].lowest().map_or(END, |lowest| lowest.head);
        while member != END && horizon > key + 1 {
            horizon = horizon.min(self.horizon_of(member as usize, key));
            member = self.nodes[member as usize].link;
        }
        horizon
    }
}

/// The part of `first..=last` in the chunk of `key`, as a half-open range of low bits.
#[inline]
pub fn clip(key: u64, first: u64, last: u64) -> (u32, u32) {
    (first.saturating_sub(key << 16) as u32, (last - (key << 16)).min(0xFFFF) as u32 + 1)
}
