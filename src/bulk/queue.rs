//! Groups the operands of a many-way operation or a query by their next key, in constant time each.
//!
//! The paper uses a binary heap. But keys only rise, so a radix heap does the job without comparisons.
//! A key is read as eight digits of six bits. An operand waits in the list for the highest digit in which
//! its key differs from the current one. When the lowest list is taken, its operands either all have one
//! key, or are dealt out again over lower digits, which happens to each at most once a digit.
//! A few operands need no lists: a pass over their keys finds the group, and does not branch.

use core::{iter, mem};

use crate::arch::shims::select_unpredictable;
use crate::memory::{AllocError, List, bug};

/// Keys are values without their low 16 bits, and so lie below this.
pub const KEY_LIMIT: u64 = 1 << 48;

/// Stands for the next key of an operand that has none.
pub const NO_KEY: u64 = u64::MAX;

/// Up to this many members have no lists.
const FEW: usize = 5;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = 8;

/// Follows the last member of a list.
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Member {
    key: u64,
    /// The member after this one in its list.
    next: u32,
}

/// Members are numbered from zero. Those that have the least key are the *group*.
#[derive(Clone, Default)]
pub struct Queue {
    members: List<Member>,
    /// For each level, a word with a bit for each list that has members. Then the first member of each
    /// list, two to a word. It is empty for few members.
    lists: List<u64>,
    key: u64,
    group_head: u32,
    group_len: u32,
}

impl Queue {
    /// Starts an empty queue with `count` members, all of which are in the group of key 0.
    pub fn fill(&mut self, count: usize) -> Result<(), AllocError> {
        assert!(count < END as usize, "there are fewer than 2^32 operands");
        self.group_len = count as u32;
        self.members.extend((1..self.group_len + 1).map(|next| Member { key: 0, next }))?;
        if count > FEW {
            self.lists.fill_to(LEVELS + LEVELS * DIGITS / 2, u64::MAX)?;
            self.lists[..LEVELS].fill(0);
        }
        Ok(())
    }

    /// The bits of each level, and the first member of each list.
    #[inline(always)]
    fn lists(&mut self) -> (&mut [u64; LEVELS], &mut [u32]) {
        let words = self
            .lists
            .first_chunk_mut::<{ LEVELS + LEVELS * DIGITS / 2 }>()
            .unwrap_or_else(|| bug());
        let (filled, heads) = words.split_first_chunk_mut().unwrap_or_else(|| bug());
        (filled, bytemuck::cast_slice_mut(heads))
    }

    /// The key of the group, or `NO_KEY` if no member is left.
    #[inline]
    pub fn key(&self) -> u64 {
        self.key
    }

    #[inline]
    pub fn group(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        let mut next = self.group_head as usize;
        (0..self.group_len).map(move |_| {
            let after = self.members[next].next as usize;
            mem::replace(&mut next, after)
        })
    }

    /// No member outside the group has a lower key than this.
    pub fn key_after_group(&self) -> u64 {
        if self.lists.is_empty() {
            let keys = self.members.iter().map(|member| member.key);
            return keys.filter(|&key| key > self.key).min().unwrap_or(NO_KEY);
        }
        self.lowest_list().map_or(NO_KEY, |list| {
            let shift = (list / DIGITS) as u32 * DIGIT_BITS;
            (self.key >> shift & !(DIGITS as u64 - 1) | (list % DIGITS) as u64) << shift
        })
    }

    /// Gives each member of the group a key that is no lower, and forms the next group. A member whose
    /// key is past the limit leaves the queue.
    #[inline(always)]
    pub fn regroup(&mut self, mut next_key: impl FnMut(usize) -> u64) {
        let mut member = self.group_head;
        for _ in 0..self.group_len {
            member = self.move_to(member, next_key(member as usize));
        }
        self.form_group();
    }

    #[cfg_attr(for_speed, inline(always))]
    #[cfg_attr(small_flash, inline(never))]
    fn form_group(&mut self) {
        if self.lists.is_empty() { self.take_least_of_few() } else { self.take_lowest_list() }
    }

    #[inline(always)]
    fn take_least_of_few(&mut self) {
        let least = self.members.iter().fold(NO_KEY, |least, member| member.key.min(least));
        let (mut head, mut len) = (END, 0);
        for (index, member) in self.members.iter_mut().enumerate().rev() {
            member.next = head;
            head = select_unpredictable(member.key == least, index as u32, head);
            len += u32::from(member.key == least);
        }
        (self.key, self.group_head, self.group_len) =
            if least < KEY_LIMIT { (least, head, len) } else { (NO_KEY, END, 0) };
    }

    /// Puts a member in the list for `key`, and returns the one that followed it in its old list.
    #[cfg_attr(for_speed, inline(always))]
    fn move_to(&mut self, member: u32, key: u64) -> u32 {
        debug_assert!(key >= self.key, "keys only rise");
        if self.lists.is_empty() || key >= KEY_LIMIT {
            let old = &mut self.members[member as usize];
            old.key = key;
            return old.next;
        }
        let level = ((key ^ self.key) | 1).ilog2() / DIGIT_BITS;
        let digit = (key >> (level * DIGIT_BITS)) as usize % DIGITS;
        let (filled, heads) = self.lists();
        filled[level as usize] |= 1 << digit;
        let next = mem::replace(&mut heads[level as usize * DIGITS + digit], member);
        mem::replace(&mut self.members[member as usize], Member { key, next }).next
    }

    #[inline]
    fn lowest_list(&self) -> Option<usize> {
        let level = self.lists[..LEVELS].iter().position(|&digits| digits != 0)?;
        Some(level * DIGITS + self.lists[level].trailing_zeros() as usize)
    }

    /// Makes the members of the lowest list the group, or some of them.
    #[inline(always)]
    fn take_lowest_list(&mut self) {
        if self.lists[0] == 0 && !self.deal_out_lowest_list() {
            return;
        }
        let ([filled, ..], heads) = self.lists();
        let digit = filled.trailing_zeros() as usize % DIGITS;
        *filled &= *filled - 1;
        self.group_head = mem::replace(&mut heads[digit], END);
        self.key = self.key & !(DIGITS as u64 - 1) | digit as u64;
        self.group_len = self.list_from(self.group_head).count() as u32;
    }

    #[inline]
    fn list_from(&self, head: u32) -> impl Iterator<Item = &Member> {
        let at = |member: u32| self.members.get(member as usize);
        iter::successors(at(head), move |member| at(member.next))
    }

    /// Goes on to the least key of all, which brings its members to the first level. Tells whether any
    /// member is left.
    fn deal_out_lowest_list(&mut self) -> bool {
        let Some(list) = self.lowest_list() else {
            (self.key, self.group_len) = (NO_KEY, 0);
            return false;
        };
        let (filled, heads) = self.lists();
        filled[list / DIGITS] &= !(1 << (list % DIGITS));
        let mut member = mem::replace(&mut heads[list], END);
        self.key = self.list_from(member).fold(NO_KEY, |least, member| member.key.min(least));
        while member != END {
            member = self.move_to(member, self.members[member as usize].key);
        }
        true
    }
}
