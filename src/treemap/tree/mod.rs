//! A B+ tree from bucket keys to sets.
//!
//! A leaf is a spine of keys and sets, and a branch has the least key of each child. An insertion
//! splits full nodes on its way down, so a parent always has room and nothing is passed back up. A
//! split is in the middle, except that rising keys leave the left half nearly full. Nodes have no links
//! to parents or neighbours: a descent notes where its neighbours' keys start, and a walk descends again
//! to reach them, or keeps [`siblings`]. So nothing here recurses, and stack use does not grow with the
//! height. [`shrink`] joins nodes that removals have thinned, and [`packs`] cuts and joins packs.
//!
//! Unlike `BTreeMap` it can report a failed allocation, and its wide nodes are searched without branches.

mod entries;
mod packs;
mod shrink;
mod siblings;

use core::mem;

pub use entries::Entries;
pub use packs::{THIN_PACK, covering, tidy};
pub use shrink::is_thin;
pub use siblings::Siblings;

use crate::arch::facing::FRONT;
use crate::arch::search::{last_reached, partition};
use crate::arch::tuning::{FAST_PATHS, NARROW_NODES};
use crate::borrowed::treemap::last_key;
use crate::memory::{AllocError, List, Spine, bug};
use crate::treemap::bucket::Bucket;

/// The most entries in a node. Small heaps get small nodes.
pub const WIDTH: usize = if NARROW_NODES { 16 } else { 64 };

/// The capacity of the halves of a leaf. With all of `WIDTH`, random inserts would leave a third unused.
const HALF_FULL_ROOM: usize = WIDTH * 3 / 4;

pub type Leaf = Spine<u32, Bucket>;

/// Only a leaf that is the root can be empty, and all leaves are equally deep.
enum Node {
    Leaf(Leaf),
    /// The least key that each child may have, except that the first takes all below the second.
    Branch(List<u32>, List<Node>),
}

pub struct Tree(Node);

/// The keys that belong to the nodes on either side of one, if there are any: up to `before`, and
/// from `after` on.
#[derive(Default)]
struct Neighbours {
    before: Option<u32>,
    after: Option<u32>,
}

#[cfg_attr(for_speed, inline)]
fn child_index(keys: &[u32], key: u32) -> usize {
    match keys {
        // Rising input is common, and random input seldom ends up in the last child.
        [.., last] if *last <= key => keys.len() - 1,
        _ => partition(&keys[1..], |least| least <= key),
    }
}

/// The index of `key`, or else where it would go.
#[cfg_attr(for_speed, inline)]
pub fn find(keys: &[u32], key: u32) -> Result<usize, usize> {
    let index = match keys {
        [.., last] if *last <= key => keys.len() - usize::from(*last == key),
        // Without this, falling inserts and removing the least value take 1.25 times as long.
        [first, ..] if FAST_PATHS && key <= *first => 0,
        _ => partition(keys, |other| other < key),
    };
    if keys.get(index) == Some(&key) { Ok(index) } else { Err(index) }
}

/// Lets a leaf take `count` more entries, at any index, without allocating.
#[inline]
fn reserve(leaf: &mut Leaf, count: usize) -> Result<(), AllocError> {
    match leaf.len() {
        len if len + count <= leaf.capacity() => Ok(()),
        len if len > WIDTH / 2 => leaf.set_capacity(WIDTH),
        _ => leaf.reserve(count),
    }
}

impl Node {
    const EMPTY: Self = Self::Leaf(Spine::new());

    #[inline]
    fn keys(&self) -> &[u32] {
        match self {
            Self::Leaf(leaf) => leaf.keys(),
            Self::Branch(keys, _) => keys,
        }
    }

    /// Moves the entries from `at` on to a new node.
    fn split(&mut self, at: usize) -> Result<Self, AllocError> {
        match self {
            Self::Leaf(leaf) => {
                let mut right = Spine::new();
                right.reserve(if at > WIDTH / 2 { WIDTH } else { HALF_FULL_ROOM })?;
                leaf.move_to(at, &mut right);
                Ok(Self::Leaf(right))
            }
            Self::Branch(keys, children) => {
                let mut right_keys = List::with_capacity(WIDTH)?;
                let right = children.split_off(at, WIDTH)?;
                right_keys.take_from(keys, at)?;
                Ok(Self::Branch(right_keys, right))
            }
        }
    }
}

#[inline(never)]
fn split_child(
    keys: &mut List<u32>,
    children: &mut List<Node>,
    index: usize,
    at: usize,
) -> Result<(), AllocError> {
    keys.reserve(1)?;
    children.reserve(1)?;
    let right = children[index].split(at)?;
    keys.insert(index + 1, right.keys()[0])?;
    children.insert(index + 1, right)?;
    match &mut children[index] {
        Node::Leaf(left) if left.len() < HALF_FULL_ROOM => left.set_capacity(HALF_FULL_ROOM),
        _ => Ok(()),
    }
}

impl Tree {
    pub const fn new() -> Self {
        Self(Node::EMPTY)
    }

    /// The node `depth` levels down, or the leaf, that `key` belongs to.
    #[cfg_attr(for_speed, inline)]
    fn node(&self, key: u32, mut depth: usize) -> (&Node, Neighbours) {
        let (mut node, mut neighbours) = (&self.0, Neighbours::default());
        while let (Node::Branch(keys, children), 1..) = (node, depth) {
            let index = child_index(keys, key);
            neighbours.before =
                if index > 0 { keys[index].checked_sub(1) } else { neighbours.before };
            neighbours.after = keys.get(index + 1).copied().or(neighbours.after);
            (node, depth) = (&children[index], depth - 1);
        }
        (node, neighbours)
    }

    #[cfg_attr(for_speed, inline)]
    fn node_mut(&mut self, key: u32, mut depth: usize) -> &mut Node {
        let mut node = &mut self.0;
        while depth > 0 {
            let Node::Branch(keys, children) = node else { return node };
            (node, depth) = (&mut children[child_index(keys, key)], depth - 1);
        }
        node
    }

    #[cfg_attr(for_speed, inline)]
    fn leaf(&self, key: u32) -> (Entries<'_>, Neighbours) {
        let (Node::Leaf(leaf), neighbours) = self.node(key, usize::MAX) else { unreachable!() };
        (Entries::of(leaf), neighbours)
    }

    /// The leaf that `key` belongs to. If the caller leaves it [thin](is_thin), it must call `rebalance`.
    #[cfg_attr(for_speed, inline)]
    pub fn leaf_mut(&mut self, key: u32) -> &mut Leaf {
        self.leaf_mut_and_next(key).0
    }

    /// The same, and the least key that belongs to the next leaf.
    #[inline(always)]
    pub fn leaf_mut_and_next(&mut self, key: u32) -> (&mut Leaf, Option<u32>) {
        let (mut node, mut next) = (&mut self.0, None);
        loop {
            match node {
                Node::Leaf(leaf) => return (leaf, next),
                Node::Branch(keys, children) => {
                    let index = child_index(keys, key);
                    (node, next) = (&mut children[index], keys.get(index + 1).copied().or(next));
                }
            }
        }
    }

    /// The bucket of `key`, unless it is in a pack.
    #[inline]
    pub fn get(&self, key: u32) -> Option<&Bucket> {
        self.get_entry(key).filter(|entry| !entry.is_pack())
    }

    /// The bucket of `key`, or the pack that has its values if there are any.
    #[cfg_attr(for_speed, inline(always))]
    pub fn get_entry(&self, key: u32) -> Option<&Bucket> {
        let mut node = &self.0;
        let (keys, sets) = loop {
            match node {
                Node::Leaf(leaf) => break leaf.entries(),
                Node::Branch(keys, children) => {
                    node = &children[last_reached(keys, |least| least <= key)?.0]
                }
            }
        };
        let (index, found) = last_reached(keys, |other| other <= key)?;
        sets.get(index).filter(|entry| found == key || entry.is_pack())
    }

    /// The first or the last leaf.
    #[cfg_attr(for_speed, inline)]
    pub fn edge<const BACK: bool>(&self) -> Entries<'_> {
        let mut node = &self.0;
        loop {
            match node {
                Node::Leaf(leaf) => return Entries::of(leaf),
                Node::Branch(_, children) => {
                    node = &children[if BACK { children.len() - 1 } else { 0 }]
                }
            }
        }
    }

    /// The entries from `key` on, or back, in the first leaf that has any.
    pub fn leaf_from<const BACK: bool>(&self, mut key: u32) -> Option<Entries<'_>> {
        loop {
            let (entries, neighbours) = self.leaf(key);
            match entries.starting_at::<BACK>(key) {
                None => key = if BACK { neighbours.before } else { neighbours.after }?,
                found => return found,
            }
        }
    }

    /// The leaves, from the entry of `key` on.
    #[inline]
    pub fn leaves_from(&self, key: u32) -> impl Iterator<Item = Entries<'_>> {
        let mut next = Some(key);
        core::iter::from_fn(move || {
            let entries = self.leaf_from::<FRONT>(next?)?;
            next = last_key(*entries.keys.last()?, entries.sets.last()?)
                .checked_add(1)
                .filter(|_| matches!(self.0, Node::Branch(..)));
            Some(entries)
        })
    }

    /// The leaf that `key` belongs to, which then takes `count` more entries without allocating.
    #[inline]
    fn leaf_with_room(&mut self, key: u32, count: usize) -> Result<&mut Leaf, AllocError> {
        if self.leaf(key).0.keys.len() + count > WIDTH {
            self.split_towards(key, count)?;
        }
        let leaf = self.leaf_mut(key);
        reserve(leaf, count).map(|()| leaf)
    }

    /// The entry that has that very key, which is added, empty, if there is none.
    #[inline(never)]
    pub fn entry(&mut self, key: u32) -> Result<&mut Bucket, AllocError> {
        let (Entries { keys, .. }, _) = self.leaf(key);
        if keys.len() == WIDTH && find(keys, key).is_err() {
            self.split_towards(key, 1)?;
        }
        let leaf = self.leaf_mut(key);
        let index = find(leaf.keys(), key).or_else(|index| {
            reserve(leaf, 1)?;
            leaf.insert(index, key, Bucket::EMPTY).map(|()| index)
        })?;
        Ok(&mut leaf.slots_mut()[index])
    }

    /// Adds a set whose key is above all others.
    #[cfg_attr(for_speed, inline(always))]
    pub fn push(&mut self, key: u32, set: impl FnOnce() -> Bucket) -> Result<(), AllocError> {
        let leaf = self.last_leaf();
        debug_assert!(leaf.keys().last() < Some(&key));
        if leaf.spare() > 0 && leaf.len() < WIDTH {
            leaf.push_with(key, set);
        } else {
            *self.entry(key)? = set();
        }
        Ok(())
    }

    #[inline(always)]
    pub fn last_leaf(&mut self) -> &mut Leaf {
        let mut node = &mut self.0;
        loop {
            match node {
                Node::Leaf(leaf) => return leaf,
                Node::Branch(_, children) => node = children.last_mut().unwrap_or_else(|| bug()),
            }
        }
    }

    /// Splits the nodes on the way down to `key` that lack room for `count` more entries, so that a parent
    /// always has room for the new half.
    #[inline(never)]
    fn split_towards(&mut self, key: u32, count: usize) -> Result<(), AllocError> {
        if self.0.keys().len() + count > WIDTH {
            self.add_root()?;
        }
        let (mut node, mut rightmost) = (&mut self.0, true);
        while let Node::Branch(keys, children) = node {
            let mut index = child_index(keys, key);
            rightmost &= index == keys.len() - 1;
            let len = children[index].keys().len();
            if len + count > WIDTH {
                // Rising input never returns to the left half, so that is left nearly full.
                let appends = rightmost && children[index].keys()[len - 1] < key;
                split_child(keys, children, index, if appends { len - 1 } else { WIDTH / 2 })?;
                rightmost &= key >= keys[index + 1];
                index += usize::from(key >= keys[index + 1]);
            }
            node = &mut children[index];
        }
        Ok(())
    }

    // Out of line, as is `split_child`, so that their frames do not add up.
    #[inline(never)]
    fn add_root(&mut self) -> Result<(), AllocError> {
        let (mut keys, mut children) = (List::with_capacity(4)?, List::with_capacity(4)?);
        keys.push(0)?;
        children.push(mem::replace(&mut self.0, Node::EMPTY))?;
        self.0 = Node::Branch(keys, children);
        Ok(())
    }

    /// How many branches lie above each leaf.
    fn height(&self) -> usize {
        let (mut node, mut height) = (&self.0, 0);
        while let Node::Branch(_, children) = node {
            (node, height) = (&children[0], height + 1);
        }
        height
    }

    /// The next node after the one that `key` belongs to at `depth`, level by level.
    fn next_node(&self, (key, depth): (u32, usize)) -> Option<(u32, usize)> {
        match self.node(key, depth) {
            (_, Neighbours { after: Some(after), .. }) => Some((after, depth)),
            (Node::Branch(..), _) => Some((0, depth + 1)),
            (Node::Leaf(_), _) => None,
        }
    }

    /// Whether moving the entries to full leaves would spare any.
    pub fn is_sparse(&self) -> bool {
        if let Node::Leaf(_) = self.0 {
            return false;
        }
        let (leaves, entries) = self
            .leaves_from(0)
            .fold((0, 0), |(leaves, entries), leaf| (leaves + 1, entries + leaf.keys.len()));
        leaves > entries.div_ceil(WIDTH - 1)
    }

    /// Frees spare room, except the single slot that appending leaves in each leaf.
    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        if let Node::Leaf(leaf) = &mut self.0 {
            return leaf.shrink_to_fit();
        }
        let mut next = Some((0, 0));
        while let Some((key, depth)) = next {
            match self.node_mut(key, depth) {
                Node::Leaf(leaf) if leaf.len() + 1 == WIDTH && leaf.capacity() == WIDTH => {}
                Node::Leaf(leaf) => leaf.shrink_to_fit()?,
                Node::Branch(keys, children) => {
                    keys.shrink_to_fit().and_then(|()| children.shrink_to_fit())?
                }
            }
            next = self.next_node((key, depth));
        }
        Ok(())
    }

    /// What full buckets share is left out.
    pub fn heap_size(&self) -> usize {
        let size = |(key, depth)| match self.node(key, depth).0 {
            Node::Leaf(leaf) => leaf
                .slots()
                .iter()
                .map(Bucket::heap_size)
                .fold(leaf.heap_size(), usize::saturating_add),
            Node::Branch(keys, children) => keys.heap_size() + children.heap_size(),
        };
        core::iter::successors(Some((0, 0)), |&place| self.next_node(place))
            .map(size)
            .fold(0, usize::saturating_add)
    }
}
