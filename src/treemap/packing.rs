//! Adds and removes whole values, which is how packs come to be.
//!
//! A value goes to its own bucket if that has an entry, and else to the pack before or after it. A pack that is
//! full is cut between two buckets. Each time that one has doubled, it gives up a bucket that has outgrown it.

use super::pack::{PACK_LIMIT, Pack};
use super::tree::{THIN_PACK, covering};
use super::{Bucket, RoaringTreemap};
use crate::RoaringBitmap;
use crate::arch::search::partition;
use crate::arch::tuning::SPARSE;
use crate::arch::{Le16, Operator, Writer};
use crate::borrowed::sparse::{CHUNK_BITS, are_grouped};
use crate::borrowed::treemap::{Buckets, key_of, split};
use crate::bulk::values::{CROWD, Sink};
use crate::chunk::ARRAY_LIMIT;
use crate::container::OnFailure;
use crate::memory::{AllocError, Scratch};

type Fallible<T = ()> = Result<T, AllocError>;

/// How many of the values lie below the bucket of `key`, if there is one.
#[inline]
fn count_below(values: &[u64], key: Option<u32>) -> usize {
    key.map_or(values.len(), |key| partition(values, |value| key_of(value) < key))
}

/// As many whole buckets as have no more than `most` values.
#[inline]
fn whole_buckets(values: &[u64], most: usize) -> &[u64] {
    match values.get(most) {
        Some(&next) => &values[..count_below(&values[..most], Some(key_of(next)))],
        None => values,
    }
}

/// The same, or else the first `most` values of a bucket.
#[inline]
fn first_of(values: &[u64], most: usize) -> &[u64] {
    Some(whole_buckets(values, most))
        .filter(|whole| !whole.is_empty())
        .unwrap_or_else(|| &values[..most])
}

impl RoaringTreemap {
    /// `self operator= values`, for rising values and an operator that keeps what only the left side has.
    #[inline]
    pub(crate) fn assign_values(&mut self, operator: Operator, mut values: &[u64]) -> Fallible {
        while SPARSE && !values.is_empty() {
            values = &values[self.assign_to_entry(operator, values)?..];
        }
        Ok(())
    }

    /// Applies the first few values, and tells how many. That is none if it has only made room.
    #[inline(never)]
    fn assign_to_entry(&mut self, operator: Operator, values: &[u64]) -> Fallible<usize> {
        let key = key_of(values[0]);
        let (leaf, next_leaf) = self.tree.leaf_mut_and_next(key);
        let found @ (Ok(index) | Err(index)) = covering(leaf, key);
        let is_pack = leaf.slots().get(index).is_some_and(Bucket::is_pack);
        let next_key =
            leaf.keys().get(index + usize::from(found.is_ok() || is_pack)).copied().or(next_leaf);
        let (keys, entries) = leaf.entries_mut();
        let pack = match entries.get_mut(index) {
            Some(Bucket::Pack(pack)) => pack,
            _ if found.is_ok() => {
                let count = count_below(values, key.checked_add(1));
                return self.assign_to_bucket(operator, &values[..count]).map(|()| count);
            }
            _ if operator.keeps_right() => {
                return self.add_pack(&values[..count_below(values, next_key)]);
            }
            _ => return Ok(count_below(values, next_key)),
        };
        let (before, first_key) = (pack.len(), keys[index]);
        // Values that rise past the end leave each pack about full, and need no cut.
        let appends = next_key.is_none() && pack[before - 1] < values[0];
        let values = match PACK_LIMIT - before {
            _ if !operator.keeps_right() => values,
            room if appends && key_of(pack[before - 1]) < key => {
                match whole_buckets(values, room) {
                    [] => return self.add_pack(values),
                    fitting => fitting,
                }
            }
            0 => {
                let middle = key_of(pack[if appends { before - 1 } else { before / 2 }]);
                return match (
                    count_below(pack, Some(middle)),
                    count_below(pack, middle.checked_add(1)),
                ) {
                    (0, PACK_LIMIT) => self.tree.bucket(middle).map(|_| 0),
                    (0, at) | (at, _) => {
                        // Rising or falling input never returns to the other side, which needs no room.
                        let is_in_head = key < key_of(pack[at]);
                        self.tree.cut_pack(first_key, at, is_in_head).map(|()| 0)
                    }
                };
            }
            room => first_of(values, room),
        };
        let count = count_below(values, next_key);
        pack.edit().apply(operator, &values[..count])?;
        keys[index] = pack.first().map_or(first_key, |&first| key_of(first));
        self.len = self.len - before as u64 + pack.len() as u64;
        let has_doubled = pack.len() > before && pack.len() ^ before > before;
        let outgrown = if has_doubled { pack.outgrown_bucket() } else { None };
        if pack.len() < before.min(THIN_PACK) {
            let key = keys[index];
            self.tree.tidy(key, 0);
        }
        _ = outgrown.map(|key| self.tree.bucket(key).map(drop));
        Ok(count)
    }

    #[inline(never)]
    fn assign_to_bucket(&mut self, operator: Operator, values: &[u64]) -> Fallible {
        let scratch = &mut Scratch::new();
        let mut lows = Writer::new(scratch.room(values.len())?);
        lows.extend_with(values.len(), |index| values[index] as u32);
        let assign =
            |set: &mut RoaringBitmap| set.assign_values(operator, lows.finish(), OnFailure::Keep);
        let edit = |bucket: &mut Bucket| match operator {
            Operator::Or => bucket.edit_own(assign),
            _ => assign(bucket.make_mut()?),
        };
        self.edit_bucket(key_of(values[0]), false, edit).map(drop)
    }

    /// Adds a pack of the first of some values between which no entry lies, and tells how many they are.
    fn add_pack(&mut self, values: &[u64]) -> Fallible<usize> {
        let values = first_of(values, PACK_LIMIT);
        let pack = Pack::of(values)?;
        let outgrown = if values.len() > 16 { pack.outgrown_bucket() } else { None };
        *self.tree.entry(key_of(values[0]))? = Bucket::Pack(pack);
        self.len += values.len() as u64;
        _ = outgrown.map(|key| self.tree.bucket(key).map(drop));
        Ok(values.len())
    }

    /// Adds the values of some small buckets, which are above all others.
    #[inline]
    pub(crate) fn push_values(&mut self, values: &[u64]) -> Fallible {
        match self.tree.last_leaf().slots_mut().last_mut() {
            _ if values.is_empty() => {}
            Some(Bucket::Pack(pack)) if pack.len() + values.len() <= PACK_LIMIT => {
                let (len, pack) = (pack.len(), pack.edit());
                if !matches!(*values, [value] if pack.push_in_place(value)) {
                    pack.splice(len..len, values)?;
                }
            }
            _ if values.len() <= PACK_LIMIT => {
                let pack = Pack::of(values)?;
                self.tree.push(key_of(values[0]), || Bucket::Pack(pack))?
            }
            _ => return self.assign_values(Operator::Or, values),
        }
        self.len += values.len() as u64;
        Ok(())
    }

    /// Follows bulk construction, which leaves a tree nothing to do.
    #[inline(always)]
    pub(super) fn finish_bulk(&mut self, _before: u64) {}

    /// Fills an empty set with the values if they strictly rise and crowd no chunk, and tells whether they
    /// do. By way of their iterator, it takes 1.5 times as long.
    pub(super) fn fill_with_sparse_slice(&mut self, values: &[u64]) -> Fallible<bool> {
        let is_apart =
            |few: &[u64]| (few[0] < few[1]) & !are_grouped(few[0], few[CROWD - 1], CHUNK_BITS);
        let last_few = &values[values.len().saturating_sub(CROWD)..];
        if !(SPARSE && values.windows(CROWD).all(is_apart) && last_few.is_sorted_by(u64::lt)) {
            return Ok(false);
        }
        self.assign_values(Operator::Or, values).map(|()| true)
    }
}

impl Sink<u64> for RoaringTreemap {
    #[cfg_attr(for_speed, inline(always))]
    fn insert_lows(&mut self, first: u64, lows: &[Le16]) -> Fallible {
        let insert =
            |bucket: &mut Bucket| bucket.edit_own(|set| set.insert_lows(first as u32, lows));
        self.edit_bucket(key_of(first), true, insert).map(drop)
    }

    #[inline(always)]
    fn takes_values(&self) -> bool {
        true
    }

    #[inline]
    fn insert_values(&mut self, values: &[u64]) -> Fallible {
        self.assign_values(Operator::Or, values)
    }

    /// Only where buckets are large is a bitset likely enough to be worth the search.
    #[inline]
    fn insert_bit(&mut self, value: u64) -> bool {
        let (key, low) = split(value);
        if Buckets::first(&*self).is_none_or(|(_, set)| set.len() <= ARRAY_LIMIT.into()) {
            return false;
        }
        let leaf = self.tree.leaf_mut(key);
        let Some(Bucket::Own(set)) =
            covering(leaf, key).ok().map(|index| &mut leaf.slots_mut()[index])
        else {
            return false;
        };
        let (before, is_set) = (set.len(), set.insert_bit(low));
        self.len += set.len() - before;
        is_set
    }
}
