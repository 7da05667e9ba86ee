//! A B+ tree from bucket keys to sets.
//!
//! Unlike `BTreeMap` it can report a failed allocation, and its wide nodes are searched without
//! branches. Emptied nodes are dropped but sparse ones are not merged, so its height is
//! logarithmic in the most buckets that it ever had.

use alloc::vec::Vec;
use core::mem;

use crate::RoaringBitmap;
use crate::arch::prefetch;
use crate::arch::search::partition;
use crate::memory::{self, AllocError};

/// The most entries in a node.
const WIDTH: usize = 64;

/// Any subtree. Only the root can be empty.
pub struct Tree {
    /// In a leaf, each set's key. Otherwise the least key that each child may have, except that
    /// the first child takes all below the second.
    keys: Vec<u32>,
    below: Below,
}

enum Below {
    Sets(Vec<RoaringBitmap>),
    Nodes(Vec<Tree>),
}

/// Some neighbouring entries of one leaf.
pub type Leaf<'a> = (&'a [u32], &'a [RoaringBitmap]);

impl Default for Tree {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg_attr(for_speed, inline(always))]
fn child_index(keys: &[u32], key: u32) -> usize {
    partition(&keys[1..], |least| least <= key)
}

#[cfg_attr(for_speed, inline(always))]
fn find(keys: &[u32], key: u32) -> Result<usize, usize> {
    let index = partition(keys, |other| other < key);
    if keys.get(index) == Some(&key) { Ok(index) } else { Err(index) }
}

fn split_off<T>(items: &mut Vec<T>, at: usize, mut room: Vec<T>) -> Vec<T> {
    room.extend(items.drain(at..));
    room
}

impl Tree {
    pub const fn new() -> Self {
        Self { keys: Vec::new(), below: Below::Sets(Vec::new()) }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn get(&self, key: u32) -> Option<&RoaringBitmap> {
        let mut node = self;
        loop {
            match &node.below {
                Below::Nodes(children) => node = &children[child_index(&node.keys, key)],
                Below::Sets(sets) => {
                    // Leaves of a large tree are cold, and a search would miss on one line after another.
                    prefetch(bytemuck::cast_slice(&node.keys));
                    return sets.get(find(&node.keys, key).ok()?);
                }
            }
        }
    }

    /// Edits the set of `key`, if there is one, and drops it if that leaves it empty.
    pub fn edit<T>(&mut self, key: u32, edit: impl FnOnce(&mut RoaringBitmap) -> T) -> Option<T> {
        let (index, result, emptied) = match &mut self.below {
            Below::Sets(sets) => {
                let index = find(&self.keys, key).ok()?;
                (index, edit(&mut sets[index]), sets[index].is_empty())
            }
            Below::Nodes(children) => {
                let index = child_index(&self.keys, key);
                (index, children[index].edit(key, edit)?, children[index].keys.is_empty())
            }
        };
        if emptied {
            self.keys.remove(index);
            match &mut self.below {
                _ if self.keys.is_empty() => *self = Self::new(),
                Below::Sets(sets) => drop(sets.remove(index)),
                Below::Nodes(children) => drop(children.remove(index)),
            }
        }
        Some(result)
    }

    /// The set of `key`, which is added, empty, if there is none.
    #[inline]
    pub fn entry(&mut self, key: u32) -> Result<&mut RoaringBitmap, AllocError> {
        if self.keys.len() == WIDTH {
            self.deepen()?;
        }
        // Full nodes are split on the way down, so a parent always has room for the new half.
        let (mut node, mut rightmost) = (self, true);
        loop {
            let keys = &mut node.keys;
            let appends = rightmost && keys.last().is_none_or(|&last| last < key);
            match &mut node.below {
                Below::Nodes(children) => {
                    let mut index = if appends { keys.len() - 1 } else { child_index(keys, key) };
                    rightmost &= index == keys.len() - 1;
                    if children[index].keys.len() == WIDTH {
                        memory::reserve(keys, 1)?;
                        memory::reserve(children, 1)?;
                        // Rising input never returns to the left half, so that is left nearly full.
                        let at = if rightmost && children[index].keys[WIDTH - 1] < key {
                            WIDTH - 1
                        } else {
                            WIDTH / 2
                        };
                        let right = children[index].split(at)?;
                        keys.insert(index + 1, right.keys[0]);
                        children.insert(index + 1, right);
                        rightmost &= key >= keys[index + 1];
                        index += usize::from(key >= keys[index + 1]);
                    }
                    node = &mut children[index];
                }
                Below::Sets(sets) => {
                    let found = if appends { Err(keys.len()) } else { find(keys, key) };
                    if let Err(index) = found {
                        memory::reserve(keys, 1)?;
                        memory::reserve(sets, 1)?;
                        keys.insert(index, key);
                        sets.insert(index, RoaringBitmap::new());
                    }
                    let (Ok(index) | Err(index)) = found;
                    return Ok(&mut sets[index]);
                }
            }
        }
    }

    /// Puts a new root above this one.
    #[cold]
    fn deepen(&mut self) -> Result<(), AllocError> {
        let (mut keys, mut children) = (memory::with_capacity(4)?, memory::with_capacity(4)?);
        keys.push(0);
        children.push(mem::take(self));
        *self = Self { keys, below: Below::Nodes(children) };
        Ok(())
    }

    /// Moves the entries from `at` on to a new node.
    #[cold]
    fn split(&mut self, at: usize) -> Result<Self, AllocError> {
        let keys = memory::with_capacity(WIDTH)?;
        let below = match &mut self.below {
            Below::Sets(sets) => Below::Sets(split_off(sets, at, memory::with_capacity(WIDTH)?)),
            Below::Nodes(children) => {
                Below::Nodes(split_off(children, at, memory::with_capacity(WIDTH)?))
            }
        };
        Ok(Self { keys: split_off(&mut self.keys, at, keys), below })
    }

    /// The entries from `key` on, in the first leaf that has any.
    pub fn leaf_from(&self, key: u32) -> Option<Leaf<'_>> {
        match &self.below {
            Below::Nodes(children) => children[child_index(&self.keys, key)..]
                .iter()
                .find_map(|child| child.leaf_from(key)),
            Below::Sets(sets) => {
                let start = partition(&self.keys, |other| other < key);
                (start < sets.len()).then(|| (&self.keys[start..], &sets[start..]))
            }
        }
    }

    /// The entries up to and including `key`, in the last leaf that has any.
    pub fn leaf_until(&self, key: u32) -> Option<Leaf<'_>> {
        match &self.below {
            Below::Nodes(children) => children[..=child_index(&self.keys, key)]
                .iter()
                .rev()
                .find_map(|child| child.leaf_until(key)),
            Below::Sets(sets) => {
                let end = partition(&self.keys, |other| other <= key);
                (end > 0).then(|| (&self.keys[..end], &sets[..end]))
            }
        }
    }

    /// Hands every entry to `visit`, in order.
    pub fn drain(self, visit: &mut impl FnMut(u32, RoaringBitmap)) {
        match self.below {
            Below::Sets(sets) => {
                self.keys.into_iter().zip(sets).for_each(|(key, set)| visit(key, set))
            }
            Below::Nodes(children) => children.into_iter().for_each(|child| child.drain(visit)),
        }
    }

    /// Frees spare room, except the single slot that appending leaves in each node.
    pub fn shrink_to_fit(&mut self) -> Result<(), AllocError> {
        fn shrink<T>(items: &mut Vec<T>) -> Result<(), AllocError> {
            if items.capacity() > items.len() + 1 {
                *items = split_off(items, 0, memory::with_capacity(items.len())?);
            }
            Ok(())
        }
        shrink(&mut self.keys)?;
        match &mut self.below {
            Below::Sets(sets) => shrink(sets),
            Below::Nodes(children) => children
                .iter_mut()
                .try_for_each(Self::shrink_to_fit)
                .and_then(|()| shrink(children)),
        }
    }

    pub fn heap_size(&self) -> usize {
        let below = match &self.below {
            Below::Sets(sets) => {
                sets.capacity() * size_of::<RoaringBitmap>()
                    + sets.iter().map(RoaringBitmap::heap_size).sum::<usize>()
            }
            Below::Nodes(children) => {
                children.capacity() * size_of::<Self>()
                    + children.iter().map(Self::heap_size).sum::<usize>()
            }
        };
        self.keys.capacity() * size_of::<u32>() + below
    }
}
