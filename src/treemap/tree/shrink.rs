//! Makes the tree's memory follow the entries that are left.
//!
//! A node that has lost most of its entries joins a neighbour, if the two leave a quarter of a node
//! free, so that they are far from splitting again. Otherwise it moves to a smaller block. Where
//! memory for either is lacking the node stays as it is, so no removal fails for that.

use super::{Leaf, Node, Tree, WIDTH, child_index};
use crate::memory::{AllocError, List, Spine, bug};

/// The most entries that two nodes may have, if they are to be joined.
const JOINED: usize = WIDTH * 3 / 4;

/// Whether a leaf that has just lost entries is worth rebalancing.
#[inline]
pub fn is_thin(leaf: &Leaf) -> bool {
    leaf.len() < WIDTH / 4 || leaf.is_roomy()
}

impl Node {
    fn give_back(&mut self) {
        match self {
            Self::Leaf(leaf) => leaf.give_back(),
            Self::Branch(keys, children) => {
                keys.give_back();
                children.give_back();
            }
        }
    }

    /// Takes all entries of the node to its right, whose keys start at `least`, or else none.
    fn take_over(&mut self, right: &mut Self, least: u32) -> Result<(), AllocError> {
        match (self, right) {
            (Self::Leaf(leaf), Self::Leaf(right)) => {
                leaf.reserve(right.len()).map(|()| right.move_to(0, leaf))
            }
            (Self::Branch(keys, children), Self::Branch(right_keys, right)) => {
                // With room for the keys, only the first move can fail.
                keys.reserve(right.len())?;
                children.take_from(right, 0)?;
                // A first child takes whatever lies below the second, so its own key may be out of date.
                right_keys[0] = least;
                keys.take_from(right_keys, 0)
            }
            _ => bug(),
        }
    }
}

/// Joins the child at `index` to a neighbour, or else shrinks it.
#[inline(never)]
fn rebalance_child(keys: &mut List<u32>, children: &mut List<Node>, mut index: usize) {
    let len = |index: usize| children.get(index).map_or(WIDTH, |child| child.keys().len());
    let (own, before, after) = (len(index), len(index.wrapping_sub(1)), len(index + 1));
    if own < WIDTH / 2 && own + before.min(after) <= JOINED {
        index -= usize::from(before < after);
        let [left, right, ..] = &mut children[index..] else { bug() };
        if left.take_over(right, keys[index + 1]).is_ok() {
            keys.remove(index + 1);
            children.remove(index + 1);
        }
    }
    children[index].give_back();
}

impl Tree {
    /// Rebalances each node on the way to `key`, from its leaf up. That leaf may be empty.
    #[inline(never)]
    pub fn rebalance(&mut self, key: u32) {
        if self.leaf_mut(key).len() == 0 {
            self.prune(key);
        }
        for depth in (0..self.height()).rev() {
            let Node::Branch(keys, children) = self.node_mut(key, depth) else { bug() };
            rebalance_child(keys, children, child_index(keys, key));
        }
        self.lower_root();
        self.0.give_back();
    }

    /// Drops the leaf that `key` belongs to, and the branches that have nothing else under them.
    #[inline(never)]
    pub fn prune(&mut self, key: u32) {
        for depth in (0..self.height()).rev() {
            let Node::Branch(keys, children) = self.node_mut(key, depth) else { unreachable!() };
            let index = child_index(keys, key);
            keys.remove(index);
            children.remove(index);
            if !keys.is_empty() {
                break;
            }
        }
        self.lower_root();
    }

    /// A root with one child is a wasted step, and with none it is the end.
    fn lower_root(&mut self) {
        loop {
            self.0 = match &mut self.0 {
                Node::Branch(_, children) if children.len() <= 1 => {
                    children.pop().unwrap_or(Node::EMPTY)
                }
                Node::Leaf(leaf) if leaf.len() == 0 => return *leaf = Spine::new(),
                _ => return,
            };
        }
    }

    /// Drops leaves from the back, so that no node has to drop a deeper one.
    #[inline(never)]
    fn dismantle(&mut self) {
        while let Node::Branch(..) = self.0 {
            let depth = self.height() - 1;
            if let Node::Branch(keys, children) = self.node_mut(u32::MAX, depth) {
                keys.truncate(1);
                children.truncate(1);
            }
            self.prune(u32::MAX);
        }
    }
}

impl Drop for Tree {
    #[cfg_attr(for_speed, inline)]
    fn drop(&mut self) {
        if let Node::Branch(..) = self.0 {
            self.dismantle();
        }
    }
}
