//! Finds the next key at which a plan can have values, without reading a payload.
//!
//! Each node remembers the next key that it may have, and only ever moves forwards. A set searches its
//! keys. A `Merge` takes the least of its children's, and an `AtLeast` the k-th least. The children of an
//! `All` take turns to leap to the greatest key so far, until they agree. A node is *settled* once all
//! that matters beneath it has been moved to its key; until then, the size of its next chunk is 0.

use core::mem;
use core::ops::Range;

use super::plan::{Kind, Nodes, POOLS, Plan, WIDE};
use crate::arch::CHUNK_VALUES;
use crate::arch::facing::{BACK, FRONT};
use crate::arch::shims::select_unpredictable;
use crate::arch::sort::sort_by_key;
use crate::arch::tuning::SMALL_MEMORY;
use crate::bulk::queue::{KEY_LIMIT, NO_KEY};
use crate::many::NextChunk;

/// The most keys that are sorted on the stack.
const SORTED_KEYS: usize = if SMALL_MEMORY { 8 } else { WIDE as usize };

/// The part of `first..=last` in the chunk of `key`, as a half-open range of low bits.
#[inline]
pub fn clip(key: u64, first: u64, last: u64) -> (u32, u32) {
    debug_assert!((first >> 16..=last >> 16).contains(&key), "the range reaches into the chunk");
    (first.saturating_sub(key << 16) as u32, (last - (key << 16)).min(0xFFFF) as u32 + 1)
}

impl Plan<'_> {
    /// The first key from `from` on that the query may have, with the root settled there.
    pub fn next_key(&mut self, mut from: u64) -> Option<u64> {
        while from < KEY_LIMIT {
            for cut in (0..self.cuts.len()).rev() {
                self.advance(self.cuts[cut].root, from);
            }
            let key = self.advance(0, from);
            if key == from || self.nodes[0].next.size > 0 && self.cuts.is_empty() {
                return Some(key);
            }
            from = key;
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
            Kind::Set(cursor) if !self.is_falling => cursor.seek::<FRONT>(from),
            _ => self.search(index, from),
        };
        self.nodes[index].next = found;
        found.key
    }

    #[inline(never)]
    fn search(&mut self, index: usize, from: u64) -> NextChunk {
        match self.nodes[index].kind {
            Kind::Set(ref mut cursor) => cursor.seek::<BACK>(from),
            Kind::Range(first, last) | Kind::Column(_, first, last) if from <= last >> 16 => {
                let key = from.max(first >> 16);
                let (start, end) = clip(key, first, last);
                NextChunk { key, size: end - start }
            }
            Kind::All { required, .. } => self.search_all(required.indexes(), from),
            Kind::Merge(_, children) => self.search_any(children, from),
            Kind::AtLeast(k, children) => {
                let next = self.search_any(children, from);
                let later = self.kth_key(k, children).filter(|&key| key > next.key);
                later.map_or(next, |key| NextChunk { key, size: 0 })
            }
            Kind::LongList(list) => self.search_long_list(list, from),
            Kind::Pool(pool) if POOLS && self.is_falling => self.pools[pool].seek::<BACK>(from),
            Kind::Pool(pool) if POOLS => self.pools[pool].seek::<FRONT>(from),
            Kind::Cut(cut) => self.nodes[self.cuts[cut].root].next,
            _ => NextChunk::NONE,
        }
    }

    /// Which child has the least key is a coin toss, so nothing branches on that.
    fn search_any(&mut self, children: Nodes, from: u64) -> NextChunk {
        let (mut next, mut size, mut is_settled) = (NO_KEY, 0, true);
        for child in children.indexes() {
            let (key, more) = (self.advance(child, from), self.nodes[child].next.size);
            (size, is_settled) = select_unpredictable(key < next, (0, true), (size, is_settled));
            next = next.min(key);
            size += select_unpredictable(key == next, more, 0);
            is_settled &= (key > next) | (more > 0);
        }
        NextChunk { key: next, size: if is_settled { size.min(CHUNK_VALUES) } else { 0 } }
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
    fn search_long_list(&mut self, index: usize, from: u64) -> NextChunk {
        loop {
            let list = &self.long_lists[index];
            let (key, first) = (list.queue.key(), list.members.indexes().start);
            if key > from && list.parked > 0 {
                return NextChunk { key: from, size: CHUNK_VALUES };
            } else if key >= from {
                let most = if list.parked > 0 { CHUNK_VALUES } else { 0 };
                let size = list.queue.group().try_fold(most, |total, member| {
                    let size = self.nodes[first + member].next.size;
                    (size > 0).then_some(CHUNK_VALUES.min(total + size))
                });
                if size.is_some() || key > from {
                    return NextChunk { key, size: size.unwrap_or(0) };
                }
            }
            let mut queue = mem::take(&mut self.long_lists[index].queue);
            queue.regroup(|member| {
                let key = self.advance(first + member, from);
                if self.has_ranges { self.park(index, first + member, from) } else { key }
            });
            self.long_lists[index].queue = queue;
        }
    }

    /// Parks a member that has been moved to `from` if it is full there and beyond, and else ends its
    /// parking. Returns the key for which it is to wait.
    #[inline(never)]
    fn park(&mut self, list: usize, member: usize, from: u64) -> u64 {
        let end = self.full_until(member, from);
        let (node, parks) = (&mut self.nodes[member], end > from + 1);
        let was_parked = mem::replace(&mut node.is_parked, parks);
        self.long_lists[list].parked += usize::from(parks);
        self.long_lists[list].parked -= usize::from(was_parked);
        if parks {
            node.next = NextChunk { key: end, size: 0 };
        }
        node.next.key
    }

    /// The end of the keys from `key` on at which a node plainly has a run of all values.
    fn full_until(&mut self, index: usize, key: u64) -> u64 {
        if self.advance(index, key) > key || self.nodes[index].next.size < CHUNK_VALUES {
            return key;
        }
        match self.nodes[index].kind {
            Kind::Range(_, last) => (last >> 16) + u64::from(last as u16 == u16::MAX),
            Kind::Set(ref cursor) => cursor.horizon(key),
            Kind::All { required, excluded } => {
                let end = required.indexes().map(|child| self.full_until(child, key)).min();
                let ends = excluded.indexes().map(|child| self.advance(child, key));
                ends.chain(end).min().unwrap_or(key)
            }
            _ => key,
        }
    }

    /// The first key that `k` of the nodes may have, unless they are too many.
    #[inline(never)]
    fn kth_key(&self, k: usize, children: Nodes) -> Option<u64> {
        let children = &self.nodes[children.indexes()];
        if children.len() > SORTED_KEYS || matches!(children[0].kind, Kind::LongList(_)) {
            return None;
        }
        let keys = &mut [0; SORTED_KEYS][..children.len()];
        keys.iter_mut().zip(children).for_each(|(key, child)| *key = child.next.key);
        sort_by_key(keys, |key| *key);
        Some(keys.get(k - 1).copied().unwrap_or(NO_KEY))
    }

    /// A later key up to which every chunk of the result is like that of `key`. It lies far ahead
    /// where only full buckets and the insides of ranges meet, of which a 64-bit query may have 2^48.
    #[inline]
    pub fn horizon(&mut self, key: u64) -> u64 {
        if !self.has_ranges {
            return key + 1;
        }
        for cut in (0..self.cuts.len()).rev() {
            self.cuts[cut].horizon = self.horizon_of(self.cuts[cut].root, key);
        }
        self.horizon_of(0, key).min(KEY_LIMIT)
    }

    fn horizon_of(&mut self, index: usize, key: u64) -> u64 {
        let (next, mut horizon) = (self.advance(index, key), NO_KEY);
        match self.nodes[index].kind {
            _ if next > key => return next,
            Kind::Cut(cut) => return self.cuts[cut].horizon,
            Kind::Set(_) | Kind::Pool(_) | Kind::Range(..) | Kind::Column(..) => {
                return self.full_until(index, key).max(key + 1);
            }
            Kind::LongList(list) if self.long_lists[list].queue.key() > key => {
                return self.long_lists[list].queue.key();
            }
            Kind::LongList(list) => {
                let first = self.long_lists[list].members.indexes().start;
                let queue = mem::take(&mut self.long_lists[list].queue);
                let horizons = queue.group().map(|member| self.horizon_of(first + member, key));
                horizon = horizons.fold(queue.key_after_group(), u64::min);
                self.long_lists[list].queue = queue;
                return horizon;
            }
            _ => {}
        }
        for child in self.children(index).into_iter().flat_map(Nodes::indexes) {
            if horizon > key + 1 {
                horizon = horizon.min(self.horizon_of(child, key));
            }
        }
        horizon
    }
}
