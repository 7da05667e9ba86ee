//! Goes from leaf to leaf without a descent, for as long as they have one parent.
//!
//! With a descent for each leaf, reading a 64-bit set in bulk takes a tenth longer.

use core::slice;

use super::{Entries, Node, Tree, child_index};
use crate::arch::{facing, prefetch};

/// The leaves that lie beyond the one that was reached last, under the same parent. It may lack them all.
#[derive(Clone, Copy, Default)]
pub struct Siblings<'a>(&'a [Node]);

impl<'a> Siblings<'a> {
    /// As [`Tree::leaf_from`], for a `key` that lies beyond all that it has given.
    #[inline]
    pub fn leaf_from<const BACK: bool>(&mut self, tree: &'a Tree, key: u32) -> Option<Entries<'a>> {
        match &tree.0 {
            Node::Leaf(_) => tree.leaf_from::<BACK>(key),
            Node::Branch(..) => self.advance::<BACK>(tree, key),
        }
    }

    #[inline(never)]
    fn advance<const BACK: bool>(&mut self, tree: &'a Tree, key: u32) -> Option<Entries<'a>> {
        if let Some(entries) = self.take::<BACK>(key) {
            // So short a step is the sign of a scan.
            let Entries { keys, sets } = self.get::<BACK>(0).unwrap_or_default();
            prefetch(keys);
            prefetch(sets);
            return Some(entries);
        }
        *self = Self::of::<BACK>(tree, key);
        // The leaf of `key` may have nothing beyond it, and may be its parent's last.
        (0..2).find_map(|_| self.take::<BACK>(key)).or_else(|| tree.leaf_from::<BACK>(key))
    }

    /// The leaf of `key`, and those beyond it.
    fn of<const BACK: bool>(tree: &'a Tree, key: u32) -> Self {
        let mut nodes = slice::from_ref(&tree.0);
        while let Some(Node::Branch(keys, children)) = facing::item::<BACK, _>(nodes, 0) {
            let index = child_index(keys, key);
            nodes = if BACK { &children[..=index] } else { &children[index..] };
        }
        Self(nodes)
    }

    /// The leaf after `passed` others.
    #[inline]
    pub fn get<const BACK: bool>(self, passed: usize) -> Option<Entries<'a>> {
        match facing::item::<BACK, _>(self.0, passed)? {
            Node::Leaf(leaf) => Some(Entries::of(leaf)),
            Node::Branch(..) => None,
        }
    }

    /// Passes the next leaf, and returns what it has from `key` on.
    #[inline]
    fn take<const BACK: bool>(&mut self, key: u32) -> Option<Entries<'a>> {
        let entries = self.get::<BACK>(0)?;
        self.0 = facing::rest::<BACK, _>(self.0, 1);
        entries.starting_at::<BACK>(key)
    }
}
